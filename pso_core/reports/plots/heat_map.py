"""A number for each pair of values of two parameters."""

from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from pso_core.reports.plots.canvas import FONT_SIZE, WIDTH, Plot, canvas, label, name_rows, text_width
from pso_core.reports.plots.scale import Scale
from pso_core.reports.style import BAD, INK
from pso_core.reports.wording import number

_SMALLEST_TEXT = 5.0  # points; where the numbers would be smaller, the colours stand alone


@dataclass(frozen=True)
class HeatMap(Plot):
    """`values` has the rows one after another, and lower is better. With a `floor`, the colours follow a log scale."""

    row_name: str
    rows: tuple[str, ...]
    column_name: str
    columns: tuple[str, ...]
    values: tuple[float, ...]
    floor: float | None = None

    @property
    def note(self) -> str:
        return f"Darker is better{'' if self.floor is None else ', on a log scale'}, and the best is framed."

    def draw(self) -> Figure:
        values = np.reshape(self.values, (len(self.rows), len(self.columns)))
        values = values if self.floor is None else np.maximum(values, self.floor)
        scale = Scale.linear(values) if self.floor is None else Scale.logarithmic(values)
        depth = np.clip((scale.high - scale.place(values)) / (scale.high - scale.low), 0, 1)
        rows, columns = [label(row) for row in self.rows], [label(column) for column in self.columns]
        left = 0.4 + text_width(rows)
        room = (WIDTH - left - 0.1) / len(columns)
        upright = text_width(columns) > room
        bottom = 0.35 + (text_width(columns) if upright else 0.15)
        figure, axes = canvas(max(1.0, len(rows) * (0.36 if len(rows) < 9 else 0.22)), left, 0.1, 0.08, bottom)
        edges = [np.arange(len(names) + 1) - 0.5 for names in (columns, rows)]
        axes.pcolormesh(*edges, depth, cmap="Blues", vmin=-0.05, vmax=1.05, edgecolor="white", linewidth=0.5)
        texts = {place: self._text(value) for place, value in np.ndenumerate(values)}
        size = FONT_SIZE * min(0.9, 0.9 * room / text_width(texts.values()))
        for (row, column), text in texts.items():
            if size >= _SMALLEST_TEXT:
                colour = "white" if depth[row, column] > 0.55 else INK
                axes.text(column, row, text, ha="center", va="center", size=size, color=colour)
            if values[row, column] == values.min() < np.inf:
                axes.add_artist(Rectangle((column - 0.5, row - 0.5), 1, 1, fill=False, color=BAD, linewidth=1.8))
        name_rows(axes, rows)
        axes.set_xticks(range(len(columns)), columns, color=INK, rotation=90 if upright else 0)
        axes.set(xlabel=label(self.column_name), ylabel=label(self.row_name), frame_on=False)
        axes.set_xlim(-0.55, len(columns) - 0.45)
        axes.grid(False)
        return figure

    def _text(self, value: float) -> str:
        return f"≤{number(value)}" if value == self.floor else number(value)
