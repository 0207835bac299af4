"""The evaluator of up to eight runs. It owns the box and the grid, the budget, the objective, the order of its
results, and the record of the best.

Every optimiser hands it its points. `evaluation.py` has the compiled code that works on its fields.
"""

import ctypes
from array import array
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pso_core.compiler.block import Block, per_run
from pso_core.engine.checkpoints import checkpoints
from pso_core.engine.evaluation import INFEASIBLE
from pso_core.problems.function import Batch, Objective
from pso_core.settings import Budget


@dataclass(frozen=True)
class Box:
    """Where to search: one entry per dimension in each array."""

    lower: np.ndarray
    upper: np.ndarray
    boundary: str
    start: tuple[np.ndarray, np.ndarray] | None = None
    x0: np.ndarray | None = None
    grid: tuple[float, ...] = ()  # a step for each coordinate, 0 where it is continuous; or none at all

    def grid_ends(self) -> tuple[np.ndarray, np.ndarray]:
        """The lowest and the highest multiple of each step within the box."""
        steps = np.where(self.grid, self.grid, 1.0)
        lower, upper = np.ceil(self.lower / steps - 1e-9), np.floor(self.upper / steps + 1e-9)  # 0.3 is thrice 0.1
        return np.maximum(lower * steps, self.lower), np.minimum(upper * steps, self.upper)


class Handling(NamedTuple):
    """How an optimiser is told of a cost and a violation in one value."""

    penalty: float | None = None  # the weight of a static penalty; None for Deb's feasibility rules


class Outcome(NamedTuple):
    """One entry per run. NaN is never the best: a run that met nothing else has infinity, at a position of NaN."""

    lowest: np.ndarray  # [run, checkpoint]: the lowest feasible value evaluated by then
    evaluations: np.ndarray
    position: np.ndarray  # [run, d]: the best point, which is feasible if any was
    cost: np.ndarray  # at that point
    violation: np.ndarray  # at that point
    reached: np.ndarray  # the number of the first evaluation at or below the run's target; 0 if none was


class Best(NamedTuple):
    position: np.ndarray  # NaN, like the cost, while the run has met no other value
    cost: float
    violation: float


class SwarmState(NamedTuple):
    positions: np.ndarray  # [particle, d]; a view, which changes as the run goes on
    memory: dict[str, float]  # the entries that are single numbers


class RunEnded(BaseException):
    """Leaves a step or an optimiser at the budget, or after the objective failed. `except Exception` lets it pass."""


def _numbers_at(address: int, count: int) -> np.ndarray:
    return np.frombuffer(memoryview((ctypes.c_double * count).from_address(address)))


class RunBlock(Block):
    """A block that keeps alive the Python functions which compiled code knows only by their `id`."""

    def set_constant(self, name: str, value: int) -> None:
        (field,) = (field for field in self.fields if field.name == name)
        self.header[field.slot] = value

    def set_function(self, name: str, function: Callable[..., object]) -> None:
        vars(self)[name] = function
        self.set_constant(name, id(function))


