"""Numbers as a reader wants to see them."""

import math
import textwrap
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

MISSING = "–"


def number(value: float | None, digits: int = 3) -> str:
    """`value` to `digits` significant digits, with an exponent only where plain digits would be long."""
    if value is None or value is pd.NA or value != value:
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = int(exponent)
    if -3 <= power < 5:
        text = f"{value:.{max(0, digits - 1 - power)}f}"
    else:
        text = f"{mantissa.rstrip('0').rstrip('.') if '.' in mantissa else mantissa}e{power}"
    return text.replace("-", "−")


def fixed(value: float | None) -> str:
    """Two decimals, for ranks and probabilities."""
    return MISSING if value is None or value is pd.NA or value != value else f"{value:.2f}"


def whole(value: float | None) -> str:
    return MISSING if value is None or value is pd.NA or value != value else f"{value:,.0f}"


def p_value(value: float | None) -> str:
    """A p-value. One that has underflowed is not shown as an impossible 0."""
    if value == 0:
        return "<1e−300"
    return "1" if value == 1 else number(value, 2)


def p_clause(value: float) -> str:
    return "p < 1e−300" if value == 0 else f"p = {p_value(value)}"


def percent(share: float) -> str:
    """A share in whole per cent; only none is 0% and only all is 100%."""
    if pd.isna(share):
        return MISSING
    if 0 < share < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= share < 1 else f"{share:.0%}"


def span(low: float, high: float) -> str:
    """The range of some counts: one number if they are all the same."""
    return whole(low) if low == high else f"{whole(low)} to {whole(high)}"


def paragraph(*sentences: str) -> str:
    """Joins the sentences that are not empty."""
    return " ".join(filter(None, sentences))


def wrapped(text: str, indent: str = "") -> str:
    """For a terminal."""
    return textwrap.fill(text, 100, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False)


def aligned(rows: Sequence[Sequence[str]]) -> str:
    """A table for a terminal."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def runs_each(fewest: int, most: int) -> str:
    """Such as "30 runs", "16 to 32 runs" or "1 value"."""
    return f"{span(fewest, most)} runs" if most > 1 else "1 value"


def ordinal(place: int) -> str:
    suffix = "th" if 10 <= place % 100 <= 20 else {1: "st", 2: "nd", 3: "rd"}.get(place % 10, "th")
    return f"{place}{suffix}"


def words(identifier: str) -> str:
    return identifier.replace("_", " ")


def rounded_up(detectable: float) -> float:
    """To two decimals, so that no test seems more powerful than it is."""
    return math.ceil(round(100 * detectable, 6)) / 100


def could_detect(detectable: ArrayLike) -> str:
    """A clause on what some tests that found nothing could have found. It speaks for the weakest of them."""
    weakest = np.max(np.asarray(detectable, dtype=float))
    if np.isnan(weakest):
        return "the sample is too small to have shown any difference"
    shown = rounded_up(weakest)
    return f"{'only a clean sweep' if shown >= 1 else f'an A12 of {shown:.2f}'} would likely have been detected"


def effect(a12: float, low: float, high: float) -> str:
    """Such as "0.62 (0.58 to 0.66)"."""
    return fixed(a12) if pd.isna(low) else f"{fixed(a12)} ({fixed(low)} to {fixed(high)})"


def digits_to_tell_apart(values: Iterable[float], least: int) -> int:
    """The fewest significant digits, from `least` to 12, with which the values that differ look different."""
    finite = [value for value in values if math.isfinite(value)]
    counts = {digits: len({f"{value:.{digits - 1}e}" for value in finite}) for digits in range(least, 13)}
    return next(digits for digits, count in counts.items() if count >= counts[12])


def parameter_value(name: str, value: object) -> str:
    if name == "max_velocity" and value is None:
        return "half the range"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
