"""Sets up to eight runs of a swarm variant in memory, and flies them."""

from collections.abc import Mapping, Sequence
from types import SimpleNamespace
from typing import Any

import numpy as np

from pso_core.compiler import LANES
from pso_core.compiler.block import Block, per_run
from pso_core.compiler.generator import stream_states
from pso_core.engine import status
from pso_core.engine.checkpoints import checkpoints
from pso_core.engine.linker import kernel
from pso_core.engine.records import Box, Outcome
from pso_core.plugins.loading import PluginError, place_of
from pso_core.plugins.variant import STEPS, Variant
from pso_core.problems.objectives import Objective
from pso_core.settings import Budget
from pso_core.swarm import Swarm


def _memory(variant: Variant, parameters: Mapping[str, Any], dimensions: int) -> dict[str, np.ndarray]:
    if "memory" not in variant.functions:
        return {}
    declared = variant.call("memory", parameters["particles"], dimensions, SimpleNamespace(**parameters))
    where = variant.place("memory")
    if not isinstance(declared, dict):
        raise PluginError(f"{where}: `memory` must return a dict of names and first values.")
    arrays = {}
    for name, first in declared.items():
        if not str(name).isidentifier() or name[0] == "_" or name in Swarm.__annotations__ or name in vars(Swarm):
            raise PluginError(f"{where}: `swarm.{name}` is taken, or is no usable name. Choose another.")
        value = np.asarray(first)
        dtype = {"f": np.float64, "i": np.int64, "u": np.int64, "b": np.bool_}.get(value.dtype.kind)
        if dtype is None:
            raise PluginError(f"{where}: `{name}` must be a number or an array of numbers, not {first!r}.")
        arrays[name] = per_run(*value.shape, fill=value, dtype=dtype)
    return arrays


def _swarms(variant: Variant, parameters: Mapping[str, Any], box: Box, budget: Budget, seeds: Sequence[int]) -> Block:
    n, d = parameters["particles"], len(box.lower)
    given = parameters["max_velocity"]
    limit = (box.upper - box.lower) / 2 if given is None else np.full(d, given)
    start_lower, start_upper = box.start or (box.lower, box.upper)
    marks = checkpoints(budget)
    streams = per_run(8, fill=0, dtype=np.uint64)
    streams[:] = stream_states([*seeds, *[seeds[0]] * (LANES - len(seeds))])
    best = per_run(d)
    constant = {
        "particles": n,
        "dimensions": d,
        "_runs": len(seeds),
        "_budget": budget.evaluations,
        "_iterations": int(budget.iterations_at(budget.evaluations)),
        "_movers": budget.movers,
        "_per_particle": parameters["update"] == "particle",
        "_bounded": box.boundary != "free",
        "_reflect": box.boundary == "reflect",
    }
    shared = {
        "lower": box.lower,
        "upper": box.upper,
        "max_velocity": limit,
        "_min_velocity": -limit,
        "iteration": np.array(0),
        "progress": np.array(0.0),
        "_start_lower": start_lower,
        "_start_upper": start_upper,
        "_x0": np.empty(0) if box.x0 is None else box.x0,
        "_checkpoints": marks,
        "_recorded": np.array(0),
        "_evaluations": np.array(0),
        "_step": np.array(0),  # the step that ran last, for error messages
    }
    run = {
        "position": per_run(n, d),
        "velocity": per_run(n, d),
        "own_best": per_run(n, d),
        "value": per_run(n),
        "previous_value": per_run(n),
        "own_best_value": per_run(n, fill=np.inf),
        "best": best,
        "best_value": per_run(fill=np.inf),
        "leader": per_run(d) if "neighbourhood" in variant.steps else best,
        "_leader": per_run(),
        "_previous": per_run(n * ("select" in variant.steps), d),
        "_found": per_run(n),
        "_lowest": per_run(fill=np.inf),
        "_lowest_position": per_run(d, fill=np.nan),
        "_target": per_run(fill=-np.inf),
        "_reached": per_run(fill=np.inf),
        "_active": per_run(),  # 1 in the runs that steps are called for
        "_curve": per_run(len(marks)),
        "_motion": streams[:4],
        "_chance": streams[4:],
        "_wait": per_run(),
        "_probability": per_run(),
        "_hazard": per_run(),
        "_picked": per_run(d, fill=0, dtype=np.int64),
    }
    run["_active"][: len(seeds)] = 1
    packed = {name: array.copy() for name, array in shared.items()}  # a caller's array may have gaps
    return Block(constant, packed, run | _memory(variant, parameters, d))


def _suspects(variant: Variant, among: Sequence[str]) -> tuple[str, str]:
    """Where to look: the first place, and all of them."""
    steps = [name for name in among if name in variant.steps]
    listed = ", ".join(f"`{name}` ({variant.place(name)})" for name in steps) or "its parameters"
    return variant.place(steps[0]) if steps else place_of(variant.plugin.path, 1), listed


def fly(
    variant: Variant,
    parameters: Mapping[str, Any],
    box: Box,
    budget: Budget,
    seeds: Sequence[int],
    objective: Objective,
    widen: bool = True,
    targets: Sequence[float] | None = None,
) -> Block:
    """The swarms' last state. Its `_curve[checkpoint, run]` holds the lowest value evaluated by each checkpoint."""
    swarms = _swarms(variant, parameters, box, budget, seeds)
    if targets is not None:
        swarms["_target"][: len(seeds)] = targets
    numbers = {name: value for name, value in parameters.items() if name not in ("update", "max_velocity")}
    constants = Block(numbers)
    loop = kernel(variant, swarms.fields, constants.fields, widen)
    bound = objective(swarms["position"], swarms["_found"])
    try:
        outcome = loop(swarms.address, constants.address, bound.function, bound.problem)
    except Exception as error:
        running = list(STEPS)[int(swarms["_step"])]
        place = variant.place(running) if running in variant.steps else ""
        raise variant.plugin.failure(error, f"failed in `{running}`", otherwise=place) from None
    if bound.error is not None:
        raise bound.error
    if outcome == status.LOST:
        place, listed = _suspects(
            variant, ("inertia", "attractors", "move", "perturb", "prepare", "start", "select", "initialise")
        )
        iteration = int(swarms["iteration"])
        raise PluginError(f"{place}: {variant.name} gave a NaN position in iteration {iteration}. Look at {listed}.")
    return swarms


def run_swarms(
    variant: Variant,
    parameters: Mapping[str, Any],
    box: Box,
    budget: Budget,
    seeds: Sequence[int],
    objective: Objective,
    targets: Sequence[float] | None = None,
) -> Outcome:
    """One run for each of up to eight seeds."""
    swarms = fly(variant, parameters, box, budget, seeds, objective, targets=targets)
    names = ("_curve", "_lowest_position", "_reached")
    lowest, position, reached = (swarms[name].T[: len(seeds)].copy() for name in names)
    reached = np.nan_to_num(reached, posinf=0).astype(np.int64)
    return Outcome(lowest, np.full(len(seeds), int(swarms["_evaluations"])), position, reached)
