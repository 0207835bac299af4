"""A net under the compiler: compares each compiled step with plain Python, on states from real runs.

The runs are on a test function in the user's box, so the user's objective is never called.
"""

import io
import math
import time
import warnings
from collections.abc import Iterator, Mapping
from contextlib import redirect_stdout, suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pso_core.compiler.cache import remembered
from pso_core.digests import digest
from pso_core.engine.evaluator import Box, Evaluator, Handling
from pso_core.engine.fallback import Fallback, switches
from pso_core.engine.stopwatch import paused
from pso_core.engine.swarm.flight import Flight, Supervision, Unsure, fly
from pso_core.plugins.loading import PluginError
from pso_core.plugins.variant import STEPS

SEEDS = (1, 2, 3)
ITERATIONS = (8, 64, 512)  # of one flight after another, while there is time
SECONDS = 1.2  # of CPU time for the comparisons, shared equally among the flights and the steps
PATIENCE = 1.0  # CPU seconds; a flight is shortened if it would take longer than this without them
TOLERANCE = 1e-7  # of the largest number in an array
NUDGE, ROUNDING = 1e-4, 1e-13  # relative changes of a state: away from any near tie, and in its last bits
CONFIRMATIONS = 20  # nearby states in which a difference must show too

State = dict[str, np.ndarray]
_WORDS = {
    "_answer": "what it returns",
    "_chance": "its random draws",
    "_wait": "its random draws",
    "_evaluations": "the number of evaluations",
    "_trial_value": "the values that it evaluates",
}


class _Result(NamedTuple):
    state: State
    error: Exception | None = None


def _test_function(box: Box, points: np.ndarray) -> np.ndarray:
    """Rastrigin's, with its optimum off the box's centre."""
    z = 10 * ((points - box.lower) / np.maximum(box.upper - box.lower, 1e-300) - 0.37)
    return np.sum(z * z + 10 - 10 * np.cos(2 * np.pi * z), axis=1)


