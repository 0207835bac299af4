"""The folder that a report is written to. A manifest records which files in it are the report's own."""

import json
import os
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from pso_core.errors import UserError
from pso_core.storage.parquet import replacing


def write_files(root: Path, files: Mapping[str, bytes]) -> None:
    """Write the files in order. Each appears whole or not at all."""
    for name, content in files.items():
        with replacing(root / name) as partial:
            partial.write_bytes(content)


class Folder:
    """Writes a report's files, and removes those of the last report that it no longer has. Others are left alone."""

    def __init__(self, root: Path, manifest: str) -> None:
        if root.exists() and not root.is_dir():
            raise UserError(f"{root} is a file, and a report needs a folder. Choose another path.")
        self.root = root
        self._manifest = manifest
        try:
            self._owned = set(map(str, json.loads((root / manifest).read_bytes())))
        except (OSError, ValueError, TypeError):
            self._owned = set()

    def refuse_to_overwrite(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self._owned and os.path.lexists(self.root / name):
                raise UserError(
                    f"{self.root / name} is not from an earlier comparison, and would be overwritten. "
                    "Move it, or choose another folder."
                )

    def replace(self, files: Mapping[str, bytes], kept: Collection[str] = ()) -> None:
        """Make the report consist of `files`, written in order, and of the `kept` files that are there already."""
        current = {*files, *kept}
        self._record(self._owned | current)  # claimed first, so that an interrupted report can be taken up again
        for name in self._owned - current:
            path = self.root / name
            if self.root.resolve() in path.resolve().parents:
                path.unlink(missing_ok=True)
                if path.parent != self.root:
                    with suppress(OSError):
                        path.parent.rmdir()
        write_files(self.root, files)
        self._record(current)

    def _record(self, owned: set[str]) -> None:
        write_files(self.root, {self._manifest: json.dumps(sorted(owned), indent=0).encode()})
        self._owned = owned
