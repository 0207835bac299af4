"""The table of means ± deviations that papers print."""

import io
import re

import pandas as pd

from pso_core import compare
from pso_core.reports.comparison import means
from pso_core.reports.comparison.view import View
from pso_core.reports.style import styles_for


def view_of(runs, **settings):
    comparison = compare(runs, **settings)
    return View(comparison, "", styles_for(sorted(comparison.algorithms)))


def by_hand():
    """The numbers 1 to 20 have the mean 10.5 and the deviation sqrt(35) = 5.9."""
    shifts = {"f1 10-D": {"mine": 100, "other": 0, "weak": 200}, "f2 10-D": {"mine": 0, "other": 0.5, "weak": 1000}}
    cells = [(name, f"{problem}, 99 evaluations", by) for problem, row in shifts.items() for name, by in row.items()]
    rows = [(name, problem, run, run + by) for name, problem, by in cells for run in range(1, 21)]
    return pd.DataFrame(rows, columns=["algorithm", "problem", "run", "value"])


def test_means_signs_totals_and_times():
    table = means.table(view_of(by_hand(), floor=1e-8), "mine", {"mine": 0.25, "weak": 2.0})
    assert [[cell.text for cell in row] for row in (*table.rows(), *table.totals)] == [
        ["f1 10-D", "1.10e+02 ± 5.9e+00", "1.05e+01 ± 5.9e+00 −", "2.10e+02 ± 5.9e+00 +"],
        ["f2 10-D", "1.05e+01 ± 5.9e+00", "1.10e+01 ± 5.9e+00 =", "1.01e+03 ± 5.9e+00 +"],
        ["+/=/−", "", "0/1/1", "2/0/0"],
        ["CPU s/run", "0.250", "–", "2.00"],
    ]
    assert table.note.startswith("10-D: 99 evaluations.")
    assert re.findall(r"\\textbf\{(.{8})", table.latex()) == ["1.05e+01"] * 2
    stored = pd.read_csv(io.BytesIO(table.csv())).set_index(["problem", "algorithm"])
    row = stored.loc[("f1 10-D, 99 evaluations", "weak"), ["mean", "best", "outcome", "wins", "cpu_seconds"]]
    assert row.tolist() == [210.5, False, "win", 2, 2.0]


def test_the_largest_mean_is_best_when_maximising():
    table = means.table(view_of(by_hand(), maximize=True), "mine")
    assert [["best" in cell.tone for cell in row[1:]] for row in table.rows()] == [[False, False, True]] * 2
    assert [[cell.text for cell in row] for row in table.totals] == [["+/=/−", "", "1/1/0", "0/0/2"]]


def test_many_algorithms_and_problems_fit_the_pages(ladder, awkward_names, pdflatex):
    names = [*awkward_names, *(f"opponent_{k}" for k in range(8))]
    text = means.table(view_of(ladder(names, problems=100, runs=3), floor=1e-8), "pso").latex()
    assert text.count("$\\pm$") - text.count("\\caption") == 100 * (len(names) - 1 + text.count("+/=/"))
    assert max(map(len, re.findall(r"begin\{tabular\}\{(\w+)\}", text))) <= 5
    assert not re.search("Overfull|Float too large|multiply defined", pdflatex([text]))
