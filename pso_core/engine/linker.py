"""Compiles a variant's steps, and joins them to the main loop.

A step is written for one run. If it is plain arithmetic it also compiles for eight runs at once, and that form is
used. If it branches on a run's numbers, it is called once per run. Both forms give the same bits.
"""

import dis
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any
from weakref import WeakSet

from numba import njit, types
from numba.core import ir
from numba.core.errors import NumbaError, UnsupportedBytecodeError
from numba.extending import register_jitable

from pso_core.compiler.block import Field
from pso_core.compiler.cache import compiled
from pso_core.compiler.lanes import INLINED, inlined, is_number, spread, with_lane
from pso_core.compiler.views import View, one_run, opener
from pso_core.digests import digest, engine_digest
from pso_core.engine import standard
from pso_core.plugins.loading import PluginError, place_of
from pso_core.plugins.variant import STEPS, Variant

_CHECKED = {**INLINED, "boundscheck": True}
_callable_from_steps: WeakSet[Callable[..., Any]] = WeakSet()


@inlined
def _nothing(swarms: Any, i: int, p: Any) -> None:
    pass


@inlined
def _keep_previous(swarms: Any, i: int, p: Any) -> None:
    for d in range(swarms.dimensions):
        swarms._previous[i, d] = swarms.position[i, d]


def _action(step: Any) -> Any:
    def each_run(swarms: Any, i: int, p: Any) -> None:
        for lane in range(swarms._runs):
            step(one_run(swarms, lane), i, p)

    return inlined(each_run)


def _inertia(step: Any) -> Any:
    def each_run(swarms: Any, i: int, p: Any) -> Any:
        w = spread(0.0)
        for lane in range(swarms._runs):
            w = with_lane(w, step(one_run(swarms, lane), i, p), lane)
        return w

    return inlined(each_run)


def _attractors(step: Any) -> Any:
    def each_run(swarms: Any, i: int, d: int, p: Any) -> Any:
        own = social = spread(0.0)
        for lane in range(swarms._runs):
            a, b = step(one_run(swarms, lane), i, d, p)
            own, social = with_lane(own, a, lane), with_lane(social, b, lane)
        return own, social

    return inlined(each_run)


def _neighbourhood(step: Any) -> Any:
    def each_run(swarms: Any, i: int, p: Any) -> None:
        for lane in range(swarms._runs):
            swarm = one_run(swarms, lane)
            j = step(swarm, i, p)
            if not 0 <= j < swarm.particles:
                raise IndexError("neighbourhood() returned a number that is no particle's")
            swarm._leader = j
        standard.follow_leaders(swarms)

    return inlined(each_run)


def _select(step: Any) -> Any:
    def each_run(swarms: Any, i: int, p: Any) -> None:
        for lane in range(swarms._runs):
            swarm = one_run(swarms, lane)
            if not step(swarm, i, p):
                swarm.value[i] = swarm.previous_value[i]
                for d in range(swarm.dimensions):
                    swarm.position[i, d] = swarm._previous[i, d]

    return inlined(each_run)


def _is_pair(kind: Any) -> bool:
    return isinstance(kind, types.BaseTuple) and len(kind) == 2 and all(map(is_number, kind))


# step: what it must return, a test of that, and how to call its one-run form for every run
_ACTION = ("nothing; it changes `swarm` in place", lambda kind: kind == types.none, _action)
_RETURNS: dict[str, tuple[str, Callable[[Any], bool], Callable[[Any], Any]]] = {
    "inertia": ("a number", is_number, _inertia),
    "attractors": ("two numbers", _is_pair, _attractors),
    "neighbourhood": ("a particle's number", lambda kind: isinstance(kind, types.Integer), _neighbourhood),
    "select": ("True or False", lambda kind: isinstance(kind, types.Boolean), _select),
}


def _uses(function: Callable[..., Any], name: str) -> list[tuple[Path, Any]]:
    code = function.__code__
    found = [i for i in dis.get_instructions(code) if i.argval == name and i.opname in ("LOAD_GLOBAL", "STORE_ATTR")]
    return [(Path(code.co_filename), use.positions and use.positions.lineno) for use in found]


