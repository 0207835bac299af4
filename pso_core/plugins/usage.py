"""What a step reads from the swarm and writes to it, found by following its source through aliases and helpers."""

import ast
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from pso_core.plugins.loading import place_of
from pso_core.plugins.mentions import plain
from pso_core.plugins.variant import STEPS, Variant

# The swarm's arrays of real numbers, with their numbers of axes.
_AXES = {
    **dict.fromkeys(("position", "velocity", "own_best"), 2),
    **dict.fromkeys(("value", "previous_value", "own_best_value", "best", "leader"), 1),
    **dict.fromkeys(("lower", "upper", "max_velocity"), 1),
    **dict.fromkeys(("progress", "best_value"), 0),
}
_GIVE_FRACTIONS = (
    "random", "uniform", "normal", "evaluate", "exp", "expm1", "log", "log1p", "log2", "log10", "sqrt", "sin", "cos",
    "tan", "tanh", "atan", "arctan", "hypot", "mean", "average", "median", "std", "var", "norm", "linspace", "interp",
)  # fmt: skip
_KEEP_FRACTIONS = (
    "min", "max", "minimum", "maximum", "fmin", "fmax", "abs", "fabs", "clip", "sum", "cumsum", "prod", "dot", "float",
    "pow", "power", "array", "asarray", "copy", "full", "full_like", "sort", "roll", "where", "choose", "add", "item",
)  # fmt: skip
_FILL_THEIR_FIRST = ("fill", "copyto", "put", "putmask", "place", "fill_diagonal")
_DEEPEST = 6  # helpers within helpers


class Value(NamedTuple):
    """What is known of an expression. `source` is the attribute of the swarm that it is, or is an element of."""

    role: str = ""  # "swarm" or "p"
    source: str = ""
    axes: int = 0
    fractional: bool = False
    items: tuple["Value", ...] = ()


class Write(NamedTuple):
    name: str
    value: Value
    place: str


@dataclass
class Usage:
    """`x += 1` writes x, and does not count as reading it. `answers` is whether it returns anything but True."""

    reads: set[str] = field(default_factory=set)
    writes: list[Write] = field(default_factory=list)
    answers: bool = False

    @property
    def written(self) -> set[str]:
        return {write.name for write in self.writes}


@cache
def definition(function: Callable[..., Any]) -> ast.FunctionDef | ast.Lambda | None:
    """Its syntax tree, if its file still holds it."""
    code = function.__code__
    try:
        nodes = ast.walk(ast.parse(Path(code.co_filename).read_bytes()))
    except (OSError, SyntaxError):
        return None
    for node in nodes:
        if isinstance(node, ast.FunctionDef | ast.Lambda):
            line = min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
            if (getattr(node, "name", "<lambda>"), line) == (code.co_name, code.co_firstlineno):
                return node
    return None


def first_memory(variant: Variant, dimensions: int = 10) -> dict[str, np.ndarray]:
    """What `memory` gives at the default parameters. Nothing if it fails, which a run will report."""
    try:
        values = variant.resolve({})
        declared = variant.call("memory", values["particles"], dimensions, SimpleNamespace(**values))
        return {name: np.array(first) for name, first in declared.items()}
    except Exception:
        return {}


def _has_fraction(value: Any) -> bool:
    return isinstance(value, float | np.ndarray) and np.asarray(value).dtype.kind == "f" and bool(_inexact(value).any())


def _inexact(value: Any) -> np.ndarray:
    return np.isfinite(value) & (np.floor(value) != value)


def _either(*values: Value) -> Value:
    """Whichever of them; what is not common to all is forgotten, but for a fraction or an array of the swarm."""
    known = next((value for value in values if value.role or value.axes or value.items), Value())
    return known._replace(fractional=any(value.fractional for value in values))


