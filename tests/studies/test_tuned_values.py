"""Values from `pso tune` in a study of other functions."""

import pytest

from pso_core import UserError
from pso_core.pipeline.plan import make_plan

STUDY = """
algorithms:
  tuned: { variant: ldwpso, tuned: true, parameters: { max_velocity: 2, particles: 9 } }
  typed: { variant: ldwpso, parameters: { max_velocity: 2 } }
problems:
  griewank:
  sphere: { bounds: BOUNDS }
experiments:
  main: { sizes: [{ dimensions: 2, evaluations: 100 }], runs: 2 }
"""


def plan(project, bounds):
    project.write("studies/mine.yaml", STUDY.replace("BOUNDS", bounds))
    return make_plan({"studies": "mine"})


def test_the_velocity_limit_keeps_its_share_of_the_range(project):
    found = plan(project, "[[0, 1], [3, 4]]")
    limits = {(cell.algorithm, cell.setting.function): cell.setting.parameters["max_velocity"] for cell in found.cells}
    assert limits == {
        ("tuned", "griewank"): 240,  # a fifth of -600 to 600, as 2 is of BBOB's -5 to 5
        ("tuned", "sphere"): 0.2,
        ("typed", "griewank"): 2,
        ("typed", "sphere"): 2,
    }
    (said,) = found.studies[0].assumed
    assert "parameters of tuned were tuned on the BBOB" in said and "flatters" not in said


def test_it_is_refused_where_the_ranges_differ(project):
    with pytest.raises(UserError, match=r"algorithms.tuned, with problems.sphere.*from 1 to 2500 wide. Delete"):
        plan(project, "[[0, 1], [0, 2500]]")
