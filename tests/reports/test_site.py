"""The site of the quick run, and of a small study whose answers are known."""

import html
import re
import shutil
from collections import Counter

import pandas as pd
import pytest
from support import Project

from pso_core.analysis.papers import papers_table
from pso_core.analysis.scorecard import Standings
from pso_core.reports import closing_words, glossary, write_front, write_site, write_study
from pso_core.reports.names import algorithm_title, problem_title, unambiguous
from pso_core.reports.site import bias, rivals, scorecard, variants
from pso_core.reports.site.results import Results
from pso_core.storage import read_provenance, write_table
from pso_core.studies.descriptions import Descriptions

pytestmark = pytest.mark.slow

NAME = "<b>A&B_1%</b>"
AWKWARD = f"""
title: "<script>alert(1)</script> $x$"
paper: {{ citation: "=1+1", published: mine.csv, proposes: ["{NAME}"] }}
algorithms:
  "{NAME}": {{ variant: spso }}
  "../../$x$": {{ variant: spso, parameters: {{ inertia: 1.5 }} }}
problems: {{ sphere: }}
experiments:
  main: {{ sizes: [{{ particles: 20, dimensions: 2, iterations: 300 }}], runs: 10 }}
claims:
  - {{ text: "True <i>claim</i>", algorithms: ["{NAME}"], against: ["../../$x$"] }}
  - {{ text: "=False claim", algorithms: ["../../$x$"], against: ["{NAME}"] }}
figures:
  "../1": {{ title: "50% & $more$", x: iteration, where: {{ problem: sphere }} }}
"""
PUBLISHED = f"""
paper,table,function,algorithm,particles,dimensions,iterations,runs,statistic,value
mine,../I,sphere,{NAME},20,2,300,10,mean,0
mine,../I,sphere,../../$x$,20,2,300,10,mean,1e9
"""
LONELY = """
algorithms: { only: { variant: spso } }
problems: { cost: }
experiments:
  main: { sizes: [{ dimensions: 2, evaluations: 400 }], runs: 1 }
"""
NO_MINIMUM = "BOUNDS = (-1, 1)\n\ndef evaluate(x):\n    return 6000 + float(x @ x)\n"
# An iteration of STPSO costs four evaluations, so its budget is not that of the others.
UNEQUAL = """
algorithms: { calm: { variant: calm }, stpso: { variant: stpso } }
problems: { sphere: }
experiments:
  main: { sizes: [{ particles: 20, dimensions: 2, iterations: 20 }], runs: 8 }
"""
OWN = '''"""Calm PSO."""

from pso_core.swarm import Standard


class Parameters(Standard):
    inertia = 0.4
'''


def text(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", re.sub(r"</?a\b[^>]*>", "", page.read_text()))).split())


def between(*names):
    return f"study == 'arena' and a in {list(names)} and b in {list(names)}"


@pytest.fixture(scope="module")
def site(quick_run):
    return quick_run / "reports"


@pytest.fixture(scope="module")
def results(quick_run):
    return Results(quick_run / "results")


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("small"))
    studies = {"mine.yaml": AWKWARD, "mine.csv": PUBLISHED, "lonely.yaml": LONELY, "unequal.yaml": UNEQUAL}
    for name, content in studies.items():
        project.write(f"studies/{name}", content)
    project.write("functions/cost.py", NO_MINIMUM)
    project.write("variants/calm.py", OWN)
    project.run("--config", "studies=mine,lonely,unequal")
    return project.root


def badges(page):
    return re.findall(r'<span class="badge [^>]*>(.*?)</span>', page.read_text())


def test_the_front_page_opens_with_the_stored_verdicts(quick_run, site):
    stored = papers_table(quick_run / "results").set_index("paper")
    shown = [badge.lower() for badge in badges(site / "index.html")]
    assert shown == stored.to_numpy().ravel().tolist()
    assert set(stored["reproduced"]) == {"unclear"}  # eight runs
    assert stored.loc["jamous2015", "survives_shift"] == "no"
    assert badges(site / "study-jamous2015.html") == ["Unclear", "No", "No"]
    opening = text(site / "index.html").partition("The counts behind")[0]
    assert "only until the optimum is moved" in opening
    assert not re.search("A12|BBOB|reading|weakly|wrong algorithm", opening)


