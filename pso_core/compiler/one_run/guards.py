"""Inserts calls that raise where Python or NumPy would, and that copy an operand which is about to be overwritten."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.core import analysis, cgutils, ir, ir_utils
from numba.extending import intrinsic, overload
from numba.np.arrayobj import extents_may_overlap, get_array_memory_extents

from pso_core.compiler.one_run.kinds import element_of, is_array, kind_of, plain
from pso_core.compiler.one_run.stand_ins import jitable
from pso_core.compiler.one_run.type_rules import index_of, index_parts
from pso_core.compiler.python_calls import emit_signal_check


class _Statements(list[Any]):
    """The new statements of a block. Once types are inferred, those that it makes get types too."""

    def __init__(self, state: Any, block: ir.Block) -> None:
        self.state, self.scope, self.loc = state, block.scope, block.loc

    def assign(self, value: Any, numba_type: Any = None) -> ir.Var:
        variable = self.scope.make_temp(self.loc)
        self.append(ir.Assign(value, variable, self.loc))
        if numba_type is not None:
            self.state.typemap[variable.name] = numba_type
        return variable

    def call(self, function: Any, *arguments: ir.Var) -> ir.Var:
        state, name = self.state, ir.Global("guard", function, self.loc)
        if state.typemap is None:
            return self.assign(ir.Expr.call(self.assign(name), arguments, (), self.loc))
        callee = state.typingctx.resolve_value_type(function)
        call = ir.Expr.call(self.assign(name, callee), arguments, (), self.loc)
        given = tuple(plain(state.typemap[argument.name]) for argument in arguments)
        state.calltypes[call] = callee.get_call_type(state.typingctx, given, {})
        return self.assign(call, state.calltypes[call].return_type)


def _rewrite(state: Any, replace: Callable[[Any, _Statements], None]) -> None:
    """`replace` appends what is to stand in place of a statement."""
    for block in state.func_ir.blocks.values():
        statements = _Statements(state, block)
        for statement in block.body:
            statements.loc = statement.loc
            replace(statement, statements)
        block.body = list(statements)
    state.func_ir._definitions = ir_utils.build_definitions(state.func_ir.blocks)


def _raise_unless_set(name: str, loc: ir.Loc) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        with cgutils.if_unlikely(builder, builder.not_(values[0])):
            context.call_conv.return_user_exc(builder, UnboundLocalError, (f"`{name}` was never set",), loc)
        return context.get_dummy_value()

    return intrinsic(lambda context, is_set: (types.none(types.boolean), emit))


def _read_while_unset(blocks: dict[int, ir.Block]) -> list[str]:
    """The variables that some path through a function reads before it sets them."""
    uses, found = analysis.compute_use_defs(blocks), set()
    unset = {min(blocks): {name for names in uses.defmap.values() for name in names if not name.startswith("$")}}
    waiting = [min(blocks)]
    while waiting:
        label = waiting.pop()
        found |= unset[label] & uses.usemap[label]
        for following in blocks[label].terminator.get_targets():
            if more := unset[label] - uses.defmap[label] - unset.setdefault(following, set()):
                unset[following] |= more
                waiting.append(following)
    return sorted(found)


def guard_variables(state: Any) -> None:
    """Numba reads a variable that was never set as 0. So each that might be gets a flag, which is tested."""
    blocks = state.func_ir.blocks
    first = blocks[min(blocks)]
    flags = {name: first.scope.redefine(f"{name} is set", first.loc) for name in _read_while_unset(blocks)}

    def replace(statement: Any, new: _Statements) -> None:
        is_assignment = isinstance(statement, ir.Assign)
        read = [variable.name for variable in statement.list_vars()]
        if is_assignment:
            read.remove(statement.target.name)
        for name in sorted(flags.keys() & read):
            new.call(_raise_unless_set(name, new.loc), flags[name])
        new.append(statement)
        if is_assignment and statement.target.name in flags:
            new.append(ir.Assign(ir.Const(True, new.loc), flags[statement.target.name], new.loc))

    first.body[:0] = [ir.Assign(ir.Const(False, first.loc), flag, first.loc) for flag in flags.values()]
    _rewrite(state, replace)
    state.typingctx.refresh()  # so that it knows the functions that were just made


@intrinsic
def notice_ctrl_c(context: Any) -> Any:
    """Called in each pass of a loop that may never end. It looks for signals in one pass of 1,024."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        counter = cgutils.alloca_once(builder, cgutils.intp_t)  # which is 0 when the function starts
        passes = builder.add(builder.load(counter), cgutils.intp_t(1))
        builder.store(passes, counter)
        with cgutils.if_unlikely(builder, cgutils.is_null(builder, builder.and_(passes, cgutils.intp_t(1023)))):
            emit_signal_check(context, builder)
        return context.get_dummy_value()

    return types.none(), emit


