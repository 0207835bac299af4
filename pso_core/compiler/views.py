"""How compiled code sees a `Block`: as an object with attributes, for one run or for all eight at once.

In a narrow view, `view.array` is an ordinary array. In a wide view, `view.array[i, d]` is `lanes`.
A view is just an address and a lane, so passing it costs nothing and counts no references.
"""

import operator
from collections.abc import Callable
from typing import Any, Self

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.errors import TypingError
from numba.core.typing.templates import AbstractTemplate, AttributeTemplate, infer_getattr, infer_global
from numba.extending import (
    intrinsic,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload_method,
    register_model,
)
from numba.np.arrayobj import populate_array

from pso_core.compiler import LANES
from pso_core.compiler.block import Field
from pso_core.compiler.lanes import INLINED, is_number, lanes
from pso_core.digests import digest

_WORD = ir.IntType(64)
METHODS: dict[str, Callable[..., Any]] = {}
WIDE_METHODS: set[str] = set()


class View(types.Type):
    """Numba links functions by name and argument types, so `label` must tell apart all code that is named alike."""

    def __init__(self, label: str, fields: tuple[Field, ...], wide: bool) -> None:
        super().__init__(f"{label}{'.wide' if wide else ''}")
        self.label, self.wide = label, wide
        self.fields = {field.name: field for field in fields}

    @classmethod
    def of(cls, fields: tuple[Field, ...], wide: bool) -> Self:
        """One type for all blocks with these fields, so a process compiles the package's functions of it only once."""
        return cls(f"block_{digest(fields)}", fields, wide)

    def narrow(self) -> "View":
        return View(self.label, tuple(self.fields.values()), wide=False)


class WideArray(types.Type):
    def __init__(self, ndim: int) -> None:
        super().__init__(f"wide_array{ndim}")
        self.ndim = ndim


@register_model(View)
class _ViewModel(models.StructModel):
    def __init__(self, manager: Any, view: View) -> None:
        super().__init__(manager, view, [("header", types.int64), ("lane", types.int64)])


@register_model(WideArray)
class _WideArrayModel(models.StructModel):
    def __init__(self, manager: Any, array: WideArray) -> None:
        super().__init__(manager, array, [("data", types.int64), ("shape", types.UniTuple(types.int64, array.ndim))])


def _element(field: Field) -> types.Type:
    return types.boolean if field.dtype == "bool" else getattr(types, field.dtype)


def _attribute_type(view: View, field: Field) -> types.Type | None:
    if view.wide and field.scope == "run":
        if field.dtype != "float64":
            return None
        return WideArray(field.ndim) if field.ndim else lanes
    if not field.ndim:
        return _element(field)
    return types.Array(_element(field), field.ndim, "A", readonly=field.scope == "shared")


@infer_getattr
class _Attributes(AttributeTemplate):
    key = View

    def generic_resolve(self, view: View, name: str) -> types.Type | None:
        return _attribute_type(view, view.fields[name]) if name in view.fields else None


def header_slot(builder: ir.IRBuilder, view: Any, slot: int) -> Any:
    header = builder.inttoptr(builder.extract_value(view, 0), _WORD.as_pointer())
    word = builder.load(builder.gep(header, [_WORD(slot)]))
    word.set_metadata("invariant.load", builder.module.add_metadata([]))  # so it may stay in a register
    return word


def field_pointer(builder: ir.IRBuilder, kind: View, view: Any, name: str, element: ir.Type) -> Any:
    """Where this view's part of an array starts."""
    field = kind.fields[name]
    pointer = builder.inttoptr(header_slot(builder, view, field.slot), element.as_pointer())
    return builder.gep(pointer, [builder.extract_value(view, 1)]) if field.scope == "run" and not kind.wide else pointer