def test_the_counts_behind_the_verdicts_are_those_of_the_tables(quick_run, site):
    printed = Project(quick_run).table("replication").query("reading == 'as_printed' and not repeated")
    papers = pd.read_csv(site / "tables/papers.csv", index_col="paper")
    assert papers["agrees"].to_dict() == printed["verdict"].eq("agrees").groupby(printed["paper"]).sum().to_dict()
    assert papers.loc["iqbal2005", "other_reading"].startswith("diagonal")
    assert "PSOCM: biased" in papers.loc["jamous2015", "moved_optimum"]


def test_every_published_number_and_figure_is_on_its_papers_page(results, site):
    for study in results.of_kind("paper"):
        page = (site / study.page).read_text()
        assert page[: page.index('id="readings"')].count("<small>ours ") == len(study.record.published)
        drawn = set(re.findall(rf"figures/{study.name}-as_printed-figure-(\w+)-", page))
        assert len(drawn) == len(study.record.figures)


def test_a_near_miss_is_marked_as_not_reproduced(results, site):
    for study in results.of_kind("paper"):
        page = (site / study.page).read_text()
        misses = re.findall(r">(.) [^<]+ <small>near miss", page[: page.index('id="readings"')])
        assert misses == ["✗"] * len(study.replication.query("reading == 'as_printed' and verdict == 'close'"))
        assert "≈" not in page


def test_one_word_says_that_a_number_is_reproduced(site):
    for page in site.glob("*.html"):
        ours = re.sub(
            r"<td.*?</td>|<pre.*?</pre>|<[^>]*>", "", page.read_text(), flags=re.S
        )  # less what study files say
        assert not re.findall(r"\b(agrees?|agreements?|loosely|matches)\b", ours), page.name


def test_each_term_is_linked_once_where_a_page_first_uses_it(site):
    anchors = set(re.findall(r'<div id="(.*?)"><dt>', (site / "glossary.html").read_text()))
    assert {"a12", "bbob", "reading", "reproduced"} <= anchors
    for page in set(site.glob("*.html")) - {site / "glossary.html"}:
        links = Counter(re.findall(r'href="glossary.html#(.*?)"', page.read_text()))
        assert links.keys() <= anchors and set(links.values()) == {1}, page.name
    assert "glossary.html#bbob" in (site / "study-arena.html").read_text()
    assert "glossary.html#reading" in (site / "study-nie2011.html").read_text()


def test_links_to_the_glossary_leave_names_code_and_other_links_alone():
    untouched = '<title>A12</title><main><h1>A12</h1><a href="x">A12</a><code>A12</code><img alt="A12">A123 '
    linked = glossary.linked(f"{untouched}A12, A12 and Readings")
    plain = re.sub(r' class="term"| title="[^"]*"', "", linked.removeprefix(untouched))
    assert plain == '<a href="glossary.html#a12">A12</a>, A12 and <a href="glossary.html#reading">Readings</a>'


def test_functions_and_algorithms_are_named_as_in_papers(site):
    assert "f15 Rastrigin, rotated, 10-D" in text(site / "study-arena.html")
    assert "BIPOP-CMA-ES" in text(site / "index.html") and "bipop_cma_es" not in text(site / "index.html")
    assert "bbob_f" not in text(site / "study-arena.html") + text(site / "variant-dpso.html")
    assert [algorithm_title("jso"), algorithm_title("jso", built_in=False)] == ["jSO", "jso"]
    assert problem_title("shifted sphere 2-D, 9 particles", "sphere", "Sphere") == "shifted Sphere, 2-D, 9 particles"
    assert unambiguous({"dpso": "DPSO", "DPSO": "DPSO", "de": "DE"}) == {"dpso": "dpso", "DPSO": "DPSO", "de": "DE"}


def test_unequal_iterations_are_drawn_over_evaluations(site):
    assert ">Evaluations<" in (site / "figures/nie2011-as_printed-figure-1-evaluations.svg").read_text()
    assert "unequal evaluations" in text(site / "study-nie2011.html")
    assert not list(site.glob("figures/xie2002-*-evaluations.svg"))


def test_quick_scale_is_marked_on_every_page_figure_and_latex_table(site, small):
    for pattern in ("*.html", "figures/*.svg", "tables/*.tex"):
        assert {"quick scale" in path.read_text().lower() for path in site.glob(pattern)} == {True}
        assert {"quick scale" in path.read_text().lower() for path in (small / "reports").glob(pattern)} == {False}


