"""Tables with a result in every cell, whose headings name algorithms, problems or runs."""

import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers.files.cells import counts_up, holds_fractions, is_absent, is_number, rough_numbers
from pso_core.readers.files.table import Table
from pso_core.readers.names import vocabulary as words
from pso_core.readers.names.vocabulary import is_measure, kind_of, plain, statistic_of
from pso_core.readers.request import MATRICES, Question, Request
from pso_core.readers.tables.columns import Columns, columns_named, keys_of, sizes_among
from pso_core.readers.tables.long import with_direction_warning
from pso_core.readers.tables.settings import ask_about_steps, with_repeated_settings, with_settings
from pso_core.readers.tables.trends import rows_differ
from pso_core.statistics import Note, Results
from pso_core.wording import counted, listing, quoted

_IDENTIFIERS = (*words.RUN, *words.SEED, "id", "no", "nr", "funcno", "funcid", "functionid", "problemid", "fid")


@dataclass(frozen=True)
class Matrix:
    """A table's results, and the columns that label its rows. `label` is one whose heading does not tell its part."""

    table: Table
    columns: Columns
    label: list[str]
    headings: list[str]

    @cached_property
    def labels(self) -> list[str]:
        """The cells of `label`."""
        return self.table.labels(self.label[0]).tolist() if self.label else []

    @property
    def has_named_rows(self) -> bool:
        return bool(self.labels) and kind_of(self.labels) not in ("number", "run", "checkpoint")

    @cached_property
    def row_keys(self) -> list[tuple[str, ...]]:
        """All that labels each of the first rows."""
        return [*zip(*(self.table.labels(name, 50) for name in self.columns.labels + self.label), strict=True)] or [()]

    @cached_property
    def values(self) -> np.ndarray:
        """Enough of the results to judge their pattern by."""
        return rough_numbers(self.table.cells[self.headings[:200]].head(200))


def as_matrix(table: Table, columns: Columns, request: Request) -> Matrix:
    """Tell the results from the labels, and leave out the columns and rows that sum up others."""
    remarks = [name for name in columns.other[1:] if _is_remark(table, name)]
    other = [name for name in table.cells if name in columns.other + columns.value and name not in remarks]
    are_curves = (request.layout or "").startswith("checkpoints")
    steps = [name for name in other[:3] if _is_step(table, name, other)]
    if steps and not are_curves:
        raise ask_about_steps(table, steps[0], columns, table.groups(columns.labels))
    other = columns.value if are_curves and columns.value else [name for name in other if name not in steps]
    columns = replace(columns, other=other, value=[])
    columns = with_repeated_settings(table, with_settings(table, columns), request)
    label = [] if columns.problem else _label(table, columns, request)
    other = [name for name in columns.other if name not in label]

    sizes = sizes_among(table) if columns.problem or label else []
    derived = [name for name in other if plain(name) in words.NO_RESULTS or name in sizes or words.is_constraint(name)]
    derived += [name for name in other if plain(name) in _IDENTIFIERS and _is_whole(table, name)]
    if len(other) - len(derived) > 2:
        derived += [name for name in other if _sums_up(name, other) and name not in derived]
    if not table.repeats(columns.labels + label):
        derived += [name for name in other if name not in derived and _is_text(table, name)]
    unnamed = [name for name in other if not plain(name) and name not in derived]
    derived += [name for name in unnamed if name == table.cells.columns[0] or counts_up(table.labels(name).tolist())]
    derived += remarks
    headings = [name for name in other if name not in derived]
    if derived:
        table = table.keeping(table.cells, f"as holding no results: {columns_named(derived)}")
    if not headings:
        raise Question(f"{table.source} has no column of results among {listing(table.cells.columns, 20)}.")
    limits.check_size(table.source, len(headings) * len(table.cells), limits.MAX_ROWS, "values")

    for heading in columns.problem + columns.algorithm + columns.run + label:
        labels = table.labels(heading)
        sums = [name for name in set(labels) if plain(name) in words.DERIVED]
        if not columns.algorithm:
            sums += [name for name in set(labels) if is_measure(name) and statistic_of(name)]
        if (summary := pd.Series(labels).isin(sums).to_numpy()).any():
            rows = listing(f"row {row} ({quoted(name)})" for row, name in table.cells[heading][summary].items())
            table = table.keeping(table.cells[~summary], f"as a summary of other rows: {rows}")
    if table.cells.empty:
        raise UserError(f"{table.source} has no rows of results, only summaries of them.")
    return Matrix(table, columns, label, headings)


