"""A table as booktabs LaTeX that fits the page of a plain article.

TeX cannot split a table by columns, so the text is measured here. A table that is too wide gets, in this order, smaller
type, wrapped cells, and panels that each have some of the columns. One that is too tall continues on the next page.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from pso_core.reports.escaping import latex, latex_paragraph

if TYPE_CHECKING:
    from pso_core.reports.tables import Column, Table, TableCell

# In points: the text of a plain 10 pt article is 345 by 550.
_PAGE_WIDTH, _PAGE_HEIGHT = 343.0, 520.0
_RULE = 6.0
_MOST_FLOATS = 24  # LaTeX can hold back about 50
_NARROWEST_TEXT, _WIDEST_WORD = 62.0, 130.0
# Of Computer Modern at 10 pt, rounded up. Any other character is as wide as an m-dash.
_WIDTHS = {
    2.8: "il.,:;!'`[]|‘’",
    3.4: "fj -\N{NO-BREAK SPACE}",
    4.0: "Irst()",
    4.5: "cez",
    5.0: "0123456789ago/*$?–_{}~^\\“”",
    5.6: 'bdhknpquvxyJS"',
    7.8: "ABCDEFGHKLNOPQRTUVXYZw+=±−<>&@×≈≤≥",
    10.3: "W",
}
_WIDTH_OF = {character: width for width, characters in _WIDTHS.items() for character in characters}
_BREAK = re.compile("(?<= )|(?<=[A-Za-z]{4}-)")  # after a space, or after a hyphen between words
_BOLD = 1.16
_SIDES = {"name": "l", "prose": "l", "number": "r", "centre": "c"}


class _Type(NamedTuple):
    """A size of type. `scale` is the width of its letters beside those of 10 pt; `gap` is between columns."""

    command: str
    scale: float
    line_height: float
    gap: float


_SIZES = (_Type("\\small", 0.93, 11, 10), _Type("\\footnotesize", 0.855, 9.5, 8), _Type("\\scriptsize", 0.815, 8, 6))


@lru_cache(maxsize=65536)
def _width(text: str) -> float:
    """The text's width at 10 pt. A character that LaTeX has no glyph for is set as its code."""
    return sum(_WIDTH_OF.get(character) or (50 if "U+" in latex(character) else 10) for character in text)


def _words(text: str, most: float) -> Iterator[str]:
    """The pieces between which a line may break, each with the space that follows it and none wider than `most`."""
    for word in filter(None, _BREAK.split(text)):
        while _width(word.rstrip()) > most and len(word) > 1:
            fitting = max((k for k in range(1, len(word)) if _width(word[:k]) <= most), default=1)
            end = word.rfind("_", 0, fitting) + 1 or fitting
            yield word[:end]
            word = word[end:]
        yield word


@lru_cache(maxsize=65536)
def _wrap(text: str, width: float) -> list[str]:
    lines = [""]
    for word in _words(text, width):
        if lines[-1] and _width((lines[-1] + word).rstrip()) > width:
            lines.append("")
        lines[-1] += word
    return [line.rstrip() for line in lines]


@lru_cache(maxsize=65536)
def _longest_word(text: str) -> float:
    return min(_WIDEST_WORD, max(map(_width, map(str.rstrip, _BREAK.split(text))), default=0))


def _before_deviation(text: str) -> list[str]:
    """The only place where a number may break: "1.2 ± 0.3 +" becomes "1.2 +" above "± 0.3"."""
    parts = re.fullmatch(r"(\S+) (± \S+)( \S)?", text) if "±" in text else None
    return [parts[1] + (parts[3] or ""), parts[2]] if parts else [text]


@dataclass
class _Measured:
    """A column with its cells. Widths are at 10 pt: unwrapped, wrapped as far as may be, and as it is set."""

    column: "Column"
    cells: Sequence["TableCell"]
    natural: float
    least: float
    width: float = 0.0

    @classmethod
    def of(cls, column: "Column", cells: Sequence["TableCell"], group_size: int) -> "_Measured":
        lines = {(cell.text, _BOLD if "best" in cell.tone else 1) for cell in cells}
        lines |= {(line, 1) for cell in cells for line in cell.details}
        natural = max((_width(text) * weight for text, weight in lines), default=0)
        if _SIDES[column.kind] == "l":
            words = max((_longest_word(text) * weight for text, weight in lines), default=0)
            least = min(natural, max(words, _NARROWEST_TEXT))
        else:
            parts = (_width(part) * weight for text, weight in lines for part in _before_deviation(text))
            least = min(_WIDEST_WORD, max(parts, default=0))
        head = max(_longest_word(column.title), _longest_word(column.group) / group_size)
        return cls(column, cells, max(natural, head), max(least, head))

    @property
    def is_text(self) -> bool:
        return _SIDES[self.column.kind] == "l"

    def alone(self) -> "_Measured":
        """The column with room for its group's title, for a panel that lacks the rest of the group."""
        word = _longest_word(self.column.group)
        return replace(self, natural=max(self.natural, word), least=max(self.least, word))

    def lines(self, cell: "TableCell") -> list[str]:
        """The cell's text and details as they are set, in LaTeX."""
        bold = "best" in cell.tone
        if not (bold or cell.details):
            return self._broken(cell.text, self.width)
        first = self._broken(cell.text, self.width / _BOLD if bold else self.width)
        rest = [line for detail in cell.details for line in self._broken(detail, self.width)]
        return [f"\\textbf{{{line}}}" for line in first] + rest if bold else first + rest

    def _broken(self, text: str, width: float) -> list[str]:
        if self.width >= self.natural or _width(text) <= width and (self.is_text or "±" not in text):
            return [latex(text)]
        parts = [text] if self.is_text else _before_deviation(text)
        return [latex(line) for part in parts for line in _wrap(part, width + 0.01)]

    def stacked(self, lines: list[str], anchor: str) -> str:
        if len(lines) == 1:
            return lines[0]
        side = _SIDES[self.column.kind]
        return f"\\begin{{tabular}}[{anchor}]{{@{{}}{side}@{{}}}}" + "\\\\".join(lines) + "\\end{tabular}"


