"""The main loop, for eight runs at once.

This file is a template: `cache.py` loads a copy for each variant, and `linker.py` fills in the names below.
A step that the variant does not define is compiled away.
"""

from typing import Any

from pso_core.compiler.generator import OFFSET, draw_pair, load_motion, store_motion
from pso_core.compiler.lanes import fused, inlined
from pso_core.compiler.views import call_address
from pso_core.engine.standard import confine, is_lost, place_x0, record, remember, scatter
from pso_core.engine.status import FINISHED, LOST, STOPPED

open_swarms: Any = None
open_parameters: Any = None
initialise: Any = None
start: Any = None
prepare: Any = None
neighbourhood: Any = None
inertia: Any = None
attractors: Any = None
move: Any = None
perturb: Any = None
select: Any = None
keep_previous: Any = None


@inlined
def standard_move(swarms: Any, i: int, p: Any) -> None:
    """v = w v + c1 r1 (own - x) + c2 r2 (social - x), within the limit; x = x + v."""
    w = inertia(swarms, i, p)
    stream = load_motion(swarms)
    for d in range(swarms.dimensions):
        own, social = attractors(swarms, i, d, p)
        stream, r1, r2 = draw_pair(stream)
        c1_r1, c2_r2 = fused(p.cognitive, r1, -p.cognitive * OFFSET), fused(p.social, r2, -p.social * OFFSET)
        x = swarms.position[i, d]
        v = fused(c2_r2, social - x, fused(c1_r1, own - x, w * swarms.velocity[i, d]))
        v = min(max(v, swarms._min_velocity[d]), swarms.max_velocity[d])
        swarms.velocity[i, d] = v
        swarms.position[i, d] = x + v
    store_motion(swarms, stream)


def entry(swarm_address: int, parameter_address: int, objective: int, problem: int) -> int:
    """Fly until the budget is spent. The first pass evaluates the whole swarm where it starts."""
    swarms, p = open_swarms(swarm_address), open_parameters(parameter_address)
    scatter(swarms)
    initialise(swarms, 0, p)
    place_x0(swarms)
    remaining = swarms._budget
    for iteration in range(-1, swarms._iterations):
        flying = iteration >= 0
        movers = min(swarms._movers if flying else swarms.particles, remaining)
        group = 1 if flying and swarms._per_particle else movers
        remaining -= movers
        if flying:
            swarms.iteration = iteration
            swarms.progress = iteration / swarms._iterations
            if iteration == 0:
                start(swarms, 0, p)
            prepare(swarms, 0, p)
        for first in range(0, movers, group):
            for i in range(first, first + group):
                if flying:
                    keep_previous(swarms, i, p)
                    neighbourhood(swarms, i, p)
                    move(swarms, i, p)
                    perturb(swarms, i, p)
                if swarms._bounded:
                    confine(swarms, i)
                    if is_lost(swarms, i):
                        return LOST
            if call_address(objective, problem, first, first + group):
                return STOPPED
            for i in range(first, first + group):
                if record(swarms, i) and is_lost(swarms, i):
                    return LOST
            for i in range(first, first + group):
                if flying:
                    select(swarms, i, p)
                remember(swarms, i)
    return FINISHED
