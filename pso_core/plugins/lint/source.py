"""The names that a plug-in's code mentions, read from its bytecode, and the functions that it can reach."""

import ast
import builtins
import dis
import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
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


def place_in(function: Callable[..., Any], line: int | None = None) -> str:
    """The function's file, with this line or its first."""
    return place_of(Path(function.__code__.co_filename), line or function.__code__.co_firstlineno)


@cache
def definition(function: Callable[..., Any]) -> ast.FunctionDef | ast.Lambda | None:
    """Its syntax tree, if its file still holds it."""
    code = function.__code__
    with suppress(OSError, SyntaxError):
        for node in ast.walk(ast.parse(Path(code.co_filename).read_bytes())):
            if isinstance(node, ast.FunctionDef | ast.Lambda):
                line = min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
                if (getattr(node, "name", "<lambda>"), line) == (code.co_name, code.co_firstlineno):
                    return node
    return None


def assigned_names(statement: ast.stmt) -> list[str]:
    if not isinstance(statement, ast.Assign | ast.AnnAssign):
        return []
    targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
    return [node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)]


def called_name(call: ast.Call) -> str:
    """`f` for both `f(x)` and `module.f(x)`."""
    return getattr(call.func, "attr", None) or getattr(call.func, "id", "")


def _in_code(code: CodeType, names: Mapping[str, Any], in_definitions: bool = True) -> list[Mention]:
    found: list[Mention] = []
    file = place_of(Path(code.co_filename))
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
        place = f"{file}:{step.positions.lineno}" if step.positions and step.positions.lineno else file
        if kind in ("LOAD_GLOBAL", "LOAD_NAME", "STORE_GLOBAL"):
            value = names.get(name, vars(builtins).get(name, UNDEFINED))
            mention = Mention(name, None, value, kind == "STORE_GLOBAL", place)
        elif kind in ("LOAD_ATTR", "LOAD_METHOD", "STORE_ATTR"):
            if last and isinstance(last.value, ModuleType):
                mention = Mention(name, None, getattr(last.value, name, UNDEFINED), kind == "STORE_ATTR", place)
            else:
                mention = Mention(name, variable, UNDEFINED, kind == "STORE_ATTR", place)
        elif kind == "STORE_NAME" and last and last.name == name and code.co_name == "<module>":
            found.pop()  # `perturb = gpso.perturb` only passes the name on
        if mention:
            found.append(mention)
        is_local = "LOAD_FAST" in kind or kind == "LOAD_DEREF"
        variable, last = (name[-1] if isinstance(name, tuple) else name) if is_local else "", mention
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            is_definition = inner.co_flags & inspect.CO_OPTIMIZED and inner.co_name.isidentifier()
            found += _in_code(inner, names, in_definitions) if in_definitions or not is_definition else []
    return found


def global_names(mentions: Iterable[Mention]) -> set[str]:
    return {mention.name for mention in mentions if mention.owner is None}


def in_function(function: Callable[..., Any]) -> list[Mention]:
    return _in_code(function.__code__, function.__globals__)


def rebound(code: CodeType) -> set[str]:
    """The variables that a function assigns to, or that a function within it has for its own."""
    inner = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    stores = (step.argval for step in dis.get_instructions(code) if step.opname.startswith(("STORE_FAST", "STORE_DE")))
    names = {name for stored in stores for name in (stored if isinstance(stored, tuple) else [stored])}
    return names.union(*({*each.co_varnames, *rebound(each)} for each in inner))


def in_files(plugin: Plugin) -> list[Mention]:
    """The mentions in all the code of the plug-in's files, whether it ever runs or not."""
    modules = {names["__file__"]: names for names in plugin.namespaces()}
    codes = {file: compile(Path(file).read_bytes(), file, "exec") for file in modules}
    return [mention for file, names in modules.items() for mention in _in_code(codes[file], names)]


def at_top_level(plugin: Plugin) -> list[Mention]:
    """The mentions in the code that runs as the file is imported."""
    return _in_code(compile(plugin.path.read_bytes(), plugin.path, "exec"), vars(plugin.module), in_definitions=False)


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
