"""The tables and figures that look across all problems."""

import pandas as pd

from pso_core.reports.comparison import sentences
from pso_core.reports.comparison.answers import P_VALUES, RECORD, TITLES, TONES, outcome_cell
from pso_core.reports.comparison.view import View
from pso_core.reports.escaping import slug
from pso_core.reports.figures import Figure
from pso_core.reports.plots.curves import Curves, Series
from pso_core.reports.plots.ranks import CriticalDifference, Rank
from pso_core.reports.tables import Column, Table, TableCell, numeric
from pso_core.reports.wording import fixed, paragraph, whole
from pso_core.statistics import NoteKind
from pso_core.statistics.pairwise import one_test

SIGNS = {1: " ▲", 0: "", -1: " ▼"}


def ranking(view: View, intervals: bool = True) -> Table:
    frame = view.comparison.ranks.assign(place=lambda ranks: ranks["algorithm"].map(view.places))
    frame = frame.sort_values("place", kind="stable", ignore_index=True)
    interval, counts = f"{view.confidence} interval", []
    ends = [numeric("low", "from", fixed, interval), numeric("high", "to", fixed, interval)]
    tests = {question: TITLES[question] for question in view.questions} if view.by_a12 else {"": "Other algorithms"}
    for question, title in tests.items():
        keys = [f"{key}_{question}".rstrip("_") for key in ("better_than", "alike", "worse_than")]
        for key, wanted in zip(keys, (1, 0, -1), strict=True):
            frame[key] = [len(view.opponents(name, wanted, question)) for name in frame["algorithm"]]
        counts += [numeric(keys[0], "beats", whole, title), numeric(keys[2], "loses", whole, title)]
    columns = [
        view.name_column("algorithm", "Algorithm"),
        numeric("place", "Place", whole),
        numeric("mean_rank", "Mean rank", fixed),
        *(ends if intervals and len(tests) == 1 else []),
        *counts,
    ]
    note = sentences.order(view)
    if ends[0] in columns:
        note += " The interval is a bootstrap over problems."
    counted = " The counts are of the others that it beats and loses to, on these problems and on problems like them."
    note += counted if view.by_a12 else f" Beating another takes a {view.test_across}."
    note += f" The tests' family is {view.all_pairs}."
    return Table(f"{view.prefix}ranking", "Ranking", frame, columns, note, frame)


def critical_difference(view: View) -> Figure:
    comparison = view.comparison
    row = {name: index for index, name in enumerate(view.ranked)}
    ranks = comparison.ranks[["algorithm", "mean_rank", "low", "high"]].to_numpy().tolist()
    ranks.sort(key=lambda rank: row[rank[0]])
    bars = (sorted(row[name] for name in names) for _, names in comparison.groups.groupby("group")["algorithm"])
    shown = tuple(Rank(view.marked(name), view.styles[name], *values) for name, *values in ranks)
    plot = CriticalDifference(shown, tuple(map(tuple, bars)), comparison.critical_difference)
    note = (
        f"Mean ranks with {view.confidence} bootstrap intervals. An upright bar joins algorithms between which no "
        f"difference is shown{' on problems like these' if view.by_a12 else ''} ({view.test_across}; the family "
        f"is {view.all_pairs})."
    )
    return Figure(f"{view.prefix}critical-difference", "Critical-difference diagram", plot, note)


def win_tie_loss(view: View) -> Table:
    records = view.comparison.win_tie_loss
    frame, columns = view.square({(r.a, r.b): _record_cell(r.wins, r.ties, r.losses) for r in records.itertuples()})
    rule = f"A win takes a {view.test_within}." if view.has_runs else "Each problem has one value, so the better wins."
    note = (
        f"The problems on which the row's algorithm wins/ties/loses against the column's. {rule} {view.missed_within}"
    )
    return Table(f"{view.prefix}win-tie-loss", "Wins, ties and losses", frame, columns, note, records, "matrix")


def _record_cell(wins: int, ties: int, losses: int) -> TableCell:
    tone = "" if wins == losses else TONES[1 if wins > losses else -1]
    if abs(wins - losses) * 2 > wins + ties + losses:
        tone += " strong"
    return TableCell(f"{wins}/{ties}/{losses}", wins - losses, tone=tone)


def pairs(view: View) -> Table:
    """The tests that referees ask for."""
    frame = _customary(view, view.comparison.pairs)
    columns = [
        view.name_column("a", "A"),
        view.name_column("b", "B"),
        Column("better", "Better", view.title),
        *_test_columns("A better", "B better"),
    ]
    return Table(f"{view.prefix}pairs", "Customary tests of each pair", frame, columns, _pairs_note(view), repeated=2)


def opponents(view: View, name: str) -> Table:
    """The tests that referees ask for, of `name` against each other algorithm."""
    frame = _customary(view, view.across[view.across["a"] == name])
    columns = [view.name_column("b", "Opponent"), Column("outcome", "Difference", outcome_cell), *RECORD]
    columns += _test_columns("better", "worse")
    rule = f" Winning a problem takes a {view.test_within}." if view.has_runs else ""
    export = frame.drop(columns="outcome")
    caption = f"Customary tests of {view.title(name)} against each other algorithm"
    note = f"{_pairs_note(view)} The p-values' family is {view.family(name, 'medians')}.{rule}"
    return Table(f"{view.prefix}opponents-{slug(name)}", caption, frame, columns, note, export)


def _customary(view: View, pairs: pd.DataFrame) -> pd.DataFrame:
    """The columns of the chosen test; where that is the one on A12, those of Wilcoxon's on medians in their place."""
    test = ["a", "b", "p_value", "p_adjusted", "better", "outcome", "p_a_better", "p_equivalent", "p_b_better"]
    return (one_test(pairs, "medians") if view.by_a12 else pairs).filter([*test, "wins", "ties", "losses"])


def _test_columns(better: str, worse: str) -> list[Column]:
    bayesian = "Bayesian probability"
    return [
        *P_VALUES,
        numeric("p_a_better", better, fixed, bayesian),
        numeric("p_equivalent", "equivalent", fixed, bayesian),
        numeric("p_b_better", worse, fixed, bayesian),
    ]


def _pairs_note(view: View) -> str:
    test = view.test_across
    if view.by_a12:
        test = f"{view.test_named('signed_rank')}; it depends on the problems' units, so no verdict rests on it"
    return (
        f"The p-values are from a {test}. The Bayesian signed-rank test gives the probability of each "
        f"outcome, where medians within {100 * view.comparison.rope:g}% of each other count as equivalent."
    )


def ecdf(view: View) -> Figure | None:
    points = view.comparison.ecdf
    if points.empty:
        return None
    series = tuple(
        Series.of(view.title(name), view.styles[name], points[points["algorithm"] == name], ["evaluations", "fraction"])
        for name in view.order
        if name not in view.outside
    )
    plot = Curves(series, "Evaluations", "Share of targets reached", log_x=True, log_y=False, steps=True)
    note = "The share of all pairs of run and target that is reached within so many evaluations. Higher is better."
    note = paragraph(note, *view.notes(NoteKind.ECDF), sentences.targets(view))
    return Figure(f"{view.prefix}ecdf", "Targets reached over time (ECDF)", plot, note)
