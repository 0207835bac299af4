"""How algorithms search: the plots and their notes, for a page and for a manuscript alike."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from pso_core.analysis.search import Search
from pso_core.reports.plots.canvas import WIDTH, Plot, add_legend, label, line
from pso_core.reports.plots.curves import Curves, Series
from pso_core.reports.plots.scale import Scale
from pso_core.reports.style import Style
from pso_core.reports.wording import paragraph

Searches = Mapping[str, Sequence[Search]]  # by a problem's title: one for each algorithm


def _titled_rows(
    titles: Iterable[str], width: float, heights: list[float], spare: int
) -> tuple[Figure, list[SubFigure]]:
    """A row for each title, and one without at the place `spare`, which is given last.

    The heights are shares of the width.
    """
    figure = Figure(figsize=(width, width * sum(heights)), layout="constrained")
    rows = list(figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0])
    rows.append(rows.pop(spare))
    for row, title in zip(rows, titles, strict=False):
        row.suptitle(textwrap.fill(title, 64), fontsize="medium")
    return figure, rows


@dataclass(frozen=True)
class Diversity(Plot):
    """A row for each problem, with diversity and exploration. `styles` names the algorithms in their order."""

    searches: Searches
    styles: Mapping[str, Style]
    width: float = WIDTH

    @property
    def note(self) -> str:
        found = next(iter(self.searches.values()))
        runs = found[0].runs
        return paragraph(
            "Diversity is the mean distance of the population's coordinates from their medians, and exploration is its "
            "share of the run's largest.",
            "One run each." if runs == 1 else f"Medians of {runs} runs, with a band between the quartiles.",
            ""
            if all(search.is_swarm for search in found)
            else "The population of an algorithm that is no swarm is the batch of points that it evaluated last, so "
            "the two kinds compare only roughly.",
        )

    def _series(self, curves: list[list[list[float]]]) -> tuple[Series, ...]:
        columns = ["evaluations", "median", "q1", "q3"]
        return tuple(
            Series.of(name, style, pd.DataFrame(curve, columns=columns), columns)
            for curve, (name, style) in zip(curves, self.styles.items(), strict=True)
        )

    def draw(self) -> Figure:
        heights, size = [0.06] + [0.38] * len(self.searches), self.width / WIDTH
        figure, rows = _titled_rows(self.searches, self.width, heights, spare=0)
        for row, found in zip(rows, self.searches.values(), strict=False):
            left, right = row.subplots(1, 2)
            diversity = Curves(self._series([search.diversity for search in found]), "", "")
            exploration = Curves(self._series([search.exploration for search in found]), "", "", log_y=False)
            for axes, curves, name in ((left, diversity, "Diversity"), (right, exploration, "Exploration (%)")):
                curves.draw_on(axes, x_ticks=3, y_ticks=4, size=size)
                axes.set_ylabel(name)
        figure.supxlabel("Evaluations", fontsize="medium")
        handles = [Line2D([], [], **line(style, size)) for style in self.styles.values()]
        add_legend(figure, handles, [label(name) for name in self.styles])
        return figure


@dataclass(frozen=True)
class History(Plot):
    """A row for each problem, and a column for each of the algorithms' `names`."""

    searches: Searches
    names: tuple[str, ...]
    width: float = WIDTH

    @classmethod
    def of(cls, searches: Searches, names: Sequence[str], width: float = WIDTH) -> "History | None":
        """On the first problem and the last that have two dimensions or more."""
        titles = [title for title, found in searches.items() if len(found[0].box) == 2]
        chosen = {title: searches[title] for title in titles[:1] + titles[-1:]}
        return cls(chosen, tuple(names), width) if chosen else None

    @property
    def note(self) -> str:
        return (
            "A sample of the population's positions during the first run, in the first two coordinates. Later ones are "
            "darker, and lie on top. Any outside the box are left out."
        )

    def draw(self) -> Figure:
        heights = [0.55] * len(self.searches) + [0.14]
        figure, (*rows, key) = _titled_rows(self.searches, self.width, heights, spare=-1)
        for row, found in zip(rows, self.searches.values(), strict=True):
            panels = row.subplots(1, len(self.names), sharey=True, squeeze=False)[0]
            for axes, name, search in zip(panels, self.names, found, strict=True):
                share, x, y = np.transpose(search.history)
                dots = axes.scatter(x, y, c=share, s=1.4 * self.width, cmap="viridis_r", vmin=0, vmax=1, linewidths=0)
                xlim, ylim = (Scale(low, high).limits for low, high in search.box)
                axes.set(xlim=xlim, ylim=ylim, title=label(name), xlabel="Coordinate 1")
                axes.locator_params(nbins=4)
            panels[0].set_ylabel("Coordinate 2")
        bar = key.add_axes((0.25, 0.74, 0.55, 0.15))
        key.colorbar(dots, bar, orientation="horizontal", label="Budget spent", format=PercentFormatter(1))
        return figure
