"""Sorting, and NumPy's functions that rest on it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numba.core import cgutils

from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.library.by_lane import of_anything
from pso_core.compiler.wide.library.reductions import along_axis, any_of, fold, is_among, total_of
from pso_core.compiler.wide.values.arrays import Array, as_ndarray, elementwise, empty, formula
from pso_core.compiler.wide.values.code import Code, Local
from pso_core.compiler.wide.values.indexing import assign, flat, get_item
from pso_core.compiler.wide.values.numbers import Number, is_number

_FEW = 128  # up to so many elements, comparing all pairs in eight runs at once beats sorting each run's


def order(keys: Array, reverse: bool = False) -> tuple[Array, Number]:
    """The stable argsort, with NaN last, and whether any keys tie. Each key's rank is the count of those before it."""
    if keys.ndim > 1:
        raise Unsupported("only numbers in a row can be sorted, not rows or tuples")
    code, keys = keys.code, keys.stored()
    (length,) = keys.shape
    varying = keys.sample.varying
    result, tied = empty(code, keys.shape, int, varying), Local(code, False, varying)
    with code.loop(length) as i:
        own, ahead, level = keys.get([i]), Local(code, 0, varying), Local(code, 0, varying)
        lost = own.ne(own)
        with code.loop(length) as j:
            ahead.set(ahead.get() + (keys.get([j]) > own if reverse else keys.get([j]) < own))
        with code.when(lost, likely=False):
            ahead.set(fold(keys, 0, lambda count, x: count + x.eq(x)))
        with code.loop(i) as j:
            other = keys.get([j])
            level.set(level.get() + (other.eq(own) | (lost & other.ne(other))))
        result.put([ahead.get() + level.get()], i)  # type: ignore[misc]
        tied.set(tied.get() | level.get().ne(0))
    return result, tied.get()


def has_nan(array: Array) -> Any:
    return array.sample.kind is float and any_of(elementwise(array.code, lambda x: x.ne(x), replace(array, nesting=())))


def in_order(items: Array, keys: Array, reverse: bool = False) -> Array:
    """A view of the items."""
    ranked, items = order(keys, reverse)[0], items.stored()
    return replace(items.view(items.shape, lambda index: [ranked.get(index[:1]), *index[1:]]), nesting=items.nesting)


def _neighbours(array: Array, test: Callable[[Number, Number], Number]) -> Array:
    """For each element but the first, whether the test holds for the one before it and itself."""
    count = array.code.number(array.shape[0] - 1).max(0)
    return formula(array.code, [count], lambda index: test(array.get(index), array.get([index[0] + 1])))


def _has_ties(ordered: Array) -> Number:
    return any_of(_neighbours(ordered, lambda before, x: before.eq(x) | before.ne(before)))


def _argsort(code: Code, a: Any, axis: Any = -1, kind: Any = None) -> Array:
    keys = as_ndarray(code, a).stored()
    if kind in ("stable", "mergesort") or keys.ndim > 1:
        return order(keys)[0]
    result, unsure = empty(code, keys.shape, int, True), Local(code, True, True)
    with code.when(code.largest(keys.size) <= _FEW):
        ranked, tied = order(keys)
        result.fill(ranked.get)
        unsure.set(tied)
    with code.when(unsure.get()):  # NumPy's order of ties depends on the CPU. Ours is that of numba's quicksort
        result.fill(of_anything(code, np.argsort, [keys], {}).get)
        if code.on_tie:
            with code.when(_has_ties(keys.view(keys.shape, lambda index: [result.get(index)]))):
                code.on_tie()
    return result


def _sort(code: Code, a: Any, axis: Any = -1) -> Array:
    """Sort by a bitonic network, which compares the same places in all runs. NaN comes last."""
    if (array := as_ndarray(code, a)).ndim > 1:
        raise Unsupported("only a vector can be sorted")
    result = array.copy()
    longest = code.largest(length := array.shape[0])
    stages = 64 - longest.new(code.builder.ctlz((longest - 1).max(0).ir, cgutils.false_bit))
    with code.loop(stages) as stage, code.loop(stage + 1) as step, code.loop(longest) as i:
        j = i ^ step.eq(0).choose((2 << stage) - 1, 1 << (stage - step))
        with code.when((j > i) & (j < length)):
            x, y = result.get([i]), result.get([j])
            swaps = (y < x) | x.ne(x)
            result.put([i], swaps.choose(y, x))  # type: ignore[misc]
            result.put([j], swaps.choose(x, y))  # type: ignore[misc]
    return result


def sort_in_place(code: Code, array: Array, /) -> None:
    assign(array, _sort(code, array))


