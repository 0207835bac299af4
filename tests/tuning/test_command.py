"""`pso tune`, from a file to its verdict."""

import re

import pytest

from pso_core.analysis.tuning import read_tunings
from pso_core.pipeline.batches import read_batch, write_batch
from pso_core.tuning.procedure import SIZES, Size

SMALL = ("--config", "scale=quick", "dimensions=2", "budget=100", "--cores", "2")
RETUNED = """
from pso_core.swarm import Standard

class Parameters(Standard):
    particles = 12
    inertia = 0.6
    cognitive = 1.25
"""
CORNER = """

TUNING = {"reach": (0.0, 1e-6)}

def optimize(problem, rng, reach=0.0):
    if reach > 9e-7:
        raise ValueError("too far")
    problem(problem.upper - reach * rng.random((problem.remaining, problem.dimensions)))
"""


def made(output):
    found = re.search(r"Made ([\d,]+) run", output)
    return int(found[1].replace(",", "")) if found else 0


@pytest.mark.slow
def test_tuning_goes_on_from_its_stored_runs_and_tunes_standard_pso_once(project, monkeypatch):
    monkeypatch.setitem(SIZES, "quick", Size(splits=3, tries=30, runs=4))
    project.write("variants/retuned.py", RETUNED)
    project.write("variants/corner.py", CORNER)
    assert "CPU time" in project.call("tune", "retuned", *SMALL, "--dry-run")
    assert not (project.root / "results" / "batches").exists()

    assert "No gain is shown beyond tuning" in project.call("tune", "retuned", *SMALL)
    first = project.table("tuning")
    assert list(first.columns) == ["variant", "a12_default", "a12", "a12_low", "a12_high", "verdict"]
    assert first["a12_default"][0] > 0.55 and first["a12_low"][0] < first["a12"][0] < first["a12_high"][0]
    assert (project.root / "reports" / "tuning-retuned.html").exists()

    # As if one of its jobs had been stopped halfway.
    path = next(project.root.glob("results/batches/retuned/*/*.parquet"))
    runs = read_batch(path)
    write_batch(path.with_suffix(".unfinished.parquet"), runs[:20], {})
    path.unlink()
    standard = {path: path.stat().st_mtime_ns for path in project.root.glob("results/batches/ldwpso/*/*")}
    assert made(project.call("tune", "retuned", *SMALL)) == 4 * (len(runs) - 20)
    assert project.table("tuning").equals(first)

    output = project.call("tune", "corner", *SMALL)
    assert {path: path.stat().st_mtime_ns for path in project.root.glob("results/batches/ldwpso/*/*")} == standard
    assert project.table("tuning").set_index("variant")["verdict"].to_dict() == {
        "corner": "worse",
        "retuned": "none shown",
    }
    assert "too far" in output and read_tunings(project.root / "results")["corner"].costs["corner"].failed


@pytest.mark.slow
def test_a_crash_names_the_values_that_caused_it(project, monkeypatch):
    monkeypatch.setitem(SIZES, "quick", Size(splits=1, tries=15, runs=2))
    project.write(
        "variants/crasher.py",
        "import os\n" + CORNER.replace('raise ValueError("too far")', "os._exit(3)").replace("9e-7", "0"),
    )
    output = project.call("tune", "crasher", *SMALL, succeeds=False)
    assert re.search(r"crasher crashed .* code 3\. It ran with reach=\d.*`TUNING`", output)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["dpsoo"], "dpso"), (["ldwpso"], "tuned beside every variant"), (["dpso", "--config", "run=3"], "runs")],
)
def test_a_mistake_is_refused_before_any_run(project, arguments, message):
    assert message in project.call("tune", *arguments, succeeds=False)
    assert not (project.root / "results").exists()
