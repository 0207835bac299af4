"""What the numbers of a matrix show of its rows and columns. They choose a layout, and never enter a result."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import special

_SHARE = 0.02  # of the other direction's effect, below which one is too slight to count
_STEPS = 7  # fewer values may be in order by chance


def log_scale(values: Any) -> Any:
    """The orders of magnitude of an array or a Series, in which problems differ."""
    return np.log10(abs(values).clip(1e-8, 1e300))


def rows_differ(blocks: Sequence[np.ndarray], chance: float = 1e-4, share: float = _SHARE) -> bool:
    """Whether the rows differ as problems do, and as the runs of one problem cannot: a two-way analysis of variance."""
    sums, freedom = np.zeros(3), np.zeros(3)
    for block in _complete(blocks):
        values = np.log(np.maximum(block, 1e-8)) if block.min() >= 0 else np.arcsinh(block)
        values = values - values.mean()
        rows, columns = values.mean(axis=1, keepdims=True), values.mean(axis=0, keepdims=True)
        n, k = values.shape
        sums += k * (rows**2).sum(), n * (columns**2).sum(), ((values - rows - columns) ** 2).sum()
        freedom += n - 1, k - 1, (n - 1) * (k - 1)
    if not freedom.all():
        return False
    rows, columns, rest = sums / freedom
    if rows <= 1e-20 + share * columns:
        return False
    return bool(special.fdtrc(freedom[0], freedom[2], rows / max(rest, 1e-30)) < chance)


def rows_are_steps(blocks: Sequence[np.ndarray], least: int = _STEPS, rising_too: bool = True) -> bool:
    """Whether every column only falls, or only rises, as the best value of a run does."""
    falls, rises = _moves(blocks, 1)
    is_one_way = (falls >= least - 1 and not rises) or (rising_too and rises >= least - 1 and not falls)
    return is_one_way and min(map(len, blocks)) >= least


def rows_drift(blocks: Sequence[np.ndarray], least_falling: int, least_rising: int) -> bool:
    """Whether the columns of long enough blocks nearly always fall, or rise, as curves do that are noisy or mixed."""
    rows = min(map(len, blocks))
    falls, rises = _moves(blocks, max(rows // 4, 1))
    is_falling, is_rising = rows >= least_falling and falls > 9 * rises, rows >= least_rising and rises > 9 * falls
    return falls + rises >= 12 and (is_falling or is_rising)


def _moves(blocks: Sequence[np.ndarray], lag: int) -> tuple[int, int]:
    return sum((b[lag:] < b[:-lag]).sum() for b in blocks), sum((b[lag:] > b[:-lag]).sum() for b in blocks)


def _complete(blocks: Sequence[np.ndarray]) -> list[np.ndarray]:
    """Blocks without gaps. Single rows or columns of one length are set side by side."""
    if len({block.shape for block in blocks}) == 1 and 1 in blocks[0].shape:
        if len(blocks[0]) == 1:
            return []
        blocks = [np.hstack(list(blocks))]
    whole = []
    for block in blocks:
        gaps = np.isnan(block)
        ways = (block[~gaps.any(axis=1)], block[:, ~gaps.any(axis=0)])
        whole += sorted((way for way in ways if min(way.shape) > 1), key=lambda way: -way.size)[:1]
    return whole
