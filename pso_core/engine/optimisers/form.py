"""Decides whether a `@compiled` optimiser runs compiled: it must be within the subset, and agree with Python."""

from collections.abc import Mapping
from typing import Any

from pso_core.compiler.cache import remembered
from pso_core.compiler.one_run import Declined
from pso_core.digests import digest, engine_digest
from pso_core.engine.evaluator import Box
from pso_core.engine.fallback import Fallback, switches
from pso_core.engine.optimisers.crosscheck import SIZES, difference
from pso_core.engine.optimisers.linking import arguments_of
from pso_core.engine.stopwatch import paused
from pso_core.plugins.variant import Variant
from pso_core.settings import Budget

_LONG = Budget(max(evaluations for _, evaluations in SIZES))


def _declined(error: Declined) -> Fallback:
    return Fallback.of_line("optimize", error.path, error.line, error.cause)


def _compared(variant: Variant, parameters: Mapping[str, Any], box: Box) -> Fallback | None:
    try:
        with paused():
            found = difference(variant, parameters, box, _LONG)
    except Declined as error:
        return _declined(error)
    return Fallback.of_difference("optimize", variant.functions["optimize"], found) if found else None


def fallback_of(variant: Variant, parameters: Mapping[str, Any], box: Box) -> Fallback | None:
    """Why it must run as plain Python, if it must. The answer is kept for each version of the file."""
    try:
        kinds = [type(argument).__name__ for argument in arguments_of(variant, parameters)]
    except Declined as error:
        return _declined(error)
    if variant.is_built_in:  # the package's tests compare those
        return None
    files = variant.plugin.files
    key = digest("optimize", engine_digest(), variant.plugin.digest, kinds, switches(parameters))
    stored = remembered(key, lambda: (found := _compared(variant, parameters, box)) and found.stored(files))
    return Fallback.restored(stored, files) if stored else None
