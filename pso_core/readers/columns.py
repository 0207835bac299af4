"""Which column of a table plays which part."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers import vocabulary as words
from pso_core.readers.cells import as_text, holds_fractions, holds_numbers, to_names
from pso_core.readers.records import ROLES, Request, Table
from pso_core.readers.vocabulary import plain, tidy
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


def with_clean_headings(table: Table) -> Table:
    """Tidy the headings, drop columns that are wholly blank, and refuse a heading that occurs twice."""
    limits.check_size(table.source, table.cells.shape[1], limits.MAX_PROBLEMS, "columns")
    headings = [tidy(as_text(name)) for name in table.cells.columns]
    kept = [i for i, name in enumerate(headings) if name or any(to_names(table.cells.iloc[:, i]))]
    names = [headings[i] or f"Unnamed: {i}" for i in kept]
    cells = table.cells.iloc[:, kept].set_axis(names, axis="columns")
    if cells.columns.has_duplicates:
        twice = cells.columns[cells.columns.duplicated()][0]
        raise UserError(f"{table.source}: the header has {quoted(twice)} twice. Give each column its own name.")
    if cells.empty:
        raise UserError(f"{table.source} has no rows of results. It needs a header and a row per result.")
    return replace(table, cells=cells)


def find(table: Table, aliases: Sequence[str]) -> list[str]:
    """The table's headings that are among the aliases, in the aliases' order."""
    found = [name for name in table.cells.columns if plain(name) in aliases]
    return sorted(found, key=lambda name: aliases.index(plain(name)))


def assign_columns(table: Table, request: Request) -> Columns:
    """Give the parts to the columns that the user named, and the rest by their usual names."""
    named = {role: [_named(table, name, role) for name in request.named(role)] for role in ROLES}
    taken = [name for names in named.values() for name in names]
    if len(set(taken)) < len(taken):
        raise UserError(f"{table.source}: one column is named for two parts: {listing(taken)}.")

    # In a wide table an algorithm may be called Heuristic or Benchmark; its results give it away.
    has_value = bool(named["value"] or find(table, words.ROLES["value"]))

    def take(aliases: Sequence[str], most: int | None = 1) -> list[str]:
        free = [name for name in find(table, aliases) if name not in taken]
        free = [name for name in free if has_value or not holds_fractions(table.cells[name])]
        if most == 1 and len(free) > 1 and plain(free[0]) == plain(free[1]):
            raise UserError(f"{table.source}: the columns {listing(map(quoted, free[:2]))} mean the same. Rename one.")
        taken.extend(free[:most])
        return free[:most]

    algorithm = named["algorithm"] or take(words.ALGORITHM)
    problem = named["problem"] or take(words.PROBLEM)
    function = take(words.FUNCTION) if problem else []
    problem = problem or take(words.FUNCTION) or take(words.INSTANCE)
    if not problem and any(not holds_numbers(table.cells[name]) for name in find(table, ["objective"])):
        problem = take(["objective"])
    dimension = take(words.DIMENSION)
    # In a wide table, D is as likely the fourth algorithm.
    dimension = dimension or (take(["d"]) if algorithm and problem else [])
    run = named["run"] or take(words.INSTANCE) + (take(words.RUN, None) or take(words.SEED))
    value = named["value"]
    for tier in words.VALUE:
        value = value or take(tier, None)
    other = [name for name in table.cells.columns if name not in taken]
    return Columns(algorithm, problem, function, dimension, run, value, other)


def _named(table: Table, name: str, role: str) -> str:
    matches = [name] if name in table.cells.columns else find(table, [plain(name)])
    if len(matches) != 1:
        raise UserError(
            f"{table.source} has no column {quoted(name)} for the {role}. "
            f"Its columns are {listing(table.cells.columns, 30)}."
        )
    return matches[0]
