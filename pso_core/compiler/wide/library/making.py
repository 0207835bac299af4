"""NumPy's functions that make and fill arrays. `numpy_calls.py` gives their results NumPy's types."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.library.by_lane import of_anything
from pso_core.compiler.wide.library.scalars import scaled_round
from pso_core.compiler.wide.library.ufuncs import greater, lesser
from pso_core.compiler.wide.values.arrays import Array, as_ndarray, elementwise, empty, formula, is_ndarray
from pso_core.compiler.wide.values.code import Code
from pso_core.compiler.wide.values.indexing import assign, count_between, flat, nonzero, step_of
from pso_core.compiler.wide.values.lists import new_list
from pso_core.compiler.wide.values.memory import TOO_LARGE
from pso_core.compiler.wide.values.numbers import Number
from pso_core.compiler.wide.values.python_types import KIND_OF, is_mixed, kinds_of, of_numpy, of_python


def _kind(dtype: Any, otherwise: type) -> type:
    """NumPy has taken `dtype` already."""
    if dtype is None:
        return otherwise
    if not isinstance(dtype, type | str | np.dtype) or np.dtype(dtype).type not in KIND_OF:
        raise Unsupported("an array must hold bool, int64 or float64")
    return KIND_OF[np.dtype(dtype).type]


def _converted(code: Code, value: Any, kind: type) -> Number:
    return code.truncated(value) if kind is int else code.number(value).to(kind)


def shape_of(code: Code, size: Any) -> list[Any]:
    given = list(size) if isinstance(size, tuple | list) else [size]
    if not given:
        raise Unsupported("an array without axes does not compile")
    shape = [n if type(n) is int or any(n is each for each in code.sizes) else code.whole(n, "a length") for n in given]
    for length in shape:
        code.refuse(code.number(length) < 0, ValueError, "negative dimensions are not allowed")
    if any(length is not each for length, each in zip(shape, given, strict=True)) or len(shape) > 1:
        count = math.prod(code.number(length).to(float) for length in shape)
        code.refuse(count > 2.0**40, Unsure, TOO_LARGE)
    return shape


def _full(code: Code, shape: Any, fill_value: Any, dtype: Any = None) -> Array:
    value = _converted(code, fill_value, _kind(dtype, code.number(fill_value).kind))
    result = empty(code, shape_of(code, shape), value.kind, value.varying)
    result.fill(lambda index: value)
    return result


def _full_like(code: Code, a: Any, fill_value: Any, dtype: Any = None) -> Array:
    array = as_ndarray(code, a)
    if dtype is None and is_mixed(array.types) and not (type(fill_value) is int and fill_value in (0, 1)):
        raise Unsupported("the array may hold whole numbers or floats. Give a `dtype`")
    return _full(code, array.shape, fill_value, array.sample.kind if dtype is None else dtype)


def new_array(code: Code, a: Any, dtype: Any = None) -> Array:
    array = as_ndarray(code, a)
    kind = _kind(dtype, array.sample.kind)
    result = formula(code, array.shape, lambda index: _converted(code, array.get(index), kind))
    result = result.typed(array.types if dtype is None else of_numpy(kind))
    return result.stored() if kind is int and array.sample.kind is float else result  # any one element may raise


def _copy(code: Code, a: Any) -> Array:
    return new_array(code, a)


def _asarray(code: Code, a: Any, dtype: Any = None) -> Array:
    if not is_ndarray(a):
        return new_array(code, a, dtype)
    if dtype is None or kinds_of(a.types) == [_kind(dtype, float)]:
        return a
    if is_mixed(a.types):
        raise Unsupported("`asarray` may or may not make a copy here. Use `np.array`")
    return new_array(code, a, dtype)


def _arange(code: Code, *limits: Any, dtype: Any = None) -> Array:
    first, last, step = (0, *limits, 1) if len(limits) == 1 else (*limits, 1)[:3]
    if len(limits) > 3 or any(bool in kinds_of(code.number(limit).types) for limit in limits):
        raise Unsupported("`arange` does not compile with these arguments")
    if all(code.number(limit).kind is int for limit in limits):
        step = step_of(code, step)
        count = count_between(code, first, last, step)
        return new_array(code, formula(code, [count], lambda index: first + index[0] * step), dtype)
    if _kind(dtype, float) is not float:
        raise Unsupported("`arange` of floats must give floats")
    count = (code.number(last) - first) / step
    code.refuse(~(abs(count) < 2.0**40) | count.eq(0) & code.number(last).ne(first), Unsure, TOO_LARGE)
    return formula(code, [count.intrinsic("ceil").to(int).max(0)], lambda index: first + index[0].to(float) * step)


def _linspace(code: Code, start: Any, stop: Any, num: Any = 50) -> Array:
    ends = [code.number(end).to(float) for end in (start, stop)]
    code.refuse(~(ends[1] - ends[0]).is_finite(), Unsure, "`linspace` is given NaN or infinity")
    return of_anything(code, np.linspace, [*ends, *shape_of(code, [num])], {})


def _clip(code: Code, a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    low, high = a_min if min is None else min, a_max if max is None else max

    def clipped(x: Any, *limits: Any) -> Number:
        x = code.number(x)
        x = x if low is None else greater(x, limits[0])
        return x if high is None else lesser(x, limits[-1])

    return elementwise(code, clipped, a, *(limit for limit in (low, high) if limit is not None))


def _nonzero(code: Code, a: Any) -> tuple[Array, ...]:
    return nonzero(as_ndarray(code, a))


def _where(code: Code, condition: Any, /, *options: Any) -> Any:
    if not options:
        return _nonzero(code, condition)
    return elementwise(code, lambda test, a, b: code.number(test).choose(a, b), condition, *options)


def _round(code: Code, a: Any, decimals: Any = 0) -> Any:
    result = elementwise(code, lambda x: scaled_round(code, code.number(x), decimals), a)
    is_itself = is_ndarray(a) and a.memory and int in kinds_of(a.types)
    if is_itself:  # some versions of NumPy give the very array
        raise Unsupported("an array that may hold whole numbers is rounded")
    return result


def _fill(code: Code, a: Any, value: Any, /) -> None:
    assign(a, code.number(value))


def _fill_diagonal(code: Code, a: Any, val: Any) -> None:
    if not isinstance(a, Array) or a.ndim != 2:
        raise Unsupported("`fill_diagonal` needs a matrix")
    assign(a.view([code.number(a.shape[0]).min(a.shape[1])], lambda index: [*index, *index]), code.number(val), a)


def _eye(code: Code, N: Any, *, dtype: Any = None) -> Array:
    shape, kind = shape_of(code, [N, N]), _kind(dtype, float)
    return formula(code, shape, lambda index: code.number(index[0]).eq(index[1]).to(kind))


def _tolist(code: Code, a: Array) -> Any:
    return new_list(code, replace(_copy(code, a), nesting=(list,) * a.ndim).typed(of_python(*kinds_of(a.types))))


MAKING: dict[Any, Callable[..., Any]] = {
    **dict.fromkeys((np.zeros, np.empty), lambda code, shape, dtype=None: _full(code, shape, 0.0, dtype)),
    **dict.fromkeys((np.zeros_like, np.empty_like), lambda code, a, dtype=None: _full_like(code, a, 0, dtype)),
    **dict.fromkeys((np.round, np.around), _round),
    **dict.fromkeys((np.eye, np.identity), _eye),
    np.ones: lambda code, shape, dtype=None: _full(code, shape, 1.0, dtype),
    np.ones_like: lambda code, a, dtype=None: _full_like(code, a, 1, dtype),
    np.full: _full,
    np.full_like: _full_like,
    np.array: new_array,
    np.copy: _copy,
    np.asarray: _asarray,
    np.arange: _arange,
    np.linspace: _linspace,
    np.clip: _clip,
    np.where: _where,
    np.nonzero: _nonzero,
    np.flatnonzero: lambda code, a: nonzero(flat(as_ndarray(code, a)))[0],
    np.fill_diagonal: _fill_diagonal,
}
MAKING_METHODS: dict[str, Callable[..., Any]] = {
    "copy": _copy,
    "astype": new_array,
    "tolist": _tolist,
    "fill": _fill,
}
