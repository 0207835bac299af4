"""The last formula of each BBOB function. Each is 0 at the optimum. `z[d]` is coordinate d of eight points."""

import math
from typing import Any

import numpy as np

from pso_core.compiler.lanes import fused, inlined, spread
from pso_core.problems.bbob.transforms import beyond, oscillated
from pso_core.problems.elementary import TURN, cos, cos_turns, exp, log, power, sin_turns, sine_within

SUM, SQUARES, SECTOR, RIDGE, POWERS, RASTRIGIN, WEIERSTRASS, SCHAFFER = range(8)
ROSENBROCK, GRIEWANK_ROSENBROCK, SCHWEFEL, GALLAGHER, KATSUURA, LUNACEK = range(8, 14)
FUNNEL = 2.5  # Lunacek's mu_0


@inlined
def total_of(z: Any, n: int) -> Any:
    total = spread(0.0)
    for d in range(n):
        total += z[d]
    return total


@inlined
def squares(z: Any, first: int, n: int) -> Any:
    total = spread(0.0)
    for d in range(first, n):
        total = fused(z[d], z[d], total)
    return total


@inlined
def different_powers(z: Any, spare: Any, n: int, ramp: Any) -> Any:
    """The root of the sum of |z|^(2 + 4 ramp)."""
    for d in range(n):
        spare[d] = 4.0 * ramp[d] * log(z[d])
    total = spread(0.0)
    for d in range(n):
        total = fused(z[d] * z[d], exp(spare[d]), total)
    return math.sqrt(total)


@inlined
def ripples(z: Any, n: int) -> Any:
    """Rastrigin's 10 (n - sum of cos(2 pi z))."""
    total = spread(0.0)
    for d in range(n):
        total += cos_turns(z[d])
    return 10.0 * (n - total)


@inlined
def weierstrass(z: Any, n: int) -> Any:
    """Each term 2^-k (cos(2 pi 3^k (z + 1/2)) + 1), for k below 12, is 2^(1 - k) sin^2(pi 3^k z).

    Only two of the sines are computed afresh, since sin 3a = sin a (3 - 4 sin^2 a).
    """
    total = spread(0.0)
    for d in range(n):
        coarse, fine = z[d], 3**6 * z[d]
        coarse, fine = sine_within(coarse - np.rint(coarse)), sine_within(fine - np.rint(fine))
        terms, weight = spread(0.0), 2.0
        for _ in range(6):
            a, b = coarse * coarse, fine * fine
            terms = fused(weight, fused(2.0**-6, b, a), terms)
            coarse, fine, weight = coarse * fused(-4.0, a, 3.0), fine * fused(-4.0, b, 3.0), weight / 2
        total += terms
    mean = total / n
    return 10.0 * mean * mean * mean


@inlined
def schaffer(z: Any, spare: Any, n: int) -> Any:
    """The squared mean of sqrt(s) (1 + sin^2(50 s^0.2)), where s is the length of two neighbouring coordinates."""
    for d in range(n - 1):
        z[d] = fused(z[d], z[d], z[d + 1] * z[d + 1])
        spare[d] = 0.1 * log(z[d])
    for d in range(n - 1):
        spare[d] = 50 / math.pi * exp(spare[d])
    total = spread(0.0)
    for d in range(n - 1):
        sine = sine_within(spare[d] - np.rint(spare[d]))
        total = fused(math.sqrt(math.sqrt(z[d])), fused(sine, sine, 1.0), total)
    mean = total / (n - 1)
    return mean * mean


@inlined
def rosenbrock_terms(z: Any, n: int) -> None:
    """Replaces all but the last of z."""
    for d in range(n - 1):
        valley, offset = z[d] * z[d] - z[d + 1], z[d] - 1.0
        z[d] = 100.0 * (valley * valley) + offset * offset


@inlined
def griewank(terms: Any, count: int) -> Any:
    total = spread(0.0)
    for d in range(count):
        total += terms[d] * (1 / 4000) - cos(terms[d])
    return 10.0 + 10.0 * total / count


@inlined
def schwefel(z: Any, n: int) -> Any:
    total = outside = spread(0.0)
    for d in range(n):
        total = fused(z[d], sin_turns(math.sqrt(abs(z[d])) * (1 / TURN)), total)
        outside += beyond(z[d], 500.0)
    return 0.01 * (outside + 418.9828872724339 - total / n)


@inlined
def gallagher(z: Any, n: int, peaks: Any, depth: Any, count: int) -> Any:
    """A peak's height at z is 10 exp(-depth - distance), so the highest is found before any exponential is taken."""
    least = spread(math.inf)
    for peak in range(count):
        total = depth[peak]
        for d in range(n):
            gap = fused(peaks[peak, 0, d], z[d], -peaks[peak, 1, d])
            total = fused(gap, gap, total)
        least = min(total, least)
    root = oscillated(10.0 - 10.0 * exp(-least))
    return root * root


@inlined
def katsuura(z: Any, spare: Any, n: int) -> Any:
    """The distances from 2^j z to a whole number, for j from 1 to 32, weigh 2^-j. Each follows from the one before."""
    for d in range(n):
        coarse, fine = 2.0 * z[d], 2.0**17 * z[d]
        coarse, fine = abs(coarse - np.rint(coarse)), abs(fine - np.rint(fine))
        total, weight = spread(0.0), 0.5
        for _ in range(16):
            total = fused(weight, fused(2.0**-16, fine, coarse), total)
            coarse, fine, weight = 2.0 * min(coarse, 0.5 - coarse), 2.0 * min(fine, 0.5 - fine), weight / 2
        spare[d] = fused(d + 1, total, 1.0)
    logarithm = spread(0.0)
    for d in range(n):
        logarithm += log(spare[d])
    return 10.0 / (n * n) * (exp(10.0 * logarithm / power(spread(n), 1.2)) - 1.0)


@inlined
def two_funnels(x: Any, i: int, origin: Any, n: int) -> Any:
    """Lunacek's spheres: the lower of one about the optimum, and a wider one, higher by n, on the other side."""
    width = 1.0 - 1.0 / (2.0 * math.sqrt(n + 20.0) - 8.2)
    apart = FUNNEL + math.sqrt((FUNNEL * FUNNEL - 1.0) / width)
    near = far = spread(0.0)
    for d in range(n):
        u = (4 / FUNNEL) * origin[d] * (x[i, d] - origin[d])
        near, far = fused(u, u, near), fused(u + apart, u + apart, far)
    return min(near, n + width * far)
