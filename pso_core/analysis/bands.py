"""Summaries of convergence curves, with uncertainty."""

from functools import lru_cache

import numpy as np

RESAMPLES = 400


@lru_cache
def _weights(runs: int) -> np.ndarray:
    return np.random.default_rng(runs).multinomial(runs, np.full(runs, 1 / runs), RESAMPLES) / runs


def summarise_curves(errors: np.ndarray) -> dict[str, np.ndarray]:
    """For each column of `errors[run, checkpoint]`: the mean with its 95% bootstrap interval, and the quartiles."""
    huge = 1e300  # stands for a run with no finite value yet; arithmetic on infinity would give NaN
    finite = np.minimum(errors, huge)
    low, high = np.quantile(_weights(len(errors)) @ finite, [0.025, 0.975], axis=0)
    q1, median, q3 = np.quantile(finite, [0.25, 0.5, 0.75], axis=0)
    mean = finite.mean(axis=0)
    summary = {"mean": mean, "mean_low": np.minimum(low, mean), "mean_high": np.maximum(high, mean)}
    summary |= {"median": median, "q1": q1, "q3": q3}
    return {name: np.where(values > huge / 1e10, np.inf, values) for name, values in summary.items()}
