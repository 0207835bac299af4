"""What both kinds of optimiser are given, and what they hand back."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


@dataclass(frozen=True)
class Box:
    """Where to search: one entry per dimension in each array."""

    lower: np.ndarray
    upper: np.ndarray
    boundary: str
    start: tuple[np.ndarray, np.ndarray] | None = None
    x0: np.ndarray | None = None


class Outcome(NamedTuple):
    """One entry per run."""

    lowest: np.ndarray  # [run, checkpoint]: the lowest value evaluated by then
    evaluations: np.ndarray
    position: np.ndarray  # [run, d]: where the lowest value was found
    reached: np.ndarray | None = None  # the number of the first evaluation at or below the run's target; 0 if none was
