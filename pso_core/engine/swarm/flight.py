"""Flies up to eight runs of a swarm variant. Python supervises the steps that compiled code cannot do alone."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from pso_core.compiler.block import Block
from pso_core.engine.evaluator import Evaluator
from pso_core.engine.fallback import Fallback
from pso_core.engine.swarm import constants
from pso_core.engine.swarm.linker import NoParticle, Source, kernel
from pso_core.engine.swarm.memory import memory_of
from pso_core.engine.swarm.plain import PlainSteps
from pso_core.engine.swarm.staggered import PATIENCE, Stalled
from pso_core.engine.swarm.standard import Lost
from pso_core.engine.swarm.state import lay_out, pace_of
from pso_core.errors import PlainPythonWarning
from pso_core.plugins.loading import PluginError, place_of
from pso_core.plugins.variant import STEPS, Variant

_NAMES = list(STEPS)
_MOVING = ("inertia", "coefficients", "attractors", "move", "perturb", "prepare", "start", "select", "initialise")

# Does one call of a step, given its name, i and d. Each item that it gives has the compiled step run once.
Supervision = Callable[[str, int, int], Iterable[None]]


class Unsure(Exception):
    """A compiled step raised an exception. That may be the variant's fault, or a limit of compiled code."""

    def __init__(self, step: str, call: tuple[int, int], cause: Exception) -> None:
        self.step, self.call, self.cause = step, call, cause  # `call` is the iteration and the particle


class Flight:
    """The swarms of these seeds, ready to start. `fallbacks` holds the steps that cannot stay compiled."""

    def __init__(
        self, variant: Variant, parameters: Mapping[str, Any], evaluator: Evaluator, seeds: Sequence[int]
    ) -> None:
        self.variant, self.parameters, self.evaluator, self.seeds = variant, parameters, evaluator, seeds
        memory = memory_of(variant, parameters, len(evaluator.box.lower))
        self.swarms = lay_out(variant, parameters, memory, evaluator, seeds)
        self._numbers = Block({name: it for name, it in parameters.items() if name not in ("update", "max_velocity")})
        changed = constants.changed(variant) if variant.is_compiled else {}
        wanted = tuple(step for step in variant.steps if variant.is_compiled and step not in changed)
        frozen = constants.digest_of_constants(variant, wanted)
        pace = pace_of(variant, memory)
        fields = self.swarms.fields, tuple(memory.first), self._numbers.fields
        self.kernel = kernel(Source(variant, wanted, frozen, pace, *fields))
        self.fallbacks: dict[str, Fallback] = {}
        self.fall_back(changed | self.kernel.declined)
        self._untold: dict[str, Fallback] = {}
        self._in_python = False

    def fall_back(self, fallbacks: Mapping[str, Fallback]) -> None:
        """These steps run as plain Python, and so do those that share a list or an array with them."""
        self.fallbacks |= fallbacks
        while more := constants.sharing(self.variant, frozenset(self.fallbacks)):
            self.fallbacks |= more

    @property
    def compiled_steps(self) -> list[str]:
        return [step for step in self.variant.steps if self.variant.is_compiled and step not in self.fallbacks]

    def in_python(self, step: str, i: int, d: int) -> Iterable[None]:
        """The supervision of a step that runs as plain Python."""
        self._in_python = True
        self.python.call(step, i, d)
        self._in_python = False
        if fallback := self._untold.pop(step, None):  # not before: a true mistake gets its error alone
            fallback.warn()
        return ()

    def hand_over(self, unsure: Unsure) -> Supervision:
        """The supervision of a step that stays compiled until the call at which it was unsure."""
        reason = f"compiled code could not go on: {str(unsure.cause) or type(unsure.cause).__name__}"
        self._untold[unsure.step] = Fallback.of_function(unsure.step, self.variant.steps[unsure.step], reason)
        iteration = self.swarms["iteration"]
        return lambda step, i, d: [None] if (iteration, i) < unsure.call else self.in_python(step, i, d)

    def run(self, supervised: Mapping[str, Supervision]) -> None:
        """Spend the budget. Raises `Unsure`, a `PluginError`, or what the objective or the watcher raised."""
        plain = [step for step in self.variant.steps if step not in self.compiled_steps]
        supervised = {**supervised, **dict.fromkeys(plain, self.in_python)}
        self._untold |= self.fallbacks
        if supervised:
            given = (self.parameters, self.evaluator, self.swarms, self.seeds)
            self.python = PlainSteps(self.variant, list(supervised), *given)
            self.swarms.set_constant("_supervised", sum(1 << _NAMES.index(step) for step in supervised))
            self.swarms.set_function("_supervisor", partial(_supervise, supervised, []))
        try:
            self.kernel.loop(self.swarms.address, self._numbers.address)
        except BaseException as error:
            if self.evaluator.error is None:
                raise self._failure(error) from None
        self.evaluator.raise_error()

    def _failure(self, error: BaseException) -> BaseException:
        variant, step = self.variant, _NAMES[int(self.swarms["_step"])]
        if isinstance(error, PluginError | PlainPythonWarning) or not isinstance(error, Exception | SystemExit):
            return error
        if isinstance(error, Lost):
            steps = [name for name in _MOVING if name in variant.steps]
            place = variant.place(steps[0]) if steps else place_of(variant.plugin.path, 1)
            listed = ", ".join(f"`{name}` ({variant.place(name)})" for name in steps) or "its parameters"
            when = f"in iteration {self.swarms['iteration']}"
            return PluginError(f"{place}: {variant.name} gave a NaN position {when}. Look at {listed}.")
        if isinstance(error, Stalled):
            return PluginError(
                f"{variant.place('admit')}: {variant.name} evaluated no particle in {PATIENCE:,} iterations, "
                "so it would never spend its budget."
            )
        if step not in variant.steps:
            return variant.plugin.failure(error, "failed")
        if self._in_python or isinstance(error, NoParticle | SystemExit):
            aside = ", which does not compile and so ran as plain Python" if step in self.kernel.declined else ""
            return variant.plugin.failure(error, f"failed in `{step}`{aside}", otherwise=variant.place(step))
        return Unsure(step, (int(self.swarms["iteration"]), int(self.swarms["_particle"])), error)


