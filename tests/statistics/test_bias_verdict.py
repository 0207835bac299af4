import numpy as np
import pytest

from pso_core.analysis.bias import effect, ratio, verdict
from pso_core.statistics import MeanA12


@pytest.mark.parametrize(
    ("low", "high", "expected"),
    [
        (0.43, 0.61, "unbiased"),
        (0.51, 0.69, "unbiased"),
        (0.60, 0.72, "unclear"),  # a real effect, though short of the divide
        (0.30, 0.80, "unclear"),
        (0.70, 0.90, "unclear"),
        (0.76, 0.92, "biased"),
        (np.nan, np.nan, "unclear"),
    ],
)
def test_the_interval_decides(low, high, expected):
    assert verdict(MeanA12((low + high) / 2, low, high, 0.01, 0.6)) == expected


def samples(rng, factor, sigma):
    """The bias study's size: 16 runs on five functions, moved and in place."""
    return ({k: scale * rng.lognormal(0, sigma, 16) for k in range(5)} for scale in (factor, 1))


def test_a_wide_scatter_misleads_the_ratio_and_not_the_verdict():
    pairs = [tuple(samples(np.random.default_rng(seed), 1, 12)) for seed in range(10)]
    assert any(ratio(*pair)[0] > 10 for pair in pairs)
    assert {verdict(effect(*pair)) for pair in pairs} == {"unbiased"}


def test_a_small_but_certain_loss_is_biased():
    pairs = [tuple(samples(np.random.default_rng(seed), 2, 0.25)) for seed in range(10)]
    assert {verdict(effect(*pair)) for pair in pairs} == {"biased"}


def test_a_bias_on_the_divide_never_flips():
    found = {verdict(effect(*samples(np.random.default_rng(seed), np.exp(0.95), 1))) for seed in range(60)}
    assert "unclear" in found and not {"biased", "unbiased"} <= found
