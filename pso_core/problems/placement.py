"""Where a run's optimum lies. Each run has its own place, and every algorithm meets the same one in that run."""

from typing import NamedTuple

import numpy as np

from pso_core.digests import digest
from pso_core.problems.boxes import Bounds, ends


class Placement(NamedTuple):
    """The moved function is f(rotation @ (x - shift - optimum) + optimum). None means no such part."""

    shift: np.ndarray | None
    rotation: np.ndarray | None


def place(placement: str, function: str, n: int, bounds: Bounds, seed: int, run: int) -> Placement:
    if placement == "original":
        return Placement(None, None)
    rng = np.random.default_rng(int(digest(seed, function, n, run), 16))
    lower, upper = ends(bounds, n)
    most, drawn = (upper - lower) / 10, 2 * rng.random(n) - 1
    shift = drawn * most
    if placement == "diagonal":  # kept away from 0, since one number decides the whole distance
        shift = np.copysign(most + abs(drawn[0] * most), drawn[0]) / 2
    return Placement(shift, _rotation(rng, n) if placement == "rotated" else None)


def _rotation(rng: np.random.Generator, n: int) -> np.ndarray:
    """A uniformly random orthogonal matrix, by Gram-Schmidt: LAPACK's last bits depend on the CPU."""
    rows = rng.standard_normal((n, n))
    for k in range(n):
        rows[k] /= np.sqrt((rows[k] * rows[k]).sum())
        rows[k + 1 :] -= (rows[k + 1 :] * rows[k]).sum(axis=1)[:, None] * rows[k]
    return rows