@lower_getattr_generic(View)
def _get(context: Any, builder: ir.IRBuilder, kind: View, view: Any, name: str) -> Any:
    field = kind.fields[name]
    result = _attribute_type(kind, field)
    if field.scope == "constant":
        word = header_slot(builder, view, field.slot)
        if field.dtype == "float64":
            return builder.bitcast(word, ir.DoubleType())
        return context.cast(builder, word, types.int64, result)
    if not field.ndim:
        pointer = field_pointer(builder, kind, view, name, context.get_data_type(result))
        return context.unpack_value(builder, result, pointer)
    shape = [header_slot(builder, view, field.slot + 1 + axis) for axis in range(field.ndim)]
    if isinstance(result, WideArray):
        return cgutils.make_anonymous_struct(
            builder, [header_slot(builder, view, field.slot), cgutils.pack_array(builder, shape)]
        )
    element = context.get_data_type(_element(field))
    size = context.get_abi_sizeof(element)
    strides = [_WORD(size * (LANES if field.scope == "run" else 1))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    for axis, length in enumerate(field.lengths):
        if length:
            shape[axis] = builder.load(field_pointer(builder, kind, view, length, _WORD))
    array = context.make_array(result)(context, builder)
    populate_array(array, field_pointer(builder, kind, view, name, element), shape, strides, size, meminfo=None)
    return array._getvalue()


@lower_setattr_generic(View)
def _set(context: Any, builder: ir.IRBuilder, signature: Any, values: Any, name: str) -> None:
    kind, target = signature.args
    field = kind.fields[name]
    if field.scope == "constant" or field.ndim:
        advice = f"; assign to its elements, as in `{name}[...] = ...`" if field.ndim else ""
        raise TypingError(f"`{name}` cannot be assigned to{advice}")
    pointer = field_pointer(builder, kind, values[0], name, context.get_data_type(target))
    context.pack_value(builder, target, values[1], pointer)


def _index_type(array: types.Type, index: types.Type) -> types.Type | None:
    parts = tuple(index) if isinstance(index, types.BaseTuple) else (index,)
    if isinstance(array, WideArray) and len(parts) == array.ndim and all(isinstance(p, types.Integer) for p in parts):
        return types.UniTuple(types.intp, array.ndim) if isinstance(index, types.BaseTuple) else types.intp
    return None


@infer_global(operator.getitem)
class _GetItem(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        index = _index_type(*arguments)
        return None if index is None else lanes(arguments[0], index)


@infer_global(operator.setitem)
class _SetItem(AbstractTemplate):
    def generic(self, arguments: Any, keywords: Any) -> Any:
        index = _index_type(*arguments[:2])
        return None if index is None or not is_number(arguments[2]) else types.void(arguments[0], index, lanes)


def _item_pointer(builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
    """Only the package's own code indexes a wide array through numba, so no index is checked."""
    indices = cgutils.unpack_tuple(builder, values[1]) if signature.args[1] != types.intp else [values[1]]
    offset = _WORD(0)
    for axis, index in enumerate(indices):
        offset = builder.add(builder.mul(offset, builder.extract_value(values[0], [1, axis])), index)
    return builder.gep(builder.inttoptr(builder.extract_value(values[0], 0), lanes.llvm.as_pointer()), [offset])


@lower_builtin(operator.getitem, WideArray, types.Any)
def _get_item(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
    return builder.load(_item_pointer(builder, signature, values))


@lower_builtin(operator.setitem, WideArray, types.Any, types.Any)
def _set_item(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
    builder.store(values[2], _item_pointer(builder, signature, values))
    return context.get_dummy_value()


def opener(kind: View) -> Callable[[int], Any]:
    """A compiled function that turns a block's address into a view of type `kind`."""

    @intrinsic
    def open_view(context: Any, address: Any) -> Any:
        return kind(types.int64), lambda context, builder, _, values: cgutils.make_anonymous_struct(
            builder, [values[0], _WORD(0)]
        )

    return open_view


@intrinsic
def one_run(context: Any, view: Any, lane: Any) -> Any:
    """The narrow view of one lane."""
    return view.narrow()(view, types.intp), lambda context, builder, _, values: builder.insert_value(*values, 1)


@intrinsic
def call_address(context: Any, function: Any, problem: Any, first: Any, stop: Any) -> Any:
    """Call the C function `int64 function(int64 problem, int64 first, int64 stop)` at an address."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        pointer = builder.inttoptr(values[0], ir.FunctionType(_WORD, [_WORD] * 3).as_pointer())
        return builder.call(pointer, values[1:])

    return types.int64(*[types.int64] * 4), emit


def method(function: Any) -> Any:
    """Make `function` a method of views, in compiled code. A field of the same name hides it."""
    METHODS[function.__name__] = function

    def select(*arguments: Any, **keywords: Any) -> Any:
        return function

    select.__wrapped__ = function  # type: ignore[attr-defined]
    select.__name__ = select.__qualname__ = function.__name__
    return overload_method(View, function.__name__, jit_options=INLINED, strict=False)(select)


def wide_method(function: Any) -> Any:
    """A method that `wide` translates too, without checking its indices. Other methods are called run by run."""
    WIDE_METHODS.add(function.__name__)
    return method(function)
