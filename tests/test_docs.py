"""The manual's examples run, and its links lead somewhere."""

import re
import shlex

import pytest
from support import ROOT

from pso_core import trials
from pso_core.cli import SUBCOMMANDS
from pso_core.pipeline.plan import make_plan

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
SMALL = ["scale=quick", "dimensions=2"]


def blocks(page, language=r"\w+"):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.S | re.M)


def commands(page):
    return [shlex.split(line, comments=True)[1:] for block in blocks(page, "sh") for line in block.splitlines()]


def write_files(project, page):
    """A block that starts with a comment such as `# variants/kick.py` is that file."""
    for block in blocks(page):
        if named := re.match(r"# (\S+\.\w+)\n", block):
            project.write(named[1], block)


def follow(project, page):
    """Write the page's files, and return what its commands print."""
    write_files(project, page)
    return "".join(project.call(*command) for command in commands(page))


@pytest.mark.slow
def test_the_tutorial_goes_from_idea_to_manuscript(project):
    new, check, run, explain, tune, export = commands("tutorial.md")
    project.call(*new)
    write_files(project, "tutorial.md")
    assert "warning:" not in project.call(*check)
    assert "Better than standard PSO?" in project.call(*run, *SMALL, "variants=kick,ldwpso")
    project.call(*explain, "--config", *SMALL)
    assert {"perturb", "inertia"} <= set(project.table("ablation")["part"])
    assert "CPU time" in project.call(*tune, "--config", *SMALL, "--dry-run")  # tests/tuning/ makes a whole tuning
    assert 'href="explain-kick.html"' in (project.root / "reports" / "variant-kick.html").read_text()
    assert "1 rival" in project.call(*export, *SMALL, "variants=kick,ldwpso", "--rivals", "ldwpso")
    assert "kick" in (project.root / "manuscript" / "kick" / "main.tex").read_text()


@pytest.mark.slow
def test_a_constrained_problem_reaches_a_manuscript(project):
    follow(project, "constraints.md")
    # By hand: of the radii on the grid 5.5 is cheapest, at 2 pi r^2 + 2000 / r.
    assert project.table("designs")["best"].min() == pytest.approx(553.70, abs=0.05)
    assert "feasibility rules" in (project.root / "manuscript" / "dpso" / "main.tex").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(("page", "variant"), [("variants.md", "opposed"), ("optimisers.md", "narrow")])
def test_example_variants_compile_and_converge(project, page, variant):
    output = follow(project, page)
    assert "Compiles  yes" in output and "warning:" not in output
    assert trials(variant, "sphere", dimensions=5, evaluations=8000, runs=3)["error"].median() < 1e-4


@pytest.mark.slow
def test_a_competition_states_its_cost(project):
    pytest.importorskip("minionpy")
    assert f"{29 * 51 * 2:,} runs" in follow(project, "competitions.md")


def test_the_example_function_has_its_minimum(project):
    assert "costs 0," in follow(project, "functions.md")


def test_the_printed_design_gets_the_printed_answer(project):
    command, *answer = blocks("constraints.md", "console")[0].splitlines()
    assert project.call(*shlex.split(command)[2:]).splitlines()[: len(answer)] == answer


@pytest.mark.slow
def test_the_example_table_is_compared(project):
    assert "What was understood" in follow(project, "compare.md")
    assert (project.root / "report" / "index.html").exists()


@pytest.mark.slow
def test_python_examples_run(project):
    names = {}
    exec("\n".join(blocks("python.md", "python")), names)
    assert names["result"].per_problem["better"].tolist() == ["dpso"]
    assert names["history"]["evaluations"].iloc[-1] == 40_000
    assert names["best"].success and (names["runs"]["violation"] == 0).all()


def test_example_studies_are_valid(project):
    write_files(project, "studies.md")
    follow(project, "papers.md")
    sizes = {"inertia": 2 * 2 * 2, "large": 2 * 24 * 2, "in_xie2002": 96 + 24, "grid": 3 * 2}
    assert {name: len(make_plan({"studies": name}).cells) for name in sizes} == sizes
    assert make_plan({"studies": "smith2020"}).studies[0].published


def test_the_manual_names_every_command():
    named = set(re.findall(r"\bpso (\w+)", "".join(page.read_text() for page in PAGES)))
    assert set(SUBCOMMANDS) <= named


def anchors(page):
    """As GitHub makes them of headings."""
    headings = re.findall(r"^#+ (.*)$", re.sub(r"^```.*?^```", "", page.read_text(), flags=re.S | re.M), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        if not target.exists():
            broken.append(path)
        elif anchor and anchor not in anchors(target):
            broken.append(anchor)
    assert not broken
