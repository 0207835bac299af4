"""Excel workbooks."""

import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, closing
from itertools import islice
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers.cells import StoredNumber, as_text, is_number
from pso_core.readers.header import Row, table_from_rows
from pso_core.readers.records import Request, Table
from pso_core.wording import listing, quoted


def read_workbook(path: Path, request: Request) -> Table:
    """The table on the sheet that was asked for, or on the only sheet that has one."""
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(path) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.check_size(path, unpacked, limits.MAX_BYTES, "unpacked bytes", "Save the table as CSV or parquet.")
        with ExitStack() as stack, warnings.catch_warnings(action="ignore"):  # about styles and extensions
            # Given a name, openpyxl would judge by its suffix.
            values, formulas = (
                stack.enter_context(closing(load_workbook(stack.enter_context(path.open("rb")), True, data_only=only)))
                for only in (True, False)
            )
            sheet, notes = _choose_sheet(path, values, request.sheet)
            source = str(path) if len(values.worksheets) == 1 else f"{path} (sheet {sheet})"
            return table_from_rows(source, _rows(source, values[sheet], formulas[sheet]), request, notes)
    except UserError:
        raise
    except (zipfile.BadZipFile, zlib.error, ParseError, KeyError, ValueError, TypeError, EOFError, OSError):
        raise UserError(
            f"{path} is damaged, or is no xlsx workbook. Save it again as xlsx or CSV; unpack a zip archive first."
        ) from None


def _choose_sheet(path: Path, workbook: Any, wanted: str | None) -> tuple[str, tuple[str, ...]]:
    names = [sheet.title for sheet in workbook.worksheets]
    if wanted is not None:
        for name in names:
            if name.strip().casefold() == wanted.strip().casefold():
                return name, ()
        raise UserError(f"{path} has no sheet {quoted(wanted)}. Its sheets are {listing(names, 20)}.")
    with_tables = [name for name in names if _has_table(workbook[name])]
    if len(with_tables) > 1:
        raise UserError(f"{path} has tables on the sheets {listing(with_tables, 20)}. Choose one with --sheet.")
    chosen = (with_tables or names)[0]
    others = [name for name in names if name != chosen]
    return chosen, (f"{path}: read the sheet {chosen}, and found no table on {listing(others)}.",) if others else ()


def _has_table(sheet: Any) -> bool:
    rows = [[as_text(cell) for cell in row if cell is not None] for row in islice(_cells(sheet), 200)]
    rows = [row for row in rows if len(row) > 1]
    return len(rows) > 1 and any(is_number(cell) for row in rows[1:] for cell in row)


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some writers state a wrong size, and rows beyond it would be lost
    return sheet.iter_rows(values_only=True)


def _rows(source: str, values: Any, formulas: Any) -> Iterator[Row]:
    as_written = enumerate(_cells(formulas), start=1)
    for number, row in enumerate(_cells(values), start=1):
        if None in row:
            # A formula that no spreadsheet has computed looks like an empty cell.
            written = next(cells for at, cells in as_written if at == number)
            if any(value is None and cell is not None for value, cell in zip(row, written, strict=False)):
                raise UserError(f"{source}, row {number}: a formula has no stored value. Open and save the workbook.")
        yield number, [StoredNumber(as_text(cell)) if isinstance(cell, float) else as_text(cell) for cell in row]
