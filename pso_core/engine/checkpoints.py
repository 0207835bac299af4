"""When a run's best value is recorded."""

from functools import lru_cache

import numpy as np

from pso_core.settings import Budget

_EVEN, _EARLY = 40, 24


@lru_cache
def checkpoints(budget: Budget) -> np.ndarray:
    """At most 65 counts of evaluations, ending with the budget. A swarm's fall on the ends of its iterations.

    Some are evenly spaced and some geometrically, so that curves look smooth on a linear and on a logarithmic axis.
    A study may give its own instead.
    """
    if budget.marks:
        return np.array(budget.marks, np.int64)
    first, step = budget.particles or 1, budget.movers or 1
    steps = max(1, -((first - budget.evaluations) // step))
    marks = [round(steps * k / _EVEN) for k in range(_EVEN + 1)] + [round(steps ** (k / _EARLY)) for k in range(_EARLY)]
    return np.unique(np.minimum(first + step * np.array(marks, np.int64), budget.evaluations))
