"""Vector forms of log, sin, cos and the norm that give the very bits of the C library and of BLAS.

Each is worked out to about 64 bits, as a sum of two floats. Those libraries err by little more than half a unit in the
last place, so they round the same way, unless the value lies almost midway between two floats. In those few lanes the
library itself is asked (the test is that of Ziv, 1991). Where its accuracy is not known, it is always asked.
"""

import math
import platform
from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache, partial
from typing import Any

import numpy as np
from llvmlite import ir

from pso_core.compiler import LANES
from pso_core.compiler.wide.arrays import Array, indices, laid_out, offset
from pso_core.compiler.wide.by_lane import of_numbers, patched
from pso_core.compiler.wide.code import Cell, Code
from pso_core.compiler.wide.memory import Scratch
from pso_core.compiler.wide.numbers import Number

Pair = tuple[Number, Number]  # a value, and a small correction to it
_DIGITS = Context(prec=50)
_PI = Fraction("3.14159265358979323846264338327950288419716939937510582097494459")
_WHOLE = 1.5 * 2.0**52  # added to a number, it leaves the nearest whole number in the last bits
_STEPS = 256  # of either table
_LOWEST = 0x3FE6A8 << 40  # the bits of about sqrt(1/2), such that 1 lies in the middle of a step


def _split(value: Fraction, bits: int | None = None) -> tuple[float, float]:
    """As a sum of two floats. With `bits`, the first has only so many after the point, so its multiples are exact."""
    high = float(value) if bits is None else round(value * 2**bits) / 2**bits
    return high, float(value - Fraction(high))


def _exact_log(x: float) -> Fraction:
    return Fraction(_DIGITS.ln(Decimal(x)))


@cache
def _logarithms() -> bytes:
    """For each step, a short number c near its inverse, and -log c. c is kept in the last 20 bits of the correction."""
    middles = (_LOWEST + (2 * np.arange(_STEPS) + 1 << 43)).view(float)
    grid = np.where(middles < 1, 128, 256)
    inverses = np.rint(grid / middles) / grid
    table = np.array([_split(-_exact_log(c), 40) for c in inverses]) + [0, 2.0**-200]
    bits = table.view(np.int64)
    bits[:, 1] = bits[:, 1] >> 20 << 20 | inverses.view(np.int64) >> 44
    return table.tobytes()


