"""Python's built-in functions and operators for sequences, and the methods of lists."""

import operator
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.library import flag
from pso_core.compiler.wide.library.operators import operate
from pso_core.compiler.wide.library.ordering import has_nan, in_order
from pso_core.compiler.wide.library.reductions import all_of, along_axis, any_of, extreme, is_among, total_of
from pso_core.compiler.wide.values.arrays import Array, ArrayLike, as_array, elementwise, is_sequence, note_twin
from pso_core.compiler.wide.values.code import Code, Local
from pso_core.compiler.wide.values.indexing import count_between, get_item, step_of
from pso_core.compiler.wide.values.lists import Items, Range, StoredList, changeable, is_list, items_of, new_list
from pso_core.compiler.wide.values.numbers import Number, describe, is_number
from pso_core.compiler.wide.values.python_types import of_python, result_types

Keys = Callable[[Any, Any], Any]  # from a key function and a sequence, the list of its keys
_SHORT = 1000  # a range between constants of this size needs no check for Ctrl-C


def is_python_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple | ArrayLike) or (isinstance(value, Array) and bool(value.nesting))


def _numbers(code: Code, value: Any) -> Array:
    """The items, each with its own type, as an array that NumPy has not converted."""
    if (array := as_array(code, value)).ndim > 1:
        raise Unsupported("numbers are needed here, not rows or tuples")
    return replace(array, nesting=())


def _range(code: Code, first: Any, /, *others: Any) -> Range:
    if len(others) > 2:
        raise Unsupported("`range` takes at most three arguments")
    start, stop, step = (first, *others, 1)[:3] if others else (0, first, 1)
    is_short = all(abs(end) <= _SHORT if type(end) is int else end in code.sizes for end in (start, stop))
    if not is_short:
        start, stop = (code.whole(end, "the end of a range") for end in (start, stop))
        code.refuse((start.min(stop) < -(2**61)) | (start.max(stop) > 2**61), Unsure, "a range is very long")
    step = step_of(code, step)
    return Range(code, start, count_between(code, start, stop, step), step, is_short)


def _len(code: Code, value: Any, /) -> Any:
    return len(value) if isinstance(value, tuple | list) else as_array(code, value).shape[0]


def _ndim(code: Code, a: Any) -> int:
    return 0 if is_number(a) else as_array(code, a).ndim


def _enumerate(code: Code, iterable: Any, start: Any = 0) -> Items:
    items, first = items_of(code, iterable), start if type(start) is int else code.whole(start, "`start`")
    return replace(items, item=lambda k: (operate(code, operator.add, first, k), items.item(k)))


def _zip(code: Code, first: Any, /, *others: Any, strict: Any = False) -> Items:
    strict, parts = flag(strict, "strict"), [items_of(code, value) for value in (first, *others)]
    written_out = all(part.written_out for part in parts)
    if not written_out:
        parts = [items_of(code, part, write_out=False) if part.written_out else part for part in parts]
    length = parts[0].length
    for part in parts[1:]:
        code.refuse(strict and code.number(length).ne(part.length), ValueError, "zip() arguments differ in length")
        length = min(length, part.length) if written_out else code.number(length).min(part.length)
    lists, is_short = sum((part.lists for part in parts), ()), any(part.is_short for part in parts)
    return Items(length, lambda k: tuple(part.item(k) for part in parts), lists, is_short, written_out)


def _reversed(code: Code, sequence: Any, /) -> Items:
    if not is_sequence(sequence):
        raise Unsupported(f"{describe(sequence)} cannot be reversed")
    items = items_of(code, sequence)
    return replace(items, item=lambda k: items.item(items.length - 1 - k))


def _list(code: Code, iterable: Any = (), /) -> Any:
    return new_list(code, iterable if isinstance(iterable, tuple | list) else as_array(code, iterable))


def _tuple(code: Code, iterable: Any, /) -> Any:
    if isinstance(iterable, tuple | list):
        return tuple(iterable)
    array = as_array(code, iterable)
    copy = replace(array.copy(), put=None, nesting=(tuple, *array.nesting[1:]))
    if array.ndim > 1:
        note_twin(copy, array)
    return copy


def sliced(code: Code, value: Any, part: slice) -> Any:
    ends = (part.start, part.stop, part.step)
    if isinstance(value, tuple | list) and all(end is None or type(end) is int for end in ends) and part.step != 0:
        return value[part] if isinstance(value, tuple) else new_list(code, value[part])
    view = get_item(as_array(code, value), part)
    return new_list(code, view) if is_list(value) else view


def concatenated(code: Code, left: Any, right: Any) -> Any:
    if isinstance(left, tuple) and isinstance(right, tuple):
        return left + right
    if not (is_list(left) and is_list(right)):
        raise Unsupported(f"`+` does not compile for {describe(left)} and {describe(right)}")
    if isinstance(left, list) and isinstance(right, list):
        return new_list(code, [*left, *right])
    result = StoredList(code)
    for part in (left, right):
        result.extend(as_array(code, part))
    return result


def repeated(code: Code, items: Any, count: Any) -> StoredList:
    numbers, count = _numbers(code, items).stored(), code.whole(count, "the number of repeats").max(0)
    code.refuse(count > 2**31, Unsure, "a list is very long")
    length = numbers.shape[0]
    return new_list(code, numbers.view([length * count], lambda at: [code.number(at[0]).divmod(length)[1]]))  # type: ignore[return-value]


