"""`pso export`, and the methods paragraph that it shares with the site."""

import os
import re
import shutil
import subprocess
from contextlib import chdir
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest
from support import PSO, Project

from pso_core import compare
from pso_core.errors import UserError
from pso_core.reports.manuscript import methods
from pso_core.reports.manuscript.citations import as_latex, as_plain_text, cite, references
from pso_core.reports.manuscript.designs import design_tables
from pso_core.reports.manuscript.figures import styles_of
from pso_core.reports.manuscript.folder import write_keeping_edits
from pso_core.reports.manuscript.own_files import own_files
from pso_core.reports.manuscript.section import Choice, sections
from pso_core.reports.site.results import Results
from pso_core.studies.study import load_study

slow = pytest.mark.slow
FILES = {
    "variants/_steps.py": "def step(width):\n    return 0.1 * width\n",
    "variants/walker.py": '''
        """A random walk that keeps its best point."""
        from _steps import step

        def optimize(problem, rng, reach=1.5):
            x = rng.uniform(problem.lower, problem.upper)
            value = problem(x)
            while True:
                trial = x + reach * step(problem.upper - problem.lower) * rng.normal(size=len(x))
                if (found := problem(trial)) < value:
                    x, value = trial, found
        ''',
    "variants/secret.py": "def optimize(problem, rng):\n    problem(problem.lower)\n",
    "data/centre.txt": "0.3\n",
    "functions/cost.py": """
        import numpy as np

        BOUNDS = (-1, 1)
        CENTRE = float(np.loadtxt("data/centre.txt"))

        def evaluate(x):
            return 6000 + np.sum((x - CENTRE) ** 2)
        """,
    "functions/ring.py": """
        BOUNDS = (-1, 1)

        def evaluate(x):
            return sum(x**2)

        def constraints(x):
            return [0.5 - x[0]]
        """,
    "studies/base.yaml": """
        on_request: true
        boundary: reflect
        algorithms: { ldwpso: { variant: ldwpso }, clpso: { variant: clpso } }
        problems: { cost: {}, sphere: {}, ring: {} }
        experiments: { main: { sizes: [{ dimensions: [2, 3], evaluations: 200 }], runs: 8 } }
        """,
    "studies/mine.yaml": "title: Costs & 100% more\nextends: base\nalgorithms: { walker: { variant: walker } }\n",
}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    """A project with nothing run but by the export."""
    project = Project(tmp_path_factory.mktemp("export"))
    for name, text in FILES.items():
        project.write(name, text)
    project.call("export", "walker", "--cores", "2", "--config", "studies=mine", "seed=7")
    return project


@pytest.fixture
def results(exported):
    return Results(exported.root / "results")


@slow
@pytest.mark.parametrize("passes", ["pdflatex pdflatex", "pdflatex bibtex pdflatex pdflatex"])
def test_the_manuscript_compiles_as_it_is(exported, tmp_path, passes):
    if not all(map(shutil.which, passes.split())):
        pytest.skip("pdflatex or bibtex is not on the PATH")
    folder = shutil.copytree(exported.root / "manuscript/walker", tmp_path / "paper")
    for program in passes.split():
        done = subprocess.run([program, "main"], cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, text=True)
        assert done.returncode == 0 and "Warning--" not in done.stdout, done.stdout[-2000:]
    log = (folder / "main.log").read_text(errors="replace")
    assert not re.findall("(?:Overfull|Float too large|Missing character|.*undefined|.*multiply).*", log)
    assert "Comprehensive learning particle swarm optimizer" in " ".join((folder / "main.bbl").read_text().split())


@slow
def test_the_manuscript_cites_the_rivals_and_shows_the_costs_themselves(exported):
    folder = exported.root / "manuscript/walker"
    text = (folder / "main.tex").read_text()
    assert r"We compared walker with LDWPSO~\cite{shi1999} and CLPSO~\cite{liang2006}." in text
    assert "master seed 7" in text and "reach = 1.5" in (folder / "tables/mine-parameters.tex").read_text()
    runs = exported.table("runs").query("function == 'cost' and dimensions == 3 and algorithm == 'clpso'")
    printed = re.findall(r"600\d\.\d+", (folder / "tables/mine-means.tex").read_text())
    assert any(text == f"{runs['best'].mean():.{len(text) - 5}f}" for text in printed)
    figures = {path.stem: path.read_bytes() for path in folder.glob("figures/*.pdf")}
    kinds = ("convergence", "boxes", "critical-difference", "diversity", "search-history")
    assert set(figures) == {f"mine-{kind}" for kind in kinds}
    assert all(re.search(rb"/MediaBox \[ ?0 0 252 ", pdf) and b"Type3" not in pdf for pdf in figures.values())


