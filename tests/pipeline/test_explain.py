"""`pso explain`: what counts as a part, how it is tested, and what is stored and shown."""

import re
import shutil

import numpy as np
import pytest
from click.testing import CliRunner
from support import ROOT

from pso_core import trace
from pso_core.analysis.ablation import Explanation, explanation_table
from pso_core.analysis.search import searches
from pso_core.cli import main
from pso_core.errors import UserError
from pso_core.pipeline import explain as rules
from pso_core.pipeline.ablation_runs import Form, Suite
from pso_core.pipeline.costs import Costs
from pso_core.pipeline.plan import make_plan
from pso_core.plugins.ablation import Change, parts, sweeps, values_of
from pso_core.plugins.variant import load_variant
from pso_core.problems.catalogue import load_function
from pso_core.reports import write_site
from pso_core.reports.explanation import sentences
from pso_core.settings import make_setting
from pso_core.studies.cells import Plugins
from pso_core.studies.study import load_study

THREE_PARTS = """
from pso_core.swarm import Standard

class Parameters(Standard):
    final_inertia = 0.1  # does nothing: `inertia` replaces it
    rate = 0.05

def inertia(swarm, i, p):  # helps: in a short run, a swarm must settle at once
    return 0.4

def perturb(swarm, i, p):  # hurts: it spoils what a particle remembers
    for d in swarm.some_dimensions(p.rate):
        swarm.own_best[i, d] = swarm.uniform(swarm.lower[d], swarm.upper[d])
"""

PLAIN = """
def optimize(problem, rng, greedy=True, offspring=20):
    if offspring < 10:
        raise ValueError("too few")
    while offspring > 50:
        pass
    centre, width = rng.uniform(problem.lower, problem.upper), 1.0
    while True:
        points = centre + width * rng.normal(size=(offspring, problem.dimensions))
        best = problem(points).argmin()
        centre, width = points[best if greedy else 0], width * 0.95
"""
STUDY = """
algorithms:
  Three: { variant: three, parameters: { cognitive: 2 } }
problems: { sphere: , rastrigin: }
experiments:
  main: { sizes: [{ particles: [20, 40], dimensions: 10, iterations: 30 }], runs: 32 }
"""


def explain(*arguments):
    done = CliRunner().invoke(main, ["explain", *arguments], catch_exceptions=False)
    return done.exit_code, " ".join(done.output.split())


def suite_of(variant, study, **overrides):
    return Suite(load_study(study), variant, rules.configure_explain({"studies": study} | overrides), Plugins())


@pytest.mark.slow
def test_it_tells_which_part_is_which(project):
    project.write("variants/three.py", THREE_PARTS)
    project.write("studies/mine.yaml", STUDY)
    output = project.call("explain", "three", "--cores", "2", "--study", "mine")
    table = project.table("ablation").set_index("part")
    assert list(table.columns) == ["variant", "a12", "a12_low", "a12_high", "effect", "study"]
    assert table["effect"].to_dict() == {"inertia": "helps", "perturb": "hurts", "final_inertia": "none shown"}
    assert table.loc["final_inertia", "a12"] == 0.5 and set(table["study"]) == {"mine"}
    assert ((table["a12_low"] < table["a12"]) & (table["a12"] < table["a12_high"])).all()
    assert re.search(r"perturb +standard step +0\.\d+ .* hurts", output)
    said = " ".join(output.split())
    assert "The default is beaten by 0.0125" in said and "particles (as multiples of the study's sizes)" in said
    page = (project.root / "reports" / "explain-three-on-mine.html").read_text()
    assert "ran as the entry Three in the study mine, with cognitive 2" in page and "Rastrigin, 10-D" in page
    images = re.findall(r'<img src="(.*?)"', page)
    drawn = [image.partition("-on-mine-")[2].removesuffix(".svg") for image in images]
    assert drawn == ["parts", "diversity", "history", "sweep-particles", "sweep-rate"]
    assert all((project.root / "reports" / image).exists() for image in images)
    next(project.root.glob("results/batches/three/changed-*/*.parquet")).unlink()
    assert "128 runs in 1 job, for three" in explain("three", "--config", "studies=mine", "--dry-run")[1]


