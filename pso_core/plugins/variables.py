"""The values that a plug-in's code can see besides its arguments, and digests of them."""

import hashlib
import sys
import sysconfig
from collections import deque
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from functools import partial
from numbers import Number
from pathlib import Path, PurePath
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from pso_core.digests import PACKAGE, digest

_INSTALLED = (sysconfig.get_path("stdlib"), sysconfig.get_path("purelib"), PACKAGE)
_CONTAINERS = (list, tuple, deque, set, frozenset)


def is_installed(path: Path) -> bool:
    """Whether a file belongs to Python, to a library or to this package, and so is none of the user's."""
    return "site-packages" in path.parts or any(path.is_relative_to(root) for root in _INSTALLED)


def _is_users(thing: Any) -> bool:
    """Whether a class or a function comes from a plug-in's file, or from a helper, whose name starts with `_`."""
    name = thing.__module__ or ""
    return name.startswith(("pso_plugin_", "_")) and name.partition(".")[0] not in sys.stdlib_module_names


def held_by(function: FunctionType) -> dict[str, Any]:
    """The values in a function's closure, and its defaults."""
    code, defaults = function.__code__, function.__defaults__ or ()
    held = dict(zip(reversed(code.co_varnames[: code.co_argcount]), reversed(defaults), strict=False))
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # an empty cell
            held[name] = cell.cell_contents
    return held | (function.__kwdefaults__ or {})


def _members(value: Any) -> list[Any]:
    """What a container or an object of the user's own holds. Of a library's objects we know nothing."""
    if isinstance(value, Mapping):
        return [member for item in value.items() for member in item]
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    if isinstance(value, _CONTAINERS):
        return list(value)
    if isinstance(value, partial):
        return [value.func, *value.args, *value.keywords.values()]
    if isinstance(value, FunctionType):
        return [*held_by(value).values(), *vars(value).values()] if _is_users(value) else []
    if isinstance(value, SimpleNamespace) or _is_users(value if isinstance(value, type) else type(value)):
        return [it for name, it in getattr(value, "__dict__", {}).items() if not name.startswith("__")]
    return []


def _walk(value: Any, above: Collection[int] = ()) -> Iterator[Any]:
    yield value
    if id(value) not in above and (members := _members(value)):
        above = {*above, id(value)}
        for member in members:
            yield from _walk(member, above)


def _as_text(value: Any) -> str:
    """The value itself, without its members."""
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return f"{value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    if isinstance(value, Number | np.generic | str | bytes | range | slice | PurePath | None):
        return f"{type(value).__name__} {value:#x}" if type(value) is int else repr(value)
    if isinstance(value, (*_CONTAINERS, Mapping)):
        return f"{type(value).__name__} {len(value)}"
    is_named = isinstance(value, ModuleType | type | np.ufunc) or (callable(value) and "__name__" in dir(value))
    return str(value.__name__) if is_named else type(value).__name__


def fingerprint(value: Any) -> str:
    """A digest of a value and of all that it holds, the same in every process."""
    return digest([_as_text(part) for part in _walk(value)])


def changeable_parts(value: Any) -> set[int]:
    """The identities of the lists, arrays and other objects within a value that code could change in place."""
    found = set()
    for part in _walk(value):
        while isinstance(part, np.ndarray) and isinstance(part.base, np.ndarray):
            part = part.base
        if isinstance(part, list | np.ndarray | dict | set | deque | SimpleNamespace) or _is_users(type(part)):
            found.add(id(part))
    return found
