"""Objectives in the two forms that optimisers need: a C function for the swarm loop, a batch function for Python."""

import ctypes
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any, Protocol

import numpy as np
from numba import cfunc, types

from pso_core.compiler import LANES
from pso_core.compiler.block import Block, Field, per_run
from pso_core.compiler.cache import compiled
from pso_core.compiler.views import View, opener
from pso_core.digests import digest, engine_digest
from pso_core.plugins.loading import PluginError, place_of
from pso_core.problems import formulas
from pso_core.problems.catalogue import Function
from pso_core.problems.placement import Placement

Batch = Callable[[np.ndarray], Any]  # (n, d) points to n values
_C_FUNCTION = ctypes.CFUNCTYPE(*[ctypes.c_int64] * 4)


class Bound(Protocol):
    """An objective that reads `points[first:stop]` and writes `values[first:stop]`, both with lanes last."""

    function: int  # the address of a C function of (problem, first, stop); it returns 1 after an `error`
    problem: int
    error: BaseException | None


Objective = Callable[[np.ndarray, np.ndarray], Bound]  # from `points` and `values`


@cache
def _compile(name: str, fields: tuple[Field, ...]) -> Any:
    key = digest(engine_digest(), name, fields)

    def link(module: ModuleType) -> None:
        vars(module).update(open_problem=opener(View(f"problem_{key}", fields, True)), formula=getattr(formulas, name))

    build = cfunc(types.int64(*[types.int64] * 3), cache=True, error_model="numpy")
    return compiled(Path(__file__).with_name("evaluate.py"), key, build, link)


class CompiledObjective:
    def __init__(self, function: Function, places: Sequence[Placement], points: np.ndarray, values: np.ndarray) -> None:
        n = points.shape[1]
        shifted, rotated = (part is not None for part in places[0])
        shift, rotation = per_run(n), per_run(n * rotated, n * rotated)
        for lane, placement in enumerate(places):
            if shifted:
                shift[:, lane] = placement.shift
            if rotated:
                rotation[:, :, lane] = placement.rotation
        self._block = Block(
            {"dimensions": n, "shifted": shifted, "rotated": rotated, "optimum": function.optimum},
            {"scale": 1 / (2 * np.pi * np.sqrt(np.arange(1, n + 1)))},
            {"points": points, "values": values, "shift": shift, "rotation": rotation, "work": per_run(2, n)},
        )
        code = _compile(function.name, self._block.fields)
        self.call, self.function, self.problem = code.ctypes, code.address, self._block.address
        self.error: BaseException | None = None


class PythonObjective:
    """Calls one batch function per run. An exception cannot cross compiled code, so it waits in `error`."""

    def __init__(self, batches: Sequence[Batch], points: np.ndarray, values: np.ndarray) -> None:
        self.error: BaseException | None = None
        points, values = points.transpose(2, 0, 1)[: len(batches)], values.T[: len(batches)]

        def evaluate(problem: int, first: int, stop: int) -> int:
            try:
                own = points[:, first:stop].copy()
                values[:, first:stop] = [batch(x) for batch, x in zip(batches, own, strict=True)]
            except BaseException as error:
                self.error = error
                return 1
            return 0

        self._callback = _C_FUNCTION(evaluate)
        self.function, self.problem = ctypes.cast(self._callback, ctypes.c_void_p).value or 0, 0


def _compiled_batch(function: Function, placement: Placement, n: int) -> Batch:
    groups = max(1, 4096 // n)
    points, values = per_run(groups, n), per_run(groups)
    objective = CompiledObjective(function, [placement] * LANES, points, values)

    def batch(x: np.ndarray) -> np.ndarray:
        if len(x) > groups * LANES:
            return np.concatenate([batch(x[k : k + groups * LANES]) for k in range(0, len(x), groups * LANES)])
        full, rest = divmod(len(x), LANES)
        points[:full] = x[: full * LANES].reshape(full, LANES, n).transpose(0, 2, 1)
        if rest:
            points[full, :, :rest] = x[full * LANES :].T
        objective.call(objective.problem, 0, full + bool(rest))
        return values.ravel()[: len(x)].copy()

    return batch


def _users_batch(function: Function, placement: Placement) -> Batch:
    plugin = function.plugin
    assert plugin is not None
    evaluate = plugin.module.evaluate
    place = place_of(plugin.path, getattr(getattr(evaluate, "__code__", None), "co_firstlineno", 1))

    def batch(x: np.ndarray) -> np.ndarray:
        z = x if placement.shift is None else x - placement.shift
        if placement.rotation is not None:
            z = np.einsum("dk,nk->nd", placement.rotation, z - function.optimum) + function.optimum
        try:
            values = np.array([float(evaluate(point.copy())) for point in z])
        except (Exception, SystemExit) as error:
            raise plugin.failure(error, "failed", otherwise=place) from None
        if len(wrong := np.flatnonzero(~(values >= function.minimum - 1e-8 * max(1, abs(function.minimum))))):
            value, point = values[wrong[0]], np.array2string(z[wrong[0]], threshold=6, precision=4)
            cause = "NaN; return inf where it is undefined" if np.isnan(value) else f"{value:g}, below its MINIMUM"
            raise PluginError(f"{place}: at {point}, {function.name} gave {cause}.")
        return values

    return batch


def batch_function(function: Function, placement: Placement, dimensions: int, run: int) -> tuple[Batch, float]:
    """One run's objective, and its lowest value. Run 0 meets BBOB's instance 1, and so on."""
    if function.kind == "bbob":
        import ioh

        problem = ioh.get_problem(int(function.name[-2:]), run + 1, dimensions)
        return lambda x: [problem(x[0])] if len(x) == 1 else problem(x), problem.optimum.y  # a point is quicker
    if function.kind == "python":
        return _users_batch(function, placement), function.minimum
    return _compiled_batch(function, placement, dimensions), function.minimum


def lane_objective(
    function: Function, places: Sequence[Placement], dimensions: int, runs: Sequence[int]
) -> tuple[Objective, list[float]]:
    """The objective of these runs, one in each lane, and its lowest value in each."""
    if function.kind == "compiled":
        return partial(CompiledObjective, function, places), [function.minimum] * len(runs)
    pairs = [batch_function(function, place, dimensions, run) for place, run in zip(places, runs, strict=True)]
    return partial(PythonObjective, [batch for batch, _ in pairs]), [minimum for _, minimum in pairs]
