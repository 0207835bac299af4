"""A run's random numbers, as methods of a view and in plain Python. Both give the same.

An array of draws is single draws, made in the order of its elements. As in NumPy's `Generator`, its shape is `size`,
or else that of the arguments.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload, overload_method

from pso_core.compiler.generator import draw
from pso_core.compiler.lanes import INLINED, inlined
from pso_core.compiler.views import View

_WORD = 2**64 - 1


class Draws:
    """Draws from the four words of one run's `_chance`, and advances them in place."""

    def __init__(self, state: np.ndarray) -> None:
        self._state = state

    def _uniform(self) -> float:
        a, b, c, d = self._state.tolist()
        total = (a + d) & _WORD
        output = ((total << 23 | total >> 41) + a) & _WORD
        c, d = c ^ a, d ^ b
        self._state[:] = a ^ d, b ^ c, c ^ (b << 17 & _WORD), (d << 45 | d >> 19) & _WORD
        return (output >> 12) * 2.0**-52

    def _normal(self) -> float:
        radius = math.sqrt(-2.0 * math.log(1.0 - self._uniform()))
        return radius * math.cos(2.0 * math.pi * self._uniform())

    def _many(self, one: Callable[[], float], size: Any, *arguments: Any) -> Any:
        if size is None:
            if all(isinstance(argument, int | float) for argument in arguments):
                return one()
            size = np.broadcast(*arguments).shape
        drawn = np.empty(size)
        drawn.flat[:] = [one() for _ in range(drawn.size)]
        return drawn[()]

    def random(self, size: Any = None) -> Any:
        return self._many(self._uniform, size)

    def uniform(self, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
        return low + np.subtract(high, low) * self._many(self._uniform, size, low, high)

    def normal(self, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
        return loc + scale * self._many(self._normal, size, loc, scale)

    def integer(self, count: int, size: Any = None) -> Any:
        drawn = self.random(size) * count
        return int(drawn) if size is None else drawn.astype(np.int64)


@inlined
def _uniform(view: Any) -> Any:
    return draw(view)


@inlined
def _normal(view: Any) -> float:
    radius = math.sqrt(-2.0 * math.log(1.0 - draw(view)))  # Box and Muller
    return radius * math.cos(2.0 * math.pi * draw(view))


def _is_given(size: Any) -> bool:
    return size is not None and not isinstance(size, types.NoneType | types.Omitted)


def _drawing(one: Any) -> Any:
    """A compiled function of (view, size, a, b) that calls `one` as often as the last three ask for."""

    def many(view: Any, size: Any, a: Any, b: Any) -> Any:
        raise TypeError("this exists in compiled code only")

    def sized(view: Any, size: Any, a: Any, b: Any) -> Any:
        drawn = np.empty(size)
        for k in range(drawn.size):
            drawn.flat[k] = one(view)
        return drawn

    @overload(many, jit_options=INLINED, strict=False)
    def select(view: Any, size: Any, a: Any, b: Any) -> Any:
        if _is_given(size):
            return sized
        if isinstance(a, types.Array) or isinstance(b, types.Array):
            return lambda view, size, a, b: many(view, (a + b).shape, 0.0, 0.0)
        return lambda view, size, a, b: one(view)

    return many


_uniforms, _normals = _drawing(_uniform), _drawing(_normal)


@overload_method(View, "random", jit_options=INLINED, strict=False)
def _random(view: Any, size: Any = None) -> Any:
    if _is_given(size):
        return lambda view, size=None: _uniforms(view, size, 0.0, 0.0)
    return lambda view, size=None: draw(view)


@overload_method(View, "uniform", jit_options=INLINED, strict=False)
def _between(view: Any, low: Any = 0.0, high: Any = 1.0, size: Any = None) -> Any:
    if _is_given(size) or isinstance(low, types.Array) or isinstance(high, types.Array):
        return lambda view, low=0.0, high=1.0, size=None: low + (high - low) * _uniforms(view, size, low, high)
    return lambda view, low=0.0, high=1.0, size=None: low + (high - low) * draw(view)


@overload_method(View, "normal", jit_options=INLINED, strict=False)
def _gaussian(view: Any, loc: Any = 0.0, scale: Any = 1.0, size: Any = None) -> Any:
    return lambda view, loc=0.0, scale=1.0, size=None: loc + scale * _normals(view, size, loc, scale)


@overload_method(View, "integer", jit_options=INLINED, strict=False)
def _integer(view: Any, count: Any, size: Any = None) -> Any:
    if _is_given(size):
        return lambda view, count, size=None: (view.random(size) * count).astype(np.int64)
    return lambda view, count, size=None: int(draw(view) * count)
