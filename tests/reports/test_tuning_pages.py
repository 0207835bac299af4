"""What a reader sees of a tuning, from records whose numbers are made up."""

import html
import re
import shutil
from pathlib import Path

import pytest

from pso_core.analysis.scorecard import Duel
from pso_core.analysis.tuning import Cost, TunedParameter, TunedTest, Tuning, store_tunings
from pso_core.plugins.variant import load_variant
from pso_core.reports import describe_tuning, write_after_tuning, write_front
from pso_core.reports.manuscript.document import document_files
from pso_core.reports.manuscript.section import Choice, sections
from pso_core.reports.manuscript.tuning import at_the_defaults, tuning_part, tuning_warnings
from pso_core.reports.site import scorecard
from pso_core.reports.site.results import Results
from pso_core.reports.tuning import sentences
from pso_core.studies.study import load_study

STORED = Path(__file__).parents[1] / "release/650110e/results"  # in its study `mixed`, `climber` beats ldwpso
BETTER, TIED, WORSE = (
    (0.7, 0.64, 0.76, 0.6, "better"),
    (0.51, 0.45, 0.57, 0.583, "none shown"),
    (0.3, 0.2, 0.4, 0.6, "worse"),
)


def made_up(name="gpso", neither=BETTER, both=TIED, gain=BETTER, **about):
    tests = [TunedTest(name, "ldwpso", *row) for row in [("neither", *neither), ("first", *BETTER), ("both", *both)]]
    tests += [TunedTest(name, name, "first", *gain), TunedTest("ldwpso", "ldwpso", "first", *TIED)]
    parameters = [
        TunedParameter("particles", 40, "10 to 200", 17, [17, 40, 23], 0.31),
        TunedParameter("inertia", 0.9, "0 to 1", 1e-05, [1e-05, 0.9, 0.5], 0.02),
        TunedParameter("max_velocity", None, "0.5 to 10", None, [None, 2.0, None], 0.0),
        TunedParameter("social", 2.0, "", 2.0, [2.0] * 3, None),
    ]
    size = {"functions": 24, "splits": 6, "tunings": 12, "tries": 450, "runs": 16}
    usual = {"variant": name, "standard": "ldwpso", "rivals": [], "alpha": 0.05, "is_standard": False, "restated": []}
    usual |= {"scale": "full", "seed": 1, "command": "pso tune", "versions": {"pso_core": "0"}}
    usual |= {"digest": "", "digests": {}, "size": size | {"dimensions": [10], "evaluations": [20_000]}}
    costs = {name: Cost(1_234_567, 2, "ZeroDivisionError"), "ldwpso": Cost(7_654_321, 0, "")}
    return Tuning(usual | about, tests, dict.fromkeys(costs, parameters), costs)


