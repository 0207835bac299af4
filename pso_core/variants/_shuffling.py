"""NumPy's generator with a quicker `shuffle`, which gives the same order from the same draws.

scipy's differential evolution shuffles its whole population for each trial point, and spends half its time on that.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numba import njit


@cache
def _fisher_yates(kind: type[np.random.BitGenerator]) -> Callable[[np.ndarray, int], None]:
    next_uint32 = kind(0).ctypes.next_uint32

    @njit("void(int64[::1], uintp)")
    def shuffle(items: np.ndarray, state: int) -> None:
        """As in NumPy, j is the low bits of a draw, and is drawn again if it passes i. Here that takes no branch."""
        i, mask = len(items) - 1, 2**32 - 1
        while mask:
            while i > mask >> 1:
                j = next_uint32(state) & mask
                k = min(i, j)
                items[i], items[k] = items[k], items[i]
                i -= j <= i
            mask >>= 1

    return shuffle


class Shuffler(np.random.Generator):
    """Draws from the stream of `bits`, which other generators may share."""

    def __init__(self, bits: np.random.BitGenerator) -> None:
        super().__init__(bits)
        self._shuffle, self._state = _fisher_yates(type(bits)), bits.ctypes.state_address

    def shuffle(self, x: Any, axis: int = 0) -> None:
        try:
            self._shuffle(x, self._state)
        except TypeError:  # no plain vector of whole numbers
            super().shuffle(x, axis)
