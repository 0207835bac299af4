"""Control flow: branches, loops, and the bodies of the user's own functions, which are written out in place."""

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from types import FunctionType
from typing import Any

from pso_core.compiler.wide import Unsupported
from pso_core.compiler.wide.syntax.flow import Flow, Junction
from pso_core.compiler.wide.syntax.source import Frame, in_scope, local_names
from pso_core.compiler.wide.syntax.variables import Variables
from pso_core.compiler.wide.values.arrays import Array, as_array, is_sequence
from pso_core.compiler.wide.values.code import Code
from pso_core.compiler.wide.values.lists import Items, items_of
from pso_core.compiler.wide.values.numbers import Number, describe

_RESULT, _COUNT, _VALUE = "the result", "the count", "the value"  # no variable can have these names


@dataclass
class Method:
    owner: Any
    name: str
    description = "a method"


def kept(value: Any) -> Any:
    """`value`, fit to be given a name: formulas are worked out."""
    if isinstance(value, Items):
        raise Unsupported(f"{describe(value)} must be used where it is made")
    if isinstance(value, Method):
        return Method(kept(value.owner), value.name)
    if isinstance(value, Array):
        return value.stored()
    return tuple(map(kept, value)) if isinstance(value, tuple) else value


class Control(ABC):
    """A method that gives a bool says whether any run can come to the next statement."""

    def __init__(self, code: Code) -> None:
        self.code, self.flow = code, Flow(code)
        self.frames: list[Frame] = []

    @abstractmethod
    def value(self, node: ast.expr) -> Any: ...

    @abstractmethod
    def run(self, body: Sequence[ast.stmt]) -> bool: ...

    @property
    def frame(self) -> Frame:
        return self.frames[-1]

    @contextmanager
    def at(self, step: Hashable) -> Iterator[None]:
        """Track the site and the source line during the block. After an exception they stay, for the message."""
        code = self.code
        site, place = code.site, code.place
        code.site = (*site, step)
        if isinstance(step, ast.AST) and hasattr(step, "lineno"):
            code.place = (self.frame.function.__code__.co_filename, step.lineno)
        yield
        code.site, code.place = site, place

    @contextmanager
    def inside(
        self, function: FunctionType, node: ast.AST, variables: Variables, outer: Frame | None
    ) -> Iterator[Frame]:
        if any(frame.node is node for frame in self.frames):
            raise Unsupported("a function calls itself")
        place, self.code.place = self.code.place, (function.__code__.co_filename, self.code.place[1])
        own_names = local_names(self.code, node).union(variables)
        self.code.place = place
        self.frames.append(Frame(function, node, variables, outer, own_names))
        yield self.frame
        self.frames.pop()

    def enter(self, function: FunctionType, node: Any, variables: Variables, outer: Frame | None = None) -> Any:
        """The result of a function's or a lambda's body."""
        with self.inside(function, node, variables, outer) as frame:
            if isinstance(node, ast.Lambda):
                return self.value(node.body)
            *body, last = node.body if isinstance(node.body[-1], ast.Return) else [*node.body, ast.Return(None)]
            if not any(isinstance(x, ast.Return) and x is not last for x in in_scope(node)):
                if self.run(body):
                    return last.value and self.value(last.value)
            else:
                frame.end = self.flow.expect("return", {_RESULT: None})
                if self.run(node.body):
                    self.leave(None)
                if self._resume(self.flow.reach()):
                    return frame.look_up(self.code, _RESULT)
            raise Unsupported("this function never returns")

    def leave(self, result: Any) -> None:
        assert self.frame.end is not None
        self.flow.jump(self.frame.end, {_RESULT: kept(result)})

    def _resume(self, variables: Variables | None) -> bool:
        self.frame.variables = variables or {}
        return variables is not None

    def jump(self, target: Junction) -> bool:
        self.flow.jump(target, self.frame.variables)
        return False

    def truth_of(self, value: Any) -> Any:
        if value is None or type(value) in (bool, int, float, str) or isinstance(value, tuple | list):
            return bool(value)
        if is_sequence(value) and (array := as_array(self.code, value)).nesting:
            return self.code.number(array.shape[0]).ne(0)
        number = self.code.number(value).to(bool)
        return number.new(number.ir)  # Python's own bool

    def branch(self, condition: Any, if_true: Callable[[], bool], if_false: Callable[[], bool]) -> bool:
        if not isinstance(condition, Number):
            return if_true() if condition else if_false()
        after = self.flow.expect("after", self.frame.variables)
        otherwise = self.flow.expect("otherwise", self.frame.variables)
        self.flow.leave_unless(condition, otherwise, self.frame.variables)
        if if_true():
            self.jump(after)
        if self._resume(self.flow.reach()) and if_false():
            self.jump(after)
        return self._resume(self.flow.reach())

    def either(self, condition: Any, if_true: Callable[[], Any], if_false: Callable[[], Any]) -> Any:
        """The value of one of two expressions. Only the runs that need it work it out."""

        def giving(expression: Callable[[], Any]) -> bool:
            value = kept(expression())
            self.frame.variables[_VALUE] = value
            return True

        self.branch(condition, lambda: giving(if_true), lambda: giving(if_false))
        value = self.frame.look_up(self.code, _VALUE)
        del self.frame.variables[_VALUE]
        return value

    @contextmanager
    def _otherwise(self, statements: Sequence[ast.stmt]) -> Iterator[tuple[Junction, Junction]]:
        """Around a loop and its `else`. Gives where the loop's end leads, and where `break` does."""
        broken = self.flow.expect("broken", self.frame.variables) if statements else None
        done = self.flow.expect("done", self.frame.variables)
        yield done, broken or done
        if statements and self._resume(self.flow.reach()) and self.run(statements):
            self.jump(broken or done)

    def loop(
        self, goes_on: Callable[[], Any], body: Callable[[], bool], orelse: Sequence[ast.stmt], may_be_endless: bool
    ) -> bool:
        code, flow = self.code, self.flow
        with self._otherwise(orelse) as (done, broken):
            head = Junction(flow, "head", self.frame.variables)
            head.take(self.frame.variables)
            code.builder.branch(head.block)
            with code.aliases.repeated():
                self._resume(head.open(fewer=done.divergent or (done.key, "passed") in code.known))
                if (condition := goes_on()) is not True:
                    flow.leave_unless(condition, done, self.frame.variables)
                if self._round(broken, body):
                    if may_be_endless:
                        code.heed_signals()
                    head.take(self.frame.variables)
                    code.branch_back(head.block)
        return self._resume(flow.reach())

    def _round(self, broken: Junction, body: Callable[[], bool]) -> bool:
        self.frame.loops.append((self.flow.expect("next", self.frame.variables), broken))
        if body():
            self.jump(self.frame.loops[-1][0])
        self.frame.loops.pop()
        return self._resume(self.flow.reach())

    def for_each(self, values: Any, body: Callable[[Any], bool], orelse: Sequence[ast.stmt] = ()) -> bool:
        items, name = items_of(self.code, values), f"{_COUNT} {len(self.code.site)}"
        if items.written_out:
            with self._otherwise(orelse) as (done, broken):
                for k in range(items.length):
                    with self.at(k):
                        if not self._round(broken, partial(body, items.item(k))):
                            break
                else:
                    self.jump(done)
            return self._resume(self.flow.reach())

        def count() -> Number:
            return self.code.number(self.frame.variables[name])

        def step() -> bool:
            resizes, k = [each.resizes for each in items.lists], count()
            self.frame.variables[name] = k + 1
            goes_on = body(items.item(k))
            if resizes != [each.resizes for each in items.lists]:
                raise Unsupported("a list changes its length while a loop goes through it")
            return goes_on

        self.frame.variables[name] = 0
        goes_on = self.loop(lambda: count() < items.length, step, orelse, not items.is_short)
        self.frame.variables.pop(name, None)
        return goes_on
