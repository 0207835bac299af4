"""`problem`, as an `optimize` function in plain Python sees it."""

from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numba import njit, types

from pso_core.compiler.block import Block, Field
from pso_core.compiler.cache import compiled
from pso_core.compiler.views import View, opener
from pso_core.digests import digest, engine_digest
from pso_core.engine.evaluator import Evaluator, RunEnded
from pso_core.errors import UserError


@cache
def _evaluate_rows(fields: tuple[Field, ...]) -> Any:
    key = digest(engine_digest(), "rows", fields)

    def link(module: ModuleType) -> None:
        vars(module).update(open_run=opener(View(f"run_{key}", fields, wide=False)))

    signature = types.int64(types.int64, types.float64[:, ::1], types.float64[::1])
    return compiled(Path(__file__).with_name("rows.py"), key, njit(signature, cache=True, no_cfunc_wrapper=True), link)


class Problem:
    """`problem(x)` evaluates a point, or an `(n, d)` batch.

    Points outside `lower` and `upper` are first brought in by the boundary rule. A batch larger than `remaining` is
    evaluated as far as the budget goes, and then the run ends. `x0` is a starting point that the user gave, or None.
    """

    def __init__(self, evaluator: Evaluator, block: Block) -> None:
        self._evaluator, self._block, self._evaluate = evaluator, block, _evaluate_rows(block.fields)
        self._largest_batch = 0
        box = evaluator.box
        self.lower, self.upper = box.lower.copy(), box.upper.copy()
        self.dimensions, self.bounded = len(box.lower), box.boundary != "free"
        self.x0 = None if box.x0 is None else box.x0.copy()

    @property
    def remaining(self) -> int:
        return self._evaluator.remaining

    def __call__(self, x: Any) -> Any:
        given, n = np.array(x, dtype=float, order="C"), len(self._evaluator.box.lower)
        if given.ndim not in (1, 2) or given.shape[-1] != n:
            raise UserError(f"problem() takes the shape ({n},) or (n, {n}), not {given.shape}.")
        if not np.isfinite(given).all():
            raise UserError("problem() was given a point that holds NaN or infinity.")
        points = given.reshape(-1, n)
        values = np.empty(len(points))
        self._largest_batch = max(self._largest_batch, len(points))
        if self._evaluator.error is not None:
            raise RunEnded
        try:
            count = self._evaluate(self._block.address, points, values)
        except Exception:  # the objective's, so the optimiser must not get to swallow it
            raise RunEnded from None
        if count < len(points):
            raise RunEnded
        return float(values[0]) if given.ndim == 1 else values
