"""One run of an `optimize` function. Each of these functions says whether it spent the budget, but for a small
remainder. An exception of the objective's passes unchanged."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from pso_core.compiler.block import Block, per_run
from pso_core.engine.evaluator import Evaluator, RunEnded
from pso_core.engine.optimisers.linking import arguments_of, kernel
from pso_core.engine.optimisers.problem import Problem
from pso_core.plugins.loading import PluginError
from pso_core.plugins.variant import Variant

REMAINDER = 0.05  # of the budget: `budget // N` iterations of N evaluations leave some over


def _is_spent(evaluator: Evaluator, largest_batch: int) -> bool:
    return evaluator.remaining < largest_batch or evaluator.remaining <= REMAINDER * evaluator.budget.evaluations


def lay_out(evaluator: Evaluator) -> Block:
    points = per_run(1, len(evaluator.box.lower))
    return evaluator.block(points, {"bounded": evaluator.box.boundary != "free"}, {"_largest_batch": np.array(0)})


def evaluate_x0(evaluator: Evaluator) -> None:
    if evaluator.box.x0 is not None:
        with suppress(RunEnded):
            Problem(evaluator, lay_out(evaluator))(evaluator.box.x0)
    evaluator.raise_error()


def _failure(variant: Variant, error: BaseException) -> PluginError:
    return variant.plugin.failure(error, "failed", otherwise=variant.place("optimize"))


def run_plain(variant: Variant, parameters: Mapping[str, Any], evaluator: Evaluator, seed: int) -> bool:
    problem = Problem(evaluator, lay_out(evaluator))
    try:
        variant.functions["optimize"](problem, np.random.default_rng(seed), **parameters)
    except RunEnded:
        pass
    except (Exception, SystemExit) as error:
        if evaluator.error is None:
            raise _failure(variant, error) from None
    evaluator.raise_error()
    return _is_spent(evaluator, problem._largest_batch)


def run_compiled(variant: Variant, parameters: Mapping[str, Any], evaluator: Evaluator, seed: int) -> bool:
    block, arguments = lay_out(evaluator), arguments_of(variant, parameters)
    optimize = kernel(variant, block.fields, arguments)
    try:
        optimize(block.address, np.random.default_rng(seed), arguments)
    except Exception as error:
        if evaluator.error is None and evaluator.remaining:  # else the run is over, whatever became of the optimiser
            advice = "Without `@compiled`, an error names its very line."
            raise PluginError(f"{_failure(variant, error)}\n{advice}") from None
    evaluator.raise_error()
    return _is_spent(evaluator, int(block["_largest_batch"]))
