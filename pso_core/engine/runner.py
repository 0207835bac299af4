"""Makes the runs of one setting."""

import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import NamedTuple

import numpy as np

from pso_core.compiler import LANES
from pso_core.engine.flight import run_swarms
from pso_core.engine.problem import run_optimiser
from pso_core.engine.records import Box, Outcome
from pso_core.engine.stopwatch import stopwatch
from pso_core.plugins.variant import Variant
from pso_core.problems.catalogue import Function
from pso_core.problems.objectives import batch_function, lane_objective
from pso_core.problems.placement import place
from pso_core.settings import Setting


class Runs(NamedTuple):
    """One entry per run. `curve[run, checkpoint]` is the lowest error by then, and ends with `error`."""

    run: np.ndarray
    seed: np.ndarray
    evaluations: np.ndarray
    best: np.ndarray
    error: np.ndarray
    curve: np.ndarray
    position: np.ndarray  # [run, d]: where `best` was found
    seconds: np.ndarray  # CPU time, without compiling. Runs that went side by side share theirs equally


def box_of(setting: Setting) -> Box:
    lower, upper, *start = (np.full(setting.dimensions, end) for end in (*setting.bounds, *setting.start))
    return Box(lower, upper, setting.boundary, (start[0], start[1]))


@contextmanager
def _seeded_globals(seed: int) -> Iterator[None]:
    """Wrapped libraries often draw from the global generators. Make that repeatable, and put them back after."""
    saved = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(divmod(seed, 2**32))
    try:
        yield
    finally:
        random.setstate(saved[0])
        np.random.set_state(saved[1])


def _make(variant: Variant, function: Function, setting: Setting, runs: Sequence[int]) -> tuple[Outcome, list[float]]:
    """Up to eight runs of a swarm, or one of another optimiser; and the function's minimum in each."""
    where = (setting.placement, setting.function, setting.dimensions, setting.bounds, setting.seed)
    places, seeds = [place(*where, run) for run in runs], [setting.run_seed(run) for run in runs]
    given = (variant, setting.parameters, box_of(setting), setting.budget)
    if variant.is_swarm:
        objective, minima = lane_objective(function, places, setting.dimensions, runs)
        return run_swarms(*given, seeds, objective), minima
    batch, minimum = batch_function(function, places[0], setting.dimensions, runs[0])
    objective, _ = lane_objective(function, places * LANES, setting.dimensions, [*runs] * LANES)
    return run_optimiser(*given, seeds[0], batch, objective), [minimum]


def run_setting(variant: Variant, function: Function, setting: Setting, runs: Sequence[int]) -> Runs:
    """The runs with these numbers. A run's result does not depend on which others are made with it."""
    # A user's function may draw from the global generators, which runs side by side would share.
    alone = not variant.is_swarm or function.kind == "python"
    size = 1 if alone else LANES
    outcomes = []
    for first in range(0, len(runs), size):
        group = runs[first : first + size]
        with _seeded_globals(setting.run_seed(group[0])) if alone else nullcontext(), stopwatch() as watch:
            outcome, minima = _make(variant, function, setting, group)
        shares = np.full(len(group), watch.seconds / len(group))
        outcomes.append((outcome.lowest, minima, outcome.evaluations, outcome.position, shares))
    lowest, minimum, evaluations, position, seconds = (np.concatenate(part) for part in zip(*outcomes, strict=True))
    curve = np.maximum(lowest - minimum[:, None], 0.0)
    seeds = np.array([setting.run_seed(run) for run in runs], np.int64)
    best = lowest[:, -1] + setting.offset
    return Runs(np.array(runs, np.int64), seeds, evaluations, best, curve[:, -1], curve, position, seconds)
