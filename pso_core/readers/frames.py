"""DataFrames, given directly or stored as parquet."""

from dataclasses import replace

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers.cells import as_text
from pso_core.readers.columns import assign_columns, find, names_in, numbers_in, with_clean_headings
from pso_core.readers.files import File
from pso_core.readers.header import joined_headings
from pso_core.readers.records import Request, Table
from pso_core.readers.vocabulary import EVALUATIONS, ROLES, tidy
from pso_core.storage import check_format


def table_from_frame(frame: pd.DataFrame, source: str) -> Table:
    """A frame's cells. An index with a name, or with text in it, becomes a column."""
    if not isinstance(frame, pd.DataFrame):
        raise UserError(f"{source} must be a pandas DataFrame, not {type(frame).__name__}.")
    limits.check_size(source, len(frame), limits.MAX_ROWS, "rows")
    if frame.columns.nlevels > 1:
        levels = [[as_text(name) for name in frame.columns.get_level_values(k)] for k in range(frame.columns.nlevels)]
        if len(levels) > 2 or not (headings := joined_headings(*levels)):
            raise UserError(f"{source} has {len(levels)} levels of column names. Flatten them to one.")
        frame = frame.set_axis(headings, axis="columns")
    numbered = frame.index.names == [None] and frame.index.dtype.kind in "iu"
    if numbered:
        return Table(source, frame if frame.index.is_unique else frame.reset_index(drop=True), index=())
    labels = frame.index.to_frame(index=False).set_axis([name or "" for name in frame.index.names], axis="columns")
    labels = labels.loc[:, ~labels.columns.isin(frame.columns)]
    cells = pd.concat([labels, frame.reset_index(drop=True)], axis="columns")
    return Table(source, cells, index=tuple(tidy(as_text(name)) for name in labels.columns))


def read_parquet(parquet: File) -> Table:
    """A parquet file's cells, with rows numbered from 1."""
    import pyarrow
    import pyarrow.parquet

    if (path := parquet.on_disk) is None:
        raise UserError(f"{parquet} is a packed or piped parquet file. Save it as a file of its own.")
    check_format(path)
    try:
        with pyarrow.parquet.ParquetFile(path, page_checksum_verification=True) as file:
            limits.check_size(path, file.metadata.num_rows, limits.MAX_ROWS, "rows")
            limits.check_size(path, file.metadata.num_rows * file.metadata.num_columns, 2 * limits.MAX_CELLS, "cells")
            frame = file.read().to_pandas()
    except UserError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise UserError(f"{path} is damaged, or is no parquet file ({error}). Write or copy it again.") from None
    table = table_from_frame(frame, str(path))
    return replace(table, cells=table.cells.set_axis(pd.RangeIndex(1, len(frame) + 1)), name=parquet.name_parts)


def read_curves(frame: pd.DataFrame, request: Request) -> pd.DataFrame | None:
    """The `curves` argument of `compare`, under the plain column names."""
    table = table_from_frame(frame, "curves")
    if table.cells.empty:
        return None
    table = with_clean_headings(table)
    shared = {role: request.named(role) for role in ROLES if set(request.named(role)) <= set(table.cells.columns)}
    columns = assign_columns(table, Request(shared))
    evaluations = find(table, EVALUATIONS)[:1]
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


def on_direction(curves: pd.DataFrame) -> dict[str, tuple[str, ...]]:
    """Warnings for the direction that the first curves contradict, by the field of `Results` that holds them."""
    first = curves.iloc[:2000]
    keys = [first[name].to_numpy() for name in ("algorithm", "problem", "run", "dimension") if name in first]
    run = pd.factorize(np.array(list(map(hash, zip(*keys, strict=True)))))[0]
    order = np.lexsort((first["evaluations"].to_numpy(), run))
    values, same_run = first["value"].to_numpy()[order], np.diff(run[order]) == 0
    rises, falls = (values[1:] > values[:-1])[same_run].any(), (values[1:] < values[:-1])[same_run].any()
    if rises and not falls:
        return {"if_minimized": ("Warning: the curves only rise, yet smaller is taken as better. Give --maximize.",)}
    if falls and not rises:
        return {"if_maximized": ("Warning: the curves only fall, yet larger is taken as better (--maximize).",)}
    return {}
