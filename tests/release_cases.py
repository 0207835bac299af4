"""What a release promises to give again, as calls of its public names. They run in a copy of `release/project`.

`scripts/record_release.py` stores their results from a released commit; `release/test_release.py` repeats them.
"""

import json
from functools import partial
from itertools import product

import numpy as np
from click.testing import CliRunner

import pso_core
from pso_core.cli import main

STUDIES = "stored,cec2022"
BUILT_IN = [
    "center_pso",
    "constriction_pso",
    "dcpso",
    "de",
    "dpso",
    "gpso",
    "ldwpso",
    "lpso",
    "mean_pso",
    "psocm",
    "random_search",
    "sapso",
    "spso",
    "stpso",
]
USERS = ("cauchy_pso", "clpso", "spso2011", "namesakes", "JSO")
BOUNDARIES, PLACEMENTS = ("free", "clamp", "reflect"), ("original", "diagonal", "shifted", "rotated")
FUNCTIONS = ("sphere", "rosenbrock", "griewank", "ackley", "ackley_002", "schaffer", "zakharov", "cec2022_f01")
OPTIONS = {
    "dpso": {"velocity_chaos": 0.1, "position_chaos": 0.1, "signed_velocity": True, "diagonal": True},
    "gpso": {"diagonal": True},
    "lpso": {"random_start": True, "directed": True, "follow_self": False, "rank_by_own_best": True},
    "spso": {"update": "particle", "random_inertia": True, "final_inertia": 0.9, "max_velocity": 1.5},
    "stpso": {"ties_by_value": True, "chain_length": 20},
    "dcpso": {"signed_mutation": True, "decay": 0.01},
}
COMPARISONS = (
    "tables/runs.csv",
    "tables/runs.csv --control bee --correction hochberg --family problem --floor 0.8",
    "tables/ties.csv --alpha 0.1",
    "tables/wide.csv --maximize --post-hoc mean_rank",
    "results/runs.parquet --study stored",
)


def _trials(variant, function, **keywords):
    setting = {"dimensions": 5, "evaluations": 1003, "runs": 2, "seed": 7} | keywords
    runs = pso_core.trials(variant, function, **setting)
    return runs.astype(object).where(runs.notna(), None).to_dict("list")


def _everywhere(variant):
    """Only the numbers, which keeps the record small; the other cases hold every column."""
    numbers = {}
    for boundary, placement in product(BOUNDARIES, PLACEMENTS):
        runs = _trials(variant, "rastrigin", boundary=boundary, placement=placement)
        numbers[f"{boundary} {placement}"] = {name: runs[name] for name in ("seed", "evaluations", "best", "error")}
    return numbers


def _valley(x, steepness):
    return (steepness * (x[1:] - x[:-1] * x[:-1]) ** 2 + (1 - x[:-1]) ** 2).sum(axis=0)


def _minimize(variant, **keywords):
    seen = []
    bounds = [(-5, 5), (-2, 3), (0, 10)]
    keywords |= {"variant": variant, "evaluations": 500, "args": (100,), "seed": 3}
    result = pso_core.minimize(_valley, bounds, callback=lambda x: seen.append(x[0]), **keywords)
    return {name: np.asarray(value).tolist() for name, value in result.items()} | {"callback": seen}


def _compare(arguments):
    done = CliRunner().invoke(main, ["compare", *arguments.split(), "--json"], catch_exceptions=False)
    return json.loads(done.stdout)


CASES = {
    "runs": {
        **{variant: partial(_everywhere, variant) for variant in (*BUILT_IN, *USERS)},
        **{f"{name}, options": partial(_trials, name, "rastrigin", runs=9, **more) for name, more in OPTIONS.items()},
        **{f"on {name}": partial(_trials, "ldwpso", name, dimensions=2, placement="rotated") for name in FUNCTIONS},
        "sized": partial(
            _trials, "dpso", "sphere", evaluations=None, iterations=30, particles=7, bounds=(-9, 9), start=(2, 5)
        ),
        "plain on a user's function": partial(_trials, "JSO", "cec2022_f01", offspring=3),
    },
    "bbob": {
        f"f{k}": partial(_trials, "ldwpso", f"bbob_f{k:02}", evaluations=200, boundary="reflect") for k in range(1, 25)
    },
    "minimize": {
        "swarm": partial(_minimize, "constriction_pso"),
        "swarm from x0": partial(_minimize, "dpso", x0=[1, 2, 3], boundary="clamp", vectorized=True, particles=9),
        "de": partial(_minimize, "de"),
        "de from x0": partial(_minimize, "de", x0=[-5, 2, 10]),
        "user's": partial(_minimize, "cauchy_pso", rate=0.2),
    },
    "compare": {arguments: partial(_compare, arguments) for arguments in COMPARISONS},
}
