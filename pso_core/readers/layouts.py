"""Long and wide tables, turned into one row per run."""

import re
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers import vocabulary as words
from pso_core.readers.cells import holds_numbers, is_absent, is_number, to_names, to_numbers
from pso_core.readers.columns import Columns, assign_columns, find
from pso_core.readers.records import Request, Table
from pso_core.readers.vocabulary import plain
from pso_core.statistics.given import Results
from pso_core.wording import counted, listing, quoted

ONLY_PROBLEM = "all runs"
_RUN_HEADING = re.compile(r"(run|r|trial|seed|rep)?\d+")
_NAME_THE_COLUMNS = "If it has a row per run, name its columns with --algorithm-column and --value-column."


def read_table(table: Table, request: Request, one_of_several: bool = False) -> Results:
    """Recognise a table's layout. Among several files, one without an algorithm column is named after its file."""
    columns = assign_columns(table, request)
    if not columns.algorithm and not columns.value and len(columns.other) > 2 * limits.MAX_ALGORITHMS:
        advice = "If the rows are the algorithms, call the first column 'algorithm'."
        limits.check_size(table.source, len(columns.other), limits.MAX_ALGORITHMS, "columns of algorithms", advice)
    numeric = [name for name in columns.other if plain(name) and holds_numbers(table.cells[name])]
    if not columns.algorithm:
        if columns.value and (request.named("value") or plain(columns.value[0]) == "value" or len(numeric) < 2):
            if not one_of_several or any(plain(name) and name not in numeric for name in columns.other):
                raise UserError(
                    f"{table.source} has no column for the algorithm among {listing(table.cells.columns, 20)}. "
                    "Name it with --algorithm-column, or give one file per algorithm."
                )
            return _long(table, columns, request)
        return _spread(*_label_problems(table, columns), request, "algorithm")
    if columns.value:
        return _long(table, columns, request)
    if len(numeric) == 1 and columns.problem:
        other = [name for name in columns.other if name not in numeric]
        return _long(table, replace(columns, value=numeric, other=other), request)
    if not columns.problem and numeric == [name for name in columns.other if plain(name)] and len(numeric) > 1:
        return _spread(table, columns, request, "run" if _are_runs(numeric, numbered=False) else "problem")
    if columns.problem and not columns.run and len(numeric) > 1 and _are_runs(columns.other, numbered=True):
        return _spread(table, columns, request, "run")
    raise UserError(
        f"{table.source} has no column for the value among {listing(table.cells.columns, 20)}. "
        "Name it with --value-column."
    )


def names_in(table: Table, headings: list[str], part: str) -> np.ndarray:
    """The names that one or more columns give each row."""
    parts = [to_names(table.cells[heading]) for heading in headings]
    if part == "run":  # 1, 01 and 1.0 are one run
        parts = [to_names(pd.Series(names).str.replace(r"^0*([0-9]+?)(\.0*)?$", r"\1", regex=True)) for names in parts]
    for heading, names in zip(headings, parts, strict=True):
        if (blank := names == "").any():
            raise UserError(
                f"{table.at(table.cells.index[blank.argmax()])}: the {part} is missing from the column "
                f"{quoted(heading)}. Fill it in on every row, or delete the row."
            )
    return parts[0] if len(parts) == 1 else np.array([" ".join(row) for row in zip(*parts, strict=True)], dtype=object)


def numbers_in(table: Table, headings: list[str], request: Request) -> np.ndarray:
    """The numbers of some columns, row after row."""
    cells = table.cells[headings]
    if all(dtype.kind in "iuf" for dtype in cells.dtypes):
        return cells.to_numpy(dtype=float, na_value=np.nan).ravel()

    def place(position: int) -> str:
        row, column = divmod(position, len(headings))
        return f"{table.at(cells.index[row])}, column {quoted(headings[column])}"

    return to_numbers(cells.to_numpy(dtype=object).ravel(), place, request.decimal, table.delimiter)


