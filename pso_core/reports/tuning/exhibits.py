"""The tables and the figure of a tuning."""

from collections import Counter
from typing import Any

import pandas as pd

from pso_core.analysis.tuning import BETTER, NONE_SHOWN, WORSE, TunedTest, Tuning
from pso_core.reports.comparison.answers import outcome_cell
from pso_core.reports.escaping import slug
from pso_core.reports.figures import Figure
from pso_core.reports.plots.intervals import Estimate, Intervals
from pso_core.reports.tables import Column, Table, numeric
from pso_core.reports.tuning.sentences import Title, tuned_parameters
from pso_core.reports.wording import effect, fixed, parameter_value, percent, rounded_up

OUTCOMES = {BETTER: 1, NONE_SHOWN: 0, WORSE: -1}


def _name(tuning: Tuning, *what: str) -> str:
    return slug("tuning", tuning.about["variant"], *what)


def _comparisons(tuning: Tuning) -> list[TunedTest]:
    return [test for test in tuning.tests if test.first != test.second]


def _tuned(test: TunedTest, title: Title) -> str:
    return f"only {title(test.first)}" if test.tuned == "first" else test.tuned


def comparisons_table(tuning: Tuning, title: Title = str) -> Table:
    tests, name = _comparisons(tuning), title(tuning.about["variant"])
    rows = [
        [
            *(title(test.second), _tuned(test, title), OUTCOMES[test.verdict]),
            effect(test.a12, test.a12_low, test.a12_high),
            rounded_up(test.detectable) if test.verdict == NONE_SHOWN else None,
        ]
        for test in tests
    ]
    columns = [
        *(Column(0, "Against"), Column(1, "Tuned"), Column(2, "Answer", outcome_cell)),
        Column(3, f"A12 ({1 - tuning.about['alpha']:.0%})"),
        numeric(4, "Detectable", fixed),
    ]
    note = (
        f"A12 is the chance that a run of {name} beats one of the rival's, on functions and seeds that the tuning "
        "never saw. A detectable A12 is one that the test would have found four times in five."
    )
    caption, frame = f"{name} before and after tuning", pd.DataFrame(rows, dtype=object)
    return Table(_name(tuning, "comparisons"), caption, frame, columns, note, pd.DataFrame(tests))


def comparisons_figure(tuning: Tuning) -> Figure:
    def label(test: TunedTest) -> str:
        how = {"neither": "Neither tuned", "first": "Only yours tuned", "both": "Both tuned"}[test.tuned]
        return how if test.second == tuning.about["standard"] else f"Both, against {test.second}"

    estimates = tuple(
        Estimate(label(test), test.a12, test.a12_low, test.a12_high, OUTCOMES[test.verdict])
        for test in _comparisons(tuning)
    )
    legend = tuple((outcome, verdict) for verdict, outcome in OUTCOMES.items())
    plot = Intervals(estimates, "A12: the chance that its run wins", legend, neutral=0.5)
    note = "Tuning only your own method, as most papers do, flatters it. What counts is the row with both tuned."
    return Figure(_name(tuning, "comparisons"), f"{tuning.about['variant']} against standard PSO", plot, note)


def _spread(name: str, values: list[Any]) -> str:
    """The range of the numbers, and how often each other value occurs."""
    numbers = sorted({value for value in values if type(value) in (int, float)})
    ends = (
        [" to ".join(parameter_value(name, end) for end in dict.fromkeys([numbers[0], numbers[-1]]))] if numbers else []
    )
    others = Counter(parameter_value(name, value) for value in values if type(value) not in (int, float))
    return ", ".join([*ends, *(f"{word} ({count}×)" for word, count in others.most_common())])


def values_table(tuning: Tuning, algorithm: str, title: Title = str) -> Table | None:
    if not (parameters := tuned_parameters(tuning, algorithm)):
        return None
    rows = [
        [name, parameter_value(name, default), parameter_value(name, value), importance, words, _spread(name, found)]
        for name, default, words, value, found, importance in parameters
    ]
    columns = [
        *(Column(0, "Parameter"), Column(1, "Default"), Column(2, "Chosen"), numeric(3, "Importance", percent)),
        *(Column(4, "Range searched", kind="prose"), Column(5, "Found by the tunings", kind="prose")),
    ]
    chosen = "Tuning did not beat the defaults, so those are chosen."
    if tuning.against_defaults(algorithm).verdict == BETTER:
        chosen = "The chosen values are those of the tuning that did best on its unseen functions."
    note = (
        f"{chosen} Importance is the share of the variance among random candidates that a parameter explains alone. "
        "The rest comes from parameters acting together, and from noise."
    )
    frame, caption = pd.DataFrame(rows, dtype=object), f"The values found for {title(algorithm)}"
    export = pd.DataFrame(parameters, dtype=object).assign(found=[" ".join(map(str, p.found)) for p in parameters])
    return Table(_name(tuning, "values", algorithm), caption, frame, columns, note, export)
