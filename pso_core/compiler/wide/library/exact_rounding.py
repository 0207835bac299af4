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
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir

from pso_core.compiler import LANES
from pso_core.compiler.wide.library.by_lane import of_numbers, patched
from pso_core.compiler.wide.values.arrays import Array, indices, laid_out, offset
from pso_core.compiler.wide.values.code import Code, Local
from pso_core.compiler.wide.values.memory import Scratch
from pso_core.compiler.wide.values.numbers import Number

Pair = tuple[Number, Number]  # a value, and a small correction to it
Numbers = tuple[Number, ...]
_DIGITS = Context(prec=50)
_PI = Fraction("3.14159265358979323846264338327950288419716939937510582097494459")
_WHOLE = 1.5 * 2.0**52  # added to a number, it leaves the nearest whole number in the last bits
_STEPS = 256  # of either table
_LOWEST = 0x3FE6A8 << 40  # the bits of about sqrt(1/2), such that 1 lies in the middle of a step


def _split(value: Fraction, bits: int | None = None) -> tuple[float, float]:
    """The value as two floats. With `bits`, the first has only so many after the point, so its multiples are exact."""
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
    """The table of sines, each as a sum of two floats, over a turn and a half."""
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


def _polynomial(z: Number, *coefficients: Any) -> Any:
    """The lowest power comes first."""
    return z.fma(_polynomial(z, *coefficients[1:]), coefficients[0]) if coefficients[1:] else coefficients[0]


def _reduce_log(code: Code, x: Number) -> Numbers:
    """With x = 2^k m, log x = k log 2 - log c + log(1 + r), where r = m c - 1 is exact."""
    above = x.bits_as(int) + ((1024 << 52) - _LOWEST)
    m = ((above & 2**52 - 1) + _LOWEST).bits_as(float)
    k = ((above >> 52) & 0xFFF | 1075 << 52).bits_as(float) - (2.0**52 + 1024)
    known, known_low = _look_up(code, _logarithms(), (above >> 44) & _STEPS - 1)
    r = m.fma((known_low.bits_as(int) << 44).bits_as(float), -1.0)
    log_2, log_2_low = _split(_exact_log(2), 40)
    return ((x > 1e-300) & (x < 1e300)).choose(r, math.nan), k.fma(log_2, known), k.fma(log_2_low, known_low)


def _sum_log(code: Code, r: Number, base: Number, base_low: Number) -> Numbers:
    high, square = base + r, r * r
    pairs = [r.fma(1 / (n + 1), -1 / n) for n in (2, 4, 6)]
    return high, square.fma(_polynomial(square, *pairs, -1 / 8), base_low + (base - high + r))


