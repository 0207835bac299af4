"""One kernel for all 24 functions: a `Definition` chooses among its branches.

This file is a template: `objectives.py` has a copy compiled, with the name below filled in.
"""

import math
from typing import Any

from pso_core.compiler import choose
from pso_core.compiler.lanes import fused, inlined, spread
from pso_core.problems.bbob import shapes
from pso_core.problems.bbob.transforms import beyond, multiply, oscillate, oscillated, round_to_steps, skew
from pso_core.problems.elementary import power

open_block: Any = None


@inlined
def _shape(f: Any, i: int, z: Any, spare: Any) -> Any:
    n = f.dimensions
    if f.shape == shapes.SUM:
        return shapes.total_of(z, n)
    if f.shape == shapes.SQUARES:
        return shapes.squares(z, 0, n)
    if f.shape == shapes.SECTOR:
        return power(oscillated(shapes.squares(z, 0, n)), 0.9)
    if f.shape == shapes.RIDGE:
        return z[0] * z[0] + 100.0 * math.sqrt(shapes.squares(z, 1, n))
    if f.shape == shapes.POWERS:
        return shapes.different_powers(z, spare, n, f.ramp)
    if f.shape == shapes.RASTRIGIN:
        return shapes.ripples(z, n) + shapes.squares(z, 0, n)
    if f.shape == shapes.WEIERSTRASS:
        return shapes.weierstrass(z, n)
    if f.shape == shapes.SCHAFFER:
        return shapes.schaffer(z, spare, n)
    if f.shape == shapes.SCHWEFEL:
        return shapes.schwefel(z, n)
    if f.shape == shapes.GALLAGHER:
        return shapes.gallagher(z, n, f.peaks, f.depth, f.peak_count)
    if f.shape == shapes.KATSUURA:
        return shapes.katsuura(z, spare, n)
    if f.shape == shapes.LUNACEK:
        return shapes.ripples(z, n) + shapes.two_funnels(f.points, i, f.origin, n)
    shapes.rosenbrock_terms(z, n)
    return shapes.total_of(z, n - 1) if f.shape == shapes.ROSENBROCK else shapes.griewank(z, n - 1)


def entry(address: int, first: int, stop: int) -> int:
    f = open_block(address)
    n = f.dimensions
    for i in range(first, stop):
        z, spare, outside = f.z, f.spare, spread(0.0)
        for d in range(n):
            z[d] = f.points[i, d] - f.origin[d]
        if f.penalty:
            for d in range(n):
                outside += beyond(f.points[i, d], 5.0)
        if f.has_first:
            multiply(f.first, z, spare, n)
            z, spare = spare, z
        if f.oscillate:
            oscillate(z, spare, n)
        if f.asymmetry:
            skew(z, spare, n, f.asymmetry, f.ramp)
        if f.steps:
            round_to_steps(z, n)
        if f.has_second:
            multiply(f.second, z, spare, n)
            z, spare = spare, z
        if f.has_stretch:
            for d in range(n):
                z[d] = fused(z[d], choose(z[d] < 0.0, f.stretch_negative[d], f.stretch[d]), f.offset)
        f.values[i] = fused(f.penalty, outside, _shape(f, i, z, spare)) + f.minimum
    return 0
