"""Gathers the batch files that a plan lists, and no others, into tidy tables."""

import json
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from pso_core.analysis.bands import summarise_curves
from pso_core.engine.checkpoints import checkpoints
from pso_core.pipeline.batches import COLUMNS, Runs, list_column, read_runs, take
from pso_core.pipeline.competition import write_competition_files
from pso_core.pipeline.descriptions import describe
from pso_core.pipeline.outside import outside_results
from pso_core.pipeline.plan import Plan, result_key
from pso_core.pipeline.unknown_minima import with_errors
from pso_core.storage import write_table
from pso_core.studies.cells import Cell
from pso_core.wording import counted

# The columns that name a cell in the run and curve tables.
SETTING = [
    *("study", "reading", "algorithm", "variant", "problem", "function", "placement"),
    *("dimensions", "particles", "iterations", "cell"),
]


def _cell_table(plan: Plan) -> pd.DataFrame:
    specs = {study.name: study.spec for study in plan.studies}

    def row(number: int, cell: Cell) -> dict[str, Any]:
        setting, point, spec = cell.setting, cell.points[0], specs[cell.study]
        experiments = [spec["experiments"][p.experiment] for p in cell.points if not cell.search]
        over_time = any(experiment.get("over_time") for experiment in experiments)
        return {
            **{name: getattr(cell, name) for name in ("study", "reading", "algorithm", "problem")},
            **{name: getattr(setting, name) for name in ("variant", "function", "placement", "dimensions")},
            "particles": setting.budget.particles or point.particles,
            "iterations": point.iterations or setting.budget.iterations_at(setting.budget.evaluations),
            "cell": number,
            "runs": cell.runs,
            "budget": setting.budget.evaluations,
            "compared": any(experiment.get("compare", True) for experiment in experiments),
            "over_time": over_time,
            "traced": over_time or cell.is_timed(spec),
            "search": cell.search,
            "candidate": cell.candidate,
            "key": result_key(setting, plan.plugins),
            "setting": json.dumps(setting.as_dict()),
            "points": json.dumps([vars(point) for point in cell.points]),
        }

    table = pd.DataFrame([row(number, cell) for number, cell in enumerate(plan.cells)])
    return table.astype({"particles": "Int64", "iterations": "Int64", "search": "string", "candidate": "string"})


def _stack(cells: pd.DataFrame, parts: list[dict[str, Any]], columns: list[str]) -> pd.DataFrame:
    """Each cell's rows, with its columns repeated before them."""
    lengths = [len(next(iter(part.values()))) for part in parts]
    names = cells[columns].iloc[np.repeat(np.arange(len(cells)), lengths)].reset_index(drop=True)
    return names.assign(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def _found(plan: Plan, runs: list[Runs], notes: Mapping[str, list[str]]) -> dict[str, dict[str, list[str]]]:
    """What a study's reader must be told. The papers leave their swarms free, so only users' functions are watched."""
    found = {study.name: {"outside_notes": notes.get(study.name, []), "warnings": []} for study in plan.studies}
    strays: Counter[tuple[str, str]] = Counter()
    for cell, made in zip(plan.cells, runs, strict=True):
        if plan.plugins.functions[cell.setting.function].plugin:
            strays[cell.study, cell.setting.function] += cell.setting.count_outside(made["position"])
    for (study, function), count in (+strays).items():
        found[study]["warnings"].append(
            f"{study}: the best point of {counted(count, 'run')} on {function} lies outside the box. "
            "If the bounds are constraints, give the study `boundary: reflect` or `clamp`."
        )
    return found


def collect(plan: Plan, results: Path, provenance: Mapping[str, Any]) -> None:
    stored, cells = read_runs(plan, results), _cell_table(plan)
    runs = [take(stored[key], slice(count)) for key, count in zip(cells["key"], cells["runs"], strict=True)]
    runs = with_errors(plan.cells, runs)
    marks = [checkpoints(cell.setting.budget) for cell in plan.cells]
    summaries: dict[tuple[str, str, int], dict[str, np.ndarray]] = {}
    curves = []
    for cell, key, made, evaluations in zip(plan.cells, cells["key"], runs, marks, strict=True):
        if (cell.study, key, cell.runs) not in summaries:
            summaries[cell.study, key, cell.runs] = summarise_curves(made["curve"])
        iterations = cell.setting.budget.iterations_at(evaluations)
        iterations = np.full(len(evaluations), np.nan) if iterations is None else iterations
        curves.append({"iteration": iterations, "evaluations": evaluations, **summaries[cell.study, key, cell.runs]})

    traced = np.flatnonzero(cells["traced"])
    trajectories = {
        "cell": np.repeat(traced, cells["runs"].to_numpy()[traced]),
        "run": np.concatenate([np.empty(0, np.int64), *(runs[k]["run"] for k in traced)]),
        "error": list_column([runs[k]["curve"] for k in traced]),
    }
    scalars = [{name: made[name] for name in COLUMNS} for made in runs]
    outside, notes = outside_results(plan)
    tables: dict[str, Any] = {
        "cells": cells,
        "runs": _stack(cells, scalars, [*SETTING, "compared"]),
        "curves": _stack(cells, curves, SETTING).astype({"iteration": "Int64"}),
        "trajectories": pa.table(trajectories),
        "descriptions": describe(plan, _found(plan, runs, notes)),
        "outside": outside,
        "times": cells[["cell", "study", "reading", "algorithm", "problem"]].assign(
            seconds=[np.median(made["seconds"]) for made in runs]
        ),
    }
    if plan.config["positions"]:
        names = pa.Table.from_pandas(tables["runs"][[*SETTING, "run", "best"]], preserve_index=False)
        tables["positions"] = names.append_column("position", list_column([made["position"] for made in runs]))
    else:
        (results / "positions.parquet").unlink(missing_ok=True)  # it would describe other cells
    write_competition_files(plan, runs, results / "competition")
    for name, table in tables.items():
        write_table(table, results / f"{name}.parquet", provenance)
