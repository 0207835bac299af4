"""Steep thermodynamical PSO: a few offspring per iteration, selected by free energy.

Nie and Li (2011). There is no velocity. M random parents each make an offspring by

    x' = w x + c1 r1 (p - x) + c2 r2 (g - x),   w uniform in [0, 1]        (3)

The range [l, u] of all values seen so far is cut into K levels. Level k ends at the relative energy

    RE(k) = (a^k - 1) / (a^(K-1) - 1),   that is, at l + RE(k) (u - l)        (6)

so level 0 holds l alone. With n_k of the N particles and M offspring at level k, the entropy is
H = -sum (n_k / N) log_K (n_k / N), and each one's share of the free energy E - T H is

    F = RE(k) + T log_K (n_k / N)

An offspring replaces its parent if its F is lower. After the j-th chain of L iterations, T becomes T / (1 + j).
The paper prints H without its minus sign and inverts its loop conditions; both are mended here. Left open:

- `level_ratio` (a) and `temperature` are not given. The paper's T = 100 belongs to SAPSO, and is borrowed here.
- `ties_by_value`: parent and offspring on one level have the same F. As printed the parent stays; with this
  option the lower value wins.
- The M parents are distinct. They are swapped into the first M places, which are the ones that move.
"""

import math
from typing import Annotated, Literal

import numpy as np

from pso_core.swarm import Count, Range, Standard, Swarm


class Parameters(Standard):
    particles = 80  # N
    inertia = 0.0
    final_inertia = 1.0
    random_inertia = True
    update: Literal["iteration"] = "iteration"  # selection needs all offspring at once
    offspring: Count = 4  # M
    levels: Annotated[int, Range(2, 100)] = 10  # K
    level_ratio: Annotated[float, Range(1, 1000, above_low=True)] = 2.0  # a
    temperature: Annotated[float, Range(0)] = 100.0  # T at the start
    chain_length: Count = 2000  # L
    ties_by_value: bool = False


def movers(particles: int, p: Parameters) -> int:
    return min(p.offspring, particles)


def memory(particles: int, dimensions: int, p: Parameters) -> dict[str, float | np.ndarray]:
    energy = (p.level_ratio ** np.arange(p.levels) - 1) / (p.level_ratio ** (p.levels - 1) - 1)
    return {"energy": energy, "temperature": p.temperature, "lowest": 0.0, "highest": 0.0, "count": np.zeros(p.levels)}


def start(swarm: Swarm, p: Parameters) -> None:
    swarm.lowest, swarm.highest = swarm.value.min(), swarm.value.max()


def prepare(swarm: Swarm, p: Parameters) -> None:
    if swarm.iteration > 0 and swarm.iteration % p.chain_length == 0:
        swarm.temperature /= 1 + swarm.iteration // p.chain_length
    for i in range(movers(swarm.particles, p)):
        swarm.swap(i, i + swarm.integer(swarm.particles - i))


def move(swarm: Swarm, i: int, p: Parameters) -> None:
    w = p.inertia + (p.final_inertia - p.inertia) * (swarm.random() if p.random_inertia else swarm.progress)
    for d in range(swarm.dimensions):
        x = swarm.position[i, d]
        own = p.cognitive * swarm.random() * (swarm.own_best[i, d] - x)
        swarm.position[i, d] = w * x + own + p.social * swarm.random() * (swarm.best[d] - x)


def level(swarm: Swarm, value: float, p: Parameters) -> int:
    k = 0
    for end in swarm.energy[:-1]:
        k += value - swarm.lowest > end * (swarm.highest - swarm.lowest)
    return k


def survey(swarm: Swarm, p: Parameters) -> None:
    """Widen [l, u] by the offspring. Then count the levels, unless every offspring shares its parent's."""
    offspring = movers(swarm.particles, p)
    for i in range(offspring):
        swarm.lowest, swarm.highest = min(swarm.lowest, swarm.value[i]), max(swarm.highest, swarm.value[i])
    contested = False
    for i in range(offspring):
        contested |= level(swarm, swarm.value[i], p) != level(swarm, swarm.previous_value[i], p)
    if contested:
        swarm.count[:] = 0
        for i in range(swarm.particles):
            swarm.count[level(swarm, swarm.value[i], p)] += 1
        for i in range(offspring):
            swarm.count[level(swarm, swarm.previous_value[i], p)] += 1


def free_energy(swarm: Swarm, k: int, p: Parameters) -> float:
    return swarm.energy[k] + swarm.temperature * math.log(swarm.count[k] / swarm.particles) / math.log(p.levels)


def select(swarm: Swarm, i: int, p: Parameters) -> bool:
    if i == 0:
        survey(swarm, p)
    child, parent = level(swarm, swarm.value[i], p), level(swarm, swarm.previous_value[i], p)
    if child == parent:
        return p.ties_by_value and swarm.value[i] < swarm.previous_value[i]
    return free_energy(swarm, child, p) < free_energy(swarm, parent, p)
