"""Compiles `optimize` with the functions that it calls, and keeps the code on disk. Raises `Declined` if it cannot."""

import inspect
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
from numba import njit, typeof, types

from pso_core.compiler.block import Field
from pso_core.compiler.cache import compiled
from pso_core.compiler.one_run import Declined, global_state
from pso_core.compiler.views import opener
from pso_core.digests import digest, engine_digest
from pso_core.engine.optimisers.view import ProblemView
from pso_core.plugins.variant import Variant
from pso_core.swarm import choose

_RNG = typeof(np.random.default_rng(0))


def arguments_of(variant: Variant, parameters: Mapping[str, Any]) -> tuple[Any, ...]:
    """The values of all that follows `problem, rng`, in order."""
    function = variant.functions["optimize"]
    names = list(inspect.signature(function).parameters)[2:]
    for name in names:
        value, code = parameters.get(name), function.__code__
        if name not in parameters or (isinstance(value, int) and abs(value) >= 2**63):
            cause = f"`{name}` needs a number of up to 64 bits, a word or None as its value"
            raise Declined(code.co_filename, code.co_firstlineno, cause)
    return tuple(parameters[name] for name in names)


@cache
def _kernel(variant: Variant, fields: tuple[Field, ...], arguments: Any) -> Any:
    paths = [str(path) for path in variant.plugin.files]  # numba compiles the file of each `raise` into the code
    key = digest(engine_digest(), variant.plugin.digest, paths, fields, str(arguments))

    def link(module: ModuleType) -> None:
        from pso_core.compiler.one_run.compiling import for_one_run  # which code from the cache does not need

        problem = ProblemView.of(fields, wide=False)
        files = (*variant.plugin.files, Path(inspect.getfile(choose)))
        optimize = for_one_run(variant.functions["optimize"], (problem, _RNG, *arguments), files, key)
        vars(module).update(open_problem=opener(problem), optimize=optimize)

    build = njit(types.none(types.int64, _RNG, arguments), cache=True, no_cfunc_wrapper=True)
    return compiled(Path(__file__).with_name("entry.py"), key, build, link)


def kernel(variant: Variant, fields: tuple[Field, ...], arguments: tuple[Any, ...]) -> Any:
    """A function of the problem's address, a generator and `arguments`, for one run."""
    global_state.connect()
    return _kernel(variant, fields, typeof(arguments))
