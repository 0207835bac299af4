"""The user's own objective, from a callable or from a file in `functions/`, as a function of a batch of points."""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from pso_core.errors import UserError
from pso_core.plugins.loading import Plugin, PluginError, place_of

Batch = Callable[[np.ndarray], Any]  # (n, d) points to n values


def _undercuts(values: np.ndarray, minimum: float | None) -> np.ndarray:
    """Rounding may take a value a little below a true minimum."""
    return values < (-sys.float_info.max if minimum is None else minimum - 1e-8 * max(1, abs(minimum)))


def _shown(point: np.ndarray) -> str:
    return np.array2string(point, threshold=6, precision=4)


def callable_batch(fun: Callable[..., Any], args: tuple[Any, ...], vectorized: bool) -> Batch:
    """scipy's conventions: a vectorized function takes a column for each point. Its exceptions pass unchanged."""

    def numbers(returned: Any, count: int) -> np.ndarray:
        values = np.asarray(returned)
        if values.dtype.kind == "O" and all(hasattr(value, "__float__") for value in values.flat):
            values = values.astype(float)
        if values.size != count or values.dtype.kind not in "fiub":
            wanted = f"one real number per column of its (d, {count}) argument" if vectorized else "one real number"
            raise UserError(f"The objective must return {wanted}, not {returned!r:.200}.")
        return values.astype(float).ravel()

    def number(returned: Any) -> float:
        return returned if isinstance(returned, float) else numbers(returned, 1)[0]

    if vectorized:
        return lambda points: numbers(fun(points.T.copy(), *args), len(points))
    return lambda points: np.array([number(fun(point.copy(), *args)) for point in points])


def above(batch: Batch, name: str, minimum: float) -> Batch:
    """Refuses a value below the stated minimum, since every such run would show an error of 0."""

    def checked(points: np.ndarray) -> np.ndarray:
        values = batch(points)
        for k in np.flatnonzero(_undercuts(values, minimum)):
            raise UserError(f"At {_shown(points[k])}, {name} gave {values[k]:g}, below its minimum of {minimum:g}.")
        return values

    return checked


def file_batch(plugin: Plugin, minimum: float | None) -> Batch:
    """Any failure names the file and its line."""
    evaluate = plugin.module.evaluate
    place = place_of(plugin.path, getattr(getattr(evaluate, "__code__", None), "co_firstlineno", 1))

    def batch(points: np.ndarray) -> np.ndarray:
        try:
            values = np.array([float(evaluate(point.copy())) for point in points])
        except (Exception, SystemExit) as error:
            raise plugin.failure(error, "failed", otherwise=place) from None
        for k in np.flatnonzero(np.isnan(values) | _undercuts(values, minimum)):
            low = f"{values[k]:g}, " + ("so it has no minimum" if minimum is None else "below its MINIMUM")
            cause = "NaN; return inf where it is undefined" if np.isnan(values[k]) else low
            raise PluginError(f"{place}: at {_shown(points[k])}, {plugin.path.stem} gave {cause}.")
        return values

    return batch
