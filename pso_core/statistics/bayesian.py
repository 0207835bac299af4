"""The Bayesian signed-rank test of Benavoli and others, on relative differences."""

import numpy as np

from pso_core.statistics.ties import advantage

DRAWS = 10_000  # a probability's standard error is at most 0.005
PRIOR_STRENGTH = 0.5  # the weight of one imagined problem on which the two algorithms tie
_BLOCK = 200_000  # weights held at a time


def relative_advantage(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """(b - a) over the mean of |a| and |b|: free of each problem's scale, and between -2 and 2."""
    difference = advantage(a, b)
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = difference / (np.abs(a) / 2 + np.abs(b) / 2)
    return np.where(np.isfinite(ratio), ratio, 2 * np.sign(difference))


def bayesian_signed_rank(differences: np.ndarray, rope: float) -> np.ndarray:
    """For each row of differences, the probabilities that above `rope`, within it and below `-rope` is likeliest.

    Each draw weighs the problems by a Dirichlet sample and sums the weight of the pairs of problems whose mean
    difference lies in each region. On sorted differences that is a cumulative sum, so time is linear in problems.
    """
    pairs, problems = differences.shape
    # Drawing for one of z and -z only makes the result independent of which algorithm is called a.
    ascending, mirrored = np.sort(differences, axis=1), np.sort(-differences, axis=1)
    side = np.sign((ascending - mirrored)[np.arange(pairs), np.argmax(ascending != mirrored, axis=1)])
    ordered = np.where(side[:, None] < 0, mirrored, ascending)
    first_above = [np.searchsorted(z, 2 * rope - z, side="right") for z in ordered]
    last_below = [np.searchsorted(z, -2 * rope - z, side="left") for z in ordered]

    rng = np.random.default_rng(0)
    votes = np.zeros((pairs, 3))
    step = max(1, _BLOCK // problems)
    for start in range(0, DRAWS, step):
        draws = min(step, DRAWS - start)
        weights, prior = rng.standard_exponential((problems, draws)), rng.standard_gamma(PRIOR_STRENGTH, draws)
        running = np.vstack([np.zeros(draws), np.cumsum(weights, axis=0)])
        total = running[-1]
        for i, z in enumerate(ordered):
            above = total**2 - np.einsum("pd,pd->d", weights, running[first_above[i]])
            above += 2 * prior * (total - running[np.searchsorted(z, 2 * rope, side="right")])
            below = np.einsum("pd,pd->d", weights, running[last_below[i]])
            below += 2 * prior * running[np.searchsorted(z, -2 * rope, side="left")]
            within = (total + prior) ** 2 - above - below
            outside = np.maximum(above, below) > within
            first = np.count_nonzero(outside & (above > below))
            votes[i] += first, draws - outside.sum(), outside.sum() - first

    swapped = votes[:, ::-1]
    return np.select([side[:, None] > 0, side[:, None] < 0], [votes, swapped], (votes + swapped) / 2) / DRAWS