@pytest.mark.slow
def test_a_plain_optimiser_is_explained_beside_a_site(project, monkeypatch):
    """The site is a first release's, whose tables must stay as they are."""
    results, reports = project.root / "results", project.root / "reports"
    shutil.copytree(ROOT / "tests" / "release" / "68a6dde" / "results", results)
    before = {path: path.read_bytes() for path in results.rglob("*.parquet")}
    project.write("variants/JSO.py", PLAIN)
    monkeypatch.setattr(rules, "COMPILING_SECONDS", 2)
    status, output = explain("JSO", "--cores", "1", "--config", "runs=4", "budget=100", "dimensions=10")
    assert status == 0 and "offspring (default 20)" in output and "It cannot run at 5 and 80." in output
    assert project.table("ablation")[["variant", "part", "effect"]].to_numpy().tolist() == [["JSO", "greedy", "helps"]]
    assert all(path.read_bytes() == content for path, content in before.items())

    (page,) = reports.glob("explain-*.html")
    page.unlink()
    write_site(results, reports)
    assert f'href="{page.name}"' in (reports / "index.html").read_text()
    assert "different versions of its file" in page.read_text() and "f1 Sphere, 10-D" in page.read_text()
    (results / "explanations" / "JSO.parquet").write_bytes(b"cut")
    with pytest.raises(UserError, match="run `pso explain JSO` again"):
        write_site(results, reports)


def test_a_part_that_another_needs_is_named():
    found = {change.part: change for change in parts(load_variant("psocm"), {}, {})}
    assert found["attractors"] == Change("step", "attractors", ("attractors",))
    assert found["prepare"].without == ("prepare", "attractors")
    assert found["prepare"].obstacle == "it sets `swarm.centre` for `attractors`"


def test_parts_of_a_variant_that_builds_on_another(project):
    text = """
    from pso_core.variants import dpso

    class Parameters(dpso.Parameters):
        final_inertia = 0.4
        position_chaos = 0.9

    def memory(particles, dimensions, p):
        return {"calls": 0}

    def inertia(swarm, i, p):
        swarm.calls = 0
        return p.inertia

    def prepare(swarm, p):
        swarm.calls = swarm.calls + 1

    def perturb(swarm, i, p):
        swarm.velocity[i, 0] *= inertia(swarm, i, p)
    """
    project.write("variants/mine.py", text)
    variant = load_variant("mine")
    found = {change.part: change for change in parts(variant, {}, {})}
    assert {part: change.obstacle for part, change in found.items() if change.obstacle} == {
        "inertia": "`perturb` calls it"
    }
    assert {part: change.parameters for part, change in found.items() if change.kind == "parameter"} == {
        "p.inertia": {"inertia": 0.9},
        "position_chaos": {"position_chaos": 0.001},
    }
    tried = sweeps(variant, values_of(variant, {}), [40])
    assert [change.value for change in tried if change.part == "position_chaos"] == ["0.225", "0.45", "0.95", "0.975"]
    assert [change.value for change in tried if change.part == "particles"] == ["10", "20", "80", "160"]


def test_steps_that_need_each_other_are_one_part(project):
    text = """
    def memory(particles, dimensions, p):
        return {"a": 0.0, "b": 0.0}

    def inertia(swarm, i, p):
        swarm.a = swarm.b / 2
        return 0.5

    def select(swarm, i, p):
        swarm.b = swarm.a + 1
        return swarm.a < 1
    """
    project.write("variants/mine.py", text)
    assert parts(load_variant("mine"), {}, {}) == [Change("step", "inertia + select", ("inertia", "select"))]


def test_parts_whose_removal_gives_the_same_runs_are_one_finding():
    """`start` only serves `move`, and the switch turns `move` off. The last two do nothing, each on its own."""
    whole, worse = {"f": np.arange(20.0) + 1}, {"f": np.arange(20.0) + 9}
    tried = [
        (Change("step", "start", ("start", "move"), obstacle="it sets `swarm.x` for `move`"), worse),
        (Change("step", "move", ("move",)), worse),
        (Change("parameter", "moving", parameters={"moving": False}), worse),
        *((Change("step", name, (name,)), whole) for name in ("prepare", "select")),
    ]
    explanation = Explanation({}, explanation_table(whole, whole, tried))
    assert list(explanation.findings["part"]) == ["move", "prepare", "select"]
    assert list(explanation.tests.dropna(subset="problem")["part"]) == ["move", "prepare", "select"]
    assert sentences.remarks(explanation)[0].startswith("move: Taking out start + move or moving gives every run the")


