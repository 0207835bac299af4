"""The .dat files of COCO and IOHprofiler: for each run a header, then a row for each improvement."""

import re
from dataclasses import dataclass

import numpy as np

from pso_core.errors import UserError
from pso_core.readers.cells import is_number, to_numbers
from pso_core.readers.files import File
from pso_core.readers.records import Request
from pso_core.readers.text import read_text
from pso_core.readers.vocabulary import tidy
from pso_core.statistics.given import LeftOut
from pso_core.wording import listing

_HEADER = re.compile(r"""["']?(evaluations|function)\b|% *(f|function)[ _]evaluation""", re.IGNORECASE)
_VALUES = ("raw_y", "best-so-far f(x)", "best noise-free", "best error", "best f", "best")
# Positions, other forms of the value, and counts: whatever else is logged may be a second objective.
_EXPECTED = re.compile(r"x\d+.*|.*(evaluation|fitness|raw_y|transformed_y|current_y|f\(x\)|error).*")


@dataclass(frozen=True)
class Traces:
    """For each run an array with a row per point: the evaluations and the value. `unused` are other logged columns."""

    runs: list[np.ndarray]
    unused: list[str]
    notes: list[str]


def read_traces(file: File, request: Request) -> Traces:
    """The points of every run in a file."""
    rows: list[int] = []
    starts, above = [], []
    cells: list[str] = []
    unused: dict[str, None] = {}
    width, column = 0, 1
    for number, line in enumerate(read_text(file, request.encoding)[0].split("\n"), start=1):
        words = line.split(None, column + 1)
        if not words:
            continue
        if not words[0][0].isdigit() and _HEADER.match(line := tidy(line)):
            headings = _headings(line.lower())
            found = (i for start in _VALUES for i, name in enumerate(headings) if name.startswith(start))
            width, column = len(headings), next(found, 2 if "|" in line else 1)
            named = zip(headings, _headings(line), strict=False)
            unused |= {
                own: None for i, (name, own) in enumerate(named) if i != column and not _EXPECTED.fullmatch(name)
            }
            starts.append(len(rows))
        elif words[0].startswith(("%", "#")) or (not starts and not is_number(words[0])):
            above.append(f"row {number}")
        elif not starts or len(words) <= column:
            cause = f"it has {len(words)} of {width} values" if starts else "no header stands above it"
            raise UserError(f"{file}, row {number}: {cause}. Is the file cut short?")
        else:
            rows.append(number)
            cells += words[0], words[column]
    points = to_numbers(np.array(cells, dtype=object), lambda at: f"{file}, row {rows[at // 2]}", request.decimal)
    if (unknown := ~(np.isfinite(points[0::2]) & (points[0::2] >= 0))).any():
        raise UserError(f"{file}, row {rows[unknown.argmax()]}: the count of evaluations is not a number.")
    notes: list[str] = [LeftOut(f"{file}: left out as a remark: {listing(above)}.")] if above else []
    return Traces(np.split(points.reshape(-1, 2), starts[1:]) if starts else [], list(unused), notes)


def _headings(line: str) -> list[str]:
    if "|" in line:
        return [name.strip() for name in line.lstrip("%").split("|")]
    return [quoted or bare for quoted, bare in re.findall(r'"([^"]*)"|(\S+)', line)]
