"""The papers' functions, for eight points at once. `x[i, d]` is coordinate d of point i; `scale[d]` is Griewank's.

Terms are added in the textbook's order, since results near the optimum show the rounding of that order.
"""

import math
from typing import Any

from pso_core.compiler import LANES
from pso_core.compiler.lanes import get_lane, inlined, spread, with_lane
from pso_core.problems.elementary import cos_turns


@inlined
def _exp(powers: Any) -> Any:
    for lane in range(LANES):
        powers = with_lane(powers, math.exp(get_lane(powers, lane)), lane)
    return powers


@inlined
def sphere(x: Any, i: int, dimensions: int, scale: Any) -> Any:
    total = spread(0.0)
    for d in range(dimensions):
        total += x[i, d] * x[i, d]
    return total


@inlined
def rosenbrock(x: Any, i: int, dimensions: int, scale: Any) -> Any:
    total = spread(0.0)
    for d in range(dimensions - 1):
        valley, offset = x[i, d + 1] - x[i, d] * x[i, d], x[i, d] - 1.0
        total += 100.0 * (valley * valley) + offset * offset
    return total


@inlined
def rastrigin(x: Any, i: int, dimensions: int, scale: Any) -> Any:
    total = spread(0.0)
    for d in range(dimensions):
        total += x[i, d] * x[i, d] - 10.0 * cos_turns(x[i, d]) + 10.0
    return total


@inlined
def griewank(x: Any, i: int, dimensions: int, scale: Any) -> Any:
    total, product = spread(0.0), spread(1.0)
    for d in range(dimensions):
        total += x[i, d] * x[i, d]
        product *= cos_turns(x[i, d] * scale[d])
    return total / 4000.0 - product + 1.0


@inlined
def _ackley(x: Any, i: int, dimensions: int, steepness: float) -> Any:
    squares, cosines = spread(0.0), spread(0.0)
    for d in range(dimensions):
        squares += x[i, d] * x[i, d]
        cosines += cos_turns(x[i, d])
    return -20.0 * _exp(-steepness * math.sqrt(squares / dimensions)) - _exp(cosines / dimensions) + 20.0 + math.e


@inlined
def ackley(x: Any, i: int, dimensions: int, scale: Any) -> Any:
    return _ackley(x, i, dimensions, 0.2)


@inlined
def ackley_002(x: Any, i: int, dimensions: int, scale: Any) -> Any:
    return _ackley(x, i, dimensions, 0.02)


@inlined
def schaffer(x: Any, i: int, dimensions: int, scale: Any) -> Any:
    squares = sphere(x, i, dimensions, scale)
    damping = 1.0 + 0.001 * squares
    return 0.5 - 0.5 * cos_turns(math.sqrt(squares) / math.pi) / (damping * damping)  # sin^2 r - 1/2 = -cos(2r) / 2
