"""Tables with a row per result, and its value in one column. The curves that `compare` takes are such a table."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers.files.cells import holds_fractions, to_names
from pso_core.readers.files.table import Table
from pso_core.readers.files.workbooks_and_frames import table_from_frame
from pso_core.readers.names import vocabulary as words
from pso_core.readers.names.vocabulary import is_measure, kind_of, plain, statistic_of
from pso_core.readers.request import ROLES, Question, Request
from pso_core.readers.tables.columns import Columns, assign_columns, columns_named, keys_of, with_clean_headings
from pso_core.readers.tables.measures import choose_measure, deviation_of
from pso_core.statistics import Note, Results
from pso_core.wording import listing, quoted

# Headings of a value that may as well name an algorithm, or sum up a row of a wide table.
_WEAK = ("y", "fx", "score", "result", "performance", "best", *words.SUMMARIES)
_SECOND = re.compile(r"(f|y|obj|objective)\d*[2-5]")  # a second objective


def numeric_columns(table: Table, columns: Columns) -> list[str]:
    """The columns of numbers that have a heading and no part yet."""
    return [name for name in columns.other if plain(name) and table.is_numeric(name)]


def with_value(table: Table, columns: Columns, request: Request) -> Columns:
    """Prefer a table's means to its best runs, and find a value whose heading is not a usual one."""
    if request.named("value") or (len(columns.value) < 2 and not columns.other):
        return columns
    columns = _with_summary_labels(table, columns)
    numeric = columns.value + [name for name in numeric_columns(table, columns) if not words.is_constraint(name)]
    labelled = bool(columns.algorithm and columns.problem)
    value = columns.value
    is_best = bool(value) and all(statistic_of(name) == "extreme" for name in value)
    centres = [name for name in numeric if statistic_of(name) in ("mean", "median")]
    centres = [name for name in centres if not (value and {*words.quantity_of(name)} & {*words.COSTS})]
    if not labelled and not (is_best and words.quantity_of(value[0])):  # else K-Means may head an algorithm's results
        centres = [name for name in centres if is_measure(name) or deviation_of(name, numeric)]
    presumed = [] if centres else _beside_deviation(table, numeric)
    # Within a run, a mean is the population's, and the best is the result.
    has_runs = bool(columns.run) and (not is_best or table.repeats(columns.cell))
    if (centres or presumed) and not has_runs and all(map(statistic_of, value)):
        rivals = centres if labelled or is_best or all(map(is_measure, centres)) else []
        means = [chosen] if (chosen := choose_measure(centres + presumed)) else rivals
        is_summary = not columns.run and (len(table.cells) == 1 or not table.repeats(columns.labels))
        if is_best and (presumed or not is_summary):
            value = means + value
        elif is_summary or (centres and not value and labelled):
            value = means
    elif not value and labelled:
        if len(steps := [name for name in numeric if kind_of([name]) == "checkpoint"]) > 1:
            value = [max(steps, key=lambda name: int("".join(filter(str.isdecimal, name))[:18]))]
    elif not value and (words.are_measures(numeric) or all(is_measure(n) and words.quantity_of(n) for n in numeric)):
        value = [chosen] if (chosen := choose_measure(numeric)) else numeric
    free = {*columns.other, *columns.value} - set(value)
    return replace(columns, value=value, other=[name for name in table.cells if name in free])


def _beside_deviation(table: Table, numeric: list[str]) -> list[str]:
    """The one column of unknown numbers beside a deviation, which is a mean in some other language."""
    unknown = [name for name in numeric if not is_measure(name) and plain(name) not in words.NO_RESULTS]
    if len(unknown) != 1 or "sd" not in map(statistic_of, filter(is_measure, numeric)):
        return []
    return [name for name in unknown if not kind_of([name]) and name not in "/".join(table.name[-2:])]