def _middle(array: Array) -> Number:
    code, ordered = array.code, _sort(array.code, flat(array))
    count = code.number(ordered.size)
    code.refuse(count.eq(0), Unsure, "the median of no numbers is asked for")
    low, high, last = (ordered.get([k]).to(float) for k in ((count - 1) >> 1, count >> 1, count - 1))
    return last.ne(last).choose(last, (count & 1).eq(1).choose(low, (low + high) / 2))


def finite(code: Code, name: str, a: Any) -> Array:
    array = as_ndarray(code, a).stored()
    others = any_of(elementwise(code, lambda x: ~x.to(float).is_finite(), array))
    code.refuse(others | code.number(array.size).eq(0), Unsure, f"`{name}` is given NaN, infinity or no numbers")
    return array


def _quantile(to_percent: float, code: Code, a: Any, q: Any) -> Any:
    """Linear between the neighbours, as is usual. The order of the operations keeps the bits of stored runs."""
    ordered = _sort(code, flat(finite(code, "percentile", a)))
    last = code.number(ordered.size) - 1

    def one(share: Any) -> Number:
        share = code.number(share) * to_percent / 100.0
        code.refuse(~((share >= 0) & (share <= 1)), ValueError, "a quantile is out of range")
        rank = 1 + last * share
        below = rank.to(int) - 1
        low, high = (ordered.get([k]).to(float) for k in (below, (below + 1).min(last)))
        rest = rank - (below + 1)
        return low * (1 - rest) + high * rest

    result = elementwise(code, one, q)
    return result if is_number(result) else result.stored()


def _unique(code: Code, ar: Any) -> Array:
    ordered = _sort(code, flat(as_ndarray(code, ar)))
    code.refuse(has_nan(ordered), Unsure, "`unique` is given NaN")
    is_first = formula(code, ordered.shape, lambda at: _is_first(ordered, code.number(at[0])))
    return get_item(ordered, is_first)


def _is_first(ordered: Array, k: Number) -> Number:
    return k.eq(0) | ordered.get([k]).ne(ordered.get([(k - 1).max(0)]))


def _setdiff1d(code: Code, ar1: Any, ar2: Any) -> Array:
    own, others = _unique(code, ar1).stored(), as_ndarray(code, [ar2] if is_number(ar2) else ar2).stored()
    return get_item(own, elementwise(code, lambda x: ~is_among(x, others), own))


def _ascending(code: Code, name: str, a: Any, strictly: bool) -> Array:
    array = as_ndarray(code, a).stored()

    falls = _neighbours(array, lambda before, x: ~(before < x if strictly else before <= x))
    code.refuse(any_of(falls) | has_nan(array), Unsure, f"`{name}` is given numbers that are not in order")
    return array


def _count_below(known: Array, x: Any, or_equal: bool) -> Number:
    return total_of(elementwise(known.code, lambda each: ~(each > x) if or_equal else ~(each >= x), known))


def _searchsorted(code: Code, a: Any, v: Any, side: Any = "left") -> Any:
    known = _ascending(code, "searchsorted", a, strictly=False)
    return elementwise(code, lambda x: _count_below(known, x, side == "right"), v)


def _interp(code: Code, x: Any, xp: Any, fp: Any) -> Any:
    knots = _ascending(code, "interp", finite(code, "interp", xp), strictly=True)
    values = finite(code, "interp", fp)
    last = code.number(knots.size) - 1
    code.refuse((last < 1) | (last + 1).ne(values.size), Unsure, "`interp` needs two or more knots, each with a value")

    def one(given: Any) -> Number:
        at = code.number(given).to(float)
        k = (_count_below(knots, at, or_equal=True) - 1).max(0).min(last - 1)
        (x0, x1), (y0, y1) = ([each.get([j]).to(float) for j in (k, k + 1)] for each in (knots, values))
        return (at <= x0).choose(y0, (at >= x1).choose(y1, (y1 - y0) / (x1 - x0) * (at - x0) + y0))

    return elementwise(code, one, x)


def _median(code: Code, a: Any, axis: Any = None, *, keepdims: Any = False) -> Any:
    result = along_axis(_middle, code, as_ndarray(code, a).stored(), axis, keepdims=keepdims)
    return result if is_number(result) else result.stored()


ORDERING: dict[Any, Callable[..., Any]] = {
    np.argsort: _argsort,
    np.sort: _sort,
    np.median: _median,
    np.percentile: partial(_quantile, 1.0),
    np.quantile: partial(_quantile, 100.0),
    np.unique: _unique,
    np.setdiff1d: _setdiff1d,
    np.searchsorted: _searchsorted,
    np.interp: _interp,
}
