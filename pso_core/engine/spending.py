"""`swarm.evaluate` and `swarm.resize`: how a step spends evaluations itself.

`swarm` is one run's. These functions are compiled for compiled steps, and run as they stand for those in plain Python.
"""

import ctypes
import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload, register_jitable

from pso_core.compiler.lanes import INLINED
from pso_core.compiler.views import call_address, method
from pso_core.engine.optional import needs
from pso_core.engine.standard import HUGE, Stopped

_C_FUNCTION = ctypes.CFUNCTYPE(*[ctypes.c_int64] * 4)
_either_way = register_jitable(error_model="numpy")


class Left(BaseException):
    """Leaves a step in plain Python at the budget, or after the objective failed. `except Exception` lets it pass."""


def _leave() -> None:
    raise Left


@overload(_leave, jit_options=INLINED)
def _leave_compiled() -> Any:
    def leave() -> None:
        raise Stopped

    return leave


def _call(function: int, problem: int, first: int, stop: int) -> int:
    return _C_FUNCTION(function)(problem, first, stop)


@overload(_call, jit_options=INLINED)
def _call_compiled(function: int, problem: int, first: int, stop: int) -> Any:
    def call(function: int, problem: int, first: int, stop: int) -> int:
        return call_address(function, problem, first, stop)

    return call


@_either_way
def count(swarm: Any, row: int) -> None:
    """Count the evaluation of one row of `_points`, and note the lowest value yet."""
    found = swarm._found[row]
    swarm._evaluations += 1
    swarm._idle = 0.0
    if found < swarm._lowest:
        swarm._lowest = found
        if found <= swarm._target:
            swarm._reached = min(swarm._reached, swarm._evaluations)
        lowest, points = swarm._lowest_position, swarm._points
        for d in range(swarm.dimensions):
            lowest[d] = points[row, d]
    if swarm._evaluations == swarm._checkpoints[swarm._recorded]:
        swarm._curve[swarm._recorded] = swarm._lowest
        swarm._recorded += 1


@_either_way
def evaluate_point(swarm: Any, x: Any) -> float:
    """The value at x, or where the boundary rule brings a copy of it."""
    if swarm._evaluations >= swarm._budget:
        swarm._active = swarm._moving = 0.0
        _leave()
    if len(x) != swarm.dimensions:
        raise ValueError("evaluate() takes a point with one number for each dimension, or an array of such rows")
    row, points, lower, upper = swarm._capacity, swarm._points, swarm.lower, swarm.upper
    bounded, reflect = swarm._bounded, swarm._reflect
    for d in range(swarm.dimensions):
        given = float(x[d])
        if math.isnan(given):
            raise ValueError("evaluate() was given a point that holds NaN")
        if bounded and not lower[d] <= given <= upper[d]:
            wall = min(max(given, lower[d]), upper[d])
            given = min(max(wall + (wall - given), lower[d]), upper[d]) if reflect else wall
        points[row, d] = given
    if _call(swarm._objective, swarm._problem, row, row + 1):
        _leave()
    count(swarm, row)
    value = max(min(HUGE, swarm._found[row]), -HUGE)
    if value < swarm._trial_value:
        swarm._trial_value = value
        trial = swarm._trial
        for d in range(swarm.dimensions):
            trial[d] = points[row, d]
    return value


def _evaluate_rows(swarm: Any, x: Any) -> Any:
    values = np.empty(len(x))
    for k in range(len(x)):
        values[k] = evaluate_point(swarm, x[k])
    return values


def _evaluate(swarm: Any, x: Any) -> Any:
    x = np.atleast_1d(np.asarray(x, float))
    if x.ndim > 2:
        raise ValueError(f"evaluate() takes a point or an array of rows, not the shape {x.shape}")
    return _evaluate_rows(swarm, x) if x.ndim == 2 else np.float64(evaluate_point(swarm, x))


@overload(_evaluate, jit_options=INLINED, strict=False)
def _evaluate_compiled(swarm: Any, x: Any) -> Any:
    if isinstance(x, types.Array) and x.ndim == 2:
        return _evaluate_rows
    return lambda swarm, x: evaluate_point(swarm, x)


@method
def evaluate(swarm: Any, x: Any) -> Any:
    return _evaluate(swarm, x)


@needs("_numbers")
def _forget(swarm: Any, i: int) -> None:
    for k in swarm._numbers_of[i]:
        swarm._numbers[k] = swarm._numbers_first[k]
    for k in swarm._flags_of[i]:
        swarm._flags[k] = swarm._flags_first[k]


@method
def resize(swarm: Any, n: int) -> None:
    if not 1 <= n <= swarm._capacity or n != int(n):
        raise ValueError("resize() takes a whole number from 1 to `p.particles`, the number that the swarm starts with")
    before = swarm.particles
    swarm.particles = int(n)
    swarm._size = float(n)
    swarm._moving = min(swarm._moving, swarm._size)
    for i in range(before, int(n)):
        _forget(swarm, i)
        for d in range(swarm.dimensions):
            low, high, limit = swarm._start_lower[d], swarm._start_upper[d], swarm.max_velocity[d]
            swarm.position[i, d] = swarm.own_best[i, d] = min(swarm.uniform(low, high), high)
            swarm.velocity[i, d] = swarm.uniform(-limit, limit)
        if swarm._begun:  # else the first evaluation of the swarm is still to come
            value = evaluate_point(swarm, swarm.position[i])
            swarm.value[i] = swarm.previous_value[i] = swarm.own_best_value[i] = value
