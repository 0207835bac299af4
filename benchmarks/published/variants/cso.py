"""Competitive swarm optimiser (Cheng and Jin 2015): particles meet in pairs; only the losers move and are evaluated.

A sketch, not checked against the paper.
"""

import numpy as np

from pso_core.swarm import Standard


class Parameters(Standard):
    phi: float = 0.1


def memory(particles, dimensions, p):
    return {"teacher": np.full(particles, -1), "centre": np.zeros(dimensions)}


def initialise(swarm, p):
    swarm.velocity[:] = 0


def prepare(swarm, p):
    swarm.centre[:] = swarm.position.mean(axis=0)
    swarm.teacher[:] = -1
    order = np.argsort(swarm.random(swarm.particles))
    for a, b in zip(order[::2], order[1::2], strict=False):
        winner, loser = (a, b) if swarm.value[a] < swarm.value[b] else (b, a)
        swarm.teacher[loser] = winner


def move(swarm, i, p):
    if swarm.teacher[i] < 0:
        return
    r1, r2, r3 = swarm.random((3, swarm.dimensions))
    x = swarm.position[i]
    swarm.velocity[i] = (
        r1 * swarm.velocity[i] + r2 * (swarm.position[swarm.teacher[i]] - x) + p.phi * r3 * (swarm.centre - x)
    )
    swarm.position[i] += swarm.velocity[i]


def admit(swarm, i, p):
    return swarm.teacher[i] >= 0
