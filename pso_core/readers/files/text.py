"""Text files: their encoding, and their division into rows of cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers.files.cells import is_number
from pso_core.readers.files.foreign import refuse_foreign
from pso_core.readers.files.header import Row, table_from_rows
from pso_core.readers.files.paths import File
from pso_core.readers.files.table import Table
from pso_core.readers.request import Question, Request
from pso_core.statistics import Note

# UTF-32's little-endian mark starts with UTF-16's, so it comes first.
_MARKS = {"\ufeff".encode(name): name for name in ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")}
_QUOTED = re.compile(r'(?<![^\t;|, \n])"[^"]*+(?:""[^"]*+)*+(?:"(?![^\t;|, \n])|(?<=[^"]{2000})\Z)')  # or cut off
_DELIMITERS = "\t;|,"  # the comma is last: where two fit, it is the decimal mark


def read_text(path: File, encoding: str | None = None) -> tuple[str, tuple[Note, ...]]:
    """A file's text with plain line ends, and a note if its code page had to be assumed."""
    data = path.read()
    refuse_foreign(path, data)
    declared = next((name for mark, name in _MARKS.items() if data.startswith(mark)), encoding or _bare_utf16(data))
    notes: tuple[Note, ...] = ()
    try:
        try:
            text = data.decode(declared or "utf-8")
        except UnicodeDecodeError:
            if declared:
                raise
            text = _windows_text(data)
            notes = (Note(f"{path} is not UTF-8 and was read as Windows-1252. If names look wrong, give --encoding."),)
    except LookupError:
        raise UserError(f"There is no encoding {encoding!r}. Examples are utf-8, cp1251 and shift_jis.") from None
    except UnicodeDecodeError as error:
        row = data[: error.start].count(b"\n") + 1
        cause = f"{path}, row {row}: this is not {declared or 'UTF-8 or Windows-1252'} text."
        raise UserError(f"{cause} Give its code page with --encoding, or save it as UTF-8.") from None
    text = text.replace("\ufeff", "").rstrip("\x1a\0")
    if "\r" in text:
        text = re.sub(r"\r+\n", "\n", text).replace("\r", "\n")
    if text.startswith("```"):  # as copied from a README
        text = re.sub(r"\A```.*|^```\s*\Z", "", text, flags=re.MULTILINE)
    if "\0" in text:
        raise UserError(f"{path} is not a text file. Give a CSV, TSV, xlsx or parquet file.")
    if not text.strip():
        raise UserError(f"{path} is empty. Save or export the results again.")
    limits.check_size(path, text.count("\n") - 1, limits.MAX_ROWS, "rows")
    return text, notes


def read_delimited(path: File, request: Request) -> Table:
    """The table in a CSV, TSV or space-aligned file."""
    text, notes = read_text(path, request.encoding)
    rows, delimiter = split_rows(path, text, request.decimal)
    table = table_from_rows(str(path), rows, request, notes, delimiter)
    if table.headless and not request.decimal and re.fullmatch(r"(?:-?\d+,\d+(?:[eE][+-]?\d+)?\s+)+", text + "\n"):
        raise Question(f"{path} has one column with decimal commas, or two.", decimal=["comma", "point"])
    return replace(table, name=path.name_parts)


def split_rows(path: File, text: str, decimal: str | None) -> tuple[Iterator[Row], str]:
    """The rows of cells in a text, and the delimiter between them."""
    if hint := re.match(r'"?sep=(.)"?[ ,;\t]*(?=\n)', text, re.IGNORECASE):  # Excel's declaration
        text, delimiter = text[hint.end() :], hint[1]
    else:
        delimiter = _delimiter(text, decimal)
    if delimiter == " ":
        text = re.sub(" ?\u00b1 ?", "\u00b1", re.sub("[ \t]{2,}|\t", " ", text))
    limits.check_size(path, text.count(delimiter), limits.MAX_CELLS, "cells")
    return _rows(path, text, delimiter), delimiter


def _windows_text(data: bytes) -> str:
    """Windows-1252, or UTF-8 into which a few such bytes have strayed."""
    text = data.decode("utf-8", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    strays = len(stray.findall(text))
    if 2 * strays > len(text) - len(text.encode("ascii", "ignore")):
        return data.decode("cp1252")
    return stray.sub(lambda byte: byte[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"), text)


def _bare_utf16(data: bytes) -> str | None:
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 4 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _delimiter(text: str, decimal: str | None) -> str:
    """The delimiter that gives the most rows one number of cells; a space if none divides most rows."""
    sample = _QUOTED.sub(lambda cell: '"text"' if "\n" in cell[0] else cell[0], text[:400_000])[:200_000]
    lines = [line[:100_000] for line in islice(filter(str.strip, sample.split("\n")), 200)]
    lines = [line for line in lines if not line.startswith("#")] or lines
    last = lines[-1].split(" ") if lines else []
    spaced = (len(last) > 1 or decimal == ",") and all(is_number(word) and word[-1] != "," for word in last if word)
    fit = {}
    commas_are_decimal = spaced and (decimal == "," or not is_number(lines[-1]))
    for delimiter in _DELIMITERS[:-1] if commas_are_decimal else _DELIMITERS:
        rows = [len(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))) for line in lines]
        widths = Counter(width for width in rows if width > 1)
        if 2 * widths.total() >= len(rows) > 0:
            fit[delimiter] = (widths.total() + max(widths.values())) / len(rows)
    return max(fit, key=fit.__getitem__, default=" ")


def _rows(path: File, text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    number, width = 1, 0
    try:
        for cells in reader:
            if reader.line_num > number and any(_holds_rows(cell, delimiter, width) for cell in cells):
                raise csv.Error("a quoted cell swallows the rows below it")
            yield number, cells
            number, width = reader.line_num + 1, len(cells) or width
    except csv.Error as error:
        raise UserError(f"{path}, row {number}: {error}. Is a quotation mark left open?") from None


def _holds_rows(cell: str, delimiter: str, width: int) -> bool:
    """Whether a quoted cell has swallowed rows. A long remark or a printed array is not as wide as the row above."""
    lines = [line for line in cell.split("\n")[1:] if line.strip()]
    if cell.count("\n") < 2 or re.fullmatch(r"\w*[\[({].*[\])}]", cell.strip(), re.DOTALL) or delimiter not in cell:
        return False
    widths = {len([*filter(None, line.split(delimiter))]) for line in lines[:-1] or lines}
    return max(widths, default=0) > 1 and (width in widths or not width)
