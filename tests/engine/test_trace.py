"""`pso_core.trace` follows the very run that `trials` makes."""

import inspect
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import NonlinearConstraint

from pso_core import UserError, trace, trials
from pso_core.engine import recorder
from pso_core.plugins.discovery import variant_files

RESTLESS = Path(__file__).with_name("restless.py").read_text()
SMALL = {"dimensions": 3, "evaluations": 413, "seed": 7}
BOX = [(-2, 3), (0, 4)]


def traced(variant, function, run=2, **setting):
    """The trace, once its end has been compared with that run of `trials`."""
    found = trace(variant, function, run=run, **setting)
    made = trials(variant, function, runs=run + 1, **setting).iloc[run]
    assert (found["best"].iloc[-1], found["evaluations"].iloc[-1]) == (made["best"], made["evaluations"])
    assert found["evaluations"].is_monotonic_increasing
    return found


def sizes(found):
    return [len(positions) for positions in found["positions"]]


@pytest.mark.parametrize("variant", variant_files())
def test_ends_where_trials_does(variant):
    found = traced(variant, "rastrigin", placement="rotated", boundary="reflect", **SMALL)
    assert found["best"].is_monotonic_decreasing


def test_a_swarm_is_shown_where_it_was_evaluated():
    seen = []

    def bowl(x):
        seen.append(x)
        return x @ x

    found = trace("ldwpso", bowl, bounds=BOX, particles=5, iterations=3)
    assert list(found) == ["evaluations", "best", "diversity", "positions"]
    assert found["evaluations"].to_dict() == {0: 5, 1: 10, 2: 15, 3: 20}
    np.testing.assert_array_equal(np.concatenate(found["positions"]), seen)
    assert list(found["best"]) == [min(x @ x for x in seen[:count]) for count in (5, 10, 15, 20)]


def test_diversity_is_the_mean_distance_from_the_medians():
    def optimize(problem, rng):
        problem([[0, 1], [1, 1], [3, 4]])  # the medians are 1 and 1
        problem([[2, 2], [2, 2]])

    found = trace(optimize, "sphere", bounds=BOX, evaluations=5)
    assert list(found["diversity"]) == [pytest.approx((1 + 0 + 2 + 0 + 0 + 3) / 6), 0]


@pytest.mark.slow
@pytest.mark.parametrize("form", ["", "PLAIN_PYTHON = True\n"])
@pytest.mark.parametrize("evaluations", [1, 250])  # the first is spent within `initialise`
def test_follows_a_swarm_that_resizes_and_skips_evaluations(project, form, evaluations):
    project.write("variants/restless.py", RESTLESS + form)
    found = traced("restless", "sphere", dimensions=3, evaluations=evaluations)
    assert list(found) == ["evaluations", "best", "diversity", "positions"]  # its `memory` holds only arrays
    if evaluations > 1:
        assert min(np.diff(sizes(found))) < 0 < max(np.diff(sizes(found)))


def one_by_one(problem, rng):
    while problem.remaining:
        problem(rng.random(problem.dimensions))


def mixed(problem, rng):
    while problem.remaining:
        problem(rng.random(problem.dimensions))
        problem(rng.random((4, problem.dimensions)))


@pytest.mark.parametrize(
    ("optimize", "expected"), [(one_by_one, [3, 3, 3, 3, 1]), (mixed, [5, 5, 3])], ids=["points", "mixed"]
)
def test_an_iteration_ends_with_a_batch_or_after_so_many_points(optimize, expected):
    assert sizes(traced(optimize, "sphere", dimensions=2, evaluations=13, particles=3)) == expected


@pytest.mark.slow
def test_follows_a_compiled_optimiser_of_single_points(project):
    project.write(
        "variants/single.py",
        f"from pso_core.swarm import compiled\n@compiled\n{inspect.getsource(one_by_one)}".replace(
            "one_by_one", "optimize"
        ),
    )
    ours, plain = (traced(one, "sphere", dimensions=2, evaluations=90) for one in ("single", one_by_one))
    assert sizes(ours) == sizes(plain) == [40, 40, 10]
    np.testing.assert_array_equal(np.concatenate(ours["positions"]), np.concatenate(plain["positions"]))


def test_the_numbers_in_memory_are_columns_and_displace_none(project, capsys):
    project.write(
        "variants/counting.py",
        """
        from pso_core.swarm import Standard

        PLAIN_PYTHON = True

        class Parameters(Standard):
            run: int = 1

        def memory(particles, dimensions, p):
            return {"calls": 0, "diversity": -1.0}

        def prepare(swarm, p):
            swarm.calls += p.run
        """,
    )
    found = trace("counting", "sphere", dimensions=2, iterations=3, run=10)  # the file's own parameter
    assert list(found["calls"]) == [0, 10, 20, 30]
    assert (found["swarm.diversity"] == -1).all()
    assert (found["diversity"] > 0).all()
    assert "yours is the column 'swarm.diversity'" in capsys.readouterr().err


@pytest.mark.parametrize("variant", ["ldwpso", "random_search"])
def test_constraints_add_the_violation(variant):
    far = NonlinearConstraint(np.sum, 6, np.inf)
    found = traced(variant, lambda x: x @ x, bounds=BOX, evaluations=400, particles=4, constraints=far)
    assert found["violation"].is_monotonic_decreasing
    assert found["violation"].iloc[-1] == 0


@pytest.mark.parametrize(
    ("keywords", "message"),
    [({"run": -1}, "run must"), ({"run": 3, "runs": 3}, "run must"), ({"inertja": 1}, "inertja"), ({}, "its limit")],
)
def test_refusals(monkeypatch, keywords, message):
    monkeypatch.setattr(recorder, "MOST_KEPT", 500)
    with pytest.raises(UserError, match=message):
        trace("ldwpso", "sphere", **SMALL, **keywords)
