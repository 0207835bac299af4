"""Calls: of the user's own functions, of methods, and of the library."""

import ast
import inspect
from collections.abc import Callable, Collection
from types import FunctionType
from typing import Any

from numba.core.dispatcher import Dispatcher

from pso_core.compiler.global_draws import GLOBAL_DRAWS
from pso_core.compiler.views import METHODS, WIDE_METHODS
from pso_core.compiler.wide import Unsupported
from pso_core.compiler.wide.library import call_with
from pso_core.compiler.wide.library.by_lane import of_anything
from pso_core.compiler.wide.library.draws import DRAWS
from pso_core.compiler.wide.library.numpy_calls import call_method, call_numpy, is_numpy
from pso_core.compiler.wide.library.scalars import SCALAR_FUNCTIONS
from pso_core.compiler.wide.library.sequences import CONSUMERS, ITERATORS, LIST_METHODS, WITH_KEY
from pso_core.compiler.wide.library.ufuncs import special_function
from pso_core.compiler.wide.syntax.control import Method, kept
from pso_core.compiler.wide.syntax.expressions import Expressions
from pso_core.compiler.wide.syntax.source import Closure, constant, tree_of
from pso_core.compiler.wide.values.arrays import as_ndarray
from pso_core.compiler.wide.values.code import Code
from pso_core.compiler.wide.values.fields import Fields
from pso_core.compiler.wide.values.lists import Items, StoredList, is_list, items_of
from pso_core.compiler.wide.values.numbers import Number, describe, is_number
from pso_core.compiler.wide.values.python_types import kinds_of, of_numpy

Keywords = dict[str, Any]
_HARMLESS_OPTIONS = {"nopython", "cache", "boundscheck", "error_model", "forceinline", "inline", "nogil"}
_DRAWS_MODULE = "pso_core.compiler.global_draws"
_FIRST = "the first sequence"  # no variable can have this name


def _is_among(function: Any, table: Collection[Any]) -> bool:
    return any(function is each for each in table)


