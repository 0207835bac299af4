"""Numbers in the code being written. Python's operators on them emit the bare instructions.

The operators of a user's code, with Python's checks and types, are in `library/operators.py`.
"""

import math
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from pso_core.compiler import LANES
from pso_core.compiler.wide import Unsupported
from pso_core.compiler.wide.values.python_types import KINDS, Types, kinds_of, of_python, widest

_ELEMENTS = {bool: ir.IntType(1), int: ir.IntType(64), float: ir.DoubleType()}
_PLACE = ir.IntType(32)


def llvm_type(kind: type, varying: bool) -> Any:
    return ir.VectorType(_ELEMENTS[kind], LANES) if varying else _ELEMENTS[kind]


def _arithmetic(whole: str | None, real: str | None, least: type = int) -> tuple[Callable[..., "Number"], ...]:
    def forward(self: "Number", other: Any) -> "Number":
        a, b = self.alike(other, least=least)
        if (name := real if a.kind is float else whole) is None:
            raise Unsupported("this operator needs whole numbers")
        return self.new(getattr(self.builder, name)(a.ir, b.ir))

    return forward, lambda self, other: forward(self.lift(other), self)


def _comparison(symbol: str) -> Callable[..., "Number"]:
    def compare(self: "Number", other: Any) -> "Number":
        a, b = self.alike(other, least=int)
        real = self.builder.fcmp_unordered if symbol == "!=" else self.builder.fcmp_ordered
        return self.new((real if a.kind is float else self.builder.icmp_signed)(symbol, a.ir, b.ir))

    return compare


