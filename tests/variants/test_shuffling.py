"""`de` is still scipy's, draw for draw."""

import numpy as np
import pytest
from scipy.optimize import differential_evolution

from pso_core.variants._shuffling import Shuffler


@pytest.mark.parametrize("kind", [np.random.PCG64, np.random.MT19937])
def test_the_order_and_the_later_draws_are_numpys(kind):
    ours, numpys = Shuffler(kind(5)), np.random.Generator(kind(5))
    vectors = [np.arange(n) for n in (*range(70), 255, 256, 257, 70_000)]
    for items in [*vectors, np.arange(9.0), np.arange(12).reshape(4, 3), list(range(9))]:
        a, b = items.copy(), items.copy()
        ours.shuffle(a)
        numpys.shuffle(b)
        assert np.array_equal(a, b)
        assert ours.integers(1000) == numpys.integers(1000) and ours.random() == numpys.random()


@pytest.mark.parametrize("strategy", ["best1bin", "rand2exp"])
def test_scipy_evolves_the_same_population(strategy):
    ours, numpys = (
        differential_evolution(lambda x: x @ x, [(-5, 3)] * 4, strategy=strategy, maxiter=8, polish=False, rng=rng)
        for rng in (Shuffler(np.random.PCG64(3)), np.random.default_rng(3))
    )
    assert np.array_equal(ours.population, numpys.population)
