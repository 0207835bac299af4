"""The numbers that a paper printed, with their printed digits."""

import csv
import io
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from pathlib import Path

from pso_core.errors import UserError
from pso_core.plugins.loading import place_of
from pso_core.studies.documents import blame, read_text

STATISTICS = ("mean", "sd", "best", "worst", "successes")
_SIZES = ("particles", "dimensions", "iterations")
COLUMNS = ("paper", "table", "function", "algorithm", *_SIZES, "runs", "statistic", "value")


@dataclass(frozen=True)
class Number:
    paper: str
    table: str
    function: str
    algorithm: str
    particles: int
    dimensions: int
    iterations: int
    runs: int | None
    statistic: str
    value: str
    line: int


def _whole(name: str, text: str) -> int:
    digits = text.removesuffix(".0")  # as pandas saves a column that has gaps
    if not (digits.isdecimal() and len(digits) <= 10 and int(digits) > 0):
        raise UserError(f"{name} must be a whole number above 0, without separators, not {text!r}.")
    return int(digits)


def _number(row: dict[str, str], line: int, decimal_comma: bool) -> Number:
    statistic = row["statistic"].lower()
    if statistic not in STATISTICS:
        raise UserError(f"statistic must be one of {', '.join(STATISTICS)}, not {row['statistic']!r}.")
    value = row["value"].translate(str.maketrans(",.", ".,")) if decimal_comma else row["value"]
    try:
        finite = Decimal(value).is_finite()
    except InvalidOperation:
        finite = False
    if not finite:
        mark = "comma, like the others," if decimal_comma else "point"
        raise UserError(f"value must be a number with a decimal {mark} and no separators, not {row['value']!r}.")
    particles, dimensions, iterations = (_whole(name, row[name]) for name in _SIZES)
    runs = _whole("runs", row["runs"]) if row["runs"] else None
    names = (row["paper"], row["table"], row["function"], row["algorithm"])
    return Number(*names, particles, dimensions, iterations, runs, statistic, value, line)


def read_published(path: Path, paper: str) -> list[Number]:
    """The rows of one paper. The delimiter may be a comma, a semicolon or a tab; a title may stand above the header."""
    text = read_text(path)
    for delimiter in ",;\t":
        reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
        rows = ([cell.strip() for cell in row] for row in reader)
        header = next((h for row in rows if set(COLUMNS) <= set(h := [cell.lower() for cell in row])), None)
        if header:
            break
    else:
        raise UserError(f"{place_of(path)} needs a header with the columns {', '.join(COLUMNS)}.")
    lines, column = [(reader.line_num, row) for row in rows if any(row)], header.index("value")
    decimal_comma = delimiter == ";" and any("," in "".join(row[column : column + 1]) for _, row in lines)
    numbers = []
    for line, row in lines:
        with blame(place_of(path, line)):
            if len(row) <= max(map(header.index, COLUMNS)) or any(row[len(header) :]):
                raise UserError(f"this row has {len(row)} cells, and the header {len(header)}.")
            numbers.append(_number(dict(zip(header, row, strict=False)), line, decimal_comma))
    if not (own := [number for number in numbers if number.paper.lower() == paper.lower()]):
        raise UserError(f"{place_of(path)} has no row whose paper is {paper!r}, the name of the study.")
    return own
