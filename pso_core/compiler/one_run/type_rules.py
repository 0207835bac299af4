"""Declines each operation that numba would compile with another meaning than Python's, given the inferred types."""

import operator
from collections.abc import Iterator
from typing import Any, NamedTuple

from numba import types
from numba.core import ir, utils

from pso_core.compiler.one_run import Declined, library
from pso_core.compiler.one_run.kinds import element_of, is_array, kind_of, plain

_ARITHMETIC = (operator.add, operator.sub, operator.mul, operator.truediv, operator.floordiv, operator.mod)
_EQUALITY, _ORDER = (operator.eq, operator.ne), (operator.lt, operator.le, operator.gt, operator.ge)
_BITWISE, _SHIFTS = (operator.and_, operator.or_, operator.xor), (operator.lshift, operator.rshift)
_SEARCHES = {("int list", "int"), ("int tuple", "int"), ("int vector", "int"), ("string tuple", "string")}
_BASIC_INDICES = {"int", "slice", "None", "ellipsis"}
_REPLACED = {stand_in: name for name, stand_in in library.STAND_INS.items() if stand_in not in library.FUNCTIONS}


class Call(NamedTuple):
    """A call of one of the library's functions or methods."""

    function: Any  # or the name of a method
    arguments: dict[str, ir.Var]


def index_of(node: Any) -> Any:
    """The variable that holds the index. Numba's own unpacking of a tuple has none."""
    is_static = isinstance(node, ir.StaticSetItem) or getattr(node, "op", None) == "static_getitem"
    return node.index_var if is_static else node.index


def index_parts(index: types.Type) -> tuple[types.Type, ...]:
    return tuple(index) if isinstance(index, types.BaseTuple) else (index,)


def _may_be_none(numba_type: Any) -> bool:
    return isinstance(numba_type, types.Optional)


def _leaves(numba_type: Any) -> Iterator[Any]:
    """The type, and those of all that it holds."""
    yield (given := plain(numba_type))
    if isinstance(given, types.Array | types.List):
        yield from _leaves(given.dtype)
    elif isinstance(given, types.BaseTuple):
        for item in given:
            yield from _leaves(item)


def _keeps_its_meaning(source: Any, target: Any) -> bool:
    """Whether a value may be held as another type. A whole number may become a float."""
    source, target = plain(source), plain(target)
    if isinstance(source, types.BaseTuple) and isinstance(target, types.BaseTuple):
        return all(map(_keeps_its_meaning, source, target))
    return kind_of(source) in (kind_of(target), "None") or (source, target) == (types.int64, types.float64)


def _binary_fault(expr: Any, left: Any, right: Any) -> str | None:
    in_place = expr.op == "inplace_binop"
    operation = expr.immutable_fn if in_place else expr.fn
    kinds, elements = (kind_of(left), kind_of(right)), (element_of(left), element_of(right))
    if operation in (operator.is_, operator.is_not):
        allowed = True
    elif operation in _EQUALITY and (_may_be_none(left) or _may_be_none(right)):
        return "`==` and `!=` do not compile for a value that may be None"
    elif operation is operator.contains:
        allowed = kinds in _SEARCHES
    elif None in elements:
        allowed = (
            (operation in _EQUALITY and kinds in (("string", "string"), ("int tuple", "int tuple")))
            or (operation is operator.add and kinds[0] == kinds[1] and kinds[0] in library.LIST)
            or (operation is operator.mul and not in_place and "int" in kinds and not library.LIST.isdisjoint(kinds))
        )
    elif operation is operator.pow:
        if elements == ("int", "int") and getattr(right, "literal_value", -1) < 0:
            return (
                "a power of whole numbers compiles only with a constant exponent of 0 or more. Write 2.0**k, not 2**k"
            )
        allowed = "bool" not in elements
    elif operation is operator.floordiv and "float" in elements:  # numba rounds a / b down in arrays: 1 // 0.1 is 10
        allowed = not (is_array(left) or is_array(right))
    elif elements == ("bool", "bool"):  # NumPy's truth values and Python's add up differently
        allowed = operation in _EQUALITY + _BITWISE
    else:
        allowed = (
            operation in _ARITHMETIC + _EQUALITY + _ORDER
            or (operation in _BITWISE and "float" not in elements)
            or (operation in _SHIFTS and kinds == ("int", "int"))
            or (operation is operator.matmul and not in_place)
        )
    if in_place and is_array(left):
        result = "float" if operation is operator.truediv else max(elements, key=[None, "bool", "int", "float"].index)
        allowed &= (
            plain(left).mutable and result == elements[0] and getattr(plain(right), "ndim", 0) <= plain(left).ndim
        )
    symbol = utils.OPERATORS_TO_BUILTINS.get(expr.fn, "@")
    return None if allowed else f"`{symbol}` does not compile for {kinds[0]} and {kinds[1]}"


