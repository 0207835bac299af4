"""Uniform random search, a baseline that every optimiser should beat."""

import numpy as np

from pso_core.swarm import Problem


def optimize(problem: Problem, rng: np.random.Generator) -> None:
    while problem.remaining:
        batch = min(problem.remaining, 1 + 10_000 // problem.dimensions)
        problem(rng.uniform(problem.lower, problem.upper, (batch, problem.dimensions)))
