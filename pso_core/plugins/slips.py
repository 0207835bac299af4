"""Likely slips in a variant that runs all the same. Finding them takes neither a run nor numba."""

import ast
import io
import sys
from collections.abc import Iterator, Mapping
from contextlib import redirect_stdout
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from pso_core.plugins.loading import PluginError, place_of
from pso_core.plugins.unused import Unused
from pso_core.plugins.usage import Usage, definition, first_memory, usage
from pso_core.plugins.variant import Variant

_GENERATORS = ("default_rng", "RandomState", "Random", "SeedSequence", "PCG64", "MT19937")
_SAMPLERS = ("LatinHypercube", "Sobol", "Halton")  # scipy's, which seed themselves unless they are told not to
_UNREPEATABLE = "so one seed gives other runs each time"


def _moved_in_start(start: Usage) -> Iterator[str]:
    """Copying particles about, values and all, needs no evaluation."""
    if "evaluate" in start.reads:
        return
    for name, value, place in start.writes:
        copied = value.source in ("position", "own_best", "best") and (name != "position" or "value" in start.written)
        if name in ("position", "own_best", "best") and not copied:
            yield (
                f"{place}: `start` runs after the first evaluation, so the `{name}` that it sets is not evaluated, "
                "and the values are those of the old points. Did you mean `initialise`?"
            )
            return


def _cut_fractions(steps: Mapping[str, Usage], memory: Mapping[str, np.ndarray]) -> Iterator[str]:
    for name, first in memory.items():
        writes = (write for step in steps.values() for write in step.writes if write.name == name)
        if first.dtype.kind in "iub" and (place := next((w.place for w in writes if w.value.fractional), None)):
            held = "true or false" if first.dtype.kind == "b" else "whole numbers"
            yield (
                f"{place}: `swarm.{name}` holds {held}, so the fraction stored here is cut off. In `memory`, give it "
                "as floats (1.0, not 1); or write int(...) here, if that is meant."
            )


def _unseeded_generators(unused: Unused) -> Iterator[str]:
    for function in unused.running:
        for call in _calls(definition(function) or ast.Pass()):
            name = getattr(call.func, "attr", None) or getattr(call.func, "id", "")
            keywords = {keyword.arg for keyword in call.keywords}
            bare = name in _GENERATORS and not call.args and not keywords
            if bare or (name in _SAMPLERS and not keywords & {"seed", "rng", "scramble", None}):
                place = place_of(Path(function.__code__.co_filename), call.lineno)
                yield f"{place}: this `{name}` has no seed, {_UNREPEATABLE}. {_remedy(unused.variant)}"


def _calls(node: ast.AST) -> Iterator[ast.Call]:
    """Less those that stand in for something that is missing, as in `rng or default_rng()`."""
    if isinstance(node, ast.Call):
        yield node
    if not isinstance(node, ast.BoolOp) and "None" not in ast.unparse(getattr(node, "test", ast.Pass())):
        for part in ast.iter_child_nodes(node):
            yield from _calls(part)


def _remedy(variant: Variant) -> str:
    return "Draw in `start`, with `swarm.random()`." if variant.is_swarm else "Draw from `rng`, or pass it on."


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
        return vars(replace(variant.plugin).module)
    except PluginError:
        return {}
    finally:
        sys.modules[module.__name__] = module


def _changing_values(unused: Unused, memory: Mapping[str, np.ndarray]) -> Iterator[str]:
    variant = unused.variant
    if any(mention.name in ("empty", "empty_like") for mention in unused.mentions if mention.owner is None):
        memory = {}  # such arrays differ from call to call, and are filled later
    again = [first_memory(variant) for _ in range(3 * bool(memory))]
    for name, first in memory.items():
        if any(first.tobytes() != other.get(name, first).tobytes() for other in again):
            text = f"`memory` gives another `{name}` at each call, {_UNREPEATABLE}. {_remedy(variant)}"
            yield f"{variant.place('memory')}: {text}"
    # Only a call at the top of the file can give another number at each import.
    computed = [node for node in unused.body if isinstance(node, ast.Assign) and any(_calls(node))]
    wanted = {t.id: node for node in computed for t in node.targets if isinstance(t, ast.Name) and t.id in unused.used}
    first_import, second_import = (_imported_again(variant) if wanted else {} for _ in range(2))
    for name, node in wanted.items():
        if _state(first_import.get(name)) != _state(second_import.get(name)) and "empty" not in ast.unparse(node):
            text = f"`{name}` differs each time that the file is imported, {_UNREPEATABLE}. {_remedy(variant)}"
            yield f"{place_of(variant.plugin.path, node.lineno)}: {text}"


@cache
def slips(variant: Variant) -> list[str]:
    """A sentence for each, after its file and line."""
    with redirect_stdout(io.StringIO()):  # the file may print
        unused, memory = Unused(variant), first_memory(variant)
        steps = {name: usage(variant, name, memory) for name in variant.steps}
        return [
            *unused.functions(),
            *unused.classes(),
            *unused.parameters(),
            *_moved_in_start(steps.get("start", Usage())),
            *_cut_fractions(steps, memory),
            *(list(_changing_values(unused, memory)) or _unseeded_generators(unused)),
        ]
