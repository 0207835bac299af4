"""DataFrames, given directly or stored as parquet."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers.cells import as_text
from pso_core.readers.columns import assign_columns, find, with_clean_headings
from pso_core.readers.layouts import names_in, numbers_in
from pso_core.readers.records import Request, Table
from pso_core.readers.vocabulary import ROLES, tidy
from pso_core.storage import check_format


def table_from_frame(frame: pd.DataFrame, source: str) -> Table:
    """A frame's cells. An index with a name, or with text in it, becomes a column."""
    if not isinstance(frame, pd.DataFrame):
        raise UserError(f"{source} must be a pandas DataFrame, not {type(frame).__name__}.")
    limits.check_size(source, len(frame), limits.MAX_ROWS, "rows")
    if frame.columns.nlevels > 1:
        raise UserError(f"{source} has {frame.columns.nlevels} levels of column names. Flatten them to one.")
    numbered = frame.index.names == [None] and frame.index.dtype.kind in "iu"
    if numbered:
        return Table(source, frame if frame.index.is_unique else frame.reset_index(drop=True), index=())
    labels = frame.index.to_frame(index=False).set_axis([name or "" for name in frame.index.names], axis="columns")
    labels = labels.loc[:, ~labels.columns.isin(frame.columns)]
    cells = pd.concat([labels, frame.reset_index(drop=True)], axis="columns")
    return Table(source, cells, index=tuple(tidy(as_text(name)) for name in labels.columns))


def read_parquet(path: Path) -> Table:
    """A parquet file's cells, with rows numbered from 1."""
    import pyarrow
    import pyarrow.parquet

    check_format(path)
    try:
        with pyarrow.parquet.ParquetFile(path, page_checksum_verification=True) as file:
            limits.check_size(path, file.metadata.num_rows, limits.MAX_ROWS, "rows")
            limits.check_size(path, file.metadata.num_rows * file.metadata.num_columns, 2 * limits.MAX_CELLS, "cells")
            frame = file.read().to_pandas()
    except (pyarrow.ArrowException, OSError) as error:
        raise UserError(f"{path} is damaged, or is no parquet file ({error}). Write or copy it again.") from None
    table = table_from_frame(frame, str(path))
    return replace(table, cells=table.cells.set_axis(pd.RangeIndex(1, len(frame) + 1)))


def read_curves(frame: pd.DataFrame, request: Request) -> pd.DataFrame | None:
    """The `curves` argument of `compare`, under the plain column names."""
    table = table_from_frame(frame, "curves")
    if table.cells.empty:
        return None
    table = with_clean_headings(table)
    shared = {role: request.named(role) for role in ROLES if set(request.named(role)) <= set(table.cells.columns)}
    columns = assign_columns(table, Request(shared))
    evaluations = find(table, ("evaluations", "evals", "nfev", "fes"))[:1]
    parts = {"algorithm": columns.algorithm, "problem": columns.problem, "run": columns.run}
    if not (all(parts.values()) and evaluations and len(columns.value) == 1):
        raise UserError("curves needs the columns algorithm, problem, run, evaluations and value.")
    curves = pd.DataFrame({part: names_in(table, headings, part) for part, headings in parts.items()})
    curves["evaluations"] = numbers_in(table, evaluations, request)
    curves["value"] = numbers_in(table, columns.value, request)
    if columns.dimension:
        curves["dimension"] = names_in(table, columns.dimension, "dimension")
    if (wrong := ~(np.isfinite(curves["evaluations"]) & (curves["evaluations"] >= 0))).any():
        raise UserError(f"{table.at(table.cells.index[wrong.argmax()])}: evaluations must be a number, 0 or more.")
    return curves
