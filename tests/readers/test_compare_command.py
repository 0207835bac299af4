import json
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from pso_core import compare
from pso_core.cli import main

TABLE = "algorithm,problem,run,accuracy\n" + "".join(
    f"{name},f{problem},{run},{lead + problem + run / 10}\n"
    for name, lead in (("low", 0), ("high", 5))
    for problem in range(6)
    for run in range(6)
)


@pytest.fixture
def pso(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("results.csv").write_text(TABLE)
    return lambda line: CliRunner().invoke(main, ["compare", *line.split()], catch_exceptions=False)


def test_the_summary_gives_the_verdict_and_doubts_the_direction(pso):
    assumed, told = pso("results.csv").stdout, pso("results.csv --maximize").stdout
    assert "low is better" in assumed and "6/0/0" in assumed and "--maximize" in assumed
    assert "high is better" in told and "--maximize" not in told


def test_one_problem_is_judged_by_its_runs(pso):
    Path("one.csv").write_text("run,A,B\n" + "".join(f"{run},{run},{run + 9}\n" for run in range(5)))
    assert "0.00794" in pso("one.csv").stdout  # 2 of the 252 ways to choose 5 from 10


def test_many_algorithms_are_listed_by_winner(pso):
    pd.DataFrame({name: [place] * 12 for place, name in enumerate("ABCDEFG")}).to_csv("many.csv")
    assert "E beats F and G\n" in pso("many.csv").stdout


def test_json_is_alone_on_standard_output_and_equals_the_function(pso):
    result = pso("results.csv --json --out report --control low --alpha 0.1 --correction Hochberg --floor 1")
    expected = compare(pd.read_csv("results.csv"), control="low", alpha=0.1, correction="hochberg", floor=1).to_dict()
    found = json.loads(result.stdout, parse_constant=pytest.fail)
    assert found | {"notes": None} == expected | {"notes": None}
    assert found["friedman"] is None and found["pairs"][0]["p_value"] == 2 / 2**6
    assert "results.csv" in Path("report/index.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("absent.csv", "absent.csv does not exist"),
        ("empty", "empty holds no results"),
        ("results.csv --out results.csv", "needs a folder"),
        ("results.csv --value-column time", "no column 'time'"),
        ("results.csv --encoding klingon", "no encoding 'klingon'"),
        ("results.csv --control best", "none of the algorithms: high and low"),
        ("results.csv --study arena", "do not apply"),
    ],
)
def test_a_mistake_gives_a_message_and_no_output(pso, line, message):
    Path("empty").mkdir()
    result = pso(line + " --json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert message in result.stderr
