"""Cells as names and as numbers, however they were spelled."""

import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers.names.vocabulary import folded, tidy
from pso_core.readers.request import Question
from pso_core.wording import quoted

ABSENT = ("", "na", "n/a", "#n/a", "null", "none", "<na>", "-", "--", "\u2014")
_FAILED = re.compile(r"[+-]?(nan(\(ind\))?|inf(inity)?|\u221e|1\.#(inf|ind|qnan)0*)|#(num|div/0)!")
_PLAIN = re.compile(r"[+-]?\d+(\.\d*)?(e[+-]?\d+)?")
_NUMBER = {
    mark: re.compile(rf"[+-]?((\d+|[1-9]\d{{0,2}}([{group} ']\d{{3}})+)([{mark}]\d*)?|[{mark}]\d+)(e[+-]?\d+)?%?")
    for mark, group in (".,", ",.")
}
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2019": "'"})
_POWER = re.compile(r" ?(?:[x\u00d7*\u00b7]|\\times) ?10(?:\^|(?=[+-]))[{(]?([+-]?\d+)[})]?$")
_RAISED = str.maketrans("\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079\u207b\u207a", "0123456789-+")
# What papers print after a result to mark the outcome of a test.
_VERDICT = r"(?: ?[(\[]?[-+=~*\u2248\u2020\u2021\u00a7\u2191\u2193]+[)\]]?| ?\(\d+\))*"
_FIGURE = r"[+-]?[\d.,]*\d(?:e[+-]?\d+)?%?|nan|inf"
_WITH_SPREAD = re.compile(
    rf"(?P<open>\()?(?P<centre>{_FIGURE}) ?"
    rf"(?:(?:[(\[] ?)?(?P<sign>\u00e2?\u00b1|\+/?-|\\pm) ?|[(\[] ?)(?P<spread>{_FIGURE}) ?[)\]]?"
    rf"(?(open)(?P<power>e[+-]?\d+)?){_VERDICT}"
)
_MARKED = re.compile(rf"\(?(?P<centre>{_FIGURE})\)?{_VERDICT}")
_EMPHASIS = re.compile(r"\\(?:textbf|mathbf|bm|underline)\{(.*?)\}|\*\*(.+?)\*\*")


class StoredNumber(str):
    """The text of a cell that a workbook stores as a number, so that its decimal mark is not in doubt."""


def as_text(cell: Any) -> str:
    """A typed cell as its owner sees it: 1.0 is "1", and a missing cell is blank."""
    if isinstance(cell, str):
        return cell
    if pd.api.types.is_scalar(cell) and pd.isna(cell):
        return "nan" if isinstance(cell, float) else ""
    return str(cell).removesuffix(".0") if isinstance(cell, float | np.floating) else str(cell)


def to_names(column: pd.Series, respell: Callable[[str], str] | None = None) -> np.ndarray:
    """Tidy text for every cell; blank where a cell is missing."""
    try:
        codes, distinct = pd.factorize(column)
    except TypeError:  # lists and the like
        codes, distinct = pd.factorize(column.map(as_text))
    names = [tidy(as_text(cell)) for cell in distinct.tolist()]
    return np.array([*(map(respell, names) if respell else names), ""], dtype=object)[codes]


@lru_cache(maxsize=65_536)
def is_number(cell: str) -> bool:
    """Whether the text is a number under either decimal mark, or NaN or infinity."""
    text = cell if _PLAIN.fullmatch(cell) else _normal(cell)
    return bool(_PLAIN.fullmatch(text) or _FAILED.fullmatch(text) or _readings(text))


def is_result(cell: str) -> bool:
    """Whether the text is a number, perhaps with its spread."""
    return is_number(cell) or bool(split_spread(cell)[1])


def split_spread(cell: str) -> tuple[str, str, bool]:
    """The parts of "1.2 ± 0.3" or "1.2 (0.3) +", and whether a sign joins them. Other text is its own first part."""
    if len(cell) > 100 or isinstance(cell, StoredNumber) or _PLAIN.fullmatch(cell.lower()):
        return cell, "", False
    text = _EMPHASIS.sub(lambda match: match[1] or match[2], folded(cell).translate(_SIGNS).replace("$", ""))
    text = re.sub(r"(?<=\d) ?[x\u00d7] ?10\^?\{?([+-]\d+|(?<=[\^{])\d+)\}?", r"e\1", _with_carets(text))
    if match := _WITH_SPREAD.fullmatch(text):
        power = match["power"] or ""
        unit = "%" if match["spread"].endswith("%") and "%" not in match["centre"] else ""
        return match["centre"] + power + unit, match["spread"] + power, bool(match["sign"])
    return match["centre"] if (match := _MARKED.fullmatch(text)) else cell, "", False


def holds_numbers(column: pd.Series) -> bool:
    """Whether a column is meant to hold numbers, to judge by its first cells."""
    if column.dtype.kind in "iuf":
        return True
    cells = [cell for cell in column.array[:200].to_numpy(dtype=object) if not isinstance(cell, float) or cell == cell]
    others = [text for text in map(as_text, cells) if not (is_number(text) or is_number(tidy(text)))]
    return len(cells) - len(others) >= sum(_normal(text) not in ABSENT for text in others)


