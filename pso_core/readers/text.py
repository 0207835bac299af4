"""Text files: their encoding, and their division into rows of cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers.header import Row, table_from_rows
from pso_core.readers.records import Request, Table

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DELIMITERS = "\t;|,"  # the comma is last: where two fit, it is the decimal mark


def read_text(path: Path, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """A file's text with plain line ends, and a note if its code page had to be assumed."""
    limits.check_size(path, path.stat().st_size, limits.MAX_BYTES, "bytes")
    with path.open("rb") as file:
        data = file.read(limits.MAX_BYTES + 1)  # a pipe has no size to ask for
    limits.check_size(path, len(data), limits.MAX_BYTES, "bytes")
    declared = next((name for mark, name in _MARKS if data.startswith(mark)), encoding or _unmarked_utf16(data))
    notes: tuple[str, ...] = ()
    try:
        try:
            text = data.decode(declared or "utf-8")
        except UnicodeDecodeError:
            if declared:
                raise
            text = _windows_text(data)
            notes = (f"{path} is not UTF-8 and was read as Windows-1252. If names look wrong, give --encoding.",)
    except LookupError:
        raise UserError(f"There is no encoding {encoding!r}. Examples are utf-8, cp1251 and shift_jis.") from None
    except UnicodeDecodeError as error:
        row = data[: error.start].count(b"\n") + 1
        raise UserError(
            f"{path}, row {row}: this is not {declared or 'UTF-8 or Windows-1252'} text. "
            "Give its code page with --encoding, or save it as UTF-8."
        ) from None
    text = re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "").rstrip("\x1a\0"))
    if "\0" in text:
        raise UserError(f"{path} is not a text file. Give a CSV, TSV, xlsx or parquet file.")
    if not text.strip():
        raise UserError(f"{path} is empty. Save or export the results again.")
    limits.check_size(path, text.count("\n") - 1, limits.MAX_ROWS, "rows")
    return text, notes


def read_delimited(path: Path, request: Request) -> Table:
    """The table in a CSV, TSV or space-aligned file."""
    text, notes = read_text(path, request.encoding)
    if hint := re.match(r'"?sep=(.)"?[ ,;\t]*(?=\n)', text, re.IGNORECASE):  # Excel's declaration
        text, delimiter = text[hint.end() :], hint[1]
    else:
        delimiter = _delimiter(text[:200_000])
    limits.check_size(path, text.count(delimiter) if delimiter != " " else 0, limits.MAX_CELLS, "cells")
    return table_from_rows(str(path), _rows(path, text, delimiter), request, notes, delimiter)


def _windows_text(data: bytes) -> str:
    """Windows-1252, or UTF-8 into which a few such bytes have strayed."""
    text = data.decode("utf-8", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    strays = len(stray.findall(text))
    if 2 * strays > len(text) - len(text.encode("ascii", "ignore")):
        return data.decode("cp1252")
    return stray.sub(lambda byte: byte[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text)


def _unmarked_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 4 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _delimiter(sample: str) -> str:
    """The delimiter that gives the most lines one number of cells; a space if none divides most lines."""
    lines = [line[:100_000] for line in islice(filter(str.strip, sample.split("\n")), 200)]
    lines = [line for line in lines if not line.startswith("#")] or lines
    fit = {}
    for delimiter in _DELIMITERS:
        widths = Counter(len(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))) for line in lines)
        del widths[1]
        if 2 * widths.total() >= len(lines) > 0:
            fit[delimiter] = (widths.total(), max(widths.values()))
    return max(fit, key=lambda delimiter: sum(fit[delimiter]), default=" ")


def _rows(path: Path, text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and any(delimiter in cell and cell.count("\n") > 1 for cell in cells):
                raise csv.Error("a quoted cell swallows the rows below it")
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise UserError(f"{path}, row {number}: {error}. Is a quotation mark left open?") from None
