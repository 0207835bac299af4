"""What all plots share: the theme, a canvas with fixed margins, and SVG output."""

import io
import re
import textwrap
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cache
from html import escape
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from pso_core.reports.escaping import printable, shortened
from pso_core.reports.style import BAD, INK, MUTED, RULE, Style

# Inches and points. At this width a plot's text is still legible on a phone.
WIDTH = 4.7
FONT_SIZE = 9.5
ROW_HEIGHT = 0.23
_LEGEND_ROW = 0.2
_LEGEND_HANDLE = 0.55
_TITLE_LINE = 13
_TITLE_CHARACTER = 6.1
FONTS = "Helvetica, Arial, sans-serif"
GRID = "#e9ecf0"
_NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'

THEME: dict[Any, Any] = {
    "axes.grid": True,
    "axes.axisbelow": True,
    "xtick.bottom": False,
    "ytick.left": False,
    "lines.solid_capstyle": "round",
    "font.size": FONT_SIZE,
    "font.sans-serif": ["DejaVu Sans"],
    "axes.titlesize": FONT_SIZE,
    "axes.edgecolor": RULE,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": GRID,
    "text.color": INK,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "pso",
}


class Picture(NamedTuple):
    """SVG elements, and the size in points that they fill."""

    content: str
    width: float
    height: float


class Plot(ABC):
    @abstractmethod
    def draw(self) -> Figure: ...

    @property
    def note(self) -> str:
        """What a reader must know about how this plot is drawn."""
        return ""

    @property
    def picks(self) -> Sequence[str]:
        """The series that a reader can single out."""
        return ()

    def picture(self) -> Picture:
        with matplotlib.style.context(["default", THEME]), warnings.catch_warnings():
            # Text stays text in the file, so the viewer's fonts supply what matplotlib's lacks.
            warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not support")
            out, figure = io.StringIO(), self.draw()
            figure.savefig(out, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
        content = out.getvalue().partition("<svg")[2].partition(">")[2].rpartition("</svg>")[0]
        # Text is measured in DejaVu Sans, which is wider than any of these, so no label can outgrow its room.
        content = content.replace("'DejaVu Sans', sans-serif", FONTS)
        content = re.sub(r' d="[-\d\s.MLCQz]*"', _compact_path, content)
        return Picture(re.sub(r">\s*\n\s*<", "><", content), *figure.get_size_inches() * 72)

    def svg(self, stamp: str = "", title: str = "") -> bytes:
        """The picture beneath `title`, with `stamp` in a corner."""
        content, width, height = self.picture()
        lines = textwrap.wrap(printable(title), int(width / _TITLE_CHARACTER), max_lines=3, placeholder=" …")
        top = _TITLE_LINE * len(lines) + 4
        for k, line in enumerate(lines, 1):
            style = f"font: 700 10px {FONTS}; fill: {INK}"
            content += f'<text x="2" y="{_TITLE_LINE * k - top - 2}" style="{style}">{escape(line)}</text>'
        if stamp:
            style = f"font: 6.5px {FONTS}; fill: {BAD}; text-anchor: end"
            content += f'<text x="{width - 2:.1f}" y="{height - 2:.1f}" style="{style}">{escape(stamp)}</text>'
        size = f'width="{width:.1f}pt" height="{height + top:.1f}pt" viewBox="0 -{top} {width:.1f} {height + top:.1f}"'
        paper = f'<rect y="-{top}" width="100%" height="100%" fill="#fff"/>'
        return f"<svg {_NAMESPACES} {size}>{paper}{content}</svg>".encode()


def _compact_path(match: re.Match[str]) -> str:
    return " ".join(re.sub(r"(\.\d\d)\d+", r"\1", match[0]).split(" \n"))


def label(text: str) -> str:
    return shortened(text, 30)


def text_width(texts: Iterable[str]) -> float:
    """The width of the widest of `texts`, in inches."""
    return max(map(_points, texts), default=0) / 72


@cache
def _points(text: str) -> float:
    font = FontProperties(family=["DejaVu Sans"], size=FONT_SIZE)
    return text_to_path.get_text_width_height_descent(text, font, False)[0]


def canvas(
    height: float, left: float, right: float, top: float, bottom: float, width: float = WIDTH
) -> tuple[Figure, Axes]:
    """Axes `height` inches high inside the given margins. A layout engine would double the time that a plot takes."""
    total = height + top + bottom
    figure = Figure(figsize=(width, total))
    return figure, figure.add_axes((left / width, bottom / total, 1 - (left + right) / width, height / total))


def marker(style: Style, size: float = 5.5) -> dict[str, Any]:
    """Keywords that draw an algorithm's marker. The star needs more room to look as large as the rest."""
    return {
        "marker": style.marker,
        "markersize": size * {"*": 1.6, "D": 0.85, "P": 1.15}.get(style.marker, 1),
        "color": style.colour,
        "markeredgecolor": "white",
        "markeredgewidth": 0.4,
    }


def line(style: Style, size: float = 1.0) -> dict[str, Any]:
    """Keywords that draw an algorithm's line, with its markers."""
    dashes = (0, style.dashes) if style.dashes else "-"
    return {**marker(style, 5.5 * size), "linewidth": 1.5 * size, "linestyle": dashes}


def _legend_columns(labels: Sequence[str]) -> int:
    widths = [text_width([text]) + _LEGEND_HANDLE for text in labels]
    most = len(labels) if sum(widths) < WIDTH - 0.1 else max(1, int((WIDTH - 0.1) / max(widths)))
    rows = -(-len(labels) // most)
    return -(-len(labels) // rows)


def legend_height(labels: Sequence[str]) -> float:
    return -(-len(labels) // _legend_columns(labels)) * _LEGEND_ROW + 0.1


def add_legend(figure: Figure, handles: Sequence[Artist], labels: Sequence[str]) -> None:
    """Across the top of the figure, which must have left `legend_height(labels)` free."""
    legend = figure.legend(
        handles,
        ["label"] * len(labels),
        loc="upper center",
        ncols=_legend_columns(labels),
        borderaxespad=0.1,
        columnspacing=1.1,
        handlelength=2.6,
        handletextpad=0.5,
    )
    # Set afterwards, since some versions of matplotlib leave out a label that starts with an underscore.
    for text, content in zip(legend.get_texts(), labels, strict=True):
        text.set_text(content)


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    """A row for each name, the first on top."""
    axes.set_ylim(len(names) - 0.4, -0.6)
    axes.set_yticks(range(len(names)), names, color=INK)
