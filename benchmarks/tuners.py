"""Which search tunes best at the budget of `pso tune`: plain racing, or optuna's TPE, which it uses?

    python benchmarks/tuners.py ldwpso gpso

Each search gets about the same number of runs on half of the BBOB functions. Its best candidate then meets the
variant's defaults on the other half, and the table gives the mean A12 with its standard error.
"""

import argparse
from collections.abc import Sequence
from functools import cache

import numpy as np

from pso_core.engine.runner import run_setting
from pso_core.plugins.variant import load_variant
from pso_core.problems.bbob import SUITE
from pso_core.problems.catalogue import load_function
from pso_core.settings import make_setting
from pso_core.statistics.a12_over_tunings import a12
from pso_core.tuning.procedure import SIZES, halves
from pso_core.tuning.ranges import Ranges, ranges_of
from pso_core.tuning.search import Errors, Values, search

TRIES = SIZES["full"].tries
ROUNDS = ((88, 3), (35, 6), (14, 12))  # candidates, and the functions that they have met; 453 tries in all


def racing(ranges: Ranges, functions: Sequence[str], errors: Errors, rng: np.random.Generator) -> Values:
    """Random candidates, of which those with the best mean A12 against the defaults go on to more functions."""
    order = [str(name) for name in rng.permutation(functions)]
    field = [{name: one.at(rng.random()) for name, one in ranges.items()} for _ in range(ROUNDS[0][0])]
    for size, count in ROUNDS:
        found = [np.mean([a12(errors(one, name), errors({}, name)) for name in order[:count]]) for one in field[:size]]
        field = [field[k] for k in np.argsort(found)[::-1]]
    return field[0]


def tpe(ranges: Ranges, functions: Sequence[str], errors: Errors, rng: np.random.Generator) -> Values:
    return search(ranges, TRIES, functions, errors, rng).finalists[0]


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
    parser.add_argument("--splits", type=int, default=4, help="each gives two tunings")
    given = parser.parse_args()
    for name in given.variants:
        ranges, tested = ranges_of(load_variant(name)), errors_of(name, range(8, 40), "test")
        for label, tuner in (("racing", racing), ("TPE", tpe)):
            found = []
            for k, half in enumerate(halves(SUITE, given.splits, seed=2)):
                winner = tuner(ranges, half.seen, errors_of(name, range(8), f"search {k}"), np.random.default_rng(k))
                found.append(np.mean([a12(tested(winner, one), tested({}, one)) for one in half.unseen]))
            splits = np.reshape(found, (-1, 2)).mean(axis=1)
            print(
                f"{name:10} {label:18} {splits.mean():.3f} ± {splits.std(ddof=1) / len(splits) ** 0.5:.3f}", flush=True
            )


if __name__ == "__main__":
    main()
