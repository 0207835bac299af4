"""Calls numba's code for one run, for each run of the mask. Whatever has no wide form of its own goes this way."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from numba import njit, types
from numba.core import cgutils
from numba.np.arrayobj import populate_array

from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.values.arrays import Array, as_array, indices, is_sequence, laid_out, offset
from pso_core.compiler.wide.values.code import SHAPES_DIFFER, WORD, Code, Local
from pso_core.compiler.wide.values.fields import Fields
from pso_core.compiler.wide.values.memory import Scratch
from pso_core.compiler.wide.values.numbers import Number, describe, is_number, is_varying
from pso_core.digests import digest

TYPES = {bool: types.boolean, int: types.int64, float: types.float64}


def _kind(numba_type: Any) -> type:
    for kind, own in TYPES.items():
        if types.unliteral(numba_type) == own:
            return kind
    raise Unsupported(f"a result of type {numba_type} cannot be used")


def patched(code: Code, result: Number, where: Number, one: Callable[..., Number], *numbers: Number) -> Number:
    """`result`, with `one(*numbers)` in the lanes of `where`."""
    builder = code.builder
    slots = [code.slot(number.ir.type) if number.varying else None for number in (result, *numbers)]
    final = Local(code, result)
    with builder.if_then(where.flags().ne(0).ir):
        for slot, number in zip(slots, (result, *numbers), strict=True):
            if slot is not None:
                builder.store(number.ir, slot)
        with code.each_lane(where.flags()) as lane:

            def place(slot: Any) -> Any:
                return builder.gep(builder.bitcast(slot, slot.type.pointee.element.as_pointer()), [lane.ir])

            own = [
                x if slot is None else x.new(builder.load(place(slot)))
                for slot, x in zip(slots[1:], numbers, strict=True)
            ]
            builder.store(one(*own).to(result.kind).ir, place(slots[0]))
        final.set(result.new(builder.load(slots[0])))
    return final.get()


def of_numbers(code: Code, function: Any, *values: Any) -> Number:
    """Numba's `function` of numbers."""
    context, numbers = code.context, [code.number(value) for value in values]
    kinds = [TYPES[number.kind] for number in numbers]
    callee = context.typing_context.resolve_value_type(function)
    signature = context.typing_context.resolve_function_type(callee, tuple(kinds), {})
    kind = _kind(signature.return_type)

    def one(*own: Number) -> Number:
        restored = (x.to(first.kind) for x, first in zip(own, numbers, strict=True))
        given = zip(restored, kinds, signature.args, strict=True)
        arguments = [context.cast(code.builder, x.ir, source, target) for x, source, target in given]
        return code.lanes.new(context.get_function(callee, signature)(code.builder, arguments))

    if not any(map(is_varying, numbers)):
        return one(*numbers)
    stored = [x.to(int) if x.kind is bool else x for x in numbers]  # a vector of truths has no address for each
    zeros = code.number(0.0).to(float, True) if kind is float else code.number(0).to(int, True)
    return patched(code, zeros, code.mask, one, *stored).to(kind)


@dataclass(eq=False, kw_only=True)
class Transposed(Array):
    """An array's `.T`. It knows its original, as the order in memory decides the last bits of a product."""

    original: Array

    @staticmethod
    def of(array: Array) -> "Transposed":
        view = array.view(array.shape[::-1], lambda index: index[::-1])
        return Transposed(view.code, view.shape, view.get, view.put, view.memory, original=array)


class _Argument:
    def __init__(self, code: Code, value: Any) -> None:
        self.code, self.by_columns = code, False
        if isinstance(value, Transposed) and not (value.memory and value.memory.lasts):
            self.by_columns, value = True, value.original
        self.value = value
        if isinstance(value, Fields):
            self.type = value.kind.narrow()
        elif is_number(value):
            self.type = TYPES[code.number(value).kind]
        else:
            array = as_array(code, value)
            self.shape = [code.number(length) for length in array.shape]
            self.extents = [code.largest(length) for length in array.shape]
            self.wide = array.copy().memory
            assert self.wide is not None
            self.narrow = Scratch(code, self.wide.kind, False, fixed=True)
            self.narrow.reserve(math.prod(self.extents))
            self.type = types.Array(TYPES[self.wide.kind], array.ndim, "F" if self.by_columns else "C")

    def of(self, lane: Number) -> Any:
        code, builder = self.code, self.code.builder
        if isinstance(self.value, Fields):
            return builder.insert_value(self.value.view, lane.ir, 1)
        if is_number(self.value):
            return code.number(self.value).lane(lane).ir
        assert self.wide is not None
        shape = [length.lane(lane) for length in self.shape]
        with indices(code, shape) as index:
            self.narrow.store_lane(offset(index, shape), lane, self.wide.load_lane(offset(index, self.extents), lane))
        strides = [code.number(math.prod(shape[axis + 1 :], start=self.narrow.size)) for axis in range(len(shape))]
        order = -1 if self.by_columns else 1
        array = code.context.make_array(self.type)(code.context, builder)
        lengths, steps = ([x.ir for x in numbers[::order]] for numbers in (shape, strides))
        populate_array(array, self.narrow.pointer(0), lengths, steps, WORD(self.narrow.size), meminfo=None)
        return array._getvalue()


