"""Applies the statistics to each study under each of its readings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from pso_core.analysis.breakdown import BY_BUDGET, EARLY, early_errors, problem_parts
from pso_core.analysis.collected import FLOOR, Collected, StoredCell
from pso_core.analysis.compare import compare_results
from pso_core.readers import Request, read_frame
from pso_core.statistics import Comparison, Note, breakdown, tie_rounded
from pso_core.statistics.inputs import StudySettings
from pso_core.storage import packed, read_comparison_tables
from pso_core.studies.study import AS_PRINTED
from pso_core.wording import counted

SETTINGS = StudySettings(
    maximize=False,
    floor=FLOOR,
    alpha=0.05,
    control=None,
    correction="holm",
    family="pair",
    post_hoc="a12",
    rope=0.01,
    target=None,
)
_PROBLEM = ["problem", "function", "placement", "dimensions", "particles", "iterations"]
_EFFECT = ["a12", "a12_low", "a12_high"]
_HERE = ["a", "b", "problems", *_EFFECT, "p_here", "p_here_adjusted", "better_here", "detectable_here"]


def _with_control(test: str) -> list[str]:
    columns = [f"{column}_{test}_control_{side}" for side in "ab" for column in ("p", "better")]
    return columns if test == "medians" else [*columns, f"detectable_{test}_control"]


_COLUMNS = {
    "tests": ["study", *_PROBLEM, "a", "b", "test", "p_value", "p_adjusted", *_EFFECT, "better", "detectable"],
    "pairs": [
        *("study", *_HERE, "functions", "a12_like", "a12_like_low", "a12_like_high", "p_value", "p_adjusted"),
        *("better", "detectable_like", "p_medians", "p_medians_adjusted", "better_medians"),
        *("p_a_better", "p_equivalent", "p_b_better"),
        *(column for test in ("here", "like", "medians") for column in _with_control(test)),
    ],
    "ranks": ["study", "algorithm", "mean_rank", "low", "high", "outside"],
    "breakdown": ["study", "by", "part", *_HERE, "mean_rank_a", "mean_rank_b", *_with_control("here")],
}


def _long(cells: list[StoredCell], parts: list[dict[str, np.ndarray]], names: list[str]) -> pd.DataFrame:
    lengths = [len(part["value"]) for part in parts]
    repeated = {name: pd.Series([getattr(cell, name) for cell in cells]).repeat(lengths).array for name in names}
    return pd.DataFrame(repeated | {name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def _runs(cells: list[StoredCell], errors: Callable[[StoredCell], np.ndarray]) -> pd.DataFrame:
    values = [{"run": np.arange(cell.runs), "value": errors(cell)} for cell in cells]
    return _long(cells, values, ["algorithm", "problem", "function", "dimensions"])


def _with_outside(runs: pd.DataFrame, outside: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """`runs`, and those made elsewhere on the same problems, with a note if rounding made ties."""
    sizes = runs[["problem", "dimensions"]].drop_duplicates("problem")
    theirs = outside.rename(columns={"error": "value"}).merge(sizes, on="problem")
    if theirs.empty:
        return runs, []
    runs = pd.concat([runs, theirs[runs.columns.intersection(theirs.columns)]], ignore_index=True)
    values = tie_rounded(runs)
    count = int(np.sum((values >= FLOOR) & (values != runs["value"])))
    note = (
        "Some outside results were saved with few digits. An error that rounds to one of theirs on the same problem "
        f"is taken to equal it, which changes {counted(count, 'run')}."
    )
    return runs.assign(value=values), [note] if count else []


def _over_time(collected: Collected, cell: StoredCell) -> dict[str, np.ndarray]:
    errors, evaluations = collected.trajectories(cell), collected.curve(cell)["evaluations"]
    runs = np.repeat(np.arange(cell.runs), len(evaluations))
    return {"run": runs, "evaluations": np.tile(evaluations, cell.runs), "value": errors.ravel()}


def _compare(collected: Collected, cells: list[StoredCell], runs: pd.DataFrame, notes: list[str]) -> Comparison:
    if "violation" in runs:
        # The reader would take an infeasible run's infinite error for a failure.
        finite = runs["value"].mask(runs["violation"] > 0, 0.0)
        results = read_frame(runs.drop(columns=["dimensions", "violation"]).assign(value=finite), Request())
        results = replace(results, runs=results.runs.assign(**{n: runs[n].to_numpy() for n in ("value", "violation")}))
    else:
        results = read_frame(runs.drop(columns="dimensions"), Request())
    results = replace(results, notes=(*map(Note, notes), *results.notes))
    if all(cell.over_time for cell in cells):
        # Millions of rows, and our own: a reader has nothing to check in them.
        curves = _long(cells, [_over_time(collected, cell) for cell in cells], ["algorithm", "problem"])
        results = replace(results, curves=curves)
    return compare_results(results, SETTINGS)


def _breakdown(collected: Collected, cells: list[StoredCell], runs: pd.DataFrame) -> pd.DataFrame:
    parts = problem_parts(collected, runs)
    if all(cell.traced for cell in cells):
        parts[BY_BUDGET, EARLY] = _runs(cells, partial(early_errors, collected))
    parts = {key: part for key, part in parts.items() if _comparable(part)}
    return breakdown(parts, SETTINGS) if parts else pd.DataFrame()


def _tests(cells: list[StoredCell], comparison: Comparison) -> pd.DataFrame:
    """A size is the problem's only if the study sets it; in the arena each variant has its own number of particles."""
    problems = {
        cell.problem: [*(getattr(cell, name) for name in _PROBLEM[:4]), point.particles, point.iterations]
        for cell in cells
        for point in cell.points[:1]
    }
    table = comparison.per_problem.merge(pd.DataFrame(list(problems.values()), columns=_PROBLEM), on="problem")
    return table.assign(test="rank_sum")


