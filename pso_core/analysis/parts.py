"""The parts of a comparison that show where an algorithm wins: by size, by kind of function, and early in the run."""

import re
from typing import Any

import numpy as np
import pandas as pd

from pso_core.analysis.collected import Collected

BY_DIMENSIONS, BY_CLASS, BY_BUDGET = "dimensions", "class", "budget"
EARLY, EARLY_SHARE = "a tenth", 0.1
# The five groups of Hansen, Finck, Ros and Auger (2009), each with the number of its last function.
BBOB_CLASSES = {
    "separable": 5,
    "moderately conditioned": 9,
    "ill-conditioned": 14,
    "multimodal, structured": 19,
    "multimodal, unstructured": 24,
}


def bbob_class(function: str) -> str | None:
    found = re.fullmatch(r"bbob_f(\d\d)", function)
    return next((name for name, last in BBOB_CLASSES.items() if found and int(found[1]) <= last), None)


def problem_parts(runs: pd.DataFrame) -> dict[tuple[str, str], pd.DataFrame]:
    """`runs` by their column `dimensions`, and by the class of their `function`, where that divides them."""
    classes = runs["function"].map({name: bbob_class(name) for name in runs["function"].unique()})
    divisions = {
        BY_DIMENSIONS: {str(n): runs["dimensions"] == n for n in sorted(runs["dimensions"].unique())},
        BY_CLASS: {name: classes == name for name in BBOB_CLASSES if (classes == name).any()},
    }
    return {(by, part): runs[rows] for by, parts in divisions.items() if len(parts) > 1 for part, rows in parts.items()}


def early_errors(collected: Collected, cell: Any) -> np.ndarray:
    """A traced cell's errors at the checkpoint nearest to a tenth of its budget."""
    nearest = np.abs(collected.curve(cell)["evaluations"] - EARLY_SHARE * cell.budget).argmin()
    return collected.trajectories(cell)[:, nearest]
