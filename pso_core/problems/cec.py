"""The functions of the CEC competitions, from minionpy: Awad and others (2016) for 2017, Kumar and others (2021)."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache, partial
from importlib.metadata import version
from types import ModuleType
from typing import Any

import numpy as np

from pso_core.errors import UserError
from pso_core.problems.function import Function, Instances, PythonInstances
from pso_core.problems.placement import Placement

BOUNDS = (-100.0, 100.0)
_TITLES = {
    2017: [
        *("Bent cigar", "Different powers (withdrawn)", "Zakharov", "Rosenbrock", "Rastrigin", "Schaffer F7"),
        *("Lunacek bi-Rastrigin", "Non-continuous Rastrigin", "Levy", "Schwefel"),
        *(f"{kind} {k}" for kind in ("Hybrid", "Composition") for k in range(1, 11)),
    ],
    2022: [
        *("Zakharov", "Rosenbrock", "Schaffer F7", "Non-continuous Rastrigin", "Levy"),
        *(f"{kind} {k}" for kind, count in (("Hybrid", 3), ("Composition", 4)) for k in range(1, count + 1)),
    ],
}
_MINIMA = {2017: range(100, 3001, 100), 2022: (300, 400, 600, 800, 900, 1800, 2000, 2200, 2300, 2400, 2600, 2700)}
# Each number of dimensions, and the functions for which the organisers' code or data lack it.
_LACKING: dict[int, dict[int, Any]] = {
    2017: {2: (*range(11, 23), 29, 30), 10: (), 20: (*range(11, 20), 29, 30), 30: (), 50: (), 100: ()},
    2022: {2: (6, 7, 8), 10: (), 20: ()},
}


def _library(name: str) -> ModuleType:
    try:
        import minionpy
    except ImportError as error:
        command = "pip install 'pso-core[cec]'"
        raise UserError(f"{name} needs minionpy, from the extra `cec` ({error}). Install it with: {command}") from None
    return minionpy


@lru_cache(maxsize=1)
def _loaded(name: str, dimensions: int) -> Any:
    """minionpy holds one function's data for both competitions, and reloads them only if the number or size changes.

    So CEC 2022's F1 would get the shift of CEC 2017's, if that came before. Evaluating another number prevents it.
    """
    suite, _, number = name.partition("_f")
    functions = getattr(_library(name), f"{suite.upper()}Functions")
    functions(3 if int(number) != 3 else 4, dimensions)([[0.0] * dimensions])
    return functions(int(number), dimensions)


def _evaluate(name: str, dimensions: int, x: np.ndarray) -> Any:
    return _loaded(name, dimensions)(x.tolist())  # minionpy reads lists in a fraction of the time that arrays take


class Cec(Function):
    kind, is_movable = "cec", False

    def instances(self, places: Sequence[Placement], dimensions: int, runs: Sequence[int]) -> Instances:
        batch = partial(_evaluate, self.name, dimensions)  # one object, so that runs side by side share each call
        return PythonInstances([batch] * len(runs), [self.minimum or 0.0] * len(runs))

    def seconds_per_evaluation(self, dimensions: int) -> float:
        return 2e-7 * dimensions + 2e-9 * dimensions**2

    @cached_property
    def digest(self) -> str:
        return version("minionpy")

    @property
    def summary(self) -> str:
        return f"{super().summary}, from the extra `cec`"

    def check_usable(self, dimensions: int) -> None:
        super().check_usable(dimensions)
        _library(self.name)


def _members(year: int) -> Iterator[Cec]:
    for number, (title, minimum) in enumerate(zip(_TITLES[year], _MINIMA[year], strict=True), start=1):
        yield Cec(
            f"cec{year}_f{number:02}",
            f"CEC {year} {number}, {title}",
            BOUNDS,
            minimum=float(minimum),
            dimensions=tuple(n for n, lacking in _LACKING[year].items() if number not in lacking),
            name_in_papers=f"F{number} {title}",
        )


SUITE = [function for year in _TITLES for function in _members(year)]
