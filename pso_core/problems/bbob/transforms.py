"""What BBOB does to a point before a function's shape meets it. `z[d]` is coordinate d of eight points."""

import math
from typing import Any

import numpy as np

from pso_core.compiler import choose
from pso_core.compiler.lanes import inlined, spread
from pso_core.problems.elementary import TURN, exp, exp_of_small, log, sin_turns


@inlined
def multiply(matrix: Any, z: Any, result: Any, n: int) -> None:
    """Four rows at a time, so that four sums are under way at once. Rows past the last repeat it.

    Nothing is fused, which gives ioh's bits: Griewank-Rosenbrock magnifies a last bit a millionfold.
    """
    for a in range(0, n, 4):
        b, c, d = min(a + 1, n - 1), min(a + 2, n - 1), min(a + 3, n - 1)
        sum_a = sum_b = sum_c = sum_d = spread(0.0)
        for k in range(n):
            x = z[k]
            sum_a, sum_b = sum_a + matrix[a, k] * x, sum_b + matrix[b, k] * x
            sum_c, sum_d = sum_c + matrix[c, k] * x, sum_d + matrix[d, k] * x
        result[a], result[b], result[c], result[d] = sum_a, sum_b, sum_c, sum_d


@inlined
def _waves(x: Any, logarithm: Any) -> Any:
    first = sin_turns(logarithm * choose(x > 0.0, 10 / TURN, 5.5 / TURN))
    return 0.049 * (first + sin_turns(logarithm * choose(x > 0.0, 7.9 / TURN, 3.1 / TURN)))


@inlined
def oscillated(x: Any) -> Any:
    """T_osz(x) = x exp(0.049 (sin(c1 ln|x|) + sin(c2 ln|x|)))."""
    return x * exp_of_small(_waves(x, log(x)))


@inlined
def oscillate(z: Any, spare: Any, n: int) -> None:
    """`oscillated` for each coordinate. A CPU overlaps the rounds of short loops better than those of one long one."""
    for d in range(n):
        spare[d] = log(z[d])
    for d in range(n):
        spare[d] = _waves(z[d], spare[d])
    for d in range(n):
        z[d] = z[d] * exp_of_small(spare[d])


@inlined
def skew(z: Any, spare: Any, n: int, beta: float, ramp: Any) -> None:
    """T_asy: a positive z becomes z^(1 + beta ramp sqrt(z))."""
    for d in range(n):
        spare[d] = beta * ramp[d] * math.sqrt(max(z[d], 0.0)) * log(z[d])
    for d in range(n):
        z[d] = z[d] * exp(spare[d])


@inlined
def round_to_steps(z: Any, n: int) -> None:
    for d in range(n):
        z[d] = choose(abs(z[d]) > 0.5, np.rint(z[d]), np.rint(10.0 * z[d]) / 10.0)


@inlined
def beyond(x: Any, limit: float) -> Any:
    """The square of the distance from x to [-limit, limit]."""
    excess = max(abs(x) - limit, 0.0)
    return excess * excess
