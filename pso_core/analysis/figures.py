"""The points of each paper's figures: mean errors with their 95% intervals, and medians with quartiles."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pso_core.analysis.collected import Collected

_VALUES = ["mean", "mean_low", "mean_high", "median", "q1", "q3"]
COLUMNS = [
    "study",
    "figure",
    "reading",
    "algorithm",
    "variant",
    "problem",
    "runs",
    "x_name",
    "x",
    "evaluations",
    *_VALUES,
]


def _points(collected: Collected, figure: Mapping[str, Any], cell: Any) -> pd.DataFrame:
    curve, point = collected.curve(cell), cell.points[0]
    if figure["x"] == "iteration":
        clock = "evaluations" if curve["iteration"].isna().any() else "iteration"
        curve = curve[curve[clock] <= figure.get("until", curve[clock].max())]
        name, x = clock, curve[clock]
    else:
        curve = curve.tail(1)
        name, x = point.swept if figure["x"] == "sweep" else ("dimensions", cell.dimensions)
    named = {"algorithm": point.algorithm, "variant": cell.variant, "problem": cell.problem, "runs": cell.runs}
    return curve.assign(x_name=name, x=x, **named)


def figures_table(collected: Collected) -> pd.DataFrame:
    parts = [
        _points(collected, figure, cell).assign(study=study, figure=name, reading=reading)[COLUMNS]
        for study, spec in collected.studies.items()
        for name, figure in spec["figures"].items()
        for reading, cells in collected.variations(study, figure["where"])
        for cell in cells
    ]
    return (pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=COLUMNS)).astype({"x": float})
