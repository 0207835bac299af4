"""The two answers for each pair: on these problems, and on problems like these."""

from typing import Any

import pandas as pd

from pso_core.reports.comparison.view import HERE, LIKE, View
from pso_core.reports.escaping import slug
from pso_core.reports.tables import Column, Table, TableCell, numeric
from pso_core.reports.wording import MISSING, effect, fixed, p_value, paragraph, whole

TONES = {1: "good", 0: "", -1: "bad"}
TITLES = {HERE: "On these problems", LIKE: "On problems like these"}
_TESTS = {
    HERE: "the runs are the sample, and the mean A12 is tested with Brunner and Munzel's variance",
    LIKE: "the functions are the sample, for Wilcoxon's signed-rank test and the Hodges-Lehmann estimate of A12",
}
_EFFECTS = {HERE: "a12", LIKE: "a12_like"}
_OUTCOMES = {1: "▲ better", 0: "none shown", -1: "▼ worse"}
_MARKS = {1: "▲", 0: "–", -1: "▼"}
P_VALUES = (numeric("p_value", "raw", p_value, "p-value"), numeric("p_adjusted", "corrected", p_value, "p-value"))
RECORD = tuple(
    numeric(key, title, whole, "Problems") for key, title in [("wins", "won"), ("ties", "tied"), ("losses", "lost")]
)


def outcome_cell(outcome: Any) -> TableCell:
    return TableCell(_OUTCOMES[outcome], outcome, tone=TONES[outcome])


def matrix(view: View) -> Table | None:
    """Every pair, in the order of the ranking."""
    if not view.questions:
        return None
    cells = {}
    for row in view.across.itertuples():
        outcomes = [getattr(row, f"outcome_{question}") for question in view.questions]
        tone = TONES[max(outcomes, key=abs)] + (" strong" if abs(sum(outcomes)) == 2 else "")
        marks = "".join(_MARKS[outcome] for outcome in outcomes)
        cells[row.a, row.b] = TableCell(f"{row.a12:.2f} {marks}", row.a12, tone=tone)
    frame, columns = view.square(cells)
    which = "The first mark answers for these problems, the second for" if HERE in view.questions else "Marks are for"
    note = (
        "The chance that a run of the row's algorithm beats a run of the column's (A12), as the mean over the "
        f"problems. {which} problems like these: ▲ better, ▼ worse, – no difference shown. The tests are "
        f"{view.corrected} over {view.all_pairs}."
    )
    if view.of_one.with_control:
        note += " A variant's own page corrects over its own pairs alone, and so may show more differences."
    return Table(f"{view.prefix}matrix", "Each pair, best first", frame, columns, note, view.comparison.pairs, "matrix")


def pairs(view: View) -> Table | None:
    """A row for each pair."""
    if not view.questions:
        return None
    rows = view.comparison.pairs[["a", "b"]].merge(view.across, on=["a", "b"])
    names = [view.name_column("a", "A"), view.name_column("b", "B")]
    return _table(view, "answers", "Both answers for each pair, from A's side", rows, names, view.all_pairs)


def opponents(view: View, name: str) -> Table | None:
    """`name` against each other algorithm: the table for a manuscript."""
    if not view.questions:
        return None
    rows, caption = view.across[view.across["a"] == name], f"{view.title(name)} against each other algorithm"
    return _table(view, f"answers-{slug(name)}", caption, rows, [view.name_column("b", "Opponent")], view.family(name))


def _table(view: View, name: str, caption: str, rows: pd.DataFrame, names: list[Column], family: str) -> Table:
    columns, shown = [*names], {}
    for question in view.questions:
        a12, title = _EFFECTS[question], TITLES[question]
        effects = rows[[a12, f"{a12}_low", f"{a12}_high"]].to_numpy().tolist()
        shown[f"effect_{question}"] = [TableCell(effect(*values), values[0]) for values in effects]
        undecided = rows[f"outcome_{question}"] == 0
        shown[f"missed_{question}"] = [
            (TableCell(fixed(least), least) if pd.notna(least) else TableCell("none")) if open_ else TableCell(MISSING)
            for least, open_ in zip(rows[f"detectable_{question}"], undecided, strict=True)
        ]
        columns += [
            Column(f"outcome_{question}", "answer", outcome_cell, group=title),
            Column(f"effect_{question}", f"A12 ({view.confidence})", kind="number", group=title),
            numeric(f"p_{question}_adjusted", "p", p_value, title),
        ]
        if view.with_control:
            columns.append(numeric(f"p_{question}_adjusted_all_pairs", "p, all pairs", p_value, title))
        columns.append(Column(f"missed_{question}", "detectable", kind="number", group=title))
    columns += RECORD
    frame = rows.assign(**{key: pd.Series(cells, rows.index, object) for key, cells in shown.items()})
    note = paragraph(
        "A12 is the chance that a run beats one of the opponent's.",
        *(f"{TITLES[question]}, {_TESTS[question]}." for question in view.questions),
        f"Tests are two-sided, at level {view.comparison.alpha:g}, and {view.corrected} over {family}.",
        f"“p, all pairs” is corrected over {view.all_pairs}, as the ranking is." if view.with_control else "",
        "Intervals are not corrected. A detectable A12 is one that the test would have found four times in five.",
    )
    export = rows.drop(columns=rows.filter(regex="^outcome").columns)
    return Table(f"{view.prefix}{name}", caption, frame, columns, note, export, repeated=len(names))
