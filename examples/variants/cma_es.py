"""CMA-ES from pycma (`pip install cma`), restarted with twice the population whenever it converges."""

import cma
import numpy as np

from pso_core.swarm import Count, Problem


def optimize(problem: Problem, rng: np.random.Generator, population: Count = 20) -> None:
    width = problem.upper - problem.lower
    while problem.remaining:
        # It searches the unit box. `randn` makes it draw from our generator; a NaN seed leaves the global one alone.
        options = {"popsize": population, "randn": lambda *shape: rng.standard_normal(shape), "seed": np.nan}
        strategy = cma.CMAEvolutionStrategy(rng.random(problem.dimensions), 0.25, options | {"verbose": -9})
        while not strategy.stop():
            points = np.array(strategy.ask())
            mirrored = 1 - np.abs(points % 2 - 1)
            strategy.tell(list(points), list(problem(problem.lower + width * mirrored)))
        population *= 2
