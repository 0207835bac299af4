"""The tables and figures that look at each problem."""

from collections.abc import Collection, Iterable

import pandas as pd

from pso_core.reports.comparison import sentences
from pso_core.reports.comparison.across import SIGNS
from pso_core.reports.comparison.answers import P_VALUES, TONES
from pso_core.reports.comparison.view import HERE, View
from pso_core.reports.escaping import slug
from pso_core.reports.figures import Figure
from pso_core.reports.plots.effects import Effects
from pso_core.reports.tables import Column, Table, TableCell, numeric
from pso_core.reports.wording import fixed, number, paragraph, percent, whole

A12 = "A12 is the chance that a run of one algorithm beats a run of the other, ties halved; 0.5 is no effect."
# A longer table shows only these of each problem's eleven targets, so that its page stays light.
_MOST_RUNNING_TIMES, _FEW_TARGETS = 6_000, (2, 5, 10)


def problem_column(view: View) -> Column:
    """The first of a table with a column for each algorithm. The note must give `view.budgets`."""
    return Column(0, "Problem", view.short_title)


def _matrix(rows: Iterable[tuple], names: Iterable[str], cells: Iterable[TableCell], order: list[str]) -> pd.DataFrame:
    """The parts of each row's key, then a cell for each algorithm in `order`."""
    found: dict[tuple, dict[str, TableCell]] = {}
    for row, name, cell in zip(rows, names, cells, strict=True):
        found.setdefault(row, {})[name] = cell
    return pd.DataFrame([[*row, *map(named.get, order)] for row, named in found.items()], dtype=object)


def by_problem(view: View, cells: Iterable[TableCell], order: list[str]) -> tuple[pd.DataFrame, list[Column]]:
    """The frame and columns of a table of problems by algorithms. `cells` are in the order of the summary's rows."""
    summary = view.comparison.summary
    frame = _matrix(zip(summary["problem"], strict=True), summary["algorithm"], cells, order)
    return frame, [problem_column(view), *view.columns(order, 1)]


def medians(view: View) -> Table:
    summary = view.summary
    best = summary["rank"] == summary.groupby("problem")["rank"].transform("min")
    digits = view.digits("median", 5)
    rows = zip(summary["problem"], summary["algorithm"], summary["median"], best, strict=True)
    cells = (
        view.with_feasibility(TableCell(number(median, digits[p]), median, tone="best" if first else ""), p, name)
        for p, name, median, first in rows
    )
    note = paragraph(
        view.budgets,
        "The best of each row is bold.",
        sentences.measure(view),
        sentences.feasibility(view),
        "The CSV also has the run counts, quartiles, means, deviations and extremes.",
    )
    caption = "Median on each problem" if view.has_runs else "Value on each problem"
    return Table(f"{view.prefix}medians", caption, *by_problem(view, cells, view.order), note, summary, "matrix")


def success_rates(view: View) -> Table | None:
    summary = view.comparison.summary
    if view.comparison.target is None:
        return None
    cells = (TableCell(percent(rate), rate, tone="" if rate else "faint") for rate in summary["success_rate"])
    reach = f"The share of runs that reach {number(view.comparison.target)}."
    note = paragraph(view.budgets, reach, sentences.targets(view))
    export = summary[["problem", "algorithm", "runs", "success_rate"]]
    return Table(f"{view.prefix}success", "Success rates", *by_problem(view, cells, view.order), note, export, "matrix")


def running_times(view: View) -> Table | None:
    ert = everything = view.comparison.ert
    if ert.empty:
        return None
    if len(ert) > _MOST_RUNNING_TIMES:
        ert = ert[ert.groupby(["problem", "algorithm"]).cumcount().isin(_FEW_TARGETS)]
    cells = (
        TableCell(number(time), time, tone="" if hits else "faint")
        for time, hits in zip(ert["ert"], ert["successes"], strict=True)
    )
    frame = _matrix(zip(ert["problem"], ert["target"], strict=True), ert["algorithm"], cells, view.order)
    columns = [problem_column(view), numeric(1, "Target", number), *view.columns(view.order, 2)]
    note = paragraph(
        view.budgets,
        "The evaluations spent by all runs, per run that reaches the target; ∞ where none does.",
        sentences.targets(view),
        "The CSV has more targets." if len(ert) < len(everything) else "",
    )
    name = f"{view.prefix}running-times"
    return Table(name, "Expected running time", frame, columns, note, everything, "matrix", repeated=2)