def _room(size: _Type, columns: int) -> float:
    """The width that the page has for the text of so many columns, as measured at 10 pt."""
    return (_PAGE_WIDTH - size.gap * (columns - 1)) / size.scale


def _fits_wrapped(columns: Sequence[_Measured]) -> bool:
    return sum(column.least for column in columns) <= _room(_SIZES[-1], len(columns))


def _panels(columns: list[_Measured], repeated: int) -> list[list[_Measured]]:
    """The fewest panels that fit the page, of about equal size. All start with the `repeated` first columns."""
    if _fits_wrapped(columns):
        return [columns]
    while repeated and not all(_fits_wrapped([*columns[:repeated], other]) for other in columns[repeated:]):
        repeated -= 1

    # The columns of a group stay together, if a panel can hold them.
    groups = [list(group) for _, group in groupby(columns[repeated:], lambda column: column.column.group)]
    blocks: list[list[_Measured]] = []
    for group in groups:
        together = group[0].column.group and _fits_wrapped([*columns[:repeated], *group])
        blocks += [group] if together else [[column.alone()] for column in group]

    def filled(most: int) -> list[list[_Measured]]:
        panels = [[*columns[:repeated], *blocks[0]]]
        for block in blocks[1:]:
            if len(panels[-1]) + len(block) > most or not _fits_wrapped([*panels[-1], *block]):
                panels.append(columns[:repeated])
            panels[-1] += block
        return panels

    fewest = len(filled(len(columns)))
    return next(panels for panels in map(filled, range(repeated + 1, len(columns) + 1)) if len(panels) == fewest)


def _share_width(columns: Sequence[_Measured], size: _Type) -> None:
    """Numbers stay on one line if all can. The text columns share the rest, the narrow ones first."""
    spare = _room(size, len(columns)) - sum(column.least for column in columns)
    numbers = [column for column in columns if not column.is_text]
    needed = sum(column.natural - column.least for column in numbers)
    for column in numbers:
        column.width = column.natural if needed <= spare else column.least
    spare -= needed if needed <= spare else 0
    texts = sorted((c for c in columns if c.is_text), key=lambda c: c.natural - c.least)
    for done, column in enumerate(texts):
        extra = spare / (len(texts) - done)
        column.width = column.natural if column.natural - column.least <= extra else column.least + extra
        spare -= column.width - column.least


def _head(columns: Sequence[_Measured], size: _Type) -> list[str]:
    titles = [column.stacked(list(map(latex, _wrap(column.column.title, column.width))), "b") for column in columns]
    spans, rules, first = [], [], 1
    for title, group in groupby(columns, lambda column: column.column.group):
        widths = [column.width for column in group]
        lines = map(latex, _wrap(title, sum(widths) + (len(widths) - 1) * size.gap / size.scale))
        text = "\\begin{tabular}[b]{@{}c@{}}" + "\\\\".join(lines) + "\\end{tabular}" if title else ""
        edges = ("@{}" if first == 1 else "", "@{}" if first + len(widths) > len(columns) else "")
        spans.append(f"\\multicolumn{{{len(widths)}}}{{{edges[0]}c{edges[1]}}}{{{text}}}")
        if title:
            rules.append(f"\\cmidrule(lr){{{first}-{first + len(widths) - 1}}}")
        first += len(widths)
    upper = [" & ".join(spans) + " \\\\", "".join(rules)] if rules else []
    return ["\\toprule", *upper, " & ".join(titles) + " \\\\", "\\midrule"]