class _Walk(ast.NodeVisitor):
    """One call of one function. A visit to an expression gives its `Value`."""

    def __init__(self, variant: Variant, memory: Mapping[str, np.ndarray], usage: Usage, calls: tuple[Any, ...]):
        self.variant, self.memory, self.usage, self.calls = variant, memory, usage, calls
        self.locals: dict[str, Value] = {}
        self.returned: list[Value] = []

    def run(self, arguments: list[Value], keywords: Mapping[Any, Value]) -> Value:
        if (node := definition(self.calls[-1])) is None:
            return Value()
        names = [argument.arg for argument in (*node.args.posonlyargs, *node.args.args)]
        self.locals = dict.fromkeys(names, Value()) | dict(zip(names, arguments, strict=False)) | dict(keywords)
        for statement in node.body if isinstance(node, ast.FunctionDef) else [ast.Return(node.body)]:
            self.visit(statement)
        return _either(*self.returned)

    def generic_visit(self, node: ast.AST) -> Value:
        super().generic_visit(node)
        return Value()

    def _global(self, node: ast.expr) -> Any:
        if isinstance(node, ast.Attribute):
            owner = self._global(node.value)
            return vars(owner).get(node.attr) if isinstance(owner, ModuleType) else None
        if isinstance(node, ast.Name) and node.id not in self.locals:
            return self.calls[-1].__globals__.get(node.id)
        return None

    def visit_Constant(self, node: ast.Constant) -> Value:
        return Value(fractional=_has_fraction(node.value))

    def visit_Name(self, node: ast.Name) -> Value:
        value = self.locals.get(node.id) or Value(fractional=_has_fraction(self._global(node)))
        self.usage.reads.update([value.source] * bool(value.axes))
        return value

    def visit_Attribute(self, node: ast.Attribute) -> Value:
        role, name = self.visit(node.value).role, node.attr
        if role == "p" and name in self.variant.parameters:
            return Value(fractional=_has_fraction(self.variant.parameters[name].default))
        if role != "swarm":
            return Value(fractional=_has_fraction(self._global(node)))
        self.usage.reads.add(name)
        if name in self.memory:
            return Value(source=name, axes=self.memory[name].ndim, fractional=self.memory[name].dtype.kind == "f")
        return Value(source=name, axes=_AXES.get(name, 0), fractional=name in _AXES)

    def visit_Subscript(self, node: ast.Subscript) -> Value:
        array = self.visit(node.value)
        self.visit(node.slice)
        indices = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        axes = max(0, array.axes - sum(not isinstance(index, ast.Slice) for index in indices))
        return Value(source=array.source, axes=axes, fractional=array.fractional and not array.items)

    def visit_BinOp(self, node: ast.BinOp) -> Value:
        return self._operate(self.visit(node.left), node.op, self.visit(node.right))

    @staticmethod
    def _operate(left: Value, operator: ast.operator, right: Value) -> Value:
        kept = (left.fractional or right.fractional) and not isinstance(operator, ast.FloorDiv)
        return Value(fractional=kept or isinstance(operator, ast.Div))

    def visit_UnaryOp(self, node: ast.UnaryOp) -> Value:
        return Value(fractional=self.visit(node.operand).fractional and not isinstance(node.op, ast.Not))

    def visit_IfExp(self, node: ast.IfExp) -> Value:
        self.visit(node.test)
        return _either(self.visit(node.body), self.visit(node.orelse))

    def visit_Tuple(self, node: ast.Tuple) -> Value:
        items = tuple(map(self.visit, node.elts))
        return Value(fractional=any(item.fractional for item in items), items=items)

    def visit_List(self, node: ast.List) -> Value:
        return Value(fractional=_either(*map(self.visit, node.elts)).fractional)

    def visit_ListComp(self, node: ast.ListComp) -> Value:
        for loop in node.generators:
            self._iterate(loop.target, loop.iter, loop.ifs)
        return Value(fractional=self.visit(node.elt).fractional)

    def visit_Call(self, node: ast.Call) -> Value:
        arguments = [self.visit(argument) for argument in node.args]
        keywords = {keyword.arg: self.visit(keyword.value) for keyword in node.keywords}
        function = plain(self._global(node.func))
        if isinstance(function, FunctionType) and Path(function.__code__.co_filename) in self.variant.plugin.files:
            if function in self.calls or len(self.calls) > _DEEPEST:
                return Value()
            return _Walk(self.variant, self.memory, self.usage, (*self.calls, function)).run(arguments, keywords)
        name = getattr(node.func, "attr", None) or getattr(node.func, "id", "")
        if isinstance(node.func, ast.Attribute) and function is None:  # a method: its owner is the first argument
            self.visit(node.func)
            arguments.insert(0, self.visit(node.func.value))
        inputs = arguments[1:] if name in ("where", "choose", "full", "full_like", *_FILL_THEIR_FIRST) else arguments
        kept = name in (*_KEEP_FRACTIONS, *_FILL_THEIR_FIRST) and any(value.fractional for value in inputs)
        result = Value(fractional=(kept or name in _GIVE_FRACTIONS) and "dtype" not in keywords)
        changed = keywords.get("out") or (arguments[0] if arguments and name in _FILL_THEIR_FIRST else Value())
        if changed.axes:
            self._write(changed.source, result, node)
        return result._replace(source=arguments[0].source) if name == "copy" and arguments else result

    def _write(self, name: str, value: Value, node: ast.expr) -> None:
        place = place_of(Path(self.calls[-1].__code__.co_filename), node.lineno)
        self.usage.writes.append(Write(name, value, place))

    def _unread(self, node: ast.expr) -> Value:
        """Of something that is about to be assigned to."""
        before, value = set(self.usage.reads), self.visit(node)
        self.usage.reads -= {value.source} - before
        return value

    def _assign(self, target: ast.expr, value: Value) -> None:
        if isinstance(target, ast.Name):
            self.locals[target.id] = value
        elif isinstance(target, ast.Tuple | ast.List):
            items = value.items if len(value.items) == len(target.elts) else [Value()] * len(target.elts)
            for part, item in zip(target.elts, items, strict=True):
                self._assign(part, item)
        elif isinstance(target, ast.Attribute) and self.visit(target.value).role == "swarm":
            self._write(target.attr, value, target)
        elif isinstance(target, ast.Subscript):
            self.visit(target.slice)
            if (array := self._unread(target.value)).axes:
                self._write(array.source, value, target)
            elif isinstance(target.value, ast.Name):
                self.locals[target.value.id] = Value()

    def visit_Assign(self, node: ast.Assign) -> None:
        value = self.visit(node.value)
        for target in node.targets:
            self._assign(target, value)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> None:
        if node.value:
            self._assign(node.target, self.visit(node.value))

    def visit_AugAssign(self, node: ast.AugAssign) -> None:
        old = self._unread(node.target)
        value = self._operate(old, node.op, self.visit(node.value))
        if isinstance(node.target, ast.Name) and old.axes:
            self._write(old.source, value, node.target)
        else:
            self._assign(node.target, value)

    def visit_If(self, node: ast.If) -> None:
        self.visit(node.test)
        before, ends = self.locals, []
        for branch in (node.body, node.orelse):
            self.locals = dict(before)
            ends.append(self.locals)
            for statement in branch:
                self.visit(statement)
        for name, value in ends[0].items():
            self.locals[name] = value if self.locals.get(name, value) == value else _either(value, self.locals[name])

    def _iterate(self, target: ast.expr, over: ast.expr, body: list[Any]) -> None:
        counted = isinstance(over, ast.Call) and getattr(over.func, "id", "") == "enumerate" and over.args
        array = self.visit(over.args[0] if isinstance(over, ast.Call) and counted else over)
        element = Value(source=array.source, axes=max(0, array.axes - 1), fractional=array.fractional)
        self._assign(target, Value(items=(Value(), element)) if counted else element)
        for node in body:
            self.visit(node)

    def visit_For(self, node: ast.For) -> None:
        self._iterate(node.target, node.iter, [*node.body, *node.orelse])

    def visit_Return(self, node: ast.Return) -> None:
        if node.value:
            self.returned.append(self.visit(node.value))
            self.usage.answers |= len(self.calls) == 1 and getattr(node.value, "value", None) is not True


def usage(variant: Variant, step: str, memory: Mapping[str, np.ndarray]) -> Usage:
    """Of a step and the helpers that it calls. The swarm's methods are among what it reads."""
    found, function = Usage(), variant.steps[step]
    indices = [Value()] * (len(STEPS[step]) - 2)
    _Walk(variant, memory, found, (function,)).run([Value("swarm"), *indices, Value("p")], {})
    return found
