"""Notes which data files a plug-in reads, so that its runs are made again when one of them changes."""

import hashlib
import os
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from types import FrameType
from typing import Any

from pso_core.plugins.variables import is_installed

_SYSTEM = ("/proc/", "/sys/", "/dev/", "/etc/", "/usr/share/")
_listeners: list[tuple[set[str], list[Path], set[Path]]] = []  # a plug-in's own files, those read, those written


def content_of(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "missing"


def _is_called_by(own: set[str], frame: FrameType | None) -> bool:
    """Whether the plug-in's own code is behind this call, and not the import of a library or of a helper."""
    while frame and frame.f_code.co_filename not in own:
        if frame.f_code.co_filename.startswith("<frozen importlib"):
            return False
        frame = frame.f_back
    return frame is not None


def _note_opening(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open" and _listeners and not isinstance(arguments[0], int):
        own, read, written = _listeners[-1]
        path = Path(os.fsdecode(arguments[0])).absolute()
        if _is_called_by(own, sys._getframe(1)) and not is_installed(path) and not str(path).startswith(_SYSTEM):
            (written.add if arguments[2] & (os.O_WRONLY | os.O_RDWR) else read.append)(path)


@cache
def _install_hook() -> None:
    sys.addaudithook(_note_opening)  # Python offers no way to take a hook off again


@contextmanager
def noting_reads(own_files: Collection[Path], contents: dict[Path, str]) -> Iterator[None]:
    """Adds to `contents` each file that the code of `own_files` reads within the block, and does not write."""
    if own := {str(path) for path in own_files if not is_installed(path)}:
        _install_hook()
    _listeners.append((own, [], set()))
    try:
        yield
    finally:
        _, read, written = _listeners.pop()
        contents.update({path: content_of(path) for path in read if path not in written})
