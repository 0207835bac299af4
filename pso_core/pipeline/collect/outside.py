"""A study's `outside` results: read as `pso compare` reads them, and matched to the study's own problems."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from pso_core.errors import UserError
from pso_core.pipeline.collect import StudyPlan
from pso_core.readers import Request, problems_of, read_paths
from pso_core.statistics import Results
from pso_core.studies.competitions import FLOOR
from pso_core.studies.documents import blame
from pso_core.studies.records import AS_PRINTED, Outside
from pso_core.wording import counted, listing

COLUMNS = {"study": "str", "algorithm": "str", "problem": "str", "function": "str", "run": "int64", "error": "float64"}
_SLACK = 0.01  # of a budget: a last generation may overshoot it, or not fit


class _Problem(NamedTuple):
    """One of the study's own problems."""

    problem: str
    function: str
    names: frozenset[str]  # what a file may call the function
    suite: str | None
    number: int | None
    dimensions: int
    budget: int
    minimum: float  # NaN if it is unknown
    is_constrained: bool

    def __str__(self) -> str:
        return f"{self.function} {self.dimensions}-D"


def _plain(name: object) -> str:
    return re.sub(r"[\W_]+", "", str(name)).casefold()


def _own_problems(plan: StudyPlan) -> list[_Problem]:
    problems, functions = {}, plan.load_functions()
    for cell in plan.cells:
        if cell.reading == AS_PRINTED:
            setting, function = cell.setting, functions[cell.setting.function]
            unmoved = setting.placement == "original"  # a moved one can be named only by its whole label
            names = frozenset(map(_plain, (function.name, function.title, cell.points[0].problem) if unmoved else ()))
            member = re.fullmatch(r"(.+)_f(\d+)", function.name)
            suite, number = (member[1], int(member[2])) if member and unmoved else (None, None)
            sizes, minimum = (setting.dimensions, setting.budget.evaluations), function.minimum_in(setting.dimensions)
            problems[cell.problem] = _Problem(
                cell.problem, function.name, names, suite, number, *sizes, minimum, function.is_constrained
            )
    return list(problems.values())


def _match(theirs: Any, ours: list[_Problem]) -> _Problem | None:
    """`theirs` is a row of `problems_of`, with None for what the files do not say."""
    found = [p for p in ours if p.problem == theirs.problem] or [p for p in ours if _plain(theirs.function) in p.names]
    if not found and theirs.number is not None:
        found = [p for p in ours if p.number == theirs.number and theirs.suite in (None, p.suite)]
    found = [p for p in found if theirs.dimensions in (None, p.dimensions)]
    if len(found) > 1:
        found = [p for p in found if p.budget == theirs.budget] or found
    if len(found) > 1:
        raise UserError(
            f"its problem {theirs.problem!r} could be {listing(repr(p.problem) for p in found)}. "
            "Give the results a column `dimensions`, or name the problem as the study does."
        )
    return found[0] if found else None


def _check_values(results: Results, runs: pd.DataFrame) -> None:
    if results.maximize:
        raise UserError("these results were maximised, and a study compares errors.")
    if len(negative := runs[runs["value"] < -FLOOR]):
        row = negative.iloc[0]
        raise UserError(f"{row['algorithm']} has {row['value']:g} on {row['ours']}, so these are no errors.")
    for name, own in runs[runs["minimum"] > 0].groupby("algorithm") if results.floor is None else ():
        if own["minimum"].nunique() > 1 and (own["value"] >= own["minimum"] - FLOOR).all():
            raise UserError(
                f"no value of {name} is below its function's minimum, so these seem to be values and not errors. "
                "Subtract each function's minimum."
            )


def _assumptions(pairs: list[tuple[Any, _Problem]], quick: bool) -> Iterator[str]:
    """What the files leave open, or say otherwise than the study. `pairs` are one algorithm's."""
    if suites := {p.suite for t, p in pairs if t.suite is None and _plain(t.function) not in p.names and p.suite}:
        yield f"its functions are only numbered, and are taken to be those of {listing(sorted(suites))}"
    if sizes := {p.dimensions for t, p in pairs if t.dimensions is None and t.problem != p.problem}:
        yield f"its dimensions are not stated, and are taken to be {listing(sorted(sizes))}"
    if any(t.means for t, _ in pairs):
        yield "it has a mean for each problem and no runs, so the tests on these problems leave it out"
    known = [(t, p) for t, p in pairs if t.budget is not None]
    if any(t.budget is None and t.problem != p.problem for t, p in pairs):
        yield "its budget is not stated, and is taken to be the study's"
    more = [(t, p) for t, p in known if t.budget > p.budget * (1 + _SLACK)]
    fewer = [(t, p) for t, p in known if t.budget < p.budget * (1 - _SLACK)]  # where only some are, it stopped early
    for t, p in (more or fewer)[:1]:
        unequal = f"it had {t.budget:,} evaluations on {p}, and the study gives {p.budget:,}"
        if not quick and (more or len(fewer) == len(known)):
            raise UserError(f"{t.algorithm}: {unequal}. Give the study the same budget.")
        yield unequal


