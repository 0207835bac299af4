"""Steps in plain Python. The compiled loop calls back into them, so all else about a run stays as it is."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from copy import deepcopy
from functools import partial
from types import ModuleType
from typing import Any

import numpy as np
from numpy.random import mtrand

from pso_core.compiler.block import Block, Field
from pso_core.compiler.draws import Draws
from pso_core.compiler.global_draws import on_stream
from pso_core.compiler.views import METHODS
from pso_core.engine.evaluator import Evaluator, RunEnded
from pso_core.engine.swarm.mistakes import attributes, fixed_attribute, unknown_attribute
from pso_core.engine.swarm.returns import returns_of
from pso_core.plugins.lint import source
from pso_core.plugins.loading import PluginError
from pso_core.plugins.randomness import draws_globally
from pso_core.plugins.variant import STEPS, Variant


class PlainSwarm:
    """One run of a block, with the attributes and methods that compiled steps see. The arrays are views of it."""

    def __init__(self, block: Block, constants: Mapping[str, Any], lane: int) -> None:
        cells, whole, draws = {}, {}, Draws(block["_chance"][:, lane])
        names: dict[str, Any] = {name: partial(function, self) for name, function in METHODS.items()}
        names |= {name: getattr(draws, name) for name in dir(draws) if not name.startswith("_")}
        for field in block.fields:
            names.pop(field.name, None)
            if field.scope == "constant":
                continue
            array = block[field.name][..., lane] if field.scope == "run" else block[field.name].view()
            if not field.ndim:
                cells[field.name] = array
            elif field.lengths:
                whole[field.name] = array, field.lengths
            else:
                array.flags.writeable = field.scope == "run"
                names[field.name] = array
        vars(self).update(names, **constants, _cells=cells, _whole=whole, _constants=constants)
        self._cut()

    def _cut(self) -> None:
        for name, (array, lengths) in self._whole.items():
            vars(self)[name] = array[tuple(slice(length and getattr(self, length)) for length in lengths)]

    def __getattr__(self, name: str) -> Any:
        if (cell := vars(self).get("_cells", {}).get(name)) is None:
            raise AttributeError(unknown_attribute("swarm", name, dir(self)))
        return cell[()] if cell.dtype.kind == "f" else cell.item()

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self._constants:
            raise AttributeError(fixed_attribute("swarm", name))
        target = self._cells[name] if name in self._cells else getattr(self, name)
        if target.dtype.kind != "f" and np.asarray(value).dtype.kind == "f":
            raise TypeError(f"`{name}` holds whole numbers. In `memory`, give it as 0.0, not 0.")
        target[...] = value
        if name == "particles":
            self._cut()

    def __dir__(self) -> list[str]:
        return sorted(set(attributes([*vars(self), *vars(self).get("_cells", ())])))


class PlainParameters:
    def __init__(self, values: Mapping[str, Any]) -> None:
        vars(self).update(values)

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(fixed_attribute("p", name))

    def __repr__(self) -> str:
        return f"Parameters({vars(self)})"


class _Surroundings:
    """A run's own copy of what Python would share between runs: the file's variables, and NumPy's global generator.

    Libraries such as `scipy.stats` draw from the latter. The file's own names for `np.random` and `random` lead to the
    run's stream, as they do in compiled code.
    """

    def __init__(self, variant: Variant, steps: Collection[str], seed: int, draws: Draws) -> None:
        self.draws = draws if draws_globally(variant.plugin) else None
        self.generator: Any = np.random.MT19937(seed)
        self.variables: list[list[Any]] = []  # how to get each and how to set it, and the value that is not in place
        self._copies: dict[int, Any] = {}
        used = {mention.name for mention in variant.mentioned(*steps) if mention.owner is None}
        for names in variant.plugin.namespaces():
            for name in used & set(names):
                self._keep(partial(names.get, name), partial(names.__setitem__, name))
        functions = list(source.reachable(variant.plugin, [variant.steps[name] for name in steps]))
        for cell in {id(cell): cell for function in functions for cell in function.__closure__ or ()}.values():
            self._keep(partial(getattr, cell, "cell_contents"), partial(setattr, cell, "cell_contents"))
        for function in functions:
            for name in ("__defaults__", "__kwdefaults__"):
                if getattr(function, name):
                    self._keep(partial(getattr, function, name), partial(setattr, function, name))

    def _keep(self, get: Callable[[], Any], put: Callable[[Any], None]) -> None:
        with suppress(Exception):  # such as an open file, which stays shared
            if hasattr(value := get(), "py_func"):  # a helper that the user has compiled could not take `swarm`
                self.variables.append([get, put, value.py_func])
            elif self.draws and (stand_in := on_stream(value, self.draws)) is not value:
                self.variables.append([get, put, stand_in])
            elif not (callable(value) or isinstance(value, ModuleType)):
                self.variables.append([get, put, deepcopy(value, self._copies)])

    def exchange(self) -> None:
        """Puts the run's own in place, or takes them away again."""
        theirs = mtrand.get_bit_generator()
        mtrand.set_bit_generator(self.generator)
        self.generator = theirs
        for entry in self.variables:
            get, put, own = entry
            entry[2] = get()
            put(own)


def _constant(block: Block, field: Field) -> float:
    return block.header.view(field.dtype if field.dtype == "float64" else np.int64)[field.slot].item()


class PlainSteps:
    """Calls any of these steps in Python, for every active run of a block."""

    def __init__(
        self,
        variant: Variant,
        steps: Collection[str],
        parameters: Mapping[str, Any],
        evaluator: Evaluator,
        block: Block,
        seeds: Sequence[int],
    ) -> None:
        constants: dict[str, Any] = {"_evaluator": evaluator}
        constants |= {field.name: _constant(block, field) for field in block.fields if field.scope == "constant"}
        self.variant, self.p = variant, PlainParameters(parameters)
        self.runs = [
            (PlainSwarm(block, constants, lane), _Surroundings(variant, steps, seed, Draws(block["_chance"][:, lane])))
            for lane, seed in enumerate(seeds)
        ]
        self.active, self.answer = block["_active"], block["_answer"]

    def call(self, name: str, i: int, d: int) -> None:
        """What the step returns is left in the block's `_answer`."""
        step, returns, indices = self.variant.functions[name], returns_of(name), (i, d)[: len(STEPS[name]) - 2]
        for lane, (swarm, surroundings) in enumerate(self.runs):
            if not self.active[lane]:
                continue
            swarm._cut()  # a compiled step may have resized it
            surroundings.exchange()
            try:
                answer = step(swarm, *indices, self.p)
            except RunEnded:
                if self.active[lane]:
                    raise
                continue
            finally:
                surroundings.exchange()
            if not returns.is_value(answer):
                place = self.variant.place(name)
                raise PluginError(f"{place}: `{name}` must return {returns.words}, but it returned {answer!r:.80}.")
            if returns.numbers:
                self.answer[: returns.numbers, lane] = answer
