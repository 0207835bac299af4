"""What a study of a paper's size would print if our implementation were theirs. `docs/method.md` gives the reasons."""

from collections.abc import Callable
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from scipy import stats

from pso_core.analysis.consistency import ROUNDING

LEVEL = 0.99
STUDIES = 4_000  # simulated for each interval
MOST_DRAWS = 8_000_000  # fewer studies are simulated where we have very many runs
CLOSE = 2.0  # the factor within which a number outside its interval is close
WIDE = 10  # agreement inside an interval whose ends are further apart than this factor is weak
_TAIL = 5  # the fewest values from which a tail's length is estimated


class Verdict(NamedTuple):
    reproduced: float
    low: float
    high: float
    verdict: str


class _Studies(NamedTuple):
    """Simulated studies. Outcome 0 is better than all our runs, the last is worse, and ours lie between, sorted."""

    counts: np.ndarray  # [study, outcome]: how many of its runs had it
    first: np.ndarray  # each study's best outcome
    last: np.ndarray  # and its worst
    beyond: np.ndarray  # [2, study]: exponential numbers, for how far out the two unseen outcomes lie


@lru_cache(maxsize=16)
def _simulate(ours: int, theirs: int) -> _Studies:
    """Each study first draws the outcomes' probabilities, by the Bayesian bootstrap: that is our own sampling error."""
    rng = np.random.default_rng([ours, theirs])
    studies = max(400, min(STUDIES, MOST_DRAWS // ours))
    counts = rng.multinomial(theirs, rng.dirichlet(np.ones(ours + 2), studies))
    first, last = (counts > 0).argmax(axis=1), ours + 1 - (counts[:, ::-1] > 0).argmax(axis=1)
    return _Studies(counts.astype(float), first, last, rng.exponential(size=(2, studies)))


def _tail_length(logs: np.ndarray, count: int) -> float:
    """Hill's estimator: the mean excess of the last `count` values over the one before them."""
    tail = logs[-count - 1 :]
    return float(np.mean(tail[1:] - tail[0])) if len(tail) > 1 else 0.0


class Prediction:
    """The errors of our runs, as a forecast of a study with `runs` runs.

    Two outcomes join ours, each as likely as one of our runs: one better than our best, and one worse than our worst.
    Each extends its tail as a power law. The worse one is at least `trap`, a run stuck in the best false minimum.
    """

    def __init__(self, errors: np.ndarray, runs: int, trap: float = 0.0, minimum: float = 0.0) -> None:
        self.errors, self.runs, self.trap, self.minimum = np.sort(np.minimum(errors, 1e100)), runs, trap, minimum
        self._intervals: dict[str, tuple[float, float, float]] = {}

    @cached_property
    def _unseen(self) -> tuple[np.ndarray, np.ndarray]:
        """The tails are measured on log(error + trap), so that the step from 0 to a local minimum is finite."""
        shift, beyond = max(self.trap, ROUNDING), _simulate(len(self.errors), self.runs).beyond
        logs = np.log(self.errors + shift)
        # Many runs can share the best local minimum that we found, which says nothing of better ones: count it once.
        down = _tail_length(-np.unique(logs.round(3))[::-1], _TAIL) or _tail_length(-logs[::-1], _TAIL)
        up = min(_tail_length(logs, max(_TAIL, len(logs) // 20)), 1.0)  # a longer tail would have no mean
        better = self.errors[0] + (self.errors[0] + shift) * np.expm1(-beyond[0] * down)
        worse = self.errors[-1] + (self.errors[-1] + shift) * np.expm1(beyond[1] * up)
        return np.maximum(better, 0.0), np.maximum(worse, self.trap)

    def _total(self, term: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """Each simulated study's sum over its runs."""
        counts, (better, worse) = _simulate(len(self.errors), self.runs).counts, self._unseen
        return counts[:, 0] * term(better) + counts[:, 1:-1] @ term(self.errors) + counts[:, -1] * term(worse)

    @cached_property
    def _means(self) -> np.ndarray:
        return self._total(lambda x: x) / self.runs

    def _simulated(self, statistic: str) -> np.ndarray:
        errors, n = self.errors, self.runs
        counts, first, last, _ = _simulate(len(errors), n)
        better, worse = self._unseen

        def error(outcome: np.ndarray) -> np.ndarray:
            seen = errors[np.clip(outcome - 1, 0, len(errors) - 1)]
            return np.select([outcome == 0, outcome > len(errors)], [better, worse], seen)

        if statistic in ("best", "worst"):
            return error(first if statistic == "best" else last)
        if statistic == "median":
            below = counts.cumsum(axis=1)
            return np.mean([error((below <= place).sum(axis=1)) for place in ((n - 1) // 2, n // 2)], axis=0)
        if statistic == "mean":
            return self._means
        centre = errors[(len(errors) - 1) // 2 : len(errors) // 2 + 1].mean()
        squares = self._total(lambda x: (x - centre) ** 2) - n * (self._means - centre) ** 2
        return np.sqrt(np.maximum(squares, 0) / max(n - 1, 1))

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
        simulated = self._simulated(statistic)
        low, high = np.quantile(np.sort(simulated), [(1 - LEVEL) / 2, (1 + LEVEL) / 2])  # quicker when sorted
        if statistic in ("mean", "sd"):
            ours = self.errors.mean() if statistic == "mean" else self.errors.std(ddof=min(1, len(self.errors) - 1))
        else:  # an extreme depends on the number of runs, so ours is the typical one in a study of their size
            ours = np.median(self.errors if statistic == "median" else simulated)
        origin = 0.0 if statistic == "sd" else self.minimum
        return origin + ours, origin + (low if low > ROUNDING else 0.0), origin + max(high, ROUNDING)

    def judge(self, statistic: str, printed: str, zero_below: float = 0.0) -> Verdict:
        """`printed` keeps the paper's digits. A printed zero stands for anything below `zero_below`."""
        if statistic not in self._intervals:
            self._intervals[statistic] = self.interval(statistic)
        ours, low, high = self._intervals[statistic]
        value = float(printed)
        half_digit = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent) if value else zero_below
        if statistic != "successes":
            low, high = low - half_digit if low < 0 else max(low - half_digit, 0.0), high + half_digit
        if low <= value <= high:
            verdict = "agrees"
        else:
            verdict = "close" if ours and 1 / CLOSE <= value / ours <= CLOSE else "differs"
        return Verdict(float(ours), float(low), float(high), verdict)
