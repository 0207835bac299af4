"""Digests of source code and settings. Result files and compiled code are stored under them, so neither goes stale."""

import hashlib
import json
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parent


def digest(*parts: Any) -> str:
    """Sixteen hex digits for any JSON-like values."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def source_digest(*names: str) -> str:
    """Of the named files and folders of this package."""
    paths = [path for name in names for path in (PACKAGE / name, *sorted((PACKAGE / name).rglob("*")))]
    files = [path for path in paths if path.is_file() and "__pycache__" not in path.parts]
    return digest([(p.relative_to(PACKAGE).as_posix(), hashlib.sha256(p.read_bytes()).hexdigest()) for p in files])


@cache
def engine_digest() -> str:
    """Of all that decides a run's numbers, apart from its plug-ins and its setting."""
    libraries = [version(name) for name in ("numba", "numpy", "scipy")]
    return digest(source_digest("compiler", "engine", "problems", "swarm.py", "settings.py"), libraries)
