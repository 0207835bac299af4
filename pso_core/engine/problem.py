"""The problem that an `optimize` function is given. It counts, records, and ends the run at the budget."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pso_core.engine.checkpoints import checkpoints
from pso_core.engine.optimisers.running import CompiledRun
from pso_core.engine.records import Box, Outcome
from pso_core.errors import UserError
from pso_core.plugins.loading import PluginError
from pso_core.plugins.variant import Variant
from pso_core.problems.objectives import Batch, Objective, PythonObjective
from pso_core.settings import Budget


class _Ended(BaseException):
    """Leaves the optimiser at the budget, or after the objective failed. `except Exception` does not catch it."""


class Ledger:
    """Evaluates points, and keeps the count and the best. NaN is never the best."""

    def __init__(self, batch: Batch, budget: Budget, target: float = -np.inf) -> None:
        self.batch, self.budget, self.target = batch, budget.evaluations, target
        self.reached = 0  # the number of the first evaluation at or below the target
        self.marks = checkpoints(budget)
        self.curve: list[float] = []
        self.evaluations = 0
        self.best_value, self.best = np.inf, np.empty(0)

    def evaluate(self, points: np.ndarray) -> np.ndarray:
        values = np.asarray(self.batch(points), float)
        ranked = np.fmin(values, np.inf)
        before = self.evaluations
        self.evaluations += len(points)
        while len(self.curve) < len(self.marks) and (mark := self.marks[len(self.curve)]) <= self.evaluations:
            self.curve.append(min(self.best_value, ranked[: mark - before].min()))
        k = ranked.argmin()
        if not self.reached and ranked[k] <= self.target:
            self.reached = before + 1 + int(np.argmax(ranked <= self.target))
        if ranked[k] == np.inf:
            k = np.isnan(values).argmin()  # an infinite value is still a value
        if values[k] < self.best_value or (values[k] == np.inf and not len(self.best)):
            self.best_value, self.best = float(values[k]), points[k].copy()
        return values


class Problem:
    """`problem(x)` evaluates a point, or an `(n, d)` batch.

    Points outside `lower` and `upper` are first brought in by the boundary rule. A batch larger than `remaining` is
    evaluated as far as the budget goes, and then the run ends. `x0` is a starting point that the user gave, or None.
    """

    def __init__(self, ledger: Ledger, box: Box) -> None:
        self._ledger, self._box = ledger, box
        self._error: BaseException | None = None
        self._largest_batch = 0
        self.lower, self.upper = box.lower.copy(), box.upper.copy()
        self.dimensions, self.bounded = len(box.lower), box.boundary != "free"
        self.x0 = None if box.x0 is None else box.x0.copy()

    @property
    def remaining(self) -> int:
        return self._ledger.budget - self._ledger.evaluations

    def __call__(self, x: Any) -> Any:
        given = np.array(x, dtype=float)
        if given.ndim not in (1, 2) or given.shape[-1] != self.dimensions:
            n = self.dimensions
            raise UserError(f"problem() takes the shape ({n},) or (n, {n}), not {given.shape}.")
        if not np.isfinite(given).all():
            raise UserError("problem() was given a point that holds NaN or infinity.")
        points = given.reshape(-1, self.dimensions)
        if not len(points):
            return np.empty(0)
        self._largest_batch = max(self._largest_batch, len(points))
        room = self.remaining
        if not room or self._error is not None:
            raise _Ended
        try:
            values = self._ledger.evaluate(_confine(points[:room], self._box))
        except BaseException as error:  # the objective's, so the optimiser must not get to swallow it
            self._error = error
            raise _Ended from None
        if len(points) > room:
            raise _Ended
        return float(values[0]) if given.ndim == 1 else values


def _confine(points: np.ndarray, box: Box) -> np.ndarray:
    if box.boundary == "free":
        return points
    wall = np.minimum(np.maximum(points, box.lower), box.upper)
    return wall if box.boundary == "clamp" else np.minimum(np.maximum(wall + (wall - points), box.lower), box.upper)


def optimise(variant: Variant, parameters: Mapping[str, Any], box: Box, ledger: Ledger, seed: int) -> bool:
    """Run `optimize`. True if it spent the budget, or left less of it than one of its batches takes."""
    if variant.is_compiled:
        run = CompiledRun(variant, parameters, box, ledger.budget - ledger.evaluations, seed)
        run.on_python(lambda points: ledger.evaluate(_confine(points, box)))
        return run.spent
    problem = Problem(ledger, box)
    try:
        variant.functions["optimize"](problem, np.random.default_rng(seed), **parameters)
    except _Ended:
        pass
    except (Exception, SystemExit) as error:
        if problem._error is None:
            raise variant.plugin.failure(error, "failed", otherwise=variant.place("optimize")) from None
    if problem._error is not None:
        raise problem._error
    return problem.remaining < problem._largest_batch


def returned_early(variant: Variant, ledger: Ledger) -> PluginError:
    return PluginError(
        f"{variant.place('optimize')}: {variant.name} returned early, after {ledger.evaluations:,} of "
        f"{ledger.budget:,} evaluations. Restart it in a loop, as in `while problem.remaining: ...`."
    )


def run_optimiser(
    variant: Variant,
    parameters: Mapping[str, Any],
    box: Box,
    budget: Budget,
    seed: int,
    batch: Batch,
    objective: Objective,
    target: float = -np.inf,
) -> Outcome:
    """One run of an `optimize` function. `batch` and `objective` are the same function, the latter in every lane."""
    ledger = Ledger(batch, budget, target)
    if variant.is_compiled:
        run = CompiledRun(variant, parameters, box, budget.evaluations, seed)
        if not isinstance(
            bound := objective(run.points, run.values), PythonObjective
        ):  # which would pay for idle lanes
            outcome = run.on_compiled(bound, ledger.marks, target)
            if run.spent:
                return outcome
            ledger.evaluations = int(outcome.evaluations[0])
            raise returned_early(variant, ledger)
    if not optimise(variant, parameters, box, ledger, seed):
        raise returned_early(variant, ledger)
    curve = ledger.curve + [ledger.best_value] * (len(ledger.marks) - len(ledger.curve))
    position = ledger.best if len(ledger.best) else np.full(len(box.lower), np.nan)
    return Outcome(np.array([curve]), np.array([ledger.evaluations]), position[None], np.array([ledger.reached]))
