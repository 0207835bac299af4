"""Compiles a variant's steps, and joins them to the main loop. A step that does not compile is called in Python."""

from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from numba import njit, types

from pso_core.compiler import choose
from pso_core.compiler.block import Field
from pso_core.compiler.cache import compiled_with_notes
from pso_core.compiler.functions import CompileError, for_all_runs
from pso_core.compiler.lanes import any_lane, inlined
from pso_core.compiler.python_calls import call_python
from pso_core.compiler.views import View, opener
from pso_core.digests import digest, engine_digest
from pso_core.engine.fallback import Fallback, Stored
from pso_core.engine.swarm import lockstep, staggered, standard
from pso_core.engine.swarm.mistakes import refuse_assigned_size, refuse_mistakes
from pso_core.engine.swarm.optional import needs
from pso_core.engine.swarm.returns import returns_of
from pso_core.engine.swarm.state import Pace
from pso_core.plugins.loading import PluginError, place_of
from pso_core.plugins.variant import STEPS, Variant


class NoParticle(IndexError):
    """`neighbourhood` returned a number that is no particle's."""


class Source(NamedTuple):
    """All that decides a kernel's code."""

    variant: Variant
    wanted: tuple[str, ...]  # the steps to compile
    constants: str  # a digest of the variables that those steps read, which compiling freezes
    pace: Pace
    fields: tuple[Field, ...]
    remembered: tuple[str, ...]  # the names of those fields that the variant's `memory` declares
    parameter_fields: tuple[Field, ...]


class Kernel(NamedTuple):
    key: str
    loop: Any  # a function of the addresses of the swarms' block and of the parameters'
    declined: dict[str, Fallback]  # the wanted steps that did not compile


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
        leaders = choose(swarms._active > 0, leaders, 0.0)
        if any_lane(leaders < 0) or any_lane(leaders >= swarms._size):
            raise NoParticle("neighbourhood() returned a number that is no particle's")
        swarms._leader = leaders
        standard.follow_leaders(swarms)

    return inlined(lead)


def _admit(step: Any) -> Any:
    def leave_out(swarms: Any, i: int, p: Any) -> None:
        admitted = step(swarms, i, p)
        swarms._active = choose(admitted > 0, swarms._active, 0.0)

    return inlined(leave_out)


@needs("_shows_parts")
def _send_parts_back(swarms: Any, i: int, refused: Any) -> None:
    swarms._own_cost[i] = choose(refused, swarms._previous_cost[i], swarms._own_cost[i])
    swarms._own_violation[i] = choose(refused, swarms._previous_violation[i], swarms._own_violation[i])


def _select(step: Any) -> Any:
    def send_back(swarms: Any, i: int, p: Any) -> None:
        kept = step(swarms, i, p)
        refused = choose(swarms._active > 0, kept, 1.0) == 0
        if any_lane(refused):
            swarms.value[i] = choose(refused, swarms.previous_value[i], swarms.value[i])
            _send_parts_back(swarms, i, refused)
            for d in range(swarms.dimensions):
                swarms.position[i, d] = choose(refused, swarms._previous[i, d], swarms.position[i, d])

    return inlined(send_back)


_USES = {"neighbourhood": _neighbourhood, "admit": _admit, "select": _select}  # of what these steps return


def _put_one(swarms: Any, answer: Any) -> None:
    swarms._answer[0] = answer


def _put_two(swarms: Any, answer: Any) -> None:
    swarms._answer[0], swarms._answer[1] = answer


_ANSWERS = (  # for a step that returns no number, one or two: how to put them into the block, and take them out
    (lambda swarms, answer: None, lambda swarms, *_: None),
    (_put_one, lambda swarms, *_: swarms._answer[0]),
    (_put_two, lambda swarms, *_: (swarms._answer[0], swarms._answer[1])),
)


def _joined(name: str, compiled_step: Any, settle: Any) -> Any:
    """The step as the loop calls it.

    For a supervised step, Python is asked first. It may do the step's work itself, and it has the compiled step run
    as often as it returns True. A step that has no compiled form is always supervised.
    """
    number, arity = list(STEPS).index(name), len(STEPS[name]) - 2
    put, take = map(inlined, _ANSWERS[returns_of(name).numbers])
    step = compiled_step or take

    def call(swarms: Any, i: int, p: Any, d: int = 0) -> Any:
        swarms._step, swarms._particle = number, i
        supervised = swarms._supervised >> number & 1
        while not supervised or call_python(swarms._supervisor, number, i, d):
            answer = step(swarms, *(i, d)[:arity], p)
            if not supervised:
                settle(swarms, i)
                return answer
            put(swarms, answer)
        settle(swarms, i)
        return take(swarms)

    return _USES[name](inlined(call)) if name in _USES else inlined(call)


def _compile(variant: Variant, name: str, swarms: View, parameters: View) -> Any:
    arguments = (swarms, *[types.intp] * (len(STEPS[name]) - 2), parameters)
    step = for_all_runs(variant.steps[name], arguments, variant.plugin.functions())
    if not (wanted := returns_of(name)).is_type(step.returns):
        code = variant.steps[name].__code__
        raise CompileError(Path(code.co_filename), code.co_firstlineno, f"it may not always return {wanted.words}")
    return step.call


def _link(source: Source, loop: ModuleType, parameters: View) -> dict[str, CompileError]:
    variant, pace = source.variant, staggered if source.pace.is_staggered else lockstep
    if source.pace.resizes:
        refuse_assigned_size(variant)
    swarms = View.of(source.fields, wide=True)
    # The loop does not see `memory`, so that most variants share its view, and the functions compiled for that.
    of_loop = View.of(tuple(field for field in source.fields if field.name not in source.remembered), wide=True)
    steps, errors = {}, {}
    for name in source.wanted:
        try:
            steps[name] = _compile(variant, name, swarms, parameters)
        except CompileError as error:
            errors[name] = error
    for name in variant.steps:
        if name not in steps:
            refuse_mistakes(variant, name, swarms.fields)
        if name in errors and errors[name].mistake:
            raise PluginError(f"{place_of(errors[name].path, errors[name].line)}: {errors[name].cause}")
    vars(loop).update({name: getattr(standard, name, _nothing) for name in STEPS}, move=loop.standard_move)
    vars(loop).update(
        {name: _joined(name, steps.get(name), pace.settle) for name in variant.steps},
        pace=pace,
        open_swarms=opener(of_loop),
        open_parameters=opener(parameters),
        keep_previous=_keep_previous if "select" in variant.steps else _nothing,
    )
    return errors


@cache
def kernel(source: Source) -> Kernel:
    """The compiled main loop of a variant. A copy of its file, anywhere, shares it."""
    plugin = source.variant.plugin
    key = digest(engine_digest(), plugin.source_digest, list(source.variant.steps), *source[1:])

    def link(loop: ModuleType) -> list[Stored]:
        # All of the variant's own code takes the parameters, so their label tells it from any other's.
        errors = _link(source, loop, View(f"parameters_{key}", source.parameter_fields, wide=False))
        return [Fallback.of_line(name, it.path, it.line, it.cause).stored(plugin.files) for name, it in errors.items()]

    build = njit(types.void(types.int64, types.int64), cache=True, error_model="numpy", no_cfunc_wrapper=True)
    loop, declined = compiled_with_notes(Path(__file__).with_name("loop.py"), key, build, link)
    return Kernel(key, loop, {stored[0]: Fallback.restored(stored, plugin.files) for stored in declined})
