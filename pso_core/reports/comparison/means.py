"""The table that papers print: mean ± deviation of every algorithm on every problem, tested against one of them."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from pso_core.reports.comparison import sentences
from pso_core.reports.comparison.answers import TONES
from pso_core.reports.comparison.view import View
from pso_core.reports.comparison.within import by_problem
from pso_core.reports.escaping import slug
from pso_core.reports.tables import Table, TableCell
from pso_core.reports.wording import MISSING, number, paragraph

_SIGNS = {1: " +", 0: " =", -1: " −"}
_WORDS = {1: "win", 0: "tie", -1: "loss"}
_TOTALS = ["wins", "ties", "losses"]


def _scientific(value: float, digits: int) -> str:
    """The value with an exponent of two digits always, so that a column's numbers line up."""
    return f"{value:.{digits - 1}e}".replace("-", "−") if math.isfinite(value) else number(value)


def _mean_and_deviation(mean: float, sd: float, digits: int, plain: bool) -> str:
    if math.isnan(mean):
        return MISSING
    if plain:
        return f"{number(mean, digits)} ± {number(sd, 2)}"
    return f"{_scientific(mean, digits)} ± {_scientific(sd, min(digits - 1, 3))}"


def _facts(view: View, name: str, seconds: Mapping[str, float]) -> pd.DataFrame:
    """A row per problem and algorithm. `outcome` and the totals are those of `name` against that algorithm."""
    facts = {key: view.summary[key].to_numpy() for key in ("problem", "algorithm", "runs", "mean", "sd")}
    means, problems = view.summary["mean"], view.summary["problem"]
    if view.infeasible:  # a mean over a few lucky runs is not the best
        facts["feasibility_rate"] = (rates := view.summary["feasibility_rate"]).to_numpy()
        means = means.where(rates == rates.groupby(problems).transform("max"))
    best = means.groupby(problems).transform("max" if view.comparison.maximize else "min")
    facts["best"] = ((means == best) & np.isfinite(best)).to_numpy()
    tests = view.within[view.within["a"] == name]
    places = list(zip(facts["problem"], facts["algorithm"], strict=True))
    for key in ("outcome", "p_adjusted"):
        found = dict(zip(zip(tests["problem"].tolist(), tests["b"].tolist(), strict=True), tests[key], strict=True))
        facts[key] = [found.get(place, math.nan) for place in places]
    for key in _TOTALS:
        found = {row["b"]: row[key] for row in view.pairs_of(name)}
        facts[key] = pd.array([found.get(algorithm) for algorithm in facts["algorithm"]], dtype="Int64")
    return pd.DataFrame(facts | {"cpu_seconds": [seconds.get(algorithm, math.nan) for algorithm in facts["algorithm"]]})


def _totals(facts: pd.DataFrame, order: Sequence[str]) -> list[list[TableCell]]:
    each = facts.drop_duplicates("algorithm").set_index("algorithm").loc[order]
    counts = ["" if pd.isna(row[0]) else "/".join(map(str, row)) for row in each[_TOTALS].to_numpy()]
    rows = [["+/=/−", *counts]]
    if each["cpu_seconds"].notna().any():
        rows.append(["CPU s/run", *map(number, each["cpu_seconds"])])
    return [[TableCell(text) for text in row] for row in rows]


def table(view: View, name: str, seconds: Mapping[str, float] | None = None) -> Table | None:
    """`name` comes first, and the signs are its. `seconds` holds the CPU time of a run, where that is known."""
    if not view.has_runs:
        return None
    facts, title = _facts(view, name, seconds or {}), view.title(name)
    order = [name, *(other for other in view.order if other != name)]
    digits = view.digits("mean", 5 if view.without_minimum else 4)
    cells = []
    columns = ("problem", "algorithm", "mean", "sd", "best", "outcome")
    for problem, algorithm, mean, sd, best, outcome in zip(*(facts[key].tolist() for key in columns), strict=True):
        text = _mean_and_deviation(mean, sd, digits[problem], problem in view.without_minimum)
        tone = paragraph(TONES.get(outcome, ""), "best" if best else "")
        cell = TableCell(text + _SIGNS.get(outcome, ""), mean, tone=tone)
        cells.append(view.with_feasibility(cell, problem, algorithm))
    timed = facts["cpu_seconds"].notna()
    note = paragraph(
        view.budgets,
        f"The best mean of each row is bold. + says that {title} is better than the column's algorithm, − that it is "
        f"worse, and = that no difference is shown, by a {view.test_within}.",
        view.missed_within,
        view.legend,
        sentences.measure(view),
        sentences.feasibility(view),
        "Only the algorithms that were feasible most often can be bold." if view.infeasible else "",
        "CPU time is that of a median run, averaged over the problems, without compiling." if timed.any() else "",
        f"{MISSING} marks a time that is not known." if timed.any() and not timed.all() else "",
    )
    return Table(
        f"{view.prefix}means-{slug(name)}",
        f"Mean ± standard deviation of {title} and its opponents",
        *by_problem(view, cells, order),
        note,
        facts.assign(outcome=facts["outcome"].map(_WORDS)),
        "matrix",
        totals=_totals(facts, order),
        repeated=2,
    )
