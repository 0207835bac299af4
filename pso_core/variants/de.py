"""Differential evolution, a baseline.

Storn and Price (1997), draw for draw as `differential_evolution` of scipy 1.17 runs it, with scipy's defaults:
best/1/bin, 15 members per dimension from a Latin hypercube, F drawn from (0.5, 1) each generation, CR = 0.7. Each
member x gets a trial point by crossover with a mutant, in which r0 to r4 are distinct other members:

    best1            best + F (r0 - r1)                best2   best + F (r0 + r1 - r2 - r3)
    rand1            r0 + F (r1 - r2)                  rand2   r0 + F (r1 + r2 - r3 - r4)
    currenttobest1   x + F (best - x + r0 - r1)        randtobest1   r0 + F (best - r0) + F (r1 - r2)

`strategy` is one of these with `bin` or `exp`, for binomial or exponential crossover. A coordinate that leaves the box
is drawn afresh, so the boundary rule never acts. Three departures from scipy's defaults: a generation is evaluated as
one batch (its deferred updating), nothing is polished by a local search, and it never stops before the budget, starting
afresh if all members have the same value. As in scipy, members lie in the unit cube, and the best is member 0.
"""

import numpy as np

from pso_core.swarm import Count, Probability, Problem, compiled
from pso_core.variants._vectors import copy, finite

BEST1, RAND1, BEST2, RAND2, CURRENT_TO_BEST1, RAND_TO_BEST1 = range(6)
BINOMIAL = ("best1bin", "rand1bin", "best2bin", "rand2bin", "currenttobest1bin", "randtobest1bin")
EXPONENTIAL = ("best1exp", "rand1exp", "best2exp", "rand2exp", "currenttobest1exp", "randtobest1exp")
HUGE = 1e150  # stands for NaN and infinity; its square is finite
TUNING = {"strategy": BINOMIAL + EXPONENTIAL}


def mutant(kind: int, x: np.ndarray, i: int, r: np.ndarray, f: float, d: int) -> float:
    """Coordinate d of member i's mutant."""
    if kind == BEST1:
        return x[0, d] + f * (x[r[0], d] - x[r[1], d])
    if kind == RAND1:
        return x[r[0], d] + f * (x[r[1], d] - x[r[2], d])
    if kind == BEST2:
        return x[0, d] + f * (x[r[0], d] + x[r[1], d] - x[r[2], d] - x[r[3], d])
    if kind == RAND2:
        return x[r[0], d] + f * (x[r[1], d] + x[r[2], d] - x[r[3], d] - x[r[4], d])
    if kind == CURRENT_TO_BEST1:
        return x[i, d] + f * (x[0, d] - x[i, d] + x[r[0], d] - x[r[1], d])
    return x[r[0], d] + f * (x[0, d] - x[r[0], d]) + f * (x[r[1], d] - x[r[2], d])


def draw_others(rng: np.random.Generator, order: np.ndarray) -> np.ndarray:
    """r0 to r4 for each member. scipy shuffles the whole population for each, and that takes most of the time."""
    size = len(order)
    others = np.full((size, 5), size)  # a population of five has no r4, so `rand2` raises an IndexError
    for i in range(size):
        rng.shuffle(order)
        found = 0
        for member in order[:6]:
            if member != i and found < 5:
                others[i, found] = member
                found += 1
    return others


def trial_points(
    rng: np.random.Generator, x: np.ndarray, order: np.ndarray, kind: int, binomial: bool, cr: float
) -> np.ndarray:
    size, n = len(x), len(x[0])
    f, others, first = rng.uniform(0.5, 1.0), draw_others(rng, order), rng.integers(0, n, size)
    trial = x.copy()
    for i in range(size):
        r, crossing = others[i], True
        for k in range(n):
            chosen = rng.random() < cr
            if binomial:  # coordinate `first`, and each other with probability CR
                d, crossing = k, chosen or k == first[i]
            else:  # from coordinate `first` on, until a draw says no
                d, crossing = (first[i] + k) % n, crossing and (chosen or k == 0)
            if crossing:
                trial[i, d] = mutant(kind, x, i, r, f, d)
    for i in range(size):
        for d in range(n):
            if not 0 <= trial[i, d] <= 1:
                trial[i, d] = rng.random()
    return trial


def latin_hypercube(rng: np.random.Generator, size: int, n: int) -> np.ndarray:
    offsets, x, stratum = rng.random((size, n)), np.empty((size, n)), 1 / size
    for d in range(n):
        for i, k in enumerate(rng.permutation(size)):
            x[i, d] = stratum * offsets[k, d] + k * stratum
    return x


def in_unit_cube(x: float, low: float, high: float) -> float:
    """A coordinate of x0. It moves a hair towards the middle first, so that rounding cannot put it outside."""
    middle, scale = (low + high) / 2, 1 / (high - low) if high > low else 0.0
    x += 1e-12 * (middle - x)
    while not 0 <= (x - middle) * scale + 0.5 <= 1:
        x = np.nextafter(x, middle)
    return (x - middle) * scale + 0.5


def evaluate(problem: Problem, x: np.ndarray) -> np.ndarray:
    points, lower, upper = np.empty(x.shape), problem.lower, problem.upper
    for i in range(len(x)):
        for d in range(problem.dimensions):
            points[i, d] = (lower[d] + upper[d]) / 2 + (x[i, d] - 0.5) * (upper[d] - lower[d])
    return finite(problem(points), HUGE)


def put_best_first(x: np.ndarray, value: np.ndarray) -> None:
    best = 0
    for i in range(len(value)):
        if value[i] < value[best]:
            best = i
    value[0], value[best] = value[best], value[0]
    for d in range(x.shape[1]):
        x[0, d], x[best, d] = x[best, d], x[0, d]


def has_converged(value: np.ndarray) -> bool:
    """Whether the standard deviation is 0, when rounded as NumPy rounds it."""
    mean, squares = np.add.reduce(value) / len(value), 0.0
    for each in value:
        squares += (each - mean) ** 2
    return squares / len(value) == 0


@compiled
def optimize(
    problem: Problem,
    rng: np.random.Generator,
    strategy: str = "best1bin",
    popsize: Count = 15,
    recombination: Probability = 0.7,
) -> None:
    kind, n, x0 = 0, problem.dimensions, problem.x0
    while strategy not in (BINOMIAL[kind], EXPONENTIAL[kind]):
        kind += 1
        if kind == len(BINOMIAL):
            raise ValueError("Please select a valid mutation strategy. `pso list de` names them.")
    free = 0  # coordinates
    for d in range(n):
        free += problem.lower[d] < problem.upper[d]
    size, is_first_start = max(popsize * max(free, 1), 5), True

    while problem.remaining:
        x, order = latin_hypercube(rng, size, n), np.arange(size)
        if x0 is not None and is_first_start:
            for d in range(n):
                x[0, d] = in_unit_cube(x0[d], problem.lower[d], problem.upper[d])
        value, is_first_start = evaluate(problem, x), False
        put_best_first(x, value)
        while problem.remaining:
            trial = trial_points(rng, x, order, kind, strategy == BINOMIAL[kind], recombination)
            for i, found in enumerate(evaluate(problem, trial)):
                if found <= value[i]:
                    value[i] = found
                    copy(trial[i], x[i])
            put_best_first(x, value)
            if has_converged(value):
                break
