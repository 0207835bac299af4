"""The functions that a study or `trials` can name: the papers', BBOB's, and the user's in `functions/`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pso_core.errors import UserError
from pso_core.plugins.discovery import unknown, with_users_files
from pso_core.plugins.loading import Plugin, PluginError, place_of, plugin_at
from pso_core.plugins.parameters import Parameter, interval


@dataclass(frozen=True)
class Function:
    name: str
    title: str
    bounds: tuple[float, float]
    kind: Literal["compiled", "bbob", "python"] = "compiled"
    optimum: float = 0.0  # every coordinate of the minimiser, and so the centre of a rotation
    minimum: float = 0.0
    trap: float = 0.0  # about the error of the best local minimum that is not the global one
    dimensions: tuple[int, int | None] = (1, None)
    plugin: Plugin | None = None

    @property
    def number(self) -> int:
        """Within its suite."""
        return int(self.name[-2:])

    def check_dimensions(self, dimensions: int) -> None:
        least, most = self.dimensions
        if not least <= dimensions <= (most or dimensions):
            allowed = f"at least {least}" if most is None else f"{least} to {most}" if least < most else f"only {most}"
            raise UserError(f"{self.name} takes {allowed} dimensions, not {dimensions}.")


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
        Function("rosenbrock", "Rosenbrock", (-30.0, 30.0), optimum=1.0, trap=3.99, dimensions=(2, None)),
        Function("rastrigin", "Rastrigin", (-5.12, 5.12), trap=0.995),
        Function("griewank", "Griewank", (-600.0, 600.0), trap=0.0074),
        Function("ackley", "Ackley", (-32.0, 32.0), trap=0.93),
        Function("ackley_002", "Ackley with 0.02", (-32.0, 32.0), trap=0.072),
        Function("schaffer", "Schaffer F6", (-100.0, 100.0), trap=0.0097, dimensions=(2, 2)),
        *(
            Function(f"bbob_f{number:02}", f"BBOB {number}, {title}", (-5.0, 5.0), "bbob", dimensions=(2, 640))
            for number, title in enumerate(_BBOB.split(", "), start=1)
        ),
    ]
}


def _entries() -> dict[str, Function | Path]:
    return with_users_files(BUILT_IN, "functions", [".py"], "function")


def function_names() -> list[str]:
    return list(_entries())


def load_function(name: str) -> Function:
    entries = _entries()
    if not isinstance(name, str) or name not in entries:
        raise unknown("function", name, entries)
    if isinstance(entry := entries[name], Function):
        return entry
    plugin = plugin_at(entry)
    names = vars(plugin.module)
    try:
        if not callable(names.get("evaluate")) or not {"BOUNDS", "MINIMUM"} <= set(names):
            raise UserError("define evaluate(x), BOUNDS = (low, high) and MINIMUM (or a lower bound of the values).")
        minimum, optimum = (Parameter(key, 0, float).check(names.get(key, 0.0)) for key in ("MINIMUM", "OPTIMUM"))
        bounds = interval("BOUNDS", names["BOUNDS"])
    except UserError as error:
        raise PluginError(f"{place_of(plugin.path, 1)}: {error}") from None
    title = (plugin.module.__doc__ or "").strip().partition("\n")[0].rstrip(".") or name
    return Function(name, title, bounds, "python", optimum, minimum, plugin=plugin)
