"""A setting: everything that decides a batch of runs. Checked here, once, for studies and for `trials` alike."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np

from pso_core.digests import digest
from pso_core.errors import UserError
from pso_core.plugins.loading import PluginError
from pso_core.plugins.parameters import Parameter
from pso_core.plugins.variant import Variant
from pso_core.problems.boxes import Bounds, describe, ends, is_within, read_bounds
from pso_core.problems.constraints import check_grid
from pso_core.problems.function import MOST_DIMENSIONS, Function
from pso_core.swarm import Range, Standard

BOUNDARIES = ("free", "clamp", "reflect")
PLACEMENTS = ("original", "diagonal", "shifted", "rotated")
LIMITS = {
    "dimensions": MOST_DIMENSIONS,
    "particles": 100_000,
    "iterations": 10**9,
    "evaluations": 10**10,
    "runs": 100_000,
    "seed": 2**63 - 1,
}
_SIZES = {name: Parameter(name, 0, int, Range(0 if name == "seed" else 1, most)) for name, most in LIMITS.items()}
PENALTY = Parameter("penalty", None, float, Range(0, above_low=True))
MOST_COORDINATES = 4_000_000  # particles x dimensions; about 1 GB for eight runs side by side
MOST_UPDATES = 10**13  # evaluations x dimensions x runs; hours on one core
MOST_ROTATED = 1_000  # dimensions; each run has a matrix
# What a seed hashes, of a setting and of `Standard`. Either may gain a field, but these lists never grow.
_SEEDED_FIELDS = ("function", "dimensions", "bounds", "start", "boundary", "placement", "seed", "offset", "stream")
_SEEDED_STANDARD = {
    *("particles", "inertia", "final_inertia", "random_inertia", "cognitive", "social", "max_velocity", "update")
}


def whole_number(name: str, value: Any) -> int:
    """One of the sizes in `LIMITS`, checked."""
    return _SIZES[name].check(value)


def one_of(name: str, value: Any, allowed: tuple[str, ...]) -> str:
    return Parameter(name, allowed[0], allowed).check(value)


@dataclass(frozen=True)
class Budget:
    """A swarm evaluates all `particles` once, then `movers` of them in each iteration. Others have neither."""

    evaluations: int
    particles: int | None = None
    movers: int | None = None
    marks: tuple[int, ...] = ()  # a study's own checkpoints, ascending to `evaluations`. They change no run

    def as_dict(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value != ()}

    def with_marks(self, marks: Sequence[int]) -> "Budget":
        """In any order; the budget is always the last."""
        counts = set(map(Parameter("a checkpoint", 1, int, Range(1, self.evaluations)).check, marks))
        return replace(self, marks=tuple(sorted(counts | {self.evaluations})) if counts else ())

    def iterations_at(self, evaluations: Any) -> Any:
        """The iterations begun by then; None for an optimiser that has none."""
        if self.particles is None or self.movers is None:
            return None
        begun = np.maximum(-((self.particles - evaluations) // self.movers), 0)
        return begun if np.ndim(begun) else int(begun)


def budget_for(variant: Variant, parameters: Mapping[str, Any], dimensions: int, **size: int | None) -> Budget:
    """`size` holds `evaluations` or `iterations`; its `particles` is the cost of a plain optimiser's iteration."""
    evaluations, iterations = size.get("evaluations"), size.get("iterations")
    if (evaluations is None) == (iterations is None):
        raise UserError("Give the budget as either iterations or evaluations, not both or neither.")
    particles = parameters["particles"] if variant.is_swarm else size.get("particles") or Standard.particles
    particles = movers = whole_number("particles", particles)
    if particles * dimensions > MOST_COORDINATES:
        raise UserError(f"particles x dimensions is {particles * dimensions:,}; the limit is {MOST_COORDINATES:,}.")
    if "movers" in variant.functions:
        movers = variant.call("movers", particles, SimpleNamespace(**parameters))
        if not (isinstance(movers, int) and 1 <= movers <= particles):
            raise PluginError(f"{variant.place('movers')}: {movers!r} of {particles} particles cannot move.")
    if iterations is not None:
        evaluations = particles + movers * whole_number("iterations", iterations)
    evaluations = whole_number("evaluations", evaluations)
    return Budget(evaluations, particles, movers) if variant.is_swarm else Budget(evaluations)


def _as_tuples(saved: Any) -> Any:
    return tuple(map(_as_tuples, saved)) if isinstance(saved, list | tuple) else saved