@slow
def test_printed_designs_are_feasible_and_have_the_printed_cost(exported, results):
    """The cost is the sum of squares, and the first coordinate must be at least 0.5."""
    costs, _, designs = design_tables(results.study("mine"))
    runs = exported.table("runs").query("function == 'ring' and dimensions == 3").groupby("algorithm")["best"]
    printed = list(zip(*([cell.text.replace("−", "-") for cell in row[1:]] for row in designs.rows()), strict=True))
    assert len(printed) == 3
    for cost, feasible, *x, limit in printed:
        x = list(map(float, x))
        assert feasible == "yes" and x[0] >= 0.5 and float(limit) == pytest.approx(0.5 - x[0], rel=0.01)
        assert float(cost) == pytest.approx(sum(value**2 for value in x), rel=1e-9)
    walker = next(row for row in costs.rows()[3:] if row[1].text == "walker")
    expected = runs.agg(["min", "mean", "max"]).loc["walker"].tolist()
    assert [float(cell.text) for cell in walker[2:5]] == pytest.approx(expected, rel=1e-5) and walker[6].text == "100%"
    text = (exported.root / "manuscript/walker/main.tex").read_text()
    assert r"Deb's feasibility rules~\cite{deb2000}" in text and "tables/mine-costs" in text


@slow
def test_the_supplement_gives_the_same_runs_in_an_empty_folder(exported, tmp_path):
    copy = shutil.copytree(exported.root / "manuscript/walker/supplement", tmp_path / "copy")
    assert [name for name in FILES if not (copy / name).exists()] == ["variants/secret.py"]
    assert re.search(r"^numba==\d", (copy / "requirements.txt").read_text(), re.M)
    env = os.environ | {"PATH": f"{PSO.parent}{os.pathsep}{os.environ['PATH']}"}
    command = [copy / "reproduce.sh", "--cores", "2", "--until", "collect"]
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert done.returncode == 0 and "All 144 runs are the same" in done.stdout, done.stdout + done.stderr
    pd.testing.assert_frame_equal(Project(copy).table("runs"), exported.table("runs"), check_exact=True)

    reported = exported.table("runs")
    reported.assign(best=reported["best"].mask(reported.index == 0, 1.0)).to_parquet(copy / "runs.parquet")
    check = subprocess.run([PSO.with_name("python"), "compare_runs.py"], cwd=copy, capture_output=True, text=True)
    assert check.returncode == 1 and "Only 143 of the 144" in check.stderr


@slow
def test_chosen_rivals_and_problems_are_compared_anew_and_declared(exported, results):
    choice = Choice(rivals=["CLPSO"], problems=["sphere", "cost 2-D"], panels=["3-D"])
    (section,) = sections(results, "walker", choice)
    runs = exported.table("runs").query(
        "algorithm != 'ldwpso' and (function == 'sphere' or function == 'cost' and dimensions == 2)"
    )
    expected = compare(runs, post_hoc="a12", family="pair")
    pd.testing.assert_frame_equal(section.view.comparison.pairs[expected.pairs.columns], expected.pairs)
    assert [problem.split(",")[0] for problem in section.panels] == ["sphere 3-D"]
    assert "from the 2 rivals that were run" in methods.algorithms(section)
    assert "from the 6 problems that were run" in methods.problems(section)
    for option in ("rivals", "problems", "panels"):
        with pytest.raises(UserError, match=f"--{option}: nothing fits 'jso'"):
            sections(results, "walker", Choice(**{option: ["jso"]}))


@slow
def test_the_methods_say_only_what_ran(results):
    study = results.study("mine")
    of_clpso, of_ldwpso = (methods.methods_paragraph(study, label) for label in ("clpso", "ldwpso"))
    assert "cognitive = 1.49445" in of_clpso and "social" not in of_clpso and "social = 2" in of_ldwpso
    assert "CLPSO treated the bounds in its own way. For the others, points outside" in of_clpso
    assert f"pso_core {results.provenance['versions']['pso_core']} " in of_clpso and "competition" not in of_clpso
    for departures, expected in (([], "are those of the CEC 2022"), (["It made 8 runs."], "not the protocol of the")):
        study.record = study.record.replace(competition=2022, departures=departures)
        assert all(part in methods.methods_paragraph(study, "clpso") for part in (expected, *departures))


