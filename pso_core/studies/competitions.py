"""When the CEC competitions record a run's error: Awad and others (2016) for 2017, Kumar and others (2021) for 2022."""

import math

FLOOR = 1e-8  # a smaller error counts as none
_PERCENT_2017 = (1, 2, 3, 5, *range(10, 101, 10))


def competition_checkpoints(year: int, dimensions: int, evaluations: int) -> list[int]:
    """One count of evaluations for each row of a result file. Under a small budget, some coincide."""
    if year == 2017:
        counts = [evaluations * percent // 100 for percent in _PERCENT_2017]
    else:
        counts = [math.floor(round(dimensions ** (k / 5 - 3) * evaluations, 6)) for k in range(16)]
    return [max(1, count) for count in counts]
