"""`**`. Its type, and whether it is an error, depend on the values as well as on their types."""

import math
import operator
from typing import Any

import numpy as np

from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.library.by_lane import of_numbers
from pso_core.compiler.wide.values.code import Code, Local
from pso_core.compiler.wide.values.numbers import Number, is_number
from pso_core.compiler.wide.values.python_types import Types, kinds_of, of_python

TOO_LARGE = "a whole number passes 64 bits. Write it as a float, such as 2.0 for 2"
_NEGATIVE = "a whole number is raised to a negative power. Write it as a float, such as 2.0 for 2"
_NO_RESULT = "a power is too large, or has no real value"


def refuse_wrapping(code: Code, types: Types, result: Number, *operands: Number) -> Number:
    """Raise if a result that is held as a float passes 64 bits where NumPy may have worked in whole numbers."""
    if result.kind is float and np.int64 in types:
        with code.when(abs(result) >= 2.0**63, likely=False):
            first, second = (operand.to(float).is_whole() for operand in operands)
            code.refuse(first & second, Unsure, TOO_LARGE)
    return result


def _by_squaring(x: Number, exponent: int) -> Number:
    result = x.lift(x.kind(1))
    for bit in reversed(f"{exponent:b}"):
        result, x = result * x if bit == "1" else result, x * x
    return result


def refuse_root_of_infinity(code: Code, x: Number, n: Number) -> None:
    """NumPy gives NaN or infinity for it, depending on the shapes."""
    code.refuse(x.eq(-math.inf) & n.eq(0.5), Unsure, "minus infinity is raised to the power 0.5")


def real_power(code: Code, x: Number, exponent: Any) -> Number:
    """As the C library's `pow`, but for the last bits: a whole power is worked out by squaring."""
    n = code.number(exponent)
    is_constant = x.kind is float and x.varying and not isinstance(exponent, Number)
    if n.kind is float and (isinstance(exponent, Number) or exponent == 0.5):
        refuse_root_of_infinity(code, x, n)
    if is_constant and exponent == 0.5:  # LLVM makes a root of this power, and a product of the square
        return abs(x.intrinsic("sqrt"))
    if is_constant and (exponent == 2 or (type(exponent) is int and abs(exponent) <= 64)):
        result = _by_squaring(x, abs(int(exponent)))
        result = 1.0 / result if exponent < 0 else result
    else:
        result = of_numbers(code, operator.pow, x, n)
    if n.kind is float or (type(exponent) is int and exponent >= 0):
        return result
    mended = Local(code, result)
    with code.when((n < 0) & ~((abs(result) > 1e-300) & (abs(result) < 1e300)), likely=False):
        mended.set(of_numbers(code, operator.pow, x, n.to(float)))  # the inverse of the result was out of range
    return mended.get()


def _whole_power(code: Code, x: Number, exponent: Any) -> Number:
    if type(exponent) is int and 0 <= exponent < 64:
        limit = int(2 ** (62.9 / max(exponent, 1)))
        code.refuse((x > limit) | (x < -limit), Unsure, TOO_LARGE)
        return _by_squaring(x, exponent)
    n = code.number(exponent).to(int)
    code.refuse(n < 0, Unsure, _NEGATIVE)
    size = of_numbers(code, operator.pow, abs(x.to(float)), n)
    code.refuse((size > 2.0**63 - 2.0**20) | (n > 2**53), Unsure, TOO_LARGE)
    return of_numbers(code, operator.pow, x, n)


def power(code: Code, types: Types, x: Number, exponent: Any) -> Number:
    """`types` are those of the result for a positive exponent."""
    n = code.number(exponent)
    if np.bool_ in x.types and n.kind is not float:
        raise Unsupported("a whole power of NumPy's True or False does not compile")
    x, exponent = x.to(int) if x.kind is bool else x, n.to(int) if n.kind is bool else exponent
    if kinds_of(types) == [int]:
        return _whole_power(code, x, exponent).typed(types)
    result = real_power(code, x, exponent)
    if float in types or int in types:
        with code.when(~result.is_finite(), likely=False):
            code.refuse(x.to(float).is_finite() & n.to(float).is_finite(), Unsure, _NO_RESULT)
    if np.int64 in types:
        code.refuse((n < 0) & x.to(float).is_whole() & n.to(float).is_whole(), Unsure, _NEGATIVE)
    return refuse_wrapping(code, types, result, x, n).typed(types | of_python(float) if int in types else types)


def inverse_power(code: Code, base: Any, exponent: Any) -> Number | None:
    """A power such as `2 ** -k` of Python's ints, which is a float unless k is 0 or less. None for other operands."""
    if not all(is_number(value) and code.number(value).types == {int} for value in (base, exponent)):
        return None
    result = of_numbers(code, operator.pow, code.number(base).to(float), code.number(exponent).to(float))
    code.refuse(~(abs(result) < 2.0**53), Unsure, _NO_RESULT)
    return result.typed(of_python(float) if type(exponent) is int and exponent < 0 else of_python(int, float))
