"""The places of an experiment's grid, and the filters by which the rest of a study file refers to them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from pso_core.errors import UserError
from pso_core.plugins.discovery import unknown
from pso_core.studies.documents import blame
from pso_core.studies.grids import listed
from pso_core.studies.published import SIZES
from pso_core.studies.study import Study
from pso_core.wording import listing


@dataclass(frozen=True)
class Point:
    """A place in an experiment's grid, as the study file names it. Filters (`where`, `only`) test these fields."""

    experiment: str
    algorithm: str
    problem: str
    placement: str
    dimensions: int
    particles: int | None
    iterations: int | None
    evaluations: int | None
    swept: tuple[str, Any] | None
    runs: int

    def matches(self, wanted: Mapping[str, Any]) -> bool:
        return all(getattr(self, key) in listed(values) for key, values in wanted.items())

    def repeats(self, number: Mapping[str, Any]) -> bool:
        """Whether this is a published number's setting. A paper may leave the particles out, or give both budgets."""
        place = (self.problem, self.algorithm, self.dimensions, self.placement, self.swept)
        budget = "iterations" if self.iterations else "evaluations"
        return (
            place == (number["function"], number["algorithm"], number["dimensions"], "original", None)
            and number["particles"] in (None, self.particles)
            and number.get(budget) == getattr(self, budget)
        )

    @property
    def sweep(self) -> Any:
        """The swept value."""
        return self.swept[1] if self.swept else None

    @property
    def label(self) -> str:
        return f"{self.algorithm}, {self.swept[0]} {self.swept[1]}" if self.swept else self.algorithm


def select(study: Study, every: list[Point], wanted: Mapping[str, Any], *keys: object) -> list[Point]:
    points = [point for point in every if point.matches(wanted)]
    if not points:
        with blame(study.where, *keys):
            raise UserError("no cell of any experiment matches this.")
    return points


def check_uses(study: Study, every: list[Point]) -> None:
    """Refuse a figure, a claim or a published number that the experiments do not serve."""
    for name, figure in study.spec["figures"].items():
        points = select(study, every, figure["where"], "figures", name, "where")
        along = {"iteration": lambda p: 0, "dimensions": lambda p: p.dimensions, "sweep": lambda p: p.swept}
        places = {(p.algorithm, along[figure["x"]](p)) for p in points}
        cells = {replace(p, experiment="", runs=0) for p in points}
        with blame(study.where, "figures", name):
            if figure["x"] == "sweep" and not all(p.swept and isinstance(p.swept[1], int | float) for p in points):
                raise UserError("`x: sweep` needs an experiment that sweeps a number.")
            if len(places) < len(cells):
                raise UserError("`where` leaves more than one curve per algorithm. Narrow it.")
    for k, claim in enumerate(study.spec["claims"]):
        points = select(study, every, claim.get("where", {}), "claims", k, "where")
        labels = {name for point in points for name in (point.label, point.algorithm)}
        if missing := [name for name in (*claim["algorithms"], *claim["against"]) if name not in labels]:
            with blame(study.where, "claims", k):
                raise UserError(f"{missing[0]!r} is not among the algorithms there: {', '.join(sorted(labels))}.")
    for number in study.published:
        with blame(study.where, "paper", f"published, line {number.line}"):
            _check_number(study, every, vars(number))


def _check_number(study: Study, every: list[Point], number: Mapping[str, Any]) -> None:
    for kind, name in (("algorithm", number["algorithm"]), ("problem", number["function"])):
        if name not in study.spec[f"{kind}s"]:
            raise unknown(kind, name, study.spec[f"{kind}s"])
    swarms = {point.particles for point in every if point.repeats(number)}
    if not swarms:
        sizes = listing(f"{number[name]} {name}" for name in SIZES if number[name])
        raise UserError(f"no cell of any experiment has this algorithm and function with {sizes}.")
    if len(swarms) > 1:
        raise UserError("the experiments run this setting with several sizes of swarm. Give its particles.")
    if number["runs"] is None and "assumed_runs" not in study.spec["paper"]:
        raise UserError("this number has no run count. Give one, or set paper.assumed_runs.")
