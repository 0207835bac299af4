"""Published numbers against reproduced ones."""

from dataclasses import dataclass
from functools import cached_property

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pso_core.reports.plots.canvas import Plot, add_legend, canvas, legend_height, text_width
from pso_core.reports.plots.scale import Scale
from pso_core.reports.style import BAD, GOOD, MIDDLING, MUTED

_MARKS = {"agrees": ("o", GOOD), "close": ("s", MIDDLING), "differs": ("X", BAD)}
_FLOOR = 1e-8


@dataclass(frozen=True)
class Agreement(Plot):
    """`points` are our value, the published one, and the verdict."""

    points: tuple[tuple[float, float, str], ...]

    @cached_property
    def _scale(self) -> Scale:
        return Scale.logarithmic([point[:2] for point in self.points], _FLOOR)

    @property
    def note(self) -> str:
        return self._scale.note

    def draw(self) -> Figure:
        scale, handles = self._scale, []
        groups = {verdict: [point[:2] for point in self.points if point[2] == verdict] for verdict in _MARKS}
        labels = [f"{verdict} ({len(points)})" for verdict, points in groups.items()]
        left = 0.38 + text_width(text for _, text in scale.ticks())
        figure, axes = canvas(3.0, left, 0.3, legend_height(labels), 0.5)
        axes.plot(scale.limits, scale.limits, color=MUTED, linewidth=0.8)
        for (shape, colour), points in zip(_MARKS.values(), groups.values(), strict=True):
            if points:
                x, y = scale.place(points).T
                axes.plot(x, y, shape, color=colour, markersize=5.5, markeredgecolor="white", markeredgewidth=0.4)
            handles.append(Line2D([], [], linestyle="", marker=shape, color=colour))
        scale.apply(axes, "x")
        scale.apply(axes, "y")
        axes.set(xlabel="Reproduced", ylabel="Published")
        add_legend(figure, handles, labels)
        return figure
