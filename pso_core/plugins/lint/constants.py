"""Whether a variant is only standard PSO with other constants. Where its code leaves a doubt, it is not."""

import ast
import builtins
import math
from collections.abc import Callable
from typing import Any

from pso_core.plugins.lint.source import definition
from pso_core.plugins.parameters import of_class
from pso_core.plugins.variant import Variant
from pso_core.swarm import Standard

# The steps that can restate standard PSO's, with the degree in `swarm.progress` that they may have: w falls linearly.
_DEGREES = {"inertia": 1, "coefficients": 0}
_IDLE_IF_EMPTY = ("start", "prepare", "perturb")
_ARITHMETIC = (abs, float, min, max, *filter(callable, vars(math).values()))


class _Formula:
    """The body of a step, read as a polynomial in `swarm.progress`. Anything else has an infinite degree."""

    def __init__(self, step: Callable[..., Any], node: ast.FunctionDef) -> None:
        self.globals = vars(builtins) | step.__globals__
        self.arguments = [argument.arg for argument in node.args.args]
        self.locals = dict.fromkeys((*step.__code__.co_varnames, *step.__code__.co_freevars), math.inf)

    def returned(self, body: list[ast.stmt]) -> float:
        for statement in body:
            match statement:
                case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                    if name not in self.locals or name in self.arguments or (degree := self._degree(value)) > 1:
                        break
                    self.locals[name] = degree
                case ast.Return(ast.expr() as value):
                    return self._degree(value)
                case _:
                    break
        return math.inf

    def _global(self, node: ast.expr) -> Any:
        if isinstance(node, ast.Attribute):
            return getattr(self._global(node.value), node.attr, None)
        return self.globals.get(node.id) if isinstance(node, ast.Name) and node.id not in self.locals else None

    def _degree(self, node: ast.expr) -> float:
        match node:
            case ast.Name(name) if name in self.locals:
                return self.locals[name]
            case ast.Attribute(ast.Name(owner), "progress") if [owner] == self.arguments[:1]:
                return 1
            case ast.Attribute(ast.Name(owner)) if [owner] == self.arguments[2:3]:  # a parameter
                return 0
            case ast.UnaryOp(ast.USub(), operand):
                return self._degree(operand)
            case ast.Tuple(parts):
                return max(map(self._degree, parts), default=math.inf)
            case ast.BinOp(left, ast.Add() | ast.Sub(), right):
                return max(self._degree(left), self._degree(right))
            case ast.BinOp(left, ast.Mult(), right):
                return self._degree(left) + self._degree(right)
            case ast.BinOp(left, ast.Div(), right) if self._degree(right) == 0:
                return self._degree(left)
            case ast.BinOp(left, _, right) if self._degree(left) == self._degree(right) == 0:
                return 0
            case ast.Call(function, arguments, []) if any(self._global(function) is known for known in _ARITHMETIC):
                return math.inf if any(map(self._degree, arguments)) else 0
        return 0 if isinstance(node, ast.Constant) or isinstance(self._global(node), int | float) else math.inf


def _is_standard(name: str, step: Callable[..., Any]) -> bool:
    if not isinstance(node := definition(step), ast.FunctionDef):
        return False
    said = (line for line in node.body if not isinstance(line, ast.Pass))
    body = [line for line in said if not (isinstance(line, ast.Expr) and isinstance(line.value, ast.Constant))]
    if name in _DEGREES:
        return _Formula(step, node).returned(body) <= _DEGREES[name]
    return name in _IDLE_IF_EMPTY and not body


def as_standard_pso(variant: Variant) -> str:
    """A sentence that says so, if all its code that runs only sets standard PSO's constants. Otherwise nothing."""
    steps = {name: step for name, step in variant.functions.items() if name != "memory"}  # which only steps can use
    if not variant.is_swarm or not all(_is_standard(name, step) for name, step in steps.items()):
        return ""
    changed = any(variant.parameters[name].default != usual.default for name, usual in of_class(Standard).items())
    constants = " with other constants" if changed or steps.keys() & _DEGREES else ", with its usual constants"
    return f"It is standard PSO{constants}: no code of its own changes how the swarm searches."
