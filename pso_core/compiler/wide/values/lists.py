"""Python's lists, ranges and iterators."""

import math
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.values.arrays import Array, ArrayLike, as_array, formula, laid_out, note_twin
from pso_core.compiler.wide.values.code import SHAPES_DIFFER, Code, Local
from pso_core.compiler.wide.values.indexing import position
from pso_core.compiler.wide.values.memory import Scratch
from pso_core.compiler.wide.values.numbers import describe, is_number
from pso_core.compiler.wide.values.python_types import Types, kinds_of, of_python

WRITTEN_OUT = 8  # up to so many items of a tuple or a `WrittenList` get code of their own, and so may be anything


class WrittenList(list[Any]):
    """A list whose items the translation knows one by one. If it is changed, the next attempt stores it."""

    key: Hashable


class _ItemForm(NamedTuple):
    types: Types
    ndim: int = 0
    nesting: tuple[type, ...] = ()


class StoredList(ArrayLike):
    """A list in memory: of numbers, or of copies of arrays, lists or tuples of one shape, which cannot be changed."""

    description = "a list"

    def __init__(self, code: Code, role: str = "") -> None:
        self.code, self.key = code, (code.site, role)
        self.length = Local(code, 0, (self.key, "ragged") in code.known)
        self.resizes = 0
        self._lay_out()

    def _lay_out(self) -> None:
        code = self.code
        self.form = code.known.get((self.key, "items"), _ItemForm(of_python(int)))
        self.widths = [Local(code, -1) for _ in range(self.form.ndim)]
        self.memory = Scratch(code, kinds_of(self.form.types)[-1], self.length.varying, key=self.key)

    def _admit(self, form: _ItemForm) -> None:
        known = self.code.known.get((self.key, "items"), form)
        if (known.ndim, known.nesting) != (form.ndim, form.nesting):
            raise Unsupported("a list must hold one kind of thing")
        self.code.learn((self.key, "items"), form := form._replace(types=form.types | known.types))
        if form != self.form:  # this attempt is void, and goes on only to learn more
            self._lay_out()

    def _resize(self, length: Any) -> None:
        code = self.code
        if code.mask is not self.length.mask or code.number(length).varying:
            code.learn((self.key, "ragged"))
            self.length = self.length if self.length.varying else Local(code, 0, varying=True)
        self.resizes += 1
        code.note("resized", self.memory)
        self.length.set(length)

    def extend(self, rows: Array) -> None:
        code = self.code
        self._admit(_ItemForm(rows.types, rows.ndim - 1, rows.nesting[1:]))
        shape = [code.agreed(length) for length in rows.shape[1:]]
        for width, given in zip(self.widths, shape, strict=True):
            code.refuse((width.get() >= 0) & width.get().ne(given), Unsure, SHAPES_DIFFER)
            width.set(given)
        start, end = self.length.get(), self.length.get() + rows.shape[0]
        self.memory.reserve(end * math.prod(shape))
        stored = laid_out(self.memory, [end, *shape], [end, *shape])
        stored.view(rows.shape, lambda index: [start + index[0], *index[1:]]).fill(rows.get)
        if shape:
            note_twin(stored, rows)
        self._resize(end)

    def append(self, value: Any) -> None:
        if not is_number(value):
            row = as_array(self.code, value)
            self.extend(replace(row.view([1, *row.shape], lambda index: index[1:]), nesting=(list, *row.nesting)))
            note_twin(self.array(), value)
            return
        self._admit(_ItemForm(self.code.number(value).types))
        length = self.length.get()
        self.memory.reserve(length + 1)
        self.memory.store(length, value)
        self._resize(length + 1)

    def numbers(self) -> Array:
        """The list, for a change other than adding to its end."""
        if self.form.ndim:
            raise Unsupported("a list of arrays, lists or tuples can only be added to")
        return self.array()

    def set(self, index: Any, value: Any) -> None:
        if isinstance(index, slice):
            raise Unsupported("a slice of a list cannot be assigned to")
        place = position(self.code, index, self.numbers().shape[0])
        self._admit(_ItemForm(self.code.number(value).types))
        self.memory.store(place, value)
        self.code.note("written", self.memory)

    def overwrite(self, numbers: Array) -> None:
        """Replace the list's numbers by the same ones in another order."""
        laid_out(self.memory, numbers.shape, numbers.shape).fill(numbers.get)
        self.code.note("written", self.memory)

    def pop(self, index: Any = -1, /) -> Any:
        code, numbers = self.code, self.numbers()
        place = position(code, index, length := numbers.shape[0])
        item = numbers.get([place])
        with code.loop(length - 1 - place) as k:
            self.memory.store(place + k, numbers.get([place + k + 1]))
        code.note("written", self.memory)
        self._resize(length - 1)
        return item

    def array(self) -> Array:
        shape = [self.length.get(), *(width.get().max(0) for width in self.widths)]
        array = laid_out(self.memory, shape, shape)
        return replace(array, put=None, nesting=(list, *self.form.nesting)).typed(self.form.types)


def new_list(code: Code, items: Sequence[Any] | Array) -> WrittenList | StoredList:
    """A list of these items, or of an array's rows."""
    key = (code.site, "changed")
    if not isinstance(items, Array) and items and key not in code.known:
        written = WrittenList(items)
        written.key = key
        return written
    stored = StoredList(code)
    if isinstance(items, Array):
        stored.extend(items)
    else:
        for item in items:
            stored.append(item)
    return stored


def is_list(value: Any) -> bool:
    return isinstance(value, list | StoredList) or (isinstance(value, Array) and value.nesting[:1] == (list,))


def changeable(code: Code, value: Any) -> StoredList:
    if isinstance(value, WrittenList):
        code.learn(value.key)
    if isinstance(value, StoredList):
        return value
    if type(value) is list:
        raise Unsupported("a list that all runs share is changed. Keep what changes in `memory`")
    if is_list(value):
        raise Unsupported("a list is changed after it came out of a branch, a loop or another list")
    raise Unsupported(f"{describe(value)} cannot be changed")


@dataclass
class Range(ArrayLike):
    code: Code
    start: Any
    length: Any
    step: Any
    is_short: bool  # no longer than an array can be
    description = "a range"

    def item(self, k: Any) -> Any:
        return self.start + k * self.step

    def array(self) -> Array:
        return replace(formula(self.code, [self.length], lambda index: self.item(index[0])), nesting=(range,))


@dataclass
class Items:
    """What a `for` loop goes through: an iterator. It can be used once, and so is never given a name."""

    length: Any
    item: Callable[[Any], Any]
    lists: tuple[StoredList, ...] = ()  # must keep their lengths meanwhile
    is_short: bool = True
    written_out: bool = False  # `length` is a constant, and `item` takes constants
    description = "the result of `zip`, `enumerate` or `reversed`"


def items_of(code: Code, value: Any, write_out: bool = True) -> Items:
    if isinstance(value, Items):
        if write_out or not value.written_out:
            return value
        value = [value.item(k) for k in range(value.length)]
    if isinstance(value, Range):
        return Items(value.length, value.item, is_short=value.is_short)
    if write_out and isinstance(value, tuple | list) and len(value) <= WRITTEN_OUT:
        return Items(len(value), value.__getitem__, written_out=True)
    array = as_array(code, value).stored()
    return Items(array.shape[0], array.row, (value,) if isinstance(value, StoredList) else ())
