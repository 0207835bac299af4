"""Many curves in one picture, each named at its end. A fragment in the picture's address singles one out.

This is written as SVG directly. Its parts need names and style rules, and the arena's two dozen pictures change with
every new variant: matplotlib takes ten times as long over them.
"""

from collections.abc import Sequence
from functools import cache
from html import escape
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.markers import MarkerStyle
from numpy.typing import ArrayLike, NDArray

from pso_core.reports.escaping import shortened, slug
from pso_core.reports.plots.canvas import FONT_SIZE, FONTS, GRID, WIDTH, Picture, label, marker, text_width
from pso_core.reports.style import INK, MUTED, RULE, Style

if TYPE_CHECKING:
    from pso_core.reports.plots.curves import Curves, Series

BANDS = 3  # shown until the reader singles one out
_NAME_HEIGHT, _TOP, _BOTTOM = 12.2, 9, 36  # points


def pick_anchor(name: str) -> str:
    """The fragment that singles out a series."""
    return f"pick-{slug(name)}"


def spread_out(wanted: NDArray[np.float64], gap: float, low: float, high: float) -> NDArray[np.float64]:
    """Positions near `wanted` and in their order, at least `gap` apart, between `low` and `high`."""
    order = np.argsort(wanted, kind="stable")
    offsets = gap * np.arange(len(wanted))
    shifted = wanted[order] - offsets
    middle = (np.maximum.accumulate(shifted) + np.minimum.accumulate(shifted[::-1])[::-1]) / 2
    positions = np.empty_like(wanted)
    positions[order] = middle.clip(low + gap / 2, high - gap / 2 - offsets[-1]) + offsets
    return positions


def _path(x: ArrayLike, y: ArrayLike, attributes: str) -> str:
    points = np.column_stack([x, y])
    corners = " ".join(f"{a:.1f},{b:.1f}" for a, b in points[np.isfinite(points[:, 1])].tolist())
    return f'<path d="M{corners}" {attributes}/>' if corners else "<path/>"


def _text(x: float, y: float, text: str, attributes: str) -> str:
    return f'<text x="{x:.1f}" y="{y + FONT_SIZE / 3:.1f}" {attributes}>{escape(text)}</text>'


@cache
def _outline(shape: str) -> NDArray[np.float64]:
    style = MarkerStyle(shape)
    return np.asarray(style.get_path().transformed(style.get_transform()).vertices)


def _marker(style: Style, x: float, y: float, size: float) -> str:
    across, up = (_outline(style.marker) * marker(style, size)["markersize"]).T
    return _path(x + across, y - up, f'fill="{style.colour}" stroke="#fff" stroke-width=".4"')


def _rules(names: Sequence[str]) -> str:
    """No script is needed: the fragment makes an empty group the `:target`, and the rules reach its later siblings."""
    rules = [':target~[id^="series-"]{opacity:.25}', ':target~[id^="band-"]{opacity:0}']
    for index, name in enumerate(names):
        picked = f"#{pick_anchor(name)}:target~"
        rules.append(f'{picked}[id^="series-{index}-"],{picked}#band-{index}{{opacity:1}}')
        rules.append(f"{picked}#series-{index}-line>path:first-child{{stroke-width:2.2}}")
    return f"<style>{''.join(rules)}</style>" + "".join(f'<g id="{pick_anchor(name)}"/>' for name in names)


