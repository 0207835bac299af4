"""The main loop, for eight runs at once.

This file is a template: `compiler/cache.py` loads a copy for each variant, and `linker.py` fills in the names below.
A step that the variant does not define is compiled away. `pace` is `lockstep.py` or `staggered.py`.
"""

from typing import Any

from pso_core.compiler.generator import OFFSET, draw_pair, load_motion, store_motion
from pso_core.compiler.lanes import fused, inlined
from pso_core.compiler.python_calls import call_python, check_signals
from pso_core.engine.swarm.standard import confine, place_x0, refuse_lost, remember, scatter, show_value

_SIGNAL_CHECKS = 16  # iterations between two

open_swarms: Any = None
open_parameters: Any = None
pace: Any = None
initialise: Any = None
start: Any = None
prepare: Any = None
neighbourhood: Any = None
inertia: Any = None
coefficients: Any = None
attractors: Any = None
move: Any = None
perturb: Any = None
admit: Any = None
select: Any = None
keep_previous: Any = None


@inlined
def standard_move(swarms: Any, i: int, p: Any) -> None:
    """v = w v + c1 r1 (own - x) + c2 r2 (social - x), within the limit; x = x + v."""
    w = inertia(swarms, i, p)
    c1, c2 = coefficients(swarms, i, p)
    stream = load_motion(swarms)
    for d in range(swarms.dimensions):
        own, social = attractors(swarms, i, p, d)
        stream, r1, r2 = draw_pair(stream)
        c1_r1, c2_r2 = fused(c1, r1, -c1 * OFFSET), fused(c2, r2, -c2 * OFFSET)
        x = swarms.position[i, d]
        v = fused(c2_r2, social - x, fused(c1_r1, own - x, w * swarms.velocity[i, d]))
        v = min(max(v, swarms._min_velocity[d]), swarms.max_velocity[d])
        swarms.velocity[i, d] = v
        swarms.position[i, d] = x + v
    store_motion(swarms, stream)


def entry(swarm_address: int, parameter_address: int) -> None:
    """Fly until the budget is spent. The first pass evaluates the whole swarm where it starts."""
    swarms, p = open_swarms(swarm_address), open_parameters(parameter_address)
    scatter(swarms)
    pace.set_out(swarms)
    initialise(swarms, -1, p)
    place_x0(swarms)
    iteration = -1
    while pace.goes_on(swarms):
        flying = iteration >= 0
        if flying:
            swarms.iteration = iteration
            if iteration == 0:
                pace.note_progress(swarms, iteration)
                start(swarms, -1, p)
            pace.note_progress(swarms, iteration)
            prepare(swarms, -1, p)
        movers = pace.count_movers(swarms, swarms._movers if flying else swarms._capacity)
        group = 1 if flying and swarms._per_particle else max(movers, 1)
        for first in range(0, movers, group):
            for i in range(first, first + group):
                pace.enter(swarms, i)
                if flying:
                    keep_previous(swarms, i, p)
                    neighbourhood(swarms, i, p)
                    move(swarms, i, p)
                    perturb(swarms, i, p)
                    admit(swarms, i, p)
                pace.leave(swarms, i)
                if swarms._bounded:
                    confine(swarms, i, pace.active(swarms))
                    refuse_lost(swarms, i)
            pace.evaluate(swarms, first, first + group)
            for i in range(first, first + group):
                found = pace.record(swarms, i)
                show_value(swarms, i, found, pace.active(swarms))
            for i in range(first, first + group):
                pace.revisit(swarms, i)
                if flying:
                    select(swarms, i, p)
                remember(swarms, i, pace.active(swarms))
        iteration += 1
        if swarms._watcher:
            call_python(swarms._watcher, int(flying), 0, 0)
        if iteration % _SIGNAL_CHECKS == 0:
            check_signals()
