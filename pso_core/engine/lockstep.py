"""The loop's pace where all runs evaluate the same particles at the same time, and so share one count.

`staggered.py` has the same functions for runs that do not. `swarms` is a wide view.
"""

from typing import Any

from pso_core.compiler import choose
from pso_core.compiler.lanes import any_lane, inlined
from pso_core.compiler.views import call_address
from pso_core.engine.standard import HUGE, Stopped


@inlined
def _nothing(swarms: Any, i: int = 0) -> None:
    pass


set_out = settle = enter = leave = revisit = _nothing


@inlined
def active(swarms: Any) -> Any:
    """The runs that the engine's work on the present particle is for."""
    return True


@inlined
def goes_on(swarms: Any) -> bool:
    return swarms._evaluations < swarms._budget


@inlined
def note_progress(swarms: Any, iteration: int) -> None:
    swarms.progress = iteration / swarms._iterations


@inlined
def count_movers(swarms: Any, most: int) -> int:
    return min(most, swarms._budget - swarms._evaluations)


@inlined
def evaluate(swarms: Any, first: int, stop: int) -> None:
    if call_address(swarms._objective, swarms._problem, first, stop):
        raise Stopped


@inlined
def record(swarms: Any, i: int) -> bool:
    """Count particle i's evaluation, note the lowest value yet, and show the value to the swarm. True if it is NaN."""
    found = swarms._found[i]
    swarms._evaluations += 1
    lower = found < swarms._lowest
    if any_lane(lower):
        swarms._lowest = min(swarms._lowest, found)
        swarms._reached = choose(found <= swarms._target, min(swarms._reached, swarms._evaluations), swarms._reached)
        for d in range(swarms.dimensions):
            swarms._lowest_position[d] = choose(lower, swarms.position[i, d], swarms._lowest_position[d])
    if swarms._evaluations == swarms._checkpoints[swarms._recorded]:
        swarms._curve[swarms._recorded] = swarms._lowest
        swarms._recorded += 1
    swarms.previous_value[i] = swarms.value[i]
    swarms.value[i] = max(min(HUGE, found), -HUGE)
    return any_lane(found != found)
