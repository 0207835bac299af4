"""A manuscript's figures, as PDF files of one column's width. Dashes and markers tell the algorithms apart in grey."""

import io
import textwrap
import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from pso_core.analysis.scorecard import STANDARD
from pso_core.reports.escaping import shortened
from pso_core.reports.manuscript.section import Section
from pso_core.reports.plots.boxes import Box, Boxes
from pso_core.reports.plots.canvas import text_width
from pso_core.reports.plots.curves import Curves, Series
from pso_core.reports.style import MARKERS, Style
from pso_core.reports.wording import number, paragraph
from pso_core.wording import listing

COLUMN_WIDTH = 3.5  # inches
_PANELS_IN_A_FIGURE, _PANEL_HEIGHT = 6, 1.5
_MEDIAN = ["evaluations", "median"]
_COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#882255", "#666666", "#332288")
_DASHES = ((), (5, 2), (1, 1.5), (6, 1.5, 1, 1.5), (2.5, 2.5), (10, 2), (4, 1.5, 1, 1.5, 1, 1.5))
_THEME: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Serif"],
    "font.size": 8,
    **dict.fromkeys(["axes.titlesize", "figure.labelsize", "legend.fontsize"], 8),
    **dict.fromkeys(["xtick.labelsize", "ytick.labelsize"], 7),
    **dict.fromkeys(["xtick.major.size", "ytick.major.size", "xtick.major.pad", "ytick.major.pad"], 2),
    **dict.fromkeys(["axes.linewidth", "xtick.major.width", "ytick.major.width"], 0.5),
    **dict.fromkeys(["axes.spines.top", "axes.spines.right", "legend.frameon", "text.parse_math"], False),
    "axes.titlepad": 3,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
}


class Picture(NamedTuple):
    """`name` is that of its file, less `.pdf`."""

    name: str
    caption: str
    pdf: bytes


def as_pdf(draw: Callable[[], Figure]) -> bytes:
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_THEME)
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        out = io.BytesIO()
        draw().savefig(out, format="pdf", metadata={"CreationDate": None})
    return out.getvalue()


def styles_of(sections: Sequence[Section]) -> Iterator[dict[str, Style]]:
    """For each section. The variant is solid black, and a rival keeps its style as far as seven styles allow."""
    styles = [Style(colour, *MARKERS[k], _DASHES[k]) for k, colour in enumerate(_COLOURS)]
    earlier = {STANDARD: 1}
    for section in sections:
        slots = {section.label: 0}
        for name in sorted(section.drawn[1:], key=lambda name: name not in earlier):
            free = [k for k in range(len(styles)) if k not in slots.values()]
            slots[name] = min(free, key=lambda k: (k != earlier.get(name), k in earlier.values()))
        earlier = slots | earlier
        yield {name: styles[slots[name]] for name in section.drawn}


def _name(section: Section, algorithm: str) -> str:
    return shortened(section.view.marked(algorithm), 18)


