"""Tables that give several measures of each result, such as a mean and a deviation, reduced to one."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from pso_core.readers.files.cells import as_text, holds_fractions, is_absent, split_spread, to_names
from pso_core.readers.files.header import fill_blocks
from pso_core.readers.files.table import Table
from pso_core.readers.names import vocabulary as words
from pso_core.readers.names.vocabulary import is_measure, plain, statistic_of
from pso_core.readers.request import Question, Request
from pso_core.readers.tables.columns import columns_named
from pso_core.wording import listing, quoted

_LABELS = (*words.LABELS, "d")
_EXTRAS = (*words.DERIVED, *words.CORNER, *words.SETTING, *words.COUNT)
_ALL_WORDS = 9


def one_measure(table: Table, request: Request) -> tuple[Table, Request]:
    """The table with one measure in its cells. If --value-column chose that, the request no longer holds it."""
    chosen = [plain(name) for role in ("algorithm", "problem", "run") for name in request.named(role)]
    labels = table.find([*_LABELS, *chosen])
    rest = [name for name in table.cells if name not in labels]
    if len(rest) == 1 and plain(rest[0]) in words.ROLES["value"] and table.is_numeric(rest[0]):
        return table, request
    named = next(iter(request.named("value")), None)
    wanted = None if named is None or table.find([plain(named)]) else named
    reduced = _in_rows(table, labels, wanted, request)
    is_long = table.find(words.ALGORITHM) and len(labels) > 1 and table.find(words.ROLES["value"])
    if reduced is None and wanted == named and not is_long:
        reduced = _in_columns(table, labels, wanted)
    if reduced and wanted:
        request = request.without_value()
    return _in_cells(reduced or table, labels, marked=reduced is not None), request


def choose_measure(measures: Sequence[str]) -> str | None:
    """The measure to rank, if one stands out: a mean before a median, and an error before a fitness or a time."""

    def order(measure: str) -> tuple[int, int]:
        quantity = set(words.quantity_of(measure))
        what = 2 if quantity & {*words.COSTS} else 0 if quantity <= {*words.ERRORS} else 1
        return what, {"mean": 0, "median": 1}.get(statistic_of(measure) or "", 2)

    centres = [m for m in measures if statistic_of(m) in ("mean", "median", None) and not words.is_constraint(m)]
    tests = [name for name in centres if plain(name) in words.DERIVED or {*words.words_in(name)} & {*words.TESTS}]
    centres = [name for name in centres if statistic_of(name) or name not in tests]
    if any(map(statistic_of, centres)):  # beside a mean, an unknown word is no rival
        centres = [name for name in centres if statistic_of(name) or is_measure(name)]
    centres.sort(key=order)
    if not centres or (len(centres) > 1 and order(centres[0]) == order(centres[1])):
        return None
    return centres[0] if order(centres[0])[0] < 2 or all(order(name)[0] == 2 for name in measures) else None


def deviation_of(centre: str, measures: Sequence[str]) -> str | None:
    """The measure that is the standard deviation about a mean."""
    if statistic_of(centre) not in ("mean", None):
        return None
    deviations = [measure for measure in measures if statistic_of(measure) == "sd"]
    alike = [name for name in deviations if words.quantity_of(name) == words.quantity_of(centre)]
    return next(iter(alike or [name for name in deviations if not words.quantity_of(name)]), None)


def _pick(table: Table, measures: list[str], wanted: str | None, where: str, heading: str | None = None) -> str:
    """The measure to rank, among those that the rows, the columns, or the column with this heading give."""
    asked = (measure for measure in measures if plain(measure) == plain(wanted))
    chosen = choose_measure(measures) if wanted is None else next(asked, None)
    if chosen is None:
        named = [measure for measure in measures if measure]
        cause = f"{table.source}: {where} each result as {listing(map(quoted, named), 12)}. Which is to be compared?"
        raise Question(cause, **{"where": [f"{heading}={m}" for m in named]} if heading else {"value_column": named})
    return chosen


def _in_rows(table: Table, labels: list[str], wanted: str | None, request: Request) -> Table | None:
    """Measures that a column names, or that the labels of the rows end in."""
    named = {plain(name) for role in request.columns for name in request.named(role)}
    texts = [name for name in table.cells.columns[:12] if not table.is_numeric(name)]
    for heading in texts:
        if plain(heading) in named or not _names_measures(heading, table.labels(heading, 1000)):
            continue
        measures = table.labels(heading)
        before = table.cells.columns[: table.cells.columns.get_loc(heading)]
        keys = [name for name in table.cells if name != heading and (name in labels or name in texts or name in before)]
        cells = table.cells.drop(columns=heading)
        for key in keys:
            if "" in (names := to_names(cells[key])) and key in before:
                cells[key] = fill_blocks(names.tolist(), measures.tolist())
        keys = [key for key in keys if key in labels or key in before]
        filled = replace(table, cells=cells)
        settings = [key for key in keys if not holds_fractions(cells[key]) and filled.repeats([key])]
        groups = filled.groups([key for key in keys if key in labels + texts + settings])
        if _recurs(measures, groups, plain(heading) in words.INDICATOR):
            return _take_rows(filled, keys, measures, wanted, heading)
    for heading in texts[:2]:
        if len(table.cells) <= 10_000 and (pairs := _grid(table.labels(heading).tolist())):
            names, parts = (np.array(part, dtype=object) for part in zip(*pairs, strict=True))
            cells = table.cells.assign(**{heading: names})
            results = [name for name in cells if name not in labels and name != heading]
            titles = is_absent(cells[results].to_numpy(dtype=object).ravel()).reshape(len(cells), -1).all(axis=1)
            keys = list(dict.fromkeys([heading, *labels]))
            return _take_rows(replace(table, cells=cells[~titles]), keys, parts[~titles], wanted, None)
    return _under_in_brackets(table, labels)


def _under_in_brackets(table: Table, labels: list[str]) -> Table | None:
    """Every second row holds the deviations of the one above it, in brackets."""
    results = [name for name in table.cells.columns[1:] if name not in labels]
    lower = table.cells[results].iloc[1::2]
    cells = [as_text(cell).strip() for cell in lower.head(50).to_numpy(dtype=object).ravel()]
    if len(table.cells) % 2 or not cells or not all(re.fullmatch(r"\(.*\d\)|\u00b1.*\d", cell) for cell in cells):
        return None
    upper = table.cells.iloc[::2]
    spread = lower.set_axis(upper.index).map(lambda cell: as_text(cell).strip(" ()\u00b1"))
    return replace(table, cells=upper, spread=spread, measure="the upper row of each pair")


def _recurs(measures: np.ndarray, groups: np.ndarray, headed: bool) -> bool:
    """Whether results come in several measures each. Unless its heading says so, a column must be regular about it."""
    cells = pd.Series(measures).groupby(groups)
    if headed:
        return bool(cells.nunique().max() > 1)
    patterns = Counter(cells.head(50).groupby(cells.ngroup()).agg(lambda names: tuple(sorted(map(plain, names)))))
    del patterns[("",)]  # rows that sum up the table
    if not patterns:
        return False
    usual, count = patterns.most_common(1)[0]
    return len(set(usual) - {""}) > 1 and len(set(Counter(usual).values())) == 1 and count >= 0.6 * patterns.total()


def _names_measures(heading: str, labels: np.ndarray) -> bool:
    counts = Counter(filter(None, labels))
    if plain(heading) in words.INDICATOR:
        return True
    known = {label: count for label, count in counts.items() if is_measure(label)}
    strays = sum(count == 1 for label, count in counts.items() if label not in known)
    if len(known) < 2 or 2 * sum(known.values()) < len(labels) or strays >= max(known.values()):
        return False
    if plain(heading) in _LABELS:
        return {"mean", "sd"} <= set(map(statistic_of, known))
    return any(map(words.is_plain_measure, known))


def _take_rows(table: Table, keys: list[str], measures: np.ndarray, wanted: str | None, heading: str | None) -> Table:
    spelt = {plain(measure): measure for measure in reversed(pd.unique(measures))}
    measures = to_names(pd.Series(measures), lambda measure: spelt[plain(measure)])
    distinct = [measure for measure in pd.unique(measures) if measure or heading is None]
    if heading and plain(heading):
        chosen = _pick(table, distinct, wanted, f"the column {quoted(heading)} gives", heading)
    else:
        chosen = _pick(table, distinct, wanted, "the rows give")
    cells, spread = table.cells[measures == chosen], None
    if deviation := deviation_of(chosen, distinct):
        rows = table.groups(keys)
        theirs = dict(zip(rows[measures == deviation], table.cells.index[measures == deviation], strict=True))
        spread = table.cells.reindex([theirs.get(row, -1) for row in rows[measures == chosen]]).set_axis(cells.index)
    table = replace(table, cells=cells, spread=spread, measure=f"the rows {quoted(chosen)}" if chosen else "the means")
    others = [measure for measure in pd.unique(measures) if measure not in (chosen, deviation)]
    unused = [quoted(measure) if measure else "without a measure" for measure in others]
    return table.keeping(cells, f"the rows {listing(unused, 12)}") if unused else table


def _in_columns(table: Table, labels: list[str], wanted: str | None) -> Table | None:
    """Measures that the headings end or start in."""
    results = [name for name in table.cells if name not in labels and plain(name) not in _EXTRAS]
    results = [name for name in results if words.split_measure(name, 1)[1] or table.is_numeric(name)]
    if not (pairs := _grid(results, one_will_do=not table.find(words.ALGORITHM))):
        return None
    grid = dict(zip(pairs, results, strict=True))
    distinct = list(dict.fromkeys(measure for name, measure in pairs if name))
    sizes = Counter(name for name, _ in pairs if name)
    shared = [measure for measure in distinct if any(sizes[name] > 1 and (name, measure) in grid for name in sizes)]
    chosen = _pick(table, shared, wanted, "the columns give")
    for name in sizes:
        if (name, chosen) not in grid:
            heading = next(heading for (owner, _), heading in grid.items() if owner == name)
            if not any(heading.startswith(other) for other in sizes if sizes[other] > 1 and other != name):
                cause = f"{table.source}: the others have a column {quoted(chosen)}, but {quoted(name)} has none."
                raise Question(cause, skip=[heading])

    def columns_of(measure: str | None) -> dict[str, str]:
        return {heading: name for (name, part), heading in grid.items() if name and part == measure}

    centres, deviations = columns_of(chosen), columns_of(deviation_of(chosen, shared))
    unused = [heading for heading in results if heading not in centres and heading not in deviations]
    cells = table.cells.drop(columns=[*unused, *deviations]).rename(columns=centres)
    if cells.columns.has_duplicates:
        return None
    spread = table.cells[list(deviations)].rename(columns=deviations) if deviations else None
    described = f"the columns {quoted(chosen)}" if chosen else "the means"
    table = replace(table, cells=cells, spread=spread, measure=described)
    return table.keeping(cells, columns_named(unused)) if unused else table


def _grid(labels: list[str], one_will_do: bool = False) -> list[tuple[str, str]] | None:
    """Each label as a name and a measure, if at least two names have the same several measures."""
    counts = Counter(labels)
    attempts: list[tuple[Callable[[str], tuple[str, str]], int]]  # how to split, and how many names must agree
    attempts = [(partial(words.split_measure, most=most), 2) for most in (_ALL_WORDS, 1, 2)]
    attempts.append((_split_last, 2))
    if one_will_do:
        attempts.append((partial(words.split_measure, most=_ALL_WORDS), 1))
    for split, least in attempts:
        pairs, name = [], ""
        spelt: dict[str, str] = {}
        for label in labels:
            own, measure = split(label)
            name = own or (name if counts[label] > 1 else "")  # a measure that recurs alone belongs to the last name
            pairs.append((name, spelt.setdefault(plain(measure), measure)))
        measures: dict[str, set[str]] = {}
        for name, measure in pairs:
            measures.setdefault(name, set()).add(measure)
        measures.pop("", None)
        several = [parts for parts in measures.values() if len(parts) > 1]
        common = set.intersection(*several) if len(several) >= least and len(measures) > 1 else set()
        # "PSO" beside "PSO best" may be two algorithms; beside "PSO std" it is not.
        are_sure = [statistic_of(part) == "sd" or (least > 1 and words.is_plain_measure(part)) for part in common]
        if len(common) > 1 and any(are_sure):
            return pairs
    return None


def _split_last(label: str) -> tuple[str, str]:
    """Split off the last word, which may be no known measure and yet stand where other labels have one."""
    match = re.fullmatch(r"(.+?)[ _.(-]+(S\.D\.?|[^\W\d_]+)\)?", label)
    return (match[1], match[2]) if match else (label, "")


def _in_cells(table: Table, labels: list[str], marked: bool) -> Table:
    """Split cells such as "1.2 ± 0.3". In a paper's table, also drop the marks of its tests."""
    results = [name for name in table.cells if name not in labels and table.cells[name].dtype.kind not in "iuf"]
    found = {name: [split_spread(as_text(cell)) for cell in table.cells[name].head(30)] for name in results}
    if results and results[0] == table.cells.columns[0] and not any(sign for _, _, sign in found[results[0]]):
        del found[results.pop(0)]  # it names the rows
    paired = sum(bool(spread) for parts in found.values() for _, spread, _ in parts) > 1
    if not paired and not marked:
        return table
    parts = {name: [split_spread(as_text(cell)) for cell in table.cells[name]] for name in results}
    cells = table.cells.assign(**{name: [centre for centre, _, _ in column] for name, column in parts.items()})
    if not paired:
        spread = table.spread
        if spread is not None:
            spread = spread.map(lambda cell: split_spread(cell)[0] if isinstance(cell, str) else cell)
        return replace(table, cells=cells, spread=spread)
    table = replace(table, cells=cells, measure=table.measure or "the first number of each cell")
    seconds = [(spread, sign) for column in parts.values() for _, spread, sign in column if spread]
    if all(not sign and spread.removesuffix(".5").removesuffix(".0").isdigit() for spread, sign in seconds):
        return table.keeping(cells, "the numbers in brackets, which look like ranks")
    spread = pd.DataFrame({name: [part[1] for part in column] for name, column in parts.items()}, index=cells.index)
    return replace(table, spread=spread)
