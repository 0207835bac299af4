"""Reads and writes one parquet file."""

import json
import os
import uuid
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from pso_core.errors import UserError

FORMAT = 1  # a release refuses a file of a later format
REVISION = 4  # grows when the tables gain something; `migration.py` completes the earlier ones
_KEY = b"pso_core"


class DamagedFile(UserError):
    """A file that is truncated, corrupt, or not the one that its name promises."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f"{path} is damaged or foreign: {cause}.")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary name to write to. It becomes `path` only if the writing succeeds."""
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex[:8]}.partial")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield partial
        os.replace(partial, path)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise UserError(f"Cannot write {path}: {cause}. Finished results are kept; mend this and run again.") from None
    finally:
        partial.unlink(missing_ok=True)


def write_table(table: Any, path: Path, provenance: Mapping[str, Any]) -> None:
    """Store an Arrow table or a DataFrame."""
    if not isinstance(table, pa.Table):
        table = pa.Table.from_pandas(table, preserve_index=False)
    stamp = json.dumps({**provenance, "format": FORMAT, "revision": REVISION, "name": path.name})
    table = table.replace_schema_metadata({**(table.schema.metadata or {}), _KEY: stamp})
    with replacing(path) as partial, partial.open("wb") as file:
        pq.write_table(table, file, compression="zstd", write_page_checksum=True)
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def _reading(path: Path) -> Iterator[pq.ParquetFile]:
    if not path.exists():
        raise UserError(f"{path} does not exist. Run the pipeline first.")
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            yield file
    except (PermissionError, UserError):
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise DamagedFile(path, str(error).strip().partition("\n")[0].rstrip(".")) from None


def _stamp(path: Path, file: pq.ParquetFile) -> dict[str, Any] | None:
    text = (file.schema_arrow.metadata or {}).get(_KEY)
    if text is None:
        return None
    stamp = json.loads(text)
    if not isinstance(stamp, dict) or not isinstance(stamp.get("format"), int):
        raise DamagedFile(path, "it has no format version")
    if stamp["format"] > FORMAT:
        raise UserError(
            f"{path} has format version {stamp['format']}, and this pso_core reads up to {FORMAT}. Upgrade pso_core."
        )
    return stamp


def check_format(path: str | Path) -> None:
    """Refuse a damaged file, or one from a newer release. Anybody else's parquet file passes."""
    with _reading(Path(path)) as file:
        _stamp(Path(path), file)


def read_provenance(path: Path) -> dict[str, Any]:
    """What one of our own files says of itself. A file that was written under another name is foreign."""
    with _reading(path) as file:
        stamp = _stamp(path, file)
    if stamp is None:
        raise DamagedFile(path, "pso_core did not write it")
    if stamp.get("name") != path.name:
        raise DamagedFile(path, f"it was written as {stamp.get('name')}")
    return stamp


def read_arrow(path: Path, columns: Sequence[str] | None = None) -> pa.Table:
    """One of our own files, with every page checked against its checksum."""
    read_provenance(path)
    with _reading(path) as file:
        return file.read(columns, use_threads=False)
