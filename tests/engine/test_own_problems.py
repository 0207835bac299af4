"""The user's own problem: a callable or a file, bounds for each coordinate, and a minimum that may be unknown."""

import json
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds

from pso_core import UserError, compare, minimize, trials
from pso_core.plugins.variant import load_variant
from pso_core.problems.catalogue import load_function
from pso_core.problems.placement import place
from pso_core.settings import Setting, make_setting

BOX = [(-5, 10), (0, 15), (1000, 1000.5)]
SMALL = {"evaluations": 400, "runs": 3, "boundary": "reflect"}
FILE = """
BOUNDS = [(-5, 10), (0, 15), (1000, 1000.5)]
def evaluate(x):
    return (x[0] - 1) ** 2 + (x[1] - 2) ** 2 - x[2]
"""


def trough(x):
    return (x[0] - 1) ** 2 + (x[1] - 2) ** 2 - x[2]


@pytest.mark.parametrize("variant", ["ldwpso", "de"])
def test_a_callable_gives_the_runs_of_a_file_of_its_name(project, variant):
    project.write("functions/trough.py", FILE)
    expected = trials(variant, "trough", **SMALL)
    for function, more in [
        (trough, {"bounds": BOX}),
        (partial(trough), {"bounds": Bounds(*np.transpose(BOX)), "dimensions": 3}),
        (lambda x: trough(x), {"bounds": np.array(BOX), "name": "trough", "vectorized": True}),
    ]:
        pd.testing.assert_frame_equal(trials(variant, function, **more, **SMALL), expected, check_exact=True)


@pytest.mark.parametrize("variant", ["ldwpso", "random_search"])
def test_each_coordinate_fills_its_own_bounds_and_the_best_point_is_kept(variant):
    seen = []
    runs = trials(variant, lambda x: seen.append(x) or trough(x), bounds=BOX, positions=True, **SMALL)
    low, high = np.transpose(BOX)
    shares = (np.array(seen) - low) / (high - low)
    assert (shares.min(axis=0) // 0.05).tolist() == [0] * 3 and ((1 - shares.max(axis=0)) // 0.05).tolist() == [0] * 3
    bests = [min(points, key=trough).tolist() for points in np.reshape(seen, (3, 400, 3))]
    assert np.stack(runs["position"]).tolist() == bests


def test_a_swarm_starts_in_each_coordinates_own_range():
    seen, start = [], [(0, 1), (14, 15), (1000, 1000.1)]
    trials("ldwpso", lambda x: seen.append(x) or 0, bounds=BOX, start=start, evaluations=40, runs=1)
    np.testing.assert_allclose(np.transpose([np.min(seen, axis=0), np.max(seen, axis=0)]), start, atol=0.2)


def test_equal_pairs_are_one_pair():
    one, each = ({"bounds": (-3, 4), "dimensions": 5}, {"bounds": [(-3, 4)] * 5})
    pd.testing.assert_frame_equal(*(trials("ldwpso", "sphere", **size, **SMALL) for size in (one, each)))


def test_a_setting_with_bounds_for_each_coordinate_survives_json():
    size = {"dimensions": 3, "evaluations": 100, "seed": 1}
    plain, marked = (
        make_setting(load_variant("ldwpso"), {}, load_function("sphere"), bounds=BOX, marks=marks, **size)
        for marks in ((), (50, 7))
    )
    assert Setting.from_dict(json.loads(json.dumps(marked.as_dict()))) == marked
    assert (marked.budget.marks, marked.run_seed(0)) == ((7, 50, 100), plain.run_seed(0))
    assert marked.key != plain.key


@pytest.mark.parametrize("placement", ["diagonal", "shifted"])
def test_each_coordinate_is_shifted_by_a_share_of_its_own_range(placement):
    unit, own = (place(placement, "f", 3, bounds, 1, 0).shift for bounds in ((0, 1), tuple(BOX)))
    np.testing.assert_allclose(own, unit * [15, 15, 0.5])


def test_without_a_minimum_there_is_no_error_and_negative_values_are_still_compared():
    size = SMALL | {"bounds": BOX, "runs": 8, "evaluations": 1500}
    runs = pd.concat([trials(variant, trough, **size) for variant in ("random_search", "de")])
    assert runs["error"].isna().all() and runs["best"].max() < -999
    assert compare(runs).per_problem["better"].tolist() == ["de"]
    known = trials("de", trough, minimum=-1000.5, **size)
    assert known["error"].tolist() == (runs["best"][8:] + 1000.5).tolist()


def test_a_callables_exception_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        trials("ldwpso", lambda x: 1 / 0, bounds=BOX, **SMALL)


def test_warns_of_best_points_outside_the_box():
    size = {"dimensions": 3, "iterations": 50, "runs": 4}
    with pytest.warns(UserWarning, match=r"In 4 of 4 runs.*outside the bounds \[1, 5\]") as caught:
        trials("ldwpso", "sphere", bounds=(1, 5), **size)
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        trials("ldwpso", "sphere", bounds=(1, 5), boundary="clamp", **size)
        trials("ldwpso", "sphere", bounds=(-5, 5), **size)


def test_a_variants_parameter_wins_over_a_later_keyword(project):
    project.write(
        "variants/namesake.py",
        """
        def optimize(problem, random, minimum=1, positions=1, name=1, vectorized=1, rng=1):
            while True:
                problem([minimum or 0, positions, name, vectorized, rng])
        """,
    )
    size = {"bounds": [(0, 9)] * 5, "evaluations": 1}
    runs = trials("namesake", sum, minimum=None, positions=2, name=3, vectorized=4, runs=1, **size)
    assert (runs["best"].item(), "position" in runs) == (0 + 2 + 3 + 4 + 1, False)
    assert minimize(sum, variant="namesake", rng=7, seed=1, **size).x.tolist() == [1, 1, 1, 1, 7]


@pytest.mark.parametrize(
    ("change", "size", "message"),
    [
        ("", {"dimensions": 4}, "trough takes only 3 dimensions, not 4"),
        ("OPTIMUM = (1, 2)", {}, "trough.py:1: OPTIMUM has 2 coordinates, but BOUNDS has 3"),
        ("BOUNDS = ([0, 0, 0], [1, 1, 1])", {}, r"trough.py:1: BOUNDS\[0\] .*zip\(lows, highs\)"),
        ("del BOUNDS", {}, "define evaluate"),
        ("evaluate = lambda x: -float('inf')", {}, "trough.py:4: .* gave -inf"),
    ],
)
def test_mistakes_in_a_file_are_named(project, change, size, message):
    project.write("functions/trough.py", FILE + change)
    with pytest.raises(UserError, match=message):
        trials("random_search", "trough", **size, **SMALL)
