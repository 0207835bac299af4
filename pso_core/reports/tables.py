"""A table, and its three forms: cells for a page, CSV and booktabs LaTeX."""

import csv
import io
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, takewhile
from typing import Any, NamedTuple

import pandas as pd

from pso_core.reports.escaping import spreadsheet
from pso_core.reports.latex_tables import latex_table
from pso_core.reports.style import Style
from pso_core.reports.wording import MISSING

# What a page shows of one table, so that it stays light. The downloads hold every row.
MAX_ROWS = 600
MAX_CELLS = 12_000
_FILTER_FROM_ROWS = 16


class TableCell(NamedTuple):
    """What one cell shows. `value` is what it sorts by, `details` are smaller lines below, `tone` is a CSS class."""

    text: str
    value: float | None = None
    details: tuple[str, ...] = ()
    tone: str = ""
    link: str = ""
    style: Style | None = None
    bar: tuple[tuple[str, float], ...] = ()


@dataclass(frozen=True)
class Column:
    """A column of a table's frame. `kind` is `name`, `number`, `centre` or `prose`; `group` spans neighbours."""

    key: Any
    title: str
    show: Callable[[Any], TableCell | str] = str
    kind: str = "name"
    group: str = ""
    style: Style | None = None

    def cell(self, value: Any) -> TableCell:
        if isinstance(value, TableCell):
            return value
        if value is None or value is pd.NA or value != value:
            return TableCell(MISSING)
        shown = self.show(value)
        if isinstance(shown, TableCell):
            return shown
        return TableCell(shown, float(value) if self.kind == "number" else None)


def numeric(key: Any, title: str, show: Callable[[Any], TableCell | str], group: str = "") -> Column:
    return Column(key, title, show, "number", group)


@dataclass(frozen=True)
class Table:
    """`name` is a slug. A frame that holds `TableCell`s needs an `export`: the same facts as plain values, for the CSV.

    `totals` are rows beneath the frame's. Where LaTeX needs several panels, each starts with the first `repeated`
    columns.
    """

    name: str
    caption: str
    frame: pd.DataFrame
    columns: Sequence[Column]
    note: str = ""
    export: pd.DataFrame | None = None
    layout: str = ""
    totals: Sequence[Sequence[TableCell]] = ()
    repeated: int = 0

    @property
    def shown(self) -> int:
        return min(len(self.frame), MAX_ROWS, max(1, MAX_CELLS // len(self.columns)))

    @property
    def long(self) -> bool:
        return self.shown >= _FILTER_FROM_ROWS

    @property
    def groups(self) -> list[tuple[str, int]]:
        """The upper row of the header, as titles and spans; empty if no column is in a group."""
        spans = [(title, len(list(run))) for title, run in groupby(column.group for column in self.columns)]
        return spans if any(title for title, _ in spans) else []

    @property
    def row_headers(self) -> int:
        """How many of the first columns say what a row is about: `repeated`, or else those that hold names."""
        names = takewhile(lambda column: column.kind in ("name", "prose"), self.columns[:3])
        return self.repeated or max(1, len(list(names)))

    @cached_property
    def _rows(self) -> list[tuple[TableCell, ...]]:
        return list(zip(*(map(column.cell, self.frame[column.key].tolist()) for column in self.columns), strict=True))

    def rows(self) -> list[tuple[TableCell, ...]]:
        return self._rows

    def csv(self) -> bytes:
        """Full precision, with the byte-order mark that makes Excel read UTF-8."""
        frame = self.frame[[column.key for column in self.columns]] if self.export is None else self.export
        text = io.StringIO()
        rows = [frame.columns, *frame.to_numpy(dtype=object, na_value=None).tolist()]
        csv.writer(text).writerows(map(spreadsheet, row) for row in rows)
        return text.getvalue().encode("utf-8-sig")

    def latex(self, stamp: str = "") -> str:
        """`stamp` follows the caption, in brackets."""
        return latex_table(self, f"{self.caption} ({stamp})" if stamp else self.caption)
