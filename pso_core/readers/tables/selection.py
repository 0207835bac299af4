"""The tables, rows and columns to compare: those that the user wants, less what only goes with the results."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers.files.cells import ABSENT, as_text, to_names
from pso_core.readers.files.table import Table
from pso_core.readers.names import vocabulary as words
from pso_core.readers.names.patterns import Name
from pso_core.readers.names.vocabulary import mentions, plain, statistic_of
from pso_core.readers.request import ROLES, Request
from pso_core.readers.tables.measures import choose_measure, deviation_of
from pso_core.statistics import Note
from pso_core.wording import counted, listing, quoted

_LABELS = (*words.ALGORITHM, *words.PROBLEM, *words.FUNCTION, *words.DIMENSION, *words.INSTANCE, "d")
_SUMMARIES = ("summary", "overview", "statistics", "stats", "ranks", "ranking", "parameters", "settings", "all")
_CURVES = {"convergence", "curve", "curves"}


def select(table: Table, request: Request) -> Table:
    """Apply --skip and --where."""
    if skipped := [name for name in table.cells if request.skips(name)]:
        table = table.keeping(table.cells.drop(columns=skipped), f"as asked: column {listing(map(quoted, skipped))}")
        if table.cells.empty:
            raise UserError(f"{table.source}: --skip leaves none of its columns.")
    if table.index is None:
        table = _fill_merged(table)
    named = [plain(name) for role in ROLES[:3] for name in request.named(role)]
    keys = table.find([*_LABELS, *words.RUN, *words.SEED, *named])
    for heading in [name for name in table.find(words.RUN + words.SEED) if plain(name) not in named]:
        if _is_placeholder(table, heading, keys):
            table = table.keeping(table.cells.drop(columns=heading), f"{quoted(heading)}, which tells no runs apart")
            keys.remove(heading)
    for name, wanted in request.where.items():
        heading = table.heading(str(name), "selection")
        labels = table.labels(heading)
        chosen = matching(labels, wanted)
        if wanted == "last" and not chosen.any():
            steps = pd.Series(table.numbers([heading]))
            runs = table.groups([key for key in keys if key != heading and key in table.cells])
            chosen = (steps == steps.groupby(runs).transform("max")).to_numpy()
        if not chosen.any():
            cause = f"{table.source}: no row has {quoted(wanted)} in the column {quoted(heading)}."
            raise UserError(f"{cause} It has {listing(pd.unique(labels), 20)}.")
        if not chosen.all():
            rest = f"{counted((~chosen).sum(), 'row')} whose {heading} is {listing(pd.unique(labels[~chosen]))}"
            table = table.keeping(table.cells[chosen], f"as asked: {rest}")
        if heading not in [*keys, *request.named("value")]:
            cells = table.cells.drop(columns=[] if plain(heading) in words.BUDGET + words.EVALUATIONS else heading)
            table = replace(table, cells=cells, measure=f"the rows whose {heading} is {wanted}")
    return table


def _is_placeholder(table: Table, heading: str, keys: list[str]) -> bool:
    """Whether a column of runs or seeds has -1 or blanks for them, or one number for all rows of a problem."""
    first = replace(table, cells=table.cells.head(5000))
    cells, runs = first.groups([key for key in keys if key != heading]), first.groups(keys)
    is_constant = cells.max() == runs.max() and np.bincount(cells).min() > 1
    blanks = sum(label.lower() in ("-1", *ABSENT) for label in first.labels(heading))
    return bool(is_constant or (blanks > 1 and np.bincount(runs).max() > 1))


def matching(labels: np.ndarray, wanted: object) -> np.ndarray:
    """Which labels are the wanted one, in any letter case, or the same number."""
    distinct = pd.Series(pd.unique(labels), dtype=object)
    texts = pd.Series([words.folded(text).rstrip(".") for text in (*distinct, as_text(wanted))], dtype=object)
    numbers = pd.to_numeric(texts, errors="coerce").to_numpy(dtype=float)
    alike = (texts[:-1] == texts.iloc[-1]) | (numbers[:-1] == numbers[-1])
    return pd.Series(labels, dtype=object).isin(distinct[alike]).to_numpy()


def _fill_merged(table: Table) -> Table:
    """A merged cell is saved as a label and blanks. Where every label has blanks under it, they are taken so."""
    first = [name for name in table.cells.columns[:1] if not table.is_numeric(name)]
    for heading in dict.fromkeys(first + table.find(_LABELS)):
        column = table.cells[heading]
        if len(column) < 4 or column.iloc[1] != "" or column.iloc[0] == "":
            continue
        labels = to_names(column)
        starts = np.flatnonzero(labels != "")
        sizes = np.diff([*starts, len(labels)])
        lone = [label for label in labels[starts[sizes == 1]] if plain(label) not in words.DERIVED]
        if len(starts) > 1 and starts[0] == 0 and not lone:
            cells = table.cells.assign(**{heading: np.repeat(labels[starts], sizes)})
            table = replace(table, cells=cells, merged=True)
    return table


def without_companions(tables: Sequence[Table], request: Request) -> list[Table]:
    """The tables of the one measure to rank, each with its deviations. The user's --names overrules this."""
    tables = _without(tables, [table for table in tables if _holds_tests(table, tables)], "ranks or tests")
    summaries = [table for table in tables if table.name and plain(table.name[-1]) in _SUMMARIES]
    tables = _without(tables, summaries if len(summaries) == 1 and len(tables) > 2 else [], "a summary")
    if request.names:
        return list(tables)
    curves = [table for table in tables if table.name and {*words.words_in(table.name[-1])} & _CURVES]
    tables = _without(tables, curves, "curves")
    for position in (-1, -2):  # the name of the file or sheet, or of its folder
        groups: dict[Name, dict[str, Table]] = {}
        for table in (table for table in tables if len(table.name) >= -position):
            name = list(table.name)
            name[position], measure = words.split_measure(name[position], 2)
            groups.setdefault(tuple(name), {})[measure] = table
        chosen = _shared_measure(list(groups.values()))
        if sum(map(len, groups.values())) == len(tables) and chosen is not None:
            return [_reduced(name, group, chosen, len(groups) == 1) for name, group in groups.items()]
    return list(tables)


