"""Applies the statistics to each study under each of its readings."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from pso_core.analysis.collected import FLOOR, Collected
from pso_core.readers import Request, read_frame
from pso_core.statistics import Comparison, Settings, compare_results
from pso_core.storage import read_arrow
from pso_core.studies.study import AS_PRINTED

_PROBLEM = ["problem", "function", "placement", "dimensions", "particles", "iterations"]
_TESTS = ["study", *_PROBLEM, "a", "b", "test", "p_value", "p_adjusted", "a12", "a12_low", "a12_high", "better"]


def _long(cells: list[Any], parts: list[dict[str, np.ndarray]], names: list[str]) -> pd.DataFrame:
    lengths = [len(part["value"]) for part in parts]
    repeated = {name: pd.Series([getattr(cell, name) for cell in cells]).repeat(lengths).array for name in names}
    return pd.DataFrame(repeated | {name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def _over_time(collected: Collected, cell: Any) -> dict[str, np.ndarray]:
    errors, evaluations = collected.trajectories(cell), collected.curve(cell)["evaluations"]
    runs = np.repeat(np.arange(cell.runs), len(evaluations))
    return {"run": runs, "evaluations": np.tile(evaluations, cell.runs), "value": errors.ravel()}


def _compare(collected: Collected, cells: list[Any]) -> Comparison:
    finals = [{"run": np.arange(cell.runs), "value": collected.errors(cell)} for cell in cells]
    curves = None
    if all(cell.over_time for cell in cells):
        curves = _long(cells, [_over_time(collected, cell) for cell in cells], ["algorithm", "problem"])
    runs = _long(cells, finals, ["algorithm", "problem", "function"])
    return compare_results(
        read_frame(runs, Request(), curves),
        Settings(False, FLOOR, 0.05, None, "holm", "all", "signed_rank", 0.01, None),
    )


def _tests(study: str, cells: list[Any], comparison: Comparison) -> pd.DataFrame:
    """A size is the problem's only if the study sets it; in the arena each variant has its own number of particles."""
    problems = {
        cell.problem: [*(getattr(cell, name) for name in _PROBLEM[:4]), point.particles, point.iterations]
        for cell in cells
        for point in cell.points[:1]
    }
    table = comparison.per_problem.merge(pd.DataFrame(list(problems.values()), columns=_PROBLEM), on="problem")
    return table.assign(study=study, test="rank_sum")[_TESTS]


def _arrow(table: pd.DataFrame) -> bytes:
    converted, sink = pa.Table.from_pandas(table, preserve_index=False), pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, converted.schema) as writer:
        writer.write_table(converted)
    return sink.getvalue().to_pybytes()


def _comparable(cells: list[Any]) -> bool:
    """Two algorithms or more, with a problem in common."""
    problems: dict[str, set[str]] = {}
    for cell in cells:
        problems.setdefault(cell.algorithm, set()).add(cell.problem)
    return len(problems) > 1 and bool(set.intersection(*problems.values()))


def comparison_tables(collected: Collected) -> dict[str, pd.DataFrame]:
    """`tests` and `ranks` hold the studies as printed. `comparisons` holds every table of every reading."""
    tests, ranks, stored = [], [], []
    for (study, reading), all_cells in collected.readings.items():
        if not any(cell.compared for cell in all_cells):
            continue
        cells = [cell for cell in collected.select(study, reading, {}) if cell.compared]
        if not _comparable(cells):
            continue
        comparison = _compare(collected, cells)
        stored += [(study, reading, name, _arrow(table)) for name, table in comparison.tables().items()]
        if reading == AS_PRINTED:
            tests.append(_tests(study, cells, comparison))
            ranks.append(comparison.ranks.assign(study=study))
    columns = ["study", "algorithm", "mean_rank", "low", "high"]
    sizes = dict.fromkeys(("dimensions", "particles", "iterations"), "Int64")
    return {
        "tests": (pd.concat(tests, ignore_index=True) if tests else pd.DataFrame(columns=_TESTS)).astype(sizes),
        "ranks": pd.concat(ranks, ignore_index=True)[columns] if ranks else pd.DataFrame(columns=columns),
        "comparisons": pd.DataFrame(stored, columns=["study", "reading", "table", "arrow"]),
    }


def read_comparisons(results: Path) -> dict[tuple[str, str], Comparison]:
    """By study and reading."""
    tables: dict[tuple[str, str], dict[str, pd.DataFrame]] = {}
    for row in read_arrow(Path(results) / "comparisons.parquet").to_pylist():
        table = pa.ipc.open_stream(row["arrow"]).read_pandas()
        tables.setdefault((row["study"], row["reading"]), {})[row["table"]] = table
    return {key: Comparison.from_tables(parts) for key, parts in tables.items()}