def _sum(code: Code, iterable: Any, /, start: Any = 0) -> Any:
    if isinstance(iterable, tuple | list):
        for item in iterable:
            start = operate(code, operator.add, start, item)
        return start
    array, first = as_array(code, iterable), code.number(start)
    if first.kind is bool or array.nesting[1:]:
        raise Unsupported("`sum` compiles for numbers and arrays, from a start that is a number")
    if array.ndim > 1:
        code.refuse(code.number(array.shape[0]).eq(0), Unsure, "the sum of no arrays is asked for")
        return operate(code, operator.add, start, _sum_of_rows(replace(array, nesting=())))
    types = first.types | result_types(operator.add, first.types, array.types)
    first = first.to(first.kind, array.sample.varying or first.varying).typed(types)
    total = Local(code, first)
    with code.loop(array.shape[0]) as k:
        total.set(operate(code, operator.add, total.get().typed(types), array.get([k])))
    return total.get().typed(types)


def _sum_of_rows(rows: Array) -> Array:
    return along_axis(total_of, rows.code, rows, 0).typed(result_types(operator.add, of_python(int), rows.types))


def _extreme(
    beyond: Callable[..., Any], code: Code, keys_of: Keys, first: Any, /, *others: Any, key: Any = None
) -> Any:
    items: Any = (first, *others) if others else first.stored() if isinstance(first, Array) else first
    keys: Any = items if key is None else keys_of(key, items)
    are_written_out = isinstance(items, tuple | list) and isinstance(keys, tuple | list)
    if are_written_out and items and all(map(is_number, [*items, *keys])):
        best, best_key = items[0], keys[0]
        for item, own in zip(items[1:], keys[1:], strict=True):
            wins = code.number(operate(code, beyond, own, best_key))
            best, best_key = wins.either(item, best), wins.either(own, best_key)
        return best
    value, place = extreme(numbers := _numbers(code, keys), beyond, nan_wins=False)
    return value.typed(numbers.types) if key is None else as_array(code, items).stored().row(place)


def _in_order(code: Code, keys_of: Keys, iterable: Any, key: Any, reverse: Any) -> Array:
    items = as_array(code, iterable).stored()
    keys = _numbers(code, items if key is None else keys_of(key, items))
    code.refuse(has_nan(keys), Unsure, "numbers are sorted that have NaN among them")
    return in_order(items, keys, flag(reverse, "reverse"))


def _sorted(code: Code, keys_of: Keys, iterable: Any, /, *, key: Any = None, reverse: Any = False) -> Any:
    return new_list(code, _in_order(code, keys_of, iterable, key, reverse))


def _sought(code: Code, item: Any) -> Number:
    """The number to look for in a list. NaN raises, since Python finds it only if it is the very same object."""
    number = code.number(item)
    code.refuse(number.kind is float and number.ne(number), Unsure, "NaN is looked for in a list")
    return number


def contains(code: Code, value: Any, item: Any) -> Any:
    if type(item) is str and isinstance(value, str | tuple | list) and all(type(part) is str for part in value):
        return item in value
    return is_among(_sought(code, item), _numbers(code, value))


def _index(code: Code, keys_of: Keys, items: Any, item: Any, /) -> Number:
    numbers, number = _numbers(code, items), _sought(code, item)
    found, place = extreme(elementwise(code, number.eq, numbers), operator.gt)
    code.refuse(~found, ValueError, "the number is not in the list")
    return place


def _remove(code: Code, keys_of: Keys, items: Any, item: Any, /) -> None:
    changeable(code, items).pop(_index(code, keys_of, items, item))


def _sort(code: Code, keys_of: Keys, items: Any, /, *, key: Any = None, reverse: Any = False) -> None:
    stored = changeable(code, items)
    stored.overwrite(_in_order(code, keys_of, stored.numbers(), key, reverse).copy())


ITERATORS: dict[Any, Callable[..., Any]] = {
    range: _range,
    len: _len,
    np.ndim: _ndim,
    enumerate: _enumerate,
    zip: _zip,
    reversed: _reversed,
}
# These go through all of their argument, so it may be a generator. For that, `any` and `all` have a form of their own.
CONSUMERS: dict[Any, Callable[..., Any]] = {
    list: _list,
    tuple: _tuple,
    sum: _sum,
    any: lambda code, iterable, /: any_of(_numbers(code, iterable)),
    all: lambda code, iterable, /: all_of(_numbers(code, iterable)),
}
WITH_KEY: dict[Any, Callable[..., Any]] = {
    min: partial(_extreme, operator.lt),
    max: partial(_extreme, operator.gt),
    sorted: _sorted,
}
LIST_METHODS: dict[str, Callable[..., Any]] = {
    "append": lambda code, keys_of, items, item, /: changeable(code, items).append(item),
    "extend": lambda code, keys_of, items, more, /: changeable(code, items).extend(as_array(code, more)),
    "pop": lambda code, keys_of, items, index=-1, /: changeable(code, items).pop(index),
    "copy": lambda code, keys_of, items, /: _list(code, items),
    "index": _index,
    "remove": _remove,
    "sort": _sort,
}
