"""Columns of numbers that describe a problem, and must not be ranked as results."""

import shlex
from dataclasses import replace

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers import vocabulary as words
from pso_core.readers.cells import holds_numbers, to_names
from pso_core.readers.columns import Columns, find, repeats
from pso_core.readers.kinds import kind_of
from pso_core.readers.records import Request, Table
from pso_core.readers.vocabulary import plain
from pso_core.wording import listing, quoted


def with_settings(table: Table, columns: Columns) -> Columns:
    """Join to the problem the settings, such as a number of nodes, in which its rows differ."""
    for name in [name for name in find(table, words.SETTING) if name in columns.other]:
        known = [to_names(table.cells[label]) for label in columns.algorithm + columns.problem + columns.dimension]
        cells = pd.Series(to_names(table.cells[name]))
        sizes = cells.groupby(known or np.zeros(len(cells))).nunique()
        if (sizes > 1).all() and (cells != "").all() and (cells.duplicated().any() or not columns.value):
            problem = [heading for heading in table.cells if heading in (*columns.problem, name)]
            columns = replace(columns, problem=problem, other=[other for other in columns.other if other != name])
    return columns


def with_repeated_settings(table: Table, columns: Columns, request: Request) -> Columns:
    """Outer columns that divide the rows into equal groups, within which the results vary, name the problems."""
    rows, known = len(table.cells), columns.problem + columns.dimension
    if columns.algorithm or table.headless or request.layout or request.named("problem") or rows < 4:
        return columns
    if not repeats(table, columns.labels) or not all(holds_numbers(table.cells[name]) for name in columns.other):
        return columns
    headed = [name for name in columns.other if plain(name)]
    leading = _dividing(table, known, headed[:-2])
    outer = leading or _dividing(table, known, headed[:1:-1])[::-1]
    results = [name for name in columns.other if name not in outer]
    if not outer or any(2 * len(set(to_names(table.cells[name]))) <= rows for name in results[-2:]):
        return columns
    sizes = _sizes(table, known + outer)
    if len(sizes) == len(_sizes(table, known)):
        return columns
    problem = [name for name in table.cells if name in columns.problem + outer]
    if leading and sizes.nunique() == 1 and (sizes.iloc[0] > 2 or columns.run or len(leading) > sizes.iloc[0] == 1):
        return replace(columns, problem=problem, other=results)
    if sizes.min() > 1:
        options = " ".join(f"--problem-column {shlex.quote(name)}" for name in problem)
        raise UserError(
            f"{table.source}: {listing(map(quoted, outer))} could describe the problems or hold results. "
            f"Give {options}, or --layout problems-by-algorithms."
        )
    return columns


def _dividing(table: Table, known: list[str], headings: list[str]) -> list[str]:
    """The first headings with few values. One that only follows the others is a deterministic algorithm's."""
    found: list[str] = []
    for name in headings:
        labels = set(to_names(table.cells[name]))
        if (
            not holds_numbers(table.cells[name])
            or 2 * len(labels) > len(table.cells)
            or "" in labels
            or kind_of([name])
        ):
            break
        if len(labels) > 1 and len(_sizes(table, [*known, *found, name])) == len(_sizes(table, known + found)):
            break
        found.append(name)
    while found and len(set(to_names(table.cells[found[-1]]))) == 1:  # or always solves the problem
        found.pop()
    return found


def _sizes(table: Table, headings: list[str]) -> pd.Series:
    return table.cells.groupby([to_names(table.cells[name]) for name in headings] or np.zeros(len(table.cells))).size()
