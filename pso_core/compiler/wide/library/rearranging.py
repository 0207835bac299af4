"""NumPy's functions that join arrays, and give their elements another shape or order."""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pso_core.compiler.wide import Unsupported
from pso_core.compiler.wide.library.making import new_array, shape_of
from pso_core.compiler.wide.library.operators import operate
from pso_core.compiler.wide.library.ordering import sort_in_place
from pso_core.compiler.wide.values.arrays import Array, as_ndarray, axis_of, formula, joined, require_equal
from pso_core.compiler.wide.values.code import Code
from pso_core.compiler.wide.values.indexing import flat, perhaps_view, position, reshaped
from pso_core.compiler.wide.values.numbers import Number, is_number
from pso_core.compiler.wide.values.python_types import is_mixed, kinds_of


def _parts(code: Code, arrays: Any) -> list[Array]:
    if not isinstance(arrays, tuple | list):
        raise Unsupported("the arrays must be listed one by one")
    return [as_ndarray(code, [part] if is_number(part) else part) for part in arrays]


def _with_axis(array: Array, axis: Any) -> Array:
    k = axis_of(axis, array.ndim + 1)
    return array.view([*array.shape[:k], 1, *array.shape[k:]], lambda index: [*index[:k], *index[k + 1 :]])


def _stack(code: Code, arrays: Any, axis: Any = 0) -> Array:
    if axis == 0 and not isinstance(arrays, tuple | list):
        code.refuse(code.number((array := new_array(code, arrays)).shape[0]).eq(0), ValueError, "nothing to stack")
        return array
    return joined(code, [_with_axis(part, axis) for part in _parts(code, arrays)], axis)


def _stack_as(axis: int, code: Code, tup: Any) -> Array:
    return joined(code, [part if part.ndim > 1 else _with_axis(part, axis) for part in _parts(code, tup)], axis)


def _hstack(code: Code, tup: Any) -> Array:
    parts = _parts(code, tup)
    return joined(code, parts, int(parts[0].ndim > 1))


def _reshape(code: Code, a: Any, shape: Any, /) -> Array:
    array, given = as_ndarray(code, a), list(shape) if isinstance(shape, tuple | list) else [shape]
    is_open = [type(length) is int and length == -1 for length in given]
    lengths = shape_of(code, [1 if unknown else length for length, unknown in zip(given, is_open, strict=True)])
    if sum(is_open) > 1:
        raise Unsupported("only one length of a shape can be -1")
    if any(is_open):
        code.refuse(code.number(math.prod(lengths)).eq(0), ValueError, "a length of -1 beside one of 0")
        lengths[is_open.index(True)] = code.number(array.size).divmod(math.prod(lengths))[0]
    require_equal(code, math.prod(lengths), array.size)
    result = reshaped(array, lengths)
    return perhaps_view(result) if array.ndim > 1 and array.memory else result


def _reshape_method(code: Code, a: Array, first: Any, /, *others: Any) -> Array:
    return _reshape(code, a, (first, *others) if others else first)


def _ravel(code: Code, a: Any) -> Array:
    array = flat(as_ndarray(code, a))
    return perhaps_view(array) if array.memory else array


def _along(code: Code, a: Any, axis: Any) -> tuple[Array, int]:
    """The array and the axis. Where that is None, the array is made flat."""
    array = as_ndarray(code, a)
    return (flat(array), 0) if axis is None else (array, axis_of(axis, array.ndim))


def _picked(array: Array, k: int, length: Any, source: Callable[[Number], Any]) -> Array:
    """A new array, whose axis k has the elements that `source` names."""
    shape = [*array.shape[:k], length, *array.shape[k + 1 :]]
    return formula(array.code, shape, lambda at: array.get([*at[:k], source(array.code.number(at[k])), *at[k + 1 :]]))


def _roll(code: Code, a: Any, shift: Any, axis: Any = None) -> Array:
    array, k = _along(code, a, axis)
    shift = code.whole(shift, "a shift").divmod(length := array.shape[k])[1]
    return _picked(array, k, length, lambda j: (j < shift).choose(j + length, j) - shift)


def _delete(code: Code, arr: Any, obj: Any, axis: Any = None) -> Array:
    array, k = _along(code, arr, axis)
    gap = position(code, obj, array.shape[k])
    return _picked(array, k, array.shape[k] - 1, lambda j: j + (j >= gap))


def _repeat(code: Code, a: Any, repeats: Any, axis: Any = None) -> Array:
    array, k = _along(code, [a] if is_number(a) else a, axis)
    (count,) = shape_of(code, [repeats])
    return _picked(array, k, array.shape[k] * count, lambda j: j.divmod(count)[0])


def _tile(code: Code, A: Any, reps: Any) -> Array:
    array, counts = as_ndarray(code, A).stored(), shape_of(code, reps)
    while array.ndim < len(counts):
        array = _with_axis(array, 0)
    counts = [1] * (array.ndim - len(counts)) + counts
    shape = [count * length for count, length in zip(counts, array.shape, strict=True)]

    def element(index: Any) -> Number:
        return array.get([code.number(k).divmod(n)[1] for k, n in zip(index, array.shape, strict=True)])

    return formula(code, shape, element)


def _diff(code: Code, a: Any, *, axis: Any = -1) -> Array:
    array = as_ndarray(code, a).stored()
    if is_mixed(array.types) and bool in kinds_of(array.types):
        raise Unsupported("the array may hold True and False, or numbers")
    k = axis_of(axis, array.ndim)
    length = code.number(array.shape[k] - 1).max(0)
    later, earlier = (_picked(array, k, length, partial(operator.add, shift)) for shift in (1, 0))
    return operate(code, operator.ne if array.sample.kind is bool else operator.sub, later, earlier)


REARRANGING: dict[Any, Callable[..., Any]] = {
    np.concatenate: lambda code, arrays, /, axis=0: joined(code, _parts(code, arrays), axis),
    np.append: lambda code, arr, values: joined(code, [flat(part) for part in _parts(code, (arr, values))]),
    np.stack: _stack,
    np.vstack: partial(_stack_as, 0),
    np.column_stack: partial(_stack_as, 1),
    np.hstack: _hstack,
    np.expand_dims: lambda code, a, axis: _with_axis(as_ndarray(code, a), axis),
    np.reshape: _reshape,
    np.ravel: _ravel,
    np.roll: _roll,
    np.delete: _delete,
    np.repeat: _repeat,
    np.tile: _tile,
    np.diff: _diff,
}
REARRANGING_METHODS: dict[str, Callable[..., Any]] = {
    "reshape": _reshape_method,
    "ravel": _ravel,
    "flatten": lambda code, a: new_array(code, flat(a)),
    "sort": sort_in_place,
}
