"""Subscripts, as in NumPy: numbers, slices, None, `...`, and arrays of indices or of truths."""

from dataclasses import replace
from functools import partial
from typing import Any

from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.values.arrays import (
    READ_ONLY,
    Array,
    Index,
    as_array,
    as_ndarray,
    common_shape,
    elementwise,
    empty,
    formula,
    indices,
    is_sequence,
    note_twin,
    offset,
    require_equal,
    require_floats,
    stretched,
)
from pso_core.compiler.wide.values.code import Code, Local
from pso_core.compiler.wide.values.numbers import Number, is_number, is_varying
from pso_core.compiler.wide.values.python_types import is_mixed, kinds_of


def position(code: Code, index: Any, length: Any) -> Number:
    """The place that an index names, counted from the start."""
    from_end = type(index) is int and index < 0
    index = code.whole(index, "an index").to(int, from_end and is_varying(length))
    if not code.checks:
        return index
    place = Local(code, index)
    with code.when((index < 0) | (index >= length), likely=False):
        code.refuse((index >= 0) | (index + length < 0), IndexError, "index is out of bounds")
        place.set(index + (length if index.varying else code.agreed(length)))
    return place.get()


def step_of(code: Code, step: Any) -> Any:
    """The checked step of a slice or a range. A constant stays a constant."""
    if type(step) is int and 0 < abs(step) < 2**31:
        return step
    step = code.whole(step, "a step")
    code.refuse(step.eq(0) | (step < -(2**31)) | (step > 2**31), Unsure, "a step is 0, or very large")
    return step


def _by_direction(step: Any, forwards: Any, backwards: Any) -> Any:
    if isinstance(step, Number):
        return (step > 0).choose(forwards, backwards)
    return forwards if step > 0 else backwards


def _sliced(code: Code, part: slice, length: Any, stretches: bool) -> tuple[Any, Any, Any]:
    """The first index, how many there are, and the step."""
    step = 1 if part.step is None else step_of(code, part.step)
    if part.start is None and part.stop is None and part.step is None:
        return 0, length, 1
    low, high = _by_direction(step, 0, -1), length + _by_direction(step, 0, -1)

    def end(given: Any, default: Any) -> Any:
        if given is None:
            return default
        given = code.whole(given, "an index")
        return (given < 0).choose(given + length, given).max(low).min(high)

    first, last = end(part.start, _by_direction(step, low, high)), end(part.stop, _by_direction(step, high, low))
    count = count_between(code, first, last, step)
    if stretches and (part.start, part.stop, part.step) in ((None, 1, None), (0, 1, None), (-1, None, None)):
        code.refuse(count.eq(0), Unsure, "a slice of one element is taken from an empty array")
        return first, 1, 1
    return first, count, step


def count_between(code: Code, first: Any, last: Any, step: Any) -> Number:
    distance = code.number(_by_direction(step, last - first, first - last)).max(0)
    if type(step) is int and abs(step) == 1:
        return distance
    return (distance + (abs(step) - 1)).divmod(abs(step))[0]


def nonzero(array: Array) -> tuple[Array, ...]:
    code, varying = array.code, array.sample.varying
    found = [empty(code, [array.size], int, varying) for _ in array.shape]
    count = Local(code, 0, varying)
    short = code.largest(array.size) <= (64 if varying and array.ndim == 1 else -1)
    if varying and array.ndim == 1:
        with code.when(short):
            count.set(_list_bits(array, found[0]))
    with code.when(~short), indices(code, array.shape) as index:
        for column, k in zip(found, index, strict=True):  # no branch: a miss is overwritten by the next element
            column.put([count.get()], k)  # type: ignore[misc]
        count.set(count.get() + array.get(index).to(bool))
    shape = (count.get(),)
    return tuple(replace(column, shape=shape) for column in found)


def _list_bits(array: Array, found: Array) -> Number:
    """`nonzero` of up to 64 elements. Held as the bits of a word, each run's k-th hit is found at the same time."""
    code = array.code
    word = Local(code, 0, varying=True)
    with code.loop(array.size) as k:
        word.set(word.get() | array.get([k]).to(bool).choose(1 << k, 0))
    count = word.get().count_bits()
    with code.loop(code.largest(count)) as k:
        left = word.get()
        found.put([k], (~left & (left - 1)).count_bits())  # type: ignore[misc]
        word.set(left & (left - 1))
    return count


def _as_index(code: Code, value: Any, alone: bool) -> Array:
    array = as_array(code, value)
    if alone and array.nesting[:1] == (tuple,):
        raise Unsupported("a tuple that comes from a list cannot be an index. Unpack it first")
    if array.nesting and array.ndim > 1:
        return as_ndarray(code, value)
    return replace(array, nesting=())  # even an empty list is a list of indices


