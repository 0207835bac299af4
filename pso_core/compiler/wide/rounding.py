"""Vector forms of log, sin, cos and the norm that give the very bits of the C library and of BLAS.

Each is worked out to about 64 bits, as a sum of two floats. Those libraries err by little more than half a unit in the
last place, so they round the same way, unless the value lies almost midway between two floats. In those few lanes the
library itself is asked (the test is that of Ziv, 1991). Where its accuracy is not known, it is always asked.
"""

import math
import platform
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

from pso_core.compiler import LANES
from pso_core.compiler.wide.arrays import Array, indices, laid_out, offset
from pso_core.compiler.wide.by_lane import of_numbers, patched
from pso_core.compiler.wide.code import Cell, Code
from pso_core.compiler.wide.memory import Scratch
from pso_core.compiler.wide.numbers import Number

Pair = tuple[Number, Number]  # a value, and a small correction to it
_PI = Fraction("3.14159265358979323846264338327950288419716939937510582097494459")
_LOG_2 = Fraction("0.69314718055994530941723212145817656807550013436025525412068")
_WHOLE = 1.5 * 2.0**52  # added to a number, it leaves the nearest whole number in the last bits
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))


def _split(value: Fraction, count: int = 2) -> list[float]:
    return [float(value), *_split(value - Fraction(float(value)), count - 1)] if count else []


def _polynomial(z: Number, coefficients: Sequence[Any]) -> Any:
    """Estrin's scheme, whose steps do not wait for each other. The lowest power comes first."""
    if len(coefficients) == 1:
        return coefficients[0]
    pairs = [z.fma(b, a) for a, b in zip(coefficients[::2], coefficients[1::2], strict=False)]
    return _polynomial(z * z, pairs + list(coefficients[2 * len(pairs) :]))


def _product(a: Number, b: Any) -> Pair:
    return (high := a * b), a.fma(b, -high)


def _ordered_sum(larger: Number, smaller: Number) -> Pair:
    return (high := larger + smaller), smaller - (high - larger)


def _log(x: Number) -> tuple[Pair, Number]:
    """x = 2^k m, and log m = 2 (s + s^3 / 3 + ...) for s = (m - 1) / (m + 1). Also gives the lanes where this holds."""
    bits = x.bits_as(int)
    exponent = (bits + ((1024 << 52) - _ROOT_HALF)) & (0xFFF << 52) - 2**64
    m = (bits - exponent + (1024 << 52)).bits_as(float)
    shifted = x.new(x.builder.lshr(exponent.ir, x.lift(52).to(int, True).ir))
    k = (shifted | (1075 << 52)).bits_as(float) - (2.0**52 + 1024)
    above, below = m - 1.0, m + 1.0
    inverse = 1.0 / below
    s = above * inverse
    s_low = (-s).fma(m - (below - 1.0), (-s).fma(below, above)) * inverse
    z, z_low = _product(s, s)
    cube, cube_low = _product(s, z)
    third, third_low = _split(Fraction(2, 3))
    term, term_low = _product(cube, third)
    rest = z.fma(_polynomial(z, [2 / n for n in range(5, 27, 2)]), third_low)
    low = cube.fma(rest, s.fma(z_low, cube_low).fma(third, term_low))
    low = (s_low + s_low).fma(z.fma(z.fma(z, z), z) + 1.0, low)
    high, error = _ordered_sum(s + s, term)
    log_2 = round(_LOG_2 * 2**40) / 2**40  # short, so that k times it is exact
    total, more = _ordered_sum(k * log_2, high)
    return (total, k.fma(float(_LOG_2 - Fraction(log_2)), low + error + more)), (x > 1e-300) & (x < 1e300)


def _sine(x: Number, quarter: float) -> tuple[Pair, Number]:
    """sin(x + quarter pi), from Taylor's series at the nearest zero."""
    marked = x.fma(float(1 / _PI), quarter) + _WHOLE
    turns = quarter - (marked - _WHOLE)
    first, second, third = _split(_PI, 3)
    near = turns.fma(first, x)
    lost = (abs(x) < 1.0).choose(x - (near - turns * first), 0.0)  # from 1 on, `near` is exact
    r = turns.fma(second, near)
    r_low = turns.fma(third, turns.fma(second, near - r)) + lost
    z, z_low = _product(r, r)
    z_low = (r + r).fma(r_low, z_low)
    series = [Fraction((-1) ** n, math.factorial(2 * n + 1)) for n in range(13)]
    high, low = _polynomial(z, [float(c) for c in series[4:]]), x.lift(0.0)
    for c, c_low in map(_split, series[3::-1]):
        after = high.fma(z, c)
        high, low = after, low.fma(z, high.fma(z_low, high.fma(z, c - after) + c_low))
    value, error = _product(r, high)
    sign = marked.bits_as(int) << 63
    parts = [(part.bits_as(int) ^ sign).bits_as(float) for part in (value, r.fma(low, r_low.fma(high, error)))]
    return (parts[0], parts[1]), (abs(x) < 1e5) & (abs(r) > 1e-4)


# function: its vector form, and the most that glibc errs by before its last rounding, absolutely and relatively.
# Its sources give 0.519 units in the last place for log and 0.55 for the others; the absolute bounds are those of its
# tables, and lie a factor of 1.6 or more above the largest errors measured.
_FORMS: dict[Any, tuple[Callable[[Number], tuple[Pair, Number]], float, float]] = {
    math.log: (_log, 2.0**-61, 2.0**-57),
    math.sin: (lambda x: _sine(x, 0.0), 2.0**-59.7, 2.0**-56.3),
    math.cos: (lambda x: _sine(x, 0.5), 2.0**-59.7, 2.0**-56.3),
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
    form, absolute, relative = _FORMS[function]
    value, holds = form(x)
    result, sure = _rounded(value, (abs(value[0]) * relative).min(absolute))
    return result, code.mask & ~(sure & holds)


def elementary(code: Code, function: Any, value: Any) -> Number:
    x = code.number(value).to(float)
    if not x.varying:
        return of_numbers(code, function, x)
    return patched(code, *estimate(code, function, x), lambda one: of_numbers(code, function, one), x)


def of_array(function: Any, array: Array) -> Array:
    """As `elementary` for each element. Doubts are listed first and settled afterwards: the main loop has no branch."""
    code = array.code
    extents = [code.largest(length) for length in array.shape]
    given, results = Scratch(code, float, True), Scratch(code, float, True)
    doubts, count = Scratch(code, int, False, fixed=True), Cell(code, 0)
    for memory in (given, results, doubts):
        memory.reserve(math.prod(extents))
    with indices(code, array.shape) as index:
        item, x = offset(index, extents), array.get(index).to(float, True)
        result, doubtful = estimate(code, function, x)
        given.store(item, x)
        results.store(item, result)
        doubts.store_lane(count.get(), item, item << LANES | doubtful.flags())
        count.set(count.get() + doubtful.flags().ne(0))
    with code.loop(count.get()) as k:
        doubt = doubts.load(k)
        with code.each_lane(doubt & (2**LANES - 1)) as lane:
            item = doubt >> LANES
            results.store_lane(item, lane, of_numbers(code, function, given.load_lane(item, lane)))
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