def _index_fault(container: Any, index: Any) -> str | None:
    parts = index_parts(index)
    kinds = [kind_of(part) for part in parts]
    if any(map(_may_be_none, parts)):
        return "an index that may be None does not compile"
    if not is_array(container):
        allowed = kind_of(container) != "string" and kinds in (["int"], ["slice"])
    elif isinstance(index, types.BaseTuple) and any(map(is_array, parts)):
        allowed = len(parts) == plain(container).ndim == 2 and (
            kinds == ["int vector"] * 2
            or (not {"int", "slice"}.isdisjoint(kinds) and not {"int vector", "bool vector"}.isdisjoint(kinds))
        )
    elif is_array(index):
        allowed = kinds[0] in ("int vector", "bool vector")
    else:
        allowed = _BASIC_INDICES.issuperset(kinds)
    return None if allowed else f"indexing {kind_of(container)} with {' and '.join(kinds)} does not compile"


def _store_fault(container: Any, index: Any, value: Any) -> str | None:
    if is_array(container):
        allowed = element_of(value) in ("bool", "int") or element_of(value) == element_of(container) == "float"
    else:
        allowed = kind_of(index) == "int" and _keeps_its_meaning(value, plain(container).dtype)
    if allowed:
        return None
    advice = ". Start it with floats, such as 0.0, or round with int()" if element_of(value) == "float" else ""
    return f"storing {kind_of(value)} in {kind_of(container)} does not compile{advice}"


