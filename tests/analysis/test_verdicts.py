"""The verdict rule: calibrated on our own runs, and right in cases that can be worked by hand."""

from collections import Counter
from itertools import product

import numpy as np
import pytest
from scipy import stats

from pso_core import trials
from pso_core.analysis.verdicts import Prediction
from pso_core.problems.catalogue import BUILT_IN

pytestmark = pytest.mark.filterwarnings("ignore:.*outside the bounds")  # the papers leave the swarm free
SETTINGS = list(product(["ldwpso", "dpso", "psocm"], ["sphere", "rosenbrock", "rastrigin", "griewank"], [5, 10]))


def errors(variant, function, dimensions, runs, seed, **more):
    size = {"dimensions": dimensions, "particles": 20, "iterations": 400}
    return trials(variant, function, runs=runs, seed=seed, **size, **more)["error"].to_numpy()


def printed(runs):
    """What a paper with these runs would print, to four digits."""
    found = {"mean": runs.mean(), "sd": runs.std(ddof=1), "best": runs.min(), "worst": runs.max()}
    found["median"] = np.median(runs)
    return {name: f"{value:.3e}" for name, value in found.items()} | {"successes": str(np.sum(runs == 0))}


@pytest.fixture(scope="module")
def batches():
    """Five batches of 200 runs for each setting."""
    return {setting: errors(*setting, runs=5 * 200, seed=1).reshape(5, 200) for setting in SETTINGS}


@pytest.mark.parametrize(("ours", "theirs"), [(104, 50), (64, 30), (200, 200)])
@pytest.mark.slow
def test_an_independent_batch_of_our_own_runs_agrees(batches, ours, theirs):
    """Each batch is our sample once, and the paper's runs for its neighbour."""
    agreeing = Counter()
    for (_, function, _), runs in batches.items():
        for sample, paper in zip(runs[:, :ours], np.roll(runs, 1, axis=0)[:, :theirs], strict=True):
            prediction = Prediction(sample, theirs, BUILT_IN[function].trap)
            agreeing.update(
                name for name, text in printed(paper).items() if prediction.judge(name, text).verdict == "agrees"
            )
    shares = {name: count / (5 * len(SETTINGS)) for name, count in agreeing.items()}
    print(shares)
    assert len(shares) == 6
    assert min(shares.values()) >= 0.95, shares


def test_a_wrong_algorithm_does_not_agree():
    """The paper's runs lack the chaos. That matters on Rastrigin, at every size."""
    for dimensions in (5, 10, 20):
        paper = printed(errors("spso", "rastrigin", dimensions, 50, seed=2))
        prediction = Prediction(errors("dpso", "rastrigin", dimensions, 104, seed=1), 50, 0.995)
        assert prediction.judge("mean", paper["mean"]).verdict != "agrees"
    paper = printed(errors("psocm", "rastrigin", 20, 50, seed=2))
    prediction = Prediction(errors("ldwpso", "rastrigin", 20, 104, seed=1), 50, 0.995)
    assert {prediction.judge(name, paper[name]).verdict for name in ("mean", "best")} == {"differs"}


def test_normal_runs_give_the_textbook_prediction_interval():
    runs = stats.norm(100, 5).ppf((np.arange(400) + 0.5) / 400)
    ours, low, high = Prediction(runs, 100).interval("mean")
    half = stats.norm.ppf(0.995) * 5 * np.sqrt(1 / 400 + 1 / 100)
    assert (ours, 100 - low, high - 100) == pytest.approx((100, half, half), rel=0.1)


def test_one_stuck_run_that_our_sample_missed_is_no_difference():
    prediction = Prediction(np.zeros(500), 500, trap=0.995)
    assert prediction.judge("mean", "0.00199").verdict == "agrees"
    assert prediction.judge("mean", "0.0398").verdict == "differs"  # twenty stuck runs against none


def test_success_counts_follow_the_beta_binomial():
    """With no success in 99 runs, k or more in 100 have a chance of about 2^-k, which passes 0.005 at k = 8."""
    assert Prediction(np.ones(99), 100).interval("successes") == (0, 0, 7)


def test_printed_digits_count():
    prediction = Prediction(np.full(1000, 0.1234), 30)
    verdicts = [prediction.judge("mean", text).verdict for text in ("0.12", "0.120", "0.24", "0.25", "0.06")]
    assert verdicts == ["agrees", "close", "close", "differs", "differs"]


def test_a_printed_zero_stands_for_what_the_study_says():
    prediction = Prediction(np.full(100, 1e-7), 30)
    assert prediction.judge("mean", "0", zero_below=5e-7).verdict == "agrees"
    assert prediction.judge("mean", "0").verdict == "differs"


def test_values_at_the_floating_point_floor_are_alike():
    assert Prediction(np.zeros(100), 50).judge("worst", "3.552714e-015").verdict == "agrees"
    assert Prediction(np.full(100, 4e-15), 50).judge("mean", "0.0000").verdict == "agrees"


def test_a_minimum_other_than_zero_moves_the_interval_but_not_the_deviation():
    runs = np.linspace(1, 2, 100)
    plain, moved = Prediction(runs, 30), Prediction(runs, 30, minimum=-10)
    assert np.subtract(plain.interval("mean"), moved.interval("mean")) == pytest.approx(10)
    assert plain.interval("sd") == moved.interval("sd")
    assert moved.judge("mean", "-8.5").verdict == "agrees"


def test_the_median_of_normal_runs_has_the_textbook_interval():
    runs = stats.norm(100, 5).ppf((np.arange(400) + 0.5) / 400)
    ours, low, high = Prediction(runs, 100).interval("median")
    half = stats.norm.ppf(0.995) * 5 * np.sqrt(np.pi / 2 * (1 / 400 + 1 / 100))
    assert (ours, 100 - low, high - 100) == pytest.approx((100, half, half), rel=0.1)