def _parts(array: Array, subscript: Any) -> list[Any]:
    """A part for each axis, and None for each new one. Arrays of truths become arrays of indices."""
    code = array.code
    parts: list[Any] = []
    truths: list[tuple[Array, Any]] = []
    for part in subscript if isinstance(subscript, tuple) else (subscript,):
        if is_sequence(part) and (part := _as_index(code, part, alone=part is subscript)).sample.kind is bool:
            columns = nonzero(part)
            truths += zip(columns, part.shape, strict=True)
            parts += columns
        else:
            parts.append(part)
    missing = array.ndim - sum(part is not None and part is not ... for part in parts)
    if missing < 0 or sum(part is ... for part in parts) > 1:
        raise Unsupported("there are too many indices")
    gap = next((k for k, part in enumerate(parts) if part is ...), len(parts))
    if gap < len(parts) and not missing:
        raise Unsupported("`...` stands for no axis here")
    parts[gap : gap + 1] = [slice(None)] * missing
    for part, length in zip((part for part in parts if part is not None), array.shape, strict=True):
        for column, given in truths:
            if column is part:
                require_equal(code, given, length)
    return parts


def _stepping(axis: int | None, first: Any, step: Any, index: Index) -> Any:
    return first if axis is None else first + index[axis] * step


def _looked_up(table: Array, axes: slice, index: Index) -> Any:
    return table.get(index[axes])


def _may_stretch(array: Array, length: Any) -> bool:
    """Whether `[:1]` of this axis is taken to have one element. What a mask or a list comprehension picked may not."""
    return not array.nesting and (not is_varying(length) or bool(array.memory and array.memory.lasts))


def _selected(array: Array, subscript: Any) -> tuple[Array, bool]:
    """The elements that a subscript names, and whether NumPy would copy them."""
    code, parts = array.code, _parts(array, subscript)
    lists = [part for part in parts if isinstance(part, Array)]
    picking = [k for k, part in enumerate(parts) if isinstance(part, Array) or is_number(part)]
    if lists and picking[-1] - picking[0] >= len(picking):
        raise Unsupported("arrays of indices must stand side by side")
    picked = common_shape(lists) if lists else []
    shape: list[Any] = []
    sources: list[Any] = []
    lengths = iter(array.shape)
    for part in parts:
        if part is None:
            shape.append(1)
        elif isinstance(part, slice):
            first, count, step = _sliced(code, part, length := next(lengths), _may_stretch(array, length))
            sources.append(partial(_stepping, len(shape), first, step))
            shape.append(count)
        elif isinstance(part, Array):
            if lists:
                axes, lists = slice(len(shape), len(shape) + len(picked)), []
                shape += picked
            safe = elementwise(code, partial(position, code, length=next(lengths)), part).copy()
            sources.append(partial(_looked_up, stretched(safe, picked), axes))
        else:
            sources.append(partial(_stepping, None, position(code, part, next(lengths)), 0))

    def source(index: Index) -> Index:
        return [each(index) for each in sources]

    return array.view(shape, source), bool(picked)


def get_item(array: Array, subscript: Any) -> Any:
    """For a slice of a list, this is a view, which the caller must copy."""
    if array.nesting and not isinstance(subscript, slice):
        return array.row(position(array.code, subscript, array.shape[0]))
    part, copied = _selected(array, subscript)
    if not part.ndim:
        return part.get([])
    return formula(array.code, part.shape, part.get) if copied else replace(part, nesting=array.nesting)


def assign(target: Array, value: Any, whole: Array | None = None) -> None:
    """`whole` is the array of which `target` is a part."""
    code, whole = target.code, whole or target
    if target.put is None or target.memory is None:
        raise Unsupported(READ_ONLY)
    source = code.number(value) if is_number(value) else as_ndarray(code, value)
    if is_mixed(whole.types) and not whole.nesting:
        if bool in kinds_of(whole.types):
            raise Unsupported("an array that holds True and False in one branch, and numbers in another, is changed")
        if float in kinds_of(source.types):
            require_floats(whole)
    if isinstance(source, Number):
        number = code.truncated(source) if target.memory.kind is int else source
        target.fill(lambda index: number)
    else:
        if source.memory in (None, target.memory):
            source = source.copy()  # it may read what is about to be overwritten
        target.fill(stretched(source, target.shape).get)
    code.note("written", target.memory)


def set_item(array: Array, subscript: Any, value: Any) -> None:
    assign(_selected(array, subscript)[0], value, array)


def perhaps_view(view: Array) -> Array:
    """A copy that counts as a twin, for where NumPy gives a view or a copy depending on the layout in memory."""
    copy = view.copy()
    note_twin(copy, view)
    return copy


def reshaped(array: Array, shape: list[Any]) -> Array:
    def source(index: Index) -> Index:
        item, rest = array.code.number(offset(index, shape)), []
        for length in array.shape[:0:-1]:
            item, k = item.divmod(length)
            rest.append(k)
        return [item, *rest[::-1]]

    return array.view(shape, source)


def flat(array: Array) -> Array:
    return array if array.ndim == 1 else reshaped(array, [array.size])
