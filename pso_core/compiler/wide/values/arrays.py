"""Arrays in the code being written: a shape, and a way to emit the element at an index."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeGuard

from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.values.code import Code, Local
from pso_core.compiler.wide.values.memory import Memory, Scratch
from pso_core.compiler.wide.values.numbers import Number, describe, is_number, is_varying
from pso_core.compiler.wide.values.python_types import Types, is_mixed, kinds_of, promoted, widest

Index = Sequence[Any]
READ_ONLY = "only an array with a name of its own can be written to, and not one that is reached through a list"


@dataclass(eq=False)
class Array:
    """A view of `memory`, or else a formula, which is worked out where it is used. Any length may be varying.

    Python's own sequences are held like this too. `nesting` says what the first axes are: `(list, tuple)` for a list of
    tuples, `(list,)` for a list of numbers or of arrays, and `()` for an array of NumPy's.
    """

    code: Code
    shape: tuple[Any, ...]
    get: Callable[[Index], Number]
    put: Callable[[Index, Any], None] | None = None
    memory: Memory | None = None
    nesting: tuple[type, ...] = ()

    @property
    def description(self) -> str:
        return f"a {self.nesting[0].__name__}" if self.nesting else "an array"

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> Any:
        return math.prod(self.shape[1:], start=self.shape[0])

    @cached_property
    def sample(self) -> Number:
        """A stand-in for an element, and for anything worked out from all of them."""

        def emit() -> Number:
            one = self.get([self.code.number(0)] * self.ndim)
            return one.to(one.kind, any(map(is_varying, self.shape))).typed(one.types)

        return self.code.sample(emit)

    @property
    def types(self) -> Types:
        return self.sample.types

    def typed(self, types: Types) -> "Array":
        return self if types == self.types else replace(self, get=lambda index: self.get(index).typed(types))

    def view(self, shape: Sequence[Any], source: Callable[[Index], Index]) -> "Array":
        """The same elements in another arrangement: `source` gives the index here for an index there."""
        put = self.put and (lambda index, value: self.put(source(index), value))  # type: ignore[misc]
        return Array(self.code, tuple(shape), lambda index: self.get(source(index)), put, self.memory)

    def row(self, k: Any) -> Any:
        if self.ndim == 1:
            return self.get([k])
        return replace(self.view(self.shape[1:], lambda index: [k, *index]), nesting=self.nesting[1:])

    def copy(self) -> "Array":
        result = empty(self.code, self.shape, self.sample.kind, self.sample.varying)
        result.fill(self.get)
        return replace(result, nesting=self.nesting).typed(self.types)

    def stored(self) -> "Array":
        return self if self.memory else self.copy()

    def fill(self, element: Callable[[Index], Any]) -> None:
        if self.put is None:
            raise Unsupported(READ_ONLY)
        with indices(self.code, self.shape) as index:
            self.put(index, element(index))


@contextmanager
def indices(code: Code, shape: Sequence[Any]) -> Iterator[list[Number]]:
    with ExitStack() as loops:
        yield [loops.enter_context(code.loop(length)) for length in shape]


def offset(index: Index, extents: Sequence[Any]) -> Any:
    item = index[0]
    for k, extent in zip(index[1:], extents[1:], strict=True):
        item = item * extent + k
    return item


def laid_out(memory: Memory, shape: Sequence[Any], extents: Sequence[Any]) -> Array:
    """The first `shape` of an array of `extents` that fills `memory` row by row."""
    return Array(
        memory.code,
        tuple(shape),
        lambda index: memory.load(offset(index, extents)),
        lambda index, value: memory.store(offset(index, extents), value),
        memory,
    )


def empty(code: Code, shape: Sequence[Any], kind: type, varying: bool = False) -> Array:
    extents = [code.largest(length) if is_varying(length) else length for length in shape]
    memory = Scratch(code, kind, varying or any(map(is_varying, shape)))
    memory.reserve(math.prod(extents))
    return laid_out(memory, shape, extents)


def formula(code: Code, shape: Sequence[Any], element: Callable[[Index], Any]) -> Array:
    """`element` must change nothing. If memory is written to before it is used, the next attempt works it out here."""
    key, writes = (code.site, "at once"), code.aliases.writes

    def get(index: Index) -> Number:
        if code.aliases.writes != writes:
            code.learn(key)
        return code.number(element(index))

    result = Array(code, tuple(shape), get)
    return result.copy() if key in code.known else result


class ArrayLike(ABC):
    """A sequence of Python's that can be read as an `Array`."""

    @abstractmethod
    def array(self) -> Array: ...


def is_ndarray(value: Any) -> TypeGuard[Array]:
    """Whether it is an array of NumPy's, and no sequence of Python's that is held as one."""
    return isinstance(value, Array) and not value.nesting


def is_sequence(value: Any) -> bool:
    return isinstance(value, Array | ArrayLike | list | tuple)


def note_twin(copy: Array, original: Any) -> None:
    """Record, for `Aliases`, that in Python `copy` or a row of it would be the very `original`."""
    code = copy.code
    if isinstance(original, list | tuple):
        for part in original:
            note_twin(copy, part)
    elif memory := getattr(original, "memory", None):
        code.note("copied", copy.memory, memory)
        if isinstance(original, ArrayLike):
            code.note("shared", memory)


