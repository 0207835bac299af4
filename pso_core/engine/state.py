"""Lays out the state of up to eight swarms, as one block. Names that start with `_` are the engine's own."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pso_core.compiler import LANES
from pso_core.compiler.block import Block, per_run
from pso_core.compiler.generator import stream_states
from pso_core.engine.checkpoints import checkpoints
from pso_core.engine.memory import allocate, memory_of
from pso_core.engine.records import Box
from pso_core.plugins.variant import Variant
from pso_core.settings import Budget

_PER_PARTICLE = ("position", "velocity", "own_best", "value", "previous_value", "own_best_value")


def swarms_of(variant: Variant, parameters: Mapping[str, Any], box: Box, budget: Budget, seeds: Sequence[int]) -> Block:
    n, d = parameters["particles"], len(box.lower)
    memory = memory_of(variant, parameters, d)
    evaluates, resizes = (variant.uses(name) and name not in memory.first for name in ("evaluate", "resize"))
    pauses = resizes or "admit" in variant.steps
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
        "_capacity": n,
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
        "_start_lower": start_lower,
        "_start_upper": start_upper,
        "_x0": np.empty(0) if box.x0 is None else box.x0,
        "_checkpoints": marks,
        "_step": np.array(0),  # the step that ran last, for error messages
        # Addresses: of the objective and its data; of the steps in plain Python; of a function to call each iteration.
        **{name: np.array(0) for name in ("_objective", "_problem", "_python", "_watcher")},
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
        "_size": per_run(fill=n),  # `particles`, for the engine's wide code
        "_leader": per_run(),
        "_previous": per_run(n * ("select" in variant.steps), d),
        "_found": per_run(n),
        "_lowest": per_run(fill=np.inf),
        "_lowest_position": per_run(d, fill=np.nan),
        "_target": per_run(fill=-np.inf),
        "_reached": per_run(fill=np.inf),
        "_active": per_run(),  # 1 in the runs that steps are called for
        "_answer": per_run(2),  # what a step in plain Python returned
        "_curve": per_run(len(marks)),
        "_motion": streams[:4],
        "_chance": streams[4:],
        "_wait": per_run(),
        "_probability": per_run(),
        "_hazard": per_run(),
        "_picked": per_run(d, fill=0, dtype=np.int64),
    }
    run["_active"][: len(seeds)] = 1
    if evaluates or pauses:
        run |= _own_pace(n, (start_lower + start_upper) / 2)
    else:
        shared |= {"progress": np.array(0.0), "_evaluations": np.array(0), "_recorded": np.array(0)}
    if evaluates and variant.uses("evaluate", "initialise"):
        constant["_x0_first"] = box.x0 is not None
    if pauses:
        constant["_pauses"] = True
    lengths: dict[str, tuple[str | None, ...]] = {}
    if resizes:
        kept = per_run(8, fill=0, dtype=np.uint64)
        run |= {"particles": per_run(fill=constant.pop("particles"), dtype=np.int64)}
        run |= {"_streams": streams, "_kept_streams": kept, "_kept": per_run(2, d)}
        lengths = dict.fromkeys(_PER_PARTICLE, ("particles",))
        for name, axes in memory.following.items():
            lengths[name] = tuple("particles" if axis in axes else None for axis in range(max(axes) + 1))
    tables, remembered = allocate(memory, n)
    packed = {name: array.copy() for name, array in (shared | tables).items()}  # a caller's array may have gaps
    return Block(constant, packed, run | remembered, lengths)


def _own_pace(n: int, harmless: np.ndarray) -> dict[str, np.ndarray]:
    """What `staggered.py` keeps for each run. The objective sees only `_points`; their last row is `evaluate`'s."""
    return {
        "progress": per_run(),
        "_evaluations": per_run(),
        "_recorded": per_run(fill=0, dtype=np.int64),
        "_points": per_run(n + 1, len(harmless), fill=harmless),
        "_found": per_run(n + 1),
        "_trial": per_run(len(harmless)),  # the best point that the present step has evaluated
        "_trial_value": per_run(fill=np.inf),
        "_begun": per_run(),  # 1 from the first evaluation of the swarm
        "_moving": per_run(),  # how many particles move in this iteration
        "_due": per_run(n),  # 1 for those that are evaluated in it
        "_idle": per_run(),  # iterations since the last evaluation
    }
