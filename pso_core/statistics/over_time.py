"""Statistics of convergence curves: the ECDF of targets reached, and expected running time."""

import numpy as np
import pandas as pd

from pso_core.statistics.samples import Samples
from pso_core.statistics.settings import Settings
from pso_core.statistics.ties import ROUND_OFF, to_costs
from pso_core.wording import listing

TARGETS = 51  # from 100 down to 1e-8 these are COCO's, five to a decade
EASIEST_ERROR = 100.0
ERT_EVERY = 5
GRID = 120
_ECDF = {"algorithm": "str", "evaluations": "float64", "fraction": "float64"}
_ERT = {"problem": "str", "algorithm": "str", "target": "float64", "runs": "int64", "successes": "int64"}


def over_time(
    curves: pd.DataFrame | None, samples: Samples, settings: Settings
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The `ecdf` and `ert` tables of a comparison, and notes on them."""
    empty = [pd.DataFrame(columns=list(types)).astype(types) for types in (_ECDF, _ERT | {"ert": "float64"})]
    if curves is None or curves.empty:
        return empty[0], empty[1], []
    points = pd.DataFrame(
        {
            "problem": pd.Index(samples.problems).get_indexer(curves["problem"]),
            "algorithm": pd.Index(samples.algorithms).get_indexer(curves["algorithm"]),
            "run": pd.factorize(curves["run"], sort=True)[0],
            "evaluations": curves["evaluations"].to_numpy(dtype=float),
            "cost": to_costs(curves["value"], settings.maximize, settings.floor),
        }
    ).sort_values(["problem", "algorithm", "run", "evaluations"])

    notes = []
    known = (points["problem"] >= 0) & (points["algorithm"] >= 0)
    if not known.all():
        notes.append(f"{np.count_nonzero(~known):,} rows of the curves belong to no compared result and are left out.")
    points = points[known]
    if 0 < len(without := np.delete(samples.algorithms, points["algorithm"].unique())) < len(samples.algorithms):
        notes.append(f"The ECDF and running times leave out {listing(without)}, for want of curves.")
    covered = points.groupby("problem")["algorithm"].nunique() == points["algorithm"].nunique()
    if len(lacking := np.delete(samples.problems, covered.index[covered])):
        notes.append(f"The ECDF and running times leave out {listing(lacking)}, where some algorithm has no curves.")
    points = points[points["problem"].map(covered).astype(bool)].reset_index(drop=True)
    if points.empty:
        return empty[0], empty[1], notes

    points["run"] = points.groupby(["problem", "algorithm", "run"]).ngroup()
    points["cost"] = points.groupby("run")["cost"].cummin()
    targets, description = _targets(points, len(samples.problems), settings)
    reached = np.zeros(len(points), dtype=int)
    for problem, rows in points.groupby("problem").indices.items():
        lenient = targets[problem] + ROUND_OFF * np.abs(targets[problem])
        reached[rows] = TARGETS - np.searchsorted(lenient[::-1], points["cost"].to_numpy()[rows], side="left")
    points["reached"] = reached
    points["before"] = points.groupby("run")["reached"].shift(fill_value=0)
    values = -targets if settings.maximize else targets
    return _ecdf(points, samples), _ert(points, samples, values), [*notes, description]


def _targets(points: pd.DataFrame, problems: int, settings: Settings) -> tuple[np.ndarray, str]:
    """Costs [problem, target] from the easiest to the hardest, and the sentence that states them."""
    if settings.floor and settings.floor < EASIEST_ERROR and points["cost"].min() >= 0:
        errors = 10 ** np.linspace(np.log10(EASIEST_ERROR), np.log10(settings.floor), TARGETS)
        errors[-1] = settings.floor
        span = f"errors from {EASIEST_ERROR:g} down to {settings.floor:g}, evenly spaced in the logarithm"
        return np.tile(errors, (problems, 1)), f"The ECDF counts {TARGETS} targets: {span}."
    finite = points[np.isfinite(points["cost"])]
    starts = finite.groupby("run").first().groupby("problem")["cost"].median()
    easiest, hardest = (
        ends.reindex(range(problems), fill_value=0.0).to_numpy()
        for ends in (starts, finite.groupby("problem")["cost"].min())
    )
    span = "evenly spaced from the median first value to the best value that any run found"
    return np.linspace(easiest, hardest, TARGETS, axis=1), f"The ECDF counts {TARGETS} targets per problem, {span}."


def _ecdf(points: pd.DataFrame, samples: Samples) -> pd.DataFrame:
    grid = np.unique(points["evaluations"])
    if len(grid) > GRID:
        grid = np.unique([*np.geomspace(max(grid[0], 1), max(grid[-1], 1), GRID).round()[:-1], grid[-1]])
    runs = points.groupby(["problem", "algorithm"])["run"].transform("nunique")
    share = (points["reached"] - points["before"]) / (TARGETS * runs * points["problem"].nunique())
    gained = np.zeros((len(samples.algorithms), len(grid)))
    np.add.at(gained, (points["algorithm"].to_numpy(), np.searchsorted(grid, points["evaluations"])), share.to_numpy())
    drawn = np.unique(points["algorithm"])
    return pd.DataFrame(
        {
            "algorithm": np.repeat(samples.algorithms[drawn], len(grid)),
            "evaluations": np.tile(grid, len(drawn)),
            "fraction": np.cumsum(gained[drawn], axis=1).round(10).ravel(),  # so that a full sum is 1
        }
    )


def _ert(points: pd.DataFrame, samples: Samples, targets: np.ndarray) -> pd.DataFrame:
    """All evaluations spent before the target was reached, failed runs' included, per success."""
    runs = points.groupby("run").last()
    cells, cell = np.unique(runs[["problem", "algorithm"]].to_numpy(), axis=0, return_inverse=True)
    chosen = np.arange(0, TARGETS, ERT_EVERY)
    spent, successes = np.zeros((2, len(cells), len(chosen)))
    for column, target in enumerate(chosen):
        hits = points[(points["before"] <= target) & (points["reached"] > target)]
        evaluations = runs["evaluations"].to_numpy(copy=True)
        evaluations[hits["run"]] = hits["evaluations"]
        spent[:, column] = np.bincount(cell.ravel(), evaluations)
        successes[:, column] = np.bincount(cell.ravel(), runs["reached"] > target)
    return pd.DataFrame(
        {
            "problem": np.repeat(samples.problems[cells[:, 0]], len(chosen)),
            "algorithm": np.repeat(samples.algorithms[cells[:, 1]], len(chosen)),
            "target": targets[np.ix_(cells[:, 0], chosen)].ravel(),
            "runs": np.repeat(np.bincount(cell.ravel()), len(chosen)),
            "successes": successes.astype(int).ravel(),
            "ert": np.divide(spent, successes, out=np.full_like(spent, np.inf), where=successes > 0).ravel(),
        }
    )
