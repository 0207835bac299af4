"""A competition study's results, in the files that its organisers ask for."""

import re
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np

from pso_core.pipeline.batches import Runs
from pso_core.pipeline.plan import Plan
from pso_core.storage.parquet import replacing
from pso_core.studies.cells import Cell
from pso_core.studies.competitions import FLOOR, competition_checkpoints
from pso_core.studies.study import AS_PRINTED


def _rows(year: int, cell: Cell, runs: Runs) -> np.ndarray:
    """A row per checkpoint and a column per run. 2022 writes the floor itself, and adds when each run reached it."""
    budget = cell.setting.budget
    wanted = competition_checkpoints(year, cell.setting.dimensions, budget.evaluations)
    errors = runs["curve"][:, np.searchsorted(budget.marks, wanted)].T
    if year == 2017:
        return np.where(errors < FLOOR, 0.0, errors)
    return np.vstack([np.maximum(errors, FLOOR), np.where(runs["reached"] > 0, runs["reached"], budget.evaluations)])


def _files(plan: Plan, runs: Sequence[Runs]) -> Iterator[tuple[Path, np.ndarray]]:
    years = {study.name: study.spec.get("competition", 0) for study in plan.studies}
    for cell, made in zip(plan.cells, runs, strict=True):
        year, setting = years[cell.study], cell.setting
        number = year and re.fullmatch(rf"cec{year}_f(\d+)", setting.function)
        if number and cell.reading == AS_PRINTED and setting.placement == "original":
            name = re.sub(r"[^\w.+-]+", "-", cell.algorithm).strip(".")
            yield Path(cell.study, name, f"{name}_{int(number[1])}_{setting.dimensions}.txt"), _rows(year, cell, made)


def write_competition_files(plan: Plan, runs: Sequence[Runs], folder: Path) -> None:
    """`runs` are those of the plan's cells. The folders of studies that the plan does not name are left alone."""
    for study in plan.studies:
        shutil.rmtree(folder / study.name, ignore_errors=True)
    for path, rows in _files(plan, runs):
        with replacing(folder / path) as partial:
            np.savetxt(partial, rows, fmt="%.17g")
