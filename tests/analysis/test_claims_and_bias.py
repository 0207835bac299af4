import numpy as np
import pytest

from pso_core.analysis.bands import summarise_curves
from pso_core.analysis.bias import ratio
from pso_core.analysis.claims import tally, verdict
from pso_core.statistics import RankSum


@pytest.mark.parametrize(
    ("supporting", "opposing", "expected"),
    [
        (12, 0, "supported"),
        (9, 0, "supported"),
        (11, 1, "mixed"),
        (3, 0, "mixed"),
        (2, 0, "not supported"),
        (5, 6, "not supported"),
    ],
)
def test_verdict_on_twelve_comparisons(supporting, opposing, expected):
    assert verdict(supporting, opposing, 12) == expected


def test_a_claim_about_most_settings_needs_more_than_half():
    assert [verdict(supporting, 1, 12, most=True) for supporting in (6, 7)] == ["mixed", "supported"]


def test_wins_count_only_after_holms_correction():
    tests = [RankSum(0.001, 0.9, 0.8, 1), RankSum(0.002, 0.2, 0.1, 0.3), RankSum(0.03, 0.7, 0.52, 0.8)]
    assert tally(tests) == (2, 1)
    assert tally([*tests, RankSum(0.9, 0.5, 0.3, 0.7)]) == (1, 1)  # 0.03 becomes 0.06


def test_no_significant_difference_does_not_make_two_algorithms_alike():
    wide, narrow, apart = RankSum(0.9, 0.5, 0.3, 0.7), RankSum(0.01, 0.55, 0.51, 0.59), RankSum(0.001, 0.8, 0.7, 0.9)
    assert [tally([test], "matches") for test in (wide, narrow, apart)] == [(0, 0), (1, 0), (0, 1)]


def test_bias_ratio_is_a_geometric_mean_of_floored_medians():
    original = {"f": np.array([0, 0, 5.0]), "g": np.array([1, 2, 30.0])}
    moved = {"f": np.array([1e-5, 1e-4, 1]), "g": np.array([0, 8, 9.0])}
    value, low, high = ratio(moved, original)
    assert value == pytest.approx(np.sqrt(1e-4 / 1e-8 * 8 / 2))
    assert low < value < high


def test_curve_bands_are_the_means_interval_and_the_quartiles():
    summary = summarise_curves(np.column_stack([np.r_[np.inf, np.ones(400)], np.arange(401.0)]))
    assert [summary[name][1] for name in ("mean", "median", "q1", "q3")] == [200, 200, 100, 300]
    half = 1.96 * np.arange(401).std() / np.sqrt(401)
    assert (200 - summary["mean_low"][1], summary["mean_high"][1] - 200) == pytest.approx((half, half), rel=0.15)
    assert (summary["mean"][0], summary["median"][0]) == (np.inf, 1)
