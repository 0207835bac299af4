"""Digests of source code and settings. Result files and compiled code are stored under them, so neither goes stale."""

import hashlib
import json
import re
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

PACKAGE = Path(__file__).parent

_TRIPLE = r'"""(?:[^"\\]|\\.|"(?!""))*+"""'
_REMARKS = re.compile(rf"""(?P<string>{_TRIPLE}|"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')|#[^\n]*""", re.DOTALL)
_DOCSTRINGS = re.compile(rf"(\A|:\n *){_TRIPLE}", re.DOTALL)


def digest(*parts: Any) -> str:
    """Sixteen hex digits for any JSON-like values."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:16]


def code_of(source: str) -> str:
    """Python source without its comments, docstrings and blank lines. Parsing it would cost every job 0.2 seconds."""
    lines = _REMARKS.sub(lambda match: match["string"] or "", source).splitlines()
    return _DOCSTRINGS.sub(r"\1", "\n".join(filter(None, map(str.rstrip, lines))))


@cache
def _file_digest(path: Path) -> str:
    content = code_of(path.read_text(encoding="utf-8")).encode() if path.suffix == ".py" else path.read_bytes()
    return hashlib.sha256(content).hexdigest()


def _is_ours(path: Path) -> bool:
    """A module, or a file in a folder of data such as templates. Editors and file managers leave others behind."""
    if (path.parent / "__init__.py").exists():
        return path.suffix == ".py" and path.stem.isidentifier()
    return path.is_file() and path.parent.name != "__pycache__" and bool(re.fullmatch(r"\w[\w.-]*\w", path.name))


def source_digest(*names: str) -> str:
    """A digest of the named files and folders of this package."""
    paths = [path for name in names for path in (PACKAGE / name, *sorted((PACKAGE / name).rglob("*")))]
    return digest([(path.relative_to(PACKAGE).as_posix(), _file_digest(path)) for path in filter(_is_ours, paths)])


@cache
def engine_digest() -> str:
    """A digest of all that decides a run's numbers, apart from its plug-ins and its setting."""
    libraries = [version(name) for name in ("numba", "numpy", "scipy")]
    return digest(source_digest("compiler", "engine", "problems", "swarm.py", "settings.py"), libraries)