def read_matrix(matrix: Matrix, layout: str, request: Request) -> Results:
    """The runs of a matrix with these rows and columns, still without what its file's name must tell."""
    table, columns, headings = matrix.table, matrix.columns, matrix.headings
    down, across = MATRICES[layout]
    _check_headings(matrix, across)
    if down == "checkpoint":
        table = replace(table, cells=table.cells.groupby(table.groups(columns.labels)).tail(1), measure="the last row")
    elif matrix.label:
        columns = replace(columns, **{down: matrix.label})
    if across == "checkpoint":
        table, headings = replace(table, measure="the last column"), headings[-1:]
    notes = [*table.notes, *_warn_of_odd_columns(matrix)]
    keys = keys_of(table, columns)
    unlabelled = down != "checkpoint" and not (columns.algorithm or columns.problem or columns.run)
    if unlabelled and (down, across, len(keys)) != ("problem", "run", 1):
        keys[down] = [f"problem {i}" if down == "problem" else str(i) for i in range(1, len(keys) + 1)]
    cell = [part for part in ("algorithm", "problem", "dimension") if part in keys]
    if across != "run" and not columns.run and cell and not unlabelled and _rows_are_runs(matrix, keys, cell, request):
        keys["run"] = (keys.groupby(cell).cumcount() + 1).astype(str)
        notes.append(Note(f"{table.source} has no column for the run, so rows with the same labels are runs."))

    runs = keys.loc[keys.index.repeat(len(headings))].reset_index(drop=True)
    for part, names in _heading_parts(matrix, headings, across).items():
        runs[part] = np.tile(np.array(names, dtype=object), len(keys))
    runs["value"] = table.numbers(headings)
    if table.spread is not None:
        runs["sd"] = table.deviations(headings)
    absent = runs["value"].isna().to_numpy(copy=True)
    absent[absent] = is_absent(table.cells[headings].to_numpy(dtype=object).ravel()[absent])
    if are_runs := absent.any() and (runs["run"] != "").any():
        absent &= _is_padding(runs, absent)
    if absent.any():
        names = np.tile(np.array(headings, dtype=object), len(keys))[absent]
        places = listing(f"{name} in row {row}" for name, row in zip(names, runs["row"][absent], strict=True))
        why = "as padding, and no failed runs" if are_runs else "with no result"
        notes.append(Note.left_out(f"{table.source}: left out {counted(absent.sum(), 'blank cell')} {why}: {places}."))
        runs = runs[~absent]
    results = Results(runs, notes=tuple(notes), values=(table.measure or "every cell",))
    return with_direction_warning(results, table.measure or "")


def sizes_in(matrix: Matrix) -> list[str]:
    """The headings without their sizes, where they are the same names at several sizes; else nothing."""
    if matrix.columns.dimension or not all(words.dimension_in(name) for name in matrix.headings):
        return []
    names = [words.DIMENSION_MARK.sub("", name).replace("()", "").strip(" _-,") for name in matrix.headings]
    only_sizes = not any(names) and bool(matrix.columns.problem or matrix.label)
    return names if only_sizes or (all(names) and 1 < len(set(names)) < len(names)) else []