def _keys(table: Table, columns: Columns) -> pd.DataFrame:
    """What identifies each row, as far as the table has columns for it."""
    keys = pd.DataFrame({"row": table.cells.index, "source": table.source, "problem": ONLY_PROBLEM, "run": ""})
    for part in ("algorithm", "problem", "run"):
        if headings := getattr(columns, part):
            keys[part] = names_in(table, headings, part)
    for part in ("function", "dimension"):
        if headings := getattr(columns, part):
            keys[part] = to_names(table.cells[headings[0]])
    return keys


def _long(table: Table, columns: Columns, request: Request) -> Results:
    if len(columns.value) > 1:
        choices = listing(map(quoted, columns.value))
        raise UserError(f"{table.source}: each of {choices} could be the value. Choose one with --value-column.")
    (value,) = columns.value
    notes = list(table.notes)
    runs = _keys(table, columns)
    runs["value"] = numbers_in(table, [value], request)
    if not columns.algorithm:
        runs["algorithm"] = PurePath(table.source).stem
    if not columns.problem:
        if texts := [name for name in columns.other if _varies(table, name) and not holds_numbers(table.cells[name])]:
            raise UserError(
                f"{table.source}: is {quoted(texts[0])} the problem? Name its column with --problem-column."
            )
        notes.append(f"{table.source} has no column for the problem, so all its rows are taken as one problem.")
    if not columns.run and plain(value) not in words.SUMMARIES:
        number = runs.groupby([part for part in ("algorithm", "problem", "dimension") if part in runs]).cumcount()
        if number.any():
            if steps := [name for name in find(table, words.STEP) if _varies(table, name)]:
                raise UserError(
                    f"{table.source}: by the column {quoted(steps[0])}, the rows are steps of a run. Keep each run's "
                    "last row; or, if they are separate runs, say so with --run-column."
                )
            runs["run"] = (number + 1).astype(str)
            notes.append(f"{table.source} has no column for the run, so each row is taken as a run of its own.")

    unused = [name for name in columns.other if plain(name)]
    if unused or plain(value) != "value":
        rest = f" Not used: {listing(map(quoted, unused), 12)}." if unused else ""
        notes.append(f"{table.source}: the values are those of the column {quoted(value)}.{rest}")
    for name in find(table, ("study", "reading")):
        if name in unused and _varies(table, name):
            notes.append(
                f"Warning: {table.source} mixes several values of {quoted(name)}, and all are compared as one."
            )
    hint = f"Smaller is taken as better. If a larger {quoted(value)} is better, give --maximize."
    if_minimized = (hint,) if plain(value) in words.LARGER_IS_BETTER else ()
    return Results(runs, notes=tuple(notes), if_minimized=if_minimized)


def _label_problems(table: Table, columns: Columns) -> tuple[Table, Columns]:
    """Find what names the rows of a wide table."""
    columns = replace(columns, other=[name for name in table.cells if name in columns.other + columns.value], value=[])
    if columns.problem or not columns.other:
        return table, columns
    first, *rest = columns.other
    if not plain(first) and rest and not holds_numbers(table.cells[rest[0]]):  # pandas's row numbers come first
        return _label_problems(replace(table, cells=table.cells.drop(columns=first)), replace(columns, other=rest))
    if labelled := [name for name in columns.other if name in (table.index or ())]:
        return table, replace(columns, problem=labelled, other=[name for name in rest if name not in labelled])
    if plain(first) in words.CORNER:
        return table, replace(columns, problem=[first], other=rest)
    numbers = [name for name in rest if is_number(name)]
    if table.index is None and numbers and (numbers == rest or not all(map(str.isdigit, numbers))):
        raise UserError(
            f"{table.source} seems to have no header: it starts with {listing(columns.other)}. Add one, such as "
            "algorithm,problem,run,value; or, if these are names, give --problem-column."
        )
    texts = [name for name in columns.other if not holds_numbers(table.cells[name])]
    if first in texts or (len(texts) == 1 and _is_text(table, texts[0]) and not _repeats(table, texts + columns.run)):
        return table, replace(columns, problem=texts[:1], other=[name for name in columns.other if name != texts[0]])
    if columns.run:
        return table, columns
    labels = to_names(table.cells[first])
    if table.index is None and len(rest) > 1 and all(map(str.isdigit, labels)) and len(set(labels)) == len(labels):
        raise UserError(
            f"{table.source}: the column {quoted(first)} could number the problems or hold an algorithm's results. "
            "Name the problems' column with --problem-column, or add one."
        )
    cells = table.cells.assign(problem=[f"problem {i + 1}" for i in range(len(labels))])
    note = f"{table.source} has no column for the problem, so rows are taken as problems and columns as algorithms."
    return replace(table, cells=cells, notes=(*table.notes, note)), replace(columns, problem=["problem"])


