"""Snakemake's common flags do what its manual says."""

import json
import shutil
import subprocess
import sys

import pandas as pd
import pyarrow.parquet as pq
import pytest
from support import ROOT, TINY_STUDY, Project

pytestmark = pytest.mark.slow

TINY = ["--config", "studies=tiny"]
UNTIL = ["--until", "collect", *TINY]


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Made from another folder, by a configuration file, with no hooks."""
    project, elsewhere = Project(tmp_path_factory.mktemp("made")), tmp_path_factory.mktemp("elsewhere")
    project.write("studies/tiny.yaml", TINY_STUDY)
    (elsewhere / "mine.yaml").write_text("{ studies: tiny, positions: false }")
    Project(elsewhere).run("--no-hooks", "--directory", str(project.root), "--configfile", "mine.yaml")
    assert not (elsewhere / "results").exists()
    return project


@pytest.fixture
def finished(made, project):
    shutil.copytree(made.root, project.root, dirs_exist_ok=True)
    return project


def files(project):
    paths = [path for name in ("results", "reports") for path in (project.root / name).rglob("*") if path.is_file()]
    return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in paths}


def test_the_footer_gives_the_real_command_and_configuration(made):
    footer = (made.root / "reports" / "index.html").read_text().rpartition("<footer")[2]
    assert f"pso run --cores 2 --no-hooks --directory {made.root} --configfile mine.yaml" in footer
    assert "studies=tiny" in footer


def test_forcing_makes_runs_afresh_though_older_batches_hold_them(finished):
    before = finished.table("runs")
    finished.write("studies/other.yaml", TINY_STUDY)
    other = ["--until", "collect", "--config", "studies=other"]
    assert finished.runs_made("--forceall", *other) == {"ldwpso": 40, "spso": 40}
    (batch,) = (finished.root / "results" / "batches" / "spso").glob("tiny-*")
    assert finished.runs_made("--forcerun", str(batch.relative_to(finished.root)), *UNTIL) == {"spso": 40}
    assert finished.runs_made("--forcerun", "run", *UNTIL) == {"ldwpso": 40, "spso": 40}
    assert not (finished.root / "results" / "logs" / "report.log").exists() and "Open reports" not in finished.output
    pd.testing.assert_frame_equal(finished.table("runs"), before, check_exact=True)


def test_flags_that_only_look_change_nothing_even_in_a_damaged_folder(finished):
    (batch,) = (finished.root / "results" / "batches" / "spso").iterdir()
    batch.write_bytes(b"cut short")
    before = files(finished)
    output = finished.run("--dry-run", *TINY)
    assert "would be made again" in output and "40 runs in 1 job, for spso" in output
    assert "results/runs.parquet\t" in finished.run("--summary", *TINY)
    assert 'label = "collect_tiny"' in finished.run("--dag", *TINY)
    assert files(finished) == before


def test_touch_marks_the_results_as_up_to_date_and_report_describes_them(finished):
    finished.write("studies/tiny.yaml", f"title: Only the title is new\n{TINY_STUDY}")
    before = (finished.root / "reports" / "index.html").read_bytes()
    finished.run("--touch", *TINY)
    assert "Nothing to be done" in finished.run(*TINY)
    assert (finished.root / "reports" / "index.html").read_bytes() == before
    finished.run("--report", "workflow.html", *TINY)
    assert "collect" in (finished.root / "workflow.html").read_text()


def test_snakemake_itself_finds_no_lint_and_is_named_as_the_command(finished):
    finished.run("--lint", *TINY)
    command = [sys.executable, "-m", "snakemake", "--snakefile", ROOT / "Snakefile", "-c1", "--forcerun", "collect"]
    subprocess.run([*command, *UNTIL, "positions=true"], check=True, capture_output=True)
    stamp = json.loads(pq.read_schema(finished.root / "results" / "runs.parquet").metadata[b"pso_core"])
    assert stamp["command"].startswith("snakemake --snakefile") and "-c1 --forcerun collect" in stamp["command"]
    sphere = finished.table("positions").query("function == 'sphere'")
    assert [(x * x).sum() for x in sphere["position"]] == pytest.approx(sphere["best"].tolist())