def test_an_algorithm_keeps_its_style_unless_another_in_its_study_has_the_colour(results):
    styles = {study.name: study.styles for study in results.studies}
    assert styles["xie2002"]["DF_3"] == styles["nie2011"]["DPSO"] == styles["arena"]["dpso"]
    assert styles["nie2011"]["STPSO"].marker == styles["arena"]["stpso"].marker
    for own in styles.values():
        assert len({(style.colour, style.marker) for style in own.values()}) == len(own)
        assert len(own) > 11 or len({style.colour for style in own.values()}) == len(own)


def test_a_variants_page_opens_as_a_scorecard(quick_run, results, site):
    assert badges(site / "variant-psocm.html") == ["No", "Not run", "No", "Biased", "Not run", "Not run"]
    pair = Project(quick_run).table("pairs").query(between("psocm", "ldwpso")).iloc[0]
    chance = pair["a12"] if pair["a"] == "psocm" else 1 - pair["a12"]
    opening = text(site / "variant-psocm.html").partition("Against its nearest rivals")[0]
    assert f"beats one of LDWPSO {chance:.0%} of the time" in opening and "Run: pso explain psocm" in opening
    assert "Better than standard PSO" not in [row.question for row in scorecard.rows(results, "ldwpso")]


def test_the_closing_words_are_the_scorecard(quick_run, small):
    assert closing_words(quick_run / "results", "reports") == ""
    name, *lines, see = closing_words(small / "results", "reports").splitlines()
    assert (name, see) == ("calm", "  See reports/variant-calm.html")
    assert "It is standard PSO with other constants" in lines[1]
    assert lines[2] == "  Better than standard PSO? Not run."
    assert lines[3] == "      It needs the study arena. Run: pso run --config studies=lonely,mine,unequal,arena"
    on_the_page = re.findall(r"\w+", text(small / "reports/variant-calm.html"))
    assert " ".join(re.findall(r"\w+", " ".join(lines))) in " ".join(on_the_page)


def test_curves_and_boxes_show_a_variant_beside_its_neighbours_from_its_best_problem_to_its_worst(quick_run, results):
    entry = variants.entries(results, "gpso")[0]
    _, (curves, boxes) = rivals.figures(entry)
    place = entry.view.ranked.index("gpso")
    expected = {"gpso", "ldwpso", entry.view.ranked[place - 1], entry.view.ranked[place + 1]}
    assert set(curves.plot.names) == set(map(algorithm_title, expected)) and curves.plot.titles == boxes.plot.titles
    tests = Project(quick_run).table("tests").query(between("gpso", "ldwpso"))
    chances = tests["a12"].where(tests["a"] == "gpso", 1 - tests["a12"]).set_axis(tests["problem"])
    problems = [{entry.view.short_title(p): p for p in chances.index}[title] for title in boxes.plot.titles]
    assert chances[problems[0]] == chances.max() and chances[problems[-1]] == chances.min()
    runs = Project(quick_run).table("runs").query("study == 'arena' and algorithm == 'gpso'")
    errors = runs.loc[runs["problem"] == problems[0], "error"].clip(lower=1e-8)
    assert boxes.plot.panels[0].boxes[0][2:] == pytest.approx(errors.quantile([0, 0.25, 0.5, 0.75, 1]).tolist())
    assert max(curves.plot.panels[0].series[0].y[-1], 1e-8) == pytest.approx(errors.median())


def test_an_error_ratio_comes_with_its_interval_and_never_beside_unbiased(results):
    for label, shift in bias.entries(results.bias_study).items():
        said = bias.sentence(results.bias_study, label, shift)
        assert said.count("times as large") == said.count("times as large (95% interval")
        assert ("times as large" in said) == (shift.moved.verdict != "unbiased")


@pytest.mark.parametrize("departures", [[], ["It made 8 runs, not 30."], None])
def test_a_competitions_rules_are_claimed_only_if_they_were_kept(small, tmp_path, departures):
    results = shutil.copytree(small / "results", tmp_path / "results")
    reports = shutil.copytree(small / "reports", tmp_path / "reports")
    described, path = Descriptions.read(results), results / "descriptions.parquet"
    described.studies["lonely"] = described.studies["lonely"].replace(competition=2022, departures=departures)
    write_table(described.table(), path, read_provenance(path))
    write_study(results, reports, "lonely")
    page = text(write_front(results, reports).with_name("study-lonely.html"))
    assert ("It was run under the rules of the CEC 2022" in page) == (departures == [])
    assert ("Not run under the competition's rules It made 8 runs, not 30." in page) == bool(departures)


