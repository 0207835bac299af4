"""A table against itself. The limits are worked by hand, and real samples must never be accused."""

import math

import numpy as np
import pytest

from pso_core.analysis.consistency import contradictions


@pytest.mark.parametrize(
    ("printed", "runs", "marked"),
    [
        ({"mean": "0.0111", "sd": "0.1959"}, 100, "mean sd"),  # Jamous and others (2015): at most 0.112
        ({"mean": "0.00002", "sd": "0.0004"}, 30, "mean sd"),  # Iqbal and others (2005): at most 0.00016
        ({"mean": "1.00", "sd": "4.00"}, 16, ""),  # one run of 16, and fifteen of 0
        ({"mean": "1.00", "sd": "4.05"}, 16, "mean sd"),
        ({"mean": "1", "sd": "4.05"}, 16, ""),  # the same, with fewer digits
        ({"mean": "2.0", "best": "2.2", "sd": "0.1"}, 30, "mean best"),
        ({"mean": "2.0", "best": "2.04"}, 30, ""),
        ({"mean": "2.0", "worst": "1.8"}, 30, "mean worst"),
        ({"median": "2.0", "worst": "1.8"}, 30, "median worst"),
        ({"mean": "1.00", "worst": "10.5"}, 10, "mean worst"),
        ({"mean": "1.00", "median": "2.10"}, 10, "mean median"),
        ({"mean": "5.00", "best": "4.90", "sd": "1.00"}, 25, "mean best sd"),
        ({"mean": "5.00", "best": "4.00", "worst": "6.00", "sd": "1.50"}, 25, "mean best worst sd"),
        ({"best": "-0.5"}, 10, "best"),
        ({"best": "-4.4e-16"}, 10, ""),
        ({"sd": "-1.0"}, 10, "sd"),
        ({"successes": "51"}, 50, "successes"),
    ],
)
def test_limits(printed, runs, marked):
    assert set(contradictions(printed, runs, 0.0)) == set(marked.split())


def test_the_limit_on_a_deviation_is_measured_from_the_minimum():
    printed = {"mean": "-9.00", "sd": "3.00"}
    assert [bool(contradictions(printed, 4, minimum)) for minimum in (-10, -11, -math.inf)] == [True, False, False]


@pytest.mark.parametrize("cut", [np.round, np.floor])
def test_no_real_sample_is_accused_whether_rounded_or_cut_off(cut):
    rng = np.random.default_rng(1)
    for runs in rng.integers(2, 40, 500):
        values = rng.exponential(size=runs) ** rng.integers(1, 6) * (rng.random(runs) < rng.random())
        found = {"mean": values.mean(), "median": np.median(values), "best": values.min(), "worst": values.max()}
        found["sd"] = values.std(ddof=rng.integers(2))
        assert not contradictions({name: f"{cut(100 * x) / 100:.2f}" for name, x in found.items()}, runs, 0.0)
