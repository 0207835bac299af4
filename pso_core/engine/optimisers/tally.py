"""Evaluates a batch on a compiled objective, eight points at a time, and keeps the books as `Ledger` does.

This file is a template: `running.py` has one copy compiled, which serves every optimiser.
"""

import math
from typing import Any

from pso_core.compiler import LANES
from pso_core.compiler.views import call_address, one_run

open_books: Any = None


def entry(address: int, points: Any, values: Any) -> int:
    books = open_books(address)
    n, count = books.dimensions, books._count
    for first in range(0, count, LANES):
        used = min(LANES, count - first)
        for lane in range(used):
            point = one_run(books, lane)._points
            for d in range(n):
                x = points[(first + lane) * n + d]
                if books.bounded:
                    low, high = books.lower[d], books.upper[d]
                    wall = min(max(x, low), high)
                    x = min(max(wall + (wall - x), low), high) if books._reflect else wall
                point[0, d] = x
        if call_address(books._objective, books._objective_data, 0, 1):
            return 1
        for lane in range(used):
            value = values[first + lane] = one_run(books, lane)._found[0]
            books._evaluations += 1
            if value < books._lowest or (value == math.inf and math.isnan(books._best[0])):
                books._lowest = value
                for d in range(n):
                    books._best[d] = one_run(books, lane)._points[0, d]
            if value <= books._target and not books._reached:
                books._reached = books._evaluations
            if books._evaluations == books._checkpoints[books._recorded]:
                books._curve[books._recorded] = books._lowest
                books._recorded += 1
    return 0