def text(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", page.read_text())).split())


@pytest.fixture
def results(tmp_path):
    return shutil.copytree(STORED, tmp_path / "results", ignore=shutil.ignore_patterns("batches", "explanations"))


def tuned(results, **changes):
    """The results, with a tuning of `climber` in the version, size and seed that they have."""
    found = Results(results)
    digests = {name: found.variants[name].digest for name in ("climber", "ldwpso")}
    about = {"digests": digests, "configuration": found.provenance["configuration"]}
    store_tunings(results, [made_up("climber", **about | changes)])
    return Results(results)


@pytest.mark.parametrize(
    ("outcomes", "start", "end"),
    [
        ({"both": BETTER}, "The gain survives equal tuning", "70% of the time (95% interval 64% to 76%)."),
        ({"both": BETTER, "neither": TIED}, "No gain is shown at the defaults, but", "64% to 76%)."),
        ({}, "No gain is shown beyond tuning", "reliably detect only a rate of 59% or more."),
        ({"both": WORSE}, "After equal tuning it is worse", "20% to 40%)."),
        ({"both": (*BETTER[:4], "none shown")}, "No gain is shown beyond tuning", "the tuner's luck."),
    ],
)
def test_the_answer_is_one_sentence(outcomes, start, end):
    said = sentences.answer(made_up(**outcomes))
    assert said.startswith(start) and said.endswith(end) and ". " not in said


def test_the_page_needs_no_site_and_its_yaml_is_a_study(project):
    store_tunings(Path("results"), [tuning := made_up(restated=["inertia"])])
    assert write_after_tuning(Path("results"), Path("reports"), ["gpso"]) == []
    page = Path("reports/tuning-gpso.html")
    for said in (text(page), " ".join(describe_tuning(tuning, "reports").split())):
        assert sentences.answer(tuning) in said and "1,234,567 for gpso" in said and "ZeroDivisionError" in said
        assert "Tuning did not beat the defaults of ldwpso" in said and "its own ranges for inertia" in said
    assert "chosen on the arena's functions" in text(page)
    assert all((page.parent / to).exists() for to in re.findall(r'(?:href|src)="([^#"]+)', page.read_text()))

    project.write("studies/tuned.yaml", html.unescape(re.search('id="yaml">(.*?)</pre>', page.read_text(), re.S)[1]))
    algorithms = load_study("tuned").algorithms
    assert list(algorithms) == ["gpso", "ldwpso", "gpso_tuned"]
    entered = load_variant("gpso").resolve(algorithms["gpso_tuned"].parameters)
    assert (entered["particles"], entered["inertia"], entered["max_velocity"]) == (17, 1e-05, None)
    assert (
        "gpso_tuned were tuned on the BBOB functions" in (said := load_study("tuned").assumed[0]) and "flatters" in said
    )
    assert sentences.study_file(made_up(gain=TIED)) == ""


def test_a_variant_with_nothing_to_tune_is_said_to_have_had_no_equal_terms():
    tuning = made_up()
    assert sentences.unequal_terms(tuning) == ""
    tuning.parameters["gpso"] = []
    assert "only standard PSO could gain" in sentences.unequal_terms(tuning)


def test_a_win_is_at_the_defaults_until_tuning_has_run(results):
    found = Results(results)
    found.standings.against_standard = lambda _: Duel("ldwpso", 72, 0.6, 0.55, 0.65, 1, 0)
    said = scorecard.as_text(found, "climber")
    assert "Better than standard PSO? Yes, at the defaults." in said and "Not run. Run: pso tune climber" in said
    assert "pso tune" not in scorecard.as_text(tuned(results), "climber")


def test_a_tuning_of_another_version_or_size_says_so(results):
    assert scorecard.after_tuning(tuned(results), "climber").evidence == sentences.answer(made_up())
    old = tuned(results, digests={"climber": "another"})
    row = scorecard.after_tuning(old, "climber")
    assert row.badge.text == "Out of date" and "%" not in row.evidence
    assert tuning_part(old, "climber") is None and "leaves out the tuning" in tuning_warnings(old, "climber")[0]
    small = tuned(results, configuration="seed=9 positions=true")
    assert "made with seed=9, but" in scorecard.after_tuning(small, "climber").evidence
    assert "made with seed=9, but" in tuning_warnings(small, "climber")[0]


def test_the_manuscript_names_the_command_after_a_win_at_the_defaults(results):
    found = Results(results)
    (section,) = sections(found, "climber", Choice(studies=["mixed"]))
    assert re.search("is at the defaults of both.*pso tune climber", at_the_defaults(section))


@pytest.mark.slow
def test_the_site_links_the_tuning_and_the_manuscript_reports_it(results, pdflatex):
    reports = write_front(results, results.with_name("reports")).parent
    found = tuned(results)
    write_after_tuning(results, reports, ["climber"])
    for page in (reports / "index.html", reports / "variant-climber.html"):
        assert sentences.answer(made_up()) in text(page) and 'href="tuning-climber.html"' in page.read_text()
    assert 'href="variant-climber.html"' in (reports / "tuning-climber.html").read_text()

    files = document_files(found, "climber", sections(found, "climber", Choice(studies=["mixed"])), with_bias=False)
    section = files["main.tex"].decode().partition(r"\section{Equal tuning}")[2]
    assert all(part in section for part in ("No gain is shown beyond", r"\cite{akiba2019}", "1,234,567 for climber"))
    tables = [files[f"{name}.tex"].decode() for name in re.findall(r"\\input\{(.*?)\}", section)]
    assert len(tables) == 3 and not re.search("Overfull|Missing character", pdflatex(tables))
