"""Generates machine code as numba does, but with Python's errors for whole numbers and for `math`."""

import math
import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.lowering import Lower

from pso_core.compiler.one_run import TOO_LARGE, library
from pso_core.compiler.one_run.kinds import kind_of

BY_ZERO = "a whole number was divided by zero. To get infinity or NaN, divide floats"

_WORD, _DOUBLE = ir.IntType(64), ir.DoubleType()
_LEAST = _WORD(-(2**63))
_WITH_OVERFLOW = {operator.add: "sadd", operator.sub: "ssub", operator.mul: "smul"}


class CheckedLower(Lower):
    """`metadata["called"]` is from `type_rules.Checker`: it says which calls go to the library."""

    def raise_if(self, condition: Any, kind: type[Exception], message: str) -> None:
        with cgutils.if_unlikely(self.builder, condition):
            self.return_exception(kind, (message,), loc=self.loc)

    def value(self, variable: Any, numba_type: types.Type) -> Any:
        return self.context.cast(self.builder, self.loadvar(variable.name), self.typeof(variable.name), numba_type)

    def kind(self, variable: Any) -> str:
        return kind_of(self.typeof(variable.name))

    def lower_expr(self, resty: types.Type, expr: Any) -> Any:
        if expr.op in ("binop", "inplace_binop") and {self.kind(expr.lhs), self.kind(expr.rhs)} <= {"int", "bool"}:
            if (result := self.whole_numbers(expr)) is not None:
                return self.context.cast(self.builder, result, types.int64, resty)
        elif expr.op == "unary" and expr.fn is operator.neg:
            self.check_negation(expr.value)
        elif expr.op == "call" and (called := self.metadata["called"].get(expr)):
            if called.function is abs:
                self.check_negation(expr.args[0])
            elif called.function in library.ROUNDING and self.kind(expr.args[0]) == "float":
                self.check_rounding(self.value(expr.args[0], types.float64))
            elif called.function in library.RAISING_MATH:
                arguments = [self.value(argument, types.float64) for argument in expr.args]
                result = super().lower_expr(types.float64, expr)
                self.check_math(called.function.__name__, arguments, result)
                return self.context.cast(self.builder, result, types.float64, resty)
        return super().lower_expr(resty, expr)

    def whole_numbers(self, expr: Any) -> Any:
        """Checks an operation on two whole numbers. Gives its result, or None to leave that to numba."""
        builder, operation = self.builder, expr.immutable_fn if expr.op == "inplace_binop" else expr.fn
        a, b = self.value(expr.lhs, types.int64), self.value(expr.rhs, types.int64)
        if operation in _WITH_OVERFLOW:
            pair = getattr(builder, f"{_WITH_OVERFLOW[operation]}_with_overflow")(a, b)
            self.raise_if(builder.extract_value(pair, 1), OverflowError, TOO_LARGE)
            return builder.extract_value(pair, 0)
        if operation in (operator.truediv, operator.floordiv, operator.mod):
            self.raise_if(builder.icmp_signed("==", b, _WORD(0)), ZeroDivisionError, BY_ZERO)
        if operation is operator.floordiv:
            negates_least = builder.and_(builder.icmp_signed("==", a, _LEAST), builder.icmp_signed("==", b, _WORD(-1)))
            self.raise_if(negates_least, OverflowError, TOO_LARGE)
        if operation is operator.pow:  # the exponent is a constant, 0 or more
            power = _DOUBLE(1.0)
            for _ in range(min(self.typeof(expr.rhs.name).literal_value, 64)):
                power = builder.fmul(power, builder.sitofp(a, _DOUBLE))
            self.raise_if(self.reaches(power, 2.0**63), OverflowError, TOO_LARGE)
        if operation in (operator.lshift, operator.rshift):
            self.raise_if(builder.icmp_signed("<", b, _WORD(0)), ValueError, "negative shift count")
            count = builder.select(builder.icmp_signed("<", b, _WORD(63)), b, _WORD(63))
            if operation is operator.rshift:
                return builder.ashr(a, count)
            shifted = builder.shl(a, count)
            lost = builder.icmp_signed("!=", builder.ashr(shifted, count), a)
            self.raise_if(builder.or_(lost, builder.icmp_signed("==", shifted, _LEAST)), OverflowError, TOO_LARGE)
            return shifted
        return None

    def reaches(self, x: Any, size: float) -> Any:
        """Whether |x| >= size, or x is NaN."""
        magnitude = self.builder.call(self.module.declare_intrinsic("llvm.fabs", [_DOUBLE]), [x])
        return self.builder.fcmp_unordered(">=", magnitude, _DOUBLE(size))

    def check_negation(self, variable: Any) -> None:
        if self.kind(variable) == "int":
            self.raise_if(
                self.builder.icmp_signed("==", self.value(variable, types.int64), _LEAST), OverflowError, TOO_LARGE
            )

    def check_rounding(self, x: Any) -> None:
        with cgutils.if_unlikely(self.builder, self.reaches(x, 2.0**63)):
            self.raise_if(self.builder.fcmp_unordered("uno", x, x), ValueError, "cannot convert float NaN to integer")
            self.raise_if(self.reaches(x, math.inf), OverflowError, "cannot convert float infinity to integer")
            self.raise_if(cgutils.true_bit, OverflowError, TOO_LARGE)

    def check_math(self, name: str, arguments: list[Any], result: Any) -> None:
        """CPython's rule: NaN may only come from NaN, and infinity only from what is not finite."""
        builder = self.builder
        with cgutils.if_unlikely(builder, self.reaches(result, math.inf)):
            excused, is_nan = cgutils.false_bit, builder.fcmp_unordered("uno", result, result)
            for x in arguments:
                excuse = builder.select(is_nan, builder.fcmp_unordered("uno", x, x), self.reaches(x, math.inf))
                excused = builder.or_(excused, excuse)
            self.raise_if(builder.not_(excused), ValueError, f"math.{name}: math domain or range error")