def _constrained_test_function(box: Box, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A constraint cuts the optimum off, with half of the box."""
    share = (points[:, 0] - box.lower[0]) / max(box.upper[0] - box.lower[0], 1e-300)
    return _test_function(box, points), np.maximum(0.5 - share, 0.0)


def _spread(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """The largest difference in each lane. NaN equals NaN, and is infinitely far from all else."""
    if a.dtype.kind != "f":
        return np.where(a != b, np.inf, 0.0).reshape(-1, a.shape[-1]).max(axis=0, initial=0.0)
    gap = np.where((a == b) | (np.isnan(a) & np.isnan(b)), 0.0, np.fmin(abs(a - b), np.inf))
    return gap.reshape(-1, a.shape[-1]).max(axis=0, initial=0.0)


def _size(values: np.ndarray) -> np.ndarray:
    """The largest ordinary number in each lane; 1e300 stands for infinity."""
    ordinary = np.where(abs(values) < 1e299, abs(values), 0.0) if values.dtype.kind == "f" else np.zeros(values.shape)
    return ordinary.reshape(-1, values.shape[-1]).max(axis=0, initial=0.0)


class _Comparer:
    """Supervises the compiled steps of one flight, and notes in `found` how any of them differs from Python."""

    def __init__(self, flight: Flight, found: dict[str, str]) -> None:
        self.flight, self.found, self.swarms = flight, found, flight.swarms
        self.changing = [field.name for field in self.swarms.fields if field.scope == "run"]
        self.compared = [name for name in self.changing if name in _WORDS or not name.startswith("_")]
        self.spent = dict.fromkeys(flight.compiled_steps, 0.0)
        self.counts = dict.fromkeys(flight.compiled_steps, 0)
        self.allowed = SECONDS / len(ITERATIONS) / max(len(self.spent), 1)
        self.rng = np.random.default_rng(0)

    def _save(self) -> State:
        return {name: self.swarms[name].copy() for name in self.changing}

    def _restore(self, state: State) -> None:
        for name, values in state.items():
            self.swarms[name][...] = values

    def _nudged(self, state: State, by: float) -> State:
        """Whole numbers stay, since they may be counts or flags."""
        self._restore(state)
        for values in (self.swarms[name] for name in self.compared if not name.startswith("_")):
            if values.dtype.kind == "f":
                values *= np.where(values == np.rint(values), 1.0, 1 - by * self.rng.random(values.shape))
        return self._save()

    def _in_python(self, state: State, *call: Any) -> _Result:
        self._restore(state)
        try:
            self.flight.python.call(*call)
        except Exception as error:
            return _Result(state, error)
        return _Result(self._save())

    def _differing(self, python: _Result, rounded: _Result | None = None) -> dict[int, str]:
        """The lanes where the block differs from Python's result, and how.

        `rounded` is Python's result after a change of last bits, and shows how far rounding alone can move it.
        """
        if python.error is not None:
            return {0: f"Python raises {type(python.error).__name__}: {python.error}"}
        if rounded and rounded.error is not None:
            return {}
        compared = (python.state["_active"] > 0) & (self.swarms["_tied"] == 0)
        found: dict[int, str] = {}
        for name in reversed(self.compared):
            ours, theirs = self.swarms[name], python.state[name]
            if ours[..., compared].tobytes() != theirs[..., compared].tobytes():
                allowed = TOLERANCE * _size(theirs) + (1e3 * _spread(rounded.state[name], theirs) if rounded else 0.0)
                lanes = np.flatnonzero(compared & (_spread(ours, theirs) > allowed)).tolist()
                found |= dict.fromkeys(lanes, f"they differ in {_WORDS.get(name, f'`swarm.{name}`')}")
        return found

    def __call__(self, step: str, i: int, d: int) -> Iterator[None]:
        if step in self.found:
            yield from self.flight.in_python(step, i, d)
        elif self._is_due(step):
            began = time.process_time()
            yield from self._compare(step, i, d)
            self.spent[step] += time.process_time() - began
            self.counts[step] += 1
        else:
            yield

    def _is_due(self, step: str) -> bool:
        """Comparisons are spread over the run, and at random over an iteration's calls."""
        if not self.counts[step]:
            return True
        evaluator, sizes = (
            self.flight.evaluator,
            {"i": self.flight.parameters["particles"], "d": len(self.swarms["best"])},
        )
        seconds = self.allowed * evaluator.evaluations / evaluator.budget.evaluations - self.spent[step]
        calls = math.prod(sizes.get(argument, 1) for argument in STEPS[step])
        return self.rng.random() * calls < seconds / (self.spent[step] / self.counts[step] + 1e-9)

    def _compare(self, *call: Any) -> Iterator[None]:
        """Rounding can tip a near tie, and so change a result by any amount. A fault also shows in nearby states."""
        self.swarms["_tied"][:] = 0
        before = self._save()
        python = self._in_python(before, *call)
        self._restore(before)
        yield
        if not (differing := self._differing(python)):
            return
        after = self._save()
        for _ in range(CONFIRMATIONS):
            nearby = self._nudged(before, NUDGE)
            python, rounded = (self._in_python(state, *call) for state in (nearby, self._nudged(nearby, ROUNDING)))
            self._restore(nearby)
            yield
            again = self._differing(python, rounded)
            if not (differing := {lane: how for lane, how in differing.items() if lane in again}):
                break
        else:
            self.found[call[0]] = f"in iteration {self.swarms['iteration']} of a trial run, {min(differing.items())[1]}"
        self._restore(after)


def _trial(flight: Flight, iterations: int, found: dict[str, str]) -> float:
    """One flight. Gives the CPU time of all but the comparisons."""
    box, real, comparers = flight.evaluator.box, flight.evaluator.budget, []
    assert real.particles and real.movers
    budget = replace(real, evaluations=real.particles + iterations * real.movers, marks=())

    handling = Handling() if flight.variant.uses("violation") else None
    batch = partial(_constrained_test_function if handling else _test_function, box)

    def supervise(trial: Flight) -> Mapping[str, Supervision]:
        comparers.append(_Comparer(trial, found))
        return dict.fromkeys(trial.compiled_steps, comparers[-1])

    began = time.process_time()
    for seeds in (SEEDS, SEEDS[:1]):
        evaluator = Evaluator(box, budget, [batch] * len(seeds), [-np.inf] * len(seeds), handling=handling)
        with suppress(Unsure):
            with suppress(PluginError):  # the user's own run will meet it, or else it is no concern of theirs
                fly(flight.variant, flight.parameters, evaluator, seeds, supervise)
            break
    return time.process_time() - began - sum(sum(comparer.spent.values()) for comparer in comparers)


def differences(flight: Flight) -> dict[str, str]:
    """For each compiled step of this flight that differs from Python, a phrase that says how."""
    found: dict[str, str] = {}
    with paused(), redirect_stdout(io.StringIO()), warnings.catch_warnings(action="ignore"), np.errstate(all="ignore"):
        seconds_each = 0.0
        for iterations in ITERATIONS:
            if iterations := min(iterations, int(PATIENCE / max(seconds_each, 1e-9))):
                seconds_each = _trial(flight, iterations, found) / iterations
    return found


def fallbacks(flight: Flight) -> dict[str, Fallback]:
    """For the compiled steps that differ from Python. The answer is kept for each version of the file."""
    if flight.variant.is_built_in or not flight.compiled_steps:  # the package's tests compare its own
        return {}
    key = digest("crosscheck", flight.kernel.key, flight.compiled_steps, switches(flight.parameters))
    found = remembered(key, lambda: differences(flight))
    return {step: Fallback.of_difference(step, flight.variant.steps[step], how) for step, how in found.items()}
