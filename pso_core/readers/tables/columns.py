"""Which column of a table plays which part."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers.files.cells import as_text, holds_fractions, holds_numbers, rough_numbers, to_names
from pso_core.readers.files.table import Table
from pso_core.readers.names import vocabulary as words
from pso_core.readers.names.vocabulary import is_measure, plain
from pso_core.readers.request import ROLES, Question, Request
from pso_core.wording import listing, quoted


@dataclass(frozen=True)
class Columns:
    """Headings by part. Each list is empty where the table has no such column."""

    algorithm: list[str]
    problem: list[str]
    function: list[str]
    dimension: list[str]
    run: list[str]
    value: list[str]  # several where it is unclear which is meant
    other: list[str]

    @property
    def cell(self) -> list[str]:
        """The columns in which the runs of one algorithm on one problem are alike."""
        return self.algorithm + self.problem + self.dimension

    @property
    def labels(self) -> list[str]:
        """The columns that tell rows apart."""
        return self.cell + self.run


def with_clean_headings(table: Table) -> Table:
    """Tidy the headings, drop columns that are wholly blank, and refuse a heading that occurs twice."""
    limits.check_size(table.source, table.cells.shape[1], limits.MAX_PROBLEMS, "columns")
    headings = [words.tidy(as_text(name)) for name in table.cells.columns]
    kept = [i for i, name in enumerate(headings) if name or any(to_names(table.cells.iloc[:, i]))]
    names = [headings[i] or f"Unnamed: {i}" for i in kept]
    if table.headless:  # a first column of words or of a count names the rows
        labelled = len(kept) > 1 and _names_rows(table.cells.iloc[:, kept[0]], table.cells.iloc[:200, kept[1:50]])
        names = names[:labelled] + [str(number) for number in range(1, len(kept) + 1 - labelled)]
    elif len(set(names)) < len(names) or any(name.endswith(".1") for name in names):
        names = _after_their_names(names)
    cells = table.cells if names == list(table.cells.columns) else table.cells.iloc[:, kept].set_axis(names, axis=1)
    if cells.columns.has_duplicates:
        twice = cells.columns[cells.columns.duplicated()][0]
        raise UserError(f"{table.source}: the header has {quoted(twice)} twice. Give each column its own name.")
    if cells.empty:
        raise UserError(f"{table.source} has no rows of results. It needs a header and a row per result.")
    return replace(table, cells=cells)


def _names_rows(column: pd.Series, rest: pd.DataFrame) -> bool:
    """Whether a first column holds words, numbers the rows, or counts the evaluations of the curves beside it."""
    cells, counts = to_names(column), rough_numbers(column.head(200).to_frame()).ravel()
    is_counter = len(counts) > 4 and (np.diff(counts) > 0).all() and not (counts % 1).any()
    if is_counter and not (np.diff(rough_numbers(rest), axis=0) > 0).any():
        return True
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 7 for cell in cells):
        return not holds_numbers(column)
    numbers = cells.astype(int)
    return len(numbers) > 1 and int(numbers[0]) <= 1 and set(np.diff(numbers)) <= {1, 2}  # CEC 2017 has no function 2


def _after_their_names(headings: list[str]) -> list[str]:
    """In "PSO, Std, DE, Std" each measure is that of the name before it."""
    bare = [re.sub(r"\.\d+$", "", heading) for heading in headings]  # pandas numbers the repeats
    result, name = [], ""
    for heading, measure in zip(headings, bare, strict=True):
        if is_measure(measure) and bare.count(measure) > 1:
            result.append(f"{name} {measure}" if plain(name) and not words.roles_among([name]) else measure)
        else:
            result.append(name := heading)
    return result


def assign_columns(table: Table, request: Request) -> Columns:
    """Give the parts to the columns that the user named, and the rest by their usual names."""
    named = {role: [table.heading(name, role) for name in request.named(role)] for role in ROLES}
    taken = [name for names in named.values() for name in names]
    if len(set(taken)) < len(taken):
        raise UserError(f"{table.source}: one column is named for two parts: {listing(taken)}.")

    # In a wide table an algorithm may be called Heuristic or Benchmark; its results give it away.
    has_value = bool(named["value"] or table.find(words.ROLES["value"]))

    def take(aliases: Sequence[str], most: int | None = 1) -> list[str]:
        free = [name for name in table.find(aliases) if name not in taken]
        free = [name for name in free if has_value or plain(name) in ROLES or not holds_fractions(table.cells[name])]
        if most == 1 and len(free) > 1 and plain(free[0]) == plain(free[1]):
            cause = f"{table.source}: the columns {listing(map(quoted, free[:2]))} mean the same."
            raise Question(cause, skip=free[1::-1])
        taken.extend(free[:most])
        return free[:most]

    algorithm = named["algorithm"] or take(words.ALGORITHM)
    problem = named["problem"] or take(words.PROBLEM)
    function = take(words.FUNCTION) if problem else []
    problem = problem or take(words.FUNCTION) or take(words.INSTANCE)
    if not problem and any(not table.is_numeric(name) for name in table.find(["objective"])):
        problem = take(["objective"])
    dimension = take(words.DIMENSION)
    # In a wide table, D is as likely the fourth algorithm.
    dimension = dimension or (take(["d"]) if problem and (algorithm or "d" in map(plain, sizes_among(table))) else [])
    run = named["run"] or take(words.INSTANCE) + (take(words.RUN, None) or take(words.SEED))
    value = named["value"]
    for tier in words.VALUE:
        value = value or take(tier, None)
    other = [name for name in table.cells.columns if name not in taken]
    return Columns(algorithm, problem, function, dimension, run, value, other)


def sizes_among(table: Table) -> list[str]:
    """Columns of whole numbers headed N, M, D or K, unless the algorithms are called by single letters too."""
    letters = [name for name in table.cells if len(name) == 1 and name.isalpha()]
    sizes = [name for name in letters if name in "nmdkNMDK" and name != table.cells.columns[-1]]
    first = [name for name in sizes if name.islower() or name == table.cells.columns[0]]
    sizes = sizes if sizes == letters else first
    return [name for name in sizes if all(cell.isdigit() for cell in table.labels(name, 200) if cell)]


def _names_in(table: Table, headings: list[str], part: str) -> np.ndarray:
    """The names that one or more columns give each row."""
    respell = partial(re.sub, r"^0*([0-9]+?)(\.0*)?$", r"\1") if part == "run" else None  # 1, 01 and 1.0 are one run
    parts = [to_names(table.cells[heading], respell) for heading in headings]
    for heading, names in zip(headings[:1] if part == "algorithm" else headings, parts, strict=False):
        if (blank := names == "").any():
            cause = f"{table.at(table.cells.index[blank.argmax()])}: the {part} is missing from the column"
            raise Question(f"{cause} {quoted(heading)}.", skip=[heading] if part == "run" else [])
    if len(parts) == 1:
        return parts[0]
    return np.array([" ".join(filter(None, row)) for row in zip(*parts, strict=True)], dtype=object)


def keys_of(table: Table, columns: Columns) -> pd.DataFrame:
    """What identifies each row, as far as the table has columns for it, and what else it says of the row."""
    keys = {"row": table.cells.index, "source": table.source, "run": ""}
    for part in ("algorithm", "problem", "run"):
        if headings := getattr(columns, part):
            keys[part] = _names_in(table, headings, part)
    described = {"function": columns.function, "dimension": columns.dimension, "suite": table.find(["suite"])[-1:]}
    keys |= {part: table.labels(headings[0]) for part, headings in described.items() if headings}
    for part, aliases in (("count", words.COUNT), ("budget", words.BUDGET), ("evaluations", words.EVALUATIONS)):
        for heading in [name for name in table.find(aliases) if name not in columns.value][:1]:
            with suppress(UserError):  # such a column is an extra, and may hold "10000*D"
                keys[part] = table.numbers([heading])
    return pd.DataFrame(keys)


def columns_named(headings: list[str]) -> str:
    """A phrase for a message, such as "the columns 'a' and 'b'"."""
    names = [quoted(name) if not name.startswith("Unnamed: ") else "without a heading" for name in headings]
    return f"the {'columns' if len(names) > 1 else 'column'} {listing(names, 12)}"
