"""The names that a plug-in's code mentions, read from its bytecode without running it."""

import builtins
import dis
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, NamedTuple

from pso_core.plugins.loading import Plugin, place_of

UNDEFINED = object()


class Mention(NamedTuple):
    """A global name, or an attribute. `module.name` counts as a global name."""

    name: str
    owner: str | None  # of an attribute: the variable before the dot, or "" after any other expression
    value: Any  # of a global name, else UNDEFINED
    assigned: bool
    place: str


def plain(value: Any) -> Any:
    """The Python function behind one that numba has compiled; anything else as it is."""
    return getattr(value, "py_func", value)


def _in_code(code: CodeType, names: Mapping[str, Any]) -> list[Mention]:
    found: list[Mention] = []
    variable, last = "", None  # what the instruction before left on the stack
    updated: list[str] = []  # the owners in statements such as `swarm.x += 1`
    for step in dis.get_instructions(code):
        kind, name, mention = step.opname, step.argval, None
        if kind == "EXTENDED_ARG":
            continue
        if kind == "COPY" and variable:
            updated = [variable]
            continue
        if kind == "SWAP" and updated:
            variable = updated.pop()
            continue
        place = place_of(Path(code.co_filename), step.positions and step.positions.lineno)
        if kind in ("LOAD_GLOBAL", "LOAD_NAME", "STORE_GLOBAL"):
            value = names.get(name, vars(builtins).get(name, UNDEFINED))
            mention = Mention(name, None, value, kind == "STORE_GLOBAL", place)
        elif kind in ("LOAD_ATTR", "LOAD_METHOD", "STORE_ATTR"):
            if last and isinstance(last.value, ModuleType):
                mention = Mention(name, None, getattr(last.value, name, UNDEFINED), kind == "STORE_ATTR", place)
            else:
                mention = Mention(name, variable, UNDEFINED, kind == "STORE_ATTR", place)
        elif kind == "STORE_NAME" and last and last.name == name:
            found.pop()  # `perturb = gpso.perturb` only passes the name on
        if mention:
            found.append(mention)
        is_local = "LOAD_FAST" in kind or kind == "LOAD_DEREF"
        variable, last = (name[-1] if isinstance(name, tuple) else name) if is_local else "", mention
    inner = (constant for constant in code.co_consts if isinstance(constant, CodeType))
    return found + [mention for code in inner for mention in _in_code(code, names)]


def in_function(function: Callable[..., Any]) -> list[Mention]:
    return _in_code(function.__code__, function.__globals__)


def rebound(code: CodeType) -> set[str]:
    """The variables that a function assigns to, or that a function within it has for its own."""
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    stores = (step.argval for step in dis.get_instructions(code) if step.opname.startswith(("STORE_FAST", "STORE_DE")))
    names = {name for stored in stores for name in (stored if isinstance(stored, tuple) else [stored])}
    return names.union(*({*each.co_varnames, *rebound(each)} for each in inner))


def in_files(plugin: Plugin) -> list[Mention]:
    """In all the code of the plug-in's files, whether it ever runs or not."""
    modules = {names["__file__"]: names for names in plugin.namespaces()}
    codes = {file: compile(Path(file).read_bytes(), file, "exec") for file in modules}
    return [mention for file, names in modules.items() for mention in _in_code(codes[file], names)]


def reachable(plugin: Plugin, roots: Iterable[Callable[..., Any]]) -> Iterator[FunctionType]:
    """`roots`, and the functions and methods of the plug-in's own files that they may call."""
    own, seen = {str(path) for path in plugin.files}, set()
    modules = {names["__name__"] for names in plugin.namespaces()}
    waiting: list[Any] = list(roots)
    while waiting:
        if id(value := plain(waiting.pop())) in seen:
            continue
        seen.add(id(value))
        if isinstance(value, FunctionType):
            for cell in value.__closure__ or ():
                with suppress(ValueError):  # an empty cell
                    waiting.append(cell.cell_contents)
            if value.__code__.co_filename in own:
                waiting += [mention.value for mention in in_function(value)]
                yield value
        elif isinstance(value, type):
            waiting += [getattr(member, "__func__", member) for member in (*vars(value).values(), *value.__bases__)]
        elif isinstance(value, partial):
            waiting.append(value.func)
        elif isinstance(value, list | tuple | dict):
            waiting += filter(callable, value.values() if isinstance(value, dict) else value)
        elif type(value).__module__ in modules:  # an object of the user's own class
            waiting.append(type(value))
