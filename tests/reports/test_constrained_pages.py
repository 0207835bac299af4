"""The pages of a study with constraints, one of which no point can meet."""

import re

import pytest
from support import Project

from pso_core.reports import closing_words
from pso_core.reports.site import rivals, variants
from pso_core.reports.site.results import Results

pytestmark = pytest.mark.slow

FUNCTION = """
BOUNDS = (-1, 1)
MINIMUM = 0.25


def evaluate(x):
    return float(x @ x)


def constraints(x):
    return [{least} - x[0]]
"""
STUDY = """
every_variant: true
boundary: reflect
problems: { half: , never: }
experiments:
  main: { sizes: [{ dimensions: 2, evaluations_per_dimension: 200 }], runs: 8 }
"""


@pytest.fixture(scope="module")
def walled(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("walled"))
    project.write("functions/half.py", FUNCTION.format(least=0.5))
    project.write("functions/never.py", FUNCTION.format(least=2))
    project.write("studies/walled.yaml", STUDY)
    project.run("--config", "studies=walled", "variants=ldwpso,random_search")
    return project.root


def text(page):
    return " ".join(re.sub(r"<[^>]+>", " ", re.sub(r"</?a\b[^>]*>", "", page.read_text())).split())


def test_the_study_shows_costs_and_designs_and_does_not_pass_for_the_arena(walled):
    page = text(walled / "reports/study-walled.html")
    assert "Costs on the design problems" in page and page.count("no, by 1.0") == 2
    assert Results(walled / "results").arena is None and closing_words(walled / "results", "reports") == ""


def test_the_scorecard_has_a_row_for_constraints(walled):
    page = text(walled / "reports/variant-random_search.html")
    assert (
        "Better than standard PSO? Not run It needs the study arena. Run: pso run --config studies=walled,arena" in page
    )
    assert "Better than standard PSO under constraints? No On 2 problems" in page
    assert "Some of its runs end infeasible, on 1 problem." in page


def test_no_curve_or_box_gives_an_infeasible_run_an_error(walled):
    _, (curves, boxes) = rivals.figures(variants.entries(Results(walled / "results"), "ldwpso")[0])
    never = ["never" in title.lower() for title in curves.plot.titles].index(True)
    assert [len(panel.drawn) for panel in curves.plot.panels] == [2 * (k != never) for k in range(2)]
    assert boxes.plot.panels[never].remarks == ("0%", "0%") and boxes.plot.panels[1 - never].remarks == ("", "")
    assert "is missing if they never are" in curves.note and "their share stands beneath it" in boxes.note
