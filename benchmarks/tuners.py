"""Which search tunes best at the budget of `pso tune`: plain racing, iterated racing, or optuna's TPE?

    python benchmarks/tuners.py ldwpso gpso

Each search gets about the same number of runs on half of the BBOB functions. Its best candidate then meets the
variant's defaults on the other half, and the table gives the mean A12 with its standard error. Needs optuna.
"""

import argparse
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
import optuna

from pso_core.engine.runner import run_setting
from pso_core.plugins.variant import load_variant
from pso_core.problems.bbob import SUITE
from pso_core.problems.catalogue import load_function
from pso_core.settings import make_setting
from pso_core.statistics.a12_over_tunings import a12
from pso_core.tuning.procedure import halves
from pso_core.tuning.racing import SPREADS, Errors, Values, planned_cost, search
from pso_core.tuning.ranges import Choices, Ranges, ranges_of

CANDIDATES = 90
Tuner = Callable[[Ranges, Sequence[str], Errors, int], Values]


def racing(spreads: Sequence[float]) -> Tuner:
    def tuner(ranges: Ranges, functions: Sequence[str], errors: Errors, seed: int) -> Values:
        return search(ranges, CANDIDATES, functions, errors, np.random.default_rng(seed), spreads).finalists[0]

    return tuner


def tpe(pruner: optuna.pruners.BasePruner) -> Tuner:
    """It maximises the mean A12 against the defaults, and may give a trial up after any function."""

    def tuner(ranges: Ranges, functions: Sequence[str], errors: Errors, seed: int) -> Values:
        sampler = optuna.samplers.TPESampler(seed=seed, multivariate=True)
        study = optuna.create_study(direction="maximize", sampler=sampler, pruner=pruner)
        order = [str(name) for name in np.random.default_rng(seed).permutation(functions)]
        left, tried = planned_cost(CANDIDATES, len(functions)), []
        while left > 0:
            trial, shares = study.ask(), []
            values = {
                name: trial.suggest_categorical(name, one.values)
                if isinstance(one, Choices)
                else one.at(trial.suggest_float(name, 0, 1))
                for name, one in ranges.items()
            }
            tried.append(values)
            for step, function in enumerate(order, start=1):
                shares.append(a12(errors(values, function), errors({}, function)))
                left -= 1
                trial.report(float(np.mean(shares)), step)
                if step < len(order) and trial.should_prune():
                    study.tell(trial, state=optuna.trial.TrialState.PRUNED)
                    break
            else:
                study.tell(trial, float(np.mean(shares)))
        return tried[study.best_trial.number]

    return tuner


TUNERS = {
    "plain racing": racing(()),
    "iterated racing": racing(SPREADS),
    "TPE": tpe(optuna.pruners.NopPruner()),
    "TPE with halving": tpe(optuna.pruners.SuccessiveHalvingPruner(min_resource=3, reduction_factor=2)),
}


def errors_of(name: str, runs: range, stream: str) -> Errors:
    variant = load_variant(name)

    @cache
    def made(values: tuple[tuple[str, object], ...], function: str) -> np.ndarray:
        given = {"dimensions": 10, "seed": 1, "evaluations": 20_000, "boundary": "reflect", "stream": stream}
        setting = make_setting(variant, dict(values), load_function(function), **given)
        return np.maximum(run_setting(variant, load_function(function), setting, runs).error, 1e-8)

    return lambda values, function: made(tuple(values.items()), function)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("variants", nargs="+")
    parser.add_argument("--splits", type=int, default=3, help="each gives two tunings")
    given = parser.parse_args()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    for name in given.variants:
        ranges, tested = ranges_of(load_variant(name)), errors_of(name, range(8, 40), "test")
        for label, tuner in TUNERS.items():
            found = []
            for k, half in enumerate(halves(SUITE, given.splits, seed=0)):
                winner = tuner(ranges, half.seen, errors_of(name, range(8), f"search {k}"), k)
                found.append(np.mean([a12(tested(winner, one), tested({}, one)) for one in half.unseen]))
            splits = np.reshape(found, (-1, 2)).mean(axis=1)
            print(
                f"{name:10} {label:18} {splits.mean():.3f} ± {splits.std(ddof=1) / len(splits) ** 0.5:.3f}", flush=True
            )


if __name__ == "__main__":
    main()