def _spread(table: Table, columns: Columns, request: Request, part: str) -> Results:
    """A table whose headings are the names of algorithms, problems or runs."""
    notes = list(table.notes)
    derived = [name for name in columns.other if plain(name) in words.DERIVED]
    if not _repeats(table, columns.algorithm + columns.problem + columns.dimension + columns.run):
        derived += [name for name in columns.other if name not in derived and _is_text(table, name)]
    if not plain(table.cells.columns[0]) and table.cells.columns[0] in columns.other:
        derived.append(table.cells.columns[0])
    if derived:
        notes.append(f"{table.source}: left out as holding no {part}: column {listing(map(quoted, derived))}.")
    headings = [name for name in columns.other if name not in derived]
    if not headings:
        raise UserError(f"{table.source} has no column of results among {listing(table.cells.columns, 20)}.")
    limits.check_size(table.source, len(headings) * len(table.cells), limits.MAX_ROWS, "values")

    for heading in columns.problem + columns.algorithm + columns.run:
        labels = to_names(table.cells[heading])
        summary = np.isin(labels, [label for label in set(labels) if plain(label) in words.DERIVED])
        if summary.any():
            rows = listing(f"row {row} ({quoted(label)})" for row, label in table.cells[heading][summary].items())
            notes.append(f"{table.source}: left out as a summary of other rows: {rows}.")
            table = replace(table, cells=table.cells[~summary])
    for heading in headings:
        if not plain(heading):
            raise UserError(f"{table.source}: a column of results has no heading. Give it the name of its {part}.")
        if not any(map(is_number, cells := to_names(table.cells[heading].head(200)))) and not is_absent(cells).all():
            raise UserError(
                f"{table.at(table.cells.index[0])}, column {quoted(heading)}: {quoted(cells[0])} is not a number. "
                f"The table was read as having a column per {part}, with one number per cell. {_NAME_THE_COLUMNS}"
            )

    keys = _keys(table, columns)
    runs = keys.loc[keys.index.repeat(len(headings))].reset_index(drop=True)
    runs[part] = np.tile(np.array(headings, dtype=object), len(keys))
    runs["value"] = numbers_in(table, headings, request)
    if part != "run" and not columns.run:  # a blank among runs is a failed run, as in a long table
        absent = runs["value"].isna().to_numpy(copy=True)
        absent[absent] = is_absent(table.cells[headings].to_numpy(dtype=object).ravel()[absent])
        if absent.any():
            places = listing(f"{run.algorithm} in row {run.row}" for run in runs[absent].itertuples())
            notes.append(f"{table.source}: no result in {counted(absent.sum(), 'cell')}: {places}.")
            runs = runs[~absent]
    return Results(runs, notes=tuple(notes))


def _are_runs(headings: list[str], numbered: bool) -> bool:
    """Whether headings are like run1, run2; with `numbered`, plain 1, 2 will do."""
    matches = [_RUN_HEADING.fullmatch(plain(name)) for name in headings if plain(name) not in ("", *words.DERIVED)]
    return all(match and (numbered or match[1]) for match in matches)


def _is_text(table: Table, heading: str) -> bool:
    """Whether a column holds only words. "1.2 ± 0.3" is no number, but is meant as a result."""
    cells = to_names(table.cells[heading])
    filled = cells[~is_absent(cells)]
    return len(filled) > 0 and all(cell[0].isalpha() and not is_number(cell) for cell in filled)


def _repeats(table: Table, headings: list[str]) -> bool:
    return not headings or pd.DataFrame({name: to_names(table.cells[name]) for name in headings}).duplicated().any()


def _varies(table: Table, heading: str) -> bool:
    return len(set(to_names(table.cells[heading]))) > 1
