"""Our own versions of some functions of the library. Each says why numba's will not do."""

import math
from typing import Any

import numpy as np
from numba import njit, types
from numba.extending import overload, register_jitable
from numba.np.numpy_support import is_nonelike

from pso_core.compiler.one_run import TOO_LARGE

jitable = register_jitable(error_model="numpy")


@jitable
def total(iterable: Any) -> Any:
    """Python's `sum`. Numba's wraps round at 64 bits."""
    result, rough = 0, 0.0
    for item in iterable:
        result += item
        rough += item
    if abs(result - rough) > 2.0**63:
        raise OverflowError(TOO_LARGE)
    return result


@jitable
def pop(items: Any, index: int = -1) -> Any:
    """Given an index, numba's leaves an array behind in the list's memory, and later frees it twice."""
    item = items[index]
    for k in range(index % len(items), len(items) - 1):
        items[k] = items[k + 1]
    items.pop()
    return item


@jitable
def clear(items: Any) -> None:
    """Numba's leaves arrays behind too."""
    while len(items):
        items.pop()


@jitable
def clip(a: Any, a_min: Any, a_max: Any) -> Any:
    """Numba's ignores a bound that is NaN, and takes no single number."""
    return np.minimum(np.maximum(a, a_min), a_max)


@jitable
def median(a: Any) -> float:
    """Numba's ignores NaN."""
    ordered = np.sort(a.ravel())
    if not a.size or math.isnan(ordered[-1]):
        return math.nan
    middle = float(ordered[a.size // 2])
    return middle if a.size % 2 else (ordered[a.size // 2 - 1] + middle) / 2


@jitable
def norm(x: Any) -> Any:
    """Numba's rescales the vector, so it neither overflows nor underflows where NumPy's does."""
    squares = 0.0
    for item in x:
        squares += item * item
    return np.linalg.norm(x) if 1e-290 < squares < math.inf else math.sqrt(squares)


@njit(no_cpython_wrapper=True)
def _pairwise_sum(array: Any, first: int, count: int) -> float:
    if count < 8:
        result, rest = 0.0, first
    elif count <= 128:
        s, rest = array[first : first + 8].copy(), first + count - count % 8
        for k in range(first + 8, rest):
            s[(k - first) % 8] += array[k]
        result = ((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7]))
    else:
        half = count // 16 * 8
        return _pairwise_sum(array, first, half) + _pairwise_sum(array, first + half, count - half)
    for k in range(rest, first + count):
        result += array[k]
    return result


@jitable
def pairwise_sum(array: Any) -> float:
    """`np.add.reduce`, which numba lacks. It adds in NumPy's order, and so gives the same last bit."""
    return _pairwise_sum(array, np.int64(0), len(array))


def list_as_array(value: Any) -> Any:
    """NumPy's functions take a list for an array, and numba's do not."""


@overload(list_as_array, strict=False)
def _list_as_array(value: Any) -> Any:
    return (lambda value: np.array(value)) if isinstance(value, types.List) else lambda value: value


def mean(a: Any, axis: Any = None) -> Any:
    """Numba's takes no axis."""


@overload(mean, strict=False, jit_options={"error_model": "numpy"})
def _mean(a: Any, axis: Any = None) -> Any:
    if is_nonelike(axis):
        return lambda a, axis=None: np.mean(a)
    return lambda a, axis=None: np.sum(a, axis) / a.shape[axis]


@overload(abs)
def _abs_of_array(x):  # type: ignore[no-untyped-def]
    return (lambda x: np.abs(x)) if isinstance(x, types.Array) else None
