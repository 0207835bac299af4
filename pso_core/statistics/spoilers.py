"""Warnings of what spoils a comparison, however well it is computed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from pso_core.statistics.given import Results
from pso_core.statistics.settings import Settings
from pso_core.statistics.ties import NEGLIGIBLE
from pso_core.wording import listing

_SAME_BUDGET = 1.02  # a last generation may overshoot


def on_input(results: Results, settings: Settings) -> Iterator[str]:
    """The reader's notes, and the warnings that the runs themselves call for."""
    yield from results.notes
    yield from results.if_maximized if settings.maximize else results.if_minimized
    solved = max(settings.floor or 0, NEGLIGIBLE)
    yield from _on_identical_runs(results.runs, solved)
    yield from _on_budgets(results.runs, solved, settings.maximize)


def _on_identical_runs(runs: pd.DataFrame, solved: float) -> Iterator[str]:
    """Runs that all solve a problem are rightly alike, so they alone raise no warning."""
    (algorithm, names), (problem, problems) = (pd.factorize(runs[name]) for name in ("algorithm", "problem"))
    values = runs["value"].to_numpy(dtype=float)
    finite, shape = np.isfinite(values), (len(names), len(problems))
    low, high, count = np.full(shape, np.inf), np.full(shape, -np.inf), np.zeros(shape)
    for gather, into, part in ((np.minimum, low, values), (np.maximum, high, values), (np.add, count, finite * 1.0)):
        gather.at(into.ravel(), (algorithm * len(problems) + problem)[finite], part[finite])
    repeated = count > 1
    suspect = ((low == high) | ~repeated).all(axis=1) & (repeated & (np.abs(low) > solved)).any(axis=1)
    if suspect.any():
        yield (
            f"Warning: on each problem, all runs of {listing(sorted(names[suspect]))} have the same value, as when "
            "one seed served for all. Identical runs are one run, so the tests within problems overstate the evidence."
        )


def _on_budgets(runs: pd.DataFrame, solved: float, maximize: bool) -> Iterator[str]:
    """A run may stop once it has solved its problem, so only the others show that a budget was short."""
    stated = [runs[name] for name in ("budget", "evaluations") if name in runs]
    if not stated:
        return
    runs = runs.assign(spent=stated[0].fillna(stated[-1]))
    runs = runs[runs["spent"] > 0]
    done = runs["value"].abs() <= solved
    if maximize:
        done = runs["value"] == runs.groupby("problem")["value"].transform("max")
    if "budget" in runs:
        done &= runs["budget"].isna()
    most = runs.groupby(["problem", "algorithm"])["spent"].max()
    short = most[(~done).groupby([runs["problem"], runs["algorithm"]]).any()]
    ratios = most.groupby(level=0).transform("max")[short.index] / short
    if (ratios > _SAME_BUDGET).any():
        problem, poorest = ratios.idxmax()
        richest = most[problem].idxmax()
        yield (
            f"Warning: the budgets are unequal, by up to {ratios.max():.3g} to 1. On {problem}, {richest} had "
            f"{most[problem, richest]:,.0f} evaluations and {poorest} {most[problem, poorest]:,.0f}."
        )