class Number:
    def __init__(self, builder: ir.IRBuilder, value: Any) -> None:
        self.builder, self.ir = builder, value
        self.varying = isinstance(value.type, ir.VectorType)
        element = value.type.element if self.varying else value.type
        self.kind: type = float if isinstance(element, ir.DoubleType) else int if element.width == 64 else bool
        self.types = of_python(self.kind)

    def typed(self, types: Types) -> "Number":
        """The same number, marked as having one of these types in Python."""
        number = self.new(self.to(kinds_of(types)[-1]).ir)
        number.types = types
        return number

    def new(self, value: Any) -> "Number":
        return Number(self.builder, value)

    def lift(self, value: Any) -> "Number":
        if isinstance(value, Number):
            return value
        if type(value) not in KINDS:
            raise Unsupported(f"a number is needed here, not {describe(value)}")
        if type(value) is int and not -(2**63) <= value < 2**63:
            raise Unsupported("a whole number does not fit into 64 bits. Write it as a float")
        return self.new(_ELEMENTS[type(value)](value))

    def to(self, kind: type, varying: bool = False) -> "Number":
        """The number converted to another kind, and put in every lane if `varying`."""
        value, builder = self.ir, self.builder
        if kind is bool and self.kind is not bool:
            value = self.ne(0).ir
        elif kind is not self.kind:
            casts = {(bool, int): builder.zext, (bool, float): builder.uitofp, (int, float): builder.sitofp}
            if self.kind is float and self.varying:  # an idle lane may hold anything, and must not become poison
                value = (abs(self) < 2.0**63).choose(self, -(2.0**63)).ir
            value = casts.get((self.kind, kind), builder.fptosi)(value, llvm_type(kind, self.varying))
        if varying and not self.varying:
            first = builder.insert_element(llvm_type(kind, True)(ir.Undefined), value, _PLACE(0))
            value = builder.shuffle_vector(first, first, ir.VectorType(_PLACE, LANES)(None))
        return self if value is self.ir else self.new(value)

    def alike(self, *others: Any, least: type = bool, varying: bool = False) -> list["Number"]:
        numbers = [self, *map(self.lift, others)]
        kind = widest(least, *(number.kind for number in numbers))
        return [number.to(kind, varying or any(each.varying for each in numbers)) for number in numbers]

    __add__, __radd__ = _arithmetic("add", "fadd")
    __sub__, __rsub__ = _arithmetic("sub", "fsub")
    __mul__, __rmul__ = _arithmetic("mul", "fmul")
    __truediv__, __rtruediv__ = _arithmetic(None, "fdiv", float)
    __and__, __rand__ = _arithmetic("and_", None, bool)
    __or__, __ror__ = _arithmetic("or_", None, bool)
    __xor__, __rxor__ = _arithmetic("xor", None, bool)
    __lshift__, __rlshift__ = _arithmetic("shl", None)
    __rshift__, __rrshift__ = _arithmetic("ashr", None)
    __lt__, __le__, __gt__, __ge__ = _comparison("<"), _comparison("<="), _comparison(">"), _comparison(">=")
    eq, ne = _comparison("=="), _comparison("!=")

    def __bool__(self) -> bool:
        raise TypeError("the value of a Number is not known during the translation")

    def __invert__(self) -> "Number":
        return self ^ (True if self.kind is bool else -1)

    def __neg__(self) -> "Number":
        return self.new(self.builder.fneg(self.ir)) if self.kind is float else 0 - self

    def __abs__(self) -> "Number":
        return self.intrinsic("fabs") if self.kind is float else self if self.kind is bool else self.max(-self)

    def divmod(self, other: Any) -> tuple["Number", "Number"]:
        """The quotient and remainder of whole numbers. As in NumPy, both are 0 for a divisor of 0."""
        a, b = self.alike(other, least=int)
        divisor = (b.eq(0) | (b.eq(-1) & a.eq(-(2**63)))).choose(1, b)
        whole, rest = self.new(self.builder.sdiv(a.ir, divisor.ir)), self.new(self.builder.srem(a.ir, divisor.ir))
        under = rest.ne(0) & ((rest ^ b) < 0)
        return b.eq(0).choose(0, whole - under), under.choose(rest + b, rest)

    def choose(self, if_true: Any, if_false: Any) -> "Number":
        a, b = self.lift(if_true).alike(if_false, varying=self.varying)
        return self.new(self.builder.select(self.to(bool).ir, a.ir, b.ir))

    def either(self, if_true: Any, if_false: Any) -> "Number":
        """As `choose`, and the result has the types of both."""
        return self.choose(if_true, if_false).typed(self.lift(if_true).types | self.lift(if_false).types)

    def is_finite(self) -> "Number":
        return abs(self) < math.inf

    def is_whole(self) -> "Number":
        """Whether an int64 could hold this value."""
        return self.eq(self.intrinsic("floor")) & (abs(self) <= 2.0**63)

    def min(self, other: Any) -> "Number":
        """As in Python, the first stands unless the second is strictly beyond it."""
        return (self > other).choose(other, self)

    def max(self, other: Any) -> "Number":
        return (self < other).choose(other, self)

    def intrinsic(self, name: str, *others: Any) -> "Number":
        values = [number.ir for number in self.alike(*others, least=float)]
        suffix = f"v{LANES}f64" if isinstance(values[0].type, ir.VectorType) else "f64"
        return self.new(call(self.builder, f"llvm.{name}.{suffix}", values[0].type, *values))

    def fma(self, factor: Any, term: Any) -> "Number":
        return self.intrinsic("fma", factor, term)

    def bits_as(self, kind: type) -> "Number":
        return self.new(self.builder.bitcast(self.ir, llvm_type(kind, self.varying)))

    def count_bits(self) -> "Number":
        return self.new(call(self.builder, f"llvm.ctpop.v{LANES}i64", self.ir.type, self.ir))

    def lane(self, lane: "Number") -> "Number":
        return self.new(self.builder.extract_element(self.ir, lane.ir)) if self.varying else self

    def flags(self) -> "Number":
        """A varying truth as a whole number, with a bit for each lane."""
        return self.new(self.builder.zext(self.builder.bitcast(self.ir, ir.IntType(LANES)), _ELEMENTS[int]))


def call(builder: ir.IRBuilder, name: str, returns: Any, *values: Any) -> Any:
    """Call a function of LLVM's or of the C library."""
    signature = ir.FunctionType(returns, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), values)


def describe(value: Any) -> str:
    """What a value of the translation is, for a message."""
    if is_number(value):
        return "a number"
    if isinstance(value, list | tuple | str):
        return "a list" if isinstance(value, list) else "a tuple" if isinstance(value, tuple) else "text"
    return "None" if value is None else getattr(value, "description", f"a value of type {type(value).__name__}")


def is_varying(value: Any) -> bool:
    return isinstance(value, Number) and value.varying


def is_number(value: Any) -> bool:
    return isinstance(value, Number) or type(value) in KINDS
