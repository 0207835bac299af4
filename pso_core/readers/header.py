"""Find the header among rows of text, and the table under it. Every row that is left out gets a note."""

from collections import Counter
from collections.abc import Iterable
from itertools import chain, islice

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers.cells import is_number
from pso_core.readers.records import ROLES, Request, Table
from pso_core.readers.vocabulary import plain, roles_among, tidy
from pso_core.wording import listing, quoted

Row = tuple[int, list[str]]  # the number that the user sees, and the cells
_SAMPLE = 100


def table_from_rows(
    source: str, rows: Iterable[Row], request: Request, notes: tuple[str, ...] = (), delimiter: str | None = None
) -> Table:
    """Skip blank rows, a title, repeats of the header and closing remarks; refuse rows that overrun the header."""
    filled = (row for row in rows if "".join(row[1]).strip())
    top = list(islice(filled, _SAMPLE))
    if not top:
        raise UserError(f"{source} is empty. It needs a header and a row per result.")
    at = _header_position([cells for _, cells in top], request)
    header_row, header = top[at]
    width = len(header)
    left_out = {"above the header": top[:at], "as a repeat of the header": [], "as a remark": []}

    numbers: list[int] = []
    cells: list[str] = []  # flat: a list per row would take twice the memory
    lone: list[Row] = []  # rows of one cell, which are remarks if no results follow
    for number, row in chain(top[at + 1 :], filled):
        if row == header:
            left_out["as a repeat of the header"].append((number, row))
            continue
        if width > 2 and row[0].startswith("#") and not is_number(row[-1]) and (len(row) != width or not row[-1]):
            left_out["as a remark"].append((number, row))
            continue
        if len(row) != width:
            if "".join(row[width:]).strip():
                raise UserError(
                    f"{source}, row {number}: it has {_extent(row)} cells, but the header in row {header_row} has "
                    f"{width}. Name every column, and put quotes around a cell that contains the delimiter."
                )
            row = (row + [""] * width)[:width]
        if width > 2 and not row[-1] and sum(map(bool, row)) == 1:
            lone.append((number, row))
        elif lone:
            lone = []
        numbers.append(number)
        cells += row
        if len(numbers) > limits.MAX_ROWS or len(cells) > limits.MAX_CELLS:
            limits.check_size(source, len(numbers), limits.MAX_ROWS, "rows")
            limits.check_size(source, len(cells), limits.MAX_CELLS, "cells")

    kept = len(numbers) - len(lone)
    left_out["as a remark"] += lone
    for reason, skipped in left_out.items():
        if skipped:
            shown = listing(f"row {number} ({quoted(tidy(' '.join(row)))})" for number, row in skipped)
            notes += (f"{source}: left out {reason}: {shown}.",)
    body = np.array(cells, dtype=object).reshape(-1, width)[:kept]
    frame = pd.DataFrame(body, index=np.array(numbers[:kept], dtype=int), columns=header, dtype=object)
    return Table(source, frame, notes, delimiter)


def _header_position(rows: list[list[str]], request: Request) -> int:
    named = {plain(name) for role in ROLES for name in request.named(role)}
    extents = Counter(map(_extent, rows))
    usual = max(extents, key=lambda extent: (extent > 1, extents[extent], extent))
    for position, row in enumerate(rows):
        filled = [cell for cell in row if cell.strip()]
        if len(roles_among(filled)) + len(named.intersection(map(plain, filled))) >= 2:
            return position
        if len(filled) >= min(3, usual) and roles_among(filled[:1]) - {"value"}:
            return position
        # Results are no title, so with the first row of them the search is over.
        if position and _extent(row) >= usual and any(map(is_number, filled[1:])) and len(filled) >= usual - 1:
            break

    # No heading is a known word: the header is the last row as wide as the table before the numbers start.
    wide = [i for i, row in enumerate(rows) if _extent(row) >= usual and sum(map(bool, row)) >= min(2, usual)]
    for position, following in zip(wide, [*wide[1:], None], strict=False):
        if following is None or any(map(is_number, rows[following][1:])):
            return position
    return 0


def _extent(row: list[str]) -> int:
    """The number of cells up to the last that is filled."""
    return max((i + 1 for i, cell in enumerate(row) if cell.strip()), default=0)
