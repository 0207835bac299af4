"""PSO with a centre of mass in both attractors.

Jamous, Tharwat, El Seidy and Bayoumi (2015), equations 7 to 12:

    m_i  = 1 / (f(x_i) + eps)
    X_cm = sum(m_i x_i) / sum(m_i)
    v    = w v + c1 r1 ((p + X_cm) / 2 - x) + c2 r2 ((g - X_cm) / 2 - x)

Inertia falls linearly. PSOCM1 is the same with a fixed weight: give `inertia`, and `final_inertia=None`. Left open:

- `epsilon` is not given.
- The paper assumes f >= 0. Once a negative value has been found, f is measured from the lowest value so far.
- X_cm is computed once per iteration, before any particle moves. It is never evaluated.
"""

from typing import Annotated

import numpy as np

from pso_core.swarm import Range, Standard, Swarm


class Parameters(Standard):
    inertia = 0.9
    final_inertia = 0.4
    epsilon: Annotated[float, Range(1e-100, 1e100)] = 1e-10  # eps


def memory(particles: int, dimensions: int, p: Parameters) -> dict[str, np.ndarray]:
    return {"centre": np.zeros(dimensions)}  # X_cm


def prepare(swarm: Swarm, p: Parameters) -> None:
    zero = min(swarm.best_value, 0.0)
    total = 0.0
    for d in range(swarm.dimensions):
        swarm.centre[d] = 0.0
    for i in range(swarm.particles):
        mass = 1 / (swarm.value[i] - zero + p.epsilon)
        total += mass
        for d in range(swarm.dimensions):
            swarm.centre[d] += mass * swarm.position[i, d]
    for d in range(swarm.dimensions):
        swarm.centre[d] /= total


def attractors(swarm: Swarm, i: int, d: int, p: Parameters) -> tuple[float, float]:
    return (swarm.own_best[i, d] + swarm.centre[d]) / 2, (swarm.best[d] - swarm.centre[d]) / 2