class _Result:
    def __init__(self, code: Code, numba_type: Any) -> None:
        self.code, self.type = code, numba_type
        if isinstance(numba_type, types.BaseTuple):
            self.parts = [_Result(code, part) for part in numba_type]
        elif isinstance(numba_type, types.Array) and numba_type.ndim:
            self.memory = Scratch(code, _kind(numba_type.dtype), True)
            self.lengths = [Local(code, 0 if axis == 0 else -1, axis == 0) for axis in range(numba_type.ndim)]
        elif numba_type != types.none:
            self.number = Local(code, _kind(numba_type)(0), True)

    def put(self, value: Any, lane: Number) -> None:
        code, builder, here = self.code, self.code.builder, self.code.lanes.eq(lane)
        if isinstance(self.type, types.BaseTuple):
            for k, part in enumerate(self.parts):
                part.put(builder.extract_value(value, k), lane)
        elif isinstance(self.type, types.Array):
            array = code.context.make_array(self.type)(code.context, builder, value)
            shape = [lane.new(length) for length in cgutils.unpack_tuple(builder, array.shape)]
            self.lengths[0].set(here.choose(shape[0], self.lengths[0].get()))
            for own, length in zip(self.lengths[1:], shape[1:], strict=True):
                code.refuse((own.get() >= 0) & own.get().ne(length), Unsure, SHAPES_DIFFER)
                own.set(length)
            self.memory.reserve(math.prod(shape))
            with indices(code, shape) as index:
                pointer = cgutils.get_item_pointer(code.context, builder, self.type, array, [k.ir for k in index])
                element = lane.new(code.context.unpack_value(builder, self.type.dtype, pointer))
                self.memory.store_lane(offset(index, shape), lane, element)
            code.context.nrt.decref(builder, self.type, value)
        elif self.type != types.none:
            self.number.set(here.choose(lane.new(value), self.number.get()))

    def get(self) -> Any:
        if isinstance(self.type, types.BaseTuple):
            return tuple(part.get() for part in self.parts)
        if isinstance(self.type, types.Array):
            shape = [own.get().max(0) for own in self.lengths]
            return laid_out(self.memory, shape, shape)
        return None if self.type == types.none else self.number.get()


@cache
def _compiled(function: Any, source: str, kinds: tuple[Any, ...]) -> Any:
    name = f"call_{digest(source, getattr(function, '__module__', None), getattr(function, '__name__', None))}"
    names = {"f": function, "__name__": __name__}
    exec(f"def {name}{source}", names)
    dispatcher = njit(error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True)(names[name])
    try:
        dispatcher.compile(kinds)
    except Exception:
        return None
    return dispatcher.overloads[kinds]


def of_anything(code: Code, function: Any, values: Sequence[Any], keywords: Mapping[str, Any]) -> Any:
    """Numba's `function`, or the method so named of the first value.

    It gets copies of arrays, and must return new ones.
    A method that raises an error after setting its run's `_active` to 0 has only ended that run.
    """
    arguments: list[_Argument] = []

    def written(value: Any) -> str:
        if value is None or type(value) in (str, int, bool):
            return repr(value)
        if isinstance(value, tuple):
            return f"({''.join(f'{written(part)}, ' for part in value)})"
        if not (is_number(value) or is_sequence(value) or isinstance(value, Fields)):
            raise Unsupported(f"{describe(value)} cannot be passed on here")
        arguments.append(_Argument(code, value))
        return f"a{len(arguments) - 1}"

    given = [*map(written, values), *(f"{name}={written(value)}" for name, value in keywords.items())]
    callee = f"{given.pop(0)}.{function}" if isinstance(function, str) else "f"
    source = f"({', '.join(f'a{k}' for k in range(len(arguments)))}): return {callee}({', '.join(given)})"
    kinds = tuple(argument.type for argument in arguments)
    if (compiled := _compiled(function, source, kinds)) is None:
        raise Unsupported(f"`{getattr(function, '__name__', function)}` does not compile with these arguments")
    context, builder, returns = code.context, code.builder, compiled.signature.return_type
    context.add_linking_libs([compiled.library])
    result = _Result(code, returns)
    with code.each_lane(code.mask.flags()) as lane:
        own = [argument.of(lane) for argument in arguments]
        status, value = context.call_internal_no_propagate(builder, compiled.fndesc, compiled.signature, own)
        with builder.if_else(status.is_error, likely=False) as (failed, worked):
            with failed:
                goes_on = code.number(True)
                if isinstance(view := values[0], Fields) and "_active" in view:
                    goes_on = view.memory("_active").load_lane(0, lane).to(bool)
                with builder.if_then(goes_on.ir):
                    context.call_conv.return_status_propagate(builder, status)
            with worked:
                result.put(value, lane)
    return result.get()
