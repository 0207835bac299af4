"""The functions that a study or `trials` can name: the papers', BBOB's, CEC's, and the user's in `functions/`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, Literal

import numpy as np

from pso_core.errors import UserError
from pso_core.plugins.discovery import unknown, with_users_files
from pso_core.plugins.loading import Plugin, PluginError, place_of, plugin_at
from pso_core.plugins.parameters import Parameter
from pso_core.problems import cec
from pso_core.problems.boxes import Bounds, count_of, describe, read_bounds
from pso_core.problems.own import Batch, above, callable_batch, file_batch

MOST_DIMENSIONS = 10_000


def _from(least: int, most: int = MOST_DIMENSIONS) -> range:
    return range(least, most + 1)


@dataclass(frozen=True)
class Function:
    name: str
    title: str
    bounds: Bounds
    kind: Literal["compiled", "bbob", "cec", "python"] = "compiled"
    optimum: float | tuple[float, ...] = 0.0  # the minimiser or its every coordinate, and so the centre of a rotation
    minimum: float | None = 0.0  # None if it is unknown. BBOB's instances have their own
    trap: float = 0.0  # about the error of the best local minimum that is not the global one
    dimensions: Sequence[int] = _from(1)
    plugin: Plugin | None = None
    batch: Batch | None = field(default=None, compare=False)  # of the kind "python"

    @property
    def is_movable(self) -> bool:
        """A suite's functions are shifted and rotated already."""
        return self.kind in ("compiled", "python")

    @cached_property
    def digest(self) -> str | None:
        """Of the code that computes it, where that is not the engine's."""
        if self.kind == "cec":
            return version("minionpy")
        return self.plugin.digest if self.plugin else None

    @property
    def summary(self) -> str:
        notes = ["minimum unknown"] * (self.minimum is None) + ["from the extra `cec`"] * (self.kind == "cec")
        return ", ".join([f"{self.title}, on {describe(self.bounds)}", *notes])

    def check_usable(self, dimensions: int) -> None:
        if dimensions not in self.dimensions:
            *others, most = self.dimensions
            if not others:
                allowed = f"only {most}"
            elif isinstance(self.dimensions, range):
                allowed = f"at least {others[0]}" if most == MOST_DIMENSIONS else f"{others[0]} to {most}"
            else:
                allowed = f"{', '.join(map(str, others))} or {most}"
            raise UserError(f"{self.name} takes {allowed} dimensions, not {dimensions}.")
        if self.kind == "cec":
            cec.library(self.name)


_BBOB = (
    "Sphere, Separable ellipsoid, Separable Rastrigin, Bueche-Rastrigin, Linear slope, Attractive sector, "
    "Step ellipsoid, Rosenbrock, Rotated Rosenbrock, Ellipsoid, Discus, Bent cigar, Sharp ridge, Different powers, "
    "Rastrigin, Weierstrass, Schaffer F7, Ill-conditioned Schaffer F7, Griewank-Rosenbrock, Schwefel, "
    "Gallagher 101 peaks, Gallagher 21 peaks, Katsuura, Lunacek bi-Rastrigin"
)
BUILT_IN = {
    function.name: function
    for function in [
        Function("sphere", "Sphere", (-100.0, 100.0)),
        Function("rosenbrock", "Rosenbrock", (-30.0, 30.0), optimum=1.0, trap=3.99, dimensions=_from(2)),
        Function("rastrigin", "Rastrigin", (-5.12, 5.12), trap=0.995),
        Function("griewank", "Griewank", (-600.0, 600.0), trap=0.0074),
        Function("ackley", "Ackley", (-32.0, 32.0), trap=0.93),
        Function("ackley_002", "Ackley with 0.02", (-32.0, 32.0), trap=0.072),
        Function("schaffer", "Schaffer F6", (-100.0, 100.0), trap=0.0097, dimensions=(2,)),
        *(
            Function(f"bbob_f{number:02}", f"BBOB {number}, {title}", (-5.0, 5.0), "bbob", dimensions=_from(2, 640))
            for number, title in enumerate(_BBOB.split(", "), start=1)
        ),
        *(Function(bounds=cec.BOUNDS, kind="cec", **member._asdict()) for member in cec.members()),
    ]
}


def _entries() -> dict[str, Function | Path]:
    return with_users_files(BUILT_IN, "functions", [".py"], "function")


def function_names() -> list[str]:
    return list(_entries())


def _number(name: str, value: Any) -> float:
    return Parameter(name, 0, float).check(value)


def _from_file(plugin: Plugin) -> Function:
    names, name = vars(plugin.module), plugin.path.stem
    try:
        if not callable(names.get("evaluate")) or "BOUNDS" not in names:
            raise UserError("define evaluate(x), BOUNDS = (low, high) and, if you know it, MINIMUM.")
        minimum = None if names.get("MINIMUM") is None else _number("MINIMUM", names["MINIMUM"])
        optimum, count = names.get("OPTIMUM", 0.0), count_of(names["BOUNDS"])
        if isinstance(optimum, list | tuple) or np.ndim(optimum):
            optimum = tuple(_number("each of OPTIMUM", coordinate) for coordinate in optimum)
            if len(optimum) != (count := count or len(optimum)):
                raise UserError(f"OPTIMUM has {len(optimum)} coordinates, but BOUNDS has {count}.")
        else:
            optimum = _number("OPTIMUM", optimum)
        bounds = read_bounds("BOUNDS", names["BOUNDS"])
    except UserError as error:
        raise PluginError(f"{place_of(plugin.path, 1)}: {error}") from None
    title = (plugin.module.__doc__ or "").strip().partition("\n")[0].rstrip(".") or name
    dimensions, batch = (count,) if count else _from(1), file_batch(plugin, minimum)
    return Function(name, title, bounds, "python", optimum, minimum, dimensions=dimensions, plugin=plugin, batch=batch)


def built_in_functions() -> set[str]:
    """Those that no file of the user's displaces."""
    return {name for name, entry in _entries().items() if isinstance(entry, Function)}


def load_function(name: str) -> Function:
    entries = _entries()
    if not isinstance(name, str) or name not in entries:
        raise unknown("function", name, entries)
    return entry if isinstance(entry := entries[name], Function) else _from_file(plugin_at(entry))


def from_callable(
    fun: Callable[..., Any], bounds: Any, name: Any = None, minimum: Any = None, vectorized: Any = False
) -> Function:
    """What a file of that name would give. Without `name`, it is the callable's own."""
    if bounds is None:
        raise UserError("A callable needs bounds: (low, high) for all coordinates, or one such pair for each.")
    if name is None:
        inner = getattr(fun, "func", fun)  # within a `functools.partial`
        name = getattr(inner, "__name__", type(inner).__name__).strip("<>")
    if not (isinstance(name, str) and name.strip()):
        raise UserError(f"name must be a word or two, not {name!r}.")
    batch = callable_batch(fun, (), Parameter("vectorized", False, bool).check(vectorized))
    if minimum is not None:
        batch = above(batch, name, minimum := _number("minimum", minimum))
    count = count_of(bounds)
    dimensions = (count,) if count else _from(1)
    return Function(name, name, read_bounds("bounds", bounds), "python", 0.0, minimum, 0.0, dimensions, batch=batch)
