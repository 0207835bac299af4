"""The syntax tree of a function, its names, and the values of those that it takes from outside."""

import ast
import builtins
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from inspect import Signature
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from pso_core.compiler.wide import Unsupported
from pso_core.compiler.wide.syntax.flow import Junction
from pso_core.compiler.wide.syntax.variables import Dropped, Maybe, Variables
from pso_core.compiler.wide.values.arrays import laid_out
from pso_core.compiler.wide.values.code import Code
from pso_core.compiler.wide.values.memory import Memory
from pso_core.compiler.wide.values.python_types import KIND_OF

Definition = ast.FunctionDef | ast.Lambda
_SCOPES = (ast.FunctionDef, ast.Lambda, ast.ListComp, ast.GeneratorExp, ast.SetComp, ast.DictComp)
# These change what a function or its names mean, even where they are never reached.
_NEVER: dict[type, str] = {
    ast.Global: "`global` does not compile. Keep what changes in `memory`",
    ast.Nonlocal: "`nonlocal` does not compile",
    **dict.fromkeys((ast.Yield, ast.YieldFrom), "`yield` does not compile"),
    **dict.fromkeys((ast.Import, ast.ImportFrom), "an `import` compiles only at the top of the file"),
    **dict.fromkeys((ast.Try, ast.TryStar), "`try` does not compile"),
    ast.Delete: "`del` does not compile",
    ast.ClassDef: "`class` does not compile",
    ast.Match: "`match` does not compile",
    ast.AsyncFunctionDef: "`async` does not compile",
}


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes(constant)


@lru_cache(maxsize=64)
def _parsed(path: str, text: bytes) -> tuple[list[Definition], set[CodeType]]:
    tree = ast.parse(text)
    functions = [node for node in ast.walk(tree) if isinstance(node, Definition)]
    return functions, set(_codes(compile(tree, path, "exec", dont_inherit=True)))


def _name_and_line(node: Definition) -> tuple[str, int]:
    if isinstance(node, ast.Lambda):
        return "<lambda>", node.lineno
    return node.name, node.decorator_list[0].lineno if node.decorator_list else node.lineno


def tree_of(function: FunctionType) -> Definition:
    code = function.__code__
    try:
        functions, codes = _parsed(code.co_filename, Path(code.co_filename).read_bytes())
    except (OSError, SyntaxError, ValueError):
        functions, codes = [], set()
    found = [node for node in functions if _name_and_line(node) == (code.co_name, code.co_firstlineno)]
    if code not in codes or len(found) != 1:  # the file may have changed since it was imported
        raise Unsupported(f"the source of `{code.co_name}` cannot be read")
    return found[0]


def in_scope(node: ast.AST) -> Iterator[ast.AST]:
    """The nodes below this one, without what is inside further functions and comprehensions."""
    for child in ast.iter_child_nodes(node):
        yield child
        if not isinstance(child, _SCOPES):
            yield from in_scope(child)


def local_names(code: Code, node: ast.AST) -> frozenset[str]:
    """The names that a function or a comprehension assigns to."""
    names = set()
    for part in in_scope(node):
        cause = _NEVER.get(type(part))
        if isinstance(part, _SCOPES) and any(isinstance(inner, ast.NamedExpr) for inner in ast.walk(part)):
            cause = "`:=` does not compile in a comprehension or an inner function"
        if cause:
            code.place = (code.place[0], getattr(part, "lineno", code.place[1]))
            raise Unsupported(cause)
        if isinstance(part, ast.FunctionDef):
            names.add(part.name)
        elif isinstance(part, ast.Name) and isinstance(part.ctx, ast.Store):
            names.add(part.id)
    return frozenset(names)


def constant(code: Code, value: Any) -> Any:
    """A value from outside the function, in the translator's terms."""
    if isinstance(value, np.generic) and type(value) in KIND_OF:
        return code.number(value.item()).typed(frozenset([type(value)]))
    if type(value) in (tuple, list):
        return type(value)(constant(code, part) for part in value)
    if type(value) is np.ndarray and value.dtype.type in KIND_OF and value.dtype.isnative and value.ndim:
        start = code.context.insert_const_bytes(code.builder.module, value.tobytes() + bytes(8))
        return laid_out(Memory(code, KIND_OF[value.dtype.type], False, start), value.shape, value.shape)
    if isinstance(value, tuple | list | np.ndarray):
        what = f"an array of {value.dtype}" if type(value) is np.ndarray else f"a {type(value).__name__}"
        raise Unsupported(f"{what} from outside the function does not compile")
    return value


@dataclass(eq=False)
class Frame:
    """A call in progress. `outer` is the frame in which an inner function, lambda or comprehension was written."""

    function: FunctionType
    node: ast.AST
    variables: Variables
    outer: "Frame | None"
    own_names: frozenset[str]
    end: Junction | None = None
    loops: list[tuple[Junction, Junction]] = field(default_factory=list)  # where `continue` and `break` lead

    def look_up(self, code: Code, name: str) -> Any:
        value = self.find(code, name)
        return value.get(code, name) if isinstance(value, Maybe) else value

    def find(self, code: Code, name: str) -> Any:
        """As `look_up`, but the value may be a `Maybe`."""
        if name in self.variables:
            if isinstance(value := self.variables[name], Dropped):
                value.want(code)
                raise Unsupported(f"`{name}` is used before it is set")
            if getattr(value, "nesting", None) and value.memory:  # even its length may be out of date
                code.note("read", value.memory)
            return value
        if name in self.own_names:  # an earlier pass of a loop may set it, which a later attempt will know
            code.refuse(True, UnboundLocalError, f"`{name}` is used before it is set")
            return code.number(0)
        if self.outer:
            return self.outer.find(code, name)
        cells = dict(zip(self.function.__code__.co_freevars, self.function.__closure__ or (), strict=True))
        try:
            value = cells[name].cell_contents if name in cells else (vars(builtins) | self.function.__globals__)[name]
        except (KeyError, ValueError):
            raise Unsupported(f"name '{name}' is not defined") from None
        return constant(code, value)


@dataclass
class Closure:
    """A lambda, or a function defined inside another."""

    node: Definition
    frame: Frame
    signature: Signature
    description = "a function"
