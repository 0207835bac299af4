"""A compiled objective: moves the points as the placement says, then applies a formula.

This file is a template: `objectives.py` has a copy compiled for each formula, with the names below filled in.
"""

from typing import Any

from pso_core.compiler.lanes import spread

open_block: Any = None
formula: Any = None


def entry(address: int, first: int, stop: int) -> int:
    problem = open_block(address)
    n = problem.dimensions
    for i in range(first, stop):
        points, row = problem.points, i
        if problem.shifted:
            for d in range(n):
                problem.work[0, d] = points[i, d] - problem.shift[d]
            points, row = problem.work, 0
        if problem.rotated:
            for d in range(n):
                total = spread(0.0)
                for k in range(n):
                    total += problem.rotation[d, k] * (points[0, k] - problem.optimum)
                points[1, d] = total + problem.optimum
            row = 1
        problem.values[i] = formula(points, row, n, problem.scale)
    return 0
