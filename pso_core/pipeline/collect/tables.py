"""Gathers the batch files of one study, and no others, into tidy tables."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from pso_core.analysis.bands import summarise_curves
from pso_core.engine.checkpoints import checkpoints
from pso_core.pipeline.batches import Runs, batch_path, list_column, read_runs, take
from pso_core.pipeline.collect import StudyPlan
from pso_core.pipeline.collect.competition import write_competition_files
from pso_core.pipeline.collect.designs import best_designs
from pso_core.pipeline.collect.outside import outside_results
from pso_core.pipeline.collect.unknown_minima import with_errors
from pso_core.storage import read_provenance, write_table
from pso_core.studies.cells import Cell
from pso_core.studies.competitions import departures
from pso_core.studies.descriptions import Descriptions
from pso_core.wording import counted

# The columns that name a cell in the run and curve tables.
SETTING = [
    *("study", "reading", "algorithm", "variant", "problem", "function", "placement"),
    *("dimensions", "particles", "iterations", "cell"),
]
_OF_A_RUN = ("run", "seed", "evaluations", "best", "error", "violation")


def _cell_table(plan: StudyPlan) -> pd.DataFrame:
    def row(number: int, cell: Cell) -> dict[str, Any]:
        setting, point = cell.setting, cell.points[0]
        experiments = [plan.study.experiments[p.experiment] for p in cell.points if not cell.search]
        over_time = any(experiment.over_time for experiment in experiments)
        return {
            **{name: getattr(cell, name) for name in ("study", "reading", "algorithm", "problem")},
            **{name: getattr(setting, name) for name in ("variant", "function", "placement", "dimensions")},
            "particles": setting.budget.particles or point.particles,
            "iterations": point.iterations or setting.budget.iterations_at(setting.budget.evaluations),
            "cell": number,
            "runs": cell.runs,
            "budget": setting.budget.evaluations,
            "compared": any(experiment.compare for experiment in experiments),
            "over_time": over_time,
            "traced": over_time or cell.is_timed(plan.study),
            "search": cell.search,
            "candidate": cell.candidate,
            "key": plan.keys[number],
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


def _outside_the_box(plan: StudyPlan, runs: list[Runs]) -> list[str]:
    """Warnings of best points outside the box. The papers leave their swarms free, so only users' functions count."""
    counts: Counter[str] = Counter()
    functions = plan.load_functions()
    for cell, made in zip(plan.cells, runs, strict=True):
        if functions[cell.setting.function].plugin:
            counts[cell.setting.function] += cell.setting.count_outside(made["position"])
    return [
        f"{plan.study.name}: the best point of {counted(count, 'run')} on {function} lies outside the box. "
        "If the bounds are constraints, give the study `boundary: reflect` or `clamp`."
        for function, count in (+counts).items()
    ]


def _curves(plan: StudyPlan, runs: list[Runs]) -> Iterator[dict[str, np.ndarray]]:
    summaries: dict[tuple[str, int], dict[str, np.ndarray]] = {}  # cells with the same runs share theirs
    for cell, key, made in zip(plan.cells, plan.keys, runs, strict=True):
        if (key, cell.runs) not in summaries:
            summaries[key, cell.runs] = summarise_curves(made["curve"])
        evaluations = checkpoints(cell.setting.budget)
        iterations = cell.setting.budget.iterations_at(evaluations)
        iterations = np.full(len(evaluations), np.nan) if iterations is None else iterations
        yield {"iteration": iterations, "evaluations": evaluations, **summaries[key, cell.runs]}


def _trajectories(cells: pd.DataFrame, runs: list[Runs]) -> pa.Table:
    traced = np.flatnonzero(cells["traced"])
    return pa.table(
        {
            "cell": np.repeat(traced, cells["runs"].to_numpy()[traced]),
            "run": np.concatenate([np.empty(0, np.int64), *(runs[k]["run"] for k in traced)]),
            "error": list_column([runs[k]["curve"] for k in traced]),
        }
    )


def _descriptions(plan: StudyPlan, runs: list[Runs], notes: list[str], results: Path) -> pa.Table:
    """The plan's descriptions, with the warnings that only the runs gave and the `notes` on outside results."""
    variants = dict(plan.variants)
    for job in plan.jobs:
        known = variants[job.variant].warnings
        new = [text for text in read_provenance(batch_path(results, job.name)).get("warnings", []) if text not in known]
        variants[job.variant] = variants[job.variant].replace(warnings=known + new)
    warnings = [*plan.study.warnings, *_outside_the_box(plan, runs)]
    study = plan.study.replace(warnings=warnings, outside_notes=notes, departures=departures(plan.study, plan.cells))
    return Descriptions({study.name: study}, variants, plan.functions).table()


def collect(plan: StudyPlan, results: Path, folder: Path, provenance: Mapping[str, Any]) -> None:
    """Write the study's tables to `folder`, from the batches in `results`."""
    stored, cells = read_runs(plan.jobs, results), _cell_table(plan)
    runs = [take(stored[key], slice(cell.runs)) for key, cell in zip(plan.keys, plan.cells, strict=True)]
    runs = with_errors(plan.cells, runs)
    outside, notes = outside_results(plan)
    tables: dict[str, Any] = {
        "cells": cells,
        "runs": _stack(cells, [{name: made[name] for name in _OF_A_RUN} for made in runs], [*SETTING, "compared"]),
        "curves": _stack(cells, list(_curves(plan, runs)), SETTING).astype({"iteration": "Int64"}),
        "trajectories": _trajectories(cells, runs),
        "descriptions": _descriptions(plan, runs, notes, results),
        "outside": outside,
        "designs": best_designs(plan, runs),
        "times": cells[["cell", "study", "reading", "algorithm", "problem"]].assign(
            seconds=[np.median(made["seconds"]) for made in runs]
        ),
    }
    (folder / "positions.parquet").unlink(missing_ok=True)  # it would describe other cells
    if plan.config["positions"]:
        names = pa.Table.from_pandas(tables["runs"][[*SETTING, "run", "best", "violation"]], preserve_index=False)
        tables["positions"] = names.append_column("position", list_column([made["position"] for made in runs]))
    write_competition_files(plan, runs, results / "competition" / plan.study.name)
    for name, table in tables.items():
        write_table(table, folder / f"{name}.parquet", provenance)
