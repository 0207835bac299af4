"""Iterated racing, after López-Ibáñez and others (2016), with a fixed share of the candidates dropped in each round.

The first race is among random candidates. Each later one is among the best so far and new candidates near them.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pso_core.tuning.ranges import Choices, Ranges

Values = dict[str, Any]
Errors = Callable[[Values, str], np.ndarray]  # of the runs of a candidate on a function

_ROUNDS = (1 / 4, 1 / 2, 1)  # the share of the functions that a candidate has met by the end of each round
_KEPT = 0.4  # the share of a round's candidates that go on
SPREADS = (0.15, 0.1)  # of new candidates around a good one, as a share of each range; one for each later race
_OTHER_CHOICE = 0.2  # the chance that a new candidate draws a word or a switch afresh
FINALISTS = 2


class Search(NamedTuple):
    finalists: list[Values]
    sample: list[tuple[Values, float]]  # the random candidates, each with its score in the first round


def scores(candidates: Sequence[Values], functions: Sequence[str], errors: Errors) -> np.ndarray:
    """The share of the candidates that each one beats on the same instance, from 0 to 1. A tie counts half."""
    found = np.array([[errors(values, function) for function in functions] for values in candidates])
    wins = (found[:, None] < found) + (found[:, None] == found) / 2
    return wins.reshape(len(found), -1).mean(axis=1)


def _rounds(entrants: int, functions: int) -> list[tuple[int, int]]:
    """How many candidates each round has, and on how many functions."""
    return [
        (max(round(entrants * _KEPT**k), FINALISTS), max(round(functions * share), 1))
        for k, share in enumerate(_ROUNDS)
    ]


def _entrants(candidates: int, later_races: int) -> list[int]:
    """The new candidates of each race."""
    later = round(candidates * 0.27)
    return [candidates - later * later_races, *[later] * later_races]


def planned_cost(candidates: int, functions: int) -> int:
    """About how many times a search tries a candidate on a function."""
    total = 0
    for entrants in _entrants(candidates, len(SPREADS)):
        rounds = _rounds(entrants, functions)
        met = np.diff([0, *(count for _, count in rounds)])
        total += int(met @ [size for size, _ in rounds])
    return total


def _near(shares: np.ndarray, ranges: Ranges, spread: float, rng: np.random.Generator) -> np.ndarray:
    moved = 1 - abs(1 - abs(rng.normal(shares, spread)) % 2)  # reflected into 0..1
    chosen = np.where(rng.random(len(shares)) < _OTHER_CHOICE, rng.random(len(shares)), shares)
    return np.where([isinstance(one, Choices) for one in ranges.values()], chosen, moved)


def search(
    ranges: Ranges,
    candidates: int,
    functions: Sequence[str],
    errors: Errors,
    rng: np.random.Generator,
    spreads: Sequence[float] = SPREADS,
) -> Search:
    """A candidate is a point of the unit cube. Each coordinate is drawn alone, so an idle parameter costs nothing."""

    def values(shares: np.ndarray) -> Values:
        return {name: one.at(float(share)) for (name, one), share in zip(ranges.items(), shares, strict=True)}

    best: list[np.ndarray] = []
    sample: list[tuple[Values, float]] = []
    for entrants, spread in zip(_entrants(candidates, len(spreads)), (None, *spreads), strict=True):
        if spread is None:
            field = list(rng.random((entrants, len(ranges))))
        else:
            field = [_near(best[k % len(best)], ranges, spread, rng) for k in range(entrants)]
        order, rounds = [str(name) for name in rng.permutation(functions)], _rounds(entrants, len(functions))
        for size, count in rounds:
            field = field[:size] + (best if count == len(functions) else [])  # these have met every function
            found = scores([values(shares) for shares in field], order[:count], errors)
            sample = sample or [(values(shares), float(score)) for shares, score in zip(field, found, strict=True)]
            field = [field[k] for k in np.argsort(-found, kind="stable")]
        best = field[: FINALISTS + 1]
    return Search([values(shares) for shares in best[:FINALISTS]], sample)
