"""What a comparison is given: the results, and the choice of tests."""

import math
from dataclasses import dataclass
from numbers import Real
from typing import Any, ClassVar

import pandas as pd

from pso_core.errors import UserError
from pso_core.statistics.corrections import CORRECTIONS
from pso_core.statistics.notes import Note

FAMILIES = ("all", "problem", "pair")
POST_HOC_TESTS = ("signed_rank", "mean_rank", "a12")


@dataclass(frozen=True)
class Results:
    """Runs in long form, and what their format says about them.

    `runs` has the columns algorithm, problem, run, value, source and row. Where the input says so, it also has
    function, dimension, suite, budget (evaluations allowed) and evaluations (spent); and, where a value is a mean,
    sd and count (of the runs behind it). A run whose violation is above 0 is infeasible, whatever its value.
    """

    runs: pd.DataFrame
    curves: pd.DataFrame | None = None  # algorithm, problem, run, evaluations, value
    floor: float | None = None
    maximize: bool | None = None  # None where the format does not say
    notes: tuple[Note, ...] = ()
    if_minimized: tuple[Note, ...] = ()  # notes that are needless once the user asks to maximise
    if_maximized: tuple[Note, ...] = ()
    study: str | None = None  # with its reading, for this package's own runs
    layouts: tuple[str, ...] = ()  # how the input is laid out, as phrases
    values: tuple[str, ...] = ()  # which of its numbers are compared, as phrases


@dataclass(frozen=True)
class Settings:
    """The arguments of `compare` that concern the tests, which its docstring explains."""

    maximize: bool
    floor: float | None
    alpha: float
    control: str | None
    correction: str
    family: str
    post_hoc: str
    rope: float
    target: float | None
    each_as_control: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if self.maximize not in (True, False):
            raise UserError(f"maximize must be True or False, not {self.maximize!r}.")
        if not (_is_finite(self.alpha) and 1e-9 <= self.alpha < 1):
            raise UserError(f"alpha must be at least 1e-9 and below 1, such as 0.05, not {self.alpha!r}.")
        if self.floor is not None and not (_is_finite(self.floor) and self.floor >= 0):
            raise UserError(f"floor must be a positive number, such as 1e-8, or 0 for none, not {self.floor!r}.")
        if not (_is_finite(self.rope) and 0 <= self.rope < 2):
            raise UserError(f"rope must be at least 0 and below 2, such as 0.01 for 1%, not {self.rope!r}.")
        if self.target is not None and not _is_finite(self.target):
            raise UserError(f"target must be a finite number, not {self.target!r}.")
        for name, allowed in (("correction", CORRECTIONS), ("family", FAMILIES), ("post_hoc", POST_HOC_TESTS)):
            if getattr(self, name) not in allowed:
                raise UserError(f"{name} must be one of {', '.join(allowed)}, not {getattr(self, name)!r}.")

    def alpha_divisor(self, tests: Any) -> Any:
        """By how much the correction divides alpha for a lone difference among so many `tests`."""
        return 1 if self.correction == "none" else tests


class StudySettings(Settings):
    """A study also corrects each algorithm's tests against its rivals as a family of their own."""

    each_as_control = True


def _is_finite(number: object) -> bool:
    return isinstance(number, Real) and math.isfinite(number)
