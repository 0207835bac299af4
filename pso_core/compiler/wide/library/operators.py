"""Python's operators, on numbers and arrays.

Python's whole numbers have no limit, so where one passes 64 bits the code raises. NumPy's wrap around, as ours do.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.library.by_lane import of_numbers
from pso_core.compiler.wide.library.powers import TOO_LARGE, power, refuse_wrapping
from pso_core.compiler.wide.values.arrays import elementwise, is_ndarray
from pso_core.compiler.wide.values.code import Code
from pso_core.compiler.wide.values.numbers import Number, describe, is_number
from pso_core.compiler.wide.values.python_types import KINDS, Types, kinds_of, result_types

_LOWEST = -(2**63)
_BY_ZERO = "a number is divided by zero"


def _add(code: Code, types: Types, a: Number, b: Number) -> Number:
    if np.bool_ in types and len(types) > 1:
        raise Unsupported("`+` may mean `or` here, as it does for NumPy's True and False. Use `int()` on one side")
    total = a + b
    if total.kind is int and int in types:
        code.refuse(((total ^ a) & (total ^ b)) < 0, Unsure, TOO_LARGE)
    return refuse_wrapping(code, types, total, a, b)


def _subtract(code: Code, types: Types, a: Number, b: Number) -> Number:
    difference = a - b
    if difference.kind is int and int in types:
        code.refuse(((a.to(int) ^ b) & (difference ^ a)) < 0, Unsure, TOO_LARGE)
    return refuse_wrapping(code, types, difference, a, b)


def _multiply(code: Code, types: Types, a: Number, b: Number) -> Number:
    product = a * b
    if product.kind is int and int in types:
        with code.when((((a + 2**31) | (b + 2**31)) & -(2**32)).ne(0), likely=False):
            code.refuse(abs(a.to(float) * b) > 2.0**63 - 2.0**12, Unsure, TOO_LARGE)
    return refuse_wrapping(code, types, product, a, b)


def _divide(code: Code, types: Types, a: Number, b: Number) -> Number:
    if float in types:
        code.refuse(b.eq(0), ZeroDivisionError, _BY_ZERO)
    return a / b


def _divide_down(function: Any, code: Code, types: Types, a: Number, b: Number) -> Number:
    """`//` or `%`."""
    if types != {np.int64}:
        code.refuse(b.eq(0), ZeroDivisionError, _BY_ZERO)
    if float not in (a.kind, b.kind):
        if int in types and function is operator.floordiv:
            code.refuse(a.eq(_LOWEST) & b.eq(-1), Unsure, TOO_LARGE)
        return a.divmod(b)[function is operator.mod]
    if int in kinds_of(types):
        code.refuse((abs(a) >= 2.0**53) | (abs(b) >= 2.0**53), Unsure, "a very large number may be whole, or a float")
    return of_numbers(code, function, a, b)


def _shift(function: Any, code: Code, types: Types, a: Number, b: Number) -> Number:
    code.refuse((b < 0) | (b > 63), Unsure, "a number is shifted by fewer than 0 or more than 63 bits")
    result = function(a.to(int), places := b & 63)
    if function is operator.lshift and int in types:
        code.refuse((result >> places).ne(a), Unsure, TOO_LARGE)
    return result


def _signed(function: Any, code: Code, types: Types, a: Number) -> Number:
    """`-` or `abs`."""
    if a.kind is int and int in types:
        code.refuse(a.eq(_LOWEST), Unsure, TOO_LARGE)
    return function(a)


def _invert(code: Code, types: Types, a: Number) -> Number:
    if np.bool_ in types and len(types) > 1:
        raise Unsupported("`~` gives -2 for Python's True, and False for NumPy's, and this may be either. Use `not`")
    return ~a.typed(types)


def _compare(function: Any, code: Code, types: Types, a: Number, b: Number) -> Number:
    for whole, real in ((a, b), (b, a)):
        if whole.kind is int and int in whole.types and float in real.types:  # Python does not round the int
            code.refuse((whole > 2**53) | (whole < -(2**53)), Unsure, "a very large int is compared with a float")
    return function(a, b)


def _bare(function: Any, code: Code, types: Types, *numbers: Number) -> Number:
    return function(*numbers)


OPERATORS: dict[Any, Callable[..., Number]] = {
    operator.add: _add,
    operator.sub: _subtract,
    operator.mul: _multiply,
    operator.truediv: _divide,
    operator.pow: power,
    operator.invert: _invert,
    operator.pos: partial(_bare, lambda a: a),
    operator.eq: partial(_compare, Number.eq),
    operator.ne: partial(_compare, Number.ne),
    **{each: partial(_compare, each) for each in (operator.lt, operator.le, operator.gt, operator.ge)},
    **{each: partial(_divide_down, each) for each in (operator.floordiv, operator.mod)},
    **{each: partial(_shift, each) for each in (operator.lshift, operator.rshift)},
    **{each: partial(_signed, each) for each in (operator.neg, operator.abs)},
    **{each: partial(_bare, each) for each in (operator.and_, operator.or_, operator.xor)},
}


def folded(function: Any, *operands: Any) -> Any:
    """The number that Python gives, if all operands are constants and it gives one. Otherwise None."""
    if not all(type(operand) in (*KINDS, str) for operand in operands):
        return None
    if function in (operator.pow, operator.lshift) and type(operands[1]) is int and operands[1] > 4096:
        return None
    try:
        result = function(*operands)
    except (ArithmeticError, TypeError, ValueError):
        return None
    return result if type(result) in KINDS else None


def on_numbers(code: Code, function: Any, *operands: Any) -> Any:
    # A power of a float is not folded, since ours may differ in the last bit, and runs must stay what they were.
    is_float_power = function is operator.pow and type(operands[0]) is float
    if not is_float_power and (result := folded(function, *operands)) is not None:
        return result
    numbers = [code.number(operand) for operand in operands]
    types = result_types(function, *(number.types for number in numbers))
    if function is operator.pow:
        return OPERATORS[function](code, types, numbers[0], operands[1])
    return OPERATORS[function](code, types, *numbers).typed(types)


def operate(code: Code, function: Any, *operands: Any) -> Any:
    if all(is_number(operand) or type(operand) is str for operand in operands):
        return on_numbers(code, function, *operands)
    if not any(map(is_ndarray, operands)):
        raise Unsupported(f"this operator does not compile for {' and '.join(map(describe, operands))}")
    result = elementwise(code, partial(on_numbers, code, function), *operands)
    if function is operator.pow and int in kinds_of(result.types):
        return result.stored()  # NumPy raises for any one negative power, even if that element is never used
    return result