def holds_fractions(column: pd.Series) -> bool:
    """Whether a column holds numbers that are not whole, as results are and labels are not."""
    cells = to_names(column.head(200))
    return holds_numbers(column) and any(value % 1 for cell in cells for value in _readings(_normal(cell)).values())


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    return any(all(cell == str(number) for number, cell in enumerate(cells, first)) for first in (0, 1))


def is_absent(cells: np.ndarray) -> np.ndarray:
    """Which cells are blank, or say that there is no result."""
    return pd.isna(cells) | np.array([_normal(as_text(cell)) in ABSENT for cell in cells], dtype=bool)


def rough_numbers(cells: pd.DataFrame) -> np.ndarray:
    """Floats to judge a table's shape by, with NaN for whatever is no finite number. Never results."""
    readings = (_readings(_normal(as_text(cell))) for cell in cells.to_numpy(dtype=object).ravel())
    values = np.array([next(iter(found.values()), np.nan) for found in readings]).reshape(cells.shape)
    return np.where(np.isfinite(values), values, np.nan)


def to_numbers(
    cells: np.ndarray, place: Callable[[int], str], decimal: str | None = None, delimiter: str | None = None
) -> np.ndarray:
    """Floats for a flat array of cells, with NaN for absent ones. `place` says where the cell at a position is.

    A cell such as 1,234 is read by the decimal mark that the other cells prove, and refused where they prove none.
    """
    if cells.dtype.kind in "iuf":
        return cells.astype(float)
    typed = np.array([isinstance(cell, float | StoredNumber) for cell in cells.tolist()], dtype=bool)
    numbers, rest = np.empty(len(cells)), np.flatnonzero(~typed)
    numbers[typed] = cells[typed].astype(float)
    numbers[rest] = _parse(cells[rest], lambda at: place(rest[at]), decimal, delimiter)
    return numbers


def _parse(cells: np.ndarray, place: Callable[[int], str], decimal: str | None, delimiter: str | None) -> np.ndarray:
    texts = [cell if type(cell) is str else as_text(cell) for cell in cells.tolist()]
    if decimal != "," and "_" not in "".join(texts):  # Python reads 1_0 as ten
        try:
            return np.array(texts, dtype=object).astype(float)
        except ValueError:
            pass

    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    values = np.full(len(distinct), np.nan)
    spelt = [_normal(text) for text in distinct]
    proven: set[str] = set()
    undecided: dict[int, dict[str, float]] = {}
    first_with_percent: dict[bool, int] = {}

    def about(code: int) -> str:
        return f"{place(int(np.argmax(codes == code)))}: {quoted(distinct[code].strip())}"

    for code, text in enumerate(spelt):
        readings = _readings(text)
        if not readings:
            if text in ABSENT or _FAILED.fullmatch(text):
                continue
            raise UserError(f"{about(code)} is not a number. Write one number per cell, or NaN for a run that failed.")
        first_with_percent.setdefault(text.endswith("%"), code)
        if decimal and decimal not in readings:
            raise UserError(f"{about(code)} is not a number with a decimal mark {decimal!r}. Check --decimal.")
        if len(readings) == 1:
            proven.update(readings)
        elif readings["."] != readings[","]:
            undecided[code] = readings
        values[code] = readings[decimal] if decimal else next(iter(readings.values()))

    if len(first_with_percent) == 2:
        raise UserError(f"{about(first_with_percent[True])} is a percentage, but other values are not.")
    if undecided and not decimal:
        mark = next(iter(proven)) if len(proven) == 1 else None
        if not proven and all("." in spelt[code] for code in undecided):
            mark = "."
        elif not proven and delimiter == ";" and all("," in spelt[code] for code in undecided):
            mark = ","
        group = "," if mark == "." else "."
        shows_grouping = any(group in cell and (str(mark) in cell or cell.count(group) > 1) for cell in spelt)
        for code, readings in undecided.items():
            # Among decimal commas, 1.234 is as likely typed by hand as grouped, unless some cell shows grouping.
            if mark is None or (mark not in spelt[code] and not shows_grouping):
                both = " or ".join(f"{value:g}" for value in sorted(readings.values()))
                raise Question(f"{about(code)} could mean {both}.", decimal=["point", "comma"])
            values[code] = readings[mark]
    return values[codes]


def _normal(cell: str) -> str:
    text = cell.strip().lower() if cell.isascii() else _with_carets(folded(cell).translate(_SIGNS))
    if "10" in text:
        text = _POWER.sub(r"e\1", text)
    text = text.removeprefix("'").replace(" %", "%")  # a spreadsheet's mark of a number kept as text
    return re.sub(r"(?<=\d)d(?=[+-]\d)", "e", text) if "d" in text else text  # Fortran's exponent


def _with_carets(text: str) -> str:
    """The text with each superscript exponent written after a caret."""
    return re.sub(f"[{''.join(map(chr, _RAISED))}]+", lambda raised: "^" + raised[0].translate(_RAISED), text)


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that makes a number of the text."""
    readings = {}
    for mark, group in (".,", ",."):
        if match := _NUMBER[mark].fullmatch(text):
            if match[3] and match[5]:  # nobody groups thousands before an exponent
                continue
            digits = text.replace(group, "").replace(" ", "").replace("'", "").replace(mark, ".")
            readings[mark] = float(digits[:-1]) / 100 if text.endswith("%") else float(digits)
    return readings
