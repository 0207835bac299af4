"""The site of the quick run, and of a small study whose answers are known."""

import html
import re
import shutil

import pandas as pd
import pytest
from support import Project

from pso_core.reports import write_site
from pso_core.reports.site.results import Results
from pso_core.reports.site.verdict import variant_answers

PAPERS = ["xie2002", "iqbal2005", "yang2009", "nie2011", "jamous2015"]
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
problems: { sphere: }
experiments:
  main: { sizes: [{ dimensions: 2, evaluations: 100 }], runs: 1 }
"""


def text(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", " ", page.read_text())).split())


def between(*names):
    return f"study == 'arena' and a in {list(names)} and b in {list(names)}"


@pytest.fixture(scope="module")
def site(quick_run):
    return quick_run / "reports"


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("small"))
    for name, content in {"mine.yaml": AWKWARD, "mine.csv": PUBLISHED, "lonely.yaml": LONELY}.items():
        project.write(f"studies/{name}", content)
    project.run("--config", "studies=mine,lonely")
    return project.root


def test_the_front_page_counts_what_the_tables_hold(quick_run, site):
    printed = Project(quick_run).table("replication").query("reading == 'as_printed' and not repeated")
    agrees = printed["verdict"].eq("agrees").groupby(printed["paper"]).sum()
    assert f"As printed, {agrees.sum()} of 634 published numbers agree" in text(site / "index.html")
    papers = pd.read_csv(site / "tables/papers.csv", index_col="paper")
    assert papers["agrees"].to_dict() == agrees.to_dict()
    assert papers.loc["iqbal2005", "other_reading"].startswith("diagonal")
    assert "psocm: biased" in papers.loc["jamous2015", "moved_optimum"]


def test_every_published_number_and_figure_is_on_its_papers_page(site):
    cells = figures = 0
    for paper in PAPERS:
        page = (site / f"study-{paper}.html").read_text()
        cells += page[: page.index('id="readings"')].count("<small>ours ")
        figures += len(set(re.findall(rf"figures/{paper}-as_printed-figure-(\w+)-", page)))
    assert (cells, figures) == (644, 23)


def test_unequal_iterations_are_drawn_over_evaluations(site):
    assert ">Evaluations<" in (site / "figures/nie2011-as_printed-figure-1-evaluations.svg").read_text()
    assert "unequal evaluations" in text(site / "study-nie2011.html")
    assert not list(site.glob("figures/xie2002-*-evaluations.svg"))


def test_quick_scale_is_marked_on_every_page_figure_and_latex_table(site, small):
    for pattern in ("*.html", "figures/*.svg", "tables/*.tex"):
        assert {"quick scale" in path.read_text().lower() for path in site.glob(pattern)} == {True}
        assert {"quick scale" in path.read_text().lower() for path in (small / "reports").glob(pattern)} == {False}


def test_an_algorithm_has_one_style_and_no_other_in_its_study_shares_it(quick_run):
    results = Results(quick_run / "results")
    studies = {study.name: study for study in results.studies}
    assert studies["xie2002"].styles["DF_3"] == studies["nie2011"].styles["DPSO"] == studies["arena"].styles["dpso"]
    assert all(len(set(study.styles.values())) == len(study.styles) for study in results.studies)


def test_a_variants_page_opens_with_its_answer(quick_run, site):
    said = variant_answers(quick_run / "results", ["psocm"])["psocm"]
    assert " ".join(said) in text(site / "variant-psocm.html")[:2500]
    pair = Project(quick_run).table("pairs").query(between("psocm", "ldwpso")).iloc[0]
    chance = pair["a12"] if pair["a"] == "psocm" else 1 - pair["a12"]
    assert said[1].startswith(f"A run of psocm beats a run of ldwpso {chance:.0%} of the time")
    assert said[-1].startswith("psocm is biased") and variant_answers(quick_run / "results") == {}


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
    assert "As printed, 1 of 2 published numbers agree with our runs (0 close, 1 differ)." in page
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


def test_latex_tables_compile(site, small, pdflatex):
    shown = html.unescape(re.search(r'<pre id="latex">(.*?)</pre>', (site / "variant-dpso.html").read_text(), re.S)[1])
    files = [*site.glob("tables/nie2011-*.tex"), *site.glob("tables/papers.tex"), *small.glob("reports/tables/*.tex")]
    assert "Missing character" not in pdflatex([shown, *(path.read_text() for path in files)])
