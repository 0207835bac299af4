"""Likely slips in a variant that runs all the same. Finding them takes neither a run nor numba."""

import ast
import io
import sys
from collections.abc import Iterator
from contextlib import redirect_stdout
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from pso_core.plugins.lint import source, unused
from pso_core.plugins.lint.analysis import Analysis, analyse, first_memory
from pso_core.plugins.loading import PluginError
from pso_core.plugins.variant import Variant

_GENERATORS = ("default_rng", "RandomState", "Random", "SeedSequence", "PCG64", "MT19937")
_SAMPLERS = ("LatinHypercube", "Sobol", "Halton")  # scipy's, which seed themselves unless they are told not to


def _moved_in_start(code: Analysis) -> Iterator[str]:
    """Warn of points that `start` sets and does not evaluate. Copying particles, values and all, is harmless."""
    if (start := code.flows.get("start")) is None or "evaluate" in start.reads:
        return
    for name, value, place in start.writes:
        copied = value.source in ("position", "own_best", "best") and (name != "position" or "value" in start.written)
        if name in ("position", "own_best", "best") and not copied:
            yield (
                f"{place}: `start` runs after the first evaluation, so the `{name}` that it sets is not evaluated, "
                "and the values are those of the old points. Did you mean `initialise`?"
            )
            return


def _cut_fractions(code: Analysis) -> Iterator[str]:
    for name, first in code.memory.items():
        writes = (write for flow in code.flows.values() for write in flow.writes if write.name == name)
        if first.dtype.kind in "iub" and (place := next((w.place for w in writes if w.value.fractional), None)):
            held = "true or false" if first.dtype.kind == "b" else "whole numbers"
            yield (
                f"{place}: `swarm.{name}` holds {held}, so the fraction stored here is cut off. In `memory`, give it "
                "as floats (1.0, not 1); or write int(...) here, if that is meant."
            )


def _calls(node: ast.AST) -> Iterator[ast.Call]:
    """The calls within a node, less those that stand in for something missing, as in `rng or default_rng()`."""
    if isinstance(node, ast.Call):
        yield node
    if not isinstance(node, ast.BoolOp) and "None" not in ast.unparse(getattr(node, "test", ast.Pass())):
        for part in ast.iter_child_nodes(node):
            yield from _calls(part)


def _unseeded_generators(code: Analysis) -> Iterator[str]:
    for function in code.running:
        for call in _calls(source.definition(function) or ast.Pass()):
            name, keywords = source.called_name(call), {keyword.arg for keyword in call.keywords}
            bare = name in _GENERATORS and not call.args and not keywords
            if bare or (name in _SAMPLERS and not keywords & {"seed", "rng", "scramble", None}):
                yield f"{source.place_in(function, call.lineno)}: this `{name}` has no seed"


def _state(value: Any) -> Any:
    """What can be compared of a global name's value."""
    if isinstance(value, np.random.Generator):
        return repr(value.bit_generator.seed_seq)
    if isinstance(value, list | tuple):
        return list(map(_state, value))
    return np.asarray(value).tobytes() if isinstance(value, int | float | np.number | np.ndarray) else None


def _imported_again(variant: Variant) -> dict[str, Any]:
    """The file's names as another process would find them."""
    module = variant.plugin.module
    try:
        with redirect_stdout(io.StringIO()):  # the file may print
            return vars(replace(variant.plugin).module)
    except PluginError:
        return {}
    finally:
        sys.modules[module.__name__] = module


def _changing_values(code: Analysis) -> Iterator[str]:
    variant = code.variant
    if not {"empty", "empty_like"} & source.global_names(code.mentions):  # those differ, and are filled later
        again = [first_memory(variant) for _ in range(3)]
        for name, first in code.memory.items():
            if any(first.tobytes() != other.get(name, first).tobytes() for other in again):
                yield f"{variant.place('memory')}: `memory` gives another `{name}` at each call"
    # Only a call at the top of the file can give another number at each import.
    computed = [node for node in code.statements if isinstance(node, ast.Assign) and any(_calls(node))]
    wanted = {name: node for node in computed for name in source.assigned_names(node) if name in code.used}
    first_import, second_import = (_imported_again(variant) if wanted else {} for _ in range(2))
    for name, node in wanted.items():
        if _state(first_import.get(name)) != _state(second_import.get(name)) and "empty" not in ast.unparse(node):
            yield f"{code.place(node)}: `{name}` differs each time that the file is imported"


def _unrepeatable(code: Analysis) -> Iterator[str]:
    remedy = "Draw in `start`, with `swarm.random()`." if code.variant.is_swarm else "Draw from `rng`, or pass it on."
    for cause in list(_changing_values(code)) or _unseeded_generators(code):
        yield f"{cause}, so one seed gives other runs each time. {remedy}"


_UNUSED = (unused.functions, unused.classes, unused.settings_outside_classes, unused.parameters)


@cache
def slips(variant: Variant) -> list[str]:
    """A sentence for each, after its file and line."""
    rules = (*_UNUSED, _moved_in_start, _cut_fractions, _unrepeatable)
    return [text for rule in rules for text in rule(analyse(variant))]