@dataclass(frozen=True)
class Setting:
    variant: str
    parameters: dict[str, Any]
    function: str
    dimensions: int
    bounds: Bounds
    start: Bounds
    boundary: str
    placement: str
    budget: Budget
    seed: int
    offset: float  # added to every value that is reported as `best`, but not to errors
    stream: str  # settings that differ only in this word get unrelated random numbers
    penalty: float | None = field(default=None, kw_only=True)  # the weight of a violation; None for Deb's rules
    unseeded: tuple[str, ...] = field(default=(), kw_only=True)  # the parameters that the seed does not hash

    @cached_property
    def key(self) -> str:
        """Equal only for equal settings."""
        return digest(self.as_dict())

    @cached_property
    def _seeded(self) -> str:
        """What a seed hashes. This never changes, so that a seed in a paper gives its runs in every release.

        The variant's name is left out, so that renaming or copying a file changes no result.
        """
        hashed = {name: getattr(self, name) for name in _SEEDED_FIELDS}
        budget = {name: getattr(self.budget, name) for name in ("evaluations", "particles", "movers")}
        parameters = {name: value for name, value in self.parameters.items() if name not in self.unseeded}
        return digest(hashed | {"variant": None, "budget": budget, "parameters": parameters})

    def run_seed(self, run: int) -> int:
        return int.from_bytes(hashlib.sha256(f"{self._seeded} {run}".encode()).digest()[:8]) >> 1

    def check_runs(self, runs: Any) -> int:
        runs = whole_number("runs", runs)
        if (updates := self.budget.evaluations * self.dimensions * runs) > MOST_UPDATES:
            raise UserError(f"evaluations x dimensions x runs is {updates:.1e}; the limit is {MOST_UPDATES:.0e}.")
        return runs

    def count_outside(self, positions: np.ndarray) -> int:
        """How many of `positions[run, d]` lie outside the box, as they may under the rule `free`."""
        lower, upper = ends(self.bounds, self.dimensions)
        return int(((positions < lower) | (positions > upper)).any(axis=1).sum())

    def as_dict(self) -> dict[str, Any]:
        stated = {
            one.name: getattr(self, one.name) for one in fields(self) if getattr(self, one.name) not in ((), None)
        }
        return stated | {"budget": self.budget.as_dict()}

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "Setting":
        """The inverse of `as_dict`, after a trip through JSON."""
        budget = Budget(**{name: _as_tuples(value) for name, value in saved["budget"].items()})
        values = {name: _as_tuples(value) for name, value in saved.items()}
        values["budget"] = budget
        return cls(**values)


def _check_placement(function: Function, placement: Any, dimensions: int) -> None:
    if one_of("placement", placement, PLACEMENTS) != "original" and (function.needs_box or not function.is_movable):
        why = "whose constraints or grid cannot be moved" if function.needs_box else "which is moved already"
        raise UserError(f"placement must be 'original' for {function.name}, {why}.")
    if placement == "rotated" and dimensions > MOST_ROTATED:
        raise UserError(f"A rotated problem has at most {MOST_ROTATED:,} dimensions, not {dimensions:,}.")


def _boundary(function: Function, rule: Any) -> str:
    if rule is None:
        return "reflect" if function.needs_box else "free"
    if one_of("boundary", rule, BOUNDARIES) == "free" and function.needs_box:
        raise UserError(
            f"boundary cannot be 'free' for {function.name}: with constraints or a grid, a point outside the bounds "
            "is no solution. Use 'reflect' or 'clamp'."
        )
    return rule


def make_setting(
    variant: Variant,
    parameters: Mapping[str, Any],
    function: Function,
    *,
    dimensions: Any,
    seed: Any,
    bounds: Any = None,
    start: Any = None,
    boundary: Any = None,
    placement: Any = "original",
    particles: Any = None,
    iterations: Any = None,
    evaluations: Any = None,
    penalty: Any = None,
    offset: float = 0.0,
    stream: str = "",
    marks: Sequence[int] = (),
) -> Setting:
    dimensions = whole_number("dimensions", dimensions)
    function.check_usable(dimensions)
    bounds = function.bounds if bounds is None else read_bounds("bounds", bounds, dimensions)
    start = bounds if start is None else read_bounds("start", start, dimensions)
    if start != bounds and not is_within(start, bounds, dimensions):
        raise UserError(f"start {describe(start)} must lie within bounds {describe(bounds)}.")
    check_grid(function.grid, bounds, dimensions)
    _check_placement(function, placement, dimensions)
    if start != bounds and not variant.is_swarm:
        raise UserError(f"{variant.name} chooses its own starting points, so it cannot be given a `start`.")
    if particles is not None:
        particles = whole_number("particles", particles)
    sized = {"particles": particles} if particles and "particles" in variant.parameters else {}
    values = variant.resolve({**sized, **parameters})
    budget = budget_for(
        variant, values, dimensions, particles=particles, iterations=iterations, evaluations=evaluations
    ).with_marks(marks)
    boundary, seed = _boundary(function, boundary), whole_number("seed", seed)
    problem = (function.name, dimensions, bounds, start, boundary, placement)
    offset = Parameter("offset", 0, float).check(offset)
    unseeded = tuple(name for name in values if name not in _SEEDED_STANDARD and name not in variant.declares)
    penalty = PENALTY.check(penalty)
    weight = penalty if function.is_constrained else None
    return Setting(variant.name, values, *problem, budget, seed, offset, stream, penalty=weight, unseeded=unseeded)
