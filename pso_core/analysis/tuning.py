"""Compares algorithms after equal tuning, and stores the answer. `docs/tuning.md` gives the method."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.statistics.a12_over_tunings import a12, a12_over_tunings, main_effect
from pso_core.storage import DamagedFile, read_arrow, read_provenance, write_table
from pso_core.tuning.procedure import Outcome

ALPHA = 0.05
BETTER, WORSE, NONE_SHOWN = "better", "worse", "none shown"
_FOLDER = "tunings"


class TunedTest(NamedTuple):
    """`a12` is the chance that a run of `first` beats one of `second`. `tuned` says which of the two were tuned."""

    first: str
    second: str
    tuned: Literal["neither", "first", "both"]
    a12: float
    a12_low: float
    a12_high: float
    detectable: float
    verdict: str


class TunedParameter(NamedTuple):
    name: str
    default: Any
    range: str  # in words; empty if the parameter was not tuned
    value: Any  # the one to use; see `_best_winner`
    found: list[Any]  # by each tuning
    importance: float | None  # the share of the variance among random candidates that it explains alone


class Cost(NamedTuple):
    """Of one algorithm's searches and finals, without the tests."""

    evaluations: int  # in all its tunings together
    failed: int  # candidates that raised an error, and so lost
    failure: str  # the first such error


class Tuned(NamedTuple):
    """One algorithm's tunings, two for each split, with its defaults and its ranges in words."""

    defaults: dict[str, Any]
    ranges: dict[str, str]
    outcomes: list[Outcome]
    cost: Cost


class Tuning(NamedTuple):
    """What `pso tune` found for one variant.

    `tests` compare it with standard PSO in three ways, with each rival when both are tuned, and each algorithm, tuned,
    with its own defaults. `parameters` and `costs` are by algorithm: the variant, standard PSO and the rivals.

    `about` is the provenance, with `variant`, its file's `digest`, `standard`, `rivals`, `alpha`, `is_standard` (it has
    no step of its own), `restated` (the standard parameters whose ranges its file states) and `size`: `functions`,
    `splits`, `tunings`, `tries`, `runs`, and the lists `dimensions` and `evaluations` (of a run in each).
    """

    about: dict[str, Any]
    tests: list[TunedTest]
    parameters: dict[str, list[TunedParameter]]
    costs: dict[str, Cost]

    def against_standard(self, tuned: str = "both") -> TunedTest:
        return next(test for test in self.tests if test.tuned == tuned)

    def against_defaults(self, algorithm: str) -> TunedTest:
        """Tuning has helped where this verdict is `better`."""
        return next(test for test in self.tests if test.first == test.second == algorithm)


def _errors(outcomes: Sequence[Outcome], tuned: bool) -> np.ndarray:
    """[split, problem, run]. The two tunings of a split were tested on one half of the functions each."""
    sides = [one.tuned if tuned else one.default for one in outcomes]
    splits = [first | second for first, second in zip(sides[::2], sides[1::2], strict=True)]
    return np.array([np.concatenate([split[name] for name in sorted(split)]) for split in splits])


def _test(names: tuple[str, str], first: Tuned, second: Tuned, tuned: Any, alpha: float = ALPHA) -> TunedTest:
    errors = _errors(first.outcomes, tuned != "neither"), _errors(second.outcomes, tuned == "both")
    found = a12_over_tunings(*errors, alpha)
    return TunedTest(*names, tuned, *found, BETTER if found.low > 0.5 else WORSE if found.high < 0.5 else NONE_SHOWN)


def _best_winner(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    """The values that beat the defaults most often on functions that their tuning had not seen."""

    def share(one: Outcome) -> float:
        return float(a12(*(np.array(list(side.values())) for side in (one.tuned, one.default))).mean())

    return max(outcomes, key=share).winner


def _parameters(algorithm: Tuned, has_helped: bool) -> list[TunedParameter]:
    """Where tuning has not helped, the values to use are the defaults."""
    best, found = _best_winner(algorithm.outcomes) if has_helped else {}, []
    sample = [case for one in algorithm.outcomes for case in one.sample]
    for name, default in algorithm.defaults.items():
        importance = None
        if name in algorithm.ranges:
            tried = [values[name] for values, _ in sample]
            is_numeric = all(isinstance(value, int | float) for value in tried)
            importance = main_effect(tried if is_numeric else list(map(str, tried)), [score for _, score in sample])
        winners = [one.winner.get(name, default) for one in algorithm.outcomes]
        words = algorithm.ranges.get(name, "")
        found.append(TunedParameter(name, default, words, best.get(name, default), winners, importance))
    return found


def compare_tuned(about: dict[str, Any], variant: Tuned, standard: Tuned, rivals: Mapping[str, Tuned]) -> Tuning:
    """The intervals against the rivals hold together, by Bonferroni's correction."""
    pair = about["variant"], about["standard"]
    tests = [_test(pair, variant, standard, tuned) for tuned in ("neither", "first", "both")]
    if about["is_standard"]:  # the same algorithm twice, so any difference is known to be the tuner's luck
        tests[-1] = tests[-1]._replace(verdict=NONE_SHOWN)
    tests += [_test((pair[0], name), variant, one, "both", ALPHA / len(rivals)) for name, one in rivals.items()]
    algorithms = {pair[0]: variant, pair[1]: standard, **rivals}
    gains = {name: _test((name, name), one, one, "first") for name, one in algorithms.items()}
    parameters = {name: _parameters(one, gains[name].verdict == BETTER) for name, one in algorithms.items()}
    costs = {name: one.cost for name, one in algorithms.items()}
    return Tuning(about | {"rivals": list(rivals), "alpha": ALPHA}, [*tests, *gains.values()], parameters, costs)


def _read(path: Path) -> Tuning:
    try:
        about, rows = read_provenance(path), read_arrow(path).to_pylist()
    except DamagedFile as error:
        raise UserError(f"{error} Delete it, or run `pso tune {path.stem}` again.") from None
    parameters = {name: [TunedParameter(**one) for one in found] for name, found in about.pop("parameters").items()}
    costs = {name: Cost(**one) for name, one in about.pop("costs").items()}
    return Tuning(about, [TunedTest(**row) for row in rows], parameters, costs)


def read_tunings(results: Path) -> dict[str, Tuning]:
    """By variant."""
    return {path.stem: _read(path) for path in sorted((results / _FOLDER).glob("[!.]*.parquet"))}


def store_tunings(results: Path, tunings: Sequence[Tuning]) -> None:
    """`tuning.parquet` has a row for each of these variants, and for each that was tuned before."""
    for one in tunings:
        more = {
            "parameters": {name: [row._asdict() for row in found] for name, found in one.parameters.items()},
            "costs": {name: cost._asdict() for name, cost in one.costs.items()},
        }
        write_table(pd.DataFrame(one.tests), results / _FOLDER / f"{one.about['variant']}.parquet", one.about | more)
    rows = [
        {"variant": name, "a12_default": one.against_standard("neither").a12, **one.against_standard()._asdict()}
        for name, one in read_tunings(results).items()
    ]
    columns = ["variant", "a12_default", "a12", "a12_low", "a12_high", "verdict"]
    write_table(pd.DataFrame(rows)[columns], results / "tuning.parquet", tunings[-1].about)
