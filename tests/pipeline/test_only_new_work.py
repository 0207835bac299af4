"""A change reruns what it touches, and nothing else."""

import html
import re
import shutil
import subprocess
import sys

import pandas as pd
import pytest
from support import ROOT, TINY_STUDY

pytestmark = pytest.mark.slow

OPEN_STUDY = """
every_variant: true
boundary: reflect
problems: { sphere: , rastrigin: , bbob_f08: }
experiments:
  main: { sizes: [{ dimensions: 3, evaluations_per_dimension: 100 }], runs: 6, over_time: true }
"""
WEIGHTED = """
from _rule import WEIGHT

def optimize(problem, rng):
    problem(WEIGHT * rng.uniform(problem.lower, problem.upper, (problem.remaining, problem.dimensions)))
"""
TINY = ["--config", "studies=tiny"]
TABLES_ONLY = ["--until", "collect", *TINY]


def rules_run(project):
    """By the logs, which `runs_made` clears."""
    return {path.stem for path in project.root.glob("results/logs/*.log")}


def test_core_count_changes_nothing_and_a_second_call_does_nothing(project):
    project.write("studies/tiny.yaml", TINY_STUDY)
    assert project.runs_made(*TABLES_ONLY, cores=1) == {"ldwpso": 40, "spso": 40}
    alone = project.table("runs")
    shutil.rmtree(project.root / "results")
    project.run(*TABLES_ONLY, cores=16)
    pd.testing.assert_frame_equal(project.table("runs"), alone, check_exact=True)
    assert project.runs_made(*TABLES_ONLY) == {} and rules_run(project) == set()

    project.write("studies/tiny.yaml", TINY_STUDY.replace("runs: 10", "runs: 13"))
    assert "Made 24 runs. Found 80 already made." in project.run(*TABLES_ONLY)
    pd.testing.assert_frame_equal(project.table("runs").query("run < 10").reset_index(drop=True), alone)


def test_an_edit_redoes_only_its_study_and_the_joined_tables_hold_both(project):
    project.write("studies/first.yaml", TINY_STUDY)
    project.write("studies/second.yaml", TINY_STUDY.replace("[2, 5]", "2"))
    flags = ["--until", "collect", "compare", "--config", "studies=first,second"]
    assert project.runs_made(*flags) == {"ldwpso": 40, "spso": 40}  # the second study shares the first one's runs
    project.write("studies/second.yaml", TINY_STUDY.replace("[2, 5]", "3"))
    assert project.runs_made(*flags) == {"ldwpso": 20, "spso": 20}
    assert rules_run(project) == {"collect_second", "compare_second", "collect", "compare"}
    cells = project.table("cells")
    assert cells["cell"].tolist() == list(range(12)) and cells["study"].tolist() == ["first"] * 8 + ["second"] * 4
    named = project.table("runs").drop_duplicates("cell")
    assert named[["cell", "study", "problem"]].values.tolist() == cells[["cell", "study", "problem"]].values.tolist()
    assert project.table("ranks")["study"].tolist() == ["first", "first", "second", "second"]


def test_a_study_with_sizes_of_its_own_stays_while_it_is_up_to_date(project):
    def studies_after(*config):
        output = project.run("--until", "collect", "--config", *config)
        return set(project.table("runs")["study"]), "Note: own is out of date" in output

    project.write("studies/tiny.yaml", TINY_STUDY)
    project.write("studies/own.yaml", "extends: tiny\nruns: 3")
    assert studies_after("studies=tiny") == ({"tiny"}, False)
    assert studies_after("studies=own") == ({"own"}, False)
    assert studies_after("studies=tiny") == ({"tiny", "own"}, False)
    assert studies_after("studies=tiny", "seed=2") == ({"tiny"}, True)