@intrinsic
def _may_overlap(context: Any, a: Any, b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        extents = []
        for numba_type, value in zip(signature.args, values, strict=True):
            array = context.make_array(numba_type)(context, builder, value)
            shape, strides = (cgutils.unpack_tuple(builder, part) for part in (array.shape, array.strides))
            extents += get_array_memory_extents(context, builder, numba_type, array, shape, strides, array.data)
        return extents_may_overlap(context, builder, *extents)

    return types.boolean(a, b), emit


def _apart_from(source: Any, target: Any) -> Any:
    """`source`, or a copy if writing to `target` might change it."""


@overload(_apart_from, strict=False)
def _copy_if_overlapping(source: Any, target: Any) -> Any:
    if is_array(source):
        return lambda source, target: np.copy(source) if _may_overlap(source, target) else source
    if isinstance(source, types.BaseTuple):  # an index with two parts
        return lambda source, target: (_apart_from(source[0], target), _apart_from(source[1], target))
    return lambda source, target: source


def _check_index(index: Any, shape: Any) -> None:
    """Check the bounds of an index that is or has an array. Numba checks only some of those."""


@overload(_check_index, strict=False)
def _check_index_for(index: Any, shape: Any) -> Any:
    def pair(index: Any, shape: Any) -> None:
        _check_index(index[0], shape[:1])
        _check_index(index[1], shape[1:])

    def mask(index: Any, shape: Any) -> None:
        if len(index) and len(index) != shape[0]:
            raise IndexError("a mask does not have the length of its array")

    def numbers(index: Any, shape: Any) -> None:
        for k in index:
            _check_index(k, shape)

    def number(index: Any, shape: Any) -> None:
        if not -shape[0] <= index < shape[0]:
            raise IndexError("index is out of bounds")

    if isinstance(index, types.BaseTuple):
        return pair
    if is_array(index):
        return mask if element_of(index) == "bool" else numbers
    return number if kind_of(index) == "int" else lambda index, shape: None


@jitable
def _check_indexing(array: Any, index: Any) -> None:
    _check_index(index, array.shape)


@jitable
def _operand_for(source: Any, target: Any) -> Any:
    """The right side of `target += source`."""
    for axis in range(-source.ndim, 0):
        if source.shape[axis] != 1 and source.shape[axis] != target.shape[axis]:
            raise ValueError("in an operation such as `a += b`, b cannot be broadcast to the shape of a")
    return _apart_from(source, target)


@jitable
def _power(base: Any, exponent: int) -> Any:
    """Numba's raises for 0.0 to a negative power, even in an array."""
    return base**exponent if exponent >= 0 else 1.0 / base**-exponent


@jitable
def _check_scale(scale: Any) -> None:
    if np.any(scale < 0):
        raise ValueError("scale < 0")


@jitable
def _check_whole(array: Any) -> None:
    for x in array.flat:
        if not abs(x) < 2.0**63:
            raise OverflowError("astype(int) was given NaN, infinity or a number beyond 64 bits. NumPy only warns")


def _may_be_negative(exponent: Any) -> bool:
    return kind_of(exponent) == "int" and getattr(exponent, "literal_value", -1) < 0


def guard_arrays(state: Any) -> None:
    """Insert checks of indices that are arrays, writes to arrays, negative powers, and some methods' arguments."""
    typemap = state.typemap

    def replace(statement: Any, new: _Statements) -> None:
        writes = isinstance(statement, ir.SetItem | ir.StaticSetItem)
        node = statement.value if isinstance(statement, ir.Assign) else statement
        operation = node.op if isinstance(node, ir.Expr) else None
        if writes or operation in ("getitem", "static_getitem"):
            array, index = node.target if writes else node.value, index_of(node)
            if is_array(typemap[array.name]) and any(map(is_array, index_parts(typemap[index.name]))):
                new.call(_check_indexing, array, index)
                if writes and element_of(typemap[array.name]) != "float":
                    node.index = new.call(_apart_from, index, array)
            if writes and is_array(typemap[array.name]) and is_array(typemap[node.value.name]):
                node.value = new.call(_apart_from, node.value, array)
        elif operation == "inplace_binop" and is_array(typemap[node.lhs.name]) and is_array(typemap[node.rhs.name]):
            node.rhs = new.call(_operand_for, node.rhs, node.lhs)
        elif operation == "binop" and node.fn is operator.pow and _may_be_negative(typemap[node.rhs.name]):
            statement.value = new.call(_power, node.lhs, node.rhs)
        elif operation == "call" and (called := state.metadata["called"].get(node)):
            if "scale" in called.arguments:
                new.call(_check_scale, called.arguments["scale"])
            if called.function == "astype" and element_of(typemap[statement.target.name]) == "int":
                new.call(_check_whole, called.arguments["a"])
        new.append(statement)

    _rewrite(state, replace)
