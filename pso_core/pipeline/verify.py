"""Checks stored results: against their checksums, against each other, and against runs made afresh."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from pso_core.compiler.cache import afresh
from pso_core.engine.runner import run_setting
from pso_core.errors import UserError
from pso_core.pipeline.batches import Runs, join, read_batch
from pso_core.pipeline.plan import result_key
from pso_core.settings import Setting
from pso_core.storage import read_arrow, read_table
from pso_core.studies.cells import Plugins
from pso_core.studies.descriptions import Descriptions

_COMPARED = ("seed", "evaluations", "best", "error", "violation")


def _mismatches(stored: pd.DataFrame, other: Runs, source: str) -> Iterator[str]:
    """Between rows of the run table, and the runs with the same numbers in `other`."""
    _, ours, theirs = np.intersect1d(stored["run"], other["run"], return_indices=True)
    for name in (name for name in _COMPARED if name in other and name in stored):
        a, b = stored[name].to_numpy(other[name].dtype)[ours], other[name][theirs]
        unknown = np.isnan(b) & (name == "error")  # without a minimum, an error depends on the study's other runs
        for k in np.flatnonzero((a.view(np.int64) != b.view(np.int64)) & ~unknown):
            row = stored.iloc[ours[k]]
            where = f"{row.study}, {row.reading}, {row.algorithm}, {row.problem}, run {row.run}"
            yield f"{where}: {name} is {a[k].item()!r} in runs.parquet, but {b[k].item()!r} {source}."


def _against_files(results: Path, runs: pd.DataFrame, cells: pd.DataFrame) -> Iterator[str]:
    batches: dict[str, list[Runs]] = {}
    for path in sorted(results.rglob("*.parquet")):
        try:
            if path.parent.parent.name == "batches":
                for key, found in read_batch(path):
                    compared = {name: found[name] for name in found.keys() & {"run", *_COMPARED}}
                    batches.setdefault(key, []).append(compared)
            elif results in (path.parent, path.parent.parent.parent):  # the tables, and each study's
                read_arrow(path)
        except UserError as error:
            yield str(error)
    groups = dict(iter(runs.groupby("cell")))
    for cell in cells.itertuples():
        stored = groups.get(cell.cell, runs[:0])
        if sorted(stored["run"]) != list(range(cell.runs)):
            yield f"{cell.study}, {cell.algorithm}, {cell.problem}: runs.parquet does not hold its {cell.runs} runs."
        if cell.key in batches:
            yield from _mismatches(stored, join(batches[cell.key]), "in its batch file")


def unrepeatable(results: Path) -> list[str]:
    """The functions whose stored runs today's code does not give to the last bit."""
    return [name for name, function in Descriptions.read(results).functions.items() if not function.repeatable]


@afresh()
def verify(results: Path, sample: int, seed: int | None = None) -> tuple[int, list[str]]:
    """The number of runs recomputed, and a sentence for each difference. No cached code is trusted."""
    runs, cells = read_table(results, "runs"), read_table(results, "cells")
    differences = list(_against_files(results, runs, cells))
    repeatable = runs[~runs["function"].isin(unrepeatable(results))]
    shuffled = repeatable.sample(frac=1, random_state=np.random.default_rng(seed))
    drawn = shuffled.iloc[np.argsort(shuffled.groupby("variant").cumcount().to_numpy(), kind="stable")[:sample]]
    plugins, recomputed = Plugins(), 0
    for cell in cells[cells["cell"].isin(drawn["cell"])].itertuples():
        setting, stored = Setting.from_dict(json.loads(cell.setting)), drawn[drawn["cell"] == cell.cell]
        try:
            if (loaded := plugins.load(setting.variant, setting.function)) is None:
                raise UserError(plugins.broken.get(setting.variant) or plugins.broken[setting.function])
            fresh = run_setting(*loaded, setting, sorted(stored["run"]))._asdict()
        except UserError as error:
            differences.append(f"The runs of {setting.variant} on {setting.function} cannot be recomputed: {error}")
            continue
        same_code = result_key(setting, plugins) == cell.key
        differences += _mismatches(stored, fresh, "when recomputed" + ("" if same_code else " (the code has changed)"))
        recomputed += len(stored)
    return recomputed, list(dict.fromkeys(differences))
