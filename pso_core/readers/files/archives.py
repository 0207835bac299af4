"""Compressed files and archives. They are unpacked in memory, so that no name in them can reach the disk."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import PurePath
from typing import IO, Any

from pso_core.errors import UserError
from pso_core.readers import limits

COMPRESSED = (".gz", ".bz2", ".xz")
_ARCHIVES = (".zip", ".tar", ".tgz", ".tbz2", ".txz", *(f".tar{suffix}" for suffix in COMPRESSED))
_OPENERS: dict[bytes, Callable[[IO[bytes]], Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\0": lzma.open}
_OPENERS |= {b"BZh%d1AY" % level: bz2.open for level in range(1, 10)}
_UNREADABLE = (zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile)
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, *_UNREADABLE)
_UNPACK = "Unpack it, and name the part to compare."


def is_named_as_archive(path: PurePath) -> bool:
    """Whether the suffix is that of a zip or tar archive."""
    return path.name.lower().endswith(_ARCHIVES)


def is_archive(path: PurePath, data: bytes) -> bool:
    """Whether decompressed content is a tar archive, or a zip archive that is no office document."""
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return data[257:262] == b"ustar" or is_named_as_archive(path)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return not {"[Content_Types].xml", "mimetype"} & set(archive.namelist()) and path.suffix != ".npz"
    except _DAMAGE:
        return is_named_as_archive(path)


def may_be_packed(start: bytes) -> bool:
    """Whether content starts as a compressed file or an archive does."""
    return start.startswith((b"PK", *_OPENERS)) or start[257:262] == b"ustar"


def without_suffix(name: str) -> str:
    """An archive's name as that of the folder which it stands for."""
    return next((name[: -len(suffix)] for suffix in _ARCHIVES if name.lower().endswith(suffix)), name)


def decompress(path: PurePath, data: bytes) -> bytes:
    """The content of a gzip, bzip2 or xz file; any other content as it is."""
    for mark, opener in _OPENERS.items():
        if data.startswith(mark):
            with _refusing_damage(path), opener(io.BytesIO(data)) as file:
                return _within_limit(path, file, 0)
    return data


def unpack(path: PurePath, data: bytes) -> tuple[dict[PurePath, bytes], list[PurePath]]:
    """The files in an archive and in the archives within it, by their paths below its own; and its links."""
    members: dict[PurePath, bytes] = {}
    links: list[PurePath] = []
    pending, size, count = [(path, data, 1)], 0, 0
    while pending:
        archive, content, depth = pending.pop()
        limits.check_size(path, depth, limits.MAX_NESTING, "archives within one another", _UNPACK)
        with _refusing_damage(archive):
            for name, file in _entries(content):
                count += 1
                limits.check_size(path, count, limits.MAX_FILES, "files", _UNPACK)
                parts = [part for part in name.replace("\\", "/").split("/") if part not in ("", ".", "..")]
                member = archive.joinpath(*parts)
                if name.endswith("/") or not parts or any(map(is_hidden, parts)):
                    continue
                if file is None:
                    links.append(member)
                    continue
                if member in members:
                    raise UserError(f"{archive} holds two files named {'/'.join(parts)}. {_UNPACK}")
                inner = decompress(member, _within_limit(path, file, size))
                size += len(inner)
                limits.check_size(path, size, limits.MAX_BYTES, "unpacked bytes", _UNPACK)
                if is_named_as_archive(member):
                    pending.append((member, inner, depth + 1))
                else:
                    members[member] = inner
    return members, links


def is_hidden(name: str) -> bool:
    """Whether a file or folder is one that systems and spreadsheets leave about."""
    return name.startswith((".", "~$", "__MACOSX"))


def _entries(data: bytes) -> Iterator[tuple[str, IO[bytes] | None]]:
    """Each entry's name, which for a folder ends in a slash, and its content if it is a plain file."""
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as zipped:
            for entry in zipped.infolist():
                is_link = entry.external_attr >> 28 == 0o12
                yield entry.filename, None if is_link else zipped.open(entry)
    else:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tarred:
            for member in tarred:
                name = f"{member.name}/" if member.isdir() else member.name
                yield name, tarred.extractfile(member) if member.isfile() else None
            if len(data) - tarred.offset < tarfile.BLOCKSIZE or any(data[tarred.offset : tarred.offset + 512]):
                raise EOFError("its end is missing")  # where tarfile stops in silence


def _within_limit(path: PurePath, file: IO[bytes], used: int) -> bytes:
    """Read a file, or refuse it as too large. A stated size may be false, so the bytes are counted as they come."""
    pieces = []
    while piece := file.read(1 << 20):
        used += len(piece)
        limits.check_size(path, used, limits.MAX_BYTES, "unpacked bytes", _UNPACK)
        pieces.append(piece)
    return b"".join(pieces)


@contextmanager
def _refusing_damage(path: PurePath) -> Iterator[None]:
    try:
        yield
    except UserError:
        raise
    except _DAMAGE as error:
        cause = str(error).partition("\n")[0][:100]
        raise UserError(f"{path} is damaged or encrypted ({cause}). Copy it again, or unpack it first.") from None