def test_add_edit_break_and_remove_a_variant(project):
    def best(name):
        return project.table("runs").query("algorithm == @name")["best"].tolist()

    def run(*more, **keywords):
        names = ["ldwpso", "spso", *(path.stem for path in project.root.glob("variants/[!_]*.py"))]
        return set(project.runs_made(*more, "--config", "studies=open", f"variants={','.join(names)}", **keywords))

    project.write("studies/open.yaml", OPEN_STUDY)
    assert run("--until", "collect") == {"ldwpso", "spso"}
    others = project.table("runs")

    project.call("new", "mine")
    project.write("variants/twin.py", (ROOT / "pso_core" / "variants" / "ldwpso.py").read_text())
    assert run() == {"mine", "twin"}
    assert "reports/variant-mine.html" in project.output and "Open reports/index.html" in project.output
    page = re.sub(r"</?a\b[^>]*>", "", (project.root / "reports" / "variant-mine.html").read_text())
    assert re.search(r"In open, mine comes .*? of 4", project.output)[0] in html.unescape(page)
    assert {"mine", "twin"} < set(project.table("ranks")["algorithm"])
    assert best("twin") == best("ldwpso")
    twins = project.table("tests").query("a in ('twin', 'ldwpso') and b in ('twin', 'ldwpso')")
    assert twins["p_adjusted"].tolist() == [1, 1, 1]

    results = [best("mine")]
    project.write("variants/mine.py", WEIGHTED)
    project.write("variants/_rule.py", "from pathlib import Path\nWEIGHT = float(Path('weight.txt').read_text())")
    for weight in ("0.5", "0.6"):  # first the variant is edited, then only the file that its helper reads
        project.write("weight.txt", weight)
        assert run("--until", "collect") == {"mine"}
        assert best("mine") not in results
        results.append(best("mine"))

    project.write("variants/_rule.py", "def weight(:")
    project.write("variants/crash.py", "def optimize(problem, rng):\n    raise KeyError('oh no')")
    project.call("new", "sound", "--plain")
    assert run("--keep-going", succeeds=False) == {"sound"}
    assert project.output.count("variants/_rule.py:1: mine cannot be imported: SyntaxError") == 1
    assert project.output.count("variants/crash.py:2: crash failed: KeyError: 'oh no'") == 1
    assert best("mine") == results[-1]

    shutil.rmtree(project.root / "variants")
    shutil.rmtree(project.root / ".snakemake")
    assert run() == set()
    pd.testing.assert_frame_equal(project.table("runs"), others)
    assert set(project.table("ranks")["algorithm"]) == set(others["algorithm"])
    assert not list((project.root / "reports").rglob("*mine*"))


def test_in_a_checkout_the_engine_reruns_all_and_statistics_or_templates_no_swarm(project):
    def rules_after_editing(pattern, text):
        with next(project.root.glob(pattern)).open("a") as file:
            file.write(text)
        command = [sys.executable, "-m", "snakemake", "--cores", "2", "--dry-run", *TINY]
        lines = subprocess.run(command, check=True, text=True, capture_output=True).stdout.splitlines()
        return {line.split()[0] for line in lines if line} & {"run", "collect", "compare", "report"}

    project.write("studies/tiny.yaml", TINY_STUDY)
    project.run(*TINY)
    shutil.rmtree(project.root / ".snakemake")
    for name in ("pso_core", "workflow", "profiles"):
        shutil.copytree(ROOT / name, project.root / name)
    shutil.copy(ROOT / "Snakefile", project.root)
    assert rules_after_editing("pso_core/reports/templates/*.html", "edited") == {"report"}
    assert rules_after_editing("pso_core/statistics/rank_sums.py", "EDITED = 1") == {"compare", "report"}
    assert rules_after_editing("pso_core/swarm.py", "EDITED = 1") == {"run", "collect", "compare", "report"}


def test_a_bad_study_is_refused_before_any_run(project):
    project.write("studies/tiny.yaml", TINY_STUDY.replace("runs:", "rnus:"))
    assert "Error: studies/tiny.yaml: experiments.main: There is no key 'rnus'" in project.run(succeeds=False)
    assert not (project.root / "results").exists()
