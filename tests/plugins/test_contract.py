"""What every variant must do: the built-in ones, the examples, and any in the checkout's `variants/`."""

import numpy as np
import pytest
from support import ROOT

from pso_core import minimize, trials
from pso_core.cli import new
from pso_core.engine.runner import run_setting
from pso_core.plugins.variant import load_variant
from pso_core.problems.catalogue import load_function
from pso_core.settings import make_setting

FOLDERS = [ROOT / "pso_core", ROOT / "examples", ROOT]
FOUND = {path.stem: folder for folder in FOLDERS for path in sorted(folder.glob("variants/[!_.]*.py"))}
TEMPLATES = {"new_swarm": new.SWARM, "new_plain": new.PLAIN}
BOUNDS = [(-3.0, 5.0), (100.0, 101.0), (-1e-3, 0.0)]
LOW, HIGH = np.array(BOUNDS).T


@pytest.fixture(params=[*FOUND, *TEMPLATES])
def variant(request, project, monkeypatch):
    if request.param in TEMPLATES:
        project.write(f"variants/{request.param}.py", TEMPLATES[request.param].format(name=request.param))
    else:
        monkeypatch.chdir(FOUND[request.param])
    return request.param


class Spy:
    """A bowl with negative values, whose lowest point is a corner of the box, so that swarms press against it."""

    def __init__(self, spoil=lambda count, value: value):
        self.points, self.values, self.spoil = [], [], spoil

    def __call__(self, x):
        self.points.append(x.copy())
        self.values.append(self.spoil(len(self.points), np.sum(((x - HIGH) / (HIGH - LOW)) ** 2) - 1000))
        x[:] = np.nan  # the objective's argument must be its own copy
        return self.values[-1]


@pytest.mark.parametrize("evaluations", [1, 37, 1013])
@pytest.mark.parametrize("boundary", ["reflect", "clamp"])
def test_keeps_to_bounds_and_budget_and_reports_the_truth(variant, evaluations, boundary):
    spy = Spy()
    result = minimize(spy, BOUNDS, variant=variant, evaluations=evaluations, seed=1, boundary=boundary)
    assert np.all((np.array(spy.points) >= LOW) & (np.array(spy.points) <= HIGH))
    assert result.nfev == len(spy.points) == evaluations
    assert result.fun == min(spy.values) == Spy()(result.x.copy())
    assert result.success


def test_improves_on_negative_values(variant):
    spy = Spy()
    result = minimize(lambda x: spy(np.array([x[0], 101, 0])), [(-3, 5)], variant=variant, evaluations=4000, seed=1)
    assert result.fun < -999.9


def test_nan_and_infinity_never_win(variant):
    spy = Spy(lambda count, value: np.nan if count < 100 or count % 3 == 0 else np.inf if count % 7 == 0 else value)
    result = minimize(spy, BOUNDS, variant=variant, evaluations=600, seed=2)
    assert result.fun == np.nanmin(spy.values)
    assert np.all(np.isfinite(spy.points))


def test_survives_a_flat_function(variant):
    result = minimize(lambda x: 0.0, BOUNDS, variant=variant, evaluations=600, seed=2)
    assert (result.fun, result.nfev) == (0, 600)


def test_the_objectives_exception_reaches_the_caller(variant):
    spy = Spy(lambda count, value: {}["lost"] if count == 150 else value)
    with pytest.raises(KeyError, match="lost"):
        minimize(spy, BOUNDS, variant=variant, evaluations=600, seed=1)
    assert len(spy.points) == 150


def test_x0_is_evaluated_first(variant):
    spy = Spy()
    assert minimize(spy, BOUNDS, x0=HIGH, variant=variant, evaluations=300, seed=1).fun == -1000
    assert spy.points[0].tolist() == HIGH.tolist()


def test_a_run_depends_on_its_seed_and_number_alone(variant):
    optimiser, function = load_variant(variant), load_function("rastrigin")
    size = {"dimensions": 3, "evaluations": 500, "placement": "shifted"}
    setting = make_setting(optimiser, {}, function, seed=5, **size)
    state = np.random.get_state()[1].copy()
    all_runs, some = (run_setting(optimiser, function, setting, runs) for runs in (range(11), [9, 2]))
    assert all_runs.curve[[9, 2]].tobytes() == some.curve.tobytes()
    assert trials(variant, "rastrigin", runs=3, seed=5, **size)["best"].tolist() == all_runs.best[:3].tolist()
    assert len(set(all_runs.best)) > 8
    assert np.all(np.diff(all_runs.curve) <= 0)
    assert np.array_equal(state, np.random.get_state()[1])
