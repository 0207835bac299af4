"""An experiment that sweeps two parameters, and its heat maps."""

import json

import pandas as pd
import pytest
from support import TINY_STUDY

from pso_core import UserError
from pso_core.analysis.sweeps import swept_pairs
from pso_core.pipeline.plan import make_plan
from pso_core.reports.plots.heat_map import HeatMap

ONE = TINY_STUDY.replace("[2, 5]", "2") + "    algorithms: [fixed]\n    sweep: { inertia: [0.7, 0.3] }\n"
TWO = ONE.replace("0.3] }", "0.3], social: [2, 1] }")


def planned(project, text):
    project.write("studies/mine.yaml", text)
    return make_plan({"studies": "mine"})


def test_every_pair_runs_and_a_pair_at_the_default_is_the_sweep_of_one(project):
    one, two = ({cell.algorithm: cell.setting for cell in planned(project, text).cells} for text in (ONE, TWO))
    assert list(one) == ["fixed, inertia 0.7", "fixed, inertia 0.3"]
    assert list(two) == [f"fixed, inertia {w}, social {c}" for w in (0.7, 0.3) for c in (2, 1)]
    assert two["fixed, inertia 0.3, social 2"] == one["fixed, inertia 0.3"]
    assert two["fixed, inertia 0.3, social 1"].parameters["social"] == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TWO.replace("1] }", "1], cognitive: [1] }"), r"sweep: .*at most 2"),
        (TWO + "figures: { a: { title: x, x: sweep, where: { problem: sphere } } }", "takes one swept parameter"),
    ],
    ids=["three", "figure"],
)
def test_refusals(project, text, message):
    with pytest.raises(UserError, match=message):
        planned(project, text)


def test_pairs_are_ranked_by_their_final_medians(project):
    plan = planned(project, TWO)
    cells = pd.DataFrame(
        {**vars(cell), "cell": k, "runs": cell.runs, "points": json.dumps(list(map(vars, cell.points)))}
        for k, cell in enumerate(plan.cells)
    )
    final = [0, 1e-9, 5, 3, 4, 3, 2, 1]  # on Sphere the first two tie below the floor; then Rastrigin
    curves = pd.DataFrame([(k, value) for k, end in enumerate(final) for value in (9, end)], columns=["cell", "median"])
    (swept,) = swept_pairs(plan.studies[0], cells, curves)
    assert list(swept.mean_ranks) == [(1.5 + 4) / 2, (1.5 + 3) / 2, (4 + 2) / 2, (3 + 1) / 2]


def test_a_heat_map_prints_each_value_in_its_place_and_frames_the_best():
    (axes,) = HeatMap("w", ("a", "b"), "c", ("x", "y"), (float("inf"), 0.0, 2.5, 100.0), floor=1e-8).draw().axes
    texts = {text.get_position(): text.get_text() for text in axes.texts}
    assert texts == {(0, 0): "∞", (1, 0): "≤1e−8", (0, 1): "2.50", (1, 1): "100"}
    assert [frame.get_xy() for frame in axes.patches] == [(0.5, -0.5)]