def test_a_paper_lends_its_entry_its_runs_and_equal_evaluations(project):
    suite = suite_of("dpso", "xie2002")
    assert (suite.entry, suite.runs, suite.sizes) == ("DF_3", 500, [20, 40, 80, 160])
    entry, costs = suite.algorithm.parameters, Costs()
    cells = [cell for cell in make_plan({"studies": "xie2002"}).cells if cell.reading == "as_printed"]
    papers = {cell.problem: cell.setting for cell in cells if cell.algorithm == "DF_3"}
    assert {cell.problem: cell.setting for cell in suite.plan(Form("dpso", entry), 2, costs).cells} == papers
    for cell in suite.plan(Form("dpso", entry, Change("sweep", "particles", factor=0.5)), 2, costs).cells:
        budget, printed = cell.setting.budget, papers[cell.problem].budget
        assert (2 * budget.particles, budget.evaluations) == (printed.particles, printed.evaluations)


def test_what_a_study_sets_for_all_is_no_part(project):
    suite = suite_of("gwo", "xie2002", runs=5, dimensions=20)  # it has no entry there, and 30 particles by default
    assert (suite.entry, suite.runs, {cell.setting.dimensions for cell in suite.cells}) == (None, 5, {20})
    assert "particles" in [change.part for change in parts(load_variant("gwo"), {}, {})]
    assert "particles" not in [change.part for change in parts(load_variant("gwo"), {}, suite.shared)]


@pytest.mark.parametrize(("overrides", "words"), [({"budget": 9}, "fixes its own"), ({"dimensions": 7}, "not 7")])
def test_a_papers_sizes_are_not_changed_in_silence(project, overrides, words):
    with pytest.raises(UserError, match=words):
        suite_of("dpso", "xie2002", **overrides)


def test_a_search_is_summed_up_from_the_traces_of_its_runs():
    setting = {"dimensions": 3, "particles": 10, "iterations": 20, "seed": 4}
    made = make_setting(load_variant("ldwpso"), {}, load_function("sphere"), **setting)
    ((search,),) = searches({"f": [made]}, most_runs=3).values()
    traces = [trace("ldwpso", "sphere", run=run, **setting) for run in range(3)]
    assert search.diversity[-1][:2] == [210, np.median([one["diversity"].iloc[-1] for one in traces])]
    shares = [one["diversity"].iloc[0] / one["diversity"].max() for one in traces]
    assert search.exploration[0][:2] == pytest.approx([10, 100 * np.median(shares)])
    np.testing.assert_array_equal(np.array(search.history)[:, 1:], np.concatenate(traces[0]["positions"])[:, :2])


@pytest.mark.slow
def test_parts_that_do_nothing_are_called_so_as_often_as_the_level_says():
    """Without the correction, one of six would seem to matter in a quarter of the trials."""
    rng, idle = np.random.default_rng(1), [Change("step", f"part{k}") for k in range(6)]

    def draw():
        return {"f1": rng.random(30)}

    tables = [explanation_table(draw(), draw(), [(change, draw()) for change in idle]) for _ in range(100)]
    assert sum((table.loc[table["kind"] == "step", "effect"].dropna() != "none shown").any() for table in tables) <= 9


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["dpsoo"], "Did you mean 'dpso'?"),
        (["dpso", "spso"], "Give one variant"),
        (["dpso", "--config", "runs=1"], "at least 2 runs"),
        (["dpso", "--config", "studies=xie2002,nie2011"], "one study at a time"),
        (["dpso", "--study", "xie2002", "--config", "studies=arena"], "not both"),
        (["dpso", "--study", "xie202"], "Did you mean 'xie2002'?"),
        (["dpso", "--cores", "0"], "--cores takes"),
    ],
)
def test_mistakes_are_refused_before_any_run(project, arguments, words):
    status, output = explain(*arguments)
    assert status == 1 and words in output and not list(project.root.iterdir())
