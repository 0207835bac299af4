"""PSO with simulated annealing: a move to a worse place may be taken back.

Nie and Li (2011) give its first temperature and its annealing rate, but no equations and no results. The definition
here is standard PSO with their random inertia, followed by Metropolis's rule: a move that worsens the value by dE
stands with probability

    exp(-dE / T),   T = T0 alpha^t in iteration t

A particle that is sent back keeps its new velocity.
"""

import math

from pso_core.swarm import Positive, Probability, Standard, Swarm


class Parameters(Standard):
    particles = 80
    inertia = 0.0
    final_inertia = 1.0
    random_inertia = True
    temperature: Positive = 100.0  # T0
    annealing_rate: Probability = 0.9  # alpha


def memory(particles: int, dimensions: int, p: Parameters) -> dict[str, float]:
    return {"temperature": p.temperature}


def prepare(swarm: Swarm, p: Parameters) -> None:
    if swarm.iteration > 0:
        swarm.temperature *= p.annealing_rate


def select(swarm: Swarm, i: int, p: Parameters) -> bool:
    loss = swarm.value[i] - swarm.previous_value[i]  # dE
    if loss <= 0:
        return True
    return loss < 40 * swarm.temperature and swarm.random() < math.exp(-loss / swarm.temperature)  # e^-40 is no chance
