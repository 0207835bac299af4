"""Let each family of layouts claim the files that it explains, and account for all the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PurePath

import pandas as pd

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers.advice import Adviser, Speller, as_study_keys, true_cause, ways_to_skip
from pso_core.readers.cec.entrants import check_none_missed, claim_cec_files, read_cec
from pso_core.readers.cec.matrix import Errors
from pso_core.readers.cec.names import Entry
from pso_core.readers.files.archives import is_named_as_archive
from pso_core.readers.files.cells import to_names
from pso_core.readers.files.foreign import FOREIGN_SUFFIXES, refuse_foreign
from pso_core.readers.files.paths import File, Folder, open_path
from pso_core.readers.files.table import Table
from pso_core.readers.files.text import read_delimited
from pso_core.readers.files.workbooks_and_frames import is_workbook, read_parquet, read_workbook, table_from_frame
from pso_core.readers.logs.indexes import is_index
from pso_core.readers.logs.runs import read_logs
from pso_core.readers.merge import merge
from pso_core.readers.names.vocabulary import plain
from pso_core.readers.request import Question, Request
from pso_core.readers.tables.columns import with_clean_headings
from pso_core.readers.tables.layouts import read_tables
from pso_core.readers.tables.long import with_curves
from pso_core.readers.tables.own_runs import is_own, read_own
from pso_core.readers.tables.selection import matching, select, without_companions
from pso_core.statistics import Note, Results
from pso_core.wording import counted, listing, quoted

_TABLES = (".csv", ".tsv", ".xlsx", ".parquet")
_PLAIN_TEXT = (".txt", ".dat")
_ABOUT = ("readme", "license", "licence", "notes", "requirements", "cmakelists", "log")


@dataclass
class _Claims:
    """The input's files by the family that reads them, and the rest by the folder that they were found in."""

    request: Request
    indexes: list[File] = field(default_factory=list)
    competition: dict[Entry, Errors] = field(default_factory=dict)
    tables: list[File] = field(default_factory=list)
    rest: dict[PurePath, list[File]] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)

    def add_named(self, files: list[File]) -> None:
        """Files that the user named are all read, or refused."""
        files = self._wanted(files, PurePath())
        self.indexes += (indexes := [file for file in files if is_index(file) or file.suffix == ".json"])
        self.tables += self._add_competition([file for file in files if file not in indexes])

    def add_folder(self, folder: Folder) -> None:
        """A folder stands for our table of runs; else for its logs and CEC files, its tables, or its archives."""
        files = self.rest[folder.path] = self._wanted(folder.files, folder.path)
        if names := listing(path.relative_to(folder.path) for path in folder.others):
            self.notes.append(Note.left_out(f"{folder.path}: did not follow or could not open {names}."))
        if own := [file for file in files if file.path == folder.path / "runs.parquet"]:
            self.tables += own
            return
        self.indexes += (indexes := [file for file in files if is_index(file)])
        logged = {file.path.parent for file in indexes}
        loose = [f for f in files if not (logged & set(f.path.parents) and f.suffix.endswith(("dat", "info", "json")))]
        if len(self._add_competition(loose)) < len(loose) or indexes:
            return
        self.tables += (tables := _tables_in(files, folder.path))
        packed = [file for file in files if not tables and file.held is None and is_named_as_archive(file.path)]
        self.rest[folder.path] = [file for file in files if file not in packed]
        for archive in (open_path(Path(file.path)) for file in packed):
            assert isinstance(archive, Folder)
            self.add_folder(archive)
        if not tables and not packed and (files or not folder.files):
            for file in (file for file in files if file.suffix in FOREIGN_SUFFIXES):
                refuse_foreign(file, file.start())
            held = listing(files, 3) or "nothing"
            raise Question(f"{folder.path} holds no results as tables, CEC files or logs that we know. It has {held}.")

    def _add_competition(self, files: list[File]) -> list[File]:
        """Claim the CEC files, and return the others."""
        competition = claim_cec_files(files, self.request)
        claimed = {entry.file for entry in competition}
        rest = [file for file in files if file not in claimed]
        if competition:
            check_none_missed(competition, rest, self.request)
        self.competition |= competition
        return rest

    def _wanted(self, files: list[File], folder: PurePath) -> list[File]:
        def is_skipped(file: File) -> bool:
            within = file.path.relative_to(folder) if folder.parts else file.path
            return self.request.skips(*within.parts, str(within), str(file), file.name_parts[-1])

        if skipped := dict.fromkeys(filter(is_skipped, files if self.request.skip else ())):
            self.notes.append(Note.left_out(f"Left out as asked: {listing(skipped)}."))
        return [file for file in files if file not in skipped]


