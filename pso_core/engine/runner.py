"""Makes the runs of one setting."""

import random
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, NamedTuple

import numpy as np

from pso_core.compiler import LANES
from pso_core.engine.evaluator import Box, Evaluator, Handling
from pso_core.engine.fallback import Fallback
from pso_core.engine.optimisers.form import fallback_of
from pso_core.engine.optimisers.running import REMAINDER, evaluate_x0, run_compiled, run_plain
from pso_core.engine.recorder import Iteration, Recorder
from pso_core.engine.stopwatch import stopwatch
from pso_core.engine.swarm import crosscheck
from pso_core.engine.swarm.flight import Flight, Unsure, fly
from pso_core.engine.swarm.memory import left_behind
from pso_core.plugins.loading import PluginError
from pso_core.plugins.variant import Variant
from pso_core.problems.boxes import ends
from pso_core.problems.function import CompiledInstances, Function
from pso_core.problems.placement import place
from pso_core.settings import Setting, budget_for
from pso_core.swarm import Standard

SOLVED = 1e-8  # as in the CEC competitions


class Runs(NamedTuple):
    """One entry per run. `curve[run, checkpoint]` is the lowest error by then, and ends with `error`.

    Where the function's minimum is unknown, `error` is NaN, and `curve` holds the values themselves.
    Until a run has found a feasible point its curve is infinite, and so is its `error` if it never does.
    """

    run: np.ndarray
    seed: np.ndarray
    evaluations: np.ndarray
    best: np.ndarray
    error: np.ndarray
    violation: np.ndarray  # of the best point; 0 where it is feasible
    curve: np.ndarray
    position: np.ndarray  # [run, d]: where `best` was found
    seconds: np.ndarray  # CPU time, without compiling. Runs that went side by side share theirs equally
    reached: np.ndarray  # the number of the first evaluation whose error was at most `SOLVED`; 0 if none was


class _Made(NamedTuple):
    """An `Outcome`, and two more fields."""

    lowest: np.ndarray
    evaluations: np.ndarray
    position: np.ndarray
    cost: np.ndarray
    violation: np.ndarray
    reached: np.ndarray
    minimum: np.ndarray
    seconds: np.ndarray


class Findings(NamedTuple):
    fallbacks: list[Fallback]
    warnings: list[str]  # theirs and others; each starts with its file and line


def box_of(setting: Setting, function: Function) -> Box:
    lower, upper = ends(setting.bounds, setting.dimensions)
    return Box(lower, upper, setting.boundary, ends(setting.start, setting.dimensions), grid=function.grid)


@contextmanager
def seeded_globals(seed: int) -> Iterator[None]:
    """Wrapped libraries often draw from the global generators. Make that repeatable, and put them back after."""
    saved = random.getstate(), np.random.get_state()
    random.seed(seed)
    np.random.seed(divmod(seed, 2**32))
    try:
        yield
    finally:
        random.setstate(saved[0])
        np.random.set_state(saved[1])


def spend(variant: Variant, parameters: Mapping[str, Any], evaluator: Evaluator, seeds: Sequence[int]) -> bool:
    """Let the variant search, once for each seed. False if it returned before the budget was spent."""
    if variant.is_swarm:
        fly(variant, parameters, evaluator, seeds, check=crosscheck.fallbacks)
        return True
    run = run_compiled if variant.is_compiled else run_plain
    if variant.is_compiled and (fallback := fallback_of(variant, parameters, evaluator.box)):
        fallback.warn()
        run = run_plain
    evaluate_x0(evaluator)
    return not evaluator.remaining or run(variant, parameters, evaluator, seeds[0])


def returned_early(variant: Variant, evaluator: Evaluator) -> PluginError:
    return PluginError(
        f"{variant.place('optimize')}: {variant.name} returned early, after {evaluator.evaluations:,} of "
        f"{evaluator.budget.evaluations:,} evaluations. Restart it in a loop, as in `while problem.remaining: ...`. "
        f"It may leave {REMAINDER:.0%} of the budget, or less than one batch."
    )