def _gathered(code: Code, items: Sequence[Any], convert: Callable[[Code, Any], Array]) -> tuple[Array, list[Any]]:
    """The items of a list or a tuple in one array, and each item as a `Number` or an `Array`."""
    if not items:
        raise Unsupported("an empty list or tuple cannot be used here")
    if not all(map(is_number, items)):
        rows = [convert(code, row) for row in items]
        return joined(code, [row.view([1, *row.shape], lambda index: index[1:]) for row in rows]), rows
    numbers = [code.number(item) for item in items]
    result = empty(code, [len(numbers)], widest(*(x.kind for x in numbers)), any(x.varying for x in numbers))
    for k, number in enumerate(numbers):
        result.put([k], number)  # type: ignore[misc]
    return result, numbers


def as_array(code: Code, value: Any) -> Array:
    """A sequence as Python sees it: each item keeps its own type."""
    if isinstance(value, Array):
        return value
    if isinstance(value, ArrayLike):
        return value.array()
    if not isinstance(value, list | tuple):
        raise Unsupported(f"an array or a list is needed here, not {describe(value)}")
    result, items = _gathered(code, value, as_array)
    inner, *others = {getattr(item, "nesting", ()) for item in items}
    if others:
        raise Unsupported("a list must hold one kind of thing")
    note_twin(result, value)
    nesting = (tuple if isinstance(value, tuple) else list, *inner)
    return replace(result, put=None, nesting=nesting).typed(frozenset().union(*(item.types for item in items)))


def as_ndarray(code: Code, value: Any) -> Array:
    """A sequence as NumPy sees it."""
    if isinstance(value, list | tuple):
        result, items = _gathered(code, value, as_ndarray)
        result = result.typed(promoted(*(item.types for item in items)))
    elif (result := as_array(code, value)).nesting:
        if result.sample.kind is not float or result.ndim > 1:
            code.refuse(code.number(result.size).eq(0), Unsure, "an empty list is made an array")
        result = formula(code, result.shape, result.typed(promoted(result.types)).get)
    else:
        return result
    if is_mixed(result.types) and bool in kinds_of(result.types):
        raise Unsupported("an array is made of a list that mixes True and False with other numbers")
    return result


def require_floats(array: Array) -> None:
    """An array that is made of ints and floats holds ints if no float was among them. A fraction rules that out."""
    code = array.code
    whole = Local(code, True, array.sample.varying)
    with indices(code, array.shape) as index:
        whole.set(whole.get() & array.get(index).is_whole())
    code.refuse(whole.get(), Unsure, "an array that may hold whole numbers is changed. Make it with `dtype=float`")


def axis_of(axis: Any, ndim: int) -> int:
    if type(axis) is not int or not -ndim <= axis < ndim:
        raise Unsupported("`axis` must be a constant that names one of the array's axes")
    return axis % ndim


def require_equal(code: Code, a: Any, b: Any) -> None:
    if a is not b:
        code.refuse(code.number(a).ne(b), Unsure, "arrays or lists differ in length")


def joined(code: Code, parts: Sequence[Array], axis: int = 0) -> Array:
    first, samples = parts[0], [part.sample for part in parts]
    if any(part.ndim != first.ndim for part in parts):
        raise Unsupported("arrays with different numbers of axes are put together")
    axis = axis_of(axis, first.ndim)
    for part in parts[1:]:
        for k, (a, b) in enumerate(zip(first.shape, part.shape, strict=True)):
            if k != axis:
                require_equal(code, a, b)
    shape = [sum(part.shape[k] for part in parts) if k == axis else length for k, length in enumerate(first.shape)]
    result = empty(code, shape, widest(*(one.kind for one in samples)), any(one.varying for one in samples))
    start = 0
    for part in parts:
        moved = result.view(part.shape, lambda at, by=start: [*at[:axis], at[axis] + by, *at[axis + 1 :]])  # type: ignore[misc]
        moved.fill(part.get)
        start = start + part.shape[axis]
    return result


def _is_one(length: Any) -> bool:
    return type(length) is int and length == 1


def _common_length(lengths: list[Any]) -> Any:
    return min(lengths, key=lambda length: (_is_one(length), is_varying(length)))


def stretched(array: Array, shape: Sequence[Any]) -> Array:
    """`array`, broadcast to `shape`. Only a length that is 1 by the source stretches, not one that happens to be."""
    code, extra = array.code, len(shape) - array.ndim
    if extra < 0:
        raise Unsupported("an array has more axes than the place where it is put")
    pairs = list(zip(array.shape, shape[extra:], strict=True))
    if extra or any(_is_one(own) and not _is_one(full) for own, full in pairs):
        array = array.stored()  # or each element would be worked out many times
    for own, full in pairs:
        if own is not full and not _is_one(own):
            code.refuse(code.number(own).ne(full), Unsure, "arrays of different lengths are combined")
    return array.view(shape, lambda at: [0 if _is_one(n) else k for k, n in zip(at[extra:], array.shape, strict=True)])


def common_shape(arrays: Sequence[Array]) -> list[Any]:
    axes = range(-max(array.ndim for array in arrays), 0)
    return [_common_length([array.shape[axis] for array in arrays if -axis <= array.ndim]) for axis in axes]


def elementwise(code: Code, function: Callable[..., Any], *operands: Any) -> Any:
    """`function` of numbers, applied to any mix of numbers and arrays. Constants reach it as they are."""
    arrays = {k: as_ndarray(code, operand) for k, operand in enumerate(operands) if not is_number(operand)}
    if not arrays:
        return function(*operands)
    shape = common_shape(list(arrays.values()))
    arrays = {k: stretched(array, shape) for k, array in arrays.items()}
    return formula(
        code, shape, lambda at: function(*(arrays[k].get(at) if k in arrays else x for k, x in enumerate(operands)))
    )
