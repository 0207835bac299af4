"""What happens to every point that any optimiser evaluates: the boundary rule, the grid, the objective,
the order of its result among others, and the record.

These functions work on the fields of an `Evaluator`. `run` is a view of one run, and `runs` one of eight. Those for
one run are compiled where the caller is, and run as they stand for a step in plain Python.
"""

import math
from typing import Any

import numpy as np
from numba import njit
from numba.extending import register_jitable

from pso_core.compiler import LANES, choose
from pso_core.compiler.lanes import INLINED, any_lane, get_lane, inlined
from pso_core.compiler.python_calls import call_python
from pso_core.compiler.views import call_address, one_run

INFEASIBLE = 1e50  # under the feasibility rules, no feasible point's value reaches this, and no other is below it

# Without `_nrt`, numba counts no references to arrays, which would cost more than all else that is done for a point.
compiled_or_plain = register_jitable(**INLINED, _nrt=False)
_allocating_nothing = njit(**INLINED, _nrt=False)


@compiled_or_plain
def confined(view: Any, x: Any, low: Any, high: Any) -> Any:
    """A coordinate under the boundary rule: stopped at the wall, or mirrored in it."""
    wall = min(max(x, low), high)
    return min(max(wall + (wall - x), low), high) if view._reflect else wall


@compiled_or_plain
def remaining(view: Any) -> Any:
    return view._budget - view._evaluations


@compiled_or_plain
def on_grid(view: Any, x: Any, d: int) -> Any:
    """The nearest multiple of the coordinate's step that lies within the box."""
    step = view._grid[d]
    return min(max(np.rint(x / step) * step, view._grid_lower[d]), view._grid_upper[d]) if step else x


@compiled_or_plain
def standing(view: Any, cost: Any, violation: Any) -> Any:
    """One number that orders points by Deb's (2000) rules: the feasible by their cost, then the rest by violation."""
    if not view._constrained:
        return cost
    feasible = choose(cost < math.inf, min(cost, INFEASIBLE / 2), cost)
    return choose(violation <= 0, feasible, INFEASIBLE**2 * max(min(INFEASIBLE, violation), 2 / INFEASIBLE))


@compiled_or_plain
def shown_value(view: Any, cost: Any, violation: Any) -> Any:
    """What the optimiser is told, and minimises."""
    return cost + view._penalty * violation if view._penalty else standing(view, cost, violation)


@inlined
def call_objective(view: Any, first: int, stop: int) -> None:
    """Fill `_cost` and `_violation` for the rows `first:stop` of `_points`, in every lane."""
    if view._objective:
        call_address(view._objective, view._problem, first, stop)
    else:
        call_python(view._python_lanes, first, stop, 0)


@inlined
def evaluate_runs(runs: Any, first: int, stop: int) -> None:
    """Evaluate those rows of `_asked`. Without a grid, that is the same array as `_points`."""
    for row in range(first, stop if len(runs._grid) else first):
        for d in range(runs.dimensions):
            runs._points[row, d] = on_grid(runs, runs._asked[row, d], d)
    call_objective(runs, first, stop)


@compiled_or_plain
def _note(run: Any, points: Any, row: int, cost: float, violation: float) -> None:
    """Of the evaluation that was counted last. `_lowest` is NaN until there is a value that is not."""
    value = standing(run, cost, violation)
    if not (value >= run._lowest or math.isnan(value)):
        run._lowest, run._lowest_cost, run._lowest_violation = value, cost, violation
        if value <= run._target:
            run._reached = min(run._reached, run._evaluations)
        best = run._lowest_position
        for d in range(run.dimensions):
            best[d] = points[row, d]
    if run._evaluations == run._next_checkpoint:
        run._curve[run._recorded] = run._lowest
        run._recorded += 1
        run._next_checkpoint = run._checkpoints[run._recorded]


@compiled_or_plain
def record(run: Any, points: Any, row: int, cost: float, violation: float) -> float:
    """Count the evaluation of `points[row]`, keep the best point and the curve, and give the value to show."""
    run._evaluations += 1
    _note(run, points, row, cost, violation)
    return shown_value(run, cost, violation)


@inlined
def record_runs(runs: Any, due: Any, row: int) -> Any:
    """`record` for `_points[row]`, in the runs where `due` is 1. Most evaluations leave nothing to note."""
    cost, violation = runs._cost[row], runs._violation[row]
    runs._evaluations += due
    at_checkpoint = choose(runs._evaluations == runs._next_checkpoint, due, 0.0)
    news = choose(standing(runs, cost, violation) >= runs._lowest, at_checkpoint, due)
    if any_lane(news > 0):
        for lane in range(runs._runs):
            if get_lane(news, lane):
                run = one_run(runs, lane)
                _note(run, run._points, row, run._cost[row], run._violation[row])
    return shown_value(runs, cost, violation)


@_allocating_nothing
def _results_in_lanes(run: Any, points: Any, results: Any) -> None:
    """A compiled objective is the same in all lanes here, so it takes eight points at a time."""
    for first in range(0, results.shape[1], LANES):
        used = min(LANES, results.shape[1] - first)
        for lane in range(used):
            point = one_run(run, lane)._points
            for d in range(run.dimensions):
                point[0, d] = points[first + lane, d]
        call_objective(run, 0, 1)
        for lane in range(used):
            results[0, first + lane] = one_run(run, lane)._cost[0]
            results[1, first + lane] = one_run(run, lane)._violation[0]


@_allocating_nothing
def _evaluate_rows(run: Any, points: Any, results: Any, values: Any) -> None:
    count, lower, upper = results.shape[1], run.lower, run.upper
    for row in range(count if run._bounded else 0):
        for d in range(run.dimensions):
            points[row, d] = confined(run, points[row, d], lower[d], upper[d])
    for row in range(count):
        for d in range(len(run._grid)):
            points[row, d] = on_grid(run, points[row, d], d)
    if run._objective:
        _results_in_lanes(run, points, results)
    else:
        call_python(run._python_rows, np.int64(points.ctypes.data), np.int64(results.ctypes.data), count)
    for row in range(count):
        values[row] = record(run, points, row, results[0, row], results[1, row])
    if run._watcher:
        call_python(run._watcher, 1, np.int64(points.ctypes.data), count)


@inlined
def evaluate_rows(run: Any, points: Any, values: Any) -> int:
    """Evaluate a run's batch as far as its budget goes, and say how far that is. `points` are changed in place."""
    count = min(len(points), int(remaining(run)))
    if count:
        _evaluate_rows(run, points, np.empty((2, count)), values)
    return count
