"""Uses every step and method by which runs fall out of step with each other. No paper has this one."""

import numpy as np

from pso_core.swarm import Probability, Standard


class Parameters(Standard):
    particles = 7
    random_inertia = True
    searching: Probability = 0.3
    resizing: Probability = 0.3
    resizing_late: Probability = 0.03
    slip: int = 0  # a misuse to make


def memory(particles, dimensions, p):
    return {
        "age": np.arange(particles),
        "links": np.eye(particles, k=1, dtype=bool),
        "weights": np.ones((2, particles)),
        "week": np.arange(7.0),  # as long as the swarm, by chance
    }


def initialise(swarm, p):
    for i in range(swarm.particles):
        for d in range(swarm.dimensions):
            swarm.velocity[i, d] /= 2
    swarm.evaluate(swarm.position[1:3])


def prepare(swarm, p):
    swarm.swap(0, swarm.integer(len(swarm.value)))
    swarm.age[0] += 1
    swarm.weights[1, 0] *= 0.9
    if swarm.random() < p.resizing:
        swarm.resize(1 + swarm.integer(p.particles))
    if p.slip == 1:
        swarm.resize(p.particles + 1)
    elif p.slip == 2:
        swarm.evaluate(swarm.best[1:])
    elif p.slip == 3:
        trial = swarm.best.copy()
        trial[1] = np.nan
        swarm.evaluate(trial)


def coefficients(swarm, i, p):
    return 2.5 - 2 * swarm.progress, swarm.weights[1, i] + 2 * swarm.progress


def perturb(swarm, i, p):
    while swarm.random() < p.searching:
        trial = swarm.best.copy()
        trial[0] += swarm.uniform(-9.0, 9.0) * swarm.random()
        swarm.evaluate(trial)


def admit(swarm, i, p):
    return p.slip != 4 and swarm.position[i, 0] <= swarm.upper[0]


def select(swarm, i, p):
    kept = swarm.value[i] <= swarm.previous_value[i] or swarm.random() < 0.5
    if swarm.random() < p.resizing_late:
        swarm.resize(p.particles)
    return kept
