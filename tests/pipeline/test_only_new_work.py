"""A change reruns what it touches, and nothing else."""

import html
import os
import shutil
import subprocess
import sys

import pandas as pd
from support import ROOT, TINY_STUDY, variants_run

OPEN_STUDY = """
every_variant: true
boundary: reflect
problems: { sphere: , rastrigin: , bbob_f08: }
experiments:
  main: { sizes: [{ dimensions: 3, evaluations_per_dimension: 100 }], runs: 6, over_time: true }
"""
TINY = ["--config", "studies=tiny"]
TABLES_ONLY = ["--until", "collect", *TINY]


def test_core_count_changes_nothing_and_a_second_call_does_nothing(project):
    project.write("studies/tiny.yaml", TINY_STUDY)
    assert variants_run(project.run(*TABLES_ONLY, cores=1)) == {"ldwpso", "spso"}
    alone = project.table("runs")
    shutil.rmtree(project.root / "results")
    project.run(*TINY, cores=16)
    pd.testing.assert_frame_equal(project.table("runs"), alone, check_exact=True)
    assert "Nothing to be done" in project.run(*TINY)

    project.write("studies/tiny.yaml", TINY_STUDY.replace("runs: 10", "runs: 13"))
    assert project.run(*TABLES_ONLY).count("12 runs, and 40 found already made") == 2
    pd.testing.assert_frame_equal(project.table("runs").query("run < 10").reset_index(drop=True), alone)


def test_add_edit_break_and_remove_a_variant(project):
    def best(name):
        return project.table("runs").query("algorithm == @name")["best"].tolist()

    def run(*more, **keywords):
        names = ["ldwpso", "de", *(path.stem for path in project.root.glob("variants/[!_]*.py"))]
        return project.run(*more, "--config", "studies=open", f"variants={','.join(names)}", **keywords)

    project.write("studies/open.yaml", OPEN_STUDY)
    assert variants_run(run("--until", "collect")) == {"ldwpso", "de"}
    others = project.table("runs")

    project.pso("new", "mine")
    project.write("variants/twin.py", (ROOT / "pso_core" / "variants" / "ldwpso.py").read_text())
    output = run()
    assert variants_run(output) == {"mine", "twin"}
    answer = output.rpartition("See reports/variant-mine.html")[0].rpartition("\n\n")[2].splitlines()[0]
    assert answer.startswith("In open, mine comes ") and "Open reports/index.html" in output
    assert answer in html.unescape((project.root / "reports" / "variant-mine.html").read_text())
    assert {"mine", "twin"} < set(project.table("ranks")["algorithm"])
    assert best("twin") == best("ldwpso")
    twins = project.table("tests").query("a in ('twin', 'ldwpso') and b in ('twin', 'ldwpso')")
    assert twins["p_adjusted"].tolist() == [1, 1, 1]
    assert list((project.root / "reports").glob("variant-mine.html"))

    results = [best("mine")]
    project.write("variants/mine.py", "from _rule import weight\ndef inertia(swarm, i, p):\n    return weight()")
    for w in (0.5, 0.6):  # first the variant is edited, then only its helper
        project.write("variants/_rule.py", f"def weight():\n    return {w}")
        assert variants_run(run("--until", "collect")) == {"mine"}
        assert best("mine") not in results
        results.append(best("mine"))

    project.write("variants/_rule.py", "def weight(:")
    project.write("variants/crash.py", "def optimize(problem, rng):\n    raise KeyError('oh no')")
    project.pso("new", "sound", "--plain")
    output = run("--keep-going", succeeds=False)
    assert "variants/_rule.py:1: mine cannot be imported: SyntaxError" in output
    assert "variants/crash.py:2: crash failed: KeyError: 'oh no'" in output
    assert variants_run(output) == {"sound"}
    assert best("mine") == results[-1]

    shutil.rmtree(project.root / "variants")
    shutil.rmtree(project.root / ".snakemake")
    assert variants_run(run()) == set()
    pd.testing.assert_frame_equal(project.table("runs"), others)
    assert set(project.table("ranks")["algorithm"]) == set(others["algorithm"])
    assert not list((project.root / "reports").rglob("*mine*"))


def test_in_a_checkout_the_engine_reruns_all_and_statistics_or_templates_no_swarm(project):
    def snakemake(*flags):
        command = [sys.executable, "-m", "snakemake", "--cores", "2", *flags, *TINY]
        return subprocess.run(command, env=os.environ, check=True, text=True, capture_output=True)

    def rules_after_editing(pattern, comment):
        with next(project.root.glob(pattern)).open("a") as file:
            file.write(comment)
        lines = snakemake("--dry-run").stdout.splitlines()
        return {
            name
            for name in ("run", "collect", "compare", "report")
            if any(line.startswith(f"{name} ") for line in lines)
        }

    for name in ("pso_core", "workflow", "profiles"):
        shutil.copytree(ROOT / name, project.root / name)
    shutil.copy(ROOT / "Snakefile", project.root)
    project.write("studies/tiny.yaml", TINY_STUDY)
    snakemake()
    assert rules_after_editing("pso_core/reports/templates/*.html", "{# edited #}") == {"report"}
    assert rules_after_editing("pso_core/statistics/rank_sums.py", "# edited") == {"compare", "report"}
    assert rules_after_editing("pso_core/engine/standard.py", "# edited") == {"run", "collect", "compare", "report"}


def test_a_bad_study_is_refused_before_any_run(project):
    project.write("studies/tiny.yaml", TINY_STUDY.replace("runs:", "rnus:"))
    assert "Error: studies/tiny.yaml: experiments.main: There is no key 'rnus'" in project.run(succeeds=False)
    assert not (project.root / "results").exists()
