"""`pso_core.minimize`: any variant on the user's own function, with scipy's conventions."""

import inspect
import random
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.optimize import Bounds, OptimizeResult

from pso_core.api.constraints import GivenConstraints, grid_of
from pso_core.api.defined_here import variant_from
from pso_core.api.keywords import UNSET, refuse_for_named_function, settle
from pso_core.api.objective import Objective, of_callable, of_function
from pso_core.engine.evaluator import Box, Evaluator, Handling
from pso_core.engine.runner import returned_early, seeded_globals, spend
from pso_core.errors import UserError
from pso_core.plugins.lint import source
from pso_core.plugins.variant import Variant
from pso_core.problems.boxes import ends, hint, warn, warn_of_lows_and_highs
from pso_core.problems.catalogue import load_function
from pso_core.problems.constraints import check_grid
from pso_core.problems.function import Function
from pso_core.settings import PENALTY, Budget, budget_for, one_of, whole_number

EVALUATIONS_PER_DIMENSION = 2_000
_LEAST_POPULATION = 20  # values that `convergence` is taken over, where an optimiser's batches are smaller
_EPSILON = np.finfo(float).eps


class _Stopped(Exception):
    """The callback asked to stop."""


def _box(bounds: Any, x0: Any, boundary: str) -> Box:
    try:
        start = None if x0 is None else np.atleast_1d(np.array(x0, float))
        if is_scipys := isinstance(bounds, Bounds):
            shape = np.shape(start) if start is not None and np.size(bounds.lb) == 1 else np.shape(bounds.lb)
            bounds = np.column_stack([np.broadcast_to(end, shape) for end in (bounds.lb, bounds.ub)])
        pairs = np.array(bounds, float)
    except (TypeError, ValueError) as error:
        raise UserError(f"bounds and x0 must hold numbers, one pair and one number per dimension: {error}") from None
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        found = f"not an array of shape {pairs.shape}.{hint(pairs)}"
        raise UserError(f"bounds must be one (low, high) pair per dimension, {found}")
    whole_number("dimensions", len(pairs))
    lower, upper = pairs.T
    for d in np.flatnonzero(~(abs(pairs) <= 1e150).all(axis=1)):
        raise UserError(f"bounds[{d}] is ({lower[d]:g}, {upper[d]:g}); bounds must be finite, and within 1e150.")
    for d in np.flatnonzero(lower > upper):
        raise UserError(f"bounds[{d}] is reversed: ({lower[d]:g}, {upper[d]:g}). Write (low, high).{hint(pairs)}")
    if not is_scipys:
        warn_of_lows_and_highs("bounds", bounds)
    if start is not None:
        if start.shape != lower.shape:
            raise UserError(f"x0 has the shape {start.shape}, but bounds has {len(lower)} dimensions.")
        for d in np.flatnonzero(~((lower <= start) & (start <= upper))):
            raise UserError(f"x0[{d}] is {start[d]:g}, outside its bounds ({lower[d]:g}, {upper[d]:g}).")
    return Box(lower, upper, one_of("boundary", boundary, ("reflect", "clamp")), x0=start)


def _run_seed(seed: Any, rng: Any) -> int:
    if seed is not None and rng is not None:
        raise UserError("Give either seed or rng, not both: they mean the same.")
    name, given = ("seed", seed) if rng is None else ("rng", rng)
    try:
        return int(np.random.default_rng(given).integers(2**63))
    except (TypeError, ValueError):
        raise UserError(f"{name} must be a whole number from 0, a numpy Generator or None, not {given!r}.") from None


def _draws_globally(variant: Variant) -> bool:
    """Whether its `optimize` calls a function such as `np.random.rand` or `random.gauss`."""
    functions = source.reachable(variant.plugin, [] if variant.is_swarm else [variant.functions["optimize"]])
    owners = (getattr(it.value, "__self__", None) for function in functions for it in source.in_function(function))
    return any(isinstance(owner, np.random.RandomState | random.Random) for owner in owners)


