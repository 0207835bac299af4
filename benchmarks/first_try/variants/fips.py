"""Fully informed PSO on a ring (Mendes, Kennedy and Neves 2004)."""

import numpy as np

from pso_core.swarm import Standard


class Parameters(Standard):
    chi: float = 0.7298
    phi: float = 4.1


def move(swarm, i, p):
    n = swarm.particles
    neighbours = [(i - 1) % n, (i + 1) % n]
    pull = np.zeros(swarm.dimensions)
    for k in neighbours:
        pull += swarm.uniform(0, p.phi / len(neighbours), swarm.dimensions) * (swarm.own_best[k] - swarm.position[i])
    swarm.velocity[i] = p.chi * (swarm.velocity[i] + pull)
    swarm.position[i] += swarm.velocity[i]
