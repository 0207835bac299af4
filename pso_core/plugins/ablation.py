"""The ways in which a variant differs from standard PSO, each as a change that undoes it; and other values to try."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from pso_core.plugins.lint.analysis import analyse
from pso_core.plugins.lint.source import reachable
from pso_core.plugins.parameters import Parameter
from pso_core.plugins.variant import Variant
from pso_core.swarm import Standard
from pso_core.wording import listing

USUAL_STUDY = "arena"
JOINED = " + "  # between the names of steps that are taken out together
UNSCALED = "×1"  # beside the values of changes by a factor
_FACTORS = (2, 4)
_FROM_ZERO = (0.001, 0.01, 0.1, 1.0)  # a default of 0 has no scale of its own
_ACTS = {"swap", "resize", "evaluate"}


def explanation_key(variant: str, study: str) -> str:
    """Names an explanation's files. No name of a variant or a study has a hyphen."""
    return variant if study == USUAL_STUDY else f"{variant}-on-{study}"


@dataclass(frozen=True)
class Change:
    """A variant with the steps `without` put back to standard PSO's, and with other values of `parameters`.

    Steps that all need each other are one `part`, whose name joins theirs. `obstacle` says why a part cannot be taken
    out alone; `without` then also holds the steps that must go with it.
    """

    kind: Literal["step", "parameter", "sweep"]
    part: str
    without: tuple[str, ...] = ()
    parameters: dict[str, Any] = field(default_factory=dict)
    obstacle: str = ""
    factor: float | None = None  # by which the parameter `part` is scaled, where its value depends on the problem

    @property
    def value(self) -> str | None:
        """Of the parameter that it changes."""
        return f"×{self.factor:g}" if self.factor else next(map(str, self.parameters.values()), None)

    @property
    def together(self) -> list[str]:
        return [step for step in self.without if step not in self.part.split(JOINED)]

    def values_in(self, unchanged: Mapping[str, Any]) -> dict[str, Any]:
        """The changed parameters, on a problem where the variant has these."""
        return {self.part: max(round(unchanged[self.part] * self.factor), 1)} if self.factor else self.parameters


def _needs(variant: Variant) -> Iterator[tuple[str, str, str]]:
    """A step, another that needs it, and why."""
    memory, uses = analyse(variant).memory, analyse(variant).flows
    # The steps that act on the swarm. One that only keeps `memory` for a step that is taken out may stay.
    acting = {name for name, use in uses.items() if use.answers or use.written - set(memory) or use.reads & _ACTS}
    for step, function in variant.functions.items():
        for other, caller in variant.functions.items():
            if other not in (step, "memory") and any(f is function for f in reachable(variant.plugin, [caller])):
                yield step, other, f"`{other}` calls it"
            elif other != step and step in uses and other in uses:
                passes_on = any(uses[other].written & uses[third].reads for third in acting - {step})
                if (other in acting or passes_on) and (fed := uses[step].written & uses[other].reads & set(memory)):
                    yield step, other, f"it sets {listing(f'`swarm.{name}`' for name in sorted(fed))} for `{other}`"


def _steps(variant: Variant) -> Iterator[Change]:
    needs = list(_needs(variant))
    alike: dict[frozenset[str], list[list[str]]] = {}  # steps whose removal takes the same ones along
    for step in variant.functions:
        if step not in ("memory", "optimize"):
            gone = [step]
            for name in gone:  # the list grows as it is read
                gone += dict.fromkeys(other for needed, other, _ in needs if needed == name and other not in gone)
            alike.setdefault(frozenset(gone), []).append(gone)
    for lists in alike.values():
        steps = [gone[0] for gone in lists]
        obstacle = listing(why for needed, other, why in needs if needed in steps and other not in steps)
        yield Change("step", JOINED.join(steps), tuple(lists[0]), obstacle=obstacle)


def _first_defaults(variant: Variant) -> Mapping[str, Any]:
    """Each parameter's default in the class that introduces it."""
    classes = getattr(variant.plugin.module, "Parameters", Standard).__mro__ if variant.is_swarm else ()
    defaults = {name: parameter.default for name, parameter in variant.parameters.items()}
    return defaults | {name: vars(base)[name] for base in classes for name in defaults if name in vars(base)}


def _is_own(variant: Variant, name: str) -> bool:
    return not (variant.is_swarm and hasattr(Standard, name))


def values_of(variant: Variant, given: Mapping[str, Any]) -> dict[str, Any]:
    """Unlike `Variant.resolve`, it leaves a value of None as it is."""
    return {name: given.get(name, parameter.default) for name, parameter in variant.parameters.items()}


def parts(variant: Variant, entry: Mapping[str, Any], shared: Mapping[str, Any]) -> list[Change]:
    """Each step, each parameter that it or its `entry` in a study changes, and each switch of its own that is on.

    What the study sets for all algorithms, in `shared`, is no part of the variant.
    """
    found, first = list(_steps(variant)), {**_first_defaults(variant), **shared}
    for name, value in values_of(variant, {**shared, **entry}).items():
        back = False if value is True and _is_own(variant, name) else first[name]
        if back != value:
            label = f"p.{name}" if name in variant.functions else name  # `inertia` can be both
            found.append(Change("parameter", label, parameters={name: back}))
    return found


def _numbers(parameter: Parameter) -> list[float]:
    """A quarter, a half, twice and four times the default; or as much nearer to a limit that is in the way."""
    value, low, high = parameter.default, parameter.limits.low, parameter.limits.high
    if parameter.kind is int or (type(value) is int and parameter.kind is not float):
        scaled = {round(value * factor**power) for factor in _FACTORS for power in (-1, 1)} if value else {1, 2, 4}
        inside = {int(min(max(number, low), high)) for number in scaled if number}
        return sorted(inside - {value})
    if value == 0:
        return [share * (high if 0 < high < math.inf else 1) for share in _FROM_ZERO]
    numbers = set()
    for factor in _FACTORS:
        below, above = sorted((value / factor, value * factor))
        numbers.add(below if below > low else low + (value - low) / factor)
        numbers.add(above if above < high else high - (high - value) / factor)
    return sorted({float(f"{number:.12g}") for number in numbers - {value}})


def _other_values(parameter: Parameter) -> list[Any]:
    if isinstance(parameter.kind, tuple):
        return [word for word in parameter.kind if word != parameter.default]
    if isinstance(parameter.default, bool):
        return [] if parameter.default else [True]
    is_number = isinstance(parameter.default, int | float) and math.isfinite(parameter.default)
    return _numbers(parameter) if is_number else []


def sweeps(variant: Variant, values: Mapping[str, Any], sizes: Sequence[int]) -> list[Change]:
    """Other sizes of its swarm, which has these `sizes` on the study's problems. And other values of each of its own
    parameters: numbers, words from a list, and a switch that is off."""
    found = []
    for name, parameter in variant.parameters.items():
        if name == "particles" and len(sizes) > 1:
            factors = sorted(factor**power for factor in _FACTORS for power in (-1, 1))
            found += [Change("sweep", name, factor=factor) for factor in factors]
        elif name == "particles" or _is_own(variant, name):
            others = _other_values(replace(parameter, default=values[name]))
            found += [Change("sweep", name, parameters={name: value}) for value in others]
    return found
