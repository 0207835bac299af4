"""Joins the studies' tables into those of `results/`."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from pso_core.storage import read_arrow, write_table
from pso_core.studies.descriptions import Descriptions


def _renumbered(table: pa.Table, first_cell: int) -> pa.Table:
    if "cell" not in table.column_names or not len(table):
        return table
    return table.set_column(table.column_names.index("cell"), "cell", pa.array(table["cell"].to_numpy() + first_cell))


def _joined(tables: list[pa.Table]) -> Any:
    """A column that is empty in one study has no type there, and takes that of the others."""
    tables = [table for table in tables if len(table)] or tables[:1]
    if all(table.schema == tables[0].schema for table in tables):
        return pa.concat_tables(tables)
    frames = [table.to_pandas() for table in tables]
    filled = pd.concat([frame.dropna(axis="columns", how="all") for frame in frames], ignore_index=True)
    return pd.concat(frames, ignore_index=True).assign(**filled)


def _descriptions(folders: Sequence[Path]) -> pa.Table:
    joined = Descriptions({}, {}, {})
    for studies, variants, functions in map(Descriptions.read, folders):
        joined.studies.update(studies)
        for name, function in functions.items():
            minima = joined.functions.get(name, function).minima | function.minima
            joined.functions[name] = function.replace(minima=minima)
        for name, variant in variants.items():
            earlier = joined.variants.get(name, variant).warnings
            joined.variants[name] = variant.replace(warnings=list(dict.fromkeys(earlier + variant.warnings)))
    return joined.table()


def join_tables(names: Sequence[str], folders: Sequence[Path], results: Path, provenance: Mapping[str, Any]) -> None:
    """The rows of each study follow those of the one before, and its cells are numbered on from there."""
    counts = [len(read_arrow(folder / "cells.parquet", ["cell"])) for folder in folders]
    for name in names:
        if name == "descriptions":
            table = _descriptions(folders)
        else:
            parts = (read_arrow(folder / f"{name}.parquet") for folder in folders)
            table = _joined(list(map(_renumbered, parts, accumulate(counts, initial=0))))
        write_table(table, results / f"{name}.parquet", provenance)
