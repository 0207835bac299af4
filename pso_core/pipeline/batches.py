"""One job's runs: made, stored as a batch file, and read back."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from pso_core.errors import UserError
from pso_core.pipeline.plan import Job, Plan, Unit, result_key
from pso_core.storage import DamagedFile, read_arrow, read_provenance, write_table
from pso_core.studies.cells import Plugins

Runs = dict[str, np.ndarray]  # the fields of the runner's `Runs`, with a row per run
COLUMNS = ("run", "seed", "evaluations", "best", "error")  # those of runs.parquet, and with `curve` of every batch


def batch_path(results: Path, job: str) -> Path:
    return results / "batches" / f"{job}.parquet"


def take(runs: Runs, rows: Any) -> Runs:
    return {name: values[rows] for name, values in runs.items()}


def join(parts: list[Runs]) -> Runs:
    """In the order of their run numbers, each run once."""
    joined = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return take(joined, np.unique(joined["run"], return_index=True)[1])


def _arrow(values: np.ndarray) -> pa.Array:
    """As `pa.array`, which would spend a third of a second importing pandas."""
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, pa.py_buffer(values)])


def _numpy(values: pa.Array) -> np.ndarray:
    if pa.types.is_list(values.type):
        return np.from_dlpack(values.flatten()).reshape(len(values), -1)
    return np.from_dlpack(values)


def list_column(matrices: list[np.ndarray]) -> pa.Array:
    """A list column, with a row for each row of each matrix."""
    lengths = np.concatenate([[0], *(np.full(len(matrix), matrix.shape[1]) for matrix in matrices)])
    values = np.concatenate([np.empty(0), *(matrix.ravel() for matrix in matrices)])
    return pa.ListArray.from_arrays(_arrow(np.cumsum(lengths).astype(np.int32)), _arrow(values))


def _column(parts: list[np.ndarray]) -> pa.Array:
    return list_column(parts) if parts[0].ndim == 2 else _arrow(np.concatenate(parts))


def read_batch(path: Path) -> list[tuple[str, Runs]]:
    """The runs of each unit, with its key."""
    table, units = read_arrow(path).combine_chunks(), read_provenance(path).get("units", [])
    expected = [run for _, first, stop in units for run in range(first, stop)]
    if not {*COLUMNS, "curve"} <= set(table.column_names) or any(column.null_count for column in table.columns):
        raise DamagedFile(path, "its columns are not a batch's")
    if not expected or table["run"].to_pylist() != expected:
        raise DamagedFile(path, "it does not hold the runs that it should")
    found, row = [], 0
    for key, first, stop in units:
        part = table.slice(row, stop - first).to_batches()[0]
        found.append((key, {name: _numpy(part[name]) for name in table.column_names}))
        row += stop - first
    return found


def read_runs(plan: Plan, results: Path) -> dict[str, Runs]:
    """The runs of a plan's jobs, and no others, by their key."""
    parts: dict[str, list[Runs]] = {}
    for job in plan.jobs.values():
        path = batch_path(results, job.name)
        batch = read_batch(path)
        if [(key, len(runs["run"])) for key, runs in batch] != [(u.key, u.stop - u.first) for u in job.units]:
            raise DamagedFile(path, "it holds another job's runs")
        for key, runs in batch:
            parts.setdefault(key, []).append(runs)
    return {key: join(found) for key, found in parts.items()}


def _stored(folder: Path, keys: set[str]) -> dict[str, list[Runs]]:
    """Runs that earlier jobs made. Jobs are cut anew when a study or the choice of studies changes; runs are not."""
    found: dict[str, list[Runs]] = {}
    for path in sorted(folder.glob("*.parquet")):
        try:
            if any(key in keys for key, *_ in read_provenance(path).get("units", [])):
                for key, runs in read_batch(path):
                    found.setdefault(key, []).append(runs)
        except UserError:
            continue  # nothing is taken from a file in doubt; the runs are made again
    return found


def _make(unit: Unit, numbers: list[int], plugins: Plugins) -> Runs:
    from pso_core.engine.runner import run_setting

    loaded = plugins.load(unit.setting.variant, unit.setting.function)
    if loaded is None:
        raise UserError("\n".join(plugins.broken.values()))
    if result_key(unit.setting, plugins) != unit.key:
        raise UserError(f"The code of {unit.setting.variant} changed while the pipeline ran. Run it again.")
    return run_setting(*loaded, unit.setting, numbers)._asdict()


def run_job(
    job: Job,
    results: Path,
    provenance: Mapping[str, Any],
    afresh: bool = False,
    advance: Callable[[float], None] = lambda seconds: None,
    plugins: Plugins | None = None,
) -> tuple[int, int]:
    """Write the job's batch file. Returns how many runs were made, and how many were found already made.

    `afresh` takes none from older batches. `advance` is told each finished unit's estimated seconds.
    """
    if job.failure:
        raise UserError(job.failure)
    path, plugins = batch_path(results, job.name), plugins or Plugins()
    stored = {} if afresh else _stored(path.parent, {unit.key for unit in job.units})
    done, made = [], 0
    for unit in job.units:
        parts = [take(p, (unit.first <= p["run"]) & (p["run"] < unit.stop)) for p in stored.get(unit.key, [])]
        if missing := sorted(set(range(unit.first, unit.stop)).difference(*(part["run"].tolist() for part in parts))):
            parts.append(_make(unit, missing, plugins))
            made += len(missing)
        done.append(join(parts))
        advance(unit.seconds)
    table = pa.Table.from_arrays([_column([runs[name] for runs in done]) for name in done[0]], list(done[0]))
    write_table(table, path, {**provenance, "units": [(unit.key, unit.first, unit.stop) for unit in job.units]})
    return made, len(table) - made
