"""Tries each of the user's files in another process before the jobs are planned: its import, warnings and cost."""

import json
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from pso_core.digests import digest, engine_digest
from pso_core.errors import UserError
from pso_core.pipeline.console import Console
from pso_core.pipeline.costs import TIMED_DIMENSIONS, Costs
from pso_core.pipeline.layout import STATE
from pso_core.pipeline.workers import CORES, Crashed, Worker, stopped, tell
from pso_core.plugins.lint.slips import slips
from pso_core.plugins.loading import Plugin, place_of, plugin_at
from pso_core.plugins.variant import Variant, load_variant
from pso_core.problems.boxes import Bounds, ends
from pso_core.problems.catalogue import load_function
from pso_core.problems.own import UsersFunction, from_callable
from pso_core.settings import make_setting
from pso_core.storage.parquet import replacing
from pso_core.studies.cells import Cell, Plugins
from pso_core.version import __version__

_STORE = STATE / "probes.json"
# After so many seconds an import is named, a function's call is given up, and a variant's trial is given up.
IMPORT_SECONDS, _CALL_SECONDS, _TRIAL_SECONDS = 15.0, 15.0, 30.0


class _Enough(BaseException):
    """Ends a trial run. A variant's `except Exception` does not catch it."""


def _import(load: Callable[[str], Any], name: str) -> None:
    with suppress(UserError):  # the planner meets the same error, and reports it
        if isinstance(loaded := load(name), Variant):
            loaded.digest(loaded.resolve({}), TIMED_DIMENSIONS)  # calls its `memory`, as the planner will
        tell(loaded.plugin.digest)


def _seconds_per_evaluation(variant: Variant) -> float | None:
    """The variant's own cost, measured in the first half second of a run on Sphere."""
    from pso_core.engine.runner import run_setting

    times: list[float] = []

    def sphere(columns: np.ndarray) -> np.ndarray:
        times.extend([time.perf_counter()] * columns.shape[1])
        if times[-1] - times[0] > 0.5:
            raise _Enough
        return (columns**2).sum(axis=0)

    function = from_callable(sphere, (-5.0, 5.0), vectorized=True)
    setting = make_setting(variant, {}, function, dimensions=TIMED_DIMENSIONS, seed=0, evaluations=10_000)
    with suppress(_Enough):
        run_setting(variant, function, setting, [0])
    timed = len(times) - times.count(times[0]) if times else 0
    return (times[-1] - times[0]) / timed if timed else None


def _examine_variant(name: str) -> None:
    """Tells each finding as it is made, since the next step may hang. The jobs find the compiled code in the cache."""
    from pso_core.engine.runner import examine

    variant = load_variant(name)
    tell({"warnings": (found := slips(variant))})
    findings = examine(variant, variant.resolve({}), TIMED_DIMENSIONS)
    tell({"warnings": found + findings.warnings})
    if findings.fallbacks or not variant.is_compiled:
        tell({"seconds": _seconds_per_evaluation(variant)})


def _random_point(function: UsersFunction, bounds: Bounds, dimensions: int, rng: np.random.Generator) -> np.ndarray:
    """One that a run could evaluate: in the box, and on the function's grid."""
    lower, upper = ends(bounds, dimensions)
    point = rng.uniform(lower, upper)
    for d, step in enumerate(function.grid):
        if step:
            point[d] = step * rng.integers(np.ceil(lower[d] / step - 1e-9), np.floor(upper[d] / step + 1e-9) + 1)
    return point


def _time_function(name: str, bounds: Bounds, dimensions: int) -> None:
    """The fastest of three calls, since the first may load data or compile."""
    function, rng, fastest = load_function(name), np.random.default_rng(0), np.inf
    assert isinstance(function, UsersFunction)
    for _ in range(3):
        point, began = _random_point(function, bounds, dimensions, rng)[None], time.perf_counter()
        function.batch(point)
        tell({"seconds": (fastest := min(fastest, time.perf_counter() - began))})


