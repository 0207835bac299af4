"""The one interface of a benchmark function. A suite subclasses `Function`, and lists its members in the catalogue."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np

from pso_core.errors import UserError
from pso_core.plugins.loading import Plugin
from pso_core.problems.boxes import Bounds, describe
from pso_core.problems.constraints import Constraints
from pso_core.problems.placement import Placement

MOST_DIMENSIONS = 10_000


class Bound(Protocol):
    """Compiled code that reads `points[first:stop]` and writes `values[first:stop]`, both with lanes last.

    For a constrained function, `values` has a further first axis: the costs, and the violations.
    """

    function: int  # the address of a C function of (problem, first, stop)
    problem: int

    def __call__(self, first: int, stop: int) -> None: ...


Objective = Callable[[np.ndarray, np.ndarray], Bound]  # from `points` and `values`
Batch = Callable[[np.ndarray], Any]  # (n, d) points to n values; if constrained, to costs and violations


class CompiledInstances(NamedTuple):
    """What some runs minimise, one in each lane, and the lowest value of each."""

    objective: Objective
    minima: list[float]


class PythonInstances(NamedTuple):
    """What each of some runs minimises, and its lowest value or NaN. Runs may share one object, and so one call."""

    batches: list[Batch]
    minima: list[float]


Instances = CompiledInstances | PythonInstances


def dimensions_from(least: int, most: int = MOST_DIMENSIONS) -> range:
    return range(least, most + 1)


@dataclass(frozen=True)
class Function(ABC):
    """Making one loads no numba, so that planning is quick."""

    name: str
    title: str
    bounds: Bounds
    optimum: float | tuple[float, ...] = 0.0  # the minimiser or its every coordinate, and so the centre of a rotation
    minimum: float | None = 0.0  # None if it is unknown. An instance may have its own; see also `minimum_in`
    trap: float = 0.0  # about the error of the best local minimum that is not the global one
    dimensions: Sequence[int] = dimensions_from(1)
    name_in_papers: str = ""  # where that is not the title
    group: str | None = None  # its class within its suite, such as "separable"
    plugin: Plugin | None = None
    warnings: tuple[str, ...] = ()
    grid: tuple[float, ...] = ()  # each coordinate is a multiple of its step here; 0 leaves it continuous
    is_constrained: bool = False
    constraint_names: tuple[str, ...] = ()  # of its inequalities, where they have any
    source: str = ""  # of its formulation

    kind: ClassVar[str]  # names the suite in stored descriptions
    is_movable: ClassVar[bool] = True  # False if the suite has shifted and rotated it already
    shares_process: ClassVar[bool] = True  # whether several runs may evaluate it side by side

    @abstractmethod
    def instances(self, places: Sequence[Placement], dimensions: int, runs: Sequence[int]) -> Instances:
        """For the runs with these numbers and placements."""

    def minimum_in(self, dimensions: int) -> float:
        """Its minimum, which may depend on the dimensions. NaN if it is unknown."""
        return np.nan if self.minimum is None else self.minimum

    def at(self, x: np.ndarray) -> tuple[float, Constraints]:
        """The cost of one point in the first run, and its constraints' values."""
        from pso_core.problems.objectives import value_at  # loads numba

        found = self.instances([Placement(None, None)], len(x), [0])
        value = value_at(found.objective, x) if isinstance(found, CompiledInstances) else found.batches[0](x[None])[0]
        return float(value), Constraints(np.empty(0), np.empty(0))

    def seconds_per_evaluation(self, dimensions: int) -> float:
        """A rough guess, beyond an optimiser's own cost. It must not depend on the machine, or job names would."""
        return 0.0

    @property
    def digest(self) -> str | None:
        """Of the code that computes it, where that is not this package's."""
        return self.plugin.digest if self.plugin else None

    @property
    def needs_box(self) -> bool:
        """Whether its bounds are part of the problem, so that points must stay within them and nothing may move it."""
        return self.is_constrained or any(self.grid)

    @property
    def fixed_dimensions(self) -> int | None:
        return self.dimensions[0] if len(self.dimensions) == 1 else None

    @property
    def caption(self) -> str:
        return self.name_in_papers or self.title

    @property
    def summary(self) -> str:
        text = f"{self.title}, on {describe(self.bounds)}"
        return f"{text}, minimum unknown" if self.minimum is None else text

    def check_usable(self, dimensions: int) -> None:
        if dimensions not in self.dimensions:
            *others, most = self.dimensions
            if not others:
                allowed = f"only {most}"
            elif isinstance(self.dimensions, range):
                allowed = f"at least {others[0]}" if most == MOST_DIMENSIONS else f"{others[0]} to {most}"
            else:
                allowed = f"{', '.join(map(str, others))} or {most}"
            raise UserError(f"{self.name} takes {allowed} dimensions, not {dimensions}.")
