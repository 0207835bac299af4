import os
import subprocess
import sys

import llvmlite.binding
import numpy as np
import pandas as pd
import pytest

from pso_core import UserError, compare, minimize, trials

SMALL = {"dimensions": 4, "particles": 10, "iterations": 20}


@pytest.mark.slow
def test_dissipative_pso_gives_the_published_mean():
    """Xie, Zhang and Yang (2002), table 2: DF_3 with 40 particles in 20 dimensions has 1.3088 over 500 runs."""
    best = trials("dpso", "rastrigin", dimensions=20, bounds=(-10, 10), particles=40, iterations=1500, runs=200)["best"]
    assert abs(best.mean() - 1.3088) < 3 * best.std() * np.sqrt(1 / 200 + 1 / 500)


def test_runs_differ_by_number_and_by_seed():
    one, other = (trials("ldwpso", "sphere", runs=20, seed=seed, **SMALL) for seed in (1, 2))
    assert pd.concat([one, other])["best"].is_unique
    assert one["evaluations"].tolist() == [10 + 10 * 20] * 20


def test_stating_a_default_changes_nothing():
    stated = trials("dpso", "sphere", inertia=0.4, final_inertia=0.4, cognitive=2, bounds=(-100, 100), **SMALL)
    assert stated["best"].tolist() == trials("dpso", "sphere", **SMALL)["best"].tolist()


def test_frames_can_be_compared():
    frame = pd.concat([trials(variant, "sphere", **SMALL) for variant in ("constriction_pso", "random_search")])
    assert compare(frame).per_problem["better"].tolist() == ["constriction_pso"]


def test_rare_picks_have_their_probability(project):
    project.write(
        "variants/counter.py",
        """
        def perturb(swarm, i, p):
            swarm.position[i] = 0
            for d in swarm.some_dimensions(0.01):
                swarm.position[i, d] += 1
            for d in swarm.some_dimensions(0.3):
                swarm.position[i, d] += 2
            swarm.position[i, 0] += 4 * (len(swarm.some_dimensions(0.0)) + 5 - len(swarm.some_dimensions(1.0)))
        """,
    )
    seen = []
    minimize(lambda x: seen.append(x) or 0, [(-9, 9)] * 5, variant="counter", evaluations=40_040, seed=1)
    picks = np.array(seen[40:]).astype(int)
    assert picks.max() == 3
    for share, probability in (((picks & 1).mean(axis=0), 0.01), ((picks >> 1).mean(axis=0), 0.3)):
        assert np.abs(share - probability).max() < 4 * np.sqrt(probability * (1 - probability) / 40_000)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"variant": "ldwspo"}, "no variant 'ldwspo'. Did you mean 'ldwpso'"),
        ({"function": "rastrign"}, "Did you mean 'rastrigin'"),
        ({"function": "schaffer"}, "only 2 dimensions, not 4"),
        ({"position_caos": 0.1}, "Did you mean 'position_chaos'"),
        ({"position_chaos": 1.5}, "at least 0, at most 1, not 1.5"),
        ({"inertia": float("nan")}, "inertia must be a finite number"),
        ({"diagonal": "yes"}, "true or false"),
        ({"update": "sometimes"}, "'iteration' or 'particle'"),
        ({"variant": "stpso", "update": "particle"}, "must be 'iteration'"),
        ({"bounds": (5, -5)}, "low below high"),
        ({"bounds": (0, float("inf"))}, "finite"),
        ({"bounds": 5}, "a pair"),
        ({"start": (0, 200)}, "within bounds"),
        ({"variant": "de", "start": (0, 1)}, "its own starting points"),
        ({"bounds": [(0, 1)] * 3}, "each of 3 coordinates, but dimensions is 4"),
        ({"bounds": [(0, 1), (0, 1), (2, 1), (0, 1)]}, r"bounds\[2\] must be"),
        ({"bounds": ([0] * 4, [1] * 4)}, r"zip\(lows, highs\)"),
        ({"start": [(0, 1), (0, 1), (0, 101), (0, 1)]}, "within bounds"),
        ({"dimensions": None}, "Give dimensions"),
        ({"minimum": 0}, "only with a callable"),
        ({"function": sum}, "needs bounds"),
        ({"function": sum, "bounds": (-1, 1), "minimum": 0}, "sum gave -.*below its minimum of 0"),
        ({"function": sum, "bounds": (-1, 1), "minimum": "low"}, "minimum must be a finite number"),
        ({"function": abs, "bounds": (-1, 1)}, "one real number"),
        ({"function": "cec2017_f11", "dimensions": 20}, "takes 10, 30, 50 or 100 dimensions, not 20"),
        ({"boundary": "wrap"}, "'free' or 'clamp' or 'reflect'"),
        ({"function": "bbob_f01", "placement": "shifted"}, "must be 'original'"),
        ({"evaluations": 100}, "either iterations or evaluations"),
        ({"iterations": None}, "either iterations or evaluations"),
        ({"runs": 0}, "runs must be a whole number, at least 1"),
        ({"particles": 2.5}, "whole number"),
        ({"seed": -1}, "seed must be"),
        ({"dimensions": 10**9}, "at most 10,000"),
        ({"runs": 10**400}, "at most 100,000"),
        ({"dimensions": 10_000, "particles": 10_000}, "the limit is 4,000,000"),
        ({"iterations": 10**8, "runs": 10**5}, "the limit is 1e\\+13"),
    ],
)
def test_bad_settings_are_refused_with_their_cause(change, message):
    with pytest.raises(UserError, match=message):
        trials(**{"variant": "dpso", "function": "sphere", **SMALL, **change})


PRINT_RUNS = """
import pso_core
for variant, function in [("psocm", "rastrigin"), ("dpso", "ackley")]:
    print(pso_core.trials(variant, function, dimensions=7, iterations=200, placement="rotated", runs=9).best.tolist())
"""


PRINT_BBOB = """
size = {"dimensions": 7, "iterations": 20, "runs": 2, "boundary": "reflect"}
print([pso_core.trials("dpso", f"bbob_f{k:02}", **size).best.tolist() for k in range(1, 25)])
"""


def start(script=PRINT_RUNS, **environment):
    command = [sys.executable, "-c", script]
    return subprocess.Popen(command, env=os.environ | environment, stdout=subprocess.PIPE, text=True)


@pytest.mark.slow
@pytest.mark.skipif(not llvmlite.binding.get_host_cpu_features().get("avx512f"), reason="this CPU has no AVX-512")
def test_results_are_identical_without_avx512():
    script = PRINT_RUNS + PRINT_BBOB
    processes = [start(script), start(script, NUMBA_CPU_NAME="haswell", NUMBA_CPU_FEATURES="")]
    usual, narrower = (process.communicate()[0] for process in processes)
    assert usual.count("\n") == 3
    assert narrower == usual


PRINT_ONE = "import pso_core; print(pso_core.trials('ldwpso', 'sphere', dimensions=7, iterations=20).best.tolist())"


@pytest.mark.slow
def test_results_are_identical_on_the_plainest_cpu():
    printed = start(PRINT_ONE, NUMBA_CPU_NAME="generic").communicate()[0]
    assert printed == f"{trials('ldwpso', 'sphere', dimensions=7, iterations=20).best.tolist()}\n"