def _with_summary_labels(table: Table, columns: Columns) -> Columns:
    """Take a first column before Best, Mean and Std for the problem or the algorithm, whichever its cells look like."""
    first, *rest = table.cells.columns
    statistics = {statistic_of(name) for name in rest if is_measure(name)}
    has_mean = all(map(is_measure, rest)) and {"mean", "sd"} <= statistics or _beside_deviation(table, rest)
    if columns.labels or first not in columns.other or not has_mean or table.repeats([first]):
        return columns
    role = kind_of(table.labels(first).tolist())
    if role == "number" and plain(first) in words.FUNCTION_NUMBER:
        role = "problem"
    elif role is None and table.name:  # the rows are what the file is not
        role = {"problem": "algorithm", "algorithm": "problem"}.get(kind_of(table.name[-1:]) or "")
    if role not in ("algorithm", "problem"):
        return columns
    return replace(columns, other=columns.other[1:], **{role: [first]})


def is_long(table: Table, columns: Columns, request: Request) -> bool:
    """Whether the table can only be long, because a column is plainly the value and the others are no results."""
    if not columns.value:
        return False
    if columns.algorithm or request.named("value") or plain(columns.value[0]) == "value":
        return True
    rivals = [name for name in numeric_columns(table, columns) if not is_measure(name)]
    rivals = [name for name in rivals if plain(name) not in words.NO_RESULTS]
    if rivals and kind_of(rivals) in ("run", "problem", "algorithm") and plain(columns.value[0]) in _WEAK:
        return False
    return len(rivals) < 2 or (plain(columns.value[0]) not in _WEAK and kind_of(rivals) is None)


def read_long(table: Table, columns: Columns, problem_is_named: bool = False) -> Results:
    """The runs of a long table, still without what its file's name must tell."""
    if len(columns.value) > 1:
        cause = f"{table.source}: each of {listing(map(quoted, columns.value))} could be the value."
        raise Question(cause, value_column=columns.value)
    (value,) = columns.value
    notes = list(table.notes)
    runs = keys_of(table, columns)
    runs["value"] = table.numbers([value])
    deviation = deviation_of(value, numeric_columns(table, columns)) if not columns.run else None
    if deviation and len(runs) > 1 and table.repeats(columns.labels):
        deviation = None  # the rows are runs, and it is a spread within each
    if deviation:
        runs["sd"] = np.abs(table.numbers([deviation]))
    elif table.spread is not None and value in table.spread:
        runs["sd"] = table.deviations([value])
    constraint = _add_violations(runs, table, columns)
    used = (*words.BUDGET, *words.EVALUATIONS, "suite", *(words.COUNT if "sd" in runs else ()))
    unused = [name for name in columns.other if name not in (deviation, constraint) and plain(name) not in used]

    if not columns.problem and not problem_is_named:
        if texts := [name for name in columns.other if table.varies(name) and not table.is_numeric(name)]:
            raise Question(f"{table.source}: is {quoted(texts[0])} the problem?", problem_column=texts, skip=[texts])
        notes.append(Note(f"{table.source} has no column for the problem, so all its rows are taken as one problem."))
    cell = [part for part in ("algorithm", "problem", "dimension") if part in runs]
    are_summaries = "sd" in runs or (plain(value) in words.SUMMARIES and "extreme" not in map(statistic_of, unused))
    if not columns.run and not are_summaries and (number := _numbered(runs, cell)).any():
        runs["run"] = (number + 1).astype(str)
        notes.append(Note(f"{table.source} has no column for the run, so each row is taken as a run of its own."))

    if unused:
        notes.append(Note.left_out(f"{table.source}: left out {columns_named(unused)}."))
    notes += _warn_of_unused(table, value, unused)
    described = f"the column {quoted(value)}" if not table.headless else "the only column"
    if table.measure:
        described += f", in {table.measure}" if table.measure.startswith("the rows") else f", {table.measure}"
    described += f", with the deviations in {quoted(deviation)}" if deviation else ""
    described += f", after feasibility by {quoted(constraint)}" if constraint else ""
    results = Results(runs, notes=tuple(notes), values=(described,))
    return with_direction_warning(results, f"{value} {table.measure or ''}")


def _add_violations(runs: pd.DataFrame, table: Table, columns: Columns) -> str | None:
    """Add `violation` to the runs, and return its heading. "cv" may also be a fold, or a coefficient of variation."""
    for name in (name for name in table.find(words.VIOLATION + words.FEASIBLE) if name in columns.other):
        if plain(name) in words.FEASIBLE:
            runs["violation"] = 1.0 - np.isin(to_names(table.cells[name], str.lower), ["1", "true", "yes", "y", "t"])
        elif plain(name) != "cv" or (holds_fractions(table.cells[name]) and (table.numbers([name]) == 0).any()):
            runs["violation"] = np.maximum(table.numbers([name]), 0)
        if "violation" in runs:
            return name
    return None


