"""The types that a number may have in Python.

Compiled code holds a number as one of three *kinds*. Python has two types for each, its own and NumPy's, and they
behave differently: `True + True` is 2 or True, `1.0 / 0.0` is an error or infinity. After a branch a number may have
any of several types, and is held as the widest of their kinds. The type of a result is found by asking Python.
"""

import warnings
from collections.abc import Callable
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from pso_core.compiler.wide import Unsupported

Types = frozenset[type]

KINDS = (bool, int, float)  # each holds the ones before it
NUMPY_TYPE: dict[type, type] = {bool: np.bool_, int: np.int64, float: np.float64}
KIND_OF: dict[type, type] = {each: kind for kind in KINDS for each in (kind, NUMPY_TYPE[kind])}
NO_AXES = np.ndarray  # among a number's types: it may be an array without axes, such as `np.where` makes of numbers


def widest(*kinds: type) -> type:
    return max(kinds, key=KINDS.index)


def kinds_of(types: Types) -> list[type]:
    """The kinds among these types, from the narrowest to the widest."""
    return [kind for kind in KINDS if kind in types or NUMPY_TYPE[kind] in types]


def is_mixed(types: Types) -> bool:
    """Whether only the values will tell which kind it is."""
    return len(kinds_of(types)) > 1


def of_python(*kinds: type) -> Types:
    return frozenset(kinds)


def of_numpy(*kinds: type) -> Types:
    return frozenset(NUMPY_TYPE[kind] for kind in kinds)


def promoted(*parts: Types) -> Types:
    """The types of the elements of one array that is made of all these parts."""
    least = widest(*(kinds_of(part)[0] for part in parts))
    return of_numpy(*(widest(least, kind) for part in parts for kind in kinds_of(part)))


def type_of(example: Any) -> type:
    """The type of a number that Python gave, or of an array's elements."""
    found = example.dtype.type if isinstance(example, np.ndarray) else type(example)
    if found not in KIND_OF:
        raise Unsupported(f"the result is of type {found.__name__}, and only bool, int64 and float64 compile")
    return found


def ask(function: Callable[..., Any], *examples: Any, **keywords: Any) -> Any:
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        return function(*examples, **keywords)


@cache
def result_types(function: Callable[..., Any], *operands: Types) -> Types:
    """The types that a function of numbers may give for operands of these types."""
    choices = product(*(sorted(types - {NO_AXES}, key=str) for types in operands))
    try:
        return frozenset(type_of(ask(function, *(each(1) for each in choice))) for choice in choices)
    except TypeError as error:
        raise Unsupported(str(error)) from None