def _comparable(runs: pd.DataFrame) -> bool:
    """Two algorithms or more, with a problem in common."""
    return 1 < runs["algorithm"].nunique() == runs.groupby("problem")["algorithm"].nunique().max()


def comparison_tables(collected: Collected) -> dict[str, pd.DataFrame]:
    """`comparisons` holds every table of every reading; the other tables hold the studies as printed."""
    printed: dict[str, list[pd.DataFrame]] = {name: [] for name in _COLUMNS}
    stored = []
    for (study, reading), all_cells in collected.readings.items():
        if not any(cell.compared for cell in all_cells):
            continue
        cells = [cell for cell in collected.select(study, reading, {}) if cell.compared]
        runs, notes = _runs(cells, collected.errors), []
        if any(collected.functions[cell.function].is_constrained for cell in cells):
            runs["violation"] = np.concatenate([collected.violations(cell) for cell in cells])
        if reading == AS_PRINTED:
            runs, rounded = _with_outside(runs, collected.outside(study))
            notes = [*collected.studies[study].outside_notes, *rounded]
        if not _comparable(runs):
            continue
        comparison = _compare(collected, cells, runs, notes)
        stored += [(study, reading, name, packed(table)) for name, table in comparison.tables().items()]
        if reading == AS_PRINTED:
            ranks = comparison.ranks.assign(outside=~comparison.ranks["algorithm"].isin([c.algorithm for c in cells]))
            found = {"tests": _tests(cells, comparison), "pairs": comparison.pairs, "ranks": ranks}
            for name, table in (found | {"breakdown": _breakdown(collected, cells, runs)}).items():
                printed[name] += [table.assign(study=study)] if len(table) else []
    tables = {
        name: pd.concat(printed[name], ignore_index=True)[columns] if printed[name] else pd.DataFrame(columns=columns)
        for name, columns in _COLUMNS.items()
    }
    tables["tests"] = tables["tests"].astype(dict.fromkeys(("dimensions", "particles", "iterations"), "Int64"))
    return tables | {"comparisons": pd.DataFrame(stored, columns=["study", "reading", "table", "arrow"])}


def read_comparisons(results: Path, only: tuple[str, str] | None = None) -> dict[tuple[str, str], Comparison]:
    """By study and reading: all, or `only` that one."""
    return {key: Comparison.from_tables(tables) for key, tables in read_comparison_tables(results, only).items()}
