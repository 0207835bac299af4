"""Compares two samples as the papers do, by their means, medians or deviations, but with an interval."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from pso_core.analysis.collected import FLOOR

RESAMPLES = 2_000
FEWEST_RUNS = 5  # fewer say too little of their own spread for a bootstrap
ALIKE_WITHIN = 0.5  # pooled deviations: short of a medium effect (Cohen 1988), as the rank test's limits are
_MOST_DRAWS = 4_000_000


class Estimate(NamedTuple):
    """A sample's statistic, and the same of each bootstrap resample."""

    value: float
    resampled: np.ndarray
    runs: int
    deviation: float


@lru_cache(maxsize=16)
def _draws(runs: int) -> np.ndarray:
    """How often the sample, and then each resample, holds each run."""
    resamples = max(200, min(RESAMPLES, _MOST_DRAWS // runs))
    picks = np.random.default_rng(runs).integers(runs, size=(resamples, runs)) + runs * np.arange(resamples)[:, None]
    return np.vstack([np.ones(runs), np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape)])


def _statistic(values: np.ndarray, counts: np.ndarray, statistic: str) -> np.ndarray:
    runs = len(values)
    if statistic == "median":
        order = values.argsort()
        below = counts[:, order].cumsum(axis=1)
        return np.mean([values[order][(below <= place).sum(axis=1)] for place in ((runs - 1) // 2, runs // 2)], axis=0)
    centre = values.min()  # so that equal runs give exactly their value
    excess = counts @ (values - centre) / runs
    if statistic == "mean":
        return centre + excess
    return np.sqrt(np.maximum(counts @ (values - centre) ** 2 - runs * excess**2, 0) / max(runs - 1, 1))


def estimate(errors: np.ndarray, statistic: str = "mean") -> Estimate:
    """Errors below the floor count as the floor, and so does a statistic."""
    values, runs = np.clip(errors, FLOOR, 1e100), len(errors)
    found = np.maximum(_statistic(values, _draws(runs), statistic), FLOOR)
    return Estimate(float(found[0]), np.resize(found[1:], RESAMPLES), runs, float(values.std()))


def _interval(resampled: np.ndarray, runs: np.ndarray) -> np.ndarray:
    """The 95% interval of each row: the expanded percentile interval of Hesterberg (2015), wider for few runs."""
    runs = np.maximum(runs, 2)
    tails = special.ndtr(special.stdtrit(runs - 1, 0.025) * np.sqrt(runs / (runs - 1)))
    ends, rows = np.sort(resampled, axis=1), np.arange(len(resampled))
    place = (tails * RESAMPLES).astype(int)
    return np.array([ends[rows, place], ends[rows, -1 - place]])


def typical(ratios: np.ndarray) -> Any:
    """Their median, on a log scale. A mean would be ruled by the few whose denominator is at the floor."""
    ordered, count = np.sort(ratios, axis=0), len(ratios)
    return np.sqrt(ordered[(count - 1) // 2] * ordered[count // 2])


class Contrast(NamedTuple):
    """Counts of comparisons, and the median over them of the rival's statistic over the claimant's."""

    supporting: int
    opposing: int
    ahead: int
    behind: int
    ratio: float
    ratio_low: float
    ratio_high: float


def contrast(samples: list[Estimate], pairs: list[tuple[int, int]], relation: str = "beats") -> Contrast:
    """`pairs` are places in `samples`, of a claimant and its rival."""
    a, b = np.array(pairs).T
    values, runs, deviations = np.array([(s.value, s.runs, s.deviation) for s in samples]).T
    # Samples of one size share their draws. Taking them in another order for each makes them independent.
    resampled = np.array([np.roll(sample.resampled, k) for k, sample in enumerate(samples)])
    fewest, lead = np.minimum(runs[a], runs[b]), values[b] - values[a]
    low, high = np.where(fewest >= FEWEST_RUNS, _interval(resampled[b] - resampled[a], fewest), [[-np.inf], [np.inf]])
    if relation == "beats":
        supporting, opposing = low > 0, high < 0
    else:
        margin = ALIKE_WITHIN * np.sqrt((deviations[a] ** 2 + deviations[b] ** 2) / 2)
        supporting, opposing = (-margin <= low) & (high <= margin), ((low > 0) | (high < 0)) & (abs(lead) > margin)
    ratio = typical(values[b] / values[a])
    ends = _interval(typical(resampled[b] / resampled[a])[None], fewest.min(keepdims=True))
    interval = (min(ends.min(), ratio), max(ends.max(), ratio)) if fewest.min() >= FEWEST_RUNS else (np.nan, np.nan)
    counts = [int(np.sum(which)) for which in (supporting, opposing, lead > 0, lead < 0)]
    return Contrast._make([*counts, float(ratio), *interval])
