"""Heat maps of a study's experiments that sweep two parameters."""

from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from pso_core.analysis.collected import FLOOR
from pso_core.analysis.sweeps import SweptPair, swept_pairs
from pso_core.reports.escaping import slug
from pso_core.reports.figures import Figure
from pso_core.reports.plots.heat_map import HeatMap
from pso_core.reports.site.curves import measure
from pso_core.reports.site.results import Study
from pso_core.reports.wording import paragraph
from pso_core.wording import counted

MOST_PROBLEMS = 12  # that get a heat map of their own


class Maps(NamedTuple):
    """`overall` covers all the `problems`. If they are several, `each` has the first ones alone."""

    overall: Figure
    each: list[Figure]
    problems: int


def _maps(study: Study, swept: SweptPair) -> Maps:
    (first, rows), (second, columns) = study.record.experiments[swept.experiment].sweep.items()
    title, problems = f"{swept.algorithm} by {first} and {second}", list(swept.medians)

    def figure(name: str, caption: str, values: pd.Series, note: str, floor: float | None = None) -> Figure:
        plot = HeatMap(first, tuple(map(str, rows)), second, tuple(map(str, columns)), tuple(values), floor)
        return Figure(slug(study.name, "sweep", swept.experiment, swept.algorithm, name), caption, plot, note)

    def of_problem(problem: str) -> Figure:
        note = paragraph(
            f"Median final {measure(study, [problem]).lower()} of {counted(swept.runs, 'run')}.",
            "An infeasible run counts as ∞." if study.is_constrained else "",
        )
        return figure(problem, f"{title}: {study.titles[problem]}", swept.medians[problem], note, FLOOR)

    each = [of_problem(problem) for problem in problems[:MOST_PROBLEMS]]
    if len(problems) == 1:
        return Maps(each[0], [], 1)
    note = (
        f"On each problem, the {len(swept.medians)} pairs of values are ranked by the median result of "
        f"{counted(swept.runs, 'run')}; 1 is best. These are the mean ranks over {len(problems)} problems."
    )
    return Maps(figure("ranks", f"{title}: mean rank", swept.mean_ranks, note), each, len(problems))


def heat_maps(study: Study) -> Iterator[Maps]:
    return (_maps(study, swept) for swept in swept_pairs(study.record, study.cells, study.curves))
