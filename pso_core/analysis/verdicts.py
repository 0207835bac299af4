"""What a study of a paper's size would print if our implementation were theirs. `docs/method.md` gives the reasons."""

from collections.abc import Callable
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import stats

LEVEL = 0.99
STUDIES = 4_000  # simulated for each interval
MOST_DRAWS = 8_000_000  # fewer studies are simulated where they are very large
ROUNDING = 1e-12  # errors up to this are the floating-point floor: they depend on the order of a function's sums
CLOSE = 2.0  # the factor within which a number outside its interval is close
_TAIL = 5  # distinct values from which each tail's length is estimated
_STATISTICS: dict[str, Callable[[np.ndarray], np.ndarray]] = {
    "mean": lambda runs: runs.mean(axis=-1),
    "sd": lambda runs: runs.std(axis=-1, ddof=min(1, runs.shape[-1] - 1)),
    "best": lambda runs: runs.min(axis=-1),
    "worst": lambda runs: runs.max(axis=-1),
}


class Verdict(NamedTuple):
    reproduced: float
    low: float
    high: float
    verdict: str


@lru_cache(maxsize=8)
def _urn(ours: int, theirs: int) -> tuple[np.ndarray, np.ndarray]:
    """For each simulated study, which of `ours + 2` outcomes each of its runs has; and two exponential numbers.

    A Polya urn: every run drawn is put back with a copy. That is the Bayesian bootstrap, so the studies vary by our
    own sampling error as well as by theirs.
    """
    rng = np.random.default_rng([ours, theirs])
    studies, outcomes = max(400, min(STUDIES, MOST_DRAWS // theirs)), ours + 2
    drawn, columns = np.zeros((theirs, studies), np.intp), np.arange(studies)
    for k in range(theirs):
        ball = rng.integers(outcomes + k, size=studies)
        drawn[k] = np.where(ball < outcomes, ball, drawn[np.maximum(ball - outcomes, 0), columns])
    return np.ascontiguousarray(drawn.T), rng.exponential(size=(2, studies))


def _tail_length(logs: np.ndarray) -> float:
    """Hill's estimator: the mean excess of the last few values over the one before them."""
    tail = logs[-_TAIL - 1 :]
    return float(np.mean(tail[1:] - tail[0])) if len(tail) > 1 else 0.0


class Prediction:
    """The errors of our runs, as a forecast of a study with `runs` runs.

    Two outcomes join ours, each as likely as one of our runs: one better than our best, and one worse than our worst.
    Each extends its tail as a power law. The worse one is at least `trap`, a run stuck in the best false minimum.
    """

    def __init__(self, errors: np.ndarray, runs: int, trap: float = 0.0, minimum: float = 0.0) -> None:
        self.errors, self.runs, self.trap, self.minimum = np.sort(np.minimum(errors, 1e100)), runs, trap, minimum

    @cached_property
    def _studies(self) -> np.ndarray:
        errors = self.errors
        drawn, beyond = _urn(len(errors), self.runs)
        logs = np.log(np.unique([float(f"{error:.4g}") for error in errors[errors > ROUNDING]]))
        better = errors[0] * np.exp(-beyond[0] * _tail_length(-logs[::-1]))
        # A longer tail than 1 has no mean. It shows a gap between local minima, not a law that goes on.
        worse = np.maximum(errors[-1] * np.exp(beyond[1] * min(_tail_length(logs), 1.0)), self.trap)
        studies = np.append(errors, [0.0, 0.0])[drawn]
        for outcome, values in enumerate([better, worse], start=len(errors)):
            rows, columns = np.nonzero(drawn == outcome)
            studies[rows, columns] = values[rows]
        return studies

    def _successes(self) -> tuple[float, float, float]:
        """Runs that end on the minimum. Those within rounding of it may count or not."""
        errors, tail = self.errors, (1 - LEVEL) / 2
        sure, possible = (np.sum(errors <= limit) for limit in (min(errors[0], ROUNDING), ROUNDING))
        low, high = (
            stats.betabinom.ppf(share, self.runs, count + 1, len(errors) - count + 1)
            for share, count in ((tail, sure), (1 - tail, possible))
        )
        return self.runs * possible / len(errors), low, high

    def interval(self, statistic: str) -> tuple[float, float, float]:
        """Our value, and the bounds of what the study would find."""
        if statistic == "successes":
            return self._successes()
        measure = _STATISTICS[statistic]
        simulated = measure(self._studies)
        low, high = np.quantile(simulated, [(1 - LEVEL) / 2, (1 + LEVEL) / 2])
        # An extreme depends on the number of runs, so ours is the typical one in a study of their size.
        ours = np.median(simulated) if statistic in ("best", "worst") else measure(self.errors)
        origin = 0.0 if statistic == "sd" else self.minimum
        return origin + ours, origin + (low if low > ROUNDING else 0.0), origin + max(high, ROUNDING)

    def judge(self, statistic: str, printed: str, zero_below: float = 0.0) -> Verdict:
        """`printed` keeps the paper's digits. A printed zero stands for anything below `zero_below`."""
        ours, low, high = self.interval(statistic)
        value = float(printed)
        half_digit = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent) if value else zero_below
        if statistic != "successes":
            low, high = low - half_digit if low < 0 else max(low - half_digit, 0.0), high + half_digit
        if low <= value <= high:
            verdict = "agrees"
        else:
            verdict = "close" if ours and 1 / CLOSE <= value / ours <= CLOSE else "differs"
        return Verdict(float(ours), float(low), float(high), verdict)
