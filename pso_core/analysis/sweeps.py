"""The final errors of the experiments that sweep two parameters, for heat maps."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import pandas as pd

from pso_core.analysis.collected import FLOOR
from pso_core.studies.grids import grid
from pso_core.studies.points import swept_label
from pso_core.studies.records import AS_PRINTED, Study


class SweptPair(NamedTuple):
    """One algorithm in one experiment."""

    experiment: str
    algorithm: str
    runs: int
    medians: pd.DataFrame  # a column for each problem, and a row for each pair of values; the second varies fastest

    @property
    def mean_ranks(self) -> pd.Series:
        """Of each pair of values, over the problems. Errors below the floor tie."""
        return self.medians.clip(lower=FLOOR).rank().mean(axis=1)


def swept_pairs(study: Study, cells: pd.DataFrame, curves: pd.DataFrame) -> Iterator[SweptPair]:
    """As printed, from the study's rows of `cells.parquet` and `curves.parquet`."""
    if not (experiments := [name for name, experiment in study.experiments.items() if len(experiment.sweep) == 2]):
        return
    final = curves.drop_duplicates("cell", keep="last").set_index("cell")["median"]
    rows = [
        (point["experiment"], point["algorithm"], cell.runs, cell.algorithm, cell.problem, final[cell.cell])
        for cell in cells[cells["reading"] == AS_PRINTED].itertuples()
        for point in json.loads(cell.points)
        if point["experiment"] in experiments
    ]
    table = pd.DataFrame(rows, columns=["experiment", "algorithm", "runs", "label", "problem", "median"])
    for (name, algorithm), own in table.groupby(["experiment", "algorithm"], sort=False):
        medians = own.drop_duplicates(["label", "problem"]).pivot(index="label", columns="problem", values="median")
        labels = [swept_label(algorithm, values) for values in grid(study.experiments[name].sweep)]
        yield SweptPair(name, algorithm, own["runs"].min(), medians.loc[labels, own["problem"].unique()])