def _reduce_sine(ahead: int, code: Code, x: Number) -> Numbers:
    """sin(a + d) = sin a cos d + cos a sin d, where a is the step nearest to x, and `ahead` more."""
    marked = x.fma(float(_STEPS / (2 * _PI)), _WHOLE)
    steps, row = marked - _WHOLE, marked.bits_as(int) & _STEPS - 1
    step, step_low = _split(2 * _PI / _STEPS, 38)
    near = (abs(x) < 1e4).choose(steps.fma(-step, x), math.nan)
    d = steps.fma(-step_low, near)
    (sin, sin_low), (cos, cos_low) = (_look_up(code, _sines(), row, ahead + more) for more in (0, _STEPS // 4))
    return d, sin, cos, cos.fma(steps.fma(-step_low, near - d), cos_low.fma(d, sin_low))


def _sum_sine(code: Code, d: Number, sin: Number, cos: Number, low: Number) -> Numbers:
    high, z = cos.fma(d, sin), d * d
    odd = cos * d * _polynomial(z, -1 / 6, 1 / 120, -1 / 5040)
    return high, z.fma(sin.fma(_polynomial(z, -1 / 2, 1 / 24, -1 / 720), odd), cos.fma(d, sin - high) + low)


class _Form(NamedTuple):
    """The stages lead from x to a pair, which is NaN where they do not hold. The rest are bounds on errors.

    glibc's sources give 0.519 units in the last place for log, and 0.55 for sin and cos. Its absolute errors follow
    from the steps of its tables; the bounds here are 1.6 times the largest that were measured.
    """

    stages: tuple[Callable[..., Numbers], ...]
    own: float
    relative: float  # of glibc's, before its last rounding
    absolute: float


_FORMS = {
    math.log: _Form((_reduce_log, _sum_log), 2.0**-65, 2.0**-57, 2.0**-61),
    math.sin: _Form((partial(_reduce_sine, 0), _sum_sine), 2.0**-63.5, 2.0**-56.3, 2.0**-59.7),
    math.cos: _Form((partial(_reduce_sine, _STEPS // 4), _sum_sine), 2.0**-63.5, 2.0**-56.3, 2.0**-59.7),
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


def _estimate(code: Code, form: _Form, high: Number, low: Number) -> tuple[Number, Number]:
    """The result, and the lanes of the mask in which it is in doubt."""
    result, sure = _rounded((high, low), high.lift(form.absolute).min(abs(high).fma(form.relative, form.own)))
    return result, code.mask & ~(sure & _has_known_library())


def elementary(code: Code, function: Any, value: Any) -> Number:
    x = code.number(value).to(float)
    if not x.varying:
        return of_numbers(code, function, x)
    numbers: Numbers = (x,)
    for stage in _FORMS[function].stages:
        numbers = stage(code, *numbers)
    return patched(code, *_estimate(code, _FORMS[function], *numbers), partial(of_numbers, code, function), x)


def of_array(function: Any, array: Array) -> Array:
    """As `elementary` for each element.

    Each stage has a loop of its own, short and without a branch, so that the processor overlaps its rounds. Doubts are
    noted as bits, and settled afterwards.
    """
    code, builder, form = array.code, array.code.builder, _FORMS[function]
    extents = [code.largest(length) for length in array.shape]
    size = code.number(math.prod(extents))
    given, *kept = (Scratch(code, float, True) for _ in range(5))
    doubts, words = Scratch(code, int, False, fixed=True), size + 7 >> 3
    for memory in (given, *kept, doubts):
        memory.reserve(size)
    with code.loop(words) as k:
        doubts.store(k, 0)
    count = 0
    for stage in form.stages:
        with indices(code, array.shape) as index:
            item = offset(index, extents)
            if not count:
                given.store(item, x := array.get(index).to(float, True))
            numbers = stage(code, *([memory.load(item) for memory in kept[:count]] or [x]))
            for memory, number in zip(kept, numbers, strict=False):
                memory.store(item, number)
            count = len(numbers)
    results = kept[0]
    with indices(code, array.shape) as index:
        item = offset(index, extents)
        result, doubtful = _estimate(code, form, kept[0].load(item), kept[1].load(item))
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
    if not (vector.sample.varying and _norm_is_extended()):
        return ask_blas(vector)
    total, errors, bits = Local(code, 0.0, True), Local(code, 0.0, True), Local(code, 0, True)
    with indices(code, vector.shape) as index:
        x, before = vector.get(index), total.get()
        total.set(after := x.fma(x, before))
        bits.set(bits.get() | x.bits_as(int))
        added = after - before
        errors.set(errors.get() + (x.fma(x, -added) + (before - (after - added))))
    root = total.get().intrinsic("sqrt")
    correction = ((-root).fma(root, total.get()) + errors.get()) / (root + root)
    result, sure = _rounded((root, correction), root * ((vector.size * 0.5 + 3.0) * 2.0**-64))
    zero = (bits.get() << 1).eq(0)
    final = Local(code, zero.choose(0.0, result))
    with code.when(~(zero | sure & (root > 1e-140) & (root < 1e140)), likely=False):
        final.set(ask_blas(vector))
    return final.get()
