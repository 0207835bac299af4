"""One tuning: search on half of the functions, confirm on fresh runs, and test on the other half."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from pso_core.compiler import LANES
from pso_core.digests import digest
from pso_core.plugins.variant import Variant
from pso_core.problems.function import Function
from pso_core.tuning.ranges import Choices, Ranges, is_standard, ranges_of, stated_ranges
from pso_core.tuning.search import FINALISTS, Values, scores, search


class Measure(Protocol):
    def __call__(self, values: Values, function: str, runs: range) -> np.ndarray:
        """The errors [dimensions, run] of a candidate. They are infinite where it fails."""


@dataclass(frozen=True)
class Size:
    """What every algorithm is given."""

    splits: int  # of the functions into two halves. Each half has a tuning of its own, and tests the other's
    tries: int  # of one search. A try is one candidate on one function
    runs: int  # of a finalist on each function, and of the winner. The search makes at most eight


SIZES = {"full": Size(splits=6, tries=450, runs=16), "quick": Size(splits=4, tries=120, runs=8)}  # by scale


class Half(NamedTuple):
    split: int
    seen: list[str]  # by the tuning
    unseen: list[str]


class Outcome(NamedTuple):
    """`tuned` and `default` have the errors [dimensions, run] on each unseen function, as lists."""

    winner: Values
    sample: list[tuple[Values, float]]
    tuned: dict[str, list[list[float]]]
    default: dict[str, list[list[float]]]


def halves(functions: Sequence[Function], splits: int, seed: int) -> list[Half]:
    """Two for each split. The functions of one group, such as the separable ones, are shared out evenly."""
    found = []
    for split in range(splits):
        draws = np.random.default_rng(int(digest("halves", seed, split), 16)).random(len(functions))
        keys = sorted((one.group or "", draw, one.name) for one, draw in zip(functions, draws, strict=True))
        first, second = (sorted(name for *_, name in keys[start::2]) for start in (0, 1))
        found += [Half(split, first, second), Half(split, second, first)]
    return found


def borrowed(variant: Variant, lender: Variant) -> list[Values]:
    """The lender's defaults for the standard parameters that both tune, as a further finalist, if they differ.

    Each side gets the other's, so a variant that is only standard PSO with lucky constants has no head start.
    """
    ours, theirs, kept = variant.resolve({}), lender.resolve({}), stated_ranges(variant)
    names = [name for name in ranges_of(variant) if is_standard(variant, name) and is_standard(lender, name)]
    names = [name for name in names if name in ranges_of(lender) and not isinstance(kept.get(name), Choices)]
    allowed = {name: kind for name in names if isinstance(kind := variant.parameters[name].kind, tuple)}
    values = {name: theirs[name] for name in names if theirs[name] in allowed.get(name, [theirs[name]])}
    return [values] if any(ours[name] != value for name, value in values.items()) else []


def planned_runs(ranges: Ranges, size: Size, half: Half, others: int, has_searched: bool) -> int:
    """About how many runs `tune` makes in each number of dimensions. `has_searched`: it ran before, without others."""
    if has_searched:
        return size.runs * others * len(half.seen)
    if not ranges:
        return size.runs * len(half.unseen)
    searching = size.tries * min(size.runs, LANES)
    return searching + size.runs * ((FINALISTS + 1 + others) * len(half.seen) + 2 * len(half.unseen))


def tune(ranges: Ranges, others: list[Values], size: Size, half: Half, measure: Measure, seed: str) -> Outcome:
    """The defaults and the `others` meet the search's finalists. Where the best are equal, the defaults win."""
    searching, confirming = range(min(size.runs, LANES)), range(LANES, LANES + size.runs)
    testing = range(confirming.stop + half.split * size.runs, confirming.stop + (half.split + 1) * size.runs)
    winner: Values = {}
    sample: list[tuple[Values, float]] = []
    if ranges:
        rng = np.random.default_rng(int(digest(seed), 16))
        found, sample = search(ranges, size.tries, half.seen, partial(measure, runs=searching), rng)
        finalists = [{}, *others, *found]
        winner = finalists[scores(finalists, half.seen, partial(measure, runs=confirming)).argmax()]
    tuned, default = (
        {name: measure(values, name, testing).tolist() for name in half.unseen} for values in (winner, {})
    )
    return Outcome(winner, sample, tuned, default)
