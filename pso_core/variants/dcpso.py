"""Dynamic PSO with chaotic mutation: inertia follows the variance of the values, and a logistic map shakes positions.

Yang, Huang and Xiao (2009). In each iteration t, before the standard move:

    s^2   = mean(((f_i - f_avg) / f)^2),   f = max(1, max |f_i - f_avg|)        (3, 4)
    rho   = sqrt(s^2 / the previous s^2)                                        (5)
    w     = randNum (w_max - t (w_max - w_min) / T)                             (6)
    randNum is uniform in (1 / (2 rho), 1 / rho) if rho > rho_max,
               uniform in (1, 1 / rho)           if rho < rho_min, else 1       (7)
    gamma_d = u gamma_d (1 - gamma_d)                                           (8)
    x_d     = x_d + sigma_0 exp(-u t) gamma_d,   for every particle             (9)

Left open:

- `ratio_low`, `ratio_high` and `mutation_size` are not given.
- The paper's u names both the logistic parameter and the decay rate. As printed both are 4, the value at which the
  map is chaotic, so the mutation is gone after a few iterations. `decay` sets the rate apart from `logistic`.
- gamma has one entry per dimension, shared by all particles, and starts uniform in (0, 1). It is never negative;
  `signed_mutation` uses 2 gamma - 1 instead.
- rho is 1 in the first iteration, and whenever either variance is 0.
"""

import math
from typing import Annotated

import numpy as np

from pso_core.swarm import Positive, Range, Standard, Swarm, choose


class Parameters(Standard):
    particles = 50
    inertia = 0.9  # w_max
    final_inertia = 0.4  # w_min
    ratio_low: Positive = 0.9  # rho_min
    ratio_high: Positive = 1.1  # rho_max
    mutation_size: float = 1.0  # sigma_0
    logistic: Annotated[float, Range(0, 4)] = 4.0  # u of equation 8
    decay: Annotated[float, Range(0)] = 4.0  # u of equation 9
    signed_mutation: bool = False


def memory(particles: int, dimensions: int, p: Parameters) -> dict[str, float | np.ndarray]:
    return {"deviation": 0.0, "factor": 1.0, "chaos": np.zeros(dimensions)}  # s, randNum, gamma


def start(swarm: Swarm, p: Parameters) -> None:
    for d in range(swarm.dimensions):
        swarm.chaos[d] = swarm.random()


def deviation(swarm: Swarm) -> float:
    """s, the square root of equation 3."""
    total, scale, squares = 0.0, 1.0, 0.0
    for i in range(swarm.particles):
        total += swarm.value[i]
    average = total / swarm.particles
    for i in range(swarm.particles):
        scale = max(scale, abs(swarm.value[i] - average))
    for i in range(swarm.particles):
        share = (swarm.value[i] - average) / scale
        squares += share * share
    return math.sqrt(squares / swarm.particles)


def prepare(swarm: Swarm, p: Parameters) -> None:
    now = deviation(swarm)
    ratio = choose(min(now, swarm.deviation) > 0, now / swarm.deviation, 1.0)  # rho
    swarm.deviation = now
    other_end = choose(ratio > p.ratio_high, 1 / (2 * ratio), 1.0)
    drawn = swarm.uniform(other_end, 1 / ratio)
    swarm.factor = choose(ratio > p.ratio_high, drawn, choose(ratio < p.ratio_low, drawn, 1.0))

    size = p.mutation_size * math.exp(-p.decay * swarm.iteration)
    for d in range(swarm.dimensions):
        swarm.chaos[d] = p.logistic * swarm.chaos[d] * (1 - swarm.chaos[d])
        step = size * (2 * swarm.chaos[d] - 1 if p.signed_mutation else swarm.chaos[d])
        for i in range(swarm.particles):
            swarm.position[i, d] += step


def inertia(swarm: Swarm, i: int, p: Parameters) -> float:
    return swarm.factor * (p.inertia + (p.final_inertia - p.inertia) * swarm.progress)
