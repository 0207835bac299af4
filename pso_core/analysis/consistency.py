"""Checks a paper's tables against themselves. No run of ours plays a part."""

import math
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple

ROUNDING = 1e-12  # errors up to this are the floating-point floor: they depend on the order of a function's sums
_ORDER = [("best", "mean"), ("mean", "worst"), ("best", "median"), ("median", "worst"), ("best", "worst")]


class Span(NamedTuple):
    """The values that could have been printed so."""

    low: float
    high: float

    @classmethod
    def of(cls, printed: str, zero_below: float = 0.0) -> "Span":
        """The last digit may have been rounded or cut off."""
        value, unit = float(printed), 10.0 ** min(int(Decimal(printed).as_tuple().exponent), 300)
        if not value:
            return cls(-(zero_below or unit), zero_below or unit)
        return cls(value - unit / 2, value + unit) if value > 0 else cls(value - unit, value + unit / 2)

    def overlaps(self, other: "Span") -> bool:
        return self.low <= other.high and other.low <= self.high


def _broken(spans: Mapping[str, Span], runs: int, minimum: float) -> Iterator[tuple[tuple[str, ...], str]]:
    """Each rule that no `runs` values of at least `minimum` could keep: the statistics in it, and what is wrong."""
    low, high = ({name: span[end] for name, span in spans.items()} for end in (0, 1))
    for name in ("mean", "median", "best", "worst"):
        if high.get(name, math.inf) < minimum - ROUNDING * max(1, abs(minimum)):
            yield (name,), f"the {name} lies below the function's minimum"
    if high.get("sd", 0) < 0:
        yield ("sd",), "the deviation is negative"
    for lower, upper in _ORDER:
        if low.get(lower, -math.inf) > high.get(upper, math.inf):
            yield (lower, upper), f"the {lower} lies above the {upper}"
    if "mean" not in spans:
        return
    # How far the mean lies above a floor or below a ceiling limits the spread: at most, one run makes all of it.
    rooms: dict[tuple[str, ...], float] = {(): high["mean"] - minimum + ROUNDING * abs(minimum)}
    rooms |= {("best",): high["mean"] - low["best"]} if "best" in spans else {}
    for names, room in rooms.items():
        floor = low["best"] if names else minimum
        limits = {"sd": room * math.sqrt(runs), "worst": floor + room * runs, "median": floor + room * 2}
        for name, limit in limits.items():
            if room >= 0 and low.get(name, -math.inf) > limit:
                given = "mean and best" if names else "mean"
                title = "deviation" if name == "sd" else name
                yield ("mean", *names, name), f"{runs} runs with this {given} allow a {title} of at most {limit:.2g}"
    if {"sd", "best", "worst"} <= spans.keys() and runs > 1:
        above, below = high["worst"] - low["mean"], high["mean"] - low["best"]
        limit = math.sqrt(max(above, 0) * max(below, 0) * runs / (runs - 1))  # Bhatia and Davis (2000)
        if low["sd"] > limit:
            yield ("mean", "sd", "best", "worst"), f"this best and worst allow a deviation of at most {limit:.2g}"


def contradictions(printed: Mapping[str, str], runs: int, minimum: float, zero_below: float = 0.0) -> dict[str, str]:
    """Of one algorithm's statistics on one setting, those that cannot all be right, each with the reason.

    `minimum` is minus infinity where it is unknown.
    """
    found: dict[str, str] = {}
    if not 0 <= float(printed.get("successes", 0)) <= runs:
        found["successes"] = f"{runs} runs cannot have {printed['successes']} successes"
    for names, reason in _broken({name: Span.of(text, zero_below) for name, text in printed.items()}, runs, minimum):
        found = dict.fromkeys(names, reason) | found
    return found