def examine(variant: Variant, parameters: Mapping[str, Any], dimensions: int) -> Findings:
    """Compiles the variant and compares it with plain Python, as its first run would."""
    box = Box(np.full(dimensions, -5.0), np.full(dimensions, 5.0), "reflect")
    if not variant.is_swarm:
        fallback = fallback_of(variant, parameters, box) if variant.is_compiled else None
        return Findings([fallback], [str(fallback)]) if fallback else Findings([], [])
    budget = budget_for(variant, parameters, dimensions, evaluations=2_000 * dimensions)
    flight = Flight(variant, parameters, Evaluator.of_batch(box, budget, np.sum), [0])
    flight.fall_back(crosscheck.fallbacks(flight))
    fallbacks = [flight.fallbacks[step] for step in variant.steps if step in flight.fallbacks]
    return Findings(fallbacks, [*map(str, fallbacks), *left_behind(variant, parameters, dimensions)])


def _make(
    variant: Variant, function: Function, setting: Setting, runs: Sequence[int], recorder: Recorder | None = None
) -> list[_Made]:
    """Up to eight runs of a swarm, or one of another optimiser, which then has its problem in every lane."""
    in_lanes = runs if variant.is_swarm else [*runs] * LANES
    where = (setting.placement, setting.function, setting.dimensions, setting.bounds, setting.seed)
    places = {run: place(*where, run) for run in runs}
    seeds = [setting.run_seed(run) for run in runs]
    with nullcontext() if _shares_lanes(variant, function) else seeded_globals(seeds[0]), stopwatch() as watch:
        instances = function.instances([places[run] for run in in_lanes], setting.dimensions, in_lanes)
        objective = instances.objective if isinstance(instances, CompiledInstances) else instances.batches
        minima = np.array(instances.minima[: len(runs)], float)
        targets = np.fmax(minima + SOLVED, -np.inf).tolist()
        handling = Handling(setting.penalty) if function.is_constrained else None
        box, note = box_of(setting, function), recorder.watch if recorder else None
        evaluator = Evaluator(box, setting.budget, objective, targets, note, handling)
        try:
            if not spend(variant, setting.parameters, evaluator, seeds):
                raise returned_early(variant, evaluator)
        except Unsure:
            return [made for run in runs for made in _make(variant, function, setting, [run])]
    if recorder:
        recorder.finish(evaluator)
    return [_Made(*evaluator.outcome(), minima, np.full(len(runs), watch.seconds / len(runs)))]


def _shares_lanes(variant: Variant, function: Function) -> bool:
    """A user's function may draw from the global generators, which runs side by side would share."""
    return variant.is_swarm and function.shares_process


def runs_at_once(variant: Variant, function: Function) -> int:
    return LANES if _shares_lanes(variant, function) else 1


def run_setting(variant: Variant, function: Function, setting: Setting, runs: Sequence[int]) -> Runs:
    """The runs with these numbers. A run's result does not depend on which others are made with it."""
    size = runs_at_once(variant, function)
    groups = (runs[first : first + size] for first in range(0, len(runs), size))
    parts = [part for group in groups for part in _make(variant, function, setting, group)]
    made = _Made(*map(np.concatenate, zip(*parts, strict=True)))
    errors = np.maximum(made.lowest - made.minimum[:, None], 0.0)
    return Runs(
        run=np.array(runs, np.int64),
        seed=np.array([setting.run_seed(run) for run in runs], np.int64),
        evaluations=made.evaluations,
        best=made.cost + setting.offset,
        error=np.where(made.violation > 0, np.inf, errors[:, -1]),
        violation=made.violation,
        curve=made.lowest if function.minimum is None else errors,
        position=made.position,
        seconds=made.seconds,
        reached=made.reached,
    )


def trace_run(
    variant: Variant,
    function: Function,
    setting: Setting,
    run: int,
    particles: int | None = None,
    coordinates: int | None = None,
) -> list[Iteration]:
    """That run of `run_setting`. `particles` single points of an `optimize` function make an iteration, unless it has
    that parameter itself. `coordinates` keeps only so many of each position."""
    own = setting.parameters.get("particles")
    group = own if isinstance(own, int) else particles or Standard.particles
    recorder = Recorder(group, coordinates or setting.dimensions)
    _make(variant, function, setting, [run], recorder)
    return [one._replace(best=one.best + setting.offset) for one in recorder.iterations]
