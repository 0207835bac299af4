"""The search and the test, on made-up errors whose best values are known."""

from collections import Counter

import numpy as np
import pytest
from scipy import stats

from pso_core.analysis.tuning import Cost, Tuned, compare_tuned
from pso_core.problems.bbob import SUITE
from pso_core.statistics.a12_over_tunings import a12_over_tunings, main_effect
from pso_core.tuning.procedure import Outcome, Size, halves, tune
from pso_core.tuning.ranges import Numbers

RANGES = {"x": Numbers(0, 1, False), "idle": Numbers(0, 1, False)}
SIZE, HALF = Size(splits=2, tries=150, runs=8), halves(SUITE, 1, seed=1)[0]


def bowl(default, calls=None):
    """Errors that are least at x = 0.3."""

    def measure(values, function, runs):
        if calls is not None:
            calls.append((values, function, runs))
        return np.full((1, len(runs)), abs(values.get("x", default) - 0.3)) + np.linspace(0, 0.2, len(runs))

    return measure


def test_each_split_shares_out_every_group_of_functions():
    found, group = halves(SUITE, 3, seed=1), {one.name: one.group for one in SUITE}
    assert len({tuple(half.seen) for half in found}) == 6
    for half in found:
        assert sorted(half.seen + half.unseen) == sorted(group) and len(half.seen) == 12
        assert set(Counter(map(group.get, half.seen)).values()) == {2, 3}


def test_the_winner_is_found_without_the_functions_or_the_runs_that_test_it():
    calls = []
    outcome = tune(RANGES, [], SIZE, HALF, bowl(0.9, calls), "seed")
    assert outcome.winner["x"] == pytest.approx(0.3, abs=0.03)
    assert list(outcome.tuned) == list(outcome.default) == HALF.unseen
    tuning, testing = ([call for call in calls if call[1] in half] for half in (HALF.seen, HALF.unseen))
    assert {str(values) for values, *_ in testing} == {"{}", str(outcome.winner)}
    assert not {run for *_, runs in tuning for run in runs} & {run for *_, runs in testing for run in runs}
    tries = {(str(values), function) for values, function, runs in tuning if runs.start == 0}
    assert SIZE.tries * 0.8 < len(tries) < SIZE.tries + len(HALF.seen)


def test_the_defaults_and_the_other_sides_constants_are_finalists_and_do_not_steer_the_search():
    best, worst = (tune(RANGES, [{"x": 0.3}], SIZE, HALF, bowl(default), "seed") for default in (0.3, 0.9))
    assert (best.winner, worst.winner) == ({}, {"x": 0.3})
    assert best.sample == worst.sample


def test_the_interval_is_students_over_the_repeats():
    rng = np.random.default_rng(0)
    first, second = rng.integers(0, 9, (2, 5, 3, 8)) + rng.integers(0, 3, (2, 5, 1, 1))
    each = (1 - stats.mannwhitneyu(first, second, axis=-1).statistic / 64).mean(axis=1)
    found = a12_over_tunings(first, second, 0.05)
    assert (found.low, found.high) == pytest.approx(stats.ttest_1samp(each, 0.5).confidence_interval())


def test_lucky_tunings_give_false_findings_at_the_stated_rate_and_a_detectable_gain_is_found():
    rng, found = np.random.default_rng(1), []
    for _ in range(1000):
        first, second = rng.normal(size=(2, 6, 6, 8)) + rng.normal(scale=0.2, size=(2, 6, 1, 1))  # runs, and luck
        found.append(a12_over_tunings(first, second, 0.05))
    a12, low, high, detectable = np.transpose(found)
    assert 0.03 < np.mean((low > 0.5) | (high < 0.5)) < 0.07
    assert 0.72 < np.mean(low + detectable.mean() - 0.5 > 0.5) < 0.86


def test_importance_is_the_share_of_variance_that_a_parameter_explains():
    assert main_effect(list("aabb"), [0, 2, 4, 6]) == pytest.approx(1 - 2 / (20 / 3))  # by hand
    x, idle, noise = np.random.default_rng(0).random((3, 5000))
    assert main_effect(x, x + noise) == pytest.approx(0.5 * (1 - 1 / 25), abs=0.03)
    assert main_effect(idle, x + noise) < 0.005


def tunings(tuned, default):
    """Each run's error is its algorithm's level, plus noise."""
    rng, outcomes = np.random.default_rng(int(10 * tuned + default)), []
    for half in halves(SUITE, 4, seed=0):
        sides = ({name: rng.normal(level, size=(1, 8)).tolist() for name in half.unseen} for level in (tuned, default))
        outcomes.append(Outcome({"x": 0.3}, [({"x": 0.1}, 0.0), ({"x": 0.3}, 1.0)], *sides))
    return Tuned({"x": 0.9}, {"x": "0 to 1"}, outcomes, Cost(1, 0, ""))


def test_the_three_comparisons_and_the_values_to_use():
    about = {"variant": "mine", "standard": "ldwpso", "is_standard": False}
    found = compare_tuned(about, tunings(2, 4), tunings(1, 3), {"rival": tunings(5, 4)})
    verdicts = [found.against_standard(tuned).verdict for tuned in ("neither", "first", "both")]
    assert verdicts == ["worse", "better", "worse"]
    assert found.against_standard().a12 == pytest.approx(stats.norm.cdf(-1 / 2**0.5), abs=0.03)
    assert [test.verdict for test in found.tests if (test.first, test.second) == ("mine", "rival")] == ["better"]
    assert (found.parameters["mine"][0].value, found.parameters["rival"][0].value) == (0.3, 0.9)
    same = compare_tuned(about | {"is_standard": True}, tunings(2, 4), tunings(1, 3), {})
    assert same.against_standard().verdict == "none shown"
