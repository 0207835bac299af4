"""Python's own functions of single numbers, and those of `math`."""

import math
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pso_core.compiler import choose
from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.library import exact_rounding
from pso_core.compiler.wide.library.by_lane import of_numbers
from pso_core.compiler.wide.library.operators import folded, operate
from pso_core.compiler.wide.library.powers import real_power
from pso_core.compiler.wide.values.code import Code
from pso_core.compiler.wide.values.numbers import Number
from pso_core.compiler.wide.values.python_types import NO_AXES, is_mixed, of_numpy, of_python, result_types

TESTS: dict[str, Callable[[Number], Number]] = {
    "isnan": lambda x: x.ne(x),
    "isinf": lambda x: abs(x).eq(math.inf),
    "isfinite": Number.is_finite,
}
_OF_ONE = "exp exp2 expm1 log2 log10 log1p tan asin acos atan sinh cosh tanh asinh acosh atanh erf erfc gamma lgamma"
_OF_TWO = "atan2 hypot copysign"


def _checked(code: Code, name: str, result: Number, *given: Number) -> Number:
    """`math` raises where the C library makes a NaN or an infinity."""
    with code.when(~result.is_finite(), likely=False):
        is_new = result.ne(result).choose(given[0].eq(given[0]), given[0].is_finite())
        for x in given[1:]:
            is_new &= result.ne(result).choose(x.eq(x), x.is_finite())
        code.refuse(is_new, Unsure, f"`math.{name}` has no finite value here")
    return result.typed(of_python(float))


def _real(code: Code, value: Any) -> Number:
    return code.number(value).to(float)


def _of_one(function: Any, code: Code, x: Any, /) -> Number:
    x = _real(code, x)
    if function in (math.sqrt, math.fabs):
        result = x.intrinsic(function.__name__)
    elif function in (math.log, math.sin, math.cos):
        result = exact_rounding.elementary(code, function, x)
    else:
        if function in (math.gamma, math.lgamma):
            code.refuse((x <= 0) & x.eq(x.intrinsic("floor")), Unsure, f"`math.{function.__name__}` has a pole here")
        result = of_numbers(code, function, x)
    return _checked(code, function.__name__, result, x)


def _of_two(function: Any, code: Code, x: Any, y: Any, /) -> Number:
    x, y = _real(code, x), _real(code, y)
    return _checked(code, function.__name__, of_numbers(code, function, x, y), x, y)


def _log(code: Code, x: Any, base: Any = ..., /) -> Number:
    result = _of_one(math.log, code, x)
    return result if base is ... else operate(code, operator.truediv, result, _of_one(math.log, code, base))


def _pow(code: Code, x: Any, y: Any, /) -> Number:
    x, y = _real(code, x), code.number(y)
    return _checked(code, "pow", real_power(code, x, y.to(int) if y.kind is bool else y), x, y.to(float))


def _test(name: str, code: Code, x: Any, /) -> Number:
    return TESTS[name](_real(code, x))


def _to_whole(function: Any, instruction: str, code: Code, x: Any, /) -> Number:
    x = code.number(x)
    if NO_AXES in x.types and function in (round, math.trunc):
        raise Unsupported(f"`{function.__name__}` does not take an array without axes")
    types = result_types(function, x.types)
    if x.kind is int and np.int64 in x.types and function in (math.floor, math.ceil):  # these make it a float first
        x = x.to(float)
    return code.truncated(x.intrinsic(instruction).typed(x.types) if x.kind is float else x).typed(types)


def scaled_round(code: Code, x: Number, digits: Any, exactly: bool = False) -> Number:
    """Round to decimals. NumPy rounds the float nearest to x 10^digits; Python rounds that number `exactly`."""
    if type(digits) is not int or not 0 <= digits <= 22:
        raise Unsupported("the number of decimals must be a constant from 0 to 22")
    if x.kind is not float:
        return x
    scaled = x * 10.0**digits
    nearest = scaled.intrinsic("rint")
    if exactly:
        error = x.fma(10.0**digits, -scaled)
        is_tie = abs(scaled - nearest).eq(0.5) & error.ne(0)
        nearest = is_tie.choose(scaled + (error > 0).choose(0.5, -0.5), nearest)
        code.refuse(x.is_finite() & ~(abs(scaled) < 2.0**52), Unsure, "a very large number is rounded to decimals")
    return nearest / 10.0**digits


def _round(code: Code, number: Any, ndigits: Any = None) -> Number:
    if ndigits is None:
        return _to_whole(round, "rint", code, number)
    x = code.number(number)
    if NO_AXES in x.types or np.bool_ in x.types:
        raise Unsupported("`round` takes neither an array without axes, nor NumPy's True and False")
    result = scaled_round(code, x, ndigits, exactly=float in x.types)
    if {float, np.float64} <= x.types or (is_mixed(x.types) and x.kind is float):
        other = scaled_round(code, x, ndigits, exactly=float not in x.types)
        code.refuse(result.ne(other) & x.eq(x), Unsure, "Python and NumPy round this number differently")
    return result.typed(result_types(_round_to_zero, x.types))


def _round_to_zero(x: Any) -> Any:
    return round(x, 0)


def _float(code: Code, x: Any, /) -> Any:
    value = folded(float, x)
    return _real(code, x).typed(of_python(float)) if value is None else value


def _int(code: Code, x: Any, /) -> Any:
    value = folded(int, x)
    return code.truncated(x) if value is None else value


def _divmod(code: Code, a: Any, b: Any, /) -> tuple[Any, Any]:
    return operate(code, operator.floordiv, a, b), operate(code, operator.mod, a, b)


SCALAR_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    **{getattr(math, name): partial(_of_one, getattr(math, name)) for name in _OF_ONE.split()},
    **{each: partial(_of_one, each) for each in (math.sqrt, math.fabs, math.sin, math.cos, math.degrees, math.radians)},
    **{getattr(math, name): partial(_of_two, getattr(math, name)) for name in _OF_TWO.split()},
    **{getattr(math, name): partial(_test, name) for name in TESTS},
    **{each: partial(_to_whole, each, each.__name__) for each in (math.floor, math.ceil, math.trunc)},
    math.log: _log,
    math.pow: _pow,
    round: _round,
    int: _int,
    float: _float,
    bool: lambda code, x, /: code.number(x).typed(of_python(bool)),
    np.int64: lambda code, x, /: code.truncated(x).typed(of_numpy(int)),
    np.float64: lambda code, x, /: code.number(x).typed(of_numpy(float)),
    abs: lambda code, x, /: operate(code, operator.abs, x),
    pow: lambda code, base, exp: operate(code, operator.pow, base, exp),
    divmod: _divmod,
    choose: lambda code, condition, if_true, if_false: code.number(condition).either(if_true, if_false),
}
