"""Is one algorithm better *when both are tuned*? The mean A12, with independent tunings as the sample."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from pso_core.statistics.power import POWER

_BINS = 5


class TunedA12(NamedTuple):
    """`detectable` is the least true A12 whose interval would leave out one half four times in five."""

    a12: float
    low: float
    high: float
    detectable: float


def a12(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The share of pairs of runs, along the last axis, in which the first has the lower error. A tie counts half."""
    pairs = first[..., :, None], second[..., None, :]
    return (np.less(*pairs) + np.equal(*pairs) / 2).mean(axis=(-2, -1))


def a12_over_tunings(first: np.ndarray, second: np.ndarray, alpha: float) -> TunedA12:
    """From errors [repeat, problem, run]. Student's interval over the repeats, each with tunings and runs of its own.

    So it covers the tuner's luck as well as the runs'.
    """
    each = a12(first, second).mean(axis=1)
    mean, error = float(each.mean()), each.std(ddof=1) / np.sqrt(len(each))
    reach, beyond = (error * special.stdtrit(len(each) - 1, [1 - alpha / 2, POWER])).tolist()
    return TunedA12(mean, max(mean - reach, 0.0), min(mean + reach, 1.0), min(0.5 + reach + beyond, 1.0))


def main_effect(values: ArrayLike, scores: ArrayLike) -> float:
    """The share of the variance of random candidates' scores that one parameter explains alone (Kelley's epsilon²).

    Numbers are grouped into fifths. The estimate allows for what grouping explains by chance.
    """
    scores, (distinct, groups) = np.asarray(scores, float), np.unique(values, return_inverse=True)
    if len(distinct) > _BINS and distinct.dtype.kind in "if":
        groups = np.unique(groups * _BINS // len(distinct), return_inverse=True)[1]
    sizes = np.bincount(groups)
    if len(scores) <= len(sizes) or not np.ptp(scores):
        return 0.0
    within = ((scores - (np.bincount(groups, scores) / sizes)[groups]) ** 2).sum() / (len(scores) - len(sizes))
    return max(float(1 - within / scores.var(ddof=1)), 0.0)
