"""A verdict for every published number, under every reading and every candidate of a search."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from pso_core.analysis.collected import Collected
from pso_core.analysis.verdicts import Prediction, Verdict
from pso_core.studies.study import AS_PRINTED

KEY = ["paper", "table", "function", "algorithm", "particles", "dimensions", "iterations", "runs", "statistic"]
_JUDGED = ["printed", "published", *Verdict._fields, "width", "our_runs", "cell"]


def _rows(
    collected: Collected, study: str, cells: list[Any], known: dict[Any, Verdict]
) -> Iterator[tuple[dict[str, Any], Any]]:
    """The row and the cell of each published number that one of `cells` repeats. `known` spares judging twice."""
    spec = collected.studies[study]
    by_place = {
        (p.problem, p.algorithm, p.particles, p.dimensions, p.iterations): cell
        for cell in cells
        for p in cell.points
        if p.placement == "original" and not p.swept
    }
    for number in spec["published"]:
        if (cell := by_place.get(tuple(number[name] for name in KEY[2:7]))) is None:
            continue
        key, printed = (study, number["line"], cell.key, cell.runs), number["value"]
        if key not in known:
            function, paper = collected.functions[cell.function], spec["paper"]
            minimum = function["minimum"] + json.loads(cell.setting)["offset"]
            runs = number["runs"] or paper["assumed_runs"]
            prediction = Prediction(collected.errors(cell), runs, function["trap"], minimum)
            known[key] = prediction.judge(number["statistic"], printed, paper.get("zero_below", 0.0))
        verdict = known[key]
        width = verdict.high / verdict.low if verdict.low > 0 else float("inf")
        judged = [printed, float(printed), *verdict, width, cell.runs, cell.cell]
        yield {name: number[name] for name in KEY} | {"paper": study} | dict(zip(_JUDGED, judged, strict=True)), cell


def _role(reading: Mapping[str, Any], cell: Any, printed_keys: set[str]) -> str:
    """Whether a number could confirm the reading: it must be changed by it, and not have been used to choose it."""
    if cell.key in printed_keys:
        return "unchanged"
    if "chosen_on" not in reading:
        return "changed"
    return "chosen" if any(point.matches(reading["chosen_on"]) for point in cell.points) else "held_out"


def replication_tables(collected: Collected) -> dict[str, pd.DataFrame]:
    known: dict[Any, Verdict] = {}
    replication, searches = [], []
    for study, spec in collected.studies.items():
        printed_keys = {cell.key for cell in collected.readings[study, AS_PRINTED]}
        for name, reading in spec["readings"].items():
            for row, cell in _rows(collected, study, collected.select(study, name, {}), known):
                replication.append(row | {"reading": name, "role": _role(reading, cell, printed_keys)})
    for (study, _), cells in collected.readings.items():
        if not pd.isna(cells[0].search):
            named = {"search": cells[0].search, "candidate": cells[0].candidate}
            searches += [row | named for row, _ in _rows(collected, study, cells, known)]
    tables = {
        "replication": pd.DataFrame(replication, columns=[*KEY, "reading", *_JUDGED, "role"]),
        "searches": pd.DataFrame(searches, columns=[*KEY, "search", "candidate", *_JUDGED]),
    }
    return {name: table.astype({"runs": "Int64"}) for name, table in tables.items()}