class _Grid(NamedTuple):
    """One panel in LaTeX. The totals belong to the last row. Heights are in points."""

    types: str
    head: list[str]
    rows: list[str]
    head_height: float
    heights: list[float]
    widest: str  # a row of about the widest line in each column

    def pieces(self, room: float, note_height: float) -> list["_Grid"]:
        """Its rows in as few equal parts as fit a page each, with the note under the last. Empty if none do."""
        for count in range(1, min(_MOST_FLOATS, max(1, len(self.rows))) + 1):
            cuts = [slice(k * len(self.rows) // count, (k + 1) * len(self.rows) // count) for k in range(count)]
            heights = [self.head_height + sum(self.heights[cut]) for cut in cuts]
            if max(*heights, heights[-1] + note_height) <= room:
                return [self._replace(rows=self.rows[cut]) for cut in cuts]
        return []


def _grid(columns: Sequence[_Measured], size: _Type, totals: int) -> _Grid:
    _share_width(columns, size)
    cells = list(zip(*(map(column.lines, column.cells) for column in columns), strict=True))
    lines = [max(map(len, row)) for row in cells]
    space, end = (2, " \\\\ \\addlinespace[2pt]") if max(lines, default=1) > 1 else (0, " \\\\")
    rows = [" & ".join(c.stacked(cell, "t") for c, cell in zip(columns, row, strict=True)) + end for row in cells]
    heights = [count * size.line_height + space for count in lines]
    if totals and len(rows) > totals:
        last = -totals - 1
        rows[last:] = ["\n".join([rows[last], "\\midrule", *rows[-totals:]])]
        heights[last:] = [sum(heights[last:]) + _RULE]
    titles = max(len(_wrap(column.column.title, column.width)) for column in columns)
    groups = 3 if any(column.column.group for column in columns) else 0
    types = "".join(_SIDES[column.column.kind] for column in columns)
    widest = (max((line for row in cells for line in row[k]), key=_width, default="") for k in range(len(columns)))
    head_height = (titles + groups) * size.line_height + 3 * _RULE
    return _Grid(f"@{{}}{types}@{{}}", _head(columns, size), rows, head_height, heights, " & ".join(widest))


def latex_table(table: "Table", caption: str) -> str:
    """Floats, or a longtable where those would be too many. All have one number, and the note follows the last."""
    cells = zip(table.columns, *table.rows(), *table.totals, strict=True)
    groups = [column.group for column in table.columns]
    columns = [_Measured.of(column, below, groups.count(column.group)) for column, *below in cells]
    natural = sum(column.natural for column in columns)
    size = next((size for size in _SIZES if natural <= _room(size, len(columns))), _SIZES[-1])
    panels = [_grid(panel, size, len(table.totals)) for panel in _panels(columns, table.row_headers)]

    room = _PAGE_HEIGHT - 12 * len(_wrap(f"Table 100: {caption}, continued.", _PAGE_WIDTH))
    note_height = 9.5 * len(_wrap(table.note, _PAGE_WIDTH / _SIZES[1].scale))
    pieces = [panel.pieces(room, note_height if panel is panels[-1] else 0) for panel in panels]
    floats = all(pieces) and sum(map(len, pieces)) <= _MOST_FLOATS
    grids = [grid for of_panel in pieces for grid in of_panel] if floats else panels

    style = f"{size.command}\\frenchspacing\\setlength{{\\tabcolsep}}{{{size.gap / 2:g}pt}}"
    first = f"\\caption{{{latex_paragraph(caption)}.}}\\label{{tab:{table.name}}}"
    continued = f"\\caption[]{{{latex_paragraph(caption)}, continued.}}"
    lines = ["% Needs \\usepackage{booktabs,graphicx}" if floats else "% Needs \\usepackage{booktabs,longtable}"]
    for grid in grids:
        again, title = ([], first) if grid is grids[0] else (["\\addtocounter{table}{-1}"], continued)
        note = [f"{{\\footnotesize\\raggedright\\noindent {latex_paragraph(table.note)}\\par}}"]
        note = note if table.note and grid is grids[-1] else []
        if floats:
            lines += ["\\begin{table}[!htbp]", *again, f"\\centering{title}\\smallskip{style}"]
            lines += ["\\resizebox{\\ifdim\\width>\\linewidth\\linewidth\\else\\width\\fi}{!}{% for a narrower page"]
            lines += [f"\\begin{{tabular}}{{{grid.types}}}", *grid.head, *grid.rows, "\\bottomrule"]
            lines += ["\\end{tabular}}\\par\\smallskip", *note, "\\end{table}"]
        else:
            lines += [*again, f"{{{style}\\begin{{longtable}}{{{grid.types}}}"]
            head = [f"{grid.widest} \\kill", *grid.head]  # else a group's title widens its last column alone
            lines += [f"{title} \\\\", *head, "\\endfirsthead", f"{continued} \\\\", *head, "\\endhead"]
            lines += [*grid.rows, "\\bottomrule", "\\end{longtable}}", *note]
    return "\n".join(lines) + "\n"