def tests(view: View) -> Table | None:
    if not view.has_runs:
        return None
    interval = f"{view.confidence} interval"
    columns = [
        Column("problem", "Problem", view.short_title),
        *(Column(key, key.capitalize(), view.title) for key in ("a", "b", "better")),
        *P_VALUES,
        numeric("a12", "A12", fixed),
        numeric("a12_low", "from", fixed, interval),
        numeric("a12_high", "to", fixed, interval),
        *([numeric("detectable", "Detectable A12", fixed)] if view.questions else []),
    ]
    note = f"Each row is a {view.test_within}. A12 is the chance that a run of A beats a run of B, ties halved."
    note = paragraph(view.budgets, note)
    return Table(f"{view.prefix}tests", "Tests on each problem", view.comparison.per_problem, columns, note)


def effect_sizes(view: View, name: str, among: Collection[str] | None = None) -> Figure | None:
    """The plot of an algorithm's A12 on each problem, against every opponent or only those `among` these."""
    mine = view.within[(view.within["a"] == name) & view.within["b"].isin(among or view.order)]
    if mine.empty:
        return None
    rows = {
        other: tuple(zip(part["a12"], part["outcome"], strict=True)) for other, part in mine.groupby("b", sort=False)
    }
    means: tuple[tuple[float, ...], ...] = ()
    if HERE in view.questions:
        overall = view.across[view.across["a"] == name].set_index("b").loc[list(rows), ["a12", "a12_low", "a12_high"]]
        means = tuple(map(tuple, overall.to_numpy().tolist()))
    plot = Effects(view.title(name), tuple(map(view.title, rows)), tuple(rows.values()), means)
    whom = "every opponent" if len(rows) == len(view.pairs_of(name)) else f"{len(rows)} of its opponents"
    note = f"Every problem, against {whom}. {A12} Wins and losses are those of the corrected rank-sum tests."
    return Figure(f"{view.prefix}effects-{slug(name)}", f"Effect sizes of {view.title(name)}", plot, note)


def effects_by_problem(view: View, name: str) -> Table | None:
    mine = view.within[view.within["a"] == name]
    if mine.empty:
        return None
    opponents = mine["b"].unique().tolist()
    position = {problem: index for index, problem in enumerate(view.problems)}
    mine = mine.sort_values("problem", key=lambda problems: problems.map(position), kind="stable")
    cells = (
        TableCell(f"{a12:.2f}{SIGNS[outcome]}", a12, tone=TONES[outcome])
        for a12, outcome in zip(mine["a12"].tolist(), mine["outcome"].tolist(), strict=True)
    )
    frame = _matrix(zip(mine["problem"].tolist(), strict=True), mine["b"].tolist(), cells, opponents)
    columns = [problem_column(view), *view.columns(opponents, 1, "centre")]
    note = paragraph(
        view.budgets,
        f"The chance that a run of {view.title(name)} beats a run of the column's algorithm (A12, ties halved).",
        f"▲ is a win and ▼ a loss, by a {view.test_within}.",
        view.missed_within,
        "The CSV has the p-values and intervals.",
    )
    caption, export = f"Where {view.title(name)} wins and loses", mine.drop(columns="outcome")
    return Table(f"{view.prefix}where-{slug(name)}", caption, frame, columns, note, export, "matrix")


def results(view: View, name: str) -> Table:
    mine = view.summary[view.summary["algorithm"] == name]
    statistics = {"median": "Median"}
    if view.has_runs:
        statistics |= {"q1": "Lower quartile", "q3": "Upper quartile", "mean": "Mean", "sd": "SD", "best": "Best"}
    digits = mine["problem"].map(view.digits("median", 5)).tolist()
    shown = {
        key: [
            TableCell(number(value, 3 if key == "sd" else count), value)
            for value, count in zip(mine[key].tolist(), digits, strict=True)
        ]
        for key in statistics
    }
    columns = [
        Column("problem", "Problem", view.short_title),
        numeric("rank", "Rank", "{:g}".format),
        numeric("runs", "Runs", whole),
        *([numeric("failed", "Failed", whole)] if mine["failed"].any() else []),
        *([numeric("feasibility_rate", "Feasible", percent)] if view.infeasible else []),
        *(Column(key, title, kind="number") for key, title in statistics.items()),
        *([] if view.comparison.target is None else [numeric("success_rate", "Success", percent)]),
    ]
    rank = f"The rank is that of its median among {len(view.order)} algorithms."
    note = paragraph(view.budgets, rank, sentences.measure(view), sentences.feasibility(view), sentences.targets(view))
    frame = mine.assign(**{key: pd.Series(cells, mine.index, object) for key, cells in shown.items()})
    caption, export = f"Results of {view.title(name)} on each problem", mine[[column.key for column in columns]]
    return Table(f"{view.prefix}results-{slug(name)}", caption, frame, columns, note, export)
