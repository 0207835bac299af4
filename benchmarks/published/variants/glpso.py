"""Genetic learning PSO (Gong and others 2016): each particle follows an exemplar that is bred, evaluated and selected.

A sketch, not checked against the paper.
"""

import numpy as np

from pso_core.swarm import Count, Probability, Standard


class Parameters(Standard):
    inertia = 0.7298
    final_inertia = None
    c: float = 1.49618
    mutation: Probability = 0.01
    gap: Count = 7


def memory(particles, dimensions, p):
    return {
        "exemplar": np.zeros((particles, dimensions)),
        "exemplar_value": np.full(particles, np.inf),
        "stall": np.zeros(particles, dtype=int),
    }


def offspring(swarm, i, p):
    n = swarm.dimensions
    r = swarm.random(n)
    child = r * swarm.own_best[i] + (1 - r) * swarm.best
    for d, k in enumerate(swarm.integer(swarm.particles, n)):
        if swarm.own_best_value[k] < swarm.own_best_value[i]:
            child[d] = swarm.own_best[k, d]
    return np.where(swarm.random(n) < p.mutation, swarm.uniform(swarm.lower, swarm.upper), child)


def move(swarm, i, p):
    child = offspring(swarm, i, p)
    value = swarm.evaluate(child)
    swarm.stall[i] += 1
    if value < swarm.exemplar_value[i]:
        swarm.exemplar[i], swarm.exemplar_value[i], swarm.stall[i] = child, value, 0
    if swarm.stall[i] >= p.gap:
        rivals = swarm.integer(swarm.particles, max(1, swarm.particles // 5))
        k = rivals[np.argmin(swarm.exemplar_value[rivals])]
        swarm.exemplar[i], swarm.exemplar_value[i], swarm.stall[i] = swarm.exemplar[k], swarm.exemplar_value[k], 0
    pull = p.c * swarm.random(swarm.dimensions) * (swarm.exemplar[i] - swarm.position[i])
    swarm.velocity[i] = np.clip(p.inertia * swarm.velocity[i] + pull, -swarm.max_velocity, swarm.max_velocity)
    swarm.position[i] += swarm.velocity[i]
