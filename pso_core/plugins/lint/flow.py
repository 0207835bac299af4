"""What a step reads from the swarm and writes to it, found by following values through aliases and helpers."""

import ast
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np

from pso_core.plugins.lint.source import called_name, definition, place_in, plain
from pso_core.plugins.variant import STEPS, Variant

# The swarm's real numbers, with the number of axes of each.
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
_FILL_THEIR_FIRST = ("fill", "copyto", "put", "putmask", "place", "fill_diagonal")
_IGNORE_THEIR_FIRST = ("where", "choose", "full", "full_like", *_FILL_THEIR_FIRST)
_KEEP_FRACTIONS = (
    "min", "max", "minimum", "maximum", "fmin", "fmax", "abs", "fabs", "clip", "sum", "cumsum", "prod", "dot", "float",
    "pow", "power", "array", "asarray", "copy", "sort", "roll", "add", "item", *_IGNORE_THEIR_FIRST,
)  # fmt: skip
_DEEPEST = 6  # helpers within helpers


class Value(NamedTuple):
    """What is known of an expression. `source` is the attribute of the swarm that it is, or is an element of."""

    fractional: bool = False
    source: str = ""
    axes: int = 0
    role: str = ""  # "swarm" or "p"
    items: tuple["Value", ...] = ()  # of a tuple

    def indexed(self, axes: int) -> "Value":
        return Value(self.fractional and not self.items, self.source, max(0, self.axes - axes))


class Write(NamedTuple):
    name: str
    value: Value
    place: str


@dataclass
class Flow:
    """The swarm's methods are among `reads`. `x += 1` writes x, and does not count as reading it."""

    reads: set[str] = field(default_factory=set)
    writes: list[Write] = field(default_factory=list)
    limits: set[str] = field(default_factory=set)  # what it compares anything with, or clips anything to
    answers: bool = False  # whether it returns anything but True

    @property
    def written(self) -> set[str]:
        return {write.name for write in self.writes}


def _known(value: Any) -> Value:
    is_real = isinstance(value, float | np.ndarray) and np.asarray(value).dtype.kind == "f"
    return Value(is_real and bool(np.any(np.isfinite(value) & (np.floor(value) != value))))


def _either(*values: Value) -> Value:
    """Whichever of them; what is not common to all is forgotten, but for a fraction or an array of the swarm."""
    known = next((value for value in values if value.role or value.axes or value.items), Value())
    return known._replace(fractional=any(value.fractional for value in values))


def _operated(left: Value, operator: ast.operator, right: Value) -> Value:
    kept = (left.fractional or right.fractional) and not isinstance(operator, ast.FloorDiv)
    return Value(kept or isinstance(operator, ast.Div))


