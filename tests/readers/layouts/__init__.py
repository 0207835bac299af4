"""Writers of one table of runs in every layout. A function with `@layout` in one of these modules joins them."""

from readers.layouts import logs, summaries, tables  # noqa: F401  (they fill WRITERS)
from readers.layouts.runs import WRITERS, draw

__all__ = ["WRITERS", "draw"]