class Evaluator:
    """`objective` is compiled, or it is a Python function of a batch for each run. There is a run for each target.
    With a `handling` of constraints, the objective gives violations beside its costs.

    `watch` is given the evaluator after a swarm's first evaluation and after each of its iterations, and after each
    batch of another optimiser. An exception of its or of the objective's is kept in `error` as it passes, so that it is
    neither taken for the optimiser's nor lost in it.
    """

    def __init__(
        self,
        box: Box,
        budget: Budget,
        objective: Objective | Sequence[Batch],
        targets: Sequence[float],
        watch: Callable[["Evaluator"], object] | None = None,
        handling: Handling | None = None,
    ) -> None:
        self.box, self.budget, self.runs, self.handling = box, budget, len(targets), handling
        self.error: BaseException | None = None
        self._objective, self._targets, self._watch = objective, targets, watch
        self._given = array("d")  # the costs and violations that a Python objective has given a lone swarm
        self._watched = -1  # the last iteration that `watch` heard of
        self.swarm: Callable[[], SwarmState] | None = None  # a swarm sets it, to show its first run to `watch`
        self.start()

    @classmethod
    def of_batch(cls, box: Box, budget: Budget, batch: Batch, **more: Any) -> "Evaluator":
        """For one run on a Python function."""
        return cls(box, budget, [batch], [-np.inf], **more)

    def start(self) -> None:
        """Clear the record. A lone swarm that starts again repeats its evaluations, so it is given their values again
        without a call of a Python objective, and `watch` hears of no iteration twice."""
        marks = checkpoints(self.budget)
        self._replayed = self.iterations = 0
        self._record = {
            "_evaluations": per_run(),
            "_lowest": per_run(fill=-np.inf),  # so that an idle lane has nothing to note
            "_lowest_cost": per_run(fill=np.nan),
            "_lowest_violation": per_run(),
            "_lowest_position": per_run(len(self.box.lower), fill=np.nan),
            "_target": per_run(),
            "_reached": per_run(fill=np.inf),
            "_curve": per_run(len(marks)),
            "_recorded": per_run(fill=0, dtype=np.int64),  # how much of the curve
            "_next_checkpoint": per_run(fill=marks[0]),
        }
        self._record["_lowest"][: self.runs], self._record["_target"][: self.runs] = np.nan, self._targets

    def block(
        self,
        asked: np.ndarray,
        constant: dict[str, Any],
        shared: dict[str, np.ndarray],
        run: dict[str, np.ndarray] | None = None,
        lengths: dict[str, tuple[str | None, ...]] | None = None,
    ) -> RunBlock:
        """The evaluator's fields and an optimiser's own. The optimiser puts its points in `asked`, with lanes last."""
        self._points = per_run(*asked.shape[:2]) if self.box.grid else asked
        self._results = per_run(2, len(asked))
        filled = self._results if self.handling else self._results[0]
        self._compiled = self._objective(self._points, filled) if callable(self._objective) else None
        own = {
            "dimensions": len(self.box.lower),
            "_runs": self.runs,
            "_budget": self.budget.evaluations,
            "_bounded": self.box.boundary != "free",
            "_reflect": self.box.boundary == "reflect",
            "_constrained": self.handling is not None,
            "_penalty": float(self.handling.penalty or 0) if self.handling else 0.0,
            "_objective": self._compiled.function if self._compiled else 0,
            "_problem": self._compiled.problem if self._compiled else 0,
        } | dict.fromkeys(("_python_lanes", "_python_rows", "_watcher"), 0)
        x0 = np.empty(0) if self.box.x0 is None else self.box.x0
        marks = np.append(checkpoints(self.budget), 0)  # no count ever equals the last
        arrays = {"lower": self.box.lower, "upper": self.box.upper, "_x0": x0, "_checkpoints": marks} | shared
        grid = np.array(self.box.grid, float)
        ends = self.box.grid_ends() if self.box.grid else (grid, grid)
        arrays |= {"_grid": grid, "_grid_lower": ends[0], "_grid_upper": ends[1]}
        packed = {name: array.copy() for name, array in arrays.items()}  # a caller's array may have gaps
        rows = {"_asked": asked, "_points": self._points, "_cost": self._results[0], "_violation": self._results[1]}
        block = RunBlock(own | constant, packed, self._record | rows | (run or {}), lengths)
        block.set_function("_python_lanes", partial(self._guarded, self._fill_lanes))
        block.set_function("_python_rows", partial(self._guarded, self._fill_rows))
        if self._watch:
            block.set_function("_watcher", partial(self._guarded, self._end_iteration))
        return block

    def call_objective(self, first: int, stop: int) -> None:
        """`evaluation.call_objective`, from Python."""
        if self._compiled:
            self._compiled(first, stop)
        else:
            self._guarded(self._fill_lanes, first, stop)

    def _guarded(self, function: Callable[..., None], *numbers: int) -> None:
        try:
            function(*numbers)
        except BaseException as error:
            self.error = error
            raise

    def raise_error(self) -> None:
        if self.error is not None:
            raise self.error

    @property
    def _batches(self) -> Sequence[Batch]:
        assert not callable(self._objective)
        return self._objective

    def _results_of(self, batch: Batch, points: np.ndarray) -> np.ndarray:
        """The costs, and below them the violations."""
        results = np.zeros((2, len(points)))
        results[slice(None) if self.handling else 0] = batch(points)
        return results

    def _fill_lanes(self, first: int, stop: int, _: int = 0) -> None:
        points = self._points.transpose(2, 0, 1)[: self.runs, first:stop].copy()
        results, batches = self._results.transpose(0, 2, 1)[:, : self.runs, first:stop], self._batches
        if self.runs == 1:
            results[:, 0] = self._remembered(points[0])
        elif all(batch is batches[0] for batch in batches):
            results[:] = self._results_of(batches[0], points.reshape(-1, points.shape[2])).reshape(results.shape)
        else:
            for lane, batch in enumerate(batches):
                results[:, lane] = self._results_of(batch, points[lane])

    def _remembered(self, points: np.ndarray) -> np.ndarray:
        first, stop = self._replayed, self._replayed + len(points)
        if (known := len(self._given) // 2) < stop:
            self._given.frombytes(self._results_of(self._batches[0], points[known - first :]).T.tobytes())
        self._replayed = stop
        return np.frombuffer(self._given[2 * first : 2 * stop]).reshape(-1, 2).T

    def _rows_at(self, address: int, count: int) -> np.ndarray:
        return _numbers_at(address, count * len(self.box.lower)).reshape(count, -1).copy()

    def _fill_rows(self, points: int, results: int, count: int) -> None:
        _numbers_at(results, 2 * count)[:] = self._results_of(self._batches[0], self._rows_at(points, count)).ravel()

    def _end_iteration(self, iterations: int, points: int, count: int) -> None:
        """A swarm's first evaluation adds no `iterations`. Other optimisers give the address and size of a batch."""
        self.iterations += iterations
        self._last_batch = points, count
        if self._watch and self.iterations > self._watched:
            self._watched = self.iterations
            self._watch(self)

    def last_batch(self) -> np.ndarray:
        """The points of an `optimize` function, as they were evaluated. Only `watch` may ask for them."""
        return self._rows_at(*self._last_batch)

    @property
    def evaluations(self) -> int:
        """Of the first run."""
        return int(self._record["_evaluations"][0])

    @property
    def remaining(self) -> int:
        return self.budget.evaluations - self.evaluations

    @property
    def best(self) -> Best:
        """The first run's so far."""
        names = ("_lowest_cost", "_lowest_violation")
        return Best(self._record["_lowest_position"][:, 0].copy(), *(float(self._record[name][0]) for name in names))

    def outcome(self) -> Outcome:
        """A run that left some of its budget keeps its last value to the end of the curve."""
        record = {name: values.T[: self.runs] for name, values in self._record.items()}
        is_recorded = np.arange(record["_curve"].shape[1]) < record["_recorded"][:, None]
        lowest = np.fmin(np.where(is_recorded, record["_curve"], record["_lowest"][:, None]), np.inf)
        return Outcome(
            lowest=np.where(lowest >= INFEASIBLE, np.inf, lowest) if self.handling else lowest,
            evaluations=record["_evaluations"].astype(np.int64),
            position=record["_lowest_position"].copy(),
            cost=np.fmin(record["_lowest_cost"], np.inf),
            violation=record["_lowest_violation"].copy(),
            reached=np.nan_to_num(record["_reached"], posinf=0).astype(np.int64),
        )