class _Call:
    """One call of the last function in `stack`."""

    def __init__(self, variant: Variant, memory: Mapping[str, np.ndarray], flow: Flow, *stack: Callable[..., Any]):
        self.variant, self.memory, self.flow, self.stack = variant, memory, flow, stack
        self.locals: dict[Any, Value] = {}
        self.returned: list[Value] = []

    def run(self, arguments: list[Value], keywords: Mapping[Any, Value]) -> Value:
        if node := definition(self.stack[-1]):
            names = [argument.arg for argument in (*node.args.posonlyargs, *node.args.args)]
            self.locals = dict.fromkeys(names, Value()) | dict(zip(names, arguments, strict=False)) | dict(keywords)
            self._each(*node.body if isinstance(node, ast.FunctionDef) else [ast.Return(node.body)])
        return _either(*self.returned)

    def _global(self, node: ast.expr) -> Any:
        if isinstance(node, ast.Attribute) and isinstance(owner := self._global(node.value), ModuleType):
            return vars(owner).get(node.attr)
        if isinstance(node, ast.Name) and node.id not in self.locals:
            return self.stack[-1].__globals__.get(node.id)
        return None

    def _each(self, *nodes: ast.AST) -> list[Value]:
        return [self._visit(node) for node in nodes]

    def _visit(self, node: ast.AST) -> Value:
        """The value of an expression. A statement has none."""
        match node:
            case ast.Constant(constant):
                return _known(constant)
            case ast.Name(name):
                value = self.locals.get(name) or _known(self._global(node))
                if value.axes:
                    self.flow.reads.add(value.source)
                return value
            case ast.Attribute():
                return self._attribute(node)
            case ast.Subscript(array, index):
                indices = index.elts if isinstance(index, ast.Tuple) else [index]
                return self._each(array, index)[0].indexed(sum(not isinstance(one, ast.Slice) for one in indices))
            case ast.BinOp(left, operator, right):
                return _operated(self._visit(left), operator, self._visit(right))
            case ast.UnaryOp(operator, operand):
                return Value(self._visit(operand).fractional and not isinstance(operator, ast.Not))
            case ast.Compare(left, _, others):
                self.flow.limits.update(value.source for value in self._each(left, *others))
            case ast.IfExp(test, body, orelse):
                return _either(*self._each(test, body, orelse)[1:])
            case ast.Tuple(parts) | ast.List(parts):
                items = tuple(self._each(*parts))
                return Value(_either(*items).fractional, items=items if isinstance(node, ast.Tuple) else ())
            case ast.ListComp(element, loops):
                for loop in loops:
                    self._iterate(loop.target, loop.iter, *loop.ifs)
                return Value(self._visit(element).fractional)
            case ast.Call():
                return self._call(node)
            case ast.Assign(value=ast.expr() as assigned) | ast.AnnAssign(value=ast.expr() as assigned):
                value = self._visit(assigned)
                for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                    self._assign(target, value)
            case ast.AugAssign(target, operator, operand):
                old = self._unread(target)
                value = _operated(old, operator, self._visit(operand))
                if isinstance(target, ast.Name) and old.axes:
                    self._write(old.source, value, target)
                else:
                    self._assign(target, value)
            case ast.If(test, body, orelse):
                before = dict(self.locals)
                self._each(test, *body)
                after_body, self.locals = self.locals, before
                self._each(*orelse)
                for name, value in after_body.items():
                    other = self.locals.get(name, value)
                    self.locals[name] = value if other == value else _either(value, other)
            case ast.For(target, over, body, orelse):
                self._iterate(target, over, *body, *orelse)
            case ast.Return(ast.expr() as answer):
                self.returned.append(self._visit(answer))
                self.flow.answers |= len(self.stack) == 1 and getattr(answer, "value", None) is not True
            case _:
                self._each(*ast.iter_child_nodes(node))
        return Value()

    def _attribute(self, node: ast.Attribute) -> Value:
        role, name = self._visit(node.value).role, node.attr
        if role == "p" and name in self.variant.parameters:
            return _known(self.variant.parameters[name].default)
        if role != "swarm":
            return _known(self._global(node))
        self.flow.reads.add(name)
        if name in self.memory:
            return Value(self.memory[name].dtype.kind == "f", name, self.memory[name].ndim)
        return Value(name in _AXES, name, _AXES.get(name, 0))

    def _call(self, node: ast.Call) -> Value:
        arguments, keywords = self._each(*node.args), {word.arg: self._visit(word.value) for word in node.keywords}
        function, name = plain(self._global(node.func)), called_name(node)
        if isinstance(function, FunctionType) and Path(function.__code__.co_filename) in self.variant.plugin.files:
            if function in self.stack or len(self.stack) > _DEEPEST:
                return Value()
            return _Call(self.variant, self.memory, self.flow, *self.stack, function).run(arguments, keywords)
        if isinstance(node.func, ast.Attribute) and function is None:  # a method: its owner is the first argument
            arguments.insert(0, self._each(node.func, node.func.value)[1])
        if name in ("clip", "minimum", "maximum") or (name in ("min", "max") and len(arguments) == 2):
            self.flow.limits.update(value.source for value in arguments)
        first = arguments[0] if arguments else Value()
        inputs = arguments[1:] if name in _IGNORE_THEIR_FIRST else arguments
        fractional = name in _GIVE_FRACTIONS or (name in _KEEP_FRACTIONS and _either(*inputs).fractional)
        result = Value(fractional and "dtype" not in keywords, first.source if name == "copy" else "")
        changed = keywords.get("out") or (first if name in _FILL_THEIR_FIRST else Value())
        if changed.axes:
            self._write(changed.source, result, node)
        return result

    def _write(self, name: str, value: Value, node: ast.expr) -> None:
        self.flow.writes.append(Write(name, value, place_in(self.stack[-1], node.lineno)))

    def _unread(self, node: ast.expr) -> Value:
        """The value of something that is about to be assigned to, which is no reading of it."""
        before, value = set(self.flow.reads), self._visit(node)
        self.flow.reads -= {value.source} - before
        return value

    def _assign(self, target: ast.expr, value: Value) -> None:
        match target:
            case ast.Name(name):
                self.locals[name] = value
            case ast.Tuple(parts) | ast.List(parts):
                for k, part in enumerate(parts):
                    self._assign(part, value.items[k] if len(value.items) == len(parts) else Value())
            case ast.Attribute(owner, name) if self._visit(owner).role == "swarm":
                self._write(name, value, target)
            case ast.Subscript(owner, index):
                self._visit(index)
                if (array := self._unread(owner)).axes:
                    self._write(array.source, value, target)
                elif isinstance(owner, ast.Name):
                    self.locals[owner.id] = Value()

    def _iterate(self, target: ast.expr, over: ast.expr, *body: ast.AST) -> None:
        match over:
            case ast.Call(ast.Name("enumerate"), [array, *_]):
                self._assign(target, Value(items=(Value(), self._visit(array).indexed(1))))
            case _:
                self._assign(target, self._visit(over)._replace(items=()).indexed(1))
        self._each(*body)


def flow_of(variant: Variant, step: str, memory: Mapping[str, np.ndarray]) -> Flow:
    """The flow of a step and the helpers that it calls. For `optimize`, its `problem` stands for the swarm."""
    flow, names = Flow(), STEPS.get(step, ["swarm"])
    arguments = [Value(role=name) if name in ("swarm", "p") else Value() for name in names]
    _Call(variant, memory, flow, variant.functions[step]).run(arguments, {})
    return flow