def _without(tables: Sequence[Table], others: list[Table], what: str) -> Sequence[Table]:
    if len(others) in (0, len(tables)):
        return tables
    first, *rest = (table for table in tables if table not in others)
    note = Note.left_out(f"Left out as {what} beside the results: {listing(table.source for table in others)}.")
    return [replace(first, notes=(*first.notes, note)), *rest]


def _holds_tests(table: Table, tables: Sequence[Table]) -> bool:
    """Whether a table's headings, or else its name, speak of ranks or tests. "rank_AS.csv" may be an algorithm's."""
    if table.name and mentions(table.name[-1], words.TESTED):
        alike = [other for other in tables if list(other.cells) == list(table.cells)]
        return all(mentions(other.name[-1], words.TESTED) for other in alike)
    tested = [name for name in table.cells if mentions(name, words.TESTED)]
    if not tested or table.find(words.ROLES["value"]):
        return False
    return 2 * len(tested) > sum(map(table.is_numeric, set(table.cells) - {*table.find(words.LABELS)}))


def _shared_measure(groups: list[dict[str, Table]]) -> str | None:
    """The measure to rank. It takes a deviation or a cost beside it, since "mean" and "median" may be two methods."""
    shared = [measure for measure in groups[0] if all(measure in group for group in groups)] if groups else []
    sure = [name for name in shared if statistic_of(name) == "sd" or {*words.quantity_of(name)} & {*words.COSTS}]
    chosen = choose_measure(shared) if sure else None
    is_variant = chosen == "" and (len(groups) == 1 or not any(map(words.is_plain_measure, sure)))  # as ES_sigma of ES
    return None if is_variant or chosen in sure else chosen


def _reduced(name: Name, group: dict[str, Table], chosen: str, only: bool) -> Table:
    table = replace(group[chosen], name=tuple(filter(None, name)) or group[chosen].name)
    measure = f"the tables named {quoted(chosen)}" if chosen else None
    table = replace(table, measure=measure, book=None if only else table.book)
    used, deviation = [chosen], deviation_of(chosen, list(group))
    labels = table.find(words.LABELS) + [name for name in table.cells if not table.is_numeric(name)]
    other = group[deviation] if deviation else table
    is_alike = list(table.cells) == list(other.cells) and len(table.cells) == len(other.cells)
    if deviation and is_alike and all((table.labels(name) == other.labels(name)).all() for name in labels):
        table = replace(table, spread=other.cells.set_axis(table.cells.index))
        used.append(deviation)
    if others := [other.source for measure, other in group.items() if measure not in used]:
        return table.keeping(table.cells, f"as other measures of the same results: {listing(others)}")
    return table
