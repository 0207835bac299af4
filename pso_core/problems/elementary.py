"""exp, log, powers and sines of eight numbers at once, to a few units in the last place.

A call to the C library would take one lane at a time. These are polynomials, so their bits are the same on any CPU.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from pso_core.compiler import choose
from pso_core.compiler.lanes import fused, inlined, lanes, words

_LN2, _LN2_REST = math.log(2), 2.3190468138462996e-17  # ln 2, and what rounding took from it
TURN, _TURN_REST = 2 * math.pi, 2.4492935982947064e-16
_FRACTION, _BIAS = 52, 1023  # a float's bits of fraction, and the bias of its exponent
_WHOLE = 2.0**_FRACTION  # beside it, the last bits of a float count in steps of 1


def _bits(number: float) -> Any:
    return words.llvm(int(np.float64(number).view(np.int64)))


def _polynomial(coefficients: Sequence[float]) -> Any:
    """A compiled function for Horner's rule. The constant term comes first."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        fma = context.get_function(fused, lanes(lanes, lanes, lanes))
        total = lanes.llvm(coefficients[-1])
        for coefficient in coefficients[-2::-1]:
            total = fma(builder, (total, values[0], lanes.llvm(coefficient)))
        return total

    return intrinsic(lambda context, x: (lanes(lanes), emit))


# Taylor's series, cut where the next term is below 2e-17: of exp(r) for |r| <= ln(2) / 2 and for |r| <= 0.1, and of
# (2 artanh(s) / s - 2) / s^2 in s^2 for |s| <= 0.172.
_exp_series = _polynomial([1 / math.factorial(k) for k in range(14)])
exp_of_small = _polynomial([1 / math.factorial(k) for k in range(10)])
_artanh_series = _polynomial([2 / k for k in range(3, 21, 2)])
# Chebyshev fit of sin(pi r) / r in r^2 for |r| <= 1/2; its error is below 1e-18.
_sine_series = _polynomial(
    [
        3.141592653589793,
        -5.167712780049969,
        2.5501640398773007,
        -0.5992645293189447,
        0.0821458865731029,
        -0.007370430505916944,
        0.0004662998161898394,
        -2.1903497074626018e-05,
        7.697826768224191e-07,
    ]
)


@intrinsic
def _two_to_the(context: Any, whole: Any) -> Any:
    """For a whole number from -1022 to 1023."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        exponent = builder.bitcast(builder.fadd(values[0], lanes.llvm(_WHOLE + _BIAS)), words.llvm)
        return builder.bitcast(builder.shl(exponent, words.llvm(_FRACTION)), lanes.llvm)

    return lanes(lanes), emit


@intrinsic
def _split(context: Any, x: Any) -> Any:
    """k and m such that x = 2^k m, where m lies between the square roots of 1/2 and 2."""

    def emit(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> Any:
        bits, shift = builder.bitcast(values[0], words.llvm), words.llvm(_FRACTION)
        biased = builder.lshr(builder.add(bits, builder.sub(_bits(1.0), _bits(math.sqrt(0.5)))), shift)
        k = builder.fsub(builder.bitcast(builder.or_(biased, _bits(_WHOLE)), lanes.llvm), lanes.llvm(_WHOLE + _BIAS))
        m = builder.bitcast(builder.add(builder.sub(bits, builder.shl(biased, shift)), _bits(1.0)), lanes.llvm)
        return context.make_tuple(builder, signature.return_type, [k, m])

    return types.UniTuple(lanes, 2)(lanes), emit


@inlined
def exp(x: Any) -> Any:
    """Overflows to infinity, but never falls below 1e-307."""
    x = min(max(x, -707.0), 710.0)
    k = np.rint(x * (1 / _LN2))
    return 2.0 * _exp_series(fused(k, -_LN2_REST, fused(k, -_LN2, x))) * _two_to_the(k - 1.0)


@inlined
def log(x: Any) -> Any:
    """Of |x|. Always finite: about -709 below 1e-308, and 710 for infinity and NaN."""
    k, m = _split(abs(x))
    s = (m - 1.0) / (m + 1.0)
    square = s * s
    return fused(k, _LN2, fused(s * square, _artanh_series(square), s + s))


@inlined
def power(x: Any, exponent: Any) -> Any:
    """For x >= 0 and a positive exponent. 0, infinity and NaN stay as they are."""
    return choose(x + x > x, exp(exponent * log(x)), x)


@inlined
def sine_within(half_turns: Any) -> Any:
    """sin(pi r), for |r| <= 1/2."""
    return _sine_series(half_turns * half_turns) * half_turns


@inlined
def sin_turns(turns: Any) -> Any:
    """sin(2 pi turns)."""
    r = 2.0 * (turns - np.rint(turns))
    return sine_within(max(min(r, 1.0 - r), -1.0 - r))


@inlined
def cos_turns(turns: Any) -> Any:
    """cos(2 pi turns), as 1 - 2 sin^2(pi r) for the exact remainder r: never above 1, and exactly 1 at 0."""
    sine = sine_within(turns - np.rint(turns))
    return fused(-2.0 * sine, sine, 1.0)


@inlined
def cos(x: Any) -> Any:
    """Whole turns are taken off before anything is rounded, so a large x loses nothing."""
    turns = np.rint(x * (1 / TURN))
    return cos_turns(fused(turns, -_TURN_REST, fused(turns, -TURN, x)) * (1 / TURN))
