"""Lets a method of a view end its run in the middle of a user's function, while the other runs go on.

The method sets the run's `_active` to 0 and raises. An exception from a run that is no longer active goes no further.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from pso_core.compiler.views import field_pointer


def stoppable(function: Any) -> Any:
    """`function`, compiled for one narrow view and returning numbers or nothing. Once stopped, it gives zeros."""
    (result,) = function.overloads.values()
    view = result.signature.args[0]
    if "_active" not in view.fields:
        return function

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        context.add_linking_libs([result.library])
        arguments = [values[0], *cgutils.unpack_tuple(builder, values[1])]
        status, value = context.call_internal_no_propagate(builder, result.fndesc, result.signature, arguments)
        with cgutils.if_unlikely(builder, status.is_error):
            active = builder.load(field_pointer(builder, view, values[0], "_active", ir.DoubleType()))
            with builder.if_then(builder.fcmp_ordered("!=", active, active.type(0.0))):
                context.call_conv.return_status_propagate(builder, status)
        return value

    @intrinsic
    def call(context: Any, run: Any, *others: Any) -> Any:
        return result.signature.return_type(run, types.StarArgTuple.from_types(others)), emit

    return call