def with_direction_warning(results: Results, measure: str) -> Results:
    """Add a warning for the direction that a measure's name contradicts."""
    named = words.words_in(measure)
    larger = next((f"If a larger {word!r} is better" for word in named if word in words.LARGER_IS_BETTER), "")
    smaller = next((f"a larger {word!r}" for word in named if word in words.SMALLER_IS_BETTER), "")
    return _with_warning(results, larger, smaller)


def _numbered(runs: pd.DataFrame, cell: list[str]) -> pd.Series:
    """Count each cell's rows. Where only a slip of letter case makes the counts unequal, count across it."""
    groups = runs.groupby(cell or np.zeros(len(runs)))
    if groups.size().nunique() > 1:
        alike = runs.groupby([to_names(runs[part], words.folded) for part in cell])
        groups = alike if alike.size().nunique() == 1 else groups
    return groups.cumcount()


def _warn_of_unused(table: Table, value: str, unused: list[str]) -> Iterator[Note]:
    """Other objectives and indicators, and labels that the comparison ignores."""
    others = {*words.INDICATORS, *words.LARGER_IS_BETTER} - {*words.words_in(value)}
    rivals = [name for name in unused if any(w in others or _SECOND.fullmatch(w) for w in words.words_in(name))]
    if rivals := list(filter(table.is_numeric, rivals)):
        also = f"{table.source} also has {listing(map(quoted, rivals))}, which may rank the algorithms otherwise."
        yield Note.warning(f"{also} Only {quoted(value)} is compared; --value-column takes another.")
    if statistic_of(value) == "extreme" and any(statistic_of(name) in ("extreme", "sd") for name in unused):
        yield Note.warning(f"{table.source}: if {quoted(value)} is the best or worst of several runs, luck decides it.")
    for name in table.find(("study", "reading")):
        if name in unused and table.varies(name):
            yield Note.warning(f"{table.source} mixes several values of {quoted(name)}, and all are compared as one.")


def with_curves(results: Results, frame: pd.DataFrame, request: Request) -> Results:
    """Add the curves, and a warning for the direction that they contradict."""
    table = table_from_frame(frame, "curves")
    if table.cells.empty:
        return results
    table = with_clean_headings(table)
    shared = {role: request.named(role) for role in ROLES if set(request.named(role)) <= set(table.cells.columns)}
    columns = assign_columns(table, Request(shared))
    curves = keys_of(table, columns)
    if not {"algorithm", "problem", "evaluations"} <= {*curves} or not columns.run or len(columns.value) != 1:
        raise UserError("curves needs the columns algorithm, problem, run, evaluations and value.")
    keys = [name for name in ("algorithm", "problem", "run", "dimension") if name in curves]
    curves = curves[[*keys, "evaluations"]].assign(value=table.numbers(columns.value))
    if (wrong := ~(np.isfinite(curves["evaluations"]) & (curves["evaluations"] >= 0))).any():
        raise UserError(f"{table.at(table.cells.index[wrong.argmax()])}: evaluations must be a number, 0 or more.")
    steps = curves.head(2000).sort_values("evaluations", kind="stable").groupby(keys)["value"].diff()
    larger = "Since the curves only rise" if (steps > 0).any() else ""
    smaller = "the curves only fall, yet larger" if (steps < 0).any() else ""
    return _with_warning(replace(results, curves=curves), larger, smaller)


def _with_warning(results: Results, for_larger: str, for_smaller: str) -> Results:
    """Add a warning for the wrong direction, if just one of the two hints, for larger and for smaller, is given."""
    if for_larger and not for_smaller:
        warning = Note.warning(f"smaller is taken as better. {for_larger}, give --maximize.")
        return replace(results, if_minimized=(warning,))
    if for_smaller and not for_larger:
        return replace(results, if_maximized=(Note.warning(f"{for_smaller} is taken as better, as --maximize asks."),))
    return results
