"""Lays out the state of up to eight swarms, as one block. Names that start with `_` are the engine's own."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from pso_core.compiler import LANES
from pso_core.compiler.block import per_run
from pso_core.compiler.generator import stream_states
from pso_core.engine.evaluator import Evaluator, RunBlock, SwarmState
from pso_core.engine.swarm.memory import Memory, allocate
from pso_core.plugins.variant import Variant

_PER_PARTICLE = ("position", "velocity", "own_best", "value", "previous_value", "own_best_value", "cost", "violation")


class Pace(NamedTuple):
    """How a variant's steps change the loop's even pace of one evaluation for each mover."""

    evaluates: bool
    resizes: bool
    admits: bool

    @property
    def pauses(self) -> bool:
        """A run may sit out a particle's move, and go on afterwards."""
        return self.resizes or self.admits

    @property
    def is_staggered(self) -> bool:
        return self.evaluates or self.pauses


def pace_of(variant: Variant, memory: Memory) -> Pace:
    evaluates, resizes = (variant.uses(name) and name not in memory.first for name in ("evaluate", "resize"))
    return Pace(evaluates, resizes, "admit" in variant.steps)


def lay_out(
    variant: Variant, parameters: Mapping[str, Any], memory: Memory, evaluator: Evaluator, seeds: Sequence[int]
) -> RunBlock:
    box, budget, pace = evaluator.box, evaluator.budget, pace_of(variant, memory)
    n, d = parameters["particles"], len(box.lower)
    given = parameters["max_velocity"]
    limit = (box.upper - box.lower) / 2 if given is None else np.full(d, given)
    start_lower, start_upper = box.start or (box.lower, box.upper)
    streams = per_run(8, fill=0, dtype=np.uint64)
    streams[:] = stream_states([*seeds, *[seeds[0]] * (LANES - len(seeds))])
    best = per_run(d)
    constant = {
        "particles": n,
        "_capacity": n,
        "_iterations": int(budget.iterations_at(budget.evaluations)),
        "_movers": budget.movers,
        "_per_particle": parameters["update"] == "particle",
        "_supervised": 0,  # a bit for each step that Python is asked about
        "_supervisor": 0,  # the function that is asked
    }
    shared = {
        "max_velocity": limit,
        "_min_velocity": -limit,
        "iteration": np.array(0),
        "_start_lower": start_lower,
        "_start_upper": start_upper,
        "_step": np.array(0),  # the step that ran last
        "_particle": np.array(0),  # and the particle that it ran for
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
        "_active": per_run(),  # 1 in the runs that steps are called for
        "_answer": per_run(2),  # what a supervised step returned
        "_tied": per_run(),  # a compiled step sets it when the order of ties may differ from NumPy's
        "_motion": streams[:4],
        "_chance": streams[4:],
        "_wait": per_run(),
        "_probability": per_run(),
        "_hazard": per_run(),
        "_picked": per_run(d, fill=0, dtype=np.int64),
    }
    run["_active"][: len(seeds)] = 1
    points = run["position"]
    if pace.is_staggered:
        points = per_run(n + 1, d, fill=(start_lower + start_upper) / 2)  # the last row is for `swarm.evaluate`
        run |= _staggered(n, d)
    else:
        shared["progress"] = np.array(0.0)
    if pace.evaluates and variant.uses("evaluate", "initialise"):
        constant["_x0_first"] = box.x0 is not None
    if pace.pauses:
        constant["_pauses"] = True
    if parts := [name for name in ("cost", "violation") if variant.uses(name) and name not in memory.first]:
        constant["_shows_parts"] = True
        run |= {f"_{whose}_{name}": per_run(n) for whose in ("own", "previous") for name in ("cost", "violation")}
        run |= {name: run[f"_own_{name}"] for name in parts}
    lengths: dict[str, tuple[str | None, ...]] = {}
    if pace.resizes:
        kept = per_run(8, fill=0, dtype=np.uint64)
        run |= {"particles": per_run(fill=constant.pop("particles"), dtype=np.int64)}
        run |= {"_streams": streams, "_kept_streams": kept, "_kept": per_run(2, d)}
        lengths = {name: ("particles",) for name in _PER_PARTICLE if name in run}
        for name, axes in memory.following.items():
            lengths[name] = tuple("particles" if axis in axes else None for axis in range(max(axes) + 1))
    tables, remembered = allocate(memory, n)
    numbers = {name: remembered[name] for name, first in memory.first.items() if first.size == 1}
    evaluator.swarm = partial(_first_run, run["position"], run["_size"], numbers)
    return evaluator.block(points, constant, shared | tables, run | remembered, lengths)


def _first_run(positions: np.ndarray, size: np.ndarray, numbers: dict[str, np.ndarray]) -> SwarmState:
    return SwarmState(positions[: int(size[0]), :, 0], {name: lanes.item(0) for name, lanes in numbers.items()})


def _staggered(n: int, d: int) -> dict[str, np.ndarray]:
    """What `staggered.py` keeps for each run."""
    return {
        "progress": per_run(),
        "_trial": per_run(d),  # the best point that the present step has evaluated
        "_trial_value": per_run(fill=np.inf),
        "_begun": per_run(),  # 1 from the first evaluation of the swarm
        "_moving": per_run(),  # how many particles move in this iteration
        "_due": per_run(n),  # 1 for those that are evaluated in it
        "_idle": per_run(),  # iterations since the last evaluation
    }