def _heading_parts(matrix: Matrix, headings: list[str], across: str) -> dict[str, list[str]]:
    if across == "checkpoint":
        return {}
    if across == "problem" and matrix.table.headless:
        return {"problem": [f"problem {name}" for name in headings]} if len(headings) > 1 else {}
    if (names := sizes_in(matrix)) and (across != "problem" or not any(names)):
        sizes = {"dimension": [words.dimension_in(name) or "" for name in headings]}
        return sizes | {across: names} if any(names) else sizes
    return {across: headings}


def _check_headings(matrix: Matrix, across: str) -> None:
    table = matrix.table
    for heading in matrix.headings:
        if not plain(heading) and heading not in ("-", "#"):
            raise Question(f"{table.source}: a column of results has no heading, to name its {across}.", skip=[heading])
        if not any(map(is_number, cells := table.labels(heading, 200))) and not is_absent(cells).all():
            place, problem = table.at(table.cells.index[0]), [*matrix.columns.problem, heading]
            cause = f"{place}, column {quoted(heading)}: {quoted(cells[0])} is not a number, and no {across}'s result."
            raise Question(cause, algorithm_column=[*matrix.label, heading], problem_column=[problem], skip=[heading])


def _rows_are_runs(matrix: Matrix, keys: pd.DataFrame, cell: list[str], request: Request) -> bool:
    """Whether rows with equal labels are runs: three or more are, and two may be a mean and a deviation, or a copy."""
    table, sizes = matrix.table, keys.groupby(cell).size()
    if sizes.max() == 1:
        return False
    if (request.layout or "").startswith("runs") or (request.named("problem") and sizes.min() > 1):
        return True
    values = matrix.values if len(matrix.values) == len(keys) else matrix.values[:0]
    blocks = [values[rows] for rows in keys.groupby(cell).indices.values() if len(values) and len(rows) == sizes.max()]
    ordered = bool(blocks) and rows_differ([np.hstack(blocks)], chance=1e-3)  # as means and deviations would be
    if sizes.min() > 2 and not (table.stacked or table.merged or table.measure or ordered):
        return True
    if sizes.min() > 1 and (len(sizes) > 1 or ordered):
        cause = f"{table.source}: each {cell[0]} has several rows, and no column tells them apart. Are they runs?"
        raise Question(cause, layout=["runs-by-problems" if "algorithm" in cell else "runs-by-algorithms"])
    return False


def _is_padding(runs: pd.DataFrame, absent: np.ndarray) -> np.ndarray:
    """Which blanks come after an algorithm's last run on a problem. One among its runs is a failed run."""
    order = pd.to_numeric(runs["run"].str.extract(r"([0-9]{1,15})$")[0])
    order = order if order.notna().all() else pd.Series(np.arange(len(runs)))
    cell = [runs[part] for part in ("algorithm", "problem", "dimension") if part in runs] or np.zeros(len(runs))
    return ~(order <= order.where(~absent).groupby(cell).transform("max")).to_numpy()


def _label(table: Table, columns: Columns, request: Request) -> list[str]:
    """The column that names the rows of a table in which none is headed as the problem."""
    if not columns.other:
        return []
    first, *rest = columns.other
    texts = [name for name in columns.other if not table.is_numeric(name)]
    if columns.algorithm:  # then a column of words is the problem, if the headings are runs
        numbered = kind_of([name for name in columns.other if name not in texts and plain(name)]) in ("run", "number")
        return texts[:1] if numbered and table.repeats(columns.labels) else []
    if table.headless and len(texts) > 1:
        raise Question(f"{table.source} seems to have no header.")
    if not plain(first) and rest and rest[0] in texts:  # pandas's row numbers come first
        return _label(table, replace(columns, other=rest), request)
    if labelled := [name for name in columns.other if name in (table.index or ())]:
        return labelled
    if plain(first) in words.CORNER:
        counts_rows = columns.run and first not in texts and not table.repeats([first])
        return [] if counts_rows and not plain(first) else [first]
    if first in texts or (len(texts) == 1 and _is_text(table, texts[0]) and not table.repeats(texts + columns.run)):
        return texts[:1]
    if columns.run or table.headless or table.index is not None or len(rest) < 2 or request.layout:
        return []
    if not _is_whole(table, first) or table.repeats([first]) or (table.measure and plain(first) in words.NO_RESULTS):
        return []
    if kind_of(columns.other) is None:
        cause = f"{table.source}: the column {quoted(first)} could number the rows or hold an algorithm's results."
        raise Question(cause, problem_column=[first], run_column=[first], layout=["problems-by-algorithms"])
    return [first] if kind_of([first]) is None and kind_of(rest) else []


