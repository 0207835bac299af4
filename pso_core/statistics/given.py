"""What the statistics are given."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Results:
    """Runs in long form, and what their format says about them."""

    runs: pd.DataFrame  # algorithm, problem, run, value, source, row, and perhaps function
    curves: pd.DataFrame | None = None  # algorithm, problem, run, evaluations, value
    floor: float | None = None
    maximize: bool | None = None  # None where the format does not say
    notes: tuple[str, ...] = ()
    if_minimized: tuple[str, ...] = ()  # notes that are needless once the user asks to maximise
    study: str | None = None  # with its reading, for this package's own runs
    checkpoints: int | None = None  # of a CEC file
