"""Incremental PSO (Montes de Oca and others 2011): the swarm grows, and each newcomer first learns from the best.

A sketch, not checked against the paper.
"""

from pso_core.swarm import Count, Standard


class Parameters(Standard):
    inertia = 0.7298
    final_inertia = None
    cognitive = 1.49618
    social = 1.49618
    period: Count = 10


def initialise(swarm, p):
    swarm.resize(min(2, p.particles))


def prepare(swarm, p):
    if swarm.iteration % p.period == 0 and swarm.particles < p.particles:
        swarm.resize(swarm.particles + 1)
        x = swarm.position[-1] + swarm.random(swarm.dimensions) * (swarm.best - swarm.position[-1])
        swarm.position[-1] = swarm.own_best[-1] = x
        swarm.velocity[-1] = 0
        swarm.value[-1] = swarm.own_best_value[-1] = swarm.evaluate(x)
