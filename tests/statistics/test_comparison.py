import io
import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from pso_core import UserError, compare
from pso_core.statistics import Comparison, adjust_p_values


def noted(comparison, *phrases):
    return any(all(phrase in note for phrase in phrases) for note in comparison.notes)


@pytest.fixture
def graded(long_frame):
    """A is far ahead of B and C, which are alike."""
    return long_frame(np.random.default_rng(0).random((3, 4, 20)) + np.array([0, 2, 2])[:, None, None])


def test_summary_agrees_with_pandas(graded):
    frame = graded.sample(frac=0.8, random_state=0)
    found = compare(frame, target=0.5).summary.set_index(["problem", "algorithm"]).sort_index()
    grouped = frame.groupby(["problem", "algorithm"])["value"]
    columns = ["runs", "mean", "sd", "best", "q1", "median", "q3", "worst"]
    np.testing.assert_allclose(found[columns], grouped.describe())
    np.testing.assert_allclose(found["success_rate"], grouped.agg(lambda values: (values <= 0.5).mean()))


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_deviation_of_extreme_values(long_frame, scale):
    found = compare(long_frame(np.array([[[1, 2, 3]], [[2, 4, 6]]]) * scale))
    np.testing.assert_allclose(found.summary["sd"], [scale, 2 * scale])


def test_tests_within_problems_and_their_family(graded):
    together, apart = compare(graded), compare(graded, family="problem").per_problem
    values = graded.set_index(["problem", "algorithm"]).sort_index()["value"]
    tests = together.per_problem
    samples = [(values[test.problem, test.a], values[test.problem, test.b]) for test in tests.itertuples()]
    expected = [stats.mannwhitneyu(*pair, method="exact").pvalue for pair in samples]
    assert tests["p_value"].tolist() == pytest.approx(expected)
    assert tests["p_adjusted"].tolist() == pytest.approx(adjust_p_values(expected))
    assert apart["p_adjusted"][3:6].tolist() == pytest.approx(adjust_p_values(expected[3:6]))
    by_pair = compare(graded, family="pair").per_problem
    assert by_pair["p_adjusted"][2::3].tolist() == pytest.approx(adjust_p_values(expected[2::3]))
    assert "12 tests" in together.family
    record = together.win_tie_loss.set_index(["a", "b"])
    assert [record.loc[tuple(pair)].tolist() for pair in ("AB", "BA", "BC")] == [[4, 0, 0], [0, 0, 4], [0, 4, 0]]


def test_single_values_win_tie_and_lose_as_they_stand(wide_frame):
    found = compare(wide_frame(A=[1, 1, 0.3, 5], B=[2, 2, 0.1 + 0.2, 4]))
    assert found.win_tie_loss.iloc[0].tolist() == ["A", "B", 2, 1, 1]
    assert found.per_problem.empty


