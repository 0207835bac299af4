"""Expressions: their values are constants, numbers, arrays, lists, views and functions."""

import ast
import operator
from collections.abc import Callable, Collection
from types import ModuleType
from typing import Any

import numpy as np

from pso_core.compiler.views import METHODS
from pso_core.compiler.wide import Unsupported
from pso_core.compiler.wide.library.by_lane import Transposed
from pso_core.compiler.wide.library.draws import DRAWS
from pso_core.compiler.wide.library.numpy_calls import ARRAY_METHODS, call_numpy
from pso_core.compiler.wide.library.operators import folded, operate
from pso_core.compiler.wide.library.powers import inverse_power
from pso_core.compiler.wide.library.sequences import (
    LIST_METHODS,
    concatenated,
    contains,
    is_python_sequence,
    repeated,
    sliced,
)
from pso_core.compiler.wide.syntax.control import Method, kept
from pso_core.compiler.wide.syntax.source import Closure, constant
from pso_core.compiler.wide.syntax.statements import Statements
from pso_core.compiler.wide.syntax.variables import Maybe
from pso_core.compiler.wide.values.arrays import Array, as_array, is_ndarray
from pso_core.compiler.wide.values.fields import Fields
from pso_core.compiler.wide.values.indexing import get_item, position
from pso_core.compiler.wide.values.lists import WRITTEN_OUT, Range, StoredList, is_list, new_list
from pso_core.compiler.wide.values.numbers import Number, describe, is_number
from pso_core.compiler.wide.values.python_types import of_python