def _refuse_truncation(result: Any) -> None:
    """Numba would store 0.5 in a whole number as 0, and say nothing."""
    kinds, blocks = result.type_annotation.typemap, result.type_annotation.blocks
    for store in (store for block in blocks.values() for store in block.find_insts(ir.SetAttr)):
        owner, value = kinds[store.target.name], kinds[store.value.name]
        if isinstance(owner, View) and isinstance(value, types.Float) and owner.fields[store.attr].dtype != "float64":
            place = place_of(Path(store.loc.filename), store.loc.line)
            raise PluginError(f"{place}: `{store.attr}` holds whole numbers. In `memory`, give it as 0.0, not 0.")


def _explain(variant: Variant, name: str, error: Exception) -> PluginError:
    """Numba's message, cut down to the cause and the innermost line of the user's own code."""
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    own = {path.name: path for path in variant.plugin.files}
    places = [(own[Path(f).name], n) for f, n in re.findall(r'File "(.+?)", line (\d+)', text) if Path(f).name in own]
    if not places and (word := re.search(r"name '(\w+)' is not defined|`(\w+)` cannot be assigned", text)):
        places = _uses(variant.steps[name], word[1] or word[2])  # numba gives no line for these
    place = place_of(*places[0]) if places else variant.place(name)
    inner = text.rpartition("raised a specific error:")[2]
    lines = [line.strip() for line in inner.splitlines() if line.strip() and "Failed in nopython" not in line]
    cause = " ".join(lines[:3] if lines[0].endswith(":") else lines[:1]).partition(" There are ")[0]
    cause = re.sub(r"(swarm|parameters)_[0-9a-f]{16}", r"\1", cause)
    return PluginError(
        f"{place}: `{name}` does not compile: {cause}\n"
        "Steps may use numbers, arrays, `math` and most of NumPy. For any other Python, define optimize(problem, rng)."
    )


def _compile_step(variant: Variant, name: str, swarms: View, parameters: View, widen: bool) -> Any:
    """The step as a function of all eight runs."""
    step = njit(**_CHECKED)(variant.steps[name])
    wanted, is_wanted, for_each_run = _RETURNS.get(name, _ACTION)
    indices = [types.intp] * (len(STEPS[name]) - 2)

    def compile_for(view: View) -> None:
        arguments = (view, *indices, parameters)
        step.compile(arguments)
        _refuse_truncation(step.overloads[arguments])
        if not is_wanted(kind := step.overloads[arguments].signature.return_type):
            raise PluginError(f"{variant.place(name)}: `{name}` must return {wanted}, but it returns {kind}.")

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

    noted = inlined((call_for_swarm, call, call_for_coordinate)[len(indices)])
    if widen and name not in ("neighbourhood", "select"):
        with suppress(Exception):  # not plain arithmetic; a true mistake shows again below, in the user's own terms
            compile_for(swarms)
            return noted
    try:
        compile_for(swarms.narrow())
    except (NumbaError, UnsupportedBytecodeError, NotImplementedError) as error:
        raise _explain(variant, name, error) from None
    return for_each_run(noted)


@cache
def kernel(variant: Variant, fields: tuple[Field, ...], parameter_fields: tuple[Field, ...], widen: bool = True) -> Any:
    """The compiled main loop of a variant. `widen=False` calls every step once per run."""
    paths = [str(path) for path in variant.plugin.files]  # numba compiles the file of each `raise` into the code
    key = digest(engine_digest(), variant.plugin.digest, paths, fields, parameter_fields, widen)

    def link(loop: ModuleType) -> None:
        swarms = View(f"swarm_{key}", fields, wide=True)
        parameters = View(f"parameters_{key}", parameter_fields, wide=False)
        for function in variant.plugin.functions():
            if function not in _callable_from_steps:
                _callable_from_steps.add(register_jitable(**_CHECKED)(function))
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
