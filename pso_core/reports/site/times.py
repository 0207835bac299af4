"""What a run of each algorithm cost."""

from pathlib import Path

from pso_core.storage import read_table
from pso_core.studies.study import AS_PRINTED


def seconds_per_run(folder: Path) -> dict[str, dict[str, float]]:
    """By study and algorithm, the mean over its compared problems. Empty for a folder that has no times."""
    if not (folder / "times.parquet").exists():
        return {}
    times, cells = read_table(folder, "times"), read_table(folder, "cells", ["cell", "compared"])
    times = times[(times["reading"] == AS_PRINTED) & times["cell"].isin(cells.loc[cells["compared"], "cell"])]
    return {study: part.groupby("algorithm")["seconds"].mean().to_dict() for study, part in times.groupby("study")}