def test_a_study_of_unequal_budgets_does_not_pass_for_the_arena(small):
    described = Descriptions.read(small / "results")
    described.studies["unequal"] = described.studies["unequal"].replace(every_variant=True)
    assert Standings(small / "results", described).arena is None


def test_a_function_without_a_minimum_shows_values_and_no_errors(small):
    best = Project(small).table("runs").query("study == 'lonely'")["best"].item()
    assert f"{best:.3f}" in text(small / "reports/study-lonely.html")
    (figure,) = small.glob("reports/figures/lonely-*.svg")
    assert ">Gap to the lowest value found<" in figure.read_text()


def test_the_arena_is_broken_down_by_class_and_at_a_tenth_of_the_budget(quick_run):
    done, pair = Project(quick_run), between("dpso", "spso")
    parts = done.table("breakdown").query(pair)
    parts["a12"] = parts["a12"].where(parts["a"] == "dpso", 1 - parts["a12"])
    classes, whole = parts.query("by == 'class'"), done.table("pairs").query(pair).iloc[0]
    assert classes["problems"].tolist() == [5, 4, 5, 5, 5]
    overall = whole["a12"] if whole["a"] == "dpso" else 1 - whole["a12"]
    assert (classes["a12"] * classes["problems"]).sum() / 24 == pytest.approx(overall)
    assert parts.query("by == 'budget'")["a12"].item() != overall


def test_no_page_loads_more_than_3_mb(site):
    for page in site.glob("*.html"):
        loaded = [
            page,
            *site.glob("assets/*"),
            *(site / src for src in re.findall(r'<img src="([^"#]+)', page.read_text())),
        ]
        assert sum(path.stat().st_size for path in loaded) < 3e6, page.name


def test_known_answers_and_awkward_names_reach_the_page(small):
    page = text(small / "reports/study-mine.html")
    assert "as printed, 1 of 2 is reproduced (0 strongly, 1 weakly); 0 near misses, 1 far off." in page
    assert badges(small / "reports/study-mine.html") == ["Partly", "Not run", "Not run"]
    assert "Its 2 claims, tested on our runs: 1 supported and 1 not supported." in page
    assert all(name in page for name in (NAME, "../../$x$", "<script>alert(1)</script> $x$", "True <i>claim</i>"))
    assert all(re.fullmatch(r"[a-z0-9._-]+", path.name) for path in (small / "reports").rglob("*"))
    assert "'=False claim" in (small / "reports/tables/mine-claims.csv").read_text()
    assert "Nothing is tested here" in text(small / "reports/study-lonely.html")


def test_a_rebuild_draws_no_figure_again_and_keeps_other_files(small, tmp_path):
    site = shutil.copytree(small / "reports", tmp_path / "reports")
    (site / "README.md").write_text("mine")
    drawn = {path: path.stat().st_ino for path in site.glob("figures/*")}
    write_site(small / "results", site)
    assert drawn and drawn == {path: path.stat().st_ino for path in site.glob("figures/*")}
    assert (site / "README.md").read_text() == "mine"


def test_the_front_makes_what_is_missing_and_removes_the_pages_of_a_study_that_is_gone(small, tmp_path):
    results = shutil.copytree(small / "results", tmp_path / "results")
    reports = shutil.copytree(small / "reports", tmp_path / "reports")
    described, path = Descriptions.read(results), results / "descriptions.parquet"
    del described.studies["lonely"]
    write_table(described.table(), path, read_provenance(path))
    (reports / "tables/mine-claims.csv").unlink()
    write_front(results, reports)
    assert (reports / "tables/mine-claims.csv").exists() and not list(reports.glob("[!.]*/*lonely*"))
    assert not (reports / "study-lonely.html").exists()


def test_latex_tables_with_awkward_names_compile(small, pdflatex):
    assert "Missing character" not in pdflatex([path.read_text() for path in small.glob("reports/tables/*.tex")])
