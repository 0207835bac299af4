"""Published examples, through the command. The data is other people's, and is not part of the project."""

import json

import pandas as pd
import pytest
from click.testing import CliRunner

from pso_core.cli import main
from pso_core.statistics import adjust_p_values
from pso_core.statistics.mean_ranks import friedman_statistic, mean_rank_p_values


def printed(value):
    return pytest.approx(value, abs=6e-4)


def compared(*arguments):
    result = CliRunner().invoke(main, ["compare", *map(str, arguments), "--json"], catch_exceptions=False)
    return json.loads(result.stdout)


@pytest.mark.parametrize(
    ("name", "options", "ranks", "uncorrected", "corrected", "iman_davenport"),
    [
        ("demsar2006_auc", ["--maximize"], [3.143, 2.000, 2.893, 1.964], 9.279, 10.228, 3.686),
        ("garcia2008_accuracy", ["--maximize"], [2.100, 3.250, 2.200, 4.333, 3.117], 39.647, 39.913, 14.309),
        ("derrac2011_toy", [], [2.375, 4, 1.75, 1.875], 7.725, 8.132, 3 * 7.725 / (12 - 7.725)),
    ],
)
def test_ranks_and_friedman(shared, name, options, ranks, uncorrected, corrected, iman_davenport):
    path = shared / "statistics" / f"{name}.csv"
    found = compared(path, *options)
    assert [found["mean_ranks"][algorithm] for algorithm in pd.read_csv(path).columns[1:]] == printed(ranks)
    assert found["friedman"]["statistic_uncorrected"] == printed(uncorrected)
    assert found["friedman"]["statistic"] == printed(corrected)
    assert found["friedman"]["iman_davenport"] == printed(iman_davenport)


@pytest.mark.parametrize(("alpha", "expected"), [(0.05, 1.254), (0.10, 1.118)])
def test_nemenyi(shared, alpha, expected):
    found = compared(shared / "statistics/demsar2006_auc.csv", "--maximize", "--alpha", alpha)
    assert found["critical_difference"] == printed(expected)


@pytest.mark.parametrize("method", ["bonferroni", "holm", "hochberg", "hommel", "holland", "finner", "li"])
def test_derrac_against_a_control(shared, method):
    ranks = pd.read_csv(shared / "statistics/derrac2011_ranks.csv", index_col=0)["friedman_rank"]
    published = pd.read_csv(shared / "statistics/derrac2011_control_apv.csv", index_col=0)
    p_values = mean_rank_p_values((ranks[published.index] - ranks["DE-Exp"]).to_numpy(), 9, 25)
    assert friedman_statistic(ranks.to_numpy(), 25) == printed(35.997)
    assert p_values == pytest.approx(published["p"].to_numpy(), abs=1e-6)
    assert adjust_p_values(p_values, method) == pytest.approx(published[method].to_numpy(), abs=1e-6)


def test_cec2017(shared):
    found = compared(shared / "outside/cec2017")
    assert found["mean_ranks"] == printed({"PPSO": 2.778, "jSO": 1.611, "DES": 1.611})
    assert found["friedman"]["statistic"] == printed(10.889)
    assert [test["better"] for test in found["per_problem"] if test["problem"] == "F3"] == [None] * 3


def test_cec2017_without_the_floor_finds_round_off_and_warns(shared):
    found = compared(*(shared / "outside/cec2017").glob("*_3_10.txt"), "--floor", 0)
    assert 1e-21 < min(test["p_value"] for test in found["per_problem"]) < 1e-19
    assert any("wholly below 1e-8" in note and "jSO against DES on F3" in note for note in found["notes"])


def test_iohprofiler_examples(shared):
    found = compared(shared / "outside/iohprofiler")
    assert found["algorithms"] == ["HillClimber", "RandomSearch"]
    assert [(row["problem"], row["runs"]) for row in found["summary"][::2]] == [("f1 Sphere", 15), ("f2 Ellipsoid", 15)]
