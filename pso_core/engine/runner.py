"""Makes the runs of one setting."""

import random
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import partial
from typing import NamedTuple

import numpy as np

from pso_core.engine import LANES
from pso_core.engine.checkpoints import checkpoints
from pso_core.engine.flight import Box, fly
from pso_core.engine.problem import Ledger, optimise, returned_early
from pso_core.plugins.variant import Variant
from pso_core.problems.catalogue import Function
from pso_core.problems.objectives import CompiledObjective, Objective, PythonObjective, batch_function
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


_Outcome = tuple[np.ndarray, Sequence[float], Sequence[int]]  # lowest values [run, checkpoint], minima, evaluations


def _swarms(variant: Variant, function: Function, setting: Setting, runs: Sequence[int]) -> _Outcome:
    places = [place(setting, run) for run in runs]
    objective: Objective = partial(CompiledObjective, function, places)
    minima: Sequence[float] = [function.minimum] * len(runs)
    if function.kind != "compiled":
        pairs = [batch_function(function, places[k], setting.dimensions, run) for k, run in enumerate(runs)]
        batches, minima = zip(*pairs, strict=True)
        objective = partial(PythonObjective, batches)
    seeds = [setting.run_seed(run) for run in runs]
    swarms = fly(variant, setting.parameters, box_of(setting), setting.budget, seeds, objective)
    return swarms["_curve"].T[: len(runs)].copy(), minima, [int(swarms["_evaluations"])] * len(runs)


def _plain(variant: Variant, function: Function, setting: Setting, runs: Sequence[int]) -> _Outcome:
    (run,) = runs
    batch, minimum = batch_function(function, place(setting, run), setting.dimensions, run)
    ledger = Ledger(batch, setting.budget)
    if not optimise(variant, setting.parameters, box_of(setting), ledger, setting.run_seed(run)):
        raise returned_early(variant, ledger)
    curve = ledger.curve + [ledger.best_value] * (len(checkpoints(setting.budget)) - len(ledger.curve))
    return np.array([curve]), [minimum], [ledger.evaluations]


def run_setting(variant: Variant, function: Function, setting: Setting, runs: Sequence[int]) -> Runs:
    """The runs with these numbers. A run's result does not depend on which others are made with it."""
    make = _swarms if variant.is_swarm else _plain
    # A user's function may draw from the global generators, which runs side by side would share.
    alone = not variant.is_swarm or function.kind == "python"
    size = 1 if alone else LANES
    outcomes = []
    for first in range(0, len(runs), size):
        with _seeded_globals(setting.run_seed(runs[first])) if alone else nullcontext():
            outcomes.append(make(variant, function, setting, runs[first : first + size]))
    lowest, minima, evaluations = (np.concatenate(part) for part in zip(*outcomes, strict=True))
    curve = np.maximum(lowest - minima[:, None], 0.0)
    seeds = np.array([setting.run_seed(run) for run in runs], np.int64)
    return Runs(np.array(runs, np.int64), seeds, evaluations, lowest[:, -1] + setting.offset, curve[:, -1], curve)
