"""The tables and figures that look across all problems."""

from typing import Any

import pandas as pd

from pso_core.reports.comparison.view import View
from pso_core.reports.escaping import slug
from pso_core.reports.figures import Figure
from pso_core.reports.plots.curves import Curves, Series
from pso_core.reports.plots.ranks import CriticalDifference, Rank
from pso_core.reports.tables import Cell, Column, Table, numeric
from pso_core.reports.wording import fixed, p_value, whole

TONES = {1: "good", 0: "", -1: "bad"}
SIGNS = {1: " ▲", 0: "", -1: " ▼"}
_OUTCOMES = {1: "▲ better", 0: "none shown", -1: "▼ worse"}


def ranking(view: View, intervals: bool = True) -> Table:
    frame = view.comparison.ranks.assign(place=lambda ranks: ranks["algorithm"].map(view.places))
    counts = pd.crosstab(view.across["a"], view.across["outcome"]).reindex(columns=[1, 0, -1], fill_value=0)
    frame = frame.join(counts.set_axis(["better_than", "alike", "worse_than"], axis=1), on="algorithm")
    interval, tests = f"{view.confidence} interval", "Other algorithms"
    ends = [numeric("low", "from", fixed, interval), numeric("high", "to", fixed, interval)]
    columns = [
        view.name_column("algorithm", "Algorithm"),
        numeric("place", "Place", whole),
        numeric("mean_rank", "Mean rank", fixed),
        *(ends if intervals else []),
        numeric("better_than", "beats", whole, tests),
        numeric("alike", "ties", whole, tests),
        numeric("worse_than", "loses to", whole, tests),
    ]
    bootstrap = "; the interval is a bootstrap over problems" if intervals else ""
    note = (
        f"Algorithms are ranked by their median on each problem{bootstrap}. "
        f"Beating another takes a {view.test_across}; a tie means only that no difference is shown."
    )
    return Table(f"{view.prefix}ranking", "Ranking", frame, columns, note)


def critical_difference(view: View) -> Figure:
    comparison = view.comparison
    row = {name: index for index, name in enumerate(comparison.algorithms)}
    ranks = comparison.ranks[["algorithm", "mean_rank", "low", "high"]].to_numpy().tolist()
    plot = CriticalDifference(
        tuple(Rank(name, view.styles[name], *values) for name, *values in ranks),
        tuple(
            tuple(sorted(map(row.__getitem__, names))) for _, names in comparison.groups.groupby("group")["algorithm"]
        ),
        comparison.critical_difference,
    )
    note = (
        f"Mean ranks with {view.confidence} bootstrap intervals. An upright bar joins algorithms between which no "
        f"difference is shown ({view.test_across})."
    )
    return Figure(f"{view.prefix}critical-difference", "Critical-difference diagram", plot, note)


def win_tie_loss(view: View) -> Table:
    cells = {
        (row.a, row.b): Cell(
            f"{row.wins}/{row.ties}/{row.losses}", row.wins - row.losses, tone=_lean(row.wins, row.ties, row.losses)
        )
        for row in view.comparison.win_tie_loss.itertuples()
    }
    frame = pd.DataFrame([[a, *(cells.get((a, b)) for b in view.order)] for a in view.order], dtype=object)
    columns = [view.name_column(0, "Algorithm"), *algorithm_columns(view, view.order, 1, "centre")]
    rule = f"A win takes a {view.test_within}." if view.has_runs else "Each problem has one value, so the better wins."
    note = f"The problems on which the row's algorithm wins/ties/loses against the column's. {rule}"
    export = view.comparison.win_tie_loss
    return Table(f"{view.prefix}win-tie-loss", "Wins, ties and losses", frame, columns, note, export, "matrix")


def _lean(wins: int, ties: int, losses: int) -> str:
    if wins == losses:
        return ""
    strong = abs(wins - losses) * 2 > wins + ties + losses
    return TONES[1 if wins > losses else -1] + " strong" * strong


def algorithm_columns(view: View, names: list[str], first: int, kind: str = "number") -> list[Column]:
    """Keyed by position from `first`, since an algorithm may be called anything, `problem` too."""
    return [Column(key, name, kind=kind, style=view.styles[name]) for key, name in enumerate(names, first)]


def pairs(view: View) -> Table:
    columns = [
        view.name_column("a", "A"),
        view.name_column("b", "B"),
        Column("better", "Better"),
        *_test_columns("A better", "B better"),
    ]
    return Table(f"{view.prefix}pairs", "Pairs across problems", view.comparison.pairs, columns, _pairs_note(view))


def opponents(view: View, name: str) -> Table:
    """`name` against each other algorithm: the table for a manuscript."""
    frame = view.across[view.across["a"] == name]
    problems = "Problems"
    columns = [
        view.name_column("b", "Opponent"),
        Column("outcome", "Difference", outcome_cell),
        *(
            numeric(key, title, whole, problems)
            for key, title in (("wins", "won"), ("ties", "tied"), ("losses", "lost"))
        ),
        *_test_columns("better", "worse"),
    ]
    rule = f" Winning a problem takes a {view.test_within}." if view.has_runs else ""
    export = frame.drop(columns="outcome")
    caption = f"{name} against each other algorithm"
    return Table(f"{view.prefix}opponents-{slug(name)}", caption, frame, columns, _pairs_note(view) + rule, export)


def outcome_cell(outcome: Any) -> Cell:
    return Cell(_OUTCOMES[outcome], outcome, tone=TONES[outcome])


def _test_columns(better: str, worse: str) -> list[Column]:
    bayesian = "Bayesian probability"
    return [
        numeric("p_value", "raw", p_value, "p-value"),
        numeric("p_adjusted", "corrected", p_value, "p-value"),
        numeric("p_a_better", better, fixed, bayesian),
        numeric("p_equivalent", "equivalent", fixed, bayesian),
        numeric("p_b_better", worse, fixed, bayesian),
    ]


def _pairs_note(view: View) -> str:
    return (
        f"The p-values are from a {view.test_across}. The Bayesian signed-rank test gives the probability of each "
        f"outcome, where medians within {100 * view.comparison.rope:g}% of each other count as equivalent."
    )


def ecdf(view: View) -> Figure | None:
    points = view.comparison.ecdf
    if points.empty:
        return None
    series = tuple(
        Series.of(name, view.styles[name], points[points["algorithm"] == name], ["evaluations", "fraction"])
        for name in view.order
    )
    plot = Curves(series, "Evaluations", "Share of targets reached", log_x=True, log_y=False, steps=True)
    note = "The share of all pairs of run and target that is reached within so many evaluations. Higher is better."
    return Figure(f"{view.prefix}ecdf", "Targets reached over time (ECDF)", plot, " ".join([note, *view.notes(True)]))
