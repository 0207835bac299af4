"""Finds damaged result files. Decoding them all takes seconds, so one whose bytes were found sound before is passed."""

import zlib
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from pso_core.pipeline.batches import FailedBatch, read_batch
from pso_core.storage import DamagedFile, read_arrow
from pso_core.storage.parquet import replacing


def _checksums(names: Iterable[str]) -> dict[str, str]:
    """For each parquet file that exists, a line with its checksum and its name."""
    paths = {name: Path(name) for name in names if name.endswith(".parquet")}
    return {name: f"{zlib.crc32(path.read_bytes()):08x} {name}" for name, path in paths.items() if path.exists()}


class DamageCheck:
    """`damaged` has the error of each such file among `files`, of which some are `batches`.

    The file `record` lists those that were sound.
    """

    def __init__(self, files: Collection[str], batches: Collection[str], record: Path) -> None:
        self._files, self._record, self._unsound, sound = files, record, set(), set()
        self.damaged: dict[str, DamagedFile] = {}
        with suppress(OSError, ValueError):
            sound = set(record.read_text(encoding="utf-8").splitlines())
        for name, line in _checksums(files).items():
            try:
                if line not in sound:
                    (read_batch if name in batches else read_arrow)(Path(name))
            except DamagedFile as error:
                self.damaged[name] = error
                self._unsound.add(line)
            except FailedBatch:
                continue

    def note_sound_files(self) -> None:
        """Record the sound files' checksums, after the jobs. Every file has been checked, or was written since."""
        with replacing(self._record) as partial:
            partial.write_text("\n".join(set(_checksums(self._files).values()) - self._unsound), encoding="utf-8")
