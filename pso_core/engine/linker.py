"""Compiles a variant's steps, and joins them to the main loop."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from numba import njit, types

from pso_core.compiler import choose
from pso_core.compiler.block import Field
from pso_core.compiler.cache import compiled
from pso_core.compiler.functions import CompileError, for_all_runs
from pso_core.compiler.lanes import any_lane, get_lane, inlined, is_number
from pso_core.compiler.views import View, opener
from pso_core.digests import digest, engine_digest
from pso_core.engine import standard
from pso_core.plugins.loading import PluginError, place_of
from pso_core.plugins.variant import STEPS, Variant


@inlined
def _nothing(swarms: Any, i: int, p: Any) -> None:
    pass


@inlined
def _keep_previous(swarms: Any, i: int, p: Any) -> None:
    for d in range(swarms.dimensions):
        swarms._previous[i, d] = swarms.position[i, d]


def _neighbourhood(step: Any) -> Any:
    def lead(swarms: Any, i: int, p: Any) -> None:
        leaders = step(swarms, i, p)
        last = swarms.particles - 1
        swarms._leader = min(max(leaders, 0), last)
        if any_lane(swarms._leader != leaders):
            for lane in range(swarms._runs):
                if not 0 <= get_lane(leaders, lane) <= last:
                    raise IndexError("neighbourhood() returned a number that is no particle's")
        standard.follow_leaders(swarms)

    return inlined(lead)


def _select(step: Any) -> Any:
    def send_back(swarms: Any, i: int, p: Any) -> None:
        refused = step(swarms, i, p) == 0
        if any_lane(refused):
            swarms.value[i] = choose(refused, swarms.previous_value[i], swarms.value[i])
            for d in range(swarms.dimensions):
                swarms.position[i, d] = choose(refused, swarms._previous[i, d], swarms.position[i, d])

    return inlined(send_back)


def _is_pair(kind: Any) -> bool:
    return isinstance(kind, types.BaseTuple) and len(kind) == 2 and all(map(is_number, kind))


def _as_it_is(step: Any) -> Any:
    return step


# step: what it must return, a test of that, and what the engine does with it
_ACTION = ("nothing; it changes `swarm` in place", lambda kind: kind == types.none, _as_it_is)
_RETURNS: dict[str, tuple[str, Callable[[Any], bool], Callable[[Any], Any]]] = {
    "inertia": ("a number", is_number, _as_it_is),
    "attractors": ("two numbers", _is_pair, _as_it_is),
    "neighbourhood": ("a particle's number", lambda kind: isinstance(kind, types.Integer), _neighbourhood),
    "select": ("True or False", lambda kind: isinstance(kind, types.Boolean), _select),
}


def _compile_step(variant: Variant, name: str, swarms: View, parameters: View, widen: bool) -> Any:
    """The step as a function of all eight runs."""
    wanted, is_wanted, use = _RETURNS.get(name, _ACTION)
    indices = [types.intp] * (len(STEPS[name]) - 2)
    try:
        step, returns, _ = for_all_runs(
            variant.steps[name], (swarms, *indices, parameters), variant.plugin.functions(), widen
        )
    except CompileError as error:
        place = place_of(error.path, error.line)
        if error.mistake:
            raise PluginError(f"{place}: {error.cause}") from None
        raise PluginError(
            f"{place}: `{name}` does not compile: {error.cause}\nSteps may use numbers, arrays, `math` and most of "
            "NumPy. For any other Python, define optimize(problem, rng)."
        ) from None
    if not is_wanted(returns):
        raise PluginError(f"{variant.place(name)}: `{name}` must return {wanted}, but it returns {returns}.")
    number = list(STEPS).index(name)

    def call(swarm: Any, i: int, p: Any) -> Any:
        swarm._step = number
        return step(swarm, i, p)

    def call_for_swarm(swarm: Any, i: int, p: Any) -> None:
        swarm._step = number
        step(swarm, p)

    def call_for_coordinate(swarm: Any, i: int, d: int, p: Any) -> Any:
        swarm._step = number
        return step(swarm, i, d, p)

    return use(inlined((call_for_swarm, call, call_for_coordinate)[len(indices)]))


@cache
def kernel(variant: Variant, fields: tuple[Field, ...], parameter_fields: tuple[Field, ...], widen: bool = True) -> Any:
    """The compiled main loop of a variant. `widen=False` calls every step once per run."""
    paths = [str(path) for path in variant.plugin.files]  # numba compiles the file of each `raise` into the code
    key = digest(engine_digest(), variant.plugin.digest, paths, fields, parameter_fields, widen)

    def link(loop: ModuleType) -> None:
        swarms = View(f"swarm_{key}", fields, wide=True)
        parameters = View(f"parameters_{key}", parameter_fields, wide=False)
        defaults = {"inertia": standard.inertia, "attractors": standard.attractors, "move": loop.standard_move}
        vars(loop).update(
            {name: defaults.get(name, _nothing) for name in STEPS},
            **{name: _compile_step(variant, name, swarms, parameters, widen) for name in variant.steps},
        )
        vars(loop).update(
            open_swarms=opener(swarms),
            open_parameters=opener(parameters),
            keep_previous=_keep_previous if "select" in variant.steps else _nothing,
        )

    build = njit(types.int64(*[types.int64] * 4), cache=True, error_model="numpy", no_cfunc_wrapper=True)
    return compiled(Path(__file__).with_name("loop.py"), key, build, link)