@pytest.mark.parametrize("failure", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("maximize", [False, True])
def test_a_failed_run_never_wins(long_frame, failure, maximize):
    values = np.random.default_rng(1).random((2, 6, 10))
    values[0] = failure
    found = compare(long_frame(values), maximize, floor=1e-8)
    assert found.algorithms == ["B", "A"]
    assert set(found.per_problem["better"]) == set(found.pairs["better"]) == {"B"}
    assert noted(found, "60 runs", "A on p1 (10)")
    assert json.loads(json.dumps(found.to_dict(), allow_nan=False))["summary"][1]["median"] is None


def test_one_failure_leaves_the_median_finite(long_frame):
    row = compare(long_frame([[[1, 2, np.nan]], [[5, 6, 7]]])).summary.iloc[0]
    assert row[["runs", "failed", "median", "worst"]].tolist() == [3, 1, 2, np.inf]


def test_a_missing_problem_is_named_and_left_out_of_the_ranks(graded):
    found = compare(graded.query("not (algorithm == 'C' and problem == 'p2')"))
    assert noted(found, "C lacks p2", "3 problems common")
    assert found.ranks.equals(compare(graded.query("problem != 'p2'")).ranks)
    assert found.per_problem.query("problem == 'p2'")[["a", "b"]].to_numpy().tolist() == [["A", "B"]]


def test_no_common_problem_is_refused():
    with pytest.raises(UserError, match="A has f1; B has f2"):
        compare(pd.DataFrame({"algorithm": ["A", "B"], "problem": ["f1", "f2"], "value": [1, 2]}))


@pytest.mark.parametrize(("algorithms", "needed"), [(2, 6), (3, 7), (5, 9)])
def test_too_few_problems_is_said_until_there_are_enough(long_frame, algorithms, needed):
    values = np.arange(1, algorithms + 1)[:, None, None] * np.arange(1, needed + 1)[:, None]
    short, enough = compare(long_frame(values[:, 1:])), compare(long_frame(values))
    assert short.pairs["better"].isna().all()
    assert noted(short, f"{needed - 1} problems cannot reach 0.05", f"at least {needed}")
    assert enough.pairs["better"].notna().all() and enough.groups.empty
    assert not noted(enough, "Too few")


def test_too_few_runs_is_said(long_frame):
    assert noted(compare(long_frame([[[1, 2, 3]], [[4, 5, 6]]])), "Too few runs", "p = 0.1")


@pytest.mark.parametrize(
    ("problems", "related"),
    [
        (["sphere 10-D", "sphere 30-D"], True),
        (["f1_d10", "f1_d30"], True),
        (["rastrigin_10", "rastrigin_20"], True),
        (["ackley (dim=5)", "ackley (dim=50)"], True),
        (["f1_d10", "f2_d10"], False),
        (["problem_1", "problem_2"], False),
        (["cec2017_1", "cec2017_2"], False),
        (["d01", "d02"], False),
        (["dtlz_1", "dtlz_2"], False),
    ],
)
def test_one_function_at_several_sizes_by_name(problems, related):
    assert noted(compare(pd.DataFrame({"A": [1, 2], "B": [2, 3]}, index=problems)), "several sizes") == related


def test_one_function_at_several_sizes_by_column(graded):
    functions = graded["problem"].map({"p1": "sphere", "p2": "sphere", "p3": "sphere", "p4": "ackley"})
    assert noted(compare(graded.assign(function=functions)), "4 problems are only 2 functions", "(sphere)")


def test_a_difference_below_1e_8_is_warned_of_or_floored(long_frame):
    values = np.random.default_rng(2).uniform(1, 2, (2, 6, 20)) * np.array([1e-20, 1e-12])[:, None, None]
    assert noted(compare(long_frame(values)), "wholly below 1e-8", "A against B on p1")
    assert noted(compare(long_frame(values[:, :, :1])), "wholly below 1e-8", "across problems")
    assert not noted(compare(long_frame(values * 1e6)), "wholly below")
    floored = compare(long_frame(values), floor=1e-8)
    assert noted(floored, "Every run on p1, p2", "small units")
    assert not noted(compare(long_frame(values * 1e6), floor=1e-8), "small units")
    assert set(floored.per_problem["p_value"]) == set(floored.summary["success_rate"]) == {1}


def test_a_floor_over_negative_values_is_noted(long_frame):
    assert noted(compare(long_frame([[[-5, -4]], [[1, 2]]]), floor=1e-8), "2 negative values")


@pytest.mark.parametrize("runs", [1, 3])
def test_tables_survive_parquet(long_frame, runs):
    frame = long_frame(np.random.default_rng(3).random((3, 2, runs)))
    original = compare(frame, floor=1e-8, curves=frame.assign(evaluations=10) if runs > 1 else None)
    stored = {name: pd.read_parquet(io.BytesIO(table.to_parquet())) for name, table in original.tables().items()}
    restored = Comparison.from_tables(stored)
    assert restored.to_dict() == original.to_dict()
    assert all(table.equals(restored.tables()[name]) for name, table in original.tables().items())


def test_the_frame_and_the_global_generator_are_left_alone(graded):
    before, state = graded.copy(), np.random.get_state()[1].copy()
    compare(graded, floor=0.5)
    assert graded.equals(before) and np.array_equal(state, np.random.get_state()[1])


@pytest.mark.parametrize(
    "wrong",
    [
        {"alpha": 5},
        {"alpha": float("nan")},
        {"floor": -1},
        {"floor": "1e-8"},
        {"rope": 5},
        {"target": float("inf")},
        {"correction": "best"},
        {"family": "each"},
        {"post_hoc": "t"},
        {"control": "Z"},
        {"maximize": "no"},
        {"columns": {"score": "value"}},
        {"study": "arena"},
    ],
)
def test_a_wrong_argument_is_named(graded, wrong):
    with pytest.raises(UserError, match=next(iter(wrong))):
        compare(graded, **wrong)
