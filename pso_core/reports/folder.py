"""The folder that a report is written to. A manifest records which files in it are the report's own."""

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from pso_core.errors import UserError


class Folder:
    """Writes a report's files, and removes those of the last report that it no longer has. Others are left alone."""

    def __init__(self, root: Path, manifest: str) -> None:
        if root.exists() and not root.is_dir():
            raise UserError(f"{root} is a file, and a report needs a folder. Choose another path.")
        self.root = root
        self._manifest = manifest
        self._owned = self._read_manifest()

    def _read_manifest(self) -> dict[str, str]:
        try:
            entries = dict(json.loads((self.root / self._manifest).read_bytes()))
            inside = self.root.resolve()
            return {name: key for name, key in entries.items() if inside in (inside / name).resolve().parents}
        except (OSError, ValueError, TypeError):
            return {}

    def holds(self, name: str, key: str) -> bool:
        """Whether the last report wrote `name` from the content that `key` stands for."""
        return self._owned.get(name) == key and (self.root / name).is_file()

    def refuse_to_overwrite(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self._owned and os.path.lexists(self.root / name):
                raise UserError(
                    f"{self.root / name} is not from an earlier comparison, and would be overwritten. "
                    "Move it, or choose another folder."
                )

    def replace(self, files: Mapping[str, bytes], keys: Mapping[str, str]) -> None:
        """Make the report consist of `files`, written in order, and of the kept files that only `keys` names."""
        # Claimed before they are written, and without a key: an interrupted report is taken up where it stopped.
        self._record({**self._owned, **dict.fromkeys(files, "")})
        current = {**dict.fromkeys(files, ""), **keys}
        for name in self._owned.keys() - current.keys():
            path = self.root / name
            path.unlink(missing_ok=True)
            if path.parent != self.root:
                with suppress(OSError):
                    path.parent.rmdir()
        for name, content in files.items():
            self._write(name, content)
        self._record(current)

    def _record(self, owned: dict[str, str]) -> None:
        self._write(self._manifest, json.dumps(owned, indent=0, sort_keys=True).encode())
        self._owned = owned

    def _write(self, name: str, content: bytes) -> None:
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = path.with_name(f".{path.name}.partial")
        partial.write_bytes(content)
        partial.replace(path)
