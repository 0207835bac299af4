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
    if not (text.isdecimal() and 0 < int(text) < 10**10):
        raise UserError(f"{name} must be a whole number above 0, not {text!r}.")
    return int(text)


def _number(row: dict[str, str], line: int) -> Number:
    statistic = row["statistic"].lower()
    if statistic not in STATISTICS:
        raise UserError(f"statistic must be one of {', '.join(STATISTICS)}, not {row['statistic']!r}.")
    try:
        finite = Decimal(row["value"]).is_finite()
    except InvalidOperation:
        finite = False
    if not finite:
        raise UserError(f"value must be a number with a decimal point and no separators, not {row['value']!r}.")
    particles, dimensions, iterations = (_whole(name, row[name]) for name in _SIZES)
    runs = _whole("runs", row["runs"]) if row["runs"] else None
    names = (row["paper"], row["table"], row["function"], row["algorithm"])
    return Number(*names, particles, dimensions, iterations, runs, statistic, row["value"], line)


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
    numbers = []
    for row in filter(any, rows):
        with blame(place_of(path, reader.line_num)):
            if len(row) <= max(map(header.index, COLUMNS)) or any(row[len(header) :]):
                raise UserError(f"this row has {len(row)} cells, and the header {len(header)}.")
            numbers.append(_number(dict(zip(header, row, strict=False)), reader.line_num))
    if not (own := [number for number in numbers if number.paper.lower() == paper.lower()]):
        raise UserError(f"{place_of(path)} has no row whose paper is {paper!r}, the name of the study.")
    return own
