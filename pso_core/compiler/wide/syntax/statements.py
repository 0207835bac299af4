"""Statements. Each method is named after its node in `ast`, and gives False if no run can come to the next."""

import ast
import builtins
import operator
from abc import abstractmethod
from collections.abc import Sequence
from inspect import Parameter, Signature
from typing import Any

from pso_core.compiler.wide import Unsupported, Unsure
from pso_core.compiler.wide.library.operators import operate
from pso_core.compiler.wide.syntax.control import Control, kept
from pso_core.compiler.wide.syntax.source import Closure, Definition
from pso_core.compiler.wide.values.arrays import as_array, is_ndarray, require_equal
from pso_core.compiler.wide.values.fields import Fields
from pso_core.compiler.wide.values.indexing import assign, set_item
from pso_core.compiler.wide.values.lists import changeable, is_list, items_of
from pso_core.compiler.wide.values.numbers import Number
from pso_core.compiler.wide.values.python_types import NO_AXES


def excerpt(node: ast.AST) -> str:
    text = ast.unparse(node).partition("\n")[0]
    return f"`{text}`" if len(text) <= 40 else f"`{text[:37]}...`"


class Statements(Control):
    @abstractmethod
    def truth(self, node: ast.expr) -> Any: ...

    @abstractmethod
    def item(self, owner: Any, subscript: Any) -> Any: ...

    @abstractmethod
    def attribute(self, owner: Any, name: str) -> Any: ...

    @abstractmethod
    def combine(self, symbol: ast.AST, left: Any, right: Any) -> Any: ...

    def value(self, node: ast.AST) -> Any:
        """Translate an expression or a statement, by the method that is named after its type."""
        with self.at(node):
            if not hasattr(self, name := f"_{type(node).__name__}"):
                raise Unsupported(f"{excerpt(node)} does not compile")
            return getattr(self, name)(node)

    def run(self, body: Sequence[ast.stmt]) -> bool:
        return all(self.value(node) is not False for node in body)

    def bind(self, target: ast.expr, value: Any) -> bool:
        if isinstance(target, ast.Name):
            self.frame.variables[target.id] = kept(value)
        elif isinstance(target, ast.Tuple | ast.List):
            for part, item in zip(target.elts, self._unpacked(value, len(target.elts)), strict=True):
                self.bind(part, item)
        elif isinstance(target, ast.Subscript):
            self._set_item(self.value(target.value), self.value(target.slice), value)
        elif isinstance(target, ast.Attribute) and isinstance(owner := self.value(target.value), Fields):
            owner.set(target.attr, value)
        else:
            raise Unsupported(f"an assignment to {excerpt(target)} does not compile")
        return True

    def _unpacked(self, value: Any, count: int) -> list[Any]:
        if isinstance(value, tuple | list):
            parts = list(value)
        elif (items := items_of(self.code, value)).written_out:
            parts = [items.item(k) for k in range(items.length)]
        else:
            require_equal(self.code, items.length, count)
            parts = [items.item(self.code.number(k)) for k in range(count)]
        if len(parts) != count:
            raise Unsupported(f"{len(parts)} values are unpacked into {count} names")
        return [kept(part) for part in parts]

    def _set_item(self, owner: Any, subscript: Any, value: Any) -> None:
        if is_ndarray(owner):
            set_item(owner, subscript, value)
        else:
            changeable(self.code, owner).set(subscript, value)

    def closure(self, node: Definition) -> Closure:
        given = node.args
        if given.kwarg:
            raise Unsupported("`**` does not compile among a function's arguments")
        positional: list[tuple[ast.arg, Any]] = [(each, Parameter.POSITIONAL_ONLY) for each in given.posonlyargs]
        positional += [(each, Parameter.POSITIONAL_OR_KEYWORD) for each in given.args]
        defaults = [None] * (len(positional) - len(given.defaults)) + given.defaults
        listed = [(*each, default) for each, default in zip(positional, defaults, strict=True)]
        if given.vararg:
            listed.append((given.vararg, Parameter.VAR_POSITIONAL, None))
        for each, default in zip(given.kwonlyargs, given.kw_defaults, strict=True):
            listed.append((each, Parameter.KEYWORD_ONLY, default))
        parameters = [
            Parameter(each.arg, kind, default=kept(self.value(default)) if default else Parameter.empty)
            for each, kind, default in listed
        ]
        return Closure(node, self.frame, Signature(parameters))

    def _Assign(self, node: ast.Assign) -> None:
        value = self.value(node.value)
        value = kept(value) if len(node.targets) > 1 else value
        for target in node.targets:
            self.bind(target, value)

    def _AnnAssign(self, node: ast.AnnAssign) -> None:
        if node.value:
            self.bind(node.target, self.value(node.value))

    def _AugAssign(self, node: ast.AugAssign) -> None:
        target = node.target
        if isinstance(target, ast.Subscript):
            owner, subscript = self.value(target.value), kept(self.value(target.slice))
            old = self.item(owner, subscript)
            self._set_item(owner, subscript, self._updated(node, old))
        elif isinstance(target, ast.Attribute):
            if not isinstance(owner := self.value(target.value), Fields):
                raise Unsupported(f"an assignment to {excerpt(target)} does not compile")
            owner.set(target.attr, self._updated(node, self.attribute(owner, target.attr)))
        elif is_ndarray(old := self.value(target)):
            assign(old, self._updated(node, old))
        elif is_list(old) and isinstance(node.op, ast.Add):
            if not (more := as_array(self.code, self.value(node.value))).nesting:
                raise Unsupported("`+=` of a list and an array makes an array. Use `extend`, or `np.array`")
            changeable(self.code, old).extend(more)
        else:
            self.bind(target, self._updated(node, old))

    def _updated(self, node: ast.AugAssign, old: Any) -> Any:
        """The new value in `old += ...` and its like."""
        if is_list(old) or (isinstance(old, Number) and NO_AXES in old.types):
            raise Unsupported(f"{excerpt(node)} changes in place a list, or an array without axes")
        new = self.combine(node.op, old, self.value(node.value))
        if is_ndarray(old) and (new.ndim != old.ndim or new.sample.kind is not old.sample.kind):
            raise Unsupported("in place, an array cannot get more axes, or fractions among its whole numbers")
        return new

    def _Expr(self, node: ast.Expr) -> None:
        kept(self.value(node.value))

    def _Pass(self, node: ast.Pass) -> bool:
        return True

    def _FunctionDef(self, node: ast.FunctionDef) -> None:
        if node.decorator_list:
            raise Unsupported("an inner function cannot be decorated")
        self.frame.variables[node.name] = self.closure(node)

    def _If(self, node: ast.If) -> bool:
        return self.branch(self.truth(node.test), lambda: self.run(node.body), lambda: self.run(node.orelse))

    def _While(self, node: ast.While) -> bool:
        return self.loop(lambda: self.truth(node.test), lambda: self.run(node.body), node.orelse, self.code.checks)

    def _For(self, node: ast.For) -> bool:
        values = self.value(node.iter)
        return self.for_each(values, lambda item: self.bind(node.target, item) and self.run(node.body), node.orelse)

    def _Continue(self, node: ast.Continue) -> bool:
        return self.jump(self.frame.loops[-1][0])

    def _Break(self, node: ast.Break) -> bool:
        return self.jump(self.frame.loops[-1][1])

    def _Return(self, node: ast.Return) -> bool:
        self.leave(node.value and self.value(node.value))
        return False

    def _Raise(self, node: ast.Raise) -> bool:
        """Python is asked for the true exception afterwards, so what is hard to work out is left out."""
        match node.exc:
            case ast.Call(ast.Name(name), [ast.Constant(str(message))]) if name.endswith("Error") and hasattr(
                builtins, name
            ):
                self.code.fail(getattr(builtins, name), message)
            case _:
                self.code.fail(Unsure, "the step raises an exception")
        return False

    def _Assert(self, node: ast.Assert) -> None:
        if __debug__:
            fails = operate(self.code, operator.xor, self.truth(node.test), True)
            self.code.refuse(fails, AssertionError, "an assertion fails")
