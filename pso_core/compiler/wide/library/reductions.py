"""Sums and extremes of an array's elements, which are taken one by one, from the first."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pso_core.compiler.wide import Unsupported
from pso_core.compiler.wide.library import flag
from pso_core.compiler.wide.values.arrays import (
    Array,
    as_ndarray,
    axis_of,
    elementwise,
    empty,
    formula,
    indices,
    offset,
    require_equal,
)
from pso_core.compiler.wide.values.code import Code, Local
from pso_core.compiler.wide.values.indexing import flat
from pso_core.compiler.wide.values.numbers import Number
from pso_core.compiler.wide.values.python_types import widest

_EMPTY = "the least or the greatest of no numbers is asked for"


def fold(array: Array, first: Any, step: Callable[[Number, Number], Number]) -> Number:
    code, sample, first = array.code, array.sample, array.code.number(first)
    total = Local(code, first.to(first.kind if first.kind is bool else widest(first.kind, sample.kind)), sample.varying)
    with indices(code, array.shape) as index:
        total.set(step(total.get(), array.get(index)))
    return total.get()


def total_of(array: Array) -> Number:
    return fold(array, 0, operator.add)


def any_of(array: Array) -> Number:
    return fold(array, False, lambda found, x: found | x.to(bool))


def all_of(array: Array) -> Number:
    return fold(array, True, lambda found, x: found & x.to(bool))


def is_among(x: Any, known: Array) -> Number:
    return any_of(elementwise(known.code, known.code.number(x).eq, known))


def _mean(array: Array) -> Number:
    return fold(array, 0.0, operator.add) / array.size


def _variance(ddof: Any, array: Array) -> Number:
    mean = _mean(array)
    squares = fold(array, 0.0, lambda total, x: total + (x - mean) * (x - mean))
    return squares / (mean.lift(array.size) - ddof).max(0)


def extreme(array: Array, beyond: Callable[..., Number], nan_wins: bool = True) -> tuple[Number, Number]:
    """The first element that no other is beyond, and its place."""
    code, varying = array.code, array.sample.varying
    code.refuse(code.number(array.size).eq(0), ValueError, _EMPTY)
    best, place = Local(code, array.get([code.number(0)] * array.ndim), varying), Local(code, 0, varying)
    with indices(code, array.shape) as index:
        x, old = array.get(index), best.get()
        wins = beyond(x, old) | (x.ne(x) & old.eq(old) if nan_wins else False)
        best.set(wins.choose(x, old))
        place.set(wins.choose(offset(index, array.shape), place.get()))
    return best.get(), place.get()


def along_axis(
    reduce: Callable[[Array], Number], code: Code, a: Any, axis: Any = None, *, keepdims: Any = False
) -> Any:
    array, kept = as_ndarray(code, a), [1] if flag(keepdims, "keepdims") else []
    k = None if axis is None else axis_of(axis, array.ndim)
    if k is None or array.ndim == 1:
        value = reduce(array)
        return formula(code, [1] * array.ndim, lambda index: value) if kept else value

    def element(index: Any) -> Number:
        return reduce(array.view([array.shape[k]], lambda at: [*index[:k], *at, *index[k + len(kept) :]]))

    return formula(code, [*array.shape[:k], *kept, *array.shape[k + 1 :]], element)


def _of_extremes(
    reduce: Callable[[Array], Number], code: Code, a: Any, axis: Any = None, *, keepdims: Any = False
) -> Any:
    array = as_ndarray(code, a)
    if axis is not None:  # even if the result is empty too
        code.refuse(code.number(array.shape[axis_of(axis, array.ndim)]).eq(0), ValueError, _EMPTY)
    return along_axis(reduce, code, array, axis, keepdims=keepdims)


def _var(code: Code, a: Any, axis: Any = None, *, ddof: Any = 0, keepdims: Any = False) -> Any:
    return along_axis(partial(_variance, ddof), code, a, axis, keepdims=keepdims)


def _std(code: Code, a: Any, axis: Any = None, *, ddof: Any = 0, keepdims: Any = False) -> Any:
    return along_axis(lambda row: _variance(ddof, row).intrinsic("sqrt"), code, a, axis, keepdims=keepdims)


def _average(code: Code, a: Any, axis: Any = None, weights: Any = None) -> Any:
    if weights is None:
        return along_axis(_mean, code, a, axis)
    array, weights = as_ndarray(code, a), as_ndarray(code, weights).stored()
    shape = array.shape if axis is None else [array.shape[axis_of(axis, array.ndim)]]
    if weights.ndim != len(shape):
        raise Unsupported("along an axis, `weights` must be a vector")
    for own, other in zip(weights.shape, shape, strict=True):
        require_equal(code, own, other)
    total = fold(weights, 0.0, operator.add)
    code.refuse(total.eq(0), ZeroDivisionError, "the weights of an average sum to zero")

    def weighted(row: Array) -> Number:
        return total_of(elementwise(code, lambda x, weight: x.to(float) * weight, row, weights)) / total

    return along_axis(weighted, code, array, axis)


def _cumulative(function: Any, first: int, code: Code, a: Any) -> Array:
    array = flat(as_ndarray(code, a))
    total = Local(code, widest(int, array.sample.kind)(first), array.sample.varying)
    result = empty(code, array.shape, total.kind, total.varying)

    def running(index: Any) -> Number:
        total.set(function(total.get(), array.get(index)))
        return total.get()

    result.fill(running)
    return result


def _array_equal(code: Code, a1: Any, a2: Any) -> Number:
    a, b = as_ndarray(code, a1), as_ndarray(code, a2)
    same = code.number(a.ndim == b.ndim)
    if a.ndim != b.ndim:
        return same
    for own, other in zip(a.shape, b.shape, strict=True):
        same = same & code.number(own).eq(other)
    result = Local(code, False, True)
    with code.when(same):
        result.set(all_of(formula(code, a.shape, lambda index: a.get(index).eq(b.get(index)))))
    return result.get()


def _isclose(code: Code, a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8) -> Any:
    def is_close(x: Any, y: Any) -> Number:
        x, y = code.number(x).to(float), code.number(y).to(float)
        return (abs(x - y) <= abs(y) * rtol + atol) & y.is_finite() | x.eq(y)

    return elementwise(code, is_close, a, b)


def _allclose(code: Code, a: Any, b: Any, rtol: Any = 1e-5, atol: Any = 1e-8) -> Number:
    close = _isclose(code, a, b, rtol, atol)
    return all_of(close) if isinstance(close, Array) else close


def _isin(code: Code, element: Any, test_elements: Any) -> Any:
    known = as_ndarray(code, test_elements).stored()
    return elementwise(code, lambda x: is_among(x, known), element)


_least, _greatest = partial(extreme, beyond=operator.lt), partial(extreme, beyond=operator.gt)


REDUCTIONS: dict[Any, Callable[..., Any]] = {
    np.sum: partial(along_axis, total_of),
    np.prod: partial(along_axis, lambda array: fold(array, 1, operator.mul)),
    np.mean: partial(along_axis, _mean),
    np.any: partial(along_axis, any_of),
    np.all: partial(along_axis, all_of),
    np.count_nonzero: partial(along_axis, lambda array: total_of(elementwise(array.code, lambda x: x.ne(0), array))),
    **dict.fromkeys((np.min, np.amin), partial(_of_extremes, lambda array: _least(array)[0])),
    **dict.fromkeys((np.max, np.amax), partial(_of_extremes, lambda array: _greatest(array)[0])),
    np.argmin: partial(_of_extremes, lambda array: _least(array)[1]),
    np.argmax: partial(_of_extremes, lambda array: _greatest(array)[1]),
    np.ptp: partial(_of_extremes, lambda array: _greatest(array)[0] - _least(array)[0]),
    np.var: _var,
    np.std: _std,
    np.average: _average,
    np.cumsum: partial(_cumulative, operator.add, 0),
    np.cumprod: partial(_cumulative, operator.mul, 1),
    np.array_equal: _array_equal,
    np.isclose: _isclose,
    np.allclose: _allclose,
    np.isin: _isin,
}
