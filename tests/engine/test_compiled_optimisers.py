"""`@compiled` changes an optimiser's speed, and nothing else."""

import warnings

import numpy as np
import pytest
from support import ROOT, Project

from pso_core import minimize, trials
from pso_core.engine.runner import run_setting
from pso_core.errors import PlainPythonWarning
from pso_core.plugins.loading import PluginError
from pso_core.plugins.missing_optimize import advice
from pso_core.plugins.variant import load_variant
from pso_core.problems.catalogue import load_function
from pso_core.settings import make_setting

WALK = """
import numpy as np
from pso_core.swarm import compiled

def near(x, rng, step):
    y = x.copy()
    for d in range(len(y)):
        y[d] += step * rng.standard_normal()
    return y

@compiled
def optimize(problem, rng, step=9.0, *, slip=0):
    x = np.zeros(problem.dimensions)
    value = problem(x)
    points = np.zeros((11, problem.dimensions + (slip == 1)))
    while slip != 2:
        for i in range(11):
            y = near(x, rng, np.nan if slip == 3 else step)
            for d in range(len(y) + (slip == 4)):
                points[i, d] = y[d]
        if slip == 5:
            raise ValueError("stuck")
        for i, found in enumerate(problem(points)):
            if found < value:
                x, value = points[i].copy(), found
        problem(points[:, 0:][:, ::-1][3])
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("walks"))
    project.write("variants/fast.py", WALK)
    project.write("variants/slow.py", WALK.replace("@compiled", ""))
    project.write("functions/vee.py", "BOUNDS = (-5, 5)\nMINIMUM = 0\ndef evaluate(x):\n    return abs(x - 4).sum()\n")
    return project.root


@pytest.fixture
def walks(folder, monkeypatch):
    monkeypatch.chdir(folder)


@pytest.mark.parametrize("boundary", ["free", "clamp", "reflect"])
@pytest.mark.parametrize(
    ("name", "evaluations"), [("rastrigin", 1), ("rastrigin", 500), ("bbob_f05", 500), ("vee", 99)]
)
def test_gives_the_plain_forms_runs(walks, name, evaluations, boundary):
    made = []
    for variant in map(load_variant, ("fast", "slow")):
        function, size = load_function(name), {"dimensions": 3, "evaluations": evaluations}
        setting = make_setting(variant, {}, function, seed=1, boundary=boundary, **size)
        made.append(run_setting(variant, function, setting, range(3))._replace(seconds=0))
    np.testing.assert_equal(*(runs._asdict() for runs in made))
    assert made[0].evaluations.tolist() == [evaluations] * 3


def test_minimize_shows_the_objective_and_the_callback_the_same_points(walks):
    def logged(variant):
        log = []

        def objective(x):
            log.append(x.tolist())
            return x @ x

        result = minimize(objective, [(1, 9)] * 2, variant=variant, x0=[3, 3], seed=1, callback=lambda x: len(log) > 40)
        return log, result.nfev, result.fun, result.success

    assert logged("fast") == logged("slow")
    assert logged("fast")[1] == 49  # x0, one point, then rounds of 11 and 1


@pytest.mark.parametrize("function", ["rastrigin", "vee"])
@pytest.mark.parametrize(
    ("slip", "message"),
    [
        (1, "length is not problem.dimensions"),
        (2, "returned early, after 1 of 100"),
        (3, "NaN or infinity"),
        (4, "IndexError"),
        (5, "fast.py:21: fast failed: ValueError: stuck"),
    ],
)
def test_a_slip_at_run_time_is_named(walks, function, slip, message):
    with pytest.raises(PluginError, match=message) as raised:
        trials("fast", function, dimensions=2, evaluations=100, runs=1, slip=slip)
    assert str(raised.value).startswith("variants/fast.py:")


@pytest.mark.slow
def test_the_fields_usual_shape_runs_unedited_with_the_same_draws_and_a_remainder(monkeypatch):
    monkeypatch.chdir(ROOT / "benchmarks" / "optimisers")
    size = {"dimensions": 3, "evaluations": 500, "runs": 2}
    with warnings.catch_warnings(action="error", category=PlainPythonWarning):
        plain, compiled = (trials(name, "sphere", **size) for name in ("wolves", "wolves_compiled"))
    assert compiled["error"].tolist() == plain["error"].tolist() and plain["error"].nunique() == 2
    assert compiled["evaluations"].tolist() == plain["evaluations"].tolist() == [480, 480]
    with pytest.raises(PluginError, match="returned early, after 400 of 500"):
        trials("wolves", "sphere", **size, N=200)


def test_a_file_in_that_shape_is_shown_the_lines_that_it_lacks():
    def gwo(SearchAgents_no, Max_iter, lb, ub, dim, a=2, fobj=None): ...

    call = "gwo(N, problem.remaining // N, problem.lower, problem.upper, problem.dimensions, fobj=problem)"
    assert advice([gwo, lambda x: x]).endswith(f"    {call}\n")
    assert advice([lambda swarm, p: None]) is None


@pytest.mark.slow
@pytest.mark.parametrize("name", ["mealpy_woa", "pymoo_ga", "minionpy_lshade"])
def test_a_rival_from_another_library_repeats_and_keeps_the_budget(monkeypatch, name):
    pytest.importorskip(name.partition("_")[0])
    monkeypatch.chdir(ROOT / "examples" / "rivals")
    first, second = (trials(name, "sphere", dimensions=3, evaluations=310, runs=1) for _ in range(2))
    assert first["error"].item() == second["error"].item() and first["evaluations"].item() == 310
