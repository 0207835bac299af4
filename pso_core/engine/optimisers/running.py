"""One run of a compiled `optimize`, on a Python objective or on a compiled one."""

import ctypes
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numba import cfunc, types

from pso_core.compiler.block import Block, Field, per_run
from pso_core.compiler.cache import compiled
from pso_core.compiler.views import View, opener
from pso_core.digests import digest, engine_digest
from pso_core.engine.optimisers.linking import arguments_of, kernel
from pso_core.engine.records import Box, Outcome
from pso_core.plugins.loading import PluginError
from pso_core.plugins.variant import Variant
from pso_core.problems.objectives import Bound

_CALLBACK = ctypes.CFUNCTYPE(*[ctypes.c_int64] * 4)
_COUNTERS = ("_count", "_largest_batch", "_evaluations", "_recorded", "_reached")
_ADDRESSES = ("_address", "_function", "_objective", "_objective_data")


@cache
def _tally(fields: tuple[Field, ...]) -> Any:
    key = digest(engine_digest(), "tally", fields)

    def link(module: ModuleType) -> None:
        vars(module).update(open_books=opener(View(f"books_{key}", fields, wide=False)))

    numbers = types.CPointer(types.float64)
    build = cfunc(types.int64(types.int64, numbers, numbers), cache=True, error_model="numpy")
    return compiled(Path(__file__).with_name("tally.py"), key, build, link)


def _numbers_at(address: int, count: int) -> np.ndarray:
    return np.frombuffer(memoryview((ctypes.c_double * count).from_address(address)))


class CompiledRun:
    """Owns the memory behind `problem`. `points` and `values` are what a compiled objective is to be bound to."""

    def __init__(self, variant: Variant, parameters: Mapping[str, Any], box: Box, evaluations: int, seed: int) -> None:
        self._variant, self._arguments, self._seed = variant, arguments_of(variant, parameters), seed
        self._box, self._evaluations = box, evaluations
        self.points, self.values = per_run(1, len(box.lower)), per_run(1)

    def _lay_out(self, checkpoints: np.ndarray, target: float) -> Block:
        box, n = self._box, len(self._box.lower)
        constant = {"bounded": box.boundary != "free", "_reflect": box.boundary == "reflect", "_target": float(target)}
        shared = {
            "lower": box.lower.copy(),
            "upper": box.upper.copy(),
            "_x0": np.empty(0) if box.x0 is None else box.x0.copy(),
            "_checkpoints": checkpoints,
            "_remaining": np.array(self._evaluations),
            "_lowest": np.array(np.inf),
        } | {name: np.array(0) for name in _COUNTERS + _ADDRESSES}
        run = {
            "_points": self.points,
            "_found": self.values,
            "_best": per_run(n, fill=np.nan),
            "_curve": per_run(len(checkpoints)),
        }
        return Block(constant | {"dimensions": n}, shared, run)

    def _run(self, block: Block, function: int) -> None:
        """Sets `spent`: whether the run left less of the budget than one of its batches takes."""
        block["_address"][...], block["_function"][...] = block.address, function
        optimize = kernel(self._variant, block.fields, self._arguments)
        try:
            optimize(block.address, np.random.default_rng(self._seed), self._arguments)
        except Exception as error:
            if block["_remaining"]:  # else the run is over, whatever became of the optimiser
                failure = self._variant.plugin.failure(error, "failed", otherwise=self._variant.place("optimize"))
                raise PluginError(f"{failure}\nWithout `@compiled`, an error names its very line.") from None
        self.spent = bool(block["_remaining"] < block["_largest_batch"])

    def on_python(self, evaluate: Callable[[np.ndarray], np.ndarray]) -> None:
        """`evaluate` gets each batch, and applies the boundary rule and keeps the books itself."""
        block, n = self._lay_out(np.empty(0, np.int64), -np.inf), len(self._box.lower)
        errors: list[BaseException] = []  # an exception cannot cross compiled code

        @_CALLBACK
        def callback(address: int, points: int, values: int) -> int:
            try:
                count = int(block["_count"])
                _numbers_at(values, count)[:] = evaluate(_numbers_at(points, count * n).reshape(count, n).copy())
            except BaseException as error:
                errors.append(error)
            return len(errors)

        self._run(block, ctypes.cast(callback, ctypes.c_void_p).value or 0)
        if errors:
            raise errors[0]

    def on_compiled(self, objective: Bound, checkpoints: np.ndarray, target: float) -> Outcome:
        block = self._lay_out(checkpoints, target)
        block["_objective"][...], block["_objective_data"][...] = objective.function, objective.problem
        self._run(block, _tally(block.fields).address)
        if objective.error is not None:
            raise objective.error
        block["_curve"][int(block["_recorded"]) :] = block["_lowest"]
        lowest, position = (block[name].T[:1].copy() for name in ("_curve", "_best"))
        return Outcome(lowest, block["_evaluations"].reshape(1), position, block["_reached"].reshape(1))
