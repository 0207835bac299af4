"""What all plots share: the theme, a canvas with fixed margins, and SVG output."""

import io
import re
import warnings
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any

import matplotlib
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from pso_core.reports.escaping import shortened
from pso_core.reports.style import BAD, INK, MUTED, RULE, Style

# Inches and points. At this width a plot's text is still legible on a phone.
WIDTH = 4.7
FONT_SIZE = 9.5
ROW_HEIGHT = 0.23
_LEGEND_ROW = 0.2
_LEGEND_HANDLE = 0.55

_THEME: dict[Any, Any] = {
    **sns.axes_style("whitegrid"),
    "font.size": FONT_SIZE,
    "font.sans-serif": ["DejaVu Sans"],
    "axes.titlesize": FONT_SIZE,
    "axes.edgecolor": RULE,
    "axes.labelcolor": INK,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "grid.color": "#e9ecf0",
    "text.color": INK,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "legend.frameon": False,
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "pso",
}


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

    def finish(self, svg: str) -> str:
        return svg

    def svg(self, stamp: str = "") -> bytes:
        with matplotlib.rc_context(), warnings.catch_warnings():
            matplotlib.rcdefaults()
            matplotlib.rcParams.update(_THEME)
            # Text stays text in the file, so the viewer's fonts supply what matplotlib's lacks.
            warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not support")
            out, figure = io.StringIO(), self.draw()
            if stamp:
                figure.text(0.005, 0.002, stamp, color=BAD, fontsize=6.5, va="bottom")
            figure.savefig(out, format="svg", metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
        svg = out.getvalue()
        svg = svg[svg.index("<svg") :]
        # Text is measured in DejaVu Sans, which is wider than any of these, so no label can outgrow its room.
        svg = svg.replace("'DejaVu Sans', sans-serif", "Helvetica, Arial, sans-serif")
        svg = re.sub(r' d="[-\d\s.MLCQz]*"', _compact_path, svg)
        return self.finish(re.sub(r">\s*\n\s*<", "><", svg)).encode()


def _compact_path(match: re.Match[str]) -> str:
    return " ".join(re.sub(r"(\.\d\d)\d+", r"\1", match[0]).split(" \n"))


def label(text: str) -> str:
    return shortened(text, 30)


def text_width(texts: Iterable[str]) -> float:
    """Of the widest of `texts`, in inches."""
    font = FontProperties(size=FONT_SIZE)
    return max((text_to_path.get_text_width_height_descent(text, font, False)[0] for text in texts), default=0) / 72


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


def _legend_columns(labels: Sequence[str]) -> int:
    widths = [text_width([text]) + _LEGEND_HANDLE for text in labels]
    most = len(labels) if sum(widths) < WIDTH - 0.1 else max(1, int((WIDTH - 0.1) / max(widths)))
    rows = -(-len(labels) // most)
    return -(-len(labels) // rows)


def legend_height(labels: Sequence[str]) -> float:
    return -(-len(labels) // _legend_columns(labels)) * _LEGEND_ROW + 0.1


def add_legend(figure: Figure, handles: Sequence[Line2D], labels: Sequence[str]) -> None:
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