class Translator(Expressions):
    def __init__(self, code: Code, helpers: Collection[Callable[..., Any]]) -> None:
        super().__init__(code)
        self.view: Fields | None = None  # whose stream `np.random` draws from
        self.helpers = helpers
        self.end = self.flow.expect("end", {})  # for runs that a method ends

    def _Call(self, node: ast.Call) -> Any:
        code, function = self.code, self.value(node.func)
        if any(word.arg is None for word in node.keywords):
            raise Unsupported("`**` does not compile among a function's arguments")
        lazy = node.args[0] if len(node.args) == 1 and isinstance(node.args[0], ast.GeneratorExp) else None
        if lazy and _is_among(function, (any, all)) and not node.keywords:
            return self._until(function is any, lazy)
        changes, values = (code.effects, code.aliases.writes), []
        for argument in node.args:
            values += self._arguments(argument, consumed=_is_among(function, [*CONSUMERS, *WITH_KEY]))
        keywords = {str(word.arg): self.value(word.value) for word in node.keywords}
        result = self.call(function, values, keywords)
        is_lazy = any(isinstance(argument, ast.GeneratorExp) for argument in node.args)
        if is_lazy and len(values) + len(keywords) > 1 and changes != (code.effects, code.aliases.writes):
            raise Unsupported("a generator that draws or writes has a `key` or a start. Make it a list")
        return result

    def _arguments(self, node: ast.expr, consumed: bool) -> list[Any]:
        """`consumed`: the function goes through the whole of an iterator, which may therefore be made a list first."""
        if isinstance(node, ast.Starred):
            if not isinstance(values := self.value(node.value), tuple | list):
                raise Unsupported(f"`*` before {describe(values)} does not compile")
            return list(values)
        if consumed and isinstance(node, ast.GeneratorExp):
            with self.at(node):
                return [self._ListComp(node)]
        if isinstance(value := self.value(node), Items) and consumed:
            with self.at((node, "items")):
                return [self._mapped(lambda item: item, value)]
        return [value]

    def _GeneratorExp(self, node: ast.GeneratorExp) -> Any:
        raise Unsupported("a generator compiles only within `sum`, `min`, `max`, `any` and their like. Make it a list")

    def _until(self, wanted: bool, node: ast.GeneratorExp) -> Any:
        """`any` and `all` take no more from a generator than they need, which matters if it draws."""
        body: list[ast.stmt] = [ast.Return(ast.Constant(wanted))]
        body = [ast.If(node.elt, body, []) if wanted else ast.If(node.elt, [], body)]
        for part in node.generators[::-1]:
            for test in part.ifs[::-1]:
                body = [ast.If(test, body, [])]
            sequence = ast.Name(_FIRST, ast.Load()) if part is node.generators[0] else part.iter
            body = [ast.For(part.target, sequence, body, [])]
        tree = ast.Module([*body, ast.Return(ast.Constant(not wanted))], [])
        tree = self.code.known.setdefault((node, "as a function"), tree)  # the same nodes in every attempt
        first = items_of(self.code, self.value(node.generators[0].iter))
        return self.enter(self.frame.function, tree, {_FIRST: first}, self.frame)

    def call(self, function: Any, values: list[Any], keywords: Keywords) -> Any:
        code = self.code
        if isinstance(function, Method):
            return self._call_method(function.owner, function.name, values, keywords)
        if isinstance(function, Closure):
            name = getattr(function.node, "name", "lambda")
            variables = self._bound(name, function.signature, values, keywords, lambda default: default)
            return self.enter(function.frame.function, function.node, variables, function.frame)
        if isinstance(function, Dispatcher) and set(function.targetoptions) <= _HARMLESS_OPTIONS:
            return self.call_plain(function.py_func, values, keywords)  # as a step in plain Python does
        if isinstance(function, FunctionType) and (function in self.helpers or function.__module__ == _DRAWS_MODULE):
            return self.call_plain(function, values, keywords)
        if _is_among(function, GLOBAL_DRAWS):
            return self._call_draw(function, values, keywords)
        if special := special_function(function):
            return call_with(function.__name__, special, code, *values, **keywords)
        for table in (SCALAR_FUNCTIONS, ITERATORS, CONSUMERS):
            if _is_among(function, table):
                return call_with(function.__name__, table[function], code, *values, **keywords)
        if _is_among(function, WITH_KEY):
            return call_with(function.__name__, WITH_KEY[function], code, self._keys, *values, **keywords)
        if is_numpy(function):
            return call_numpy(code, function, values, keywords)
        if not callable(function):
            raise Unsupported(f"{describe(function)} cannot be called")
        raise Unsupported(f"`{getattr(function, '__name__', type(function).__name__)}` is no function that compiles")

    def _bound(
        self, name: str, signature: inspect.Signature, values: list[Any], keywords: Keywords, default: Any
    ) -> dict[str, Any]:
        if any(each.kind is each.VAR_KEYWORD for each in signature.parameters.values()):
            raise Unsupported("`**` does not compile among a function's arguments")
        try:
            bound = signature.bind(*values, **keywords)
        except TypeError as error:
            raise Unsupported(f"`{name}` does not take these arguments: {error}") from None
        given = set(bound.arguments)
        bound.apply_defaults()
        return {word: kept(value) if word in given else default(value) for word, value in bound.arguments.items()}

    def call_plain(self, function: Any, values: list[Any], keywords: Keywords) -> Any:
        signature = inspect.signature(function, follow_wrapped=False)
        variables = self._bound(function.__name__, signature, values, keywords, lambda x: constant(self.code, x))
        return self.enter(function, tree_of(function), variables)

    def _call_draw(self, function: Any, values: list[Any], keywords: Keywords) -> Any:
        place = self.code.place
        try:
            return self.call_plain(GLOBAL_DRAWS[function], [self.view, *values], keywords)
        except Unsupported as error:
            self.code.place = place  # the user's line, and not one of ours
            raise Unsupported(f"`{function.__name__}` does not compile with these arguments ({error})") from None

    def _mapped(self, function: Callable[[Any], Any], values: Any) -> Any:
        """The list of what the function gives for each item."""
        if (items := items_of(self.code, values)).written_out and items.length:
            written = []
            for k in range(items.length):
                with self.at(k):
                    written.append(kept(function(items.item(k))))
            return written
        result = StoredList(self.code, "mapped")

        def add(item: Any) -> bool:
            result.append(function(item))
            return True

        self.for_each(items, add)
        return result

    def _keys(self, key: Any, items: Any) -> Any:
        writes = self.code.aliases.writes
        keys = self._mapped(lambda item: self.call(key, [item], {}), items)
        if writes != self.code.aliases.writes:
            raise Unsupported("a `key` function writes to an array or a list")
        return keys

    def _call_method(self, owner: Any, name: str, values: list[Any], keywords: Keywords) -> Any:
        code = self.code
        if isinstance(owner, Fields):
            return self._call_view(owner, name, values, keywords)
        if is_list(owner):
            return call_with(name, LIST_METHODS[name], code, self._keys, owner, *values, **keywords)
        return call_method(owner, name, values, keywords)

    def _call_view(self, view: Fields, name: str, values: list[Any], keywords: Keywords) -> Any:
        code = self.code
        if name in DRAWS:
            return call_with(name, DRAWS[name], view, *values, **keywords)
        if name in WIDE_METHODS:
            checks, code.checks = code.checks, False
            result = self.call_plain(METHODS[name], [view, *values], keywords)
            code.checks = checks
            return result
        if any(bool in kinds_of(code.number(x).types) for x in [*values, *keywords.values()] if is_number(x)):
            raise Unsupported(f"`{name}` takes no True or False")
        arguments = [x if is_number(x) else as_ndarray(code, x) for x in values]
        result = of_anything(code, name, [view, *arguments], keywords)
        view.note_changes()
        if "_active" in view:
            self.flow.leave_unless(view.get("_active"), self.end, {})
        return result.typed(of_numpy(result.kind)) if isinstance(result, Number) else result
