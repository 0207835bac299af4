"""What `minimize` minimises: a callable with scipy's conventions, or a function of the package's, by name."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from pso_core.api.constraints import GivenConstraints
from pso_core.api.workers import count_of_workers, spread
from pso_core.compiler import LANES
from pso_core.compiler.block import per_run
from pso_core.errors import UserError
from pso_core.problems.boxes import warn
from pso_core.problems.function import Batch, CompiledInstances, Function
from pso_core.problems.own import callable_batch
from pso_core.problems.placement import Placement


class Objective(NamedTuple):
    batch: Batch  # gives costs and violations, if there is a `largest_violation`
    largest_violation: Callable[[np.ndarray], float] | None = None


def _takes(fun: Callable[..., Any], count: int) -> bool:
    """Whether it can be called with a point and so many further arguments."""
    try:
        inspect.signature(fun).bind(*[None] * (1 + count))
    except TypeError:
        return False
    except ValueError:  # a built-in without a signature
        pass
    return True


@dataclass
class _WithArguments:
    """`fun(x, *args)`, in a form that any pool of processes can be sent."""

    fun: Callable[..., Any]
    args: tuple[Any, ...]
    otherwise: tuple[Any, ...] | None = None  # what to take for `args`, if the first call raises TypeError

    def __call__(self, x: np.ndarray) -> Any:
        if self.otherwise is not None:
            otherwise, self.otherwise = self.otherwise, None
            try:
                return self.fun(x.copy(), *self.args)
            except TypeError:
                self.args = otherwise
        return self.fun(x, *self.args)


def _with_arguments(fun: Callable[..., Any], args: Any) -> _WithArguments:
    """scipy's `differential_evolution` spreads a list over the parameters, and its `minimize` passes it whole."""
    if isinstance(args, tuple) or (isinstance(args, list) and not _takes(fun, 1)):
        return _WithArguments(fun, tuple(args))
    if not isinstance(args, list) or not _takes(fun, len(args)):
        return _WithArguments(fun, (args,))
    if len(args) != 1 or not isinstance(args[0], Real):  # in arithmetic with arrays, [2] does what 2 does
        warn("args is a list, which fun could take whole or item by item; it is tried whole. A tuple leaves no doubt.")
    return _WithArguments(fun, (args,), otherwise=tuple(args))


def _in_parallel(at_point: _WithArguments, workers: Any) -> Batch:
    """`workers` is a number of processes, or a function like `map`."""
    mapped = workers if callable(workers) else partial(spread, workers=count_of_workers(workers))
    checked = callable_batch(lambda returned: returned[0], (), False)

    def batch(points: np.ndarray) -> np.ndarray:
        returned = np.empty((len(points), 1), object)
        for k, value in enumerate(mapped(at_point, list(points))):
            returned[k, 0] = value
        return checked(returned)

    return batch


def of_callable(fun: Any, args: Any, vectorized: bool, workers: Any, constraints: GivenConstraints) -> Objective:
    at_point = _with_arguments(fun, args)
    if not callable(workers) and count_of_workers(workers) == 1:
        cost = callable_batch(at_point, (), vectorized)
    elif vectorized:
        raise UserError("Give either vectorized or workers: a vectorized function gets all points in one call.")
    else:
        cost = _in_parallel(at_point, workers)
    if not constraints:
        return Objective(cost)
    return Objective(lambda points: (cost(points), constraints.violations(points)), constraints.largest)


def of_function(function: Function, dimensions: int) -> Objective:
    """As the first run of `trials` meets it."""
    function.check_usable(dimensions)
    instances = function.instances([Placement(None, None)] * LANES, dimensions, [0] * LANES)
    batch = (
        _of_lanes(instances, function, dimensions) if isinstance(instances, CompiledInstances) else instances.batches[0]
    )
    if not function.is_constrained:
        return Objective(batch)
    return Objective(batch, lambda x: float(function.at(x)[1].excess.max(initial=0.0)))


def _of_lanes(instances: CompiledInstances, function: Function, dimensions: int) -> Batch:
    in_lanes, results = per_run(1, dimensions), per_run(2, 1)
    bound = instances.objective(in_lanes, results if function.is_constrained else results[0])

    def batch(points: np.ndarray) -> np.ndarray:
        found = np.empty((2, len(points)))
        for first in range(0, len(points), LANES):
            count = len(rows := points[first : first + LANES])
            in_lanes[0, :, :count] = rows.T
            bound(0, 1)
            found[:, first : first + count] = results[:, 0, :count]
        return found if function.is_constrained else found[0]

    return batch