def _sums_up(heading: str, headings: list[str]) -> bool:
    """Whether a column beside the results holds a cost, or a statistic of its row. One "Best" may be an algorithm."""
    if not is_measure(heading) or sum(not is_measure(name) for name in headings) < 2:
        return False
    alone = [name for name in headings if is_measure(name) and statistic_of(name) == "extreme"] == [heading]
    alone = alone and kind_of([name for name in headings if not is_measure(name)]) != "run"
    return not alone and (words.is_plain_measure(heading) or statistic_of(heading) == "extreme")


def _warn_of_odd_columns(matrix: Matrix) -> Iterator[Note]:
    """Columns that are ranked, though their numbers or their names suggest a bound or a deviation."""
    headings, values = matrix.headings[:200], matrix.values
    suspects = {name: "is named like a deviation" for name in headings if {"std", "stdev"} & {*words.words_in(name)}}
    for position, name in enumerate(headings):
        if is_measure(name) and statistic_of(name) == "extreme" and len(headings) > 2:
            own = values[:, [position]]
            if not (values < own).any() or not (values > own).any():
                suspects[name] = "bounds all others"
    halves = [re.sub(r"[ _.-](?=[^ _.-]+$)", "\0", name).partition("\0") for name in headings]
    stems, _, ends = zip(*halves, strict=True)
    paired = len(stems) > 3 and stems[::2] == stems[1::2] and len(set(ends[::2])) == len(set(ends[1::2])) == 1
    if paired and np.mean(np.abs(values[:, 1::2]) < np.abs(values[:, ::2]) / 2) > 0.75:
        suspects[f"*{ends[1]}"] = "is mostly a fraction of its neighbour, as a deviation is"
    for name, why in list(suspects.items())[:3]:
        doubt = f"{matrix.table.source}: the column {quoted(name)} {why}, yet is ranked."
        yield Note.warning(f"{doubt} If it holds no results, give --skip {shlex.quote(name)}.")


def _is_remark(table: Table, heading: str) -> bool:
    """A column of words that could not tell the rows apart, or that is headed as remarks are."""
    if table.is_numeric(heading) or not _is_text(table, heading):
        return False
    is_constant = len({*table.labels(heading)} - {""}) == 1 < len(table.cells)
    return plain(heading) in words.REMARKS or (heading == table.cells.columns[-1] and is_constant)


def _is_step(table: Table, heading: str, headings: list[str]) -> bool:
    """Whether a column counts the steps of a run. Step is also a test function, whose results do not count up."""
    if plain(heading) not in words.STEP or plain(heading).endswith("s") or holds_fractions(table.cells[heading]):
        return False
    rises = np.diff(rough_numbers(table.cells[[heading]].head(200)).ravel()) > 0
    return kind_of(headings) != "problem" or 4 * rises.sum() > 3 * len(rises)


def _is_whole(table: Table, heading: str) -> bool:
    return all(map(str.isdigit, table.labels(heading)))


def _is_text(table: Table, heading: str) -> bool:
    """Whether a column holds only words and signs. "1.2 ± 0.3" is no number, but is meant as a result."""
    if table.cells[heading].dtype.kind in "iuf" or any(map(is_number, table.labels(heading, 5))):
        return False
    cells = table.labels(heading)
    filled = cells[~is_absent(cells)]
    return len(filled) > 0 and all((cell[0].isalpha() or len(cell) == 1) and not is_number(cell) for cell in filled)