SYMBOLS: dict[Any, str] = {
    **{ast.Add: "add", ast.Sub: "sub", ast.Mult: "mul", ast.Div: "truediv", ast.FloorDiv: "floordiv", ast.Mod: "mod"},
    **{ast.Pow: "pow", ast.BitAnd: "and_", ast.BitOr: "or_", ast.BitXor: "xor", ast.LShift: "lshift"},
    **{ast.RShift: "rshift", ast.USub: "neg", ast.UAdd: "pos", ast.Invert: "invert"},
    **{ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge", ast.Eq: "eq", ast.NotEq: "ne"},
}
_LITERAL_PARTS = (ast.Constant, ast.BinOp, ast.UnaryOp, ast.operator, ast.unaryop)


def _methods_of(owner: Any) -> Collection[str]:
    if isinstance(owner, Fields):
        return [*DRAWS, *METHODS] if owner.kind.wide else []
    if is_list(owner):
        return LIST_METHODS
    return ARRAY_METHODS if is_ndarray(owner) else []


class Expressions(Statements):
    """Each method for a node in `ast` is named after it."""

    def _Constant(self, node: ast.Constant) -> Any:
        return node.value

    def _Name(self, node: ast.Name) -> Any:
        return self.frame.look_up(self.code, node.id)

    def _NamedExpr(self, node: ast.NamedExpr) -> Any:
        self.bind(node.target, value := kept(self.value(node.value)))
        return value

    def _Tuple(self, node: ast.Tuple) -> tuple[Any, ...]:
        return tuple(map(self.value, node.elts))

    def _List(self, node: ast.List) -> Any:
        return new_list(self.code, [kept(self.value(part)) for part in node.elts])

    def _Slice(self, node: ast.Slice) -> slice:
        return slice(*(part and self.value(part) for part in (node.lower, node.upper, node.step)))

    def _Lambda(self, node: ast.Lambda) -> Closure:
        return self.closure(node)

    def combine(self, symbol: Any, left: Any, right: Any) -> Any:
        code = self.code
        if isinstance(symbol, ast.MatMult):
            if not (is_ndarray(left) or is_ndarray(right)):
                raise Unsupported("`@` needs arrays")
            return call_numpy(code, np.matmul, [left, right], {})
        if isinstance(symbol, ast.Add) and is_python_sequence(left) and is_python_sequence(right):
            return concatenated(code, left, right)
        if isinstance(symbol, ast.Mult):
            for items, count in ((left, right), (right, left)):
                if is_list(items) and is_number(count):
                    return repeated(code, items, count)
        if isinstance(symbol, ast.In | ast.NotIn):
            return contains(code, right, left) ^ isinstance(symbol, ast.NotIn)
        if isinstance(symbol, ast.Is | ast.IsNot):
            if left is not None and right is not None:
                raise Unsupported("`is` compiles only beside None. Compare numbers with `==`")
            return (left is right) == isinstance(symbol, ast.Is)
        return operate(code, getattr(operator, SYMBOLS[type(symbol)]), left, right)

    def _BinOp(self, node: ast.BinOp) -> Any:
        left, right = self.value(node.left), self.value(node.right)
        if isinstance(node.op, ast.Pow):
            is_literal = all(isinstance(part, _LITERAL_PARTS) for part in ast.walk(node))
            if is_literal and (value := folded(operator.pow, left, right)) is not None:
                return value
            if isinstance(node.right, ast.UnaryOp) and (value := inverse_power(self.code, left, right)) is not None:
                return value
        return self.combine(node.op, left, right)

    def _UnaryOp(self, node: ast.UnaryOp) -> Any:
        if isinstance(node.op, ast.Not):
            return self.truth(node.operand) ^ True
        return operate(self.code, getattr(operator, SYMBOLS[type(node.op)]), self.value(node.operand))

    def _is_plain_number(self, node: ast.expr) -> bool:
        """Whether it is a number that can be read even in the runs that do not need it."""
        if isinstance(node, ast.Name):
            return is_number(self.frame.variables.get(node.id))
        return isinstance(node, ast.Constant) and is_number(node.value)

    def _IfExp(self, node: ast.IfExp) -> Any:
        condition = self.truth(node.test)
        if isinstance(condition, Number) and self._is_plain_number(node.body) and self._is_plain_number(node.orelse):
            return condition.either(self.value(node.body), self.value(node.orelse))
        return self.either(condition, lambda: self.value(node.body), lambda: self.value(node.orelse))

    def _short_circuit(self, is_and: bool, first: Any, rest: Callable[[], Any]) -> Any:
        truth = self.truth_of(first)
        with self.at("rest"):
            return self.either(truth if is_and else truth ^ True, rest, lambda: first)

    def truth(self, node: ast.expr, k: int = 0) -> Any:
        """In a test, the operands of `and` and `or` need not be of one kind."""
        if not isinstance(node, ast.BoolOp):
            return self.truth_of(self.value(node))
        if k + 1 == len(node.values):
            return self.truth(node.values[k])
        with self.at((node, k)):
            first = self.truth(node.values[k])
            return self._short_circuit(isinstance(node.op, ast.And), first, lambda: self.truth(node, k + 1))

    def _BoolOp(self, node: ast.BoolOp, k: int = 0) -> Any:
        first = self.value(node.values[k])
        if k + 1 == len(node.values):
            return first
        return self._short_circuit(isinstance(node.op, ast.And), first, lambda: self._BoolOp(node, k + 1))

    def _Compare(self, node: ast.Compare, k: int = 0, left: Any = None) -> Any:
        match node:
            case ast.Compare(ast.Name(name), [ast.Is() | ast.IsNot() as symbol], [ast.Constant(None)]):
                if isinstance(found := self.frame.find(self.code, name), Maybe):
                    return found.is_none(self.code, name) ^ isinstance(symbol, ast.IsNot)
        left, right = left if k else self.value(node.left), self.value(node.comparators[k])
        result = self.combine(node.ops[k], left, right)
        if k + 1 == len(node.ops):
            return result
        return self._short_circuit(True, result, lambda: self._Compare(node, k + 1, right))

    def item(self, owner: Any, subscript: Any) -> Any:
        code = self.code
        if isinstance(subscript, slice) and is_python_sequence(owner):
            return sliced(code, owner, subscript)
        if isinstance(owner, tuple | list):
            if type(subscript) is int and -len(owner) <= subscript < len(owner):
                return owner[subscript]
            if len(owner) <= WRITTEN_OUT and not all(map(is_number, owner)):
                return self._one_of(owner, position(code, subscript, len(owner)))
        return get_item(as_array(code, owner), subscript)

    def _one_of(self, items: Any, place: Number) -> Any:
        """The item at `place`, picked by branches, so that the items may differ in shape."""
        if len(items) == 1:
            return items[0]
        with self.at(len(items)):
            return self.either(place.eq(0), lambda: items[0], lambda: self._one_of(items[1:], place - 1))

    def _Subscript(self, node: ast.Subscript) -> Any:
        return self.item(self.value(node.value), self.value(node.slice))

    def _Attribute(self, node: ast.Attribute) -> Any:
        return self.attribute(self.value(node.value), node.attr)

    def attribute(self, owner: Any, name: str) -> Any:
        if isinstance(owner, ModuleType) and hasattr(owner, name):
            return constant(self.code, getattr(owner, name))
        if isinstance(owner, Fields) and name in owner:
            return owner.get(name)
        if is_ndarray(owner):
            if name in ("shape", "size", "ndim"):
                return getattr(owner, name)
            if name == "T":
                return Transposed.of(owner) if owner.ndim > 1 else owner
        if name in _methods_of(owner):
            return Method(owner, name)
        raise Unsupported(f"`.{name}` of {describe(owner)} does not compile")

    def _ListComp(self, node: ast.ListComp | ast.GeneratorExp) -> Any:
        first = self.value(node.generators[0].iter)
        if (many := self._as_one_draw(node, first)) is not None:
            return new_list(self.code, many.typed(of_python(float)))
        result = StoredList(self.code)

        def level(k: int) -> bool:
            if k == len(node.generators):
                result.append(self.value(node.elt))
                return True
            part = node.generators[k]

            def passing(tests: list[ast.expr]) -> bool:
                if not tests:
                    return level(k + 1)
                with self.at(tests[0]):
                    return self.branch(self.truth(tests[0]), lambda: passing(tests[1:]), lambda: True)

            with self.at(k):
                values = self.value(part.iter) if k else first
                return self.for_each(values, lambda item: self.bind(part.target, item) and passing(part.ifs))

        with self.inside(self.frame.function, node, {}, self.frame):
            level(0)
        return result

    def _as_one_draw(self, node: ast.ListComp | ast.GeneratorExp, values: Any) -> Array | None:
        """`[view.normal() for _ in range(n)]` is `view.normal(size=n)`, which is quicker."""
        match node.elt, node.generators, values:
            case (
                ast.Call(ast.Attribute(ast.Name() as view, "normal"), [], []),
                [ast.comprehension(ast.Name(name), ifs=[])],
                Range(),
            ) if name != view.id and isinstance(owner := self.value(view), Fields):
                return DRAWS["normal"](owner, size=values.length)
        return None
