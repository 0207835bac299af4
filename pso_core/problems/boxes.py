"""Bounds as users write them: one `(low, high)` for all coordinates, or one for each."""

import sys
import warnings
from typing import Any

import numpy as np

from pso_core.errors import UserError
from pso_core.plugins.parameters import interval

Pair = tuple[float, float]
Bounds = Pair | tuple[Pair, ...]


def _rows(given: Any) -> list[Any] | None:
    """The pairs, if `given` has one for each coordinate. scipy's `Bounds` may too."""
    if hasattr(given, "lb") and hasattr(given, "ub"):
        return np.column_stack(np.broadcast_arrays(given.lb, given.ub)).tolist()
    nested = isinstance(given, list | tuple) or np.ndim(given) == 2
    return list(given) if nested and any(isinstance(row, list | tuple) or np.ndim(row) for row in given) else None


def count_of(given: Any) -> int | None:
    """How many coordinates these bounds are for. None if they do for any number, as `scipy.Bounds(0, 1)` does."""
    rows = _rows(given)
    return None if rows is None or (hasattr(given, "lb") and len(rows) == 1) else len(rows)


def hint(given: Any) -> str:
    """A sentence to add to a complaint, if `given` makes sense as (lows, highs)."""
    try:
        lows, highs = np.array(given, float)
    except (TypeError, ValueError):
        return ""
    plausible = lows.ndim == 1 and (lows <= highs).all() and (lows < highs).any()
    return " If these are (lows, highs), write list(zip(lows, highs))." if plausible else ""


def warn_of_lows_and_highs(name: str, given: Any) -> None:
    """In two dimensions both readings have one shape. Pairs are mostly written as a list of tuples, and not fixed."""
    if not hint(given) or np.shape(given) != (2, 2):
        return
    (a, b), (c, d) = np.array(given, float).tolist()
    as_pairs = isinstance(given, list) and all(isinstance(row, tuple) for row in given)
    as_arrays = isinstance(given, tuple | list) and all(
        isinstance(row, np.ndarray) or (isinstance(given, tuple) and isinstance(row, list)) for row in given
    )
    if as_arrays or (a == b) + (c == d) > as_pairs:
        read = f"x[0] from {a:g} to {b:g}, and x[1] from {c:g} to {d:g}"
        warn(f"{name} are read as one (low, high) pair per coordinate: {read}.{hint(given)}")


def warn(message: str) -> None:
    """A warning at the line that called this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("pso_core."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def read_bounds(name: str, given: Any, dimensions: int | None = None) -> Bounds:
    """Checked. Pairs that are all alike become one, so that both ways to write them give the same runs."""
    if (rows := _rows(given)) is None:
        return interval(name, given)
    try:
        pairs = tuple(interval(f"{name}[{d}]", row) for d, row in enumerate(rows))
    except UserError as error:
        raise UserError(f"{error}{hint(given)}") from None
    if dimensions is not None and count_of(given) not in (None, dimensions):
        raise UserError(f"{name} has a pair for each of {len(pairs)} coordinates, but dimensions is {dimensions}.")
    warn_of_lows_and_highs(name, given)
    return pairs[0] if len(set(pairs)) == 1 else pairs


def ends(bounds: Bounds, dimensions: int) -> tuple[np.ndarray, np.ndarray]:
    """The lower and the upper end of each coordinate."""
    lower, upper = np.full((dimensions, 2), bounds, float).T.copy()
    return lower, upper


def is_within(inner: Bounds, outer: Bounds, dimensions: int) -> bool:
    (low, high), (lowest, highest) = ends(inner, dimensions), ends(outer, dimensions)
    return bool(((lowest <= low) & (high <= highest)).all())


def describe(bounds: Bounds) -> str:
    """Such as "[-5, 5]" or "[-5, 10] x [0, 15]"."""
    words = [f"[{low:g}, {high:g}]" for low, high in np.reshape(bounds, (-1, 2))]
    return " x ".join(words if len(words) <= 4 else [*words[:2], "...", words[-1]])
