"""Read results as researchers keep them."""

import pandas as pd

from pso_core.readers.records import Request, Results

__all__ = ["Request", "Results", "read_frame"]


def read_frame(frame: pd.DataFrame, request: Request, curves: pd.DataFrame | None = None) -> Results:
    """Read a plain long frame."""
    return Results(frame.astype({"algorithm": str, "problem": str}), curves)
