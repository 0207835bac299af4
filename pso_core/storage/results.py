"""Reads the tables of a `results/` folder. `docs/results.md` describes them."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pso_core.storage.parquet import read_arrow

if TYPE_CHECKING:
    import pandas as pd


def read_table(results: Path, name: str, columns: Sequence[str] | None = None) -> "pd.DataFrame":
    return read_arrow(Path(results) / f"{name}.parquet", columns).to_pandas()


def read_descriptions(results: Path) -> dict[str, dict[str, Any]]:
    """`["study"][name]`, `["variant"][name]` and `["function"][name]`, each in the order for readers."""
    described: dict[str, dict[str, Any]] = {"study": {}, "variant": {}, "function": {}}
    for row in read_arrow(Path(results) / "descriptions.parquet").to_pylist():
        described[row["kind"]][row["name"]] = json.loads(row["json"])
    return described
