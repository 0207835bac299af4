"""The colour, marker and dashes by which an algorithm is known on every page and in every plot."""

from collections.abc import Iterable
from dataclasses import dataclass

# From Okabe and Ito's and Paul Tol's palettes for colour-blind readers, less those too pale for a line on white.
COLOURS = (
    "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#332288",
    "#56B4E9", "#882255", "#999933", "#333333", "#44AA99",
)  # fmt: skip
# matplotlib's code for a marker, and the character that stands for it in text.
MARKERS = (("o", "●"), ("s", "■"), ("^", "▲"), ("D", "◆"), ("v", "▼"), ("P", "✚"), ("*", "★"))
DASHES = ((), (4.0, 1.6), (1.2, 1.4), (5.0, 1.4, 1.2, 1.4), (8.0, 2.0))

INK = "#1d2733"
MUTED = "#5b6775"
RULE = "#d9dee4"
GOOD = "#0072B2"
MIDDLING = "#E69F00"
BAD = "#B8400A"


@dataclass(frozen=True)
class Style:
    colour: str
    marker: str
    glyph: str
    dashes: tuple[float, ...]

    @classmethod
    def numbered(cls, index: int) -> "Style":
        """The lengths of the three cycles share no factor, so the first 385 styles all differ."""
        marker, glyph = MARKERS[index % len(MARKERS)]
        return cls(COLOURS[index % len(COLOURS)], marker, glyph, DASHES[index % len(DASHES)])


def styles_for(names: Iterable[str]) -> dict[str, Style]:
    return {name: Style.numbered(index) for index, name in enumerate(dict.fromkeys(names))}
