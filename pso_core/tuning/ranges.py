"""Which parameters of a variant are tuned, and which values each may take."""

import math
from dataclasses import dataclass
from typing import Any

from pso_core.errors import UserError
from pso_core.plugins.discovery import unknown
from pso_core.plugins.lint.analysis import analyse
from pso_core.plugins.parameters import Parameter
from pso_core.plugins.variant import Variant
from pso_core.swarm import Standard

# These never depend on a variant's defaults, or a variant with luckier defaults would get a luckier search.
_STANDARD = {
    "particles": (10, 200),
    "inertia": (0.0, 1.0),
    "final_inertia": (0.0, 1.0),
    "cognitive": (0.0, 3.0),
    "social": (0.0, 3.0),
    "max_velocity": (0.5, 10.0),  # the functions' box is 10 wide
}
_FACTOR = 4  # a variant's own number is tried from a quarter of its default to four times it


@dataclass(frozen=True)
class Numbers:
    low: float
    high: float
    whole: bool

    @property
    def is_logarithmic(self) -> bool:
        return self.low > 0 and self.high >= 10 * self.low

    def at(self, share: float) -> float:
        """The value so far along the range, from 0 to 1. It has three digits, so that a paper can print it."""
        low, high = (self.low - 0.5, self.high + 0.5) if self.whole else (self.low, self.high)
        value = low * (high / low) ** share if self.is_logarithmic else low + share * (high - low)
        if self.whole:
            return int(min(max(round(value), self.low), self.high))
        digits = 2 - math.floor(math.log10(min(abs(value), high - low) or 1))
        return min(max(round(value, digits), self.low), self.high)

    def __str__(self) -> str:
        return f"{self.low:g} to {self.high:g}{', logarithmic' if self.is_logarithmic else ''}"


@dataclass(frozen=True)
class Choices:
    values: tuple[Any, ...]

    def at(self, share: float) -> Any:
        return self.values[min(int(share * len(self.values)), len(self.values) - 1)]

    def __str__(self) -> str:
        return " or ".join(map(str, self.values))


Ranges = dict[str, Numbers | Choices]


def is_standard(variant: Variant, name: str) -> bool:
    """Whether this is one of standard PSO's parameters."""
    return variant.is_swarm and hasattr(Standard, name)


def _kind(parameter: Parameter) -> Any:
    """A keyword of `optimize` need not be annotated; its default then shows its type."""
    is_declared = parameter.kind in (int, float, bool) or isinstance(parameter.kind, tuple)
    return parameter.kind if is_declared else type(parameter.default)


def _around_default(parameter: Parameter) -> tuple[float, float]:
    default, low, high = parameter.default, parameter.limits.low, parameter.limits.high
    if default == 0 and _kind(parameter) is int:
        first, last = 0.0, float(_FACTOR)
    elif default == 0:  # it has no scale of its own
        top = high if 0 < high < math.inf else 1.0
        first, last = (top / 10_000, top) if high > 0 else (-1.0, 0.0)
    elif high - low <= 10 * abs(default):
        first, last = low, high
    else:
        first, last = sorted((default / _FACTOR, default * _FACTOR))
    first, last = max(first, low), min(last, high)
    if parameter.limits.above_low and first == low:
        first += (default - low) / 100
    return (math.ceil(first), math.floor(last)) if _kind(parameter) is int else (first, last)


def _default_range(variant: Variant, parameter: Parameter) -> Numbers | Choices | None:
    kind = _kind(parameter)
    if isinstance(kind, tuple) or kind is bool:
        return Choices((False, True) if kind is bool else kind)
    if is_standard(variant, parameter.name):
        return Numbers(*_STANDARD[parameter.name], whole=kind is int)
    if kind in (int, float) and math.isfinite(parameter.default):
        return Numbers(*_around_default(parameter), whole=kind is int)
    return None


def _stated_range(parameter: Parameter, stated: Any) -> Numbers | Choices:
    values = [parameter.check(value) for value in (stated if isinstance(stated, list | tuple) else [stated])]
    if len(values) == 1 or (values and not any(type(value) in (int, float) for value in values)):
        return Choices(tuple(dict.fromkeys(values)))
    if len(values) != 2 or not all(type(value) in (int, float) for value in values) or not values[0] < values[1]:
        raise UserError(f"give {parameter.name} a pair (low, high) with low below high, or one value, not {stated!r}.")
    whole = _kind(parameter) is not float and all(type(value) is int for value in values)
    return Numbers(values[0], values[1], whole)


def stated_ranges(variant: Variant) -> Ranges:
    """Those in the file's `TUNING`: a pair for a number, a list for a word or a switch, or one value to keep."""
    stated = vars(variant.plugin.module).get("TUNING", {})
    is_ours = isinstance(stated, dict) and set(stated) <= set(variant.parameters)
    if "TUNING" in analyse(variant).used and not is_ours:
        return {}  # the file has its own use for the name
    try:
        if not isinstance(stated, dict):
            raise UserError('write it as in TUNING = {"inertia": (0.2, 0.8)}.')
        for name in stated:
            if name not in variant.parameters:
                raise unknown("parameter", name, variant.parameters)
        return {name: _stated_range(variant.parameters[name], one) for name, one in stated.items()}
    except UserError as error:
        raise UserError(f"{variant.place('TUNING')}: TUNING: {error}") from None


def ranges_of(variant: Variant) -> Ranges:
    """Of every parameter that the variant reads, but for words and `None`s whose other values nothing tells."""
    read, stated = analyse(variant).parameters_read(), stated_ranges(variant)
    found = {
        name: stated.get(name) or _default_range(variant, parameter)
        for name, parameter in variant.parameters.items()
        if read is None or name in read or name in stated
    }
    return {name: one for name, one in found.items() if one}
