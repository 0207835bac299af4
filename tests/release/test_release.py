"""What each release gave, the package still gives. `scripts/record_release.py` made the records; never edit them."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from release_cases import RELEASES
from support import Project

from pso_core import compare
from pso_core.analysis import stages
from pso_core.pipeline.verify import verify
from pso_core.reports import write_site

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:.*polished.py.*plain Python")]

HERE = Path(__file__).parent
# Relative. 68a6dde took BBOB from ioh, whose last bits differ. A statistic's depend on the CPU's vector width.
TOLERANCE = {"runs": 0, "suites": 0, "minimize": 0, "bbob": 1e-9, "compare": 1e-12}
CASES = [(commit, kind, name) for commit, it in RELEASES.items() for kind, names in it.cases.items() for name in names]


@pytest.fixture(scope="module")
def folders(tmp_path_factory):
    """Each release's project, with its results."""
    root = tmp_path_factory.mktemp("releases")
    for commit in RELEASES:
        shutil.copytree(HERE / "projects" / commit, root / commit)
    return root


@pytest.fixture
def stored(commit, folders, monkeypatch):
    for made in ("results", "reports", ".snakemake"):
        shutil.rmtree(folders / commit / made, ignore_errors=True)
    shutil.copytree(HERE / commit / "results", folders / commit / "results")
    monkeypatch.chdir(folders / commit)
    return Project(folders / commit)


def recorded(commit, name):
    return pd.read_parquet(HERE / commit / "results" / f"{name}.parquet")


def from_ioh(commit, table):
    return table["function"].str.startswith("bbob") & (commit == "68a6dde")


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
    """From 9 to 50 runs 68a6dde approximated the rank-sum test, and overstated small p-values up to
    tenfold. They are exact since, as tests/statistics/test_rank_sums.py checks; the recorded verdicts still hold."""
    if 8 < min(row["runs"] for row in then["summary"]) <= 50:
        for test in then["per_problem"]:
            del test["p_value"], test["p_adjusted"]
    return then


@pytest.mark.parametrize(("commit", "kind", "name"), CASES)
def test_gives_the_same(stored, commit, kind, name):
    then = json.loads((HERE / commit / f"{kind}.json").read_text())[name]
    then = without_approximations(then) if kind == "compare" else then
    assert_keeps(RELEASES[commit].cases[kind][name](), then, TOLERANCE[kind], name)


@pytest.mark.parametrize("commit", RELEASES)
def test_its_results_folder_opens_whole(stored, commit):
    results, reports = stored.root / "results", stored.root / "reports"
    write_site(results, reports, 1)
    assert "A stored paper" in (reports / "study-stored.html").read_text()
    for explained in results.glob("explanations/*.parquet"):
        assert "initialise" in (reports / f"explain-{explained.stem}.html").read_text()
    assert set(compare(stored.table("runs"), study="stored").algorithms) == {"falling", "chaotic"}
    assert verify(results, sample=1000) == ((~from_ioh(commit, stored.table("runs"))).sum(), [])
    stages.replicate(results)
    stages.compare(results)
    for name in ("replication", "searches", "figures", "ranks"):
        then = recorded(commit, name)
        pd.testing.assert_frame_equal(stored.table(name)[then.columns], then, rtol=1e-12)


@pytest.mark.parametrize("commit", RELEASES)
def test_its_commands_give_the_same_runs_and_keep_every_column(stored, commit):
    names = {path.stem for path in (stored.root / "results").glob("*.parquet")}
    (stored.root / "results" / "ablation.parquet").unlink(missing_ok=True)
    for command in RELEASES[commit].commands:
        stored.call(*command.split())
    for name in names:
        assert set(recorded(commit, name).columns) <= set(stored.table(name).columns), name
    for name in names & {"runs", "curves", "positions"}:
        then = recorded(commit, name)
        now, rounded = stored.table(name)[then.columns], from_ioh(commit, then)
        pd.testing.assert_frame_equal(now[~rounded], then[~rounded], check_exact=True)
        pd.testing.assert_frame_equal(now[rounded], then[rounded], rtol=TOLERANCE["bbob"])
    for name in names & {"ablation"}:
        then = recorded(commit, name)
        pd.testing.assert_frame_equal(stored.table(name)[then.columns], then, rtol=1e-12)
