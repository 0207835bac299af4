"""The files that the user's paths stand for, on disk or in archives."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers.files import archives

TEXT_SUFFIXES = (".txt", ".dat", ".csv", ".tsv", ".out", ".res", ".log", "")


@dataclass(frozen=True)
class File:
    """A file by the path that the user knows. `held` has the content of those that are not on disk as they are read."""

    path: PurePath
    held: Mapping[PurePath, bytes] | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return str(self.path)

    @cached_property
    def bare(self) -> PurePath:
        """The path without a suffix of compression."""
        return self.path.with_suffix("") if self.path.suffix.lower() in archives.COMPRESSED else self.path

    @cached_property
    def suffix(self) -> str:
        """In lower case; blank where the name only ends in a fraction, as "pso_w0.5" does."""
        return self.bare.suffix.lower() if self.bare.suffix[1:2].isalpha() else ""

    @cached_property
    def name_parts(self) -> tuple[str, ...]:
        """The folders and the stem."""
        folders = PurePath(os.path.abspath(self.path)).parent.parts[1:]
        return (*map(archives.without_suffix, folders), self.bare.stem if self.suffix else self.bare.name)

    def read(self) -> bytes:
        """The content, decompressed."""
        return archives.decompress(self.path, _read(Path(self.path))) if self.held is None else self.held[self.path]

    def start(self) -> bytes:
        """The first bytes, which tell most formats apart."""
        return _read(Path(self.path), 512) if self.held is None else self.held[self.path][:512]

    def beside(self, relative: str) -> "File":
        """The file that this one refers to, which may not exist."""
        return File(PurePath(os.path.normpath(self.path.parent / relative.strip().replace("\\", "/"))), self.held)

    def exists(self) -> bool:
        return os.path.isfile(self.path) if self.held is None else self.path in self.held


@dataclass(frozen=True)
class Folder:
    """A folder or an archive, with its files at any depth, and its entries that are no plain files."""

    path: PurePath
    files: list[File]
    others: list[PurePath]


def open_path(path: Path) -> File | Folder:
    """What one of the user's paths is."""
    if not os.path.exists(path):
        raise UserError(f"{path} does not exist.")
    if path.is_dir():
        return _walk(path)
    file = File(path)
    if path.is_file() and not archives.is_named_as_archive(path) and not archives.may_be_packed(file.start()):
        return file
    data = file.read()  # once, since it may be a pipe
    if not archives.is_archive(path, data):
        return File(path, {path: data})
    members, links = archives.unpack(PurePath(os.path.normpath(path)), data)
    return Folder(PurePath(os.path.normpath(path)), [File(member, members) for member in sorted(members)], links)


def _walk(folder: Path) -> Folder:
    files = []
    others: list[PurePath] = []
    for parent, folders, names in os.walk(folder, onerror=lambda error: others.append(PurePath(error.filename))):
        folders[:] = sorted(name for name in folders if not archives.is_hidden(name))
        others.extend(PurePath(parent, name) for name in folders if Path(parent, name).is_symlink())
        paths = [Path(parent, name) for name in sorted(names) if not archives.is_hidden(name)]
        files += [File(path) for path in paths if path.is_file()]
        others.extend(path for path in paths if not path.is_file())
        limits.check_size(folder, len(files), limits.MAX_FILES, "files", "Name the folder that holds the results.")
    return Folder(folder, files, others)


def _read(path: Path, most: int | None = None) -> bytes:
    try:
        if most is None:
            limits.check_size(path, path.stat().st_size, limits.MAX_BYTES, "bytes")
        with path.open("rb") as file:
            data = file.read(most or (-1 if path.is_file() else limits.MAX_BYTES + 1))  # a pipe has no size to ask for
    except OSError as error:
        raise UserError(f"{path} cannot be read: {error.strerror}.") from None
    limits.check_size(path, len(data) if most is None else 0, limits.MAX_BYTES, "bytes")
    return data