@cache
def _sines() -> bytes:
    """Over a turn and a half."""
    unit = 2**160
    quarter = []
    for k in range(_STEPS // 4 + 1):
        angle = term = total = int(2 * _PI * k / _STEPS * unit)
        for n in range(2, 44, 2):
            total += (term := -term * angle * angle // (n * (n + 1) * unit * unit))
        quarter.append(_split(Fraction(total, unit)))
    half = np.array(quarter + quarter[-2:0:-1])
    return np.concatenate([half, -half, half]).tobytes()


def _look_up(code: Code, table: bytes, row: Number, ahead: int = 0) -> Pair:
    """Each lane's row of two floats, in one load."""
    builder, two = code.builder, ir.VectorType(ir.DoubleType(), 2)
    start = builder.bitcast(code.context.insert_const_bytes(builder.module, table), two.as_pointer())
    rows = [builder.load(builder.gep(start, [(row.lane(code.number(k)) + ahead).ir]), align=1) for k in range(LANES)]

    def shuffled(a: Any, b: Any, order: Any) -> Any:
        return builder.shuffle_vector(a, b, ir.VectorType(ir.IntType(32), len(order))(list(order)))

    def joined(parts: list[Any]) -> Any:
        half = len(parts) // 2
        return shuffled(joined(parts[:half]), joined(parts[half:]), range(4 * half)) if half else parts[0]

    even, odd = joined(rows[::2]), joined(rows[1::2])
    first, second = (shuffled(even, odd, [k // 2 * 2 + k % 2 * LANES + j for k in range(LANES)]) for j in (0, 1))
    return row.new(first), row.new(second)


def _polynomial(z: Number, *coefficients: float) -> Any:
    """The lowest power comes first."""
    return z.fma(_polynomial(z, *coefficients[1:]), coefficients[0]) if coefficients[1:] else coefficients[0]


def _log(code: Code, x: Number) -> tuple[Pair, Number]:
    """With x = 2^k m, log x = k log 2 - log c + log(1 + r), where r = m c - 1 is exact. Also gives where this holds."""
    above = x.bits_as(int) + ((1024 << 52) - _LOWEST)
    m = ((above & 2**52 - 1) + _LOWEST).bits_as(float)
    k = ((above >> 52) & 0xFFF | 1075 << 52).bits_as(float) - (2.0**52 + 1024)
    known, known_low = _look_up(code, _logarithms(), (above >> 44) & _STEPS - 1)
    r = m.fma((known_low.bits_as(int) << 44).bits_as(float), -1.0)
    log_2, log_2_low = _split(_exact_log(2), 40)
    base = k.fma(log_2, known)
    high = base + r
    series = _polynomial(r, *((-1) ** (n + 1) / n for n in range(2, 9)))
    return (high, (r * r).fma(series, k.fma(log_2_low, known_low) + (base - high + r))), (x > 1e-300) & (x < 1e300)


def _sine(ahead: int, code: Code, x: Number) -> tuple[Pair, Number]:
    """sin(a + d) = sin a cos d + cos a sin d, where a is the step nearest to x, and `ahead` more."""
    marked = x.fma(float(_STEPS / (2 * _PI)), _WHOLE)
    steps, row = marked - _WHOLE, marked.bits_as(int) & _STEPS - 1
    step, step_low = _split(2 * _PI / _STEPS, 38)
    near = steps.fma(-step, x)
    d = steps.fma(-step_low, near)
    d_low, z = steps.fma(-step_low, near - d), d * d
    (sin, sin_low), (cos, cos_low) = (_look_up(code, _sines(), row, ahead + more) for more in (0, _STEPS // 4))
    high = cos.fma(d, sin)
    low = cos.fma(d, sin - high) + cos.fma(d_low, cos_low.fma(d, sin_low))
    odd = cos * d * _polynomial(z, -1 / 6, 1 / 120, -1 / 5040)
    return (high, z.fma(sin.fma(_polynomial(z, -1 / 2, 1 / 24, -1 / 720), odd), low)), abs(x) < 1e4


# For each function: its vector form, the most that this errs by, and the most that glibc errs by before its last
# rounding, relatively and absolutely. glibc's sources give 0.519 units in the last place for log and 0.55 for the
# others. The absolute bounds come from the steps of its tables, and are 1.6 times the largest errors measured.
_FORMS: dict[Any, tuple[Callable[[Code, Number], tuple[Pair, Number]], float, float, float]] = {
    math.log: (_log, 2.0**-65, 2.0**-57, 2.0**-61),
    math.sin: (partial(_sine, 0), 2.0**-63.5, 2.0**-56.3, 2.0**-59.7),
    math.cos: (partial(_sine, _STEPS // 4), 2.0**-63.5, 2.0**-56.3, 2.0**-59.7),
}


@cache
def _has_known_library() -> bool:
    name, version = platform.libc_ver()
    return name == "glibc" and tuple(map(int, version.split(".")[:2])) >= (2, 28)


def _rounded(value: Pair, margin: Number) -> tuple[Number, Number]:
    """The nearest float, and whether it is the nearest to everything within the margin."""
    high, low = value
    result = high + (low + margin)
    return result, result.eq(high + (low - margin))


def estimate(code: Code, function: Any, x: Number) -> tuple[Number, Number]:
    """`function(x)`, and the lanes of the mask in which it is in doubt."""
    if not _has_known_library():
        return x, code.mask
    form, own, relative, absolute = _FORMS[function]
    value, holds = form(code, x)
    result, sure = _rounded(value, x.lift(absolute).min(abs(value[0]).fma(relative, own)))
    return result, code.mask & ~(sure & holds)


def elementary(code: Code, function: Any, value: Any) -> Number:
    x = code.number(value).to(float)
    if not x.varying:
        return of_numbers(code, function, x)
    return patched(code, *estimate(code, function, x), lambda one: of_numbers(code, function, one), x)


def of_array(function: Any, array: Array) -> Array:
    """As `elementary` for each element. Doubts are noted as bits and settled afterwards, so the loop has no branch."""
    code, builder = array.code, array.code.builder
    extents = [code.largest(length) for length in array.shape]
    size, words = math.prod(extents), code.number(math.prod(extents)) + 7 >> 3
    given, results = Scratch(code, float, True), Scratch(code, float, True)
    doubts = Scratch(code, int, False, fixed=True)
    for memory, items in ((given, size), (results, size), (doubts, words)):
        memory.reserve(items)
    with code.loop(words) as k:
        doubts.store(k, 0)
    with indices(code, array.shape) as index:
        item, x = offset(index, extents), array.get(index).to(float, True)
        result, doubtful = estimate(code, function, x)
        given.store(item, x)
        results.store(item, result)
        builder.store(builder.bitcast(doubtful.ir, ir.IntType(LANES)), builder.gep(doubts.start(), [item.ir]))
    with code.loop(words) as k, code.each_lane(doubts.load(k)) as bit:
        place = k * 64 + bit  # counted in lanes from the first item
        results.store_lane(0, place, of_numbers(code, function, given.load_lane(0, place)))
    return laid_out(results, array.shape, extents)


@cache
def _norm_is_extended() -> bool:
    """Whether BLAS sums the squares in 64 bits, as OpenBLAS does on x86. In 53 bits, this sum would lose its tail."""
    from scipy.linalg.blas import dnrm2

    return all(dnrm2(np.r_[1.0, np.full(n, 2.0**-28), 1.0, 1.0, 1.0]) == 2 + n * 2.0**-58 for n in (128, 256, 1024))


def norm(code: Code, vector: Array, ask_blas: Callable[[Array], Number]) -> Number:
    vector = vector.stored()
    if not (vector.sample().varying and _norm_is_extended()):
        return ask_blas(vector)
    total, errors = Cell(code, 0.0, True), Cell(code, 0.0, True)
    with indices(code, vector.shape) as index:
        x, before = vector.get(index), total.get()
        total.set(after := x.fma(x, before))
        added = after - before
        errors.set(errors.get() + (x.fma(x, -added) + (before - (after - added))))
    root = total.get().intrinsic("sqrt")
    correction = ((-root).fma(root, total.get()) + errors.get()) / (root + root)
    result, sure = _rounded((root, correction), root * ((vector.size * 0.5 + 3.0) * 2.0**-64))
    final = Cell(code, result)
    with code.when(~(sure & (root > 1e-140) & (root < 1e140)), likely=False):
        final.set(ask_blas(vector))
    return final.get()
