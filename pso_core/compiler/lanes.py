"""Numba types for one number from each of eight runs, so that scalar formulas compile to vector instructions.

Each lane gets exactly the IEEE result of the scalar operation, and LLVM splits the vectors on narrower CPUs.
A run's numbers therefore depend neither on its lane nor on the width of the CPU's registers.
"""

import math
import operator
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, lower_cast, models, register_model, type_callable

from pso_core.compiler import LANES, choose

INLINED = {"forceinline": True, "error_model": "numpy", "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
inlined = njit(**INLINED)

_SCALARS = (types.Float, types.Integer)


class Vector(types.Type):
    def __init__(self, name: str, element: ir.Type) -> None:
        super().__init__(name)
        self.llvm = ir.VectorType(element, LANES)

    def unify(self, context: Any, other: types.Type) -> types.Type | None:
        """Lets `total = 0.0` go on as `total += lanes`."""
        return self if self == lanes and isinstance(other, _SCALARS) else None


lanes = Vector("lanes", ir.DoubleType())
mask = Vector("mask", ir.IntType(1))
words = Vector("words", ir.IntType(64))


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        super().__init__(manager, vector, vector.llvm)


def is_number(kind: types.Type) -> bool:
    return kind == lanes or isinstance(kind, _SCALARS)


def _broadcast(context: Any, builder: ir.IRBuilder, source: types.Type, target: types.Type, value: Any) -> Any:
    index = ir.IntType(32)
    first = builder.insert_element(lanes.llvm(None), context.cast(builder, value, source, types.float64), index(0))
    return builder.shuffle_vector(first, first, ir.VectorType(index, LANES)(None))


for _scalar in _SCALARS:
    lower_cast(_scalar, Vector)(_broadcast)


def _llvm(name: str) -> Callable[..., Any]:
    def call(builder: ir.IRBuilder, *values: Any) -> Any:
        kind = ir.FunctionType(lanes.llvm, [lanes.llvm] * len(values))
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64"), values)

    return call


def fused(a: Any, b: Any, c: Any) -> Any:
    """a * b + c with one rounding. For lanes, in compiled code."""
    raise TypeError("fused() exists in compiled code only")


def _typer(arity: int, result: Vector) -> Callable[..., Any]:
    def accept(*kinds: types.Type) -> Vector | None:
        return result if lanes in kinds and all(map(is_number, kinds)) else None

    # Numba reads the number of arguments from the typer's signature.
    typers = (lambda a: accept(a), lambda a, b: accept(a, b), lambda a, b, c: accept(a, b, c))
    return lambda context: typers[arity - 1]


def _define(functions: list[Any], arity: int, emit: Callable[..., Any], result: Vector = lanes) -> None:
    """Give `functions` a meaning for any mix of lanes and scalars."""

    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(context.cast(builder, value, kind, lanes) for value, kind in pairs))

    for function in functions:
        type_callable(function)(_typer(arity, result))
        for kinds in product((Vector, *_SCALARS), repeat=arity):
            if Vector in kinds:
                lower_builtin(function, *kinds)(lower)


def _comparison(symbol: str) -> Callable[..., Any]:
    compare = ir.IRBuilder.fcmp_unordered if symbol == "!=" else ir.IRBuilder.fcmp_ordered
    return lambda builder, a, b: compare(builder, symbol, a, b)


_define([operator.add, operator.iadd], 2, ir.IRBuilder.fadd)
_define([operator.sub, operator.isub], 2, ir.IRBuilder.fsub)
_define([operator.mul, operator.imul], 2, ir.IRBuilder.fmul)
_define([operator.truediv, operator.itruediv], 2, ir.IRBuilder.fdiv)
_define([operator.neg], 1, ir.IRBuilder.fneg)
_define([abs], 1, _llvm("fabs"))
_define([math.sqrt], 1, _llvm("sqrt"))
_define([np.rint], 1, _llvm("rint"))
_define([fused], 3, _llvm("fma"))
# As in Python, the first argument stands unless the second is strictly beyond it, so a NaN there is not hidden.
_define([min], 2, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", b, a), b, a))
_define([max], 2, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", b, a), b, a))
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    _define([getattr(operator, _name)], 2, _comparison(_symbol), mask)


@type_callable(choose)
def _type_choose(context: Any) -> Callable[..., Any]:
    def typer(condition: types.Type, if_true: types.Type, if_false: types.Type) -> types.Type | None:
        if not (is_number(if_true) and is_number(if_false) and types.unliteral(condition) in (mask, types.boolean)):
            return None
        return lanes if condition == mask or lanes in (if_true, if_false) else types.float64

    return typer


@lower_builtin(choose, types.Any, types.Any, types.Any)
def _lower_choose(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
    if_true, if_false = (context.cast(builder, values[k], signature.args[k], signature.return_type) for k in (1, 2))
    if signature.args[0] == mask:  # or `a[i] = choose(..., a[i])` becomes a masked store, which is slow on AMD's CPUs
        if_false = _llvm("arithmetic.fence")(builder, if_false)
    return builder.select(values[0], if_true, if_false)


@intrinsic
def any_lane(context: Any, condition: Any) -> Any:
    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        bits = ir.IntType(LANES)
        return builder.icmp_unsigned("!=", builder.bitcast(values[0], bits), bits(0))

    return types.boolean(mask), emit


@intrinsic
def spread(context: Any, number: Any) -> Any:
    """The same number in every lane."""
    return lanes(types.float64), lambda context, builder, _, values: context.cast(
        builder, values[0], types.float64, lanes
    )


@intrinsic
def get_lane(context: Any, vector: Any, lane: Any) -> Any:
    return types.float64(lanes, types.intp), lambda context, builder, _, values: builder.extract_element(*values)


@intrinsic
def with_lane(context: Any, vector: Any, number: Any, lane: Any) -> Any:
    """A copy of `vector` with `number` in one lane."""
    signature = lanes(lanes, types.float64, types.intp)
    return signature, lambda context, builder, _, values: builder.insert_element(*values)