def _panels(section: Section, problems: Sequence[str], extra_height: float) -> tuple[Figure, list[Axes]]:
    """Two to a row, each under its problem's name."""
    columns = min(2, len(problems))
    rows = -(-len(problems) // columns)
    height = rows * _PANEL_HEIGHT * (1.4 if columns == 1 else 1) + extra_height
    figure = Figure(figsize=(COLUMN_WIDTH, height), layout="constrained")
    panels = [figure.add_subplot(rows, columns, k + 1) for k in range(len(problems))]
    for axes, problem in zip(panels, problems, strict=True):
        axes.set_title(
            textwrap.fill(section.view.short_title(problem), 54 // columns, break_on_hyphens=False), linespacing=1
        )
    return figure, panels


def _label_values(figure: Figure, panels: list[Axes], labels: list[str]) -> None:
    """One label for all panels, if they have the same."""
    if len(set(labels)) == 1:
        figure.supylabel(labels[0])
    else:
        for axes, label in zip(panels, labels, strict=True):
            axes.set_ylabel(label)


def _convergence(section: Section, styles: dict[str, Style], problems: Sequence[str]) -> Figure:
    view, study = section.view, section.study
    figure, panels = _panels(section, problems, 0.6)
    legend: dict[str, Line2D] = {}
    for axes, problem in zip(panels, problems, strict=True):
        series = []
        for name in reversed(styles):  # the variant is drawn last, on top
            if (problem, name) in study.curve_rows:
                curve = study.curve(problem, name)
                if (finite := np.isfinite(curve["median"])).any():
                    series.append(Series.of(name, styles[name], {k: v[finite] for k, v in curve.items()}, _MEDIAN))
        lines = Curves(tuple(series), "", "", floor=view.comparison.floor or 0).draw_on(
            axes, x_ticks=4, y_ticks=5, size=0.72
        )
        legend |= dict(zip((each.name for each in series), lines, strict=True))
    labels = ["Median value − lowest found" if p in view.without_minimum else "Median error" for p in problems]
    _label_values(figure, panels, labels)
    figure.supxlabel("Evaluations")
    names = [name for name in styles if name in legend]
    spacing = {"handlelength": 3.2, "handletextpad": 0.4, "columnspacing": 0.8, "labelspacing": 0.2, "borderpad": 0}
    box = figure.legend(
        [legend[name] for name in names], ["x" * 12] * len(names), loc="outside upper center", ncols=3, **spacing
    )
    for text, name in zip(box.get_texts(), names, strict=True):
        text.set_text(_name(section, name))  # afterwards, since matplotlib drops a label that starts with "_"
    return figure


def _boxes(section: Section, styles: dict[str, Style], problems: Sequence[str]) -> Figure:
    view = section.view
    summary = view.comparison.summary.set_index(["problem", "algorithm"])[["best", "q1", "median", "q3", "worst"]]
    figure, panels = _panels(section, problems, 0.6)
    for axes, problem in zip(panels, problems, strict=True):
        rows = summary.loc[problem].reindex(list(styles))
        boxes = tuple(Box(name, styles[name], *values) for name, *values in rows.itertuples())
        Boxes(boxes, floor=view.comparison.floor or 0).draw_on(axes, y_ticks=5, size=0.65)
        axes.set_xticks(range(len(styles)), [""] * len(styles))
    for axes in panels[-2:]:
        axes.set_xticklabels([_name(section, name) for name in styles], rotation=90)
    labels = ["Final value − lowest found" if p in view.without_minimum else "Final error" for p in problems]
    _label_values(figure, panels, labels)
    return figure


def _critical_difference(section: Section) -> Figure:
    """Demšar's diagram. The members of a bar are dotted, since it may pass an algorithm that is not one."""
    view, comparison = section.view, section.view.comparison
    ranks, count = view.mean_ranks.sort_values(kind="stable"), len(view.mean_ranks)
    bars = [members.tolist() for _, members in comparison.groups.groupby("group")["mean_rank"]]
    half, first_row = -(-count // 2), 0.14 + 0.06 * len(bars)
    height = first_row + 0.135 * half  # inches, which are also the units of y
    margin = max(0.65, 0.4 + 0.64 * text_width(_name(section, name) for name in ranks.index))
    figure = Figure(figsize=(COLUMN_WIDTH, height + 0.6))
    width = 1 - 2 * margin / COLUMN_WIDTH
    axes = figure.add_axes(
        (margin / COLUMN_WIDTH, 0, width, height / (height + 0.6)), xlim=(1, count), ylim=(height, 0)
    )
    ticks = [tick for tick in MaxNLocator(6, integer=True).tick_values(1, count) if 1 + count / 12 < tick <= count]
    axes.set(xticks=[1, *ticks], yticks=[], xlabel="Mean rank (1 is best)")
    axes.xaxis.set(ticks_position="top", label_position="top")
    axes.spines[["left", "bottom"]].set_visible(False)
    axes.spines["top"].set_visible(True)

    line, gap = partial(axes.plot, color="black", clip_on=False), 0.03 * (count - 1)
    for k, (name, rank) in enumerate(ranks.items()):
        left = k < half
        edge, y = (1 - gap, first_row + 0.135 * k) if left else (count + gap, first_row + 0.135 * (count - 1 - k))
        line([rank, rank, edge], [0, y, y], linewidth=0.9 if name == section.label else 0.4)
        text = f"{_name(section, name)}  {rank:.2f} " if left else f" {rank:.2f}  {_name(section, name)}"
        weight = "bold" if name == section.label else "normal"
        axes.text(edge, y, text, ha="right" if left else "left", va="center", weight=weight, size=7)
    for k, members in enumerate(bars):
        line(members, [0.08 + 0.06 * k] * len(members), marker="o", markersize=2.8, linewidth=1.2)
    if comparison.critical_difference and comparison.critical_difference <= count - 1:
        line([1, 1 + comparison.critical_difference], [-0.45, -0.45], marker="|", markersize=4, linewidth=0.8)
        axes.text(1 - gap, -0.45, f"CD = {comparison.critical_difference:.2f} ", ha="right", va="center", size=7)
    return figure


def ranking_picture(section: Section) -> Picture:
    comparison = section.view.comparison
    has_ruler = comparison.critical_difference and comparison.critical_difference <= len(section.rivals)
    caption = paragraph(
        "Critical-difference diagram.",
        "A bar joins the algorithms, marked by dots, between which no difference is shown on problems like these, by "
        f"tests that are corrected over {section.view.all_pairs}."
        if len(comparison.groups)
        else "There is no bar, since every pair differs on problems like these.",
        "CD is Nemenyi's critical difference, which the bars do not use." if has_ruler else "",
    )
    return Picture(f"{section.view.prefix}critical-difference", caption, as_pdf(partial(_critical_difference, section)))


def panel_pictures(section: Section, styles: dict[str, Style]) -> Iterator[Picture]:
    """The convergence curves, then the box plots."""
    view, panels = section.view, section.panels
    shared = [f"Results of {number(view.comparison.floor)} or less are drawn below a dotted line."]
    if len(section.drawn) < len(view.order):
        shared.append(f"Of the {len(section.rivals)} rivals, those placed best are drawn, and standard PSO if it ran.")
    if len(panels) < len(view.problems):
        how = "" if section.chosen_panels else ", picked without regard to the results"
        shared.append(f"The panels show {len(panels)} of the {len(view.problems)} problems{how}.")
    elsewhere = [view.title(name) for name in section.drawn if name in view.outside]
    constrained = any(section.study.results.functions[section.study.functions[p]].is_constrained for p in panels)
    of_curves = paragraph(
        "Convergence: the median over the runs of the best result so far.",
        "A curve starts once most runs have a feasible point." if constrained else "",
        f"There are no curves of {listing(elsewhere)}, which ran elsewhere." if elsewhere else "",
    )
    of_boxes = paragraph(
        "Final results. A box spans the quartiles, its marker is the median, and its whiskers reach the best and the "
        "worst run.",
        "Only feasible runs are drawn." if view.infeasible else "",
        view.legend,
    )
    starts = range(0, len(panels), _PANELS_IN_A_FIGURE)
    for kind, draw, caption in (("convergence", _convergence, of_curves), ("boxes", _boxes, of_boxes)):
        for count, start in enumerate(starts, 1):
            name = f"{view.prefix}{kind}-{count}" if len(starts) > 1 else f"{view.prefix}{kind}"
            pdf = as_pdf(partial(draw, section, styles, panels[start : start + _PANELS_IN_A_FIGURE]))
            yield Picture(name, paragraph(caption, *shared), pdf)
