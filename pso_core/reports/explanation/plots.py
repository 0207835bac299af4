"""Mean A12s with their intervals: one for each part, or along a parameter's values."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from pso_core.analysis.ablation import HELPS, HURTS, NONE_SHOWN
from pso_core.reports.plots.canvas import Plot, add_legend, canvas, label, legend_height, name_rows, text_width
from pso_core.reports.style import BAD, GOOD, INK, MUTED

_MARKS = {HELPS: ("^", GOOD, GOOD), NONE_SHOWN: ("o", MUTED, "white"), HURTS: ("v", BAD, BAD)}


class Estimate(NamedTuple):
    name: str
    a12: float
    low: float
    high: float
    effect: str


def _mark(effect: str) -> dict[str, Any]:
    shape, edge, face = _MARKS[effect]
    return {"marker": shape, "color": edge, "markerfacecolor": face, "linestyle": "", "zorder": 3}


def _limits(estimates: tuple[Estimate, ...]) -> tuple[float, float]:
    """Even about one half."""
    reach = 0.03 + max(0.1, *(abs(end - 0.5) for one in estimates for end in (one.low, one.high)))
    return 0.5 - reach, 0.5 + reach


@dataclass(frozen=True)
class Parts(Plot):
    estimates: tuple[Estimate, ...]

    def draw(self) -> Figure:
        names, words = [label(one.name) for one in self.estimates], list(_MARKS)
        figure, axes = canvas(0.3 * (len(names) + 0.2), text_width(names) + 0.2, 0.2, legend_height(words), 0.55)
        for row, one in enumerate(self.estimates):
            axes.plot([one.low, one.high], [row, row], color=_MARKS[one.effect][1], linewidth=1.4)
            axes.plot(one.a12, row, **_mark(one.effect))
        axes.axvline(0.5, color=MUTED, linewidth=0.8)
        name_rows(axes, names)
        axes.set(xlim=_limits(self.estimates), xlabel="A12: with the part against without")
        add_legend(figure, [Line2D([], [], **_mark(effect)) for effect in _MARKS], words)
        return figure


@dataclass(frozen=True)
class Sweep(Plot):
    """The values are evenly spaced, in the order given. One of them is the `default`."""

    parameter: str
    default: str
    estimates: tuple[Estimate, ...]

    def draw(self) -> Figure:
        words = ["better", NONE_SHOWN, "worse"]
        figure, axes = canvas(1.6, 0.7, 0.2, legend_height(words), 0.65)
        axes.plot([one.a12 for one in self.estimates], color=MUTED, linewidth=0.7, linestyle=":")
        for place, one in enumerate(self.estimates):
            axes.plot([place, place], [one.low, one.high], color=_MARKS[one.effect][1], linewidth=1.4)
            axes.plot(place, one.a12, **_mark(one.effect))
        axes.axhline(0.5, color=MUTED, linewidth=0.8)
        names = [label(one.name) + "\n(default)" * (one.name == self.default) for one in self.estimates]
        axes.set_xticks(range(len(names)), names, color=INK)
        axes.set(xlim=(-0.5, len(names) - 0.5), ylim=_limits(self.estimates))
        axes.set(xlabel=label(self.parameter), ylabel="A12 against standard PSO")
        add_legend(figure, [Line2D([], [], **_mark(effect)) for effect in _MARKS], words)
        return figure
