"""What the first release gave, it still gives. `scripts/record_release.py` made the record; never edit it."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from release_cases import CASES, STUDIES

from pso_core import compare
from pso_core.analysis import stages
from pso_core.pipeline.verify import verify
from pso_core.reports import write_site

HERE = Path(__file__).parent
RECORD = HERE / "68a6dde"
# Relative. BBOB's last bits differ from ioh's, and a statistic's depend on the CPU's vector width.
TOLERANCE = {"runs": 0, "minimize": 0, "bbob": 1e-9, "compare": 1e-12}


@pytest.fixture
def stored(project):
    shutil.copytree(HERE / "project", project.root, dirs_exist_ok=True)
    shutil.copytree(RECORD / "results", project.root / "results")
    return project


def assert_keeps(now, then, tolerance, where):
    """A later release may add fields, and add or reword notes."""
    if isinstance(then, dict):
        assert set(then) <= set(now), where
        for key in then.keys() - {"notes"}:
            assert_keeps(now[key], then[key], tolerance, f"{where}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), where
        for k, pair in enumerate(zip(now, then, strict=True)):
            assert_keeps(*pair, tolerance, f"{where}[{k}]")
    elif isinstance(then, float):
        assert now == pytest.approx(then, rel=tolerance, abs=0), where
    else:
        assert now == then, where


def without_approximations(then):
    """From 9 to 50 runs the first release approximated the rank-sum test, and overstated small p-values up to
    tenfold. They are exact since, as tests/statistics/test_rank_sums.py checks; the recorded verdicts still hold."""
    if 8 < min(row["runs"] for row in then["summary"]) <= 50:
        for test in then["per_problem"]:
            del test["p_value"], test["p_adjusted"]
    return then


@pytest.mark.parametrize(("kind", "name"), [(kind, name) for kind, cases in CASES.items() for name in cases])
def test_gives_the_same(stored, kind, name):
    then = json.loads((RECORD / f"{kind}.json").read_text())[name]
    then = without_approximations(then) if kind == "compare" else then
    assert_keeps(CASES[kind][name](), then, TOLERANCE[kind], name)


def test_its_results_folder_opens_whole(stored):
    results = stored.root / "results"
    write_site(results, stored.root / "reports", 1)
    assert "A stored paper" in (stored.root / "reports" / "index.html").read_text()
    assert set(compare(stored.table("runs"), study="stored").algorithms) == {"falling", "chaotic"}
    assert verify(results, sample=1000) == ((stored.table("runs")["function"] != "bbob_f08").sum(), [])
    stages.replicate(results)
    stages.compare(results)
    for name in ("replication", "searches", "figures", "ranks"):
        then = pd.read_parquet(RECORD / "results" / f"{name}.parquet")
        pd.testing.assert_frame_equal(stored.table(name)[then.columns], then, rtol=1e-12)


def test_its_studies_give_the_same_runs_and_keep_every_column(stored):
    stored.run("--config", f"studies={STUDIES}")
    for path in (RECORD / "results").glob("*.parquet"):
        assert set(pd.read_parquet(path).columns) <= set(stored.table(path.stem).columns), path.name
    for name in ("runs", "curves"):
        then = pd.read_parquet(RECORD / "results" / f"{name}.parquet")
        now, bbob = stored.table(name)[then.columns], then["function"].str.startswith("bbob")
        pd.testing.assert_frame_equal(now[~bbob], then[~bbob], check_exact=True)
        pd.testing.assert_frame_equal(now[bbob], then[bbob], rtol=TOLERANCE["bbob"])
