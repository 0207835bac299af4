"""Lines with bands: convergence, distribution functions, and the papers' figures."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from numpy.typing import ArrayLike, NDArray

from pso_core.reports.escaping import shortened
from pso_core.reports.plots.canvas import Picture, Plot, add_legend, canvas, label, legend_height, line, text_width
from pso_core.reports.plots.crowd import Crowd
from pso_core.reports.plots.scale import Scale
from pso_core.reports.style import Style

MOST_IN_LEGEND = 7  # more lines are drawn as a crowd
MOST_POINTS = 80


@dataclass(frozen=True)
class Series:
    name: str
    style: Style
    x: tuple[float, ...]
    y: tuple[float, ...]
    low: tuple[float, ...] = ()
    high: tuple[float, ...] = ()

    @classmethod
    def of(
        cls, name: str, style: Style, points: pd.DataFrame | Mapping[str, ArrayLike], columns: Sequence[str]
    ) -> Self:
        """A series from the `columns` of `points` that hold x, y and, if there is a band, its two edges."""
        values = np.column_stack([np.asarray(points[column], dtype=float) for column in columns])
        values = values[np.isfinite(values[:, :2]).all(axis=1)]  # a run has no error before it is feasible
        values = values[np.argsort(values[:, 0], kind="stable")]
        if len(values) > MOST_POINTS:
            values = values[np.linspace(0, len(values) - 1, MOST_POINTS).round().astype(int)]
        return cls(name, style, *map(tuple, values.T.tolist()))


@dataclass(frozen=True)
class Curves(Plot):
    series: tuple[Series, ...]
    x_label: str
    y_label: str
    log_x: bool = False
    log_y: bool = True
    floor: float = 0.0
    steps: bool = False

    @cached_property
    def drawn(self) -> list[Series]:
        return [series for series in self.series if series.x]

    @cached_property
    def y_scale(self) -> Scale:
        lines = [value for series in self.drawn for value in series.y]
        highs = [value for series in self.drawn for value in series.high]
        lows = [value for series in self.drawn for value in series.low]
        if not self.log_y:
            return Scale.linear(lines + highs + lows)
        # A band that dives far under every line runs off the axis, so that it does not squash the lines.
        least = min((value for value in lines if value > self.floor), default=0) / 30
        lows = [value for value in lows if value > max(least, self.floor)]
        return Scale.logarithmic(lines + highs + lows, self.floor)

    @property
    def note(self) -> str:
        return self.y_scale.note

    @property
    def picks(self) -> Sequence[str]:
        return [series.name for series in self.drawn] if len(self.drawn) > MOST_IN_LEGEND else ()

    @cached_property
    def x_scale(self) -> Scale:
        xs = [value for series in self.drawn for value in series.x]
        return Scale.logarithmic(xs) if self.log_x else Scale.linear(xs)

    def picture(self) -> Picture:
        return Crowd(self).picture() if self.picks else super().picture()

    def draw(self) -> Figure:
        names = [label(series.name) for series in self.drawn]
        left = 0.38 + text_width(text for _, text in self.y_scale.ticks())
        figure, axes = canvas(2.55, left, 0.25, legend_height(names) if names else 0.1, 0.5)
        if lines := self.draw_on(axes):
            add_legend(figure, lines, names)
        axes.set(xlabel=shortened(self.x_label, 50), ylabel=shortened(self.y_label, 42))
        return figure

    def draw_on(self, axes: Axes, x_ticks: int = 6, y_ticks: int = 6, size: float = 1.0) -> list[Line2D]:
        """Draw the lines, bands and ticks, but no label. Returns the lines. `size` scales lines and markers."""
        self.x_scale.apply(axes, "x", x_ticks)
        self.y_scale.apply(axes, "y", y_ticks)
        lines = []
        for index, series in enumerate(self.drawn):
            x, style = self.x_scale.place(series.x), series.style
            curve = Line2D(
                x,
                self.y_scale.place(series.y),
                **line(style, size),
                markevery=None if len(x) <= 15 else self.marked(x, index),
                drawstyle="steps-post" if self.steps else "default",
            )
            axes.add_artist(curve)  # unlike `plot`, this spends no time on the axes' limits
            lines.append(curve)
            if series.low:
                edge = np.column_stack([[*x, *x[::-1]], self.y_scale.place(series.low + series.high[::-1])])
                edge = edge[~np.isnan(edge[:, 1])]
                axes.add_artist(Polygon(edge, color=style.colour, alpha=0.17, linewidth=0))
        return lines

    def marked(self, x: NDArray[np.float64], index: int) -> list[int]:
        """Four points for markers. They are staggered, so that lines which coincide can each be seen."""
        spots = (np.arange(4) + (index + 0.5) / len(self.drawn)) / 4 * (x[-1] - x[0]) + x[0]
        return np.searchsorted(x, spots).clip(max=len(x) - 1).tolist()
