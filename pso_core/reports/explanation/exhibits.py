"""The tables and figures of an explanation."""

from contextlib import suppress
from typing import Any

import pandas as pd

from pso_core.analysis.ablation import HELPS, HURTS, NONE_SHOWN, Explanation
from pso_core.plugins.ablation import JOINED
from pso_core.reports.escaping import slug
from pso_core.reports.explanation import sentences
from pso_core.reports.figures import Figure
from pso_core.reports.plots.intervals import Estimate, Intervals
from pso_core.reports.plots.search import Diversity, History
from pso_core.reports.plots.sweep import Sweep
from pso_core.reports.style import told_apart, usual_style
from pso_core.reports.tables import Column, Table, TableCell, numeric

_TONES = {HELPS: "good", HURTS: "bad"}
_OUTCOMES = {HELPS: 1, NONE_SHOWN: 0, HURTS: -1}
_NUMBERS = ["a12", "a12_low", "a12_high", "effect", "detectable"]
_LARGE = 0.21  # from one half: what Vargha and Delaney (2000) call a large effect


def _name(explanation: Explanation, *what: str) -> str:
    return slug("explain", *explanation.key.split("-"), *what)


def _a12(value: float) -> str:
    return f"{value:.3f}"


def parts_table(explanation: Explanation) -> Table | None:
    rows = [
        [
            row.part,
            sentences.change(explanation, row),
            *([row.a12, sentences.interval(row)] if sentences.is_alone(row) else [None, None]),
            TableCell(row.effect, tone=_TONES.get(row.effect, "")) if sentences.is_alone(row) else sentences.NOT_ALONE,
        ]
        for row in sentences.parts(explanation)
    ]
    if not rows:
        return None
    columns = [Column(0, "Part"), Column(1, "Put back"), numeric(2, "A12", _a12), Column(3, "Interval")]
    keys = ["part", "kind", "value", *_NUMBERS, "together", "obstacle", "failure"]
    return Table(
        _name(explanation, "parts"),
        f"What each part of {sentences.subject(explanation)} does",
        pd.DataFrame(rows, dtype=object),
        [*columns, Column(4, "Effect")],
        sentences.method(explanation),
        explanation.findings[keys],
    )


def _estimate(name: str, row: Any) -> Estimate:
    return Estimate(name, row.a12, row.a12_low, row.a12_high, _OUTCOMES[row.effect])


def parts_figure(explanation: Explanation) -> Figure | None:
    tested = [_estimate(sentences.label(row), row) for row in sentences.parts(explanation) if pd.isna(row.failure)]
    note = "Each part's mean A12 with its corrected interval."
    if any(JOINED in one.name for one in tested):
        note += " Names joined by + were taken out together."
    legend = tuple((outcome, effect) for effect, outcome in _OUTCOMES.items())
    plot = Intervals(tuple(tested), "A12: with the part against without", legend, neutral=0.5)
    caption = f"The parts of {sentences.subject(explanation)}"
    return Figure(_name(explanation, "parts"), caption, plot, note) if tested else None


def problems_table(explanation: Explanation) -> Table | None:
    rows = explanation.tests.dropna(subset="problem")
    if rows.empty:
        return None
    labels = {row.part: sentences.label(row) for row in rows.itertuples()}
    cells: dict[str, list[TableCell]] = {}
    for row in rows.itertuples():
        tone = "good" if row.a12 >= 0.5 + _LARGE else "bad" if row.a12 <= 0.5 - _LARGE else ""
        cells.setdefault(row.problem, []).append(TableCell(f"{row.a12:.2f}", row.a12, tone=tone))
    titles = sentences.titles(explanation)
    frame = pd.DataFrame([[titles[problem], *row] for problem, row in cells.items()], dtype=object)
    columns = [Column(0, "Problem"), *(Column(k, title, kind="number") for k, title in enumerate(labels.values(), 1))]
    note = (
        f"The chance that a run with the part beats one without. Shaded from {0.5 + _LARGE:g} up and from "
        f"{0.5 - _LARGE:.2f} down, where an effect is called large. These are not tested one by one."
    )
    export = rows[["problem", "part", "together", "a12"]]
    return Table(_name(explanation, "problems"), "A12 on each problem", frame, columns, note, export, "matrix")


def search_figures(explanation: Explanation) -> list[Figure]:
    """There are none where an earlier release made the explanation."""
    about, titles = explanation.about, sentences.titles(explanation)
    if not (found := {titles[problem]: pair for problem, pair in explanation.searches.items()}):
        return []
    names = {"Standard PSO": about["standard"], about["variant"]: about["variant"]}
    styles = dict(reversed(told_apart({name: usual_style(variant) for name, variant in names.items()}).items()))
    figures = [Figure(_name(explanation, "diversity"), "Diversity and exploration", Diversity(found, styles))]
    if history := History.of(found, list(styles)):
        figures.append(Figure(_name(explanation, "history"), "Search history", history))
    return figures


def sweep_figure(explanation: Explanation, name: str) -> Figure:
    rows, default = sentences.sweeps(explanation)[name], sentences.value(explanation.about["defaults"][name])
    (whole,) = explanation.rows("whole").itertuples()
    tried = (_estimate(sentences.value(row.value), row) for row in rows[rows["against"] == "standard"].itertuples())
    estimates = [_estimate(default, whole), *tried]
    with suppress(ValueError):  # words keep their order
        estimates = sorted(estimates, key=lambda one: float(one.name.removeprefix("×")))
    plot = Sweep(name, default, tuple(estimates))
    return Figure(
        _name(explanation, "sweep", name), f"Other values of {name}", plot, sentences.sweep(explanation, name)
    )


def sweeps_table(explanation: Explanation) -> Table | None:
    swept = explanation.rows("sweep")
    if swept.empty:
        return None
    cells: dict[tuple[str, str], list[Any]] = {}
    for row in swept.itertuples():
        if pd.isna(row.failure):
            outcome = TableCell(sentences.OUTCOMES[row.effect], tone=_TONES.get(row.effect, ""))
            cells.setdefault((row.part, row.value), []).extend([row.a12, sentences.interval(row), outcome])
        else:
            cells[row.part, row.value] = [None, None, "cannot run"] * 2
    frame = pd.DataFrame([[name, sentences.value(value), *row] for (name, value), row in cells.items()], dtype=object)
    columns = [Column(0, "Parameter"), Column(1, "Value")]
    for k, group in ((2, "Against standard PSO"), (5, "Against the default")):
        titles = enumerate(("Interval", "Outcome"), k + 1)
        columns += [numeric(k, "A12", _a12, group), *(Column(key, title, group=group) for key, title in titles)]
    note = (
        f"A12 is the chance that a run with this value wins, from {explanation.about['size']['sweep_runs']} runs on "
        "each problem. Each half's intervals are Bonferroni-corrected for all the values that ran."
    )
    if swept["failure"].notna().any():
        note += " The CSV says why a value cannot run."
    export = swept[["part", "value", "against", *_NUMBERS, "failure"]].rename(columns={"part": "parameter"})
    return Table(_name(explanation, "sweeps"), "Other values of its parameters", frame, columns, note, export)