@slow
def test_unequal_budgets_and_run_counts_are_stated(results):
    (section,) = sections(results, "walker", Choice())
    assert methods.budgets(section).endswith("was 8. Each run had a budget of 200 evaluations.")
    cells = section.study.cells
    section.study.cells = cells.assign(budget=cells["budget"].mask(cells["algorithm"] == "clpso", 900))
    said = methods.budgets(replace(section))
    assert "not equal" in said and "200 for walker and LDWPSO; 900 for CLPSO" in said


@slow
@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["walkr"], "Did you mean 'walker'?"),
        (["secret", "--config", "studies=mine"], "secret does not run in mine"),
        (["walker", "--studies", "base", "--config", "studies=mine"], "walker does not run in base"),
        (["--config", "studies=mine", "walker"], "Give the variant's name first"),
        (["walker", "--dry-run", "--config", "studies=mine"], "A manuscript needs its runs"),
        (["walker", "--list-rules", "--config", "studies=mine", "seed=8"], "does not hold this configuration's runs"),
    ],
)
def test_mistakes_write_nothing(exported, arguments, says):
    before = (exported.root / "manuscript/walker/main.tex").read_bytes()
    assert says in exported.call("export", *arguments, succeeds=False)
    assert os.listdir(exported.root / "manuscript") == ["walker"]
    assert (exported.root / "manuscript/walker/main.tex").read_bytes() == before


def test_edits_are_kept_and_the_new_version_stands_beside_them(tmp_path):
    def texts():
        return {p.relative_to(tmp_path).as_posix(): p.read_text() for p in tmp_path.rglob("[!.]*") if p.is_file()}

    first = {"main.tex": b"1", "tables/a.tex": b"1", "tables/old.tex": b"1", "supplement/old.py": b"1"}
    assert write_keeping_edits(tmp_path, first) == {}
    (tmp_path / "main.tex").write_text("mine")
    (tmp_path / "tables/b.tex").write_text("mine too")
    assert write_keeping_edits(tmp_path, first) == {"main.tex": None}

    second = {"main.tex": b"2", "tables/a.tex": b"2", "tables/b.tex": b"2"}
    assert write_keeping_edits(tmp_path, second) == {"main.tex": "main.tex.new", "tables/b.tex": "tables/b.tex.new"}
    assert texts() == {
        **{"main.tex": "mine", "main.tex.new": "2", "tables/b.tex": "mine too", "tables/b.tex.new": "2"},
        **{"tables/a.tex": "2", "tables/old.tex": "1"},  # the edited document may still use the old table
    }
    for name in ("main.tex", "tables/b.tex"):
        (tmp_path / name).unlink()
    assert write_keeping_edits(tmp_path, second) == {}
    assert texts() == dict.fromkeys(second, "2")


def test_a_file_outside_the_project_is_named_and_not_copied(tmp_path):
    project, far = Project(tmp_path / "project"), tmp_path / "far.txt"
    far.write_text("1")
    project.write("model.py", "import yaml\n")
    project.write("functions/cost.py", f"import model\nDATA = {str(far)!r}\n")
    project.write("studies/base.yaml", FILES["studies/base.yaml"].replace(", ring: {}", ""))
    with chdir(project.root):
        found = own_files([load_study("base")], [], [])
    assert found.inside == set(map(Path, ["model.py", "functions/cost.py", "studies/base.yaml"]))
    assert found.elsewhere == {far} and "yaml" in found.imports


def test_a_citation_is_a_command_in_latex_and_nothing_on_a_page():
    text = f"A_1{cite('holm1979', 'bbob')} won."
    assert (as_latex(text), as_plain_text(text)) == (r"A\_1~\cite{holm1979,bbob} won.", "A_1 won.")


@pytest.mark.parametrize("reference", [r for r in references().values() if r.variants], ids=lambda r: r.key)
def test_a_reference_is_the_one_that_its_variant_names(reference):
    surname = re.search(r"([\w-]+)(?: and|$)", reference.fields["author"])[1]
    for variant in reference.variants:
        source = (Path(methods.__file__).parents[2] / "variants" / f"{variant}.py").read_text()
        assert re.search(rf"{surname}[^()]*\({reference.fields['year']}\)", source)


def test_a_rival_keeps_its_style_from_section_to_section():
    drawn = (["mine", "jso", "ldwpso"], ["mine", "other", "jso"], ["mine", *"abcde", "ldwpso"])
    first, second, third = styles_of([SimpleNamespace(label="mine", drawn=names) for names in drawn])
    assert first["jso"] == second["jso"] and first["ldwpso"] == third["ldwpso"]
    assert second["other"] not in first.values() and len(set(third.values())) == 7
