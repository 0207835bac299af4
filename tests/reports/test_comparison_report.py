import html
import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from pso_core import compare
from pso_core.errors import UserError
from pso_core.reports import write_comparison
from pso_core.reports.comparison import across, answers, sentences, within
from pso_core.reports.comparison.places import places_of
from pso_core.reports.comparison.view import View
from pso_core.reports.style import styles_for
from pso_core.reports.tables import MAX_ROWS, Column, Table


def view_of(runs, **options):
    comparison = compare(runs, **options)
    return View(comparison, "", styles_for(comparison.algorithms))


def lead(page):
    return html.unescape(re.search(r'<p class="lead">(.*?)</p>', page.read_text(), re.S)[1])


def test_the_first_sentence_names_the_winner(comparison_report):
    assert lead(comparison_report / "index.html") == (
        "<b>A&B_1%</b> has the best mean rank, 1.00, among 9 algorithms on 12 problems. "
        "Across problems, <b>A&B_1%</b> is significantly better than all 8 others."
    )


def test_names_stay_text_and_never_become_paths(comparison_report, awkward_names):
    assert list(comparison_report.parent.parent.iterdir()) == [comparison_report.parent]
    assert list(comparison_report.parent.iterdir()) == [comparison_report]
    assert all(re.fullmatch(r"[a-z0-9._-]+", path.name) for path in comparison_report.rglob("*"))
    assert len(list(comparison_report.glob("algorithm-*.html"))) == len(awkward_names)
    assert not any("<b>A&" in page.read_text() for page in comparison_report.glob("*.html"))


def test_sources_are_named_without_their_folders(comparison_report):
    page = (comparison_report / "index.html").read_text()
    assert "from my &lt;runs&gt;.csv" in page and str(comparison_report.parent) not in page


def test_a_csv_keeps_full_precision_and_disarms_formulas(comparison_report, ladder, awkward_names):
    table = pd.read_csv(comparison_report / "tables/medians.csv", converters={"worst": float})
    runs = ladder(awkward_names, runs=20).query("algorithm == '=1+1' and problem == 'f0'")
    assert table.set_index(["algorithm", "problem"]).at[("'=1+1", "f0"), "worst"] == runs["value"].max()
    assert not any(",=1" in path.read_text() or "\n=1" in path.read_text() for path in comparison_report.rglob("*.csv"))


def test_no_algorithm_is_placed_above_one_that_beats_it(ladder):
    """B's median is a hair ahead of C's, but nearly half of its runs are far behind all of C's."""
    runs = ladder("XC", runs=40).query("algorithm == 'C'")
    steady = runs.assign(value=100.0 + runs["run"] - 99.0 * (runs["run"] < 19))
    skewed = runs.assign(algorithm="B", value=np.where(runs["run"] < 21, 100.0, 1e6 + runs["run"]))
    view = view_of(pd.concat([steady, skewed, runs.assign(algorithm="D", value=1e9)]), post_hoc="a12")
    assert view.comparison.algorithms == ["B", "C", "D"] and view.opponents("C", 1, "here") == ["B", "D"]
    table = across.ranking(view)
    assert [[cell.text for cell in row[:3]] for row in table.rows()[:2]] == [["C", "1", "2.00"], ["B", "2", "1.00"]]
    assert "C beats B" in table.note and sentences.leaders(view).startswith("C comes first")


def test_places_follow_chains_of_wins_and_are_shared_in_a_circle():
    ranks = pd.Series({"a": 1.0, "b": 2.0, "c": 3.0, "d": 4.0, "e": 4.0})
    assert places_of(ranks) == {"a": 1, "b": 2, "c": 3, "d": 4, "e": 4}
    assert list(places_of(ranks, [("c", "a"), ("e", "c")])) == ["b", "d", "e", "c", "a"]
    assert places_of(ranks, [("a", "b"), ("b", "d"), ("d", "a")]) == {"a": 1, "b": 1, "d": 1, "c": 4, "e": 5}


def test_pages_print_titles_and_the_downloads_keep_the_names(ladder):
    view = replace(view_of(ladder("ab")), titles={"a": "Alpha", "b": "Beta", "f0": "f0 Sphere"})
    assert sentences.standing(view, "a") == "Across problems, Alpha is significantly better than Beta."
    assert [cell.text for cell in within.tests(view).rows()[0][:4]] == ["f0 Sphere", "Alpha", "Beta", "Alpha"]
    assert within.tests(view).csv().splitlines()[1].startswith(b"f0,a,b,a,")


def test_each_side_of_a_pair_sees_it_from_its_own_side(ladder):
    view = view_of(ladder("ABC"))
    assert sentences.standing(view, "B") == "Across problems, B is significantly better than C, and worse than A."
    rows = [[cell.text for cell in row] for row in across.opponents(view, "B").rows()]
    assert [row[:5] + row[7:] for row in rows] == [
        ["A", "▼ worse", "0", "0", "12", "0.00", "0.00", "1.00"],
        ["C", "▲ better", "12", "0", "0", "1.00", "0.00", "0.00"],
    ]
    assert [cell.text for cell in within.effects_by_problem(view, "B").rows()[0]] == ["f0", "0.00 ▼", "1.00 ▲"]
    assert [cell.text for cell in across.win_tie_loss(view).rows()[1]] == ["B", "0/0/12", "–", "12/0/0"]


