"""One table of runs, written in every layout, gives the same runs or a refusal with a command that does."""

import os

import numpy as np
import pytest
from readers.layouts import WRITERS, draw

from pso_core import UserError

SEEDS = range(int(os.environ.get("PSO_LAYOUT_SEEDS", 2)))


def canonical(cells):
    """The problems without their names, which many layouts lack: each is its algorithms' sorted runs."""
    problems = {}
    for algorithm, problem, runs in cells:
        problems.setdefault(problem, {})[algorithm] = sorted(np.float32(runs).tolist())
    return sorted(sorted(runs.items()) for runs in problems.values())


def in_brief(cells):
    """What the JSON's summary shows of each algorithm's runs on a problem."""
    return canonical((a, p, [len(runs), np.mean(runs), min(runs)]) for a, p, runs in cells)


@pytest.mark.slow
@pytest.mark.parametrize("name", WRITERS)
def test_the_same_runs_or_a_refusal_whose_commands_work(read, values_of, follow_advice, name):
    for seed in SEEDS:
        table = draw([seed, *name.encode()])
        files = {f"{seed}/{file}": content for file, content in WRITERS[name](table).items()}
        is_folder = name.startswith(("cec", "coco", "ioh"))
        paths = [str(seed)] if is_folder else table.pick([str(seed)], table.rng.permutation(list(files)).tolist())
        expected = [(a, p, [runs.mean()] if name.startswith("means") else runs) for a, p, runs in table.cells()]
        try:
            results = read(files, *paths)
        except UserError:
            refusal, offered = follow_advice(*paths)
            summaries = [
                canonical((row["algorithm"], row["problem"], [row["runs"], row["mean"], row["best"]]) for row in rows)
                for rows in (found["summary"] for found in offered)
            ]
            assert in_brief(expected) in summaries, (seed, refusal)
            continue
        assert canonical((a, p, runs) for (a, p), runs in values_of(results).items()) == canonical(expected), seed
        assert not results.maximize
        if name.startswith("means"):
            assert sorted(results.runs["sd"]) == pytest.approx(np.sort(table.values.std(axis=2), axis=None), rel=0.01)
