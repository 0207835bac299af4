"""Compiles `optimize` with the functions that it calls, or says which line stands in the way."""

import dis
import inspect
import random
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import numpy as np
from numba import njit, typeof, types

from pso_core.compiler.block import Field
from pso_core.compiler.cache import compiled
from pso_core.compiler.functions import CompileError, for_one_run
from pso_core.compiler.views import opener
from pso_core.digests import digest, engine_digest
from pso_core.engine.optimisers.view import ProblemView
from pso_core.plugins import mentions
from pso_core.plugins.loading import PluginError, place_of
from pso_core.plugins.variant import Variant

_RNG = typeof(np.random.default_rng(0))


def _refusal(place: str, cause: str) -> PluginError:
    return PluginError(
        f"{place}: `optimize` does not compile: {cause}\n"
        "Compiled code may use numbers, arrays, `math` and most of NumPy. Without `@compiled`, any Python runs."
    )


def _refuse_traps(function: FunctionType) -> None:
    """Two things that numba would compile, with another meaning than Python's."""
    for mention in mentions.in_function(function):
        owner = getattr(mention.value, "__self__", mention.value)
        if owner is random or owner is np.random or isinstance(owner, random.Random | np.random.RandomState):
            raise _refusal(mention.place, "a global random generator would make runs unrepeatable. Draw from `rng`.")
    handling = False
    for step in dis.get_instructions(function):
        handling |= step.opname == "PUSH_EXC_INFO"
        if handling and step.positions and step.positions.lineno:
            place = place_of(Path(function.__code__.co_filename), step.positions.lineno)
            raise _refusal(place, "a compiled `try` catches everything, and so could swallow the end of the run.")


def arguments_of(variant: Variant, parameters: Mapping[str, Any]) -> tuple[Any, ...]:
    """The values of all that follows `problem, rng`, in order."""
    keywords = list(inspect.signature(variant.functions["optimize"]).parameters.values())[2:]
    for name in (keyword.name for keyword in keywords if keyword.name not in parameters):
        raise _refusal(variant.place("optimize"), f"`{name}` needs a number, a word or None as its default.")
    return tuple(parameters[keyword.name] for keyword in keywords)


def _positional(function: Callable[..., Any]) -> FunctionType:
    """A copy whose keywords can all be given by position."""
    code = function.__code__
    code = code.replace(co_argcount=code.co_argcount + code.co_kwonlyargcount, co_kwonlyargcount=0)
    return FunctionType(code, function.__globals__, closure=function.__closure__)


@cache
def _kernel(variant: Variant, fields: tuple[Field, ...], arguments: Any) -> Any:
    paths = [str(path) for path in variant.plugin.files]  # numba compiles the file of each `raise` into the code
    key = digest(engine_digest(), variant.plugin.digest, paths, fields, str(arguments))

    def link(module: ModuleType) -> None:
        problem = ProblemView(f"problem_{key}", fields, wide=False)
        for reached in mentions.reachable(variant.plugin, [variant.functions["optimize"]]):
            _refuse_traps(reached)
        function = _positional(variant.functions["optimize"])
        try:
            optimize = for_one_run(function, (problem, _RNG, *arguments), variant.plugin.functions()).call
        except CompileError as error:
            raise _refusal(place_of(error.path, error.line), error.cause) from None
        vars(module).update(open_problem=opener(problem), optimize=optimize)

    build = njit(types.none(types.int64, _RNG, arguments), cache=True, no_cfunc_wrapper=True)
    return compiled(Path(__file__).with_name("entry.py"), key, build, link)


def kernel(variant: Variant, fields: tuple[Field, ...], arguments: tuple[Any, ...]) -> Any:
    """A function of the problem's address, a generator and `arguments`."""
    return _kernel(variant, fields, typeof(arguments))
