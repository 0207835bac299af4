import numpy as np
import pytest
from scipy import stats

from pso_core.analysis.claims import conclusion
from pso_core.analysis.contrasts import contrast, estimate
from pso_core.statistics import rank_sum

NORMAL = stats.norm.ppf((np.arange(100) + 0.5) / 100)


def compared(a, b, relation="beats", statistic="mean"):
    return contrast([estimate(a, statistic), estimate(b, statistic)], [(0, 1)], relation)


def test_normal_runs_give_the_delta_methods_interval():
    found = compared(10 + NORMAL, 20 + 2 * NORMAL)
    half = 1.98 * np.sqrt(0.1**2 + 0.1**2) / 10
    assert found.ratio == pytest.approx(2)
    assert np.log([2 / found.ratio_low, found.ratio_high / 2]) == pytest.approx(half, rel=0.1)


def test_means_and_ranks_can_favour_opposite_sides():
    steady, erratic = np.full(100, 8.0), np.r_[np.ones(70), np.full(30, 100.0)]
    assert compared(steady, erratic)[:4] == (1, 0, 1, 0)
    assert compared(steady, erratic, statistic="median")[:4] == (0, 1, 0, 1)
    assert rank_sum(steady, erratic).a12 == pytest.approx(0.3)


@pytest.mark.parametrize("runs", [5, 30])
def test_equal_algorithms_are_seldom_told_apart(runs):
    samples = np.random.default_rng(1).lognormal(size=(600, runs))
    found = contrast(list(map(estimate, samples)), [(k, k + 1) for k in range(0, 600, 2)])
    assert 0 < found.supporting + found.opposing < 0.08 * 300


def test_too_few_runs_or_errors_below_the_floor_decide_nothing():
    assert compared(np.arange(4.0), 10 + np.arange(4.0))[:3] == (0, 0, 1)
    assert compared(np.zeros(50), np.full(50, 1e-9))[:5] == (0, 0, 0, 0, 1)


def test_to_be_alike_the_interval_must_be_narrow():
    assert compared(10 + NORMAL, 10.1 + NORMAL, "matches")[:2] == (1, 0)
    assert compared(10 + NORMAL[5::10], 10.1 + NORMAL[5::10], "matches")[:2] == (0, 0)
    assert compared(10 + NORMAL, 11 + NORMAL, "matches")[:2] == (0, 1)


@pytest.mark.parametrize(("name", "expected"), [("median", np.median), ("sd", lambda x: x.std(ddof=1))])
def test_the_other_statistics(name, expected):
    assert estimate(np.exp(NORMAL), name).value == pytest.approx(expected(np.exp(NORMAL)))


def test_a_claim_that_hangs_on_an_assumption_gets_no_plain_verdict():
    assert conclusion("supported", ["mixed"]) == conclusion("not supported", ["supported"]) == "depends"
    assert [conclusion("supported", []), conclusion("mixed", ["not supported"])] == ["supported", "mixed"]
