"""The critical-difference diagram."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pso_core.reports.plots.canvas import ROW_HEIGHT, WIDTH, Plot, canvas, label, marker, name_rows, text_width
from pso_core.reports.style import INK, MUTED, Style

MOST_BARS = 40
_BAR_PITCH = 0.125


class Rank(NamedTuple):
    name: str
    style: Style
    mean: float
    low: float
    high: float


@dataclass(frozen=True)
class CriticalDifference(Plot):
    """A row per algorithm, with upright bars beside the rows. `bars` holds the rows of each bar's members.

    Bars along the rank axis cannot tell apart algorithms of equal rank, nor leave out one that lies between two
    members. Bars across rows can do both.
    """

    ranks: tuple[Rank, ...]
    bars: tuple[tuple[int, ...], ...]
    critical_difference: float | None = None

    @property
    def note(self) -> str:
        shown = self.bars[:MOST_BARS]
        if not shown:
            return "There is no bar: every tested pair differs."
        notes = []
        if any(bar[-1] - bar[0] >= len(bar) for bar in shown):
            notes.append("Where a bar is dotted, it passes an algorithm that is not a member.")
        if len(self.bars) > MOST_BARS:
            notes.append(f"Only {MOST_BARS} of {len(self.bars)} bars are drawn; the table of pairs has every test.")
        return " ".join(notes)

    def draw(self) -> Figure:
        names, count = [label(rank.name) for rank in self.ranks], len(self.ranks)
        left = text_width(names) + 0.2
        right = 0.62 + _BAR_PITCH * len(self.bars[:MOST_BARS])  # for the mean ranks and the bars
        ruler = self.critical_difference if (self.critical_difference or 0) <= count - 1 else None
        height, width = ROW_HEIGHT * (count + 0.2), max(WIDTH, left + right + 2.2)
        figure, axes = canvas(height, left, right, 0.5, 0.4 if ruler else 0.1, width)
        name_rows(axes, names)
        margin = 0.04 * (count - 1)
        ticks = [tick for tick in MaxNLocator(8, integer=True).tick_values(1, count) if 1 < tick <= count]
        axes.set(xlim=(1 - margin, count + margin), xticks=[1, *ticks], xlabel="Mean rank (1 is best)")
        axes.xaxis.set_label_position("top")
        axes.tick_params(labeltop=True, labelbottom=False)

        inch = (count - 1 + 2 * margin) / (width - left - right)  # along the x axis
        for row, rank in enumerate(self.ranks):
            axes.plot([rank.low, rank.high], [row, row], color=rank.style.colour, linewidth=1.4)
            axes.plot(rank.mean, row, **marker(rank.style, 7))
            axes.text(count + margin + 0.46 * inch, row, f"{rank.mean:.2f}", ha="right", va="center", color=MUTED)
        for index, members in enumerate(self.bars[:MOST_BARS]):
            _draw_bar(axes, count + margin + (0.6 + _BAR_PITCH * index) * inch, members, f"bar-{index}")
        if ruler:
            y = count + 0.05
            axes.plot([1, 1 + ruler], [y, y], color=MUTED, marker="|", linewidth=1, clip_on=False)
            axes.text(1, y + 0.95, f"Nemenyi's critical difference: {ruler:.2f}", color=MUTED)
        return figure


def _draw_bar(axes: Axes, x: float, members: tuple[int, ...], name: str) -> None:
    axes.plot([x] * len(members), members, ":o", color=INK, linewidth=0.8, markersize=4.8, clip_on=False, gid=name)
    solid = [y for row, below in pairwise(members) if below == row + 1 for y in (row, below, float("nan"))]
    axes.plot([x] * len(solid), solid, color=INK, linewidth=2.2, clip_on=False)