@dataclass
class Probes:
    """What was found is kept under a digest of the files, so that each version is tried once and its jobs stay put."""

    console: Console
    before_compiling: Callable[[], None] = lambda: None
    warnings: dict[str, list[str]] = field(default_factory=dict)  # by variant

    def __post_init__(self) -> None:
        self._found: dict[str, dict[str, Any]] = {}
        with suppress(OSError, ValueError, TypeError):
            self._found = dict(json.loads(_STORE.read_bytes()))

    def save(self) -> None:
        if self._found:
            with replacing(_STORE) as partial:
                partial.write_text(json.dumps(self._found), encoding="utf-8")

    def crash_on_import(self, path: Path, load: Callable[[str], Any]) -> str | None:
        """The message, if importing the file would end the planner's process."""
        if (key := digest(path.as_posix(), plugin_at(path.absolute()).source_digest)) not in self._found:
            theirs = None
            try:
                with Worker(_import, load, path.stem, preloaded=False) as worker:
                    for message in worker.messages():
                        theirs = message or theirs
                        if worker.silence > IMPORT_SECONDS:
                            self.console.warn(f"{path} is still being imported. If it is stuck, press Ctrl-C.")
            except Crashed as ending:
                return f"{path}: {path.stem} crashed while it was imported: {ending}."
            self._found[key] = {"unsteady": theirs is not None and theirs != load(path.stem).plugin.digest}
        if self._found[key].get("unsteady"):
            self.console.warn(
                f"{path}: one of its variables differs each time that it is imported, as `time.time()` would. "
                "So no run with it is ever found already made. Set such a variable inside a function."
            )
        return None

    def _ask(self, key: str, patience: float, function: Callable[..., None], *arguments: Any) -> dict[str, Any]:
        """All that the function tells. If it fails, the jobs will, and they say why."""
        if key not in self._found:
            found: dict[str, Any] = {}
            with suppress(UserError), Worker(function, *arguments, preloaded=False) as worker:
                for message in worker.messages():
                    found |= message or {}
                    if worker.silence > patience:
                        found["gave_up"] = True
                        break
            if stopped.is_set():
                raise KeyboardInterrupt
            self._found[key] = found
        return self._found[key]

    def _variant(self, variant: Variant) -> float | None:
        key = digest(variant.name, variant.plugin.digest, engine_digest(), __version__)
        if is_new := key not in self._found:
            self.console.say(f"Checking {variant.name}.")
            self.before_compiling()
        found = self._ask(key, _TRIAL_SECONDS, _examine_variant, variant.name)
        self.warnings[variant.name] = found.get("warnings", [])
        if is_new and found.get("gave_up"):
            self.console.warn(
                f"{place_of(variant.plugin.path)}: a short trial of {variant.name} was stopped after "
                f"{_TRIAL_SECONDS:.0f} seconds. It may have an endless loop; the estimate may be far too low."
            )
        return found.get("seconds")

    def _function(self, plugin: Plugin, dimensions: int, bounds: Bounds) -> float | None:
        name = plugin.path.stem
        key = digest(name, plugin.digest, dimensions)
        found = self._ask(key, _CALL_SECONDS, _time_function, name, bounds, dimensions)
        if found.get("gave_up"):
            self.console.warn(
                f"{place_of(plugin.path)}: one call of {name} took over {_CALL_SECONDS:.0f} seconds and was stopped. "
                "It may have an endless loop; the estimate is only a lower bound."
            )
            return found.get("seconds", _CALL_SECONDS)
        return found.get("seconds")

    def measure(self, cells: Sequence[Cell], plugins: Plugins) -> Costs:
        """The costs of the user's files among these cells' plug-ins."""
        own = [v for v in plugins.variants.values() if not v.is_built_in]
        sizes = {
            (cell.setting.function, cell.setting.dimensions): (plugin, cell.setting.dimensions, cell.setting.bounds)
            for cell in cells
            if (plugin := plugins.functions[cell.setting.function].plugin)
        }
        with ThreadPoolExecutor(CORES) as threads:
            variants = {variant.name: threads.submit(self._variant, variant) for variant in own}
            functions = {size: threads.submit(self._function, *given) for size, given in sizes.items()}
        return Costs(
            {name: seconds for name, timing in variants.items() if (seconds := timing.result())},
            {size: seconds for size, timing in functions.items() if (seconds := timing.result())},
        )


class ProbedPlugins(Plugins):
    """A user's file that crashes while it is imported is noted as broken, like one that raises."""

    def __init__(self, probes: Probes) -> None:
        super().__init__()
        self._probes = probes

    def _load(self, name: str, loaded: dict[str, Any], load: Callable[[str], Any]) -> None:
        if name not in loaded and name not in self.broken:
            path = Path("variants" if loaded is self.variants else "functions", f"{name}.py")
            if path.is_file() and (crash := self._probes.crash_on_import(path, load)):
                self.broken[name] = crash
        super()._load(name, loaded, load)
