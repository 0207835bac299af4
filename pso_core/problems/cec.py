"""The functions of the CEC competitions, from minionpy: Awad and others (2016) for 2017, Kumar and others (2021)."""

from collections.abc import Callable, Iterator
from functools import lru_cache
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np

from pso_core.errors import UserError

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


class Member(NamedTuple):
    name: str
    title: str
    minimum: float
    dimensions: tuple[int, ...]


def members() -> Iterator[Member]:
    for year, titles in _TITLES.items():
        for number, (title, minimum) in enumerate(zip(titles, _MINIMA[year], strict=True), start=1):
            dimensions = tuple(n for n, lacking in _LACKING[year].items() if number not in lacking)
            yield Member(f"cec{year}_f{number:02}", f"CEC {year} {number}, {title}", float(minimum), dimensions)


def library(name: str) -> ModuleType:
    try:
        import minionpy
    except ImportError as error:
        command = "pip install 'pso-core[cec]'"
        raise UserError(f"{name} needs minionpy, from the extra `cec` ({error}). Install it with: {command}") from None
    return minionpy


@lru_cache(maxsize=1)
def batch(name: str, dimensions: int) -> Callable[[np.ndarray], Any]:
    """All runs get this one object, so that runs side by side are evaluated in one call."""
    suite, _, number = name.partition("_f")
    function = getattr(library(name), f"{suite.upper()}Functions")(int(number), dimensions)
    return lambda x: function(x.tolist())  # minionpy reads lists in a fraction of the time that it takes for arrays
