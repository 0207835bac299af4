"""Searches for good parameter values: a few random candidates, and then optuna's TPE with successive halving.

A candidate's score is its mean A12 against the best of the random ones. So the search knows nothing of the defaults,
and the score has room on both sides, for a weak algorithm and for a strong one.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pso_core.tuning.ranges import Choices, Ranges

Values = dict[str, Any]
Errors = Callable[[Values, str], np.ndarray]  # of the runs of a candidate on a function

FINALISTS = 2
_FIRST_FUNCTIONS = 3  # every candidate meets so many; the better half meets twice as many, and so on
_RANDOM_SHARE = 0.2  # of the tries


class Search(NamedTuple):
    finalists: list[Values]
    sample: list[tuple[Values, float]]  # the random candidates, each with its score among them


def scores(candidates: Sequence[Values], functions: Sequence[str], errors: Errors) -> np.ndarray:
    """The share of the candidates that each one beats on the same instance, from 0 to 1. A tie counts half."""
    found = np.array([[errors(values, function) for function in functions] for values in candidates])
    wins = (found[:, None] < found) + (found[:, None] == found) / 2
    return wins.reshape(len(found), -1).mean(axis=1)


def _suggest(trial: Any, ranges: Ranges) -> Values:
    """To optuna a number is its place along its range, from 0 to 1."""
    return {
        name: trial.suggest_categorical(name, one.values)
        if isinstance(one, Choices)
        else one.at(trial.suggest_float(name, 0, 1))
        for name, one in ranges.items()
    }


def search(ranges: Ranges, tries: int, functions: Sequence[str], errors: Errors, rng: np.random.Generator) -> Search:
    """A try is one candidate on one function."""
    import optuna

    from pso_core.statistics.a12_over_tunings import a12

    order = [str(name) for name in rng.permutation(functions)]
    shares = rng.random((round(tries * _RANDOM_SHARE / _FIRST_FUNCTIONS), len(ranges))).tolist()
    drawn = [{name: one.at(share) for (name, one), share in zip(ranges.items(), row, strict=True)} for row in shares]
    sample = scores(drawn, order[:_FIRST_FUNCTIONS], errors)
    reference = drawn[sample.argmax()]

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(
        direction="maximize",
        sampler=optuna.samplers.TPESampler(n_startup_trials=0, seed=int(rng.integers(2**32)), multivariate=True),
        pruner=optuna.pruners.SuccessiveHalvingPruner(min_resource=_FIRST_FUNCTIONS, reduction_factor=2),
    )
    for k in np.argsort(-sample, kind="stable"):  # the best first, so that few of the others meet more functions
        places = zip(ranges.items(), shares[k], strict=True)
        study.enqueue_trial({name: one.at(at) if isinstance(one, Choices) else at for (name, one), at in places})

    finished: list[tuple[float, Values]] = []
    while tries > 0:
        trial, found = study.ask(), []
        values = _suggest(trial, ranges)
        for function in order:
            found.append(a12(errors(values, function), errors(reference, function)).mean())
            trial.report(score := float(np.mean(found)), len(found))
            if len(found) == len(order):
                study.tell(trial, score)
                finished += [] if any(values == other for _, other in finished) else [(score, values)]
            elif trial.should_prune():
                study.tell(trial, state=optuna.trial.TrialState.PRUNED)
                break
        tries -= len(found)
    best = sorted(finished, key=lambda pair: -pair[0])[:FINALISTS]
    return Search([values for _, values in best], list(zip(drawn, sample.tolist(), strict=True)))
