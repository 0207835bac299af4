"""Differential evolution, a baseline.

Storn and Price (1997), as `scipy.optimize.differential_evolution` implements it, with scipy's defaults: best/1/bin,
15 members per dimension, F drawn from (0.5, 1) each generation, CR = 0.7. Three departures: a generation is evaluated
as one batch (scipy's deferred updating), nothing is polished by a local search, and it never stops before the budget,
starting afresh if all members have the same value.
"""

import numpy as np

from pso_core.swarm import Count, Probability, Problem


def _off_the_edge(x: np.ndarray, lower: np.ndarray, upper: np.ndarray) -> np.ndarray:
    """scipy scales x0 to the unit cube, and refuses it if rounding has put it outside."""
    middle, scale = (lower + upper) / 2, 1 / np.where(upper > lower, upper - lower, np.inf)
    x = x + 1e-12 * (middle - x)
    while (outside := ((unit := (x - middle) * scale + 0.5) < 0) | (unit > 1)).any():
        x = np.where(outside, np.nextafter(x, middle), x)
    return x


def optimize(
    problem: Problem,
    rng: np.random.Generator,
    strategy: str = "best1bin",
    popsize: Count = 15,
    recombination: Probability = 0.7,
) -> None:
    from scipy.optimize import differential_evolution  # here, since planning a study imports every variant

    from pso_core.variants._shuffling import Shuffler

    def batch(columns: np.ndarray) -> np.ndarray:
        return np.clip(np.fmin(problem(columns.T), np.inf), -1e150, 1e150)  # scipy would take NaN for the best

    x0, rng = problem.x0, Shuffler(rng.bit_generator)
    while problem.remaining:
        differential_evolution(
            batch,
            np.column_stack([problem.lower, problem.upper]),
            strategy=strategy,
            popsize=popsize,
            recombination=recombination,
            maxiter=problem.remaining,
            tol=0,
            polish=False,
            updating="deferred",
            vectorized=True,
            x0=None if x0 is None else _off_the_edge(x0, problem.lower, problem.upper),
            rng=rng,
        )
        x0 = None