def _supervise(supervised: Mapping[str, Supervision], begun: list[Iterator[None]], step: int, i: int, d: int) -> bool:
    """What the loop asks at a supervised step, until the answer is False: shall the compiled step run?"""
    if not begun:
        begun.append(iter(supervised[_NAMES[step]](_NAMES[step], i, d)))
    for _ in begun[0]:
        return True
    begun.clear()
    return False


def fly(
    variant: Variant,
    parameters: Mapping[str, Any],
    evaluator: Evaluator,
    seeds: Sequence[int],
    supervise: Callable[[Flight], Mapping[str, Supervision]] = lambda flight: {},
    check: Callable[[Flight], Mapping[str, Fallback]] = lambda flight: {},
) -> Block:
    """The swarms' last state. Before the start, `check` names the steps that must fall back to plain Python.

    When a compiled step of a lone run is unsure, the run is repeated up to that call, and from there Python does the
    step: it raises its own error, or goes on. With more seeds `Unsure` is raised, and each run must be made alone.
    """
    handed_over: dict[str, Unsure] = {}
    while True:
        flight = Flight(variant, parameters, evaluator, seeds)
        flight.fall_back(check(flight))
        try:
            flight.run({**supervise(flight), **{step: flight.hand_over(it) for step, it in handed_over.items()}})
        except Unsure as unsure:
            if len(seeds) > 1:
                raise
            if unsure.step in handed_over:  # it did not fail at the same call again
                raise variant.plugin.failure(unsure.cause, "failed", otherwise=variant.place(unsure.step)) from None
            handed_over[unsure.step] = unsure
            evaluator.start()
        else:
            return flight.swarms
