"""Records how one run searches, iteration by iteration. It only reads, so the run stays as it is."""

from typing import NamedTuple

import numpy as np

from pso_core.engine.evaluator import Evaluator
from pso_core.errors import UserError

MOST_KEPT = 250_000_000  # coordinates in one trace: 2 GB


class Iteration(NamedTuple):
    """A run at the end of an iteration."""

    evaluations: int
    best: float  # the cost of the best point so far
    violation: float  # of that point
    diversity: float
    positions: np.ndarray  # [member, d]
    memory: dict[str, float]  # the entries that are single numbers


def diversity(positions: np.ndarray) -> float:
    """The mean distance of the coordinates from their medians."""
    with np.errstate(all="ignore"):  # without walls, a swarm may fly off to infinity
        return float(np.abs(positions - np.median(positions, axis=0)).mean())


class Recorder:
    """A swarm's population is its particles where they stand, evaluated in that iteration or not.

    Another optimiser's is the points that it evaluated in the iteration. That ends with a batch of two or more points,
    or after `group` single ones. Of each position, only the first `coordinates` are kept.
    """

    def __init__(self, group: int, coordinates: int) -> None:
        self.iterations: list[Iteration] = []
        self._group, self._coordinates, self._kept = group, coordinates, 0
        self._batches: list[np.ndarray] = []  # of the present iteration

    def watch(self, evaluator: Evaluator) -> None:
        if not evaluator.swarm:
            self._batches.append(evaluator.last_batch())
            if len(self._batches[-1]) == 1 and len(self._batches) < self._group:
                return
        self._note(evaluator)

    def finish(self, evaluator: Evaluator) -> None:
        """The budget may end within an iteration."""
        if not self.iterations or self.iterations[-1].evaluations < evaluator.evaluations:
            self._note(evaluator)

    def _note(self, evaluator: Evaluator) -> None:
        positions, memory = evaluator.swarm() if evaluator.swarm else (np.concatenate(self._batches), {})
        kept, best = positions[:, : self._coordinates].copy(), evaluator.best
        self._batches, self._kept = [], self._kept + kept.size
        if self._kept > MOST_KEPT:
            raise UserError(
                f"After {evaluator.evaluations:,} evaluations the trace holds over {MOST_KEPT:,} coordinates, which is "
                "its limit. Give a smaller budget, or fewer dimensions."
            )
        cost = float(np.fmin(best.cost, np.inf))
        self.iterations.append(
            Iteration(evaluator.evaluations, cost, best.violation, diversity(positions), kept, memory)
        )
