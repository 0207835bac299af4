"""The places of an experiment's grid, to which the rest of a study file refers by filters."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from pso_core.errors import UserError
from pso_core.studies.documents import blame
from pso_core.studies.published import Number
from pso_core.studies.records import Filter, Study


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
    swept: tuple[Any, ...] | None  # a parameter's name and value; then a second's, if two are swept
    runs: int

    def matches(self, wanted: Filter) -> bool:
        return all(getattr(self, key) in wanted[key] for key in wanted)

    def has_setting_of(self, number: Number) -> bool:
        """Whatever the algorithm. A paper may leave the particles out, or give both budgets."""
        place = (self.problem, self.dimensions, self.placement, self.swept)
        return (
            place == (number.function, number.dimensions, "original", None)
            and number.particles in (None, self.particles)
            and (number.iterations == self.iterations if self.iterations else number.evaluations == self.evaluations)
        )

    def repeats(self, number: Number) -> bool:
        return self.algorithm == number.algorithm and self.has_setting_of(number)

    @property
    def sweep(self) -> Any:
        """The swept value; of two, the first."""
        return self.swept[1] if self.swept else None

    @property
    def swept_values(self) -> dict[str, Any]:
        return dict(zip(self.swept[::2], self.swept[1::2], strict=True)) if self.swept else {}

    def with_swept(self, values: Mapping[str, Any]) -> "Point":
        return replace(self, swept=tuple(chain.from_iterable(values.items())) or None)

    @property
    def label(self) -> str:
        return swept_label(self.algorithm, self.swept_values)


def swept_label(algorithm: str, values: Mapping[str, Any]) -> str:
    """Such as "LPSO, rewiring 0.15"."""
    return ", ".join([algorithm, *(f"{name} {value}" for name, value in values.items())])


def select(study: Study, every: list[Point], wanted: Filter, *keys: object) -> list[Point]:
    """The points that pass the filter at these keys of the study file."""
    points = [point for point in every if point.matches(wanted)]
    if not points:
        with blame(study.file, *keys):
            raise UserError("no cell of any experiment matches this.")
    return points