def _as_of_result(callback: Callable[..., Any]) -> Callable[[OptimizeResult], Any]:
    """Any of scipy's three forms of callback. A second parameter with a default and another name is the user's own."""
    try:
        parameters = inspect.signature(callback).parameters
    except ValueError:  # a built-in without a signature
        return lambda now: callback(now.x)
    if set(parameters) == {"intermediate_result"}:
        return lambda now: callback(intermediate_result=now)
    positional = [p for p in parameters.values() if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    if len(positional) > 1 and (positional[1].default is positional[1].empty or positional[1].name == "convergence"):
        return lambda now: callback(now.x, now.convergence)
    if "convergence" in parameters:
        return lambda now: callback(now.x, convergence=now.convergence)
    return lambda now: callback(now.x)


def _convergence(values: np.ndarray) -> float:
    """scipy's measure, at its default tolerance: it passes 1 when the values' deviation is 1% of their mean."""
    if len(values) < 2 or not (abs(values) < 1e150).all():
        return 0.0
    return float(0.01 / (values.std() / (abs(values.mean()) + _EPSILON) + _EPSILON))


class _Search:
    """Tells the callback after each iteration of a swarm, or each batch of another optimiser."""

    def __init__(
        self,
        box: Box,
        budget: Budget,
        objective: Objective,
        penalty: float | None,
        callback: Callable[..., Any] | None,
    ) -> None:
        self.objective, self.callback = objective, callback and _as_of_result(callback)
        handling = Handling(penalty) if objective.largest_violation else None
        self.evaluator = Evaluator.of_batch(box, budget, self._evaluate, watch=self._tell, handling=handling)
        self.first: np.ndarray | None = None  # stands for the best point, while all values are NaN
        self.latest, self.population = np.empty(0), budget.particles or _LEAST_POPULATION

    def run(self, variant: Variant, parameters: dict[str, Any], seed: int) -> OptimizeResult:
        success, message = True, "The budget is spent."
        try:
            if not spend(variant, parameters, self.evaluator, [seed]):
                if not self.evaluator.evaluations:
                    raise returned_early(variant, self.evaluator)
                message = f"{variant.name} returned before the budget was spent."
        except _Stopped:
            success, message = False, "The callback asked to stop."
        if self.evaluator.best.violation:
            success, message = False, "No feasible point was found; x is the one that violates the constraints least."
        elif not self.evaluator.best.cost < np.inf:
            success, message = False, "The objective gave only NaN or infinity."
        return self.result(success=success, message=message)

    def result(self, **more: Any) -> OptimizeResult:
        (x, fun, violation), largest = self.evaluator.best, self.objective.largest_violation
        return OptimizeResult(
            x=np.array(self.first) if np.isnan(x[0]) else x,
            fun=fun,
            nfev=self.evaluator.evaluations,
            nit=self.evaluator.iterations,
            constr_violation=largest(x) if largest and violation else 0.0,
            **more,
        )

    def _evaluate(self, points: np.ndarray) -> Any:
        if self.first is None:
            self.first = points[0].copy()
        found = self.objective.batch(points)
        if self.callback:
            values = found[0] if self.objective.largest_violation else found
            self.latest = np.concatenate([self.latest, values])[-max(self.population, len(values)) :]
        return found

    def _tell(self, evaluator: Evaluator) -> None:
        if self.callback and evaluator.iterations:
            try:
                answer = self.callback(self.result(convergence=_convergence(self.latest)))
            except StopIteration:
                answer = True
            if (not isinstance(answer, np.ndarray) or answer.size == 1) and answer:
                raise _Stopped


def _own_bounds(function: Function, dimensions: Any) -> Bounds:
    if (dimensions := dimensions or function.fixed_dimensions) is None:
        raise UserError(f"Give dimensions, or bounds with a (low, high) pair for each coordinate of {function.name}.")
    function.check_usable(dimensions := whole_number("dimensions", dimensions))
    return Bounds(*ends(function.bounds, dimensions))


def _problem(fun: Any, bounds: Any, x0: Any, boundary: str, options: dict[str, Any]) -> tuple[Box, Objective]:
    """`options` holds the keywords that describe the objective, where they were given."""
    dimensions = options.pop("dimensions", None)
    function = None if callable(fun) else load_function(fun)
    if bounds is None and function is None:
        raise UserError("A callable needs bounds: a (low, high) pair for each coordinate.")
    box = _box(_own_bounds(function, dimensions) if function and bounds is None else bounds, x0, boundary)
    if dimensions not in (None, count := len(box.lower)):
        raise UserError(f"dimensions is {dimensions!r}, but bounds has {count}.")
    if function is None:
        constraints = GivenConstraints(
            options.get("constraints"), count, vectorized := options.get("vectorized", False)
        )
        objective = of_callable(fun, options.get("args", ()), vectorized, options.get("workers", 1), constraints)
        grid = grid_of(options.get("integrality"), count)
    else:
        refuse_for_named_function(options, function.name)
        for text in function.warnings:
            warn(text)
        objective, grid = of_function(function, count), function.grid
    check_grid(grid, tuple(zip(box.lower.tolist(), box.upper.tolist(), strict=True)), count)
    return replace(box, grid=grid), objective


def minimize(
    fun: Callable[..., Any] | str,
    bounds: Any = None,
    *,
    variant: str | Callable[..., Any] = "constriction_pso",
    evaluations: int | None = None,
    iterations: int | None = None,
    args: Any = (),
    x0: Any = None,
    callback: Callable[..., Any] | None = None,
    seed: int | np.random.Generator | None = None,
    rng: int | np.random.Generator | None = UNSET,
    vectorized: bool = False,
    boundary: str = "reflect",
    dimensions: int | None = UNSET,
    workers: Any = UNSET,
    constraints: Any = UNSET,
    integrality: Any = UNSET,
    penalty: float | None = UNSET,
    **parameters: Any,
) -> OptimizeResult:
    """Minimise a function with any variant, following the conventions of scipy's `differential_evolution`.

    Args:
        fun: Called as `fun(x, *args)`, also at infeasible points. It may instead be a name from `pso list`.
        bounds: A finite `(low, high)` for each coordinate, or a `scipy.optimize.Bounds`. A named function has its own.
        variant: A name from `pso list`, or a function `optimize(problem, rng)`.
        evaluations: The budget; by default 2,000 for each dimension.
        iterations: The budget, in place of `evaluations`.
        args: Further arguments of `fun`. A list is spread like a tuple, unless `fun` takes it as one argument.
        x0: A point that is evaluated first.
        callback: Called after each iteration, as `callback(intermediate_result)`, `callback(xk)` or
            `callback(xk, convergence)`. It stops the search by returning a true value or raising `StopIteration`.
            `convergence` passes 1 when the deviation of the latest values falls to 1% of their mean. Those are a
            swarm's last `particles` values, or another optimiser's last batch, and at least 20.
        seed: A whole number or a NumPy `Generator`, which makes the search repeatable.
        rng: scipy's name for `seed`.
        vectorized: True if `fun` takes a `(d, n)` array and returns n values.
        boundary: "reflect" mirrors a point back into the bounds, and "clamp" stops it at them.
        dimensions: The number of coordinates of a named function.
        workers: Evaluates each batch of points in so many processes (-1 for all cores), or with a function like `map`.
        constraints: scipy's `NonlinearConstraint`, `LinearConstraint`, `Bounds` or dict, or a list of those.
        integrality: True for each coordinate that is a whole number.
        penalty: Compares points by `fun + penalty * violation`, and not by Deb's feasibility rules.
        **parameters: The variant's parameters, such as `particles=20`.

    Returns:
        An `OptimizeResult` with `x`, `fun`, `nfev`, `nit`, `constr_violation`, `success` and `message`. `x` is the best
        feasible point that was evaluated. If there was none, it is the least violating one, and `success` is False.
    """
    if not (callable(fun) or isinstance(fun, str)) or not (callback is None or callable(callback)):
        raise UserError("fun and callback must be functions.")
    optimiser = variant_from(variant)
    later = {"dimensions": dimensions, "workers": workers, "constraints": constraints, "integrality": integrality}
    options = settle(optimiser, parameters, rng=rng, penalty=penalty, **later)
    is_seeded = seed is not None or options.get("rng") is not None
    run_seed, weight = _run_seed(seed, options.pop("rng", None)), PENALTY.check(options.pop("penalty", None))
    if vectorized:
        options["vectorized"] = vectorized
    if not isinstance(args, tuple) or args:
        options["args"] = args
    values = optimiser.resolve(parameters)
    # Otherwise the global generators stay the caller's, whose objective may draw from them.
    with (
        seeded_globals(run_seed)
        if is_seeded and (isinstance(fun, str) or _draws_globally(optimiser))
        else nullcontext()
    ):
        box, objective = _problem(fun, bounds, x0, boundary, options)
        if evaluations is None and iterations is None:
            evaluations = EVALUATIONS_PER_DIMENSION * len(box.lower)
        budget = budget_for(optimiser, values, len(box.lower), evaluations=evaluations, iterations=iterations)
        return _Search(box, budget, objective, weight, callback).run(optimiser, values, run_seed)