def _remarks(rows: list[tuple[Any, _Problem | None]], ours: list[_Problem], quick: bool) -> Iterator[str]:
    pairs, first = [(t, p) for t, p in rows if p], rows[0][0]
    if not pairs:
        suite = f" of {first.suite}" if first.suite else ""
        raise UserError(
            f"none of the problems of {first.algorithm} is the study's. "
            f"It has {listing((t.problem for t, _ in rows), 3)}{suite}; the study has {listing(ours, 3)}."
        )
    yield from _assumptions(pairs, quick)
    if extra := [t.problem for t, p in rows if p is None]:
        yield f"{counted(len(extra), 'problem')} that the study lacks left out ({listing(extra, 3)})"
    if lacking := [p for p in ours if p not in {p for _, p in pairs}]:
        yield f"it lacks {counted(len(lacking), 'problem')} ({listing(lacking, 3)}), so the ranks leave those out"


def _read(entry: Outside, ours: list[_Problem], quick: bool) -> tuple[pd.DataFrame, list[str]]:
    path = entry.path
    results = read_paths([Path(path)], replace(Request.from_options(entry.as_dict()), alone=True))
    described = problems_of(results).astype(object)
    rows = [(row, _match(row, ours)) for row in described.where(described.notna(), None).itertuples()]
    names = list(dict.fromkeys(row.algorithm for row, _ in rows))
    remarked: dict[str, list[str]] = {}
    for name in names:
        for remark in _remarks([pair for pair in rows if pair[0].algorithm == name], ours, quick):
            remarked.setdefault(remark, []).append(name)
    for unknown in [p for _, p in rows if p and math.isnan(p.minimum)][:1]:
        raise UserError(
            f"the minimum of {unknown.function} is unknown, so our errors cannot be compared with those of others. "
            "Give the function a MINIMUM, the same one that they subtracted."
        )
    for constrained in [p for _, p in rows if p and p.is_constrained][:1]:
        raise UserError(
            f"{constrained.function} has constraints, and a study cannot tell whether outside runs keep them. "
            "Compare them with results/runs.parquet by `pso compare`, which reads a column of violations."
        )
    matched = [(t.algorithm, t.problem, p.problem, p.function, p.minimum) for t, p in rows if p]
    keys = pd.DataFrame(matched, columns=["algorithm", "problem", "ours", "function", "minimum"])
    runs = results.runs[["algorithm", "problem", "value"]].merge(keys, on=["algorithm", "problem"])
    _check_values(results, runs)
    notes = [f"Not run by us: {listing(names, 30)}, read from {Path(path).name}.", *map(str, results.notes)]
    for remark, some in remarked.items():
        notes.append(f"Each of {listing(some, 30)}: {remark}." if len(some) > 1 else f"{some[0]}: {remark}.")
    return runs.assign(path=path), notes


def outside_results(plan: StudyPlan) -> tuple[pd.DataFrame, list[str]]:
    """The runs, and the sentences that a reader must see."""
    if not (study := plan.study).outside:
        return pd.DataFrame(columns=list(COLUMNS)).astype(COLUMNS), []
    ours, parts, notes = _own_problems(plan), [], []
    for k, entry in enumerate(study.outside):
        with blame(study.file, "outside", k):
            runs, said = _read(entry, ours, plan.config["scale"] == "quick")
        parts.append(runs)
        notes += said
    runs = pd.concat(parts, ignore_index=True)
    sources = runs.drop_duplicates(["algorithm", "ours", "problem", "path"])
    for row in sources[sources.duplicated(["algorithm", "ours"])][:1].itertuples():
        raise UserError(f"{study.file}: outside: {row.algorithm} has two sets of results for {row.ours}.")
    taken = {cell.algorithm for cell in plan.cells} | set(study.algorithms)
    renamed = {name: f"{name} (outside)" for name in runs["algorithm"].unique() if name in taken}
    notes += [f"The outside {name} is called {new}, since the study has its own." for name, new in renamed.items()]
    numbers = runs.groupby(["algorithm", "ours"]).cumcount()
    runs = runs.assign(study=study.name, problem=runs["ours"], run=numbers, error=runs["value"].clip(lower=0))
    return runs.replace({"algorithm": renamed})[list(COLUMNS)].astype(COLUMNS), notes
