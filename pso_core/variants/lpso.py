"""Local-best PSO on a small-world graph that is rewired towards fit particles, with GPSO's re-initialisation.

Iqbal, Freitas and Johnson (2005), sections 3.1 and 3.2 and Algorithm 1. A particle follows the best of its
neighbours. After each iteration, each of K random edges is rewired with probability p: it keeps its first end, and
a random particle j becomes the other with probability

    P = Rank(j) / N,   where the fittest particle has rank N        (3)

The graph starts as a ring, or as 2N edges from random particles to partners chosen by equation 3. Left open:

- `rewired_share`: K is not given. Here it is this share of the edges, drawn with replacement.
- `directed`: whether an edge informs only its first end. A ring then needs 2N edges rather than N.
- `follow_self`: whether a particle is its own neighbour. One without neighbours always is.
- `rank_by_own_best`: whether fitness means a particle's best value or its current one.
- A partner is drawn again until equation 3 accepts one. An edge never joins a particle to itself.
"""

from typing import Annotated

import numpy as np

from pso_core.swarm import Probability, Range, Swarm
from pso_core.variants import gpso


class Parameters(gpso.Parameters):
    rewiring: Probability = 0.15  # p
    rewired_share: Annotated[float, Range(0, 100)] = 1.0  # K / edges
    random_start: bool = False
    directed: bool = False
    follow_self: bool = True
    rank_by_own_best: bool = False


perturb = gpso.perturb
TUNING = gpso.TUNING


def memory(particles: int, dimensions: int, p: Parameters) -> dict[str, np.ndarray]:
    """Edge e joins `source[e]` to `target[e]`. The other three arrays chain up each particle's neighbours."""
    ring = np.arange(particles)
    edges = 2 * particles if p.random_start or p.directed else particles
    return {
        "source": np.concatenate([ring, ring])[:edges],
        "target": np.concatenate([np.roll(ring, -1), np.roll(ring, 1)])[:edges],
        "first": np.zeros(particles, int),
        "following": np.zeros(2 * edges, int),
        "neighbour": np.zeros(2 * edges, int),
    }


def partner(swarm: Swarm, i: int, p: Parameters) -> int:
    """Equation 3 without sorting: a random rival is no fitter than j with probability Rank(j) / N."""
    fitness = swarm.own_best_value if p.rank_by_own_best else swarm.value
    while swarm.particles > 1:
        j = swarm.integer(swarm.particles)
        if fitness[j] <= fitness[swarm.integer(swarm.particles)] and j != i:
            return j
    return i


def start(swarm: Swarm, p: Parameters) -> None:
    if p.random_start:
        for edge in range(len(swarm.source)):
            swarm.source[edge] = swarm.integer(swarm.particles)
            swarm.target[edge] = partner(swarm, swarm.source[edge], p)


def prepare(swarm: Swarm, p: Parameters) -> None:
    edges = len(swarm.source)
    for _ in range(round(p.rewired_share * edges) if swarm.iteration > 0 else 0):
        if swarm.random() < p.rewiring:
            edge = swarm.integer(edges)
            swarm.target[edge] = partner(swarm, swarm.source[edge], p)
    for i in range(swarm.particles):
        swarm.first[i] = -1
    for edge in range(edges):
        enlist(swarm, 2 * edge, swarm.source[edge], swarm.target[edge])
        if not p.directed:
            enlist(swarm, 2 * edge + 1, swarm.target[edge], swarm.source[edge])


def enlist(swarm: Swarm, link: int, i: int, j: int) -> None:
    """Put j at the head of i's list of neighbours."""
    swarm.neighbour[link], swarm.following[link] = j, swarm.first[i]
    swarm.first[i] = link


def neighbourhood(swarm: Swarm, i: int, p: Parameters) -> int:
    leader, lowest = i, swarm.own_best_value[i] if p.follow_self else np.inf
    link = swarm.first[i]
    while link >= 0:
        j = swarm.neighbour[link]
        if swarm.own_best_value[j] < lowest:
            leader, lowest = j, swarm.own_best_value[j]
        link = swarm.following[link]
    return leader
