"""A figure on a page, and the drawing of many of them."""

import hashlib
import os
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import matplotlib
import seaborn

from pso_core.reports.plots.canvas import Plot

_PLOTS_PER_WORKER = 4


@dataclass(frozen=True)
class Figure:
    """`name` is a slug. `note` says what is shown; the plot adds its own note on how."""

    name: str
    caption: str
    plot: Plot
    note: str = ""
    stamp: str = ""

    def svg(self) -> bytes:
        return self.plot.svg(self.stamp)

    @property
    def key(self) -> str:
        """Changes whenever the picture would."""
        return hashlib.sha256(_drawing_code() + repr((self.plot, self.stamp)).encode()).hexdigest()[:20]


@cache
def _drawing_code() -> bytes:
    here = Path(__file__).parent
    others = ("explanation/plots", "escaping", "style", "wording")
    sources = [*sorted(here.glob("plots/*.py")), *(here / f"{name}.py" for name in others)]
    versions = f"{matplotlib.__version__} {seaborn.__version__}".encode()
    return hashlib.sha256(versions + b"".join(source.read_bytes() for source in sources)).digest()


def draw_all(figures: Sequence[Figure], workers: int) -> list[bytes]:
    """Each figure as SVG, in at most `workers` processes, and in no more than there are cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = min(workers, cores, len(figures) // _PLOTS_PER_WORKER)
    if workers < 2:
        return [figure.svg() for figure in figures]
    with ProcessPoolExecutor(workers) as pool:
        return list(pool.map(Figure.svg, figures))
