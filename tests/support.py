"""Uses the product as a user does: files in a folder, and commands."""

import re
import shutil
import subprocess
import sys
import textwrap
import warnings
from collections import Counter
from contextlib import chdir
from pathlib import Path

import pandas as pd
from click.testing import CliRunner

from pso_core import trials
from pso_core.cli import main
from pso_core.errors import PlainPythonWarning

ROOT = Path(__file__).parent.parent
PSO = Path(sys.executable).with_name("pso")

TINY_STUDY = """
algorithms:
  falling: { variant: ldwpso }
  fixed: { variant: spso }
problems:
  sphere:
  rastrigin:
experiments:
  main:
    sizes: [{ particles: 10, dimensions: [2, 5], iterations: 30 }]
    runs: 10
"""


class Project:
    def __init__(self, root):
        self.root = root

    def write(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
        return path

    def pso(self, *arguments, succeeds=True, env=None):
        """Everything that the command printed."""
        done = subprocess.run(
            [PSO, *arguments], cwd=self.root, env=env, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
        )
        assert (done.returncode == 0) == succeeds, done.stdout
        assert "Traceback" not in done.stdout, done.stdout
        return done.stdout

    def call(self, *arguments, succeeds=True):
        """As `pso`, but in this process, which saves seconds of imports."""
        with chdir(self.root):
            done = CliRunner().invoke(main, arguments, catch_exceptions=False)
        assert (done.exit_code == 0) == succeeds, done.output
        assert "Traceback" not in done.output, done.output
        return done.output

    def run(self, *arguments, cores=2, **keywords):
        return self.call("run", "--cores", str(cores), *arguments, **keywords)

    def runs_made(self, *arguments, **keywords):
        """Call `pso run`, and count by variant the runs that its jobs made."""
        shutil.rmtree(self.root / "results" / "logs", ignore_errors=True)
        self.output = self.run(*arguments, **keywords)
        logs = "".join(path.read_text() for path in self.root.glob("results/logs/*/*.log"))
        counts = Counter()
        for variant, count in re.findall(r"^(\w+)/\S+: made ([\d,]+) runs", logs, re.MULTILINE):
            counts[variant] += int(count.replace(",", ""))
        return dict(+counts)

    def table(self, name):
        return pd.read_parquet(self.root / "results" / f"{name}.parquet")


def compile_here(*variants):
    """Fill the cache for a pipeline. Its jobs would each compile the engine's functions, which here is done once."""
    with warnings.catch_warnings(action="ignore", category=PlainPythonWarning):
        trials(list(variants), "sphere", dimensions=10, evaluations=100, runs=1, boundary="reflect")


def variants_run(output):
    """The variants that had jobs to do, by the pipeline's opening line."""
    found = re.search(r"jobs?, for (.*?)\. Expect", output)
    return set(found[1].split(", ")) if found else set()


def collect_in_process(studies, results, provenance):
    """Make the runs and the collected tables of these studies in the folder `results`, without Snakemake."""
    from pso_core.pipeline.collect import StudyPlan, joining, tables
    from pso_core.pipeline.layout import TABLES
    from pso_core.pipeline.plan import make_plan
    from pso_core.pipeline.runs import run_job

    plan = make_plan({"studies": studies})
    provenance, folders = provenance | plan.config, [results / "studies" / study.name for study in plan.studies]
    for job in plan.jobs.values():
        run_job(job, results, provenance)
    for study, folder in zip(plan.studies, folders, strict=True):
        tables.collect(StudyPlan.of(plan, study, {}), results, folder, provenance)
    joining.join_tables(TABLES["collect"], folders, results, provenance)
