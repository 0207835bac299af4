"""Ranks for the compiled optimisers. NumPy's own sorts take seconds to compile."""

import numpy as np

HUGE = 1e300  # stands for NaN and infinity; sums of it stay finite


def finite(values: np.ndarray) -> np.ndarray:
    """`values`, with NaN and infinities replaced by +-HUGE."""
    for i in range(len(values)):
        values[i] = max(values[i], -HUGE) if values[i] < HUGE else HUGE
    return values


def sort_by(values: np.ndarray, order: np.ndarray) -> None:
    """Rearrange the indices in `order` so that their values ascend, by Shell's sort."""
    gap = 1
    while gap < len(order) // 9:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, len(order)):
            index, j = order[i], i
            while j >= gap and values[order[j - gap]] > values[index]:
                order[j] = order[j - gap]
                j -= gap
            order[j] = index
        gap //= 3
