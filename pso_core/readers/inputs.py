"""Find what kind of input each path or frame is, and hand it to its reader."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers.cec import is_cec, read_cec
from pso_core.readers.columns import with_clean_headings
from pso_core.readers.frames import read_curves, read_parquet, table_from_frame
from pso_core.readers.iohprofiler import is_index, read_iohprofiler
from pso_core.readers.layouts import read_table
from pso_core.readers.merge import merge
from pso_core.readers.own_runs import is_own, read_own
from pso_core.readers.records import Request, Table
from pso_core.readers.text import read_delimited
from pso_core.readers.workbook import read_workbook
from pso_core.statistics.given import Results
from pso_core.wording import counted, listing

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".parquet")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_frame(frame: pd.DataFrame, request: Request, curves: pd.DataFrame | None = None) -> Results:
    """Checked results from a DataFrame."""
    results = _interpret(table_from_frame(frame, "the frame"), request, one_of_several=False)
    return merge([replace(results, curves=None if curves is None else read_curves(curves, request))], "the frame")


def read_paths(paths: Sequence[Path], request: Request) -> Results:
    """Checked results from files and folders, all taken together."""
    files: dict[Path, Path] = {}  # by their real place, so that a file named twice is read once
    notes = []
    for path in paths:
        if not path.exists():
            raise UserError(f"{path} does not exist.")
        found, skipped = _search(path, request) if path.is_dir() else ([path], [])
        files |= {file.resolve(): file for file in found}
        if skipped:
            names = listing(file.relative_to(path) for file in skipped)
            notes.append(f"{path}: did not read {counted(len(skipped), 'other file')}: {names}.")

    source = listing(paths, 3)
    parts, runs = [], 0
    for file in files.values():
        parts.append(_read_file(file, request, one_of_several=len(files) > 1))
        runs += len(parts[-1].runs)
        limits.check_size(source, runs, limits.MAX_ROWS, "runs")
    results = merge(parts, source)
    _check_selection_applied(request, parts, source)
    return replace(results, notes=(*notes, *results.notes))


def _search(folder: Path, request: Request) -> tuple[list[Path], list[Path]]:
    """The files to read in a folder, and those passed over."""
    files = []
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        files += [Path(parent, name) for name in sorted(names) if not name.startswith((".", "~$"))]
        limits.check_size(folder, len(files), limits.MAX_FILES, "files", "Name the folder that holds the results.")
    if (own := folder / "runs.parquet") in files:
        return [own], []
    indexes = [file for file in files if is_index(file)]
    found = indexes + [file for file in files if is_cec(file, request)]
    found = found or [file for file in files if file.parent == folder and file.suffix.lower() in _TABLE_SUFFIXES]
    if not found:
        raise UserError(
            f"{folder} holds no results: no IOHprofiler_*.json, no CEC files named like PSO_1_30.txt, "
            "and no CSV, TSV, xlsx or parquet file."
        )
    logs = {file for file in files if indexes and file.suffix == ".dat"}
    return found, sorted(set(files) - set(found) - logs)


def _read_file(path: Path, request: Request, one_of_several: bool) -> Results:
    if is_index(path) or path.suffix.lower() == ".json":
        return read_iohprofiler(path, request)
    start = b""
    if path.is_file():  # a pipe can be read only once
        with path.open("rb") as file:
            start = file.read(4)
    if start == _OLD_EXCEL:
        raise UserError(f"{path} is an old or encrypted Excel file. Save it as xlsx without a password, or as CSV.")
    if start == b"PK\x03\x04":
        table = read_workbook(path, request)
    elif start == b"PAR1" or (start and path.suffix.lower() == ".parquet"):
        table = read_parquet(path)
    elif is_cec(path, request):
        return read_cec(path, request)
    else:
        table = read_delimited(path, request)
    return _interpret(table, request, one_of_several)


def _interpret(table: Table, request: Request, one_of_several: bool) -> Results:
    table = with_clean_headings(table)
    if is_own(table):
        return read_own(table, request)
    results = read_table(table, request, one_of_several)
    if not one_of_several:
        _check_selection_applied(request, [results], table.source)
    return results


def _check_selection_applied(request: Request, parts: Sequence[Results], source: str) -> None:
    if (request.study or request.reading) and not any(part.study for part in parts):
        raise UserError(f"{source} is not a table of the pipeline's runs, so --study and --reading do not apply.")
