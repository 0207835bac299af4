"""Evaluates the rows of a NumPy array with a compiled objective, eight at a time.

This file is a template: `objectives.py` has a copy compiled, with the name below filled in.
"""

from typing import Any

from pso_core.compiler import LANES
from pso_core.compiler.views import call_address, one_run

open_block: Any = None


def entry(address: int, x: Any, values: Any) -> None:
    batch = open_block(address)
    for first in range(0, len(x), LANES):
        count = min(LANES, len(x) - first)
        for lane in range(count):
            point = one_run(batch, lane).points
            for d in range(point.shape[1]):
                point[0, d] = x[first + lane, d]
        call_address(batch.function, batch.problem, 0, 1)
        for lane in range(count):
            values[first + lane] = one_run(batch, lane).values[0]
