"""The Wilcoxon signed-rank test: exact with ties, and blind to round-off."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from pso_core.statistics.ties import advantage, levels

EXACT_PROBLEMS = 50  # scipy's threshold


def signed_rank(a: np.ndarray, b: np.ndarray) -> tuple[float, float]:
    """The two-sided p-value of paired costs, and the sum of signed ranks, which is positive when `a` is ahead.

    Problems on which the two tie are left out, as Wilcoxon did.
    """
    difference = advantage(a, b)
    differs = difference != 0
    if not differs.any():
        return 1.0, 0.0
    scale = np.maximum(np.abs(a), np.abs(b))[differs]
    level = levels(np.abs(difference[differs]), scale)
    counts = np.bincount(level)
    ranks = (np.cumsum(counts) - (counts - 1) / 2)[level]
    signed = np.sign(difference[differs]) * ranks
    if len(ranks) > EXACT_PROBLEMS:
        return float(2 * special.ndtr(-abs(signed.sum()) / np.sqrt(np.sum(ranks**2)))), float(signed.sum())

    # scipy's exact method assumes that no ranks tie, so count the sign patterns here.
    doubled = (2 * ranks).astype(int)
    ways = _sign_patterns(doubled)
    smaller_sum = min(doubled[signed > 0].sum(), doubled[signed < 0].sum())
    return min(1.0, 2 * float(ways[: smaller_sum + 1].sum() / ways.sum())), float(signed.sum())


@lru_cache
def critical_share(count: int, level: float) -> float | None:
    """The largest share of all rank points that the losing side of a significant test holds; None if none can be."""
    points = count * (count + 1) / 2
    if count > EXACT_PROBLEMS:
        most = math.floor(points / 2 + special.ndtri(level / 2) * math.sqrt(points * (2 * count + 1) / 12))
    else:
        tails = 2 * np.cumsum(_sign_patterns(np.arange(1, count + 1))) / 2.0**count
        most = int(np.count_nonzero(tails <= level)) - 1
    return most / points if most >= 0 else None


def _sign_patterns(ranks: np.ndarray) -> np.ndarray:
    """[s]: the number of subsets of the ranks with the sum s."""
    ways = np.zeros(ranks.sum() + 1)
    ways[0] = 1
    for rank in ranks:
        ways[rank:] += ways[:-rank].copy()
    return ways