class Crowd:
    """Lengths are in points, from the top left corner."""

    def __init__(self, plot: "Curves") -> None:
        self.plot = plot
        names = 72 * (text_width(label(series.name) for series in plot.drawn) + 0.45)
        self.left = 72 * (0.38 + text_width(text for _, text in plot.y_scale.ticks()))
        self.width = max(72 * WIDTH, self.left + 180 + names)
        self.right, self.bottom = self.width - names, _TOP + max(209, _NAME_HEIGHT * len(plot.drawn))

    def _x(self, positions: ArrayLike) -> NDArray[np.float64]:
        return np.interp(np.asarray(positions, float), self.plot.x_scale.limits, (self.left, self.right))

    def _y(self, positions: ArrayLike) -> NDArray[np.float64]:
        return np.interp(np.asarray(positions, float), self.plot.y_scale.limits, (self.bottom, _TOP))

    def _axes(self) -> list[str]:
        plot, left, right, bottom = self.plot, self.left, self.right, self.bottom
        grid, parts = f'stroke="{GRID}" stroke-width=".8"', []
        for position, text in plot.x_scale.ticks(5):
            x = float(self._x(position))
            parts.append(_path([x, x], [_TOP, bottom], grid))
            parts.append(_text(x, bottom + 11, text, f'text-anchor="middle" fill="{MUTED}"'))
        for position, text in plot.y_scale.ticks():
            y = float(self._y(position))
            parts += [_path([left, right], [y, y], grid), _text(left - 6, y, text, f'text-anchor="end" fill="{MUTED}"')]
        if plot.y_scale.gutter:
            y = float(self._y(plot.y_scale.gutter_edge))
            parts.append(_path([left, right], [y, y], f'stroke="{MUTED}" stroke-width=".8" stroke-dasharray=".8 1.3"'))
        return [
            *parts,
            _path([left, left, right], [_TOP, bottom, bottom], f'fill="none" stroke="{RULE}" stroke-width=".8"'),
            _text((left + right) / 2, bottom + 25, shortened(plot.x_label, 50), 'text-anchor="middle"'),
            _text(
                -(_TOP + bottom) / 2, 12, shortened(plot.y_label, 42), 'text-anchor="middle" transform="rotate(-90)"'
            ),
        ]

    def _band(self, index: int, series: "Series") -> str:
        x = self._x(self.plot.x_scale.place(series.x + series.x[::-1]))
        y = self._y(self.plot.y_scale.place(series.low + series.high[::-1]))
        band = _path(x, y, f'fill="{series.style.colour}" fill-opacity=".17"')
        return f'<g id="band-{index}" opacity="{int(index < BANDS)}">{band}</g>'

    def _line(self, index: int, series: "Series", row: float) -> str:
        x, y = self._x(self.plot.x_scale.place(series.x)), self._y(self.plot.y_scale.place(series.y))
        style, right = series.style, self.right
        stroke = f'fill="none" stroke="{style.colour}"'
        dashes = " ".join(f"{1.2 * dash:g}" for dash in style.dashes) or "none"
        corners = (x.repeat(2)[1:], y.repeat(2)[:-1]) if self.plot.steps else (x, y)
        line = _path(*corners, f'{stroke} stroke-width="1.2" stroke-linejoin="round" stroke-dasharray="{dashes}"')
        marks = "".join(_marker(style, x[k], y[k], 4.5) for k in self.plot.marked(x, index)[1::2])
        leader = _path([right, right + 14, right + 19], [y[-1], row, row], f'{stroke} stroke-width=".6"')
        name = _text(right + 27, row, label(series.name), "")
        return (
            f'<g id="series-{index}-line">{line}{marks}</g>'
            f'<g id="series-{index}-name">{leader}{_marker(style, right + 19, row, 5.5)}{name}</g>'
        )

    def picture(self) -> Picture:
        drawn, height = self.plot.drawn, self.bottom + _BOTTOM
        ends = self._y(self.plot.y_scale.place([series.y[-1] for series in drawn]))
        parts = [
            *self._axes(),
            _rules([series.name for series in drawn]),
            *(self._band(index, series) for index, series in enumerate(drawn) if series.low),
            *map(self._line, range(len(drawn)), drawn, spread_out(ends, _NAME_HEIGHT, _TOP, self.bottom)),
        ]
        return Picture(f'<g style="font: {FONT_SIZE}px {FONTS}" fill="{INK}">{"".join(parts)}</g>', self.width, height)