class Checker:
    """Checks one function. Afterwards `called` says which of its calls go to the library."""

    def __init__(self, state: Any) -> None:
        self.typemap, self.called = state.typemap, dict[ir.Expr, Call]()
        self.statements = [statement for block in state.func_ir.blocks.values() for statement in block.body]
        self.definitions: dict[str, list[Any]] = {}
        for statement in self.statements:
            if isinstance(statement, ir.Assign):
                self.definitions.setdefault(statement.target.name, []).append(statement.value)

    def check(self) -> None:
        for statement in self.statements:
            if cause := self.fault(statement):
                raise Declined(statement.loc.filename, statement.loc.line, cause)

    def type(self, variable: ir.Var) -> Any:
        return self.typemap[variable.name]

    def origin(self, variable: ir.Var) -> Any:
        """What a variable that holds a function was first given. Numba copies it from block to block."""
        waiting, seen = [variable], set()
        while isinstance(value := waiting.pop(0), ir.Var) or getattr(value, "op", None) == "phi":
            if not isinstance(value, ir.Var):
                waiting += [each for each in value.incoming_values if each is not ir.UNDEFINED]
            elif value.name not in seen:
                seen.add(value.name)
                waiting += self.definitions[value.name]
        return value

    def fault(self, statement: Any) -> str | None:
        if isinstance(statement, ir.SetItem | ir.StaticSetItem):
            container, index = self.type(statement.target), self.type(index_of(statement))
            return _index_fault(container, index) or _store_fault(container, index, self.type(statement.value))
        if not isinstance(statement, ir.Assign):
            return None
        result, value = self.type(statement.target), statement.value
        for leaf in _leaves(result):
            is_odd_number = isinstance(leaf, types.Number) and not element_of(leaf)
            if is_odd_number or isinstance(leaf, types.LiteralList) or getattr(leaf, "ndim", None) == 0:
                return f"the type {leaf} does not compile. Numbers are bool, int and float, of 64 bits"
        if isinstance(value, ir.Var):
            return self.merge_fault([value], result)
        return self.expression_fault(value, result) if isinstance(value, ir.Expr) else None

    def merge_fault(self, sources: list[Any], target: Any) -> str | None:
        for source in (self.type(source) for source in sources if source is not ir.UNDEFINED):
            if not _keeps_its_meaning(source, target):
                return f"a variable, list or result cannot hold both {kind_of(source)} and {kind_of(target)}"
        return None

    def expression_fault(self, expr: Any, result: Any) -> str | None:
        match expr.op:
            case "phi":
                return self.merge_fault(expr.incoming_values, result)
            case "cast":
                return self.merge_fault([expr.value], result)
            case "build_list":
                return self.merge_fault(expr.items, result.dtype)
            case "binop" | "inplace_binop":
                return _binary_fault(expr, self.type(expr.lhs), self.type(expr.rhs))
            case "unary":
                kind = kind_of(self.type(expr.value))
                allowed = {
                    operator.not_: library.NUMBER | library.LIST,
                    operator.invert: library.ARRAY - library.FLOAT_ARRAY | library.INT,
                }.get(expr.fn, library.REALS)
                if kind not in allowed:
                    return f"`{utils.OPERATORS_TO_BUILTINS[expr.fn]}` does not compile for {kind}"
            case "getitem" | "static_getitem" if index_of(expr):
                return _index_fault(self.type(expr.value), self.type(index_of(expr)))
            case "getiter" | "exhaust_iter" if kind_of(self.type(expr.value)) == "string":
                return "a loop over a string does not compile"
            case "getattr":
                known = library.METHODS if isinstance(result, types.BoundFunction) else library.ATTRIBUTES
                if expr.attr not in known and not _is_callers(self.type(expr.value)):
                    return f"`.{expr.attr}` is not among the methods and attributes that compile"
            case "call":
                return self.call_fault(expr)
        return None

    def call_fault(self, expr: Any) -> str | None:
        callee, origin, given = self.type(expr.func), self.origin(expr.func), list(expr.args)
        if isinstance(callee, types.BoundFunction):
            if getattr(origin, "op", None) != "getattr":
                return "a method compiles only where it is called"
            function, given = origin.attr, [origin.value, *given]
        elif isinstance(callee, types.Function | types.NumberClass) and isinstance(origin, ir.Global):
            function = _REPLACED.get(origin.value, origin.value)
        elif kind_of(callee).endswith("dtype"):
            return "a type such as `int` can be called only by its own name"
        else:
            return None  # a helper, or the caller's object
        if function is slice and any(_may_be_none(self.type(bound)) for bound in given):
            return "a slice does not compile with a bound that may be None"
        forms = (library.METHODS if isinstance(function, str) else library.FUNCTIONS).get(function)
        if forms is None:  # `source.py` lets no other function through, so it is a helper, or numba's or our addition
            return None
        for form in forms:
            arguments = dict(zip(form, given, strict=False)) | dict(expr.kws)
            if len(arguments) == len(given) + len(expr.kws) and all(
                kind_of(self.type(argument)) in form.get(name, ()) for name, argument in arguments.items()
            ):
                self.called[expr] = Call(function, arguments)
                return self.method_fault(function, [self.type(argument) for argument in given])
        kinds = [kind_of(self.type(each)) for each in given] + [f"{n}={kind_of(self.type(v))}" for n, v in expr.kws]
        return f"`{getattr(function, '__name__', function)}` does not compile for ({', '.join(kinds)})"

    def method_fault(self, name: Any, given: list[Any]) -> str | None:
        if name == "append":
            return _store_fault(given[0], types.int64, given[1])
        if name in ("ravel", "reshape") and plain(given[0]).layout != "C":
            return f"`{name}` may or may not copy an array that has gaps or is transposed. Call `flatten` first"
        if name in ("fill", "sort") and not plain(given[0]).mutable:
            return f"`{name}` would change an array that compiled code can only read"
        return None


def _is_callers(numba_type: Any) -> bool:
    """Whether the type is one that the package defines, such as that of `problem`."""
    return type(plain(numba_type)).__module__.startswith("pso_core.")
