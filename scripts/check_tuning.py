"""How often is the test of `pso tune` wrong, and how often does it find a real difference?

    python scripts/check_tuning.py --trials 40 --variants spso2011

Each trial has a seed of its own, and the size of `scale=quick`. The first trials are of standard PSO in disguise:
with good or bad constants, and with or without an idle parameter. Whatever is found there is false. They count the
interval alone, although `pso tune` also reads from such a file that it is standard PSO. Each named variant gets
half as many trials.
"""

import argparse
import tempfile
from collections import Counter
from contextlib import chdir
from functools import cache
from itertools import cycle
from pathlib import Path

import numpy as np

from pso_core.analysis.collected import FLOOR
from pso_core.analysis.tuning import Cost, Tuned, TunedTest, compare_tuned
from pso_core.engine.runner import run_setting
from pso_core.plugins.variant import Variant, load_variant
from pso_core.problems.bbob import SUITE
from pso_core.problems.catalogue import load_function
from pso_core.settings import make_setting
from pso_core.tuning.procedure import SIZES, borrowed, halves, tune
from pso_core.tuning.ranges import ranges_of
from pso_core.tuning.search import Values

SIZE = SIZES["quick"]
CONSTANTS = {
    "good": "particles = 14; inertia = 0.6; final_inertia = 0.4; cognitive = 1.6; social = 1.6; max_velocity = 2.5",
    "bad": "particles = 150; inertia = 1.0; final_inertia = 0.95; cognitive = 3.0; social = 0.2",
}
IDLE = "; idle: float = 0.5\ndef perturb(swarm, i, p):\n    swarm.velocity[i, 0] += 0 * p.idle"


def tuned(variant: Variant, lender: Variant, seed: int) -> Tuned:
    ranges, outcomes = ranges_of(variant), []
    for k, half in enumerate(halves(SUITE, SIZE.splits, seed)):
        given = {"dimensions": 10, "seed": seed, "evaluations": 1000, "boundary": "reflect"}
        given["stream"] = stream = f"{variant.name} {k}"

        @cache
        def made(values: tuple, name: str, runs: range, given: dict = given) -> np.ndarray:
            setting = make_setting(variant, dict(values), load_function(name), **given)
            return np.maximum([run_setting(variant, load_function(name), setting, runs).error], FLOOR)

        def measure(values: Values, function: str, runs: range) -> np.ndarray:
            return made(tuple(values.items()), function, runs)

        outcomes.append(tune(ranges, borrowed(variant, lender), SIZE, half, measure, f"{seed} {stream}"))
    return Tuned({}, {}, outcomes, Cost(0, 0, ""))


def trial(name: str, seed: int) -> TunedTest:
    variant, standard = load_variant(name), load_variant("ldwpso")
    about = {"variant": name, "standard": "ldwpso", "is_standard": False}
    test = compare_tuned(about, tuned(variant, standard, seed), tuned(standard, variant, seed), {}).against_standard()
    print(f"  {name}, seed {seed}: {test.a12:.3f} ({test.a12_low:.3f} to {test.a12_high:.3f})", flush=True)
    return test


def report(label: str, tests: list[TunedTest]) -> None:
    a12, detectable = np.mean([one.a12 for one in tests]), np.median([one.detectable for one in tests])
    verdicts = dict(Counter(one.verdict for one in tests))
    print(f"{label}: {verdicts}. Mean A12 {a12:.3f}; median of the detectable A12 {detectable:.3f}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", type=int, default=40)
    parser.add_argument("--variants", nargs="*", default=[])
    given = parser.parse_args()
    files = CONSTANTS | {f"{name}_idle": line + IDLE for name, line in CONSTANTS.items()}
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("variants").mkdir()
        for name, line in files.items():
            source = f"from pso_core.swarm import Standard\nclass Parameters(Standard):\n    {line}\n"
            Path("variants", f"{name}.py").write_text(source, encoding="utf-8")
        report("Standard PSO", [trial(name, seed) for seed, name in zip(range(given.trials), cycle(files))])
    for name in given.variants:
        report(name, [trial(name, seed) for seed in range(given.trials // 2)])


if __name__ == "__main__":
    main()
