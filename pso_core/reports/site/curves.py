"""A study's own figures, and convergence on each of its problems."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from pso_core.analysis.collected import FLOOR
from pso_core.reports.escaping import slug
from pso_core.reports.figures import Figure
from pso_core.reports.plots.curves import MOST_IN_LEGEND, MOST_POINTS, POINTS_IN_A_CROWD, Curves, Series
from pso_core.reports.site.results import Results, Study
from pso_core.reports.tables import Column, Table, numeric
from pso_core.reports.wording import number, span, whole, words
from pso_core.studies.study import AS_PRINTED

MOST_PROBLEMS = 48  # drawn on one page


class Drawn(NamedTuple):
    """A study's figures as printed, and by each other reading that changes them."""

    printed: list[Figure]
    others: dict[str, list[Figure]]


def _series(study: Study, points: pd.DataFrame, columns: list[str]) -> tuple[Series, ...]:
    parts = dict(iter(points[columns].groupby(points["algorithm"])))
    most = POINTS_IN_A_CROWD if len(parts) > MOST_IN_LEGEND else MOST_POINTS
    return tuple(
        Series.of(name, style, parts[name], columns, most) for name, style in study.styles.items() if name in parts
    )


def _figures(study: Study, name: str, reading: str, points: pd.DataFrame) -> Iterator[Figure]:
    """Where iterations cost differently, the figure is drawn over evaluations, and as printed also the paper's way."""
    spec, x_name = study.spec["figures"][name], points["x_name"].iloc[0]
    spent = points.groupby("algorithm")["evaluations"].max()
    unequal = spec["x"] == "iteration" and (points["x_name"].nunique() > 1 or spent.max() > 1.01 * spent.min())
    axes = [("evaluations", "evaluations")] if unequal else []
    if not unequal or (reading == AS_PRINTED and points["x_name"].nunique() == 1):
        axes.append(("x", x_name))
    for column, label in axes:
        series = _series(study, points, [column, "mean", "mean_low", "mean_high"])
        by_cost = column == "evaluations"
        y_label = "Mean error" if spec["x"] == "iteration" else "Mean final error"
        plot = Curves(series, words(label).capitalize(), y_label, log_x=by_cost, floor=FLOOR)
        runs = span(points["runs"].min(), points["runs"].max())
        settings = points["problem"].unique()
        notes = [f"{settings[0]}."] * (len(settings) == 1) + [f"Means of {runs} runs, with 95% bootstrap bands."]
        if unequal:
            notes.append(
                f"An iteration's cost differs: the curves end at {span(spent.min(), spent.max())} evaluations."
            )
        if "assumed" in spec:
            notes.append(f"Assumed: {spec['assumed']}")
        caption = f"Figure {name}: {spec['title']}" + ", by evaluations" * by_cost
        yield Figure(slug(study.name, reading, "figure", name, column), caption, plot, " ".join(notes))


def figures(study: Study) -> Drawn:
    found: dict[str, list[Figure]] = {reading: [] for reading in study.spec["readings"]}
    for (name, reading), points in study.figures.groupby(["figure", "reading"], sort=False):
        found[reading] += _figures(study, name, reading, points)
    return Drawn(found.pop(AS_PRINTED), {reading: drawn for reading, drawn in found.items() if drawn})


def _printed(study: Study) -> pd.DataFrame:
    return study.curves[study.curves["reading"] == AS_PRINTED]


def problem_count(study: Study) -> int:
    return int(_printed(study)["problem"].nunique())


def _drawn(curves: pd.DataFrame) -> pd.DataFrame:
    """Where a page cannot hold every problem, it has the middle size of each function."""
    problems = curves.drop_duplicates("problem")
    if len(problems) > MOST_PROBLEMS:
        sizes = problems.groupby("function")["problem"]
        problems = problems[sizes.cumcount() == sizes.transform("size") // 2]
    return curves[curves["problem"].isin(problems["problem"].head(MOST_PROBLEMS))]


def convergence(results: Results, study: Study) -> list[Figure]:
    drawn = []
    for problem, points in _drawn(_printed(study)).groupby("problem", sort=False):
        plot = Curves(
            _series(study, points, ["evaluations", "median", "q1", "q3"]), "Evaluations", "Error", floor=FLOOR
        )
        note = "The median of the lowest error so far, with a band between the quartiles."
        function = results.functions[points["function"].iloc[0]]
        caption = str(problem) + f": {function['title'].partition(', ')[2]}" * (function["kind"] == "bbob")
        drawn.append(Figure(slug(study.name, "convergence", problem), caption, plot, note))
    return drawn


def final_errors(study: Study) -> Table:
    """For a study that has nothing to compare."""
    columns = [
        Column("problem", "Problem"),
        Column("algorithm", "Algorithm", study.name_cell),
        numeric("evaluations", "Evaluations", whole),
        *(numeric(key, title, number) for key, title in [("mean", "Mean"), ("median", "Median")]),
        *(numeric(key, title, number, "Quartiles") for key, title in [("q1", "lower"), ("q3", "upper")]),
    ]
    return Table(slug(study.name, "errors"), "Final errors", _printed(study).groupby("cell").tail(1), columns)