def test_pairs_are_ordered_by_rank_whatever_the_order_of_the_names(ladder):
    comparison = compare(ladder("BCA"), post_hoc="a12")
    view = View(comparison, "", styles_for("ABC"), outside=("A",))
    for table in (answers.matrix(view), across.win_tie_loss(view)):
        assert [row[0].text for row in table.rows()] == [c.title for c in table.columns[1:]] == ["B", "C", "A *"]
    assert [cell.text for cell in answers.matrix(view).rows()[1]] == ["C", "0.00 ▼▼", "–", "1.00 ▲▲"]


def test_the_two_answers_are_told_apart_and_say_what_was_detectable(ladder):
    view = view_of(ladder("AB", problems=4), post_hoc="a12")
    assert sentences.standing(view, "B") == (
        "On these problems, B is significantly worse than A. On problems like these, B does not differ significantly "
        "from A; the sample is too small to have shown any difference."
    )
    twins = view_of(pd.concat(ladder("AB").query("algorithm == 'B'").assign(algorithm=name) for name in "XY"))
    least = np.ceil(100 * twins.comparison.pairs["detectable_here"].item()) / 100
    assert sentences.answer(twins, "X", "here").endswith(f"an A12 of {least:.2f} would likely have been detected.")


def test_the_first_sentences_say_when_the_tests_disagree(ladder):
    runs = ladder("XB", problems=24).query("algorithm == 'B'")
    large = runs["problem"].str[1:].astype(int) < 15
    ours = runs.assign(algorithm="A", value=runs["value"] * np.where(large, 1.001e9, 1e-3))
    said = sentences.headline(view_of(pd.concat([ours, runs.assign(value=runs["value"] * np.where(large, 1e9, 1))])))
    assert "B is significantly better than A. But the tests disagree" in said
    assert "On these problems, B is significantly worse than A." in said


def test_a_lead_that_is_not_significant_is_not_sold_as_one(ladder):
    assert sentences.headline(view_of(ladder("AB", problems=5))).endswith("no pair differs significantly.")
    tied = view_of(ladder("ABC").assign(value=0.0))
    assert sentences.headline(tied).startswith("All 3 algorithms have the same mean rank")
    assert sentences.place(tied, "B") == "joint 1st of 3"


def test_untested_pairs_are_not_reported(ladder):
    view = view_of(ladder("ABC"), control="C")
    assert sentences.standing(view, "A") == "Across problems, A is significantly better than C."
    assert [cell.text for cell in across.win_tie_loss(view).rows()[0]] == ["A", "–", "–", "12/0/0"]


@pytest.mark.parametrize(
    ("change", "options", "says"),
    [
        (lambda runs: runs.query("run == 0"), {"maximize": True}, "C has the best mean rank"),
        (lambda runs: runs.query("problem == 'f0' and algorithm != 'C'"), {}, "among 2 algorithms on 1 problem."),
        (lambda runs: runs.query("problem != 'f0' or algorithm != 'C'"), {}, "on 11 problems"),
        (lambda runs: runs.assign(value=runs["value"].mask(runs["algorithm"] == "A", np.nan)), {}, "B has the best"),
    ],
    ids=["one value each", "two on one problem", "a missing problem", "failed runs"],
)
def test_thin_or_broken_results_still_give_a_report(tmp_path, ladder, change, options, says):
    page = write_comparison(compare(change(ladder("ABC")), **options), tmp_path)
    assert says in lead(page)
    assert not re.search(r">\s*(nan|None)\b", "".join(path.read_text() for path in tmp_path.glob("*.html")))


def test_a_page_shows_part_of_a_huge_table_and_the_downloads_hold_all():
    table = Table("t", "Numbers", pd.DataFrame({"n": range(5000)}), [Column("n", "N")])
    assert table.shown == MAX_ROWS
    assert table.csv().splitlines()[-1] == b"4999" and "4999 \\\\" in table.latex()


def test_a_new_report_removes_the_old_ones_files_and_no_others(tmp_path, ladder):
    mine = [tmp_path / "notes.html", tmp_path / "tables" / "mine.csv", tmp_path / "algorithm-mine.html"]
    for path in mine:
        path.parent.mkdir(exist_ok=True)
        path.write_text("mine")
    write_comparison(compare(ladder(["a", "gone"])), tmp_path)
    assert list(tmp_path.rglob("*gone*"))
    write_comparison(compare(ladder(["a", "b"])), tmp_path)
    assert not list(tmp_path.rglob("*gone*"))
    assert [path.read_text() for path in mine] == ["mine"] * 3


def test_a_file_in_the_way_is_not_overwritten(tmp_path, ladder):
    page = tmp_path / "index.html"
    page.write_text("my home page")
    for out, message in ((tmp_path, "index.html is not from an earlier comparison"), (page, "is a file")):
        with pytest.raises(UserError, match=message):
            write_comparison(compare(ladder("ab")), out)
    assert list(tmp_path.iterdir()) == [page] and page.read_text() == "my home page"


def test_a_manifest_cannot_reach_outside_its_folder(tmp_path, ladder):
    outside, folder = tmp_path / "thesis.tex", tmp_path / "report"
    outside.write_text("mine")
    folder.mkdir()
    (folder / ".comparison-files.json").write_text(json.dumps({"../thesis.tex": "", str(outside): ""}))
    write_comparison(compare(ladder("ab")), folder)
    assert outside.read_text() == "mine"
