"""A table, and its three forms: cells for a page, CSV and booktabs LaTeX."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import pandas as pd

from pso_core.reports.escaping import latex, spreadsheet
from pso_core.reports.style import Style
from pso_core.reports.wording import MISSING

# What a page shows of one table, so that it stays light. The downloads hold every row.
MAX_ROWS = 600
MAX_CELLS = 12_000
# Beyond this a LaTeX table no longer fits one page.
_FLOAT_ROWS = 42
_FILTER_FROM_ROWS = 16


class Cell(NamedTuple):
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
    show: Callable[[Any], Cell | str] = str
    kind: str = "name"
    group: str = ""
    style: Style | None = None

    def cell(self, value: Any) -> Cell:
        if isinstance(value, Cell):
            return value
        if value is None or value is pd.NA or value != value:
            return Cell(MISSING)
        shown = self.show(value)
        if isinstance(shown, Cell):
            return shown
        return Cell(shown, float(value) if self.kind == "number" else None)


def numeric(key: Any, title: str, show: Callable[[Any], Cell | str], group: str = "") -> Column:
    return Column(key, title, show, "number", group)


@dataclass(frozen=True)
class Table:
    """`name` is a slug. A frame that holds `Cell`s needs an `export`: the same facts as plain values, for the CSV."""

    name: str
    caption: str
    frame: pd.DataFrame
    columns: Sequence[Column]
    note: str = ""
    export: pd.DataFrame | None = None
    layout: str = ""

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

    def rows(self, limit: int | None = None) -> list[tuple[Cell, ...]]:
        frame = self.frame.iloc[:limit]
        return list(zip(*(map(column.cell, frame[column.key].tolist()) for column in self.columns), strict=True))

    def csv(self) -> bytes:
        """Full precision, with the byte-order mark that makes Excel read UTF-8."""
        frame = self.frame[[column.key for column in self.columns]] if self.export is None else self.export
        safe = frame.copy()
        for key, column in frame.select_dtypes(exclude=["number", "bool"]).items():
            if changed := {text: spreadsheet(text) for text in column.unique() if spreadsheet(text) is not text}:
                safe[key] = column.astype(object).replace(changed)
        return safe.rename(columns=spreadsheet).to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")

    def latex(self) -> str:
        head = ["\\toprule", *self._latex_header(), "\\midrule"]
        rows = self.rows()
        body = [" & ".join(map(_latex_cell, row, self.columns)) + " \\\\" for row in rows]
        caption = f"\\caption{{{latex(f'{self.caption}. {self.note}'.strip())}}}\\label{{tab:{self.name}}}"
        share = 0.55 / max(1, sum(column.kind == "prose" for column in self.columns))
        kinds = {"name": "l", "number": "r", "centre": "c", "prose": f"p{{{share:.2f}\\linewidth}}"}
        columns = "".join(kinds[column.kind] for column in self.columns)
        if len(rows) > _FLOAT_ROWS:
            lines = [
                "% Needs \\usepackage{booktabs,longtable}",
                "{\\scriptsize\\setlength{\\tabcolsep}{3pt}",
                f"\\begin{{longtable}}{{{columns}}}",
                *[caption + " \\\\", *head, "\\endfirsthead", *head, "\\endhead", *body, "\\bottomrule"],
                "\\end{longtable}}",
            ]
        else:
            lines = [
                "% Needs \\usepackage{booktabs,graphicx}",
                *["\\begin{table}[htbp]", "\\centering\\small", caption],
                "\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{%",
                *[f"\\begin{{tabular}}{{{columns}}}", *head, *body, "\\bottomrule", "\\end{tabular}}"],
                "\\end{table}",
            ]
        return "\n".join(lines) + "\n"

    def _latex_header(self) -> list[str]:
        titles = " & ".join(latex(column.title) for column in self.columns) + " \\\\"
        if not self.groups:
            return [titles]
        spans, rules, first = [], [], 1
        for title, width in self.groups:
            spans.append(f"\\multicolumn{{{width}}}{{c}}{{{latex(title)}}}")
            if title:
                rules.append(f"\\cmidrule(lr){{{first}-{first + width - 1}}}")
            first += width
        return [" & ".join(spans) + " \\\\", "".join(rules), titles]


def _latex_cell(cell: Cell, column: Column) -> str:
    text = f"\\textbf{{{latex(cell.text)}}}" if cell.tone == "best" else latex(cell.text)
    if not cell.details:
        return text
    lines = [text, *map(latex, cell.details)]
    if column.kind == "prose":
        return " ".join(lines)
    side = {"name": "l", "number": "r", "centre": "c"}[column.kind]
    return f"\\begin{{tabular}}[t]{{@{{}}{side}@{{}}}}" + "\\\\".join(lines) + "\\end{tabular}"
