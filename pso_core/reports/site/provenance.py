"""What was run, and with what."""

import pandas as pd

from pso_core.reports.site.results import Results
from pso_core.reports.tables import Column, Table, numeric
from pso_core.reports.wording import span, whole


def facts(results: Results) -> Table:
    stamp = results.provenance
    rows = [
        ("Command", stamp["command"]),
        *([("Configuration", stamp["configuration"] or "the defaults")] if "configuration" in stamp else []),
        ("Scale", stamp["scale"]),
        ("Master seed", stamp["seed"]),
        ("Platform", stamp["platform"]),
        *stamp["versions"].items(),
        ("Digest of the source", stamp["source"]),
        ("Format of the results", stamp["format"]),
    ]
    columns = [Column("name", "What"), Column("value", "Value", kind="prose")]
    return Table(
        "provenance", "Command and versions", pd.DataFrame(rows, columns=["name", "value"]).astype(str), columns
    )


def run_counts(results: Results) -> Table:
    rows = []
    for study in results.studies:
        cells = study.cells.groupby("key")[["runs", "budget"]].max()
        runs = cells["runs"]
        rows.append([study.name, len(cells), span(runs.min(), runs.max()), runs.sum(), (runs * cells["budget"]).sum()])
    columns = [
        Column("study", "Study"),
        numeric("settings", "Settings", whole),
        Column("runs_each", "Runs each", kind="centre"),
        numeric("runs", "Runs", whole),
        numeric("evaluations", "Evaluations", whole),
    ]
    note = "Other readings, figures and searches are included. A setting that two studies share counts in both."
    return Table("run-counts", "Runs", pd.DataFrame(rows, columns=[column.key for column in columns]), columns, note)
