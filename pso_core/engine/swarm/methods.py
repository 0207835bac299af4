"""The methods of `swarm`, apart from its random numbers.

`swarm` is one run's. These functions are compiled for compiled steps, and run as they stand for those in plain Python.
"""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload, register_jitable

from pso_core.compiler.lanes import INLINED
from pso_core.compiler.views import method, wide_method
from pso_core.engine.evaluation import call_objective, confined, on_grid, record, remaining
from pso_core.engine.evaluator import RunEnded
from pso_core.engine.swarm.optional import needs
from pso_core.engine.swarm.standard import finite


def _end_run() -> None:
    raise RunEnded


@overload(_end_run, jit_options=INLINED)
def _end_run_compiled() -> Any:
    def end_run() -> None:
        raise RuntimeError  # numba raises no BaseException. From a run that is not active, an error goes no further

    return end_run


def _find_value(swarm: Any, row: int) -> None:
    try:
        swarm._evaluator.call_objective(row, row + 1)
    except BaseException:
        raise RunEnded from None


@overload(_find_value, jit_options=INLINED, strict=False)
def _find_value_compiled(swarm: Any, row: int) -> Any:
    return lambda swarm, row: call_objective(swarm, row, row + 1)


@register_jitable(error_model="numpy")
def evaluate_point(swarm: Any, x: Any) -> float:
    """The value at x, or where the boundary rule brings a copy of it."""
    if not remaining(swarm):
        swarm._active = swarm._moving = 0.0
        _end_run()
    if len(x) != swarm.dimensions:
        raise ValueError("evaluate() takes a point with one number for each dimension, or an array of such rows")
    row, points, lower, upper = swarm._capacity, swarm._points, swarm.lower, swarm.upper
    for d in range(swarm.dimensions):
        given = float(x[d])
        if math.isnan(given):
            raise ValueError("evaluate() was given a point that holds NaN")
        points[row, d] = confined(swarm, given, lower[d], upper[d]) if swarm._bounded else given
    for d in range(len(swarm._grid)):
        points[row, d] = on_grid(swarm, points[row, d], d)
    _find_value(swarm, row)
    value = finite(record(swarm, points, row, swarm._cost[row], swarm._violation[row]))
    swarm._idle = 0.0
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


@needs("_shows_parts")
def _take_parts(swarm: Any, i: int) -> None:
    """Of the point that `evaluate_point` had last."""
    swarm._own_cost[i] = finite(swarm._cost[swarm._capacity])
    swarm._own_violation[i] = finite(swarm._violation[swarm._capacity])


@needs("_shows_parts")
def _swap_parts(swarm: Any, i: int, j: int) -> None:
    for values in (swarm._own_cost, swarm._own_violation, swarm._previous_cost, swarm._previous_violation):
        values[i], values[j] = values[j], values[i]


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
            _take_parts(swarm, i)


@needs("_numbers")
def _swap_memory(swarm: Any, i: int, j: int) -> None:
    """`memory.py` lays out these stores."""
    numbers, flags = swarm._numbers, swarm._flags
    for k in range(swarm._numbers_of.shape[1]):
        a, b = swarm._numbers_of[i, k], swarm._numbers_of[j, k]
        numbers[a], numbers[b] = numbers[b], numbers[a]
    for k in range(swarm._flags_of.shape[1]):
        a, b = swarm._flags_of[i, k], swarm._flags_of[j, k]
        flags[a], flags[b] = flags[b], flags[a]


@method
def swap(swarm: Any, i: int, j: int) -> None:
    if not (0 <= i < swarm.particles and 0 <= j < swarm.particles):
        raise IndexError("swap() got a number that is no particle's")
    for rows in (swarm.position, swarm.velocity, swarm.own_best):
        for d in range(swarm.dimensions):
            rows[i, d], rows[j, d] = rows[j, d], rows[i, d]
    for values in (swarm.value, swarm.previous_value, swarm.own_best_value):
        values[i], values[j] = values[j], values[i]
    _swap_parts(swarm, i, j)
    _swap_memory(swarm, i, j)


@wide_method
def some_dimensions(swarm: Any, probability: float) -> Any:
    """Draws once per pick, not once per dimension.

    `_wait` is exponential with mean 1, and each dimension uses up -log(1 - probability) of it. Since that distribution
    has no memory, calls with different probabilities can share it.
    """
    count = 0
    if probability > 0.0:
        if probability != swarm._probability:
            swarm._probability = probability
            swarm._hazard = -math.log1p(-min(probability, 1.0 - 2.0**-53))
        d, rest = 0, swarm._hazard * swarm.dimensions
        while swarm._wait < rest:
            d = min(d + int(swarm._wait / swarm._hazard), swarm.dimensions - 1)
            swarm._picked[count] = d
            count += 1
            d += 1
            rest = swarm._hazard * (swarm.dimensions - d)
            swarm._wait = -math.log(1.0 - swarm.random())
        swarm._wait -= rest
    return swarm._picked[:count]
