"""Compiles the built-in functions, and binds each to the points and values of eight runs."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numba import cfunc, types

from pso_core.compiler.block import Block, Field, per_run
from pso_core.compiler.cache import compiled
from pso_core.compiler.lanes import inlined
from pso_core.compiler.views import View, opener
from pso_core.digests import digest, engine_digest
from pso_core.problems.bbob.definitions import problem_block
from pso_core.problems.designs import formulas as design_formulas
from pso_core.problems.function import Bound, Function, Objective
from pso_core.problems.placement import Placement

_AS_OBJECTIVE = cfunc(types.int64(types.int64, types.int64, types.int64), cache=True, error_model="numpy")


@cache
def _compile(template: str, fields: tuple[Field, ...], formula: Any = None) -> Any:
    key = digest(engine_digest(), template, formula and formula.__name__, fields)

    def link(module: ModuleType) -> None:
        vars(module).update(open_block=opener(View(f"problem_{key}", fields, True)))
        if formula:
            vars(module).update(formula=inlined(getattr(formula, "py_func", formula)))

    return compiled(Path(__file__).parent / template, key, _AS_OBJECTIVE, link)


class CompiledObjective:
    """Keeps the block alive for as long as the code may read it."""

    def __init__(self, code: Any, block: Block) -> None:
        self.function, self.problem, self._code, self._block = code.address, block.address, code, block

    def __call__(self, first: int, stop: int) -> None:
        self._code.ctypes(self.problem, first, stop)


def bind_formula(
    function: Function, formula: Any, places: Sequence[Placement], points: np.ndarray, values: np.ndarray
) -> Bound:
    n = points.shape[1]
    shifted, rotated = (part is not None for part in places[0])
    shift, rotation = per_run(n), per_run(n, n) if rotated else per_run(0, 0)
    for lane, placement in enumerate(places):
        if shifted:
            shift[:, lane] = placement.shift
        if rotated:
            rotation[:, :, lane] = placement.rotation
    block = Block(
        {"dimensions": n, "shifted": shifted, "rotated": rotated, "optimum": function.optimum},
        {"scale": 1 / (2 * np.pi * np.sqrt(np.arange(1, n + 1)))},
        {"points": points, "values": values, "shift": shift, "rotation": rotation, "work": per_run(2, n)},
    )
    return CompiledObjective(_compile("evaluate.py", block.fields, formula), block)


def bind_bbob(number: int, instances: Sequence[int], points: np.ndarray, values: np.ndarray) -> Bound:
    block = problem_block(number, instances, points, values)
    return CompiledObjective(_compile("bbob/evaluate.py", block.fields), block)


def bind_design(family: str, constants: Sequence[float], points: np.ndarray, values: np.ndarray) -> Bound:
    costs, violations = values if values.ndim == 3 else (values, per_run(len(values)))
    arrays = {"points": points, "costs": costs, "violations": violations}
    block = Block({}, {"constants": np.array(constants, float)}, arrays)
    return CompiledObjective(_compile("designs/evaluate.py", block.fields, getattr(design_formulas, family)), block)


def value_at(objective: Objective, x: np.ndarray) -> float:
    """In the first lane."""
    values = per_run(1)
    objective(per_run(1, len(x), fill=x[None]), values)(0, 1)
    return values[0, 0]
