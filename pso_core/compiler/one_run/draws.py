"""Methods of NumPy's `Generator`, with its very draws. Numba lacks some, and takes no arrays or checks no bounds."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload
from numba.np.numpy_support import is_nonelike
from numba.np.random.generator_core import next_uint32
from numba.np.random.random_methods import bounded_lemire_uint64

from pso_core.compiler.one_run.stand_ins import jitable


def repeated(size: Any, dtype: Any, draw: Any, *arguments: Any) -> Any:
    """One draw if `size` is None, else an array of them."""


@overload(repeated, strict=False)
def _repeated(size: Any, dtype: Any, draw: Any, *arguments: Any) -> Any:
    def many(size: Any, dtype: Any, draw: Any, *arguments: Any) -> Any:
        drawn = np.empty(size, dtype)
        flat = drawn.reshape(drawn.size)
        for k in range(len(flat)):
            flat[k] = draw(*arguments)
        return drawn

    return (lambda size, dtype, draw, *arguments: draw(*arguments)) if is_nonelike(size) else many


def scaled(offset: Any, factor: Any, size: Any, draw: Any, rng: Any) -> Any:
    """offset + factor * draw(rng), for each element of `size`, or else of the two."""


@overload(scaled, strict=False)
def _scaled(offset: Any, factor: Any, size: Any, draw: Any, rng: Any) -> Any:
    def of_numbers(offset: Any, factor: Any, size: Any, draw: Any, rng: Any) -> Any:
        return offset + factor * repeated(size, np.float64, draw, rng)

    def of_arrays(offset: Any, factor: Any, size: Any, draw: Any, rng: Any) -> Any:
        return offset + factor * repeated((offset + factor).shape, np.float64, draw, rng)

    def of_size(offset: Any, factor: Any, size: Any, draw: Any, rng: Any) -> Any:
        drawn = repeated(size, np.float64, draw, rng)
        result = offset + factor * drawn
        if result.shape != drawn.shape:
            raise ValueError("the arguments of a random draw cannot be broadcast to its size")
        return result

    if isinstance(offset, types.Array) or isinstance(factor, types.Array):
        return of_arrays if is_nonelike(size) else of_size
    return of_numbers


@jitable
def fraction(rng: Any) -> float:
    return rng.random()


@jitable
def uniform(rng: Any, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
    width = high - low
    if not np.all((width >= 0) & (width < math.inf)):
        raise ValueError("rng.uniform needs finite bounds, with low <= high")
    return scaled(low, width, size, fraction, rng)


@jitable
def _standard_normal(rng: Any) -> float:
    return rng.standard_normal()


@jitable
def normal(rng: Any, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
    return scaled(loc, scale, size, _standard_normal, rng)


@jitable
def integer(rng: Any, low: int, high: int) -> Any:
    """Lemire's method, as in NumPy."""
    if low >= high:
        raise ValueError("rng.integers needs low < high")
    count = np.uint64(high - low)
    if count > 2**32:
        return low + np.int64(bounded_lemire_uint64(rng.bit_generator, count - np.uint64(1)))
    while count > 1:
        product = np.uint64(next_uint32(rng.bit_generator)) * count
        rest = np.uint32(product)
        if rest >= count or rest >= np.uint64(2**32) % count:
            return low + np.int64(product >> 32)
    return low


@jitable
def integers(rng: Any, low: Any, high: Any = None, size: Any = None) -> Any:
    first, stop = (0, low) if high is None else (low, high)
    return repeated(size, np.int64, integer, rng, first, stop)


@jitable
def _shuffle_vector(rng: Any, x: Any) -> None:
    """Fisher and Yates' shuffle, with NumPy's draws: the low bits of a draw, which is repeated if they pass i."""
    bits, i, mask = rng.bit_generator, len(x) - 1, 2**32 - 1
    while mask:
        while i > mask >> 1:
            drawn = next_uint32(bits) & mask
            j = min(i, drawn)  # a draw that is refused swaps x[i] with itself, which is quicker than a branch
            x[i], x[j] = x[j], x[i]
            i -= drawn <= i
        mask >>= 1


def shuffle(rng: Any, x: Any) -> None:
    """Numba's is many times slower, and takes seconds to compile."""


@overload(shuffle, strict=False)
def _shuffle(rng: Any, x: Any) -> Any:
    def rows(rng: Any, x: Any) -> None:
        before = x.copy()
        for i, source in enumerate(permutation(rng, len(x))):
            for k in range(x.shape[1]):
                x[i, k] = before[source, k]

    return _shuffle_vector if getattr(x, "ndim", 0) == 1 else rows


def permutation(rng: Any, x: Any) -> Any:
    """A shuffled copy, or range, by our `shuffle`."""


@overload(permutation, strict=False)
def _permutation(rng: Any, x: Any) -> Any:
    is_count = isinstance(x, types.Integer)

    def shuffled(rng: Any, x: Any) -> Any:
        items = np.arange(x) if is_count else x.copy()
        shuffle(rng, items)
        return items

    return shuffled


@jitable
def _distinct(rng: Any, n: int, count: int) -> Any:
    """Floyd's sample, shuffled; or, for a large share of many, the end of a shuffle that stops early."""
    if n > 10_000 and count > n // 50:
        items, last = np.arange(n), max(n - count, 1)
    else:
        items, last, taken = np.empty(count, np.int64), 1, np.zeros(n, np.bool_)
        for k in range(count):
            drawn = integer(rng, 0, n - count + k + 1)
            items[k] = n - count + k if taken[drawn] else drawn
            taken[items[k]] = True
    for i in range(len(items) - 1, last - 1, -1):
        j = integer(rng, 0, i + 1)
        items[i], items[j] = items[j], items[i]
    return items[len(items) - count :]


@jitable
def _weighted(rng: Any, n: int, count: int, p: Any) -> Any:
    sums, items = np.cumsum(np.asarray(p)), np.zeros(count, np.int64)
    if len(p) != n or not abs(sums[-1] - 1) <= 2.0**-26 or min(p) < 0:
        raise ValueError("`p` must give each item a probability, and these must sum to 1")
    for k in range(count):
        drawn = rng.random()
        while sums[items[k]] / sums[-1] <= drawn:
            items[k] += 1
    return items


def chosen(rng: Any, a: Any, size: Any, replace: Any, p: Any, integer: Any, distinct: Any) -> Any:
    """`choice`, for a generator with these two ways to draw whole numbers."""


@overload(chosen, strict=False)
def _chosen(rng: Any, a: Any, size: Any, replace: Any, p: Any, integer: Any, distinct: Any) -> Any:
    is_count, is_one, is_even = isinstance(a, types.Integer), is_nonelike(size), is_nonelike(p)

    def choose(rng: Any, a: Any, size: Any, replace: Any, p: Any, integer: Any, distinct: Any) -> Any:
        n, count = a if is_count else len(a), 1 if is_one else size
        if count < 0 or (count and n < 1) or (count > max(n, 0) and not replace):
            raise ValueError("choice cannot take that many items")
        if is_even:
            places = repeated(count, np.int64, integer, rng, 0, n) if replace else distinct(rng, max(n, 0), count)
        else:
            places = _weighted(rng, n, count, p)
        items = places if is_count else np.asarray(a)[places]
        return items[0] if is_one else items

    return choose


@jitable
def choice(rng: Any, a: Any, size: Any = None, replace: bool = True, p: Any = None) -> Any:
    return chosen(rng, a, size, replace, p, integer, _distinct)
