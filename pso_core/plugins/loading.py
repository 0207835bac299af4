"""Imports a plug-in file with its helpers, always from the current source, and says where it went wrong."""

import ast
import hashlib
import os
import re
import sys
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from pso_core.digests import digest
from pso_core.errors import UserError
from pso_core.plugins.data_files import content_of, noting_reads
from pso_core.plugins.discovery import BUILT_IN_VARIANTS
from pso_core.plugins.variables import fingerprint, is_installed


class PluginError(UserError):
    """A plug-in failed. The message starts with its file and line."""


def place_of(path: Path, line: object = None) -> str:
    shown = path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path
    return f"{shown}:{line}" if line else str(shown)


class _SourceLoader(SourceFileLoader):
    """Skips bytecode files: Python trusts them after an edit that keeps the size and falls in the same second."""

    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


class _Helpers:
    """Finds `_name.py` and `_name/` in the folder of the plug-in that was used last."""

    def __init__(self) -> None:
        self.folder: Path | None = None
        self.names: set[str] = set()

    def use(self, folder: Path) -> None:
        for name in self.names:
            sys.modules.pop(name, None)
        self.folder, self.names = folder, set()
        if self not in sys.meta_path:
            sys.meta_path.insert(0, self)

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        top = name.partition(".")[0]
        if self.folder is None or not name.startswith("_") or top in sys.stdlib_module_names:
            return None
        base = self.folder.joinpath(*name.split("."))
        for file in (base / "__init__.py", base.with_suffix(".py")):
            if file.is_file():
                self.names.add(name)
                return spec_from_file_location(name, file, loader=_SourceLoader(name, str(file)))
        return None


_helpers = _Helpers()


@lru_cache(maxsize=256)
def _imported_names(source: bytes) -> frozenset[str]:
    """Module names in import statements, and in strings that `importlib` might be given."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):
        return frozenset()
    names: set[str] = set()
    for node in nodes:
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            names.update([node.module, *(f"{node.module}.{alias.name}" for alias in node.names)])
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value.isidentifier():
            names.add(node.value)
    return frozenset(name for name in names if len(name) < 200)


def _sources(path: Path) -> dict[Path, bytes]:
    """The file, and the helpers and built-in variants that it imports, directly or not."""
    sources: dict[Path, bytes] = {}
    waiting = [path]
    while waiting:
        file = waiting.pop()
        if file in sources or not file.is_file():
            continue
        sources[file] = file.read_bytes()
        for name in sorted(_imported_names(sources[file])):
            top = name.partition(".")[0]
            if name.startswith("pso_core.variants."):
                waiting.append(BUILT_IN_VARIANTS / f"{name.split('.')[2]}.py")
            elif top.startswith("_"):
                waiting += [path.parent / f"{top}.py", *sorted((path.parent / top).rglob("*.py"))]
    return sources


class Variable(NamedTuple):
    """A module's variable, straight after the import."""

    namespace: dict[str, Any]
    name: str
    value: Any
    fingerprint: str


class Imported(NamedTuple):
    module: ModuleType
    variables: list[Variable]


@dataclass(frozen=True, eq=False)
class Plugin:
    path: Path
    files: tuple[Path, ...]
    source_digest: str
    data_files: dict[Path, str] = field(default_factory=dict)  # read while it was imported, with their digests

    @property
    def module(self) -> ModuleType:
        return self.imported.module

    @cached_property
    def imported(self) -> Imported:
        name = f"pso_plugin_{self.source_digest}"
        spec = spec_from_file_location(name, self.path, loader=_SourceLoader(name, str(self.path)))
        assert spec is not None and spec.loader is not None
        module = sys.modules[name] = module_from_spec(spec)
        _helpers.use(self.path.parent)
        try:
            with noting_reads(self.files, self.data_files):
                spec.loader.exec_module(module)
        except (Exception, SystemExit) as error:
            raise self.failure(error, "cannot be imported") from None
        return Imported(module, self._variables(module))

    def _variables(self, module: ModuleType) -> list[Variable]:
        """The variables of its own files, and of the user's other modules that they import."""
        own = list(self._namespaces(module))
        modules = [vars(value) for names in own for value in names.values() if isinstance(value, ModuleType)]
        others = [names for names in modules if names.get("__file__") and not is_installed(Path(names["__file__"]))]
        found = ((names, name) for names in (*own, *others) for name in names if not name.startswith("__"))
        return [Variable(names, name, names[name], fingerprint(names[name])) for names, name in found]

    @cached_property
    def digest(self) -> str:
        """A digest of all that its code can see: its source, its variables, and the data files read to set them."""
        if self.path.parent == BUILT_IN_VARIANTS:  # they read nothing, and importing them would slow planning down
            return self.source_digest
        variables = [(variable.name, variable.fingerprint) for variable in self.imported.variables]
        return digest(self.source_digest, variables, list(self.data_files.values()))

    def failure(self, error: BaseException, what: str, otherwise: str = "") -> PluginError:
        """`error`, placed at the innermost line of the plug-in's own files."""
        frames = [(Path(frame.filename), frame.lineno) for frame in traceback.extract_tb(error.__traceback__)]
        text = str(error)
        if isinstance(error, SyntaxError):
            frames.append((Path(error.filename or self.path), error.lineno))
            text = error.msg
        own = [frame for frame in frames if frame[0] in self.files]
        place = place_of(*own[-1]) if own else otherwise or place_of(self.path, 1)
        return PluginError(f"{place}: {self.path.stem} {what}: {type(error).__name__}: {text}")

    def namespaces(self) -> Iterator[dict[str, Any]]:
        """The global names of each of the plug-in's own files that its code can reach."""
        return self._namespaces(self.module)

    def _namespaces(self, module: ModuleType) -> Iterator[dict[str, Any]]:
        own = {str(path) for path in self.files}
        waiting, seen = [vars(module)], set()
        while waiting:
            names = waiting.pop()
            if id(names) in seen:
                continue
            seen.add(id(names))
            yield names
            for value in list(names.values()):
                if isinstance(value, FunctionType) and value.__code__.co_filename in own:
                    waiting.append(value.__globals__)
                elif isinstance(value, ModuleType) and vars(value).get("__file__") in own:
                    waiting.append(vars(value))

    def functions(self) -> Iterator[Callable[..., Any]]:
        """Every plain function of the plug-in's own files that its code can reach by name."""
        own = {str(path) for path in self.files}
        values = (value for names in self.namespaces() for value in list(names.values()))
        return (value for value in values if isinstance(value, FunctionType) and value.__code__.co_filename in own)


_plugins: dict[tuple[Path, str, str], Plugin] = {}


def plugin_at(path: Path) -> Plugin:
    """Imports nothing yet. A plug-in is imported once per process, unless something that it has read changes."""
    sources = _sources(path)
    key = digest([hashlib.sha256(source).hexdigest() for source in sources.values()])
    reads_environment = any(re.search(rb"\b(environ|getenv)\b", source) for source in sources.values())
    place = path, key, digest(dict(os.environ)) if reads_environment else ""
    known = _plugins.get(place)
    if known is None or any(content_of(file) != then for file, then in known.data_files.items()):
        _plugins[place] = Plugin(path, tuple(sources), key)
    return _plugins[place]
