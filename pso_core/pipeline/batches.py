"""The batch file, in which a job stores its runs."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from pso_core.errors import UserError
from pso_core.pipeline.plan import Job
from pso_core.storage import DamagedFile, read_arrow, read_provenance, write_table

Runs = dict[str, np.ndarray]  # the fields of the runner's `Runs`, with a row per run
_COLUMNS = {"run", "seed", "evaluations", "best", "error", "curve"}  # those that every batch has


class FailedBatch(UserError):
    """The file holds no runs, but the reason why they cannot be made."""


def batch_path(results: Path, job: str) -> Path:
    return results / "batches" / f"{job}.parquet"


def take(runs: Runs, rows: Any) -> Runs:
    return {name: values[rows] for name, values in runs.items()}


def join(parts: list[Runs]) -> Runs:
    """The runs of all the parts in the order of their numbers, each run once."""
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


def write_batch(path: Path, units: Sequence[tuple[str, Runs]], provenance: Mapping[str, Any]) -> None:
    """`units` are keys, each with runs whose numbers are consecutive."""
    names = list(units[0][1])
    table = pa.Table.from_arrays([_column([runs[name] for _, runs in units]) for name in names], names)
    spans = [(key, int(runs["run"][0]), int(runs["run"][-1]) + 1) for key, runs in units]
    write_table(table, path, {**provenance, "units": spans})


def write_failure(path: Path, reason: str, provenance: Mapping[str, Any]) -> None:
    """Store the reason in place of runs, for a job whose failure is itself a result."""
    write_table(pa.table({}), path, {**provenance, "failure": reason})


def read_batch(path: Path) -> list[tuple[str, Runs]]:
    """The runs of each unit, with its key."""
    stamp = read_provenance(path)
    if "failure" in stamp:
        raise FailedBatch(stamp["failure"])
    table, units = read_arrow(path).combine_chunks(), stamp.get("units", [])
    if not _COLUMNS.issubset(table.column_names) or any(column.null_count for column in table.columns):
        raise DamagedFile(path, "its columns are not a batch's")
    if not units or table["run"].to_pylist() != [run for _, first, stop in units for run in range(first, stop)]:
        raise DamagedFile(path, "it does not hold the runs that it should")
    found, row, (rows,) = [], 0, table.to_batches()
    for key, first, stop in units:
        part = rows.slice(row, stop - first)
        found.append((key, dict(zip(table.column_names, map(_numpy, part.columns), strict=True))))
        row += stop - first
    return found


def read_runs(jobs: Iterable[Job], results: Path) -> dict[str, Runs]:
    """The runs of these jobs, and no others, by their key."""
    parts: dict[str, list[Runs]] = {}
    for job in jobs:
        path = batch_path(results, job.name)
        batch = read_batch(path)
        if [(key, len(runs["run"])) for key, runs in batch] != [(unit.key, len(unit.runs)) for unit in job.units]:
            raise DamagedFile(path, "it holds another job's runs")
        for key, runs in batch:
            parts.setdefault(key, []).append(runs)
    return {key: join(found) for key, found in parts.items()}
