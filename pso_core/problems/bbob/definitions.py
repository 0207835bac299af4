"""The 24 functions, as data for one kernel. R, Q, Lambda, T_osz and T_asy are the paper's symbols."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from pso_core.compiler import LANES
from pso_core.compiler.block import Block, per_run
from pso_core.problems.bbob import shapes
from pso_core.problems.bbob.draws import Draws, minima, normal, product, uniform


class Definition(NamedTuple):
    """z = x - `origin` passes through the transforms in this order, and then into the `shape`.

    None, False and 0 leave a transform out. An array's first axis is the instance, unless all have the same.
    """

    shape: int
    origin: Any
    first: Any = None  # a matrix
    oscillate: bool = False  # T_osz
    asymmetry: float = 0.0  # the beta of T_asy
    steps: bool = False  # rounding, to tenths near 0
    second: Any = None  # a matrix
    stretch: Any = None  # a factor for each coordinate
    stretch_negative: Any = None  # the factor of a negative coordinate, if it is another
    offset: float = 0.0  # added to each coordinate
    penalty: float = 0.0  # the weight of the squared distance from x to the box
    peaks: Any = None  # Gallagher's: [peak, (a, b), d] for the squared length of a z - b


def _gallagher(draws: Draws, count: int, reach: float, first_condition: float) -> Definition:
    """`count` peaks within `reach`. Each has its own condition, and its own order of the axes."""
    n, seeds = draws.n, draws.seeds
    places = 2 * reach * uniform(seeds, count * n).reshape(-1, count, n) - reach
    centres = product(places, draws.Q.transpose(0, 2, 1))
    centres[:, 0] *= 0.8
    ranks = np.insert(uniform(seeds, count - 1).argsort(kind="stable"), 0, count - 1, axis=1)
    axes = uniform(seeds[:, None] + 1000 * np.arange(count), n).argsort(kind="stable")
    conditions = [*(1000 ** (k / (count - 2)) for k in range(count - 1)), first_condition]
    scales = np.array([[condition ** (d / (n - 1) - 0.5) for d in range(n)] for condition in conditions])
    widths = np.sqrt(scales / (2 * n))[ranks[..., None], axes]
    return Definition(shapes.GALLAGHER, 0.0, draws.Q, penalty=1, peaks=np.stack([widths, widths * centres], axis=2))


def _define(number: int, draws: Draws) -> Definition:
    n, optimum = draws.n, draws.optimum()
    valley, others = max(1, math.sqrt(n) / 8), np.arange(n) > 0
    match number:
        case 1:
            return Definition(shapes.SQUARES, optimum)
        case 2:
            return Definition(shapes.SQUARES, optimum, oscillate=True, stretch=draws.ramp(1e3))
        case 3:
            return Definition(shapes.RASTRIGIN, optimum, oscillate=True, asymmetry=0.2, stretch=draws.ramp(10**0.5))
        case 4:
            odd, ramp = np.arange(1, n + 1) % 2 == 1, draws.ramp(10**0.5)
            sides = {"stretch": np.where(odd, 10, 1) * ramp, "stretch_negative": ramp}
            origin = np.where(odd, abs(optimum), optimum)
            return Definition(shapes.RASTRIGIN, origin, oscillate=True, penalty=100, **sides)
        case 5:  # flat beyond the optimum, which is a corner
            ramp = draws.ramp(10)
            sides = {"stretch": (optimum < 0) * ramp, "stretch_negative": (optimum > 0) * -ramp}
            return Definition(shapes.SUM, 5 * np.sign(optimum), **sides)
        case 6:
            sides = {"stretch": np.where(optimum > 0, 100, 1), "stretch_negative": np.where(optimum < 0, 100, 1)}
            return Definition(shapes.SECTOR, optimum, draws.conditioned(10), **sides)
        case 7:  # as in ioh, the lowest step is flat; the paper tilts it by 1e-5 |z_1|
            first, weights = draws.ramp(10**0.5)[:, None] * draws.Q, 0.1**0.5 * draws.ramp(10)
            return Definition(shapes.SQUARES, optimum, first, steps=True, second=draws.R, stretch=weights, penalty=1)
        case 8:
            return Definition(shapes.ROSENBROCK, 0.75 * optimum, stretch=valley, offset=1)
        case 9 | 19:
            shape = shapes.ROSENBROCK if number == 9 else shapes.GRIEWANK_ROSENBROCK
            return Definition(shape, 0.0, valley * draws.Q, offset=0.5)
        case 10:
            return Definition(shapes.SQUARES, optimum, draws.R, oscillate=True, stretch=draws.ramp(1e3))
        case 11:
            return Definition(shapes.SQUARES, optimum, draws.R, oscillate=True, stretch=np.where(others, 1, 1e3))
        case 12:
            origin, cigar = draws.optimum(1_000_000), np.where(others, 1e3, 1)
            return Definition(shapes.SQUARES, origin, draws.R, asymmetry=0.5, second=draws.R, stretch=cigar)
        case 13:
            return Definition(shapes.RIDGE, optimum, draws.conditioned(10))
        case 14:
            return Definition(shapes.POWERS, optimum, draws.R)
        case 15:
            second = draws.conditioned(10)
            return Definition(shapes.RASTRIGIN, optimum, draws.R, oscillate=True, asymmetry=0.2, second=second)
        case 16:
            second = draws.conditioned(1 / 100)
            return Definition(shapes.WEIERSTRASS, optimum, draws.R, oscillate=True, second=second, penalty=10 / n)
        case 17 | 18:
            second = draws.ramp(math.sqrt(10 if number == 17 else 1000))[:, None] * draws.Q
            return Definition(shapes.SCHAFFER, optimum, draws.R, asymmetry=0.5, second=second, penalty=10)
        case 20:  # each coordinate gains a quarter of the one before
            signs = np.where(uniform(draws.seeds, n) < 0.5, -1, 1)
            first = 200 * draws.ramp(10**0.5)[:, None] * (np.eye(n) + np.eye(n, k=-1) / 4) * signs[:, None]
            return Definition(shapes.SCHWEFEL, signs * 4.2096874637 / 2, first, offset=420.96874637)
        case 21:
            return _gallagher(draws, 101, 5, math.sqrt(1000))
        case 22:
            return _gallagher(draws, 21, 4.9, 1000)
        case 23:
            return Definition(shapes.KATSUURA, optimum, draws.conditioned(100), penalty=1)
        case _:
            signs = np.where(normal(draws.seeds, n) < 0, -1, 1)
            first = 2 * draws.conditioned(100) * signs[:, None]
            return Definition(shapes.LUNACEK, signs * shapes.FUNNEL / 2, first, penalty=1e4)


def _in_lanes(given: Any, lanes: list[int], *shape: int) -> np.ndarray:
    """`given[lanes[k]]` in lane k."""
    if np.ndim(given) <= len(shape):
        return per_run(*shape, fill=given)
    array = per_run(*shape)
    for lane, row in enumerate(lanes):
        array[..., lane] = given[row]
    return array


@lru_cache(maxsize=1)  # a plain optimiser's run asks for its one instance more than once
def _instances(number: int, instances: tuple[int, ...], n: int) -> tuple[dict[str, Any], ...]:
    """The constants, the shared arrays and the runs' own arrays. Spare lanes repeat the first."""
    distinct = sorted(set(instances))
    draws, lanes = Draws(number, distinct, n), [distinct.index(instance) for instance in instances]
    lanes += lanes[:1] * (LANES - len(lanes))
    f = _define(number, draws)
    count = 0 if f.peaks is None else f.peaks.shape[1]
    constants = {
        "dimensions": n,
        "shape": f.shape,
        "has_first": f.first is not None,
        "oscillate": f.oscillate,
        "asymmetry": float(f.asymmetry),
        "steps": f.steps,
        "has_second": f.second is not None,
        "has_stretch": f.stretch is not None or f.offset != 0,
        "offset": float(f.offset),
        "penalty": float(f.penalty),
        "peak_count": count,
    }
    stretch = 1.0 if f.stretch is None else f.stretch
    heights = [10, *(1.1 + 8 * k / (count - 2) for k in range(count - 1))][:count]
    arrays = {
        "minimum": _in_lanes(minima(number, distinct), lanes),
        "origin": _in_lanes(f.origin, lanes, n),
        "stretch": _in_lanes(stretch, lanes, n),
        "stretch_negative": _in_lanes(stretch if f.stretch_negative is None else f.stretch_negative, lanes, n),
        "depth": per_run(count, fill=np.array([math.log(10 / height) for height in heights])),
        "ramp": per_run(n, fill=np.arange(n) / (n - 1)),
    }
    large = {
        name: np.empty((LANES, *[0] * axes)) if given is None else given
        for name, given, axes in (("first", f.first, 2), ("second", f.second, 2), ("peaks", f.peaks, 3))
    }
    if instances == (instances[0],) * LANES:  # one copy fits the CPU's cache better than eight
        return constants, {name: given[0].copy() for name, given in large.items()}, arrays
    return constants, {}, arrays | {name: _in_lanes(given, lanes, *given.shape[1:]) for name, given in large.items()}


def problem_block(number: int, instances: Sequence[int], points: np.ndarray, values: np.ndarray) -> Block:
    """What the kernel reads, with an instance in each lane."""
    n = points.shape[1]
    constants, shared, own = _instances(number, tuple(instances), n)
    return Block(constants, shared, own | {"points": points, "values": values, "z": per_run(n), "spare": per_run(n)})
