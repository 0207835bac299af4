import numpy as np
import pandas as pd
import pytest

from pso_core import UserError, compare

POINTS = [
    ("A", "f", 1, 10, 1000.0),
    ("A", "f", 1, 40, 1.0),
    ("A", "f", 1, 70, 0.0),
    ("A", "f", 1, 100, 0.0),
    ("A", "f", 2, 10, 100.0),
    ("A", "f", 2, 100, 5.0),
    ("B", "f", 1, 10, np.nan),
    ("B", "f", 1, 40, 10.0),
    ("B", "f", 1, 100, 500.0),  # a current value, not the best so far
]
CURVES = pd.DataFrame(POINTS, columns=["algorithm", "problem", "run", "evaluations", "value"])


def compared(curves, **options):
    final = curves.groupby(["algorithm", "problem", "run"], as_index=False)["value"].min()
    return compare(final, curves=curves.sample(frac=1, random_state=0), **options)


def test_ecdf_by_hand():
    # Five targets to a decade from 100 down: an error of 100 reaches 1, 10 reaches 6, 5 reaches 7, 1 reaches 11.
    ecdf = compared(CURVES, floor=1e-8).ecdf.pivot(index="algorithm", columns="evaluations", values="fraction")
    assert ecdf.columns.tolist() == [10, 40, 70, 100]
    np.testing.assert_allclose(ecdf * 51, [[1 / 2, 12 / 2, 52 / 2, 58 / 2], [0, 6, 6, 6]], atol=1e-7)


def test_expected_running_time_by_hand():
    ert = compared(CURVES, floor=1e-8).ert.set_index(["algorithm", "target"])["ert"]
    assert [ert["A", target] for target in (100, 10, 1, 1e-8)] == [(40 + 10) / 2, (40 + 100) / 2, 40 + 100, 70 + 100]
    assert [ert["B", target] for target in (10, 1)] == [40, np.inf]


def test_each_problem_weighs_the_same_whatever_its_runs():
    solved = pd.DataFrame([(name, "g", run, 100, 0.0) for name in "AB" for run in range(9)], columns=CURVES.columns)
    ecdf = compared(pd.concat([CURVES, solved]), floor=1e-8).ecdf
    assert ecdf.query("algorithm == 'B'")["fraction"].iloc[-1] == pytest.approx((6 / 51 + 1) / 2)


def test_values_that_are_no_errors_get_targets_from_their_range():
    rows = [("A", "f", 1, 1, 0), ("A", "f", 1, 5, -50), ("B", "f", 1, 1, 0), ("B", "f", 1, 5, -20)]
    found = compared(pd.DataFrame(rows, columns=CURVES.columns))
    assert found.ert["target"].unique().tolist() == list(range(0, -51, -5))
    assert found.ecdf["fraction"].tolist() == pytest.approx([1 / 51, 1, 1 / 51, 21 / 51])


def test_long_curves_are_thinned_and_keep_their_end():
    steps = np.arange(1, 5001)
    curve = pd.DataFrame({"problem": "f", "run": 1, "evaluations": steps, "value": 5001.0 - steps - 1})
    ecdf = compared(pd.concat([curve.assign(algorithm=name) for name in "AB"]), floor=1e-8).ecdf
    assert len(ecdf) <= 240 and ecdf.iloc[-1].tolist() == ["B", 5000, 1]


def test_a_problem_without_everyones_curves_is_named():
    both = pd.concat([CURVES, CURVES.assign(problem="g")])
    found = compare(both.query("evaluations == 100"), curves=both.query("algorithm == 'A' or problem == 'g'"))
    assert set(found.ert["problem"]) == {"g"} and any("leave out f" in note for note in found.notes)


def test_an_algorithm_without_any_curve_is_named():
    found = compare(CURVES.query("evaluations == 100"), curves=CURVES.query("algorithm == 'A'"))
    assert set(found.ecdf["algorithm"]) == {"A"} and any("leave out B" in note for note in found.notes)


@pytest.mark.parametrize(
    ("curves", "message"),
    [(CURVES.drop(columns="evaluations"), "needs the columns"), (CURVES.assign(evaluations=-1), "curves, row 0")],
)
def test_broken_curves_are_refused(curves, message):
    with pytest.raises(UserError, match=message):
        compare(CURVES.query("evaluations == 100"), curves=curves)