def read_frame(
    frame: pd.DataFrame, request: Request, curves: pd.DataFrame | None = None, spell: Speller = as_study_keys
) -> Results:
    """Checked results from a DataFrame. `spell` writes the options that a refusal offers."""

    def read(request: Request) -> Results:
        (results,) = _interpret([table_from_frame(frame, "the frame")], request, among_others=False)
        return merge([results if curves is None else with_curves(results, curves, request)], "the frame", request)

    return Adviser(read, spell).read_or_refuse(request)


def read_paths(paths: Sequence[Path], request: Request, spell: Speller = as_study_keys) -> Results:
    """Checked results from files, folders and archives, all taken together."""
    opened = [open_path(Path(path)) for path in paths]
    files = [file for item in opened for file in (item.files if isinstance(item, Folder) else [item])]

    def read(request: Request) -> Results:
        try:
            return _read(opened, listing(paths, 3), request)
        except UserError as refusal:
            raise true_cause(refusal, files, request) from None

    return Adviser(read, spell, partial(ways_to_skip, files), 48 if len(files) < 100 else 18).read_or_refuse(request)


def _read(opened: list[File | Folder], source: str, request: Request) -> Results:
    claims = _Claims(request)
    for folder in (item for item in opened if isinstance(item, Folder)):
        claims.add_folder(folder)
    claims.add_named([item for item in opened if isinstance(item, File)])

    parts, used = read_logs(_without_repeats(claims.indexes), request) if claims.indexes else ([], set())
    if files := set(_without_repeats([entry.file for entry in claims.competition])):
        parts += read_cec({entry: errors for entry, errors in claims.competition.items() if entry.file in files})
    if parts and request.where:
        parts = _narrowed(parts, request, source)
    parts += _interpret(_tables_of(_without_repeats(claims.tables), request, source), request, among_others=bool(parts))
    if not parts:
        raise UserError(f"{source}: --skip leaves nothing to read.")
    results = merge(parts, source, request)

    read = {*claims.tables, *claims.indexes, *(entry.file for entry in claims.competition)}
    for folder_path, rest in claims.rest.items():
        unread = [file for file in rest if file not in read and file.beside(file.path.name) not in used]
        if names := [file.path.relative_to(folder_path) for file in unread]:
            advice = " Name an archive to read it." if any(map(is_named_as_archive, names)) else ""
            note = f"{folder_path}: did not read {counted(len(names), 'other file')}: {listing(names)}.{advice}"
            claims.notes.insert(0, Note.left_out(note))
    return replace(results, notes=(*claims.notes, *results.notes))


def _tables_in(files: list[File], folder: PurePath) -> list[File]:
    """The tables that are nearest the top of a folder. Plain text counts only where there is nothing else."""
    for suffixes in (_TABLES, _PLAIN_TEXT):
        found = [file for file in files if file.suffix in suffixes]
        found = [file for file in found if suffixes is _TABLES or plain(file.name_parts[-1]) not in _ABOUT]
        if found:
            return [file for file in found if file.path.parent == folder] or found
    return []


def _without_repeats(files: list[File]) -> list[File]:
    """The files without repeats, judged by their real paths, so that a file named twice is read once."""
    return list({Path(file.path).resolve(): file for file in files}.values())


def _tables_of(files: list[File], request: Request, source: str) -> list[Table]:
    tables: list[Table] = []
    rows = 0
    for file in files:
        is_parquet = file.start().startswith(b"PAR1") or (file.start() and file.suffix == ".parquet")
        if is_workbook(file):
            tables += read_workbook(file, request)
        else:
            tables.append(read_parquet(file) if is_parquet else read_delimited(file, request))
        limits.check_size(source, rows := rows + len(tables[-1].cells), limits.MAX_ROWS, "rows")
    return tables


def _interpret(tables: list[Table], request: Request, among_others: bool) -> list[Results]:
    tables = without_companions([select(with_clean_headings(table), request) for table in tables], request)
    own = [read_own(table, request) for table in tables if is_own(table)]
    return own + read_tables([table for table in tables if not is_own(table)], request, among_others or bool(own))


def _narrowed(parts: list[Results], request: Request, source: str) -> list[Results]:
    """Apply --where to logs and CEC files, each of which has one algorithm, problem and dimension."""
    notes = [note for part in parts for note in part.notes]
    for name, wanted in request.where.items():
        if (role := plain(name).removesuffix("s")) not in ("algorithm", "problem", "dimension"):
            raise UserError(f"{source} has no {quoted(name)}. --where can choose its algorithm, problem or dimension.")
        labels = to_names(pd.Series([part.runs[role].iloc[0] for part in parts]))
        if not (chosen := matching(labels, wanted)).any():
            raise UserError(f"{source} has no {role} {quoted(wanted)}. It has {listing(pd.unique(labels), 20)}.")
        if not chosen.all():
            others = listing(pd.unique(labels[~chosen]))
            notes.append(Note.left_out(f"Left out as asked: the runs whose {role} is {others}."))
        parts = [replace(part, notes=()) for part, keep in zip(parts, chosen, strict=True) if keep]
    return [replace(parts[0], notes=tuple(notes)), *parts[1:]]
