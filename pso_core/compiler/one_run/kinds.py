"""Numba's types under plain names, such as "float", "int vector" and "float list". The subset is stated in these."""

from typing import Any

from numba import types

SCALARS = {types.boolean: "bool", types.int64: "int", types.float64: "float"}
_OTHERS = {
    types.NoneType: "None",
    types.UnicodeType: "string",
    types.RangeType: "range",
    types.Function: "function",
    types.IteratorType: "iterator",
    types.SliceType: "slice",
    types.EllipsisType: "ellipsis",
    types.NumPyRandomGeneratorType: "generator",
}


def plain(numba_type: Any) -> Any:
    """The type without what numba knows of the value: that it is a certain constant, or that it may be None."""
    return types.unliteral(numba_type.type if isinstance(numba_type, types.Optional) else numba_type)


def kind_of(numba_type: Any) -> str:
    """A type that is outside the subset keeps numba's name."""
    given = plain(numba_type)
    if isinstance(given, types.Array) and given.ndim:
        return f"{kind_of(given.dtype)} {('vector', 'matrix', 'array')[min(given.ndim, 3) - 1]}"
    if isinstance(given, types.List):
        return f"{kind_of(given.dtype)} list"
    if isinstance(given, types.Tuple | types.UniTuple):
        kinds = {kind_of(item) for item in given}
        if kinds == {"int", "float"}:
            return "number tuple"
        return f"{kinds.pop()} tuple" if len(kinds) == 1 else "mixed tuple"
    if isinstance(given, types.NumberClass):
        return f"{kind_of(given.dtype)} dtype"
    return SCALARS.get(given) or next((name for base, name in _OTHERS.items() if isinstance(given, base)), str(given))


def element_of(numba_type: Any) -> str | None:
    """The kind "bool", "int" or "float", for such a number or an array of them."""
    given = plain(numba_type)
    return SCALARS.get(given.dtype if isinstance(given, types.Array) else given)


def is_array(numba_type: Any) -> bool:
    return isinstance(plain(numba_type), types.Array)
