"""The steps of standard PSO, and the engine's bookkeeping. `swarms` is a wide view: eight runs at once."""

import math
from typing import Any

from pso_core.compiler import LANES
from pso_core.compiler.lanes import any_lane, get_lane, inlined, spread, with_lane
from pso_core.compiler.views import method, one_run, wide_method
from pso_core.engine.optional import needs
from pso_core.swarm import choose

HUGE = 1e300  # stands for NaN and infinity in what a variant sees; sums of it stay finite


class Stopped(Exception):
    """Python code that the loop called has failed. Its own exception waits where it was caught."""


class Lost(Exception):
    """A position became NaN."""


@inlined
def inertia(swarms: Any, i: int, p: Any) -> Any:
    share = swarms.random() if p.random_inertia else spread(0.0) + swarms.progress
    return p.inertia + (p.final_inertia - p.inertia) * share


@inlined
def coefficients(swarms: Any, i: int, p: Any) -> Any:
    return p.cognitive, p.social


@inlined
def attractors(swarms: Any, i: int, d: int, p: Any) -> Any:
    return swarms.own_best[i, d], swarms.leader[d]


@inlined
def follow_leaders(swarms: Any) -> None:
    """Each run's `leader` becomes the own best of its particle `_leader`."""
    leaders = swarms._leader  # as lanes, so that they are read once
    for d in range(swarms.dimensions):
        row = spread(0.0)
        for lane in range(LANES):
            row = with_lane(row, get_lane(swarms.own_best[int(get_lane(leaders, lane)), d], lane), lane)
        swarms.leader[d] = row


@inlined
def place_x0(swarms: Any) -> None:
    for d in range(len(swarms._x0)):
        swarms.position[0, d] = swarms._x0[d]


@inlined
def scatter(swarms: Any) -> None:
    """Uniform positions in the starting range, and uniform velocities within the limit."""
    for i in range(swarms._capacity):
        for d in range(swarms.dimensions):
            low, high = swarms._start_lower[d], swarms._start_upper[d]
            swarms.position[i, d] = min(swarms.uniform(low, high), high)
            swarms.velocity[i, d] = swarms.uniform(-swarms.max_velocity[d], swarms.max_velocity[d])
    place_x0(swarms)
    for lane in range(swarms._runs):
        swarm = one_run(swarms, lane)
        swarm._wait = -math.log(1.0 - swarm.random())


@inlined
def confine(swarms: Any, i: int, active: Any) -> None:
    """Bring particle i back into the box: stopped at the wall, or mirrored in it with its velocity reversed."""
    for d in range(swarms.dimensions):
        x, v = swarms.position[i, d], swarms.velocity[i, d]
        low, high = choose(active, swarms.lower[d], -math.inf), choose(active, swarms.upper[d], math.inf)
        wall = min(max(x, low), high)
        if swarms._reflect:
            swarms.position[i, d] = min(max(wall + (wall - x), low), high)
            swarms.velocity[i, d] = choose(wall != x, -v, v)
        else:
            swarms.position[i, d] = wall
            swarms.velocity[i, d] = choose(wall != x, 0.0, v)


@inlined
def refuse_lost(swarms: Any, i: int) -> None:
    """Particle i may have a NaN coordinate in no active run."""
    total = spread(0.0)
    for d in range(swarms.dimensions):
        total += abs(swarms.position[i, d])
    if any_lane(total != total):
        for lane in range(swarms._runs):
            if math.isnan(get_lane(total, lane)) and get_lane(swarms._active, lane):
                raise Lost


@inlined
def remember(swarms: Any, i: int, active: Any) -> None:
    """Update particle i's own best and the swarm's, where its value is strictly lower."""
    value = choose(active, swarms.value[i], math.inf)
    better = value < swarms.own_best_value[i]
    if any_lane(better):
        swarms.own_best_value[i] = min(swarms.own_best_value[i], value)
        for d in range(swarms.dimensions):
            swarms.own_best[i, d] = choose(better, swarms.position[i, d], swarms.own_best[i, d])
    better = value < swarms.best_value
    if any_lane(better):
        swarms.best_value = min(swarms.best_value, value)
        for d in range(swarms.dimensions):
            swarms.best[d] = choose(better, swarms.position[i, d], swarms.best[d])


@needs("_numbers")
def _swap_memory(swarm: Any, i: int, j: int) -> None:
    """`memory.py` lays out these stores."""
    numbers, flags = swarm._numbers, swarm._flags
    for k in range(swarm._numbers_of.shape[1]):
        a, b = swarm._numbers_of[i, k], swarm._numbers_of[j, k]
        numbers[a], numbers[b] = numbers[b], numbers[a]
    for k in range(swarm._flags_of.shape[1]):
        a, b = swarm._flags_of[i, k], swarm._flags_of[j, k]
        flags[a], flags[b] = flags[b], flags[a]


@method
def swap(swarm: Any, i: int, j: int) -> None:
    if not (0 <= i < swarm.particles and 0 <= j < swarm.particles):
        raise IndexError("swap() got a number that is no particle's")
    for rows in (swarm.position, swarm.velocity, swarm.own_best):
        for d in range(swarm.dimensions):
            rows[i, d], rows[j, d] = rows[j, d], rows[i, d]
    for values in (swarm.value, swarm.previous_value, swarm.own_best_value):
        values[i], values[j] = values[j], values[i]
    _swap_memory(swarm, i, j)


@wide_method
def some_dimensions(swarm: Any, probability: float) -> Any:
    """Draws once per pick, not once per dimension.

    `_wait` is exponential with mean 1, and each dimension uses up -log(1 - probability) of it. Since that distribution
    has no memory, calls with different probabilities can share it.
    """
    count = 0
    if probability > 0.0:
        if probability != swarm._probability:
            swarm._probability = probability
            swarm._hazard = -math.log1p(-min(probability, 1.0 - 2.0**-53))
        d, rest = 0, swarm._hazard * swarm.dimensions
        while swarm._wait < rest:
            d = min(d + int(swarm._wait / swarm._hazard), swarm.dimensions - 1)
            swarm._picked[count] = d
            count += 1
            d += 1
            rest = swarm._hazard * (swarm.dimensions - d)
            swarm._wait = -math.log(1.0 - swarm.random())
        swarm._wait -= rest
    return swarm._picked[:count]
