"""A claim about means, on a problem where one algorithm ends infeasible."""

from pathlib import Path

import pytest
from support import collect_in_process

from pso_core.analysis import stages
from pso_core.reports.site import claims
from pso_core.reports.site.results import Results
from pso_core.storage import read_provenance

RELEASE = Path(__file__).parents[1] / "release/68a6dde/results"
FUNCTION = "BOUNDS = (-1, 1)\nMINIMUM = 0\nevaluate = lambda x: float(x @ x)\nconstraints = lambda x: [-x[0]]\n"
STUDY = """
algorithms: { inside: { variant: upper }, outside: { variant: lower } }
problems: { half: }
experiments: { main: { sizes: [{ dimensions: 2, evaluations: 1 }], runs: 5 } }
claims: [{ text: Inside is better., algorithms: [inside], against: [outside] }]
"""


@pytest.mark.slow
def test_the_page_counts_the_infeasible_runs_behind_a_mean(project):
    for corner in ("lower", "upper"):
        project.write(f"variants/{corner}.py", f"def optimize(problem, rng):\n    problem(problem.{corner})\n")
    project.write("functions/half.py", FUNCTION)
    project.write("studies/corners.yaml", STUDY)
    collect_in_process("corners", results := project.root / "results", read_provenance(RELEASE / "runs.parquet"))
    stages.replicate(results)
    (row,) = claims.table(Results(results).study("corners")).rows()
    assert "5 infeasible runs, counted as infinitely bad" in row[2].details
