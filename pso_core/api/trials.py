"""`pso_core.trials`: many seeded runs of some variants on some functions."""

import sys
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from tqdm import tqdm

from pso_core.api.constraints import GivenConstraints, grid_of
from pso_core.api.defined_here import variant_from
from pso_core.api.keywords import UNSET, refuse_for_named_function, settle
from pso_core.api.workers import count_of_workers, spread
from pso_core.engine.checkpoints import checkpoints
from pso_core.engine.runner import Runs, run_setting, runs_at_once
from pso_core.errors import UserError
from pso_core.plugins.parameters import Parameter
from pso_core.plugins.variant import Variant
from pso_core.problems.boxes import count_of, describe, warn
from pso_core.problems.catalogue import load_function
from pso_core.problems.function import Function
from pso_core.problems.own import from_callable
from pso_core.settings import Setting, make_setting, whole_number
from pso_core.wording import counted, problem_label

_COLUMNS = ("run", "seed", "evaluations", "best", "error", "violation")
_EXTRAS = ("positions", "curves", "times")
_OF_CALLABLE = ("minimum", "name", "vectorized", "constraints", "integrality")
_SETTING = {  # with the defaults of `trials`
    **dict.fromkeys(("dimensions", "particles", "iterations", "evaluations", "bounds", "start", "boundary")),
    **{"placement": "original", "seed": 1},
}
_PIECES = 50  # at most, of one variant's runs on one function

Named = str | Callable[..., Any]


def _dimensions(given: int | None, bounds: Any, fixed: int | None = None) -> int:
    count = (count_of(bounds) or fixed) if given is None else given
    if count is None:
        raise UserError("Give dimensions, or bounds with a (low, high) pair for each coordinate.")
    return count


def _own_function(
    fun: Callable[..., Any], bounds: Any, dimensions: Any, constraints: Any = None, integrality: Any = None, **more: Any
) -> Function:
    if bounds is None or (constraints is None and integrality is None):
        return from_callable(fun, bounds, **more)
    count = whole_number("dimensions", _dimensions(dimensions, bounds))
    given = GivenConstraints(constraints, count, more.get("vectorized", False))
    violation = given.violations if given else None
    return from_callable(fun, bounds, violation=violation, grid=grid_of(integrality, count), **more)


class _Loaded(NamedTuple):
    variant: Variant
    function: Function
    setting: Setting


@dataclass(frozen=True)
class _Request:
    """One variant on one function, in the caller's own terms, so that it can be sent to another process."""

    variant: Named
    function: Named
    parameters: dict[str, Any]
    setting: dict[str, Any]  # keywords of `make_setting`
    of_callable: dict[str, Any]

    def load(self) -> _Loaded:
        variant, setting = variant_from(self.variant), dict(self.setting)
        if callable(self.function):
            function = _own_function(self.function, setting.pop("bounds"), setting["dimensions"], **self.of_callable)
        else:
            function = load_function(self.function)
            refuse_for_named_function(self.of_callable, function.name)
        setting["dimensions"] = _dimensions(setting["dimensions"], setting.get("bounds"), function.fixed_dimensions)
        return _Loaded(variant, function, make_setting(variant, self.parameters, function, **setting))


def request_for(
    variant: Named, function: Named, keywords: dict[str, Any], **more: Any
) -> tuple[_Request, dict[str, Any]]:
    """Sorts the keywords of `trials`. Also gives the options among them, and among `more`, that the variant leaves."""
    parameters = dict(keywords)
    setting = {key: parameters.pop(key, default) for key, default in _SETTING.items()}
    given = {key: parameters.pop(key, UNSET) for key in (*_OF_CALLABLE, *_EXTRAS, "workers", "progress", "penalty")}
    options = settle(variant_from(variant), parameters, **given, **more)
    of_callable = {key: options[key] for key in _OF_CALLABLE if key in options}
    return _Request(variant, function, parameters, setting | {"penalty": options.get("penalty")}, of_callable), options


def _make(piece: tuple[_Request | _Loaded, range]) -> Runs:
    task, runs = piece
    return run_setting(*(task if isinstance(task, _Loaded) else task.load()), runs)


def _pieces(loaded: _Loaded, count: int) -> Iterator[range]:
    together = runs_at_once(loaded.variant, loaded.function)
    size = together * -(-count // (together * _PIECES))
    return (range(first, min(first + size, count)) for first in range(0, count, size))


def _frame(request: _Request, loaded: _Loaded, made: Runs, extras: set[str]) -> pd.DataFrame:
    variant, function, setting = loaded
    count, budget = len(made.run), setting.budget
    if outside := setting.count_outside(made.position):
        warn(
            f"In {outside} of {counted(count, 'run')}, the best point of {variant.name} lies outside the bounds "
            f"{describe(setting.bounds)}, as boundary='free' allows. To stay within them, pass boundary='reflect'."
        )
    chosen = ", ".join(f"{name}={value}" for name, value in sorted(request.parameters.items()))
    particles, iterations, evaluations = (request.setting[name] for name in ("particles", "iterations", "evaluations"))
    columns = {
        "algorithm": f"{variant.name}({chosen})" if chosen else variant.name,
        "variant": variant.name,
        "problem": problem_label(
            function.name, setting.placement, setting.dimensions, particles, iterations, evaluations
        ),
        "function": function.name,
        "placement": setting.placement,
        "dimensions": setting.dimensions,
        "particles": pd.array([budget.particles or particles] * count, "Int64"),
        "iterations": pd.array([iterations or budget.iterations_at(budget.evaluations)] * count, "Int64"),
        **{column: getattr(made, column) for column in _COLUMNS},
    }
    if "positions" in extras:
        columns["position"] = list(made.position)
    if "curves" in extras:
        columns |= {"checkpoints": [checkpoints(budget).copy()] * count, "curve": list(made.curve)}
    if "times" in extras:
        columns["seconds"] = made.seconds
    return pd.DataFrame(columns)


def _listed(kind: str, given: Any) -> list[Named]:
    if isinstance(given, list | tuple) and not given:
        raise UserError(f"The list of {kind}s is empty.")
    return list(given) if isinstance(given, list | tuple) else [given]


def _refuse_namesakes(loaded: Sequence[_Loaded]) -> None:
    for (variant, function), count in Counter((it.variant.name, it.function.name) for it in loaded).items():
        if count > 1:
            raise UserError(f"{variant} on {function} is asked for {count} times. Give each function its own name.")


def trials(
    variant: Named | Sequence[Named],
    function: Named | Sequence[Named],
    *,
    dimensions: int | None = None,
    bounds: Any = None,
    particles: int | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    runs: int = 30,
    seed: int = 1,
    boundary: str | None = None,
    start: Any = None,
    placement: str = "original",
    positions: bool = UNSET,
    curves: bool = UNSET,
    times: bool = UNSET,
    workers: int = UNSET,
    progress: bool | None = UNSET,
    minimum: float | None = UNSET,
    name: str = UNSET,
    vectorized: bool = UNSET,
    constraints: Any = UNSET,
    integrality: Any = UNSET,
    penalty: float | None = UNSET,
    **parameters: Any,
) -> pd.DataFrame:
    """Run each variant many times on each function, and return a table with a row per run.

    The columns are those of `results/runs.parquet`, so the table can be passed to `compare`. A run that found no
    feasible point has a `violation` above 0, and an infinite `error`.

    Args:
        variant: A name from `pso list`, a function `optimize(problem, rng)`, or a list of those.
        function: A name from `pso list`, a callable that takes a point, or a list of those. A callable needs `bounds`.
        dimensions: By default, the number of pairs in `bounds`.
        bounds: One `(low, high)` for all coordinates, a pair for each, or a `scipy.optimize.Bounds`.
        particles: The swarm's size; by default the variant's own.
        iterations: The budget of a run. Give this or `evaluations`.
        evaluations: The budget of a run.
        runs: The number of runs of each variant on each function.
        seed: The master seed. The same seed and setting give the same runs, also in `pso run`.
        boundary: "free" lets points leave the bounds, "clamp" stops them there, and "reflect" mirrors them back. The
            default is "reflect" with constraints or whole numbers, and otherwise "free".
        start: The range in which a swarm starts, in the form of `bounds`; by default the bounds.
        placement: Where the optimum lies: "original", "diagonal", "shifted" or "rotated". A callable is rotated about
            the origin.
        positions: True adds the column `position`, with each run's best point.
        curves: True adds `curve`, the lowest error so far, at the evaluations in `checkpoints`.
        times: True adds `seconds`, each run's CPU time.
        workers: The number of processes, or -1 for all cores. It changes no result.
        progress: True always shows a progress bar, and False never. By default a long call shows one.
        minimum: A callable's lowest value, from which errors are measured. Without it they are NaN, and `compare` uses
            the column `best`.
        name: A label for a callable, by default its own name. It enters the seed.
        vectorized: True if the callable takes a `(d, n)` array and returns n values.
        constraints: A callable's constraints, as in scipy's `differential_evolution`.
        integrality: True for each coordinate that is a whole number.
        penalty: Compares points by `cost + penalty * violation`, and not by Deb's feasibility rules.
        **parameters: The variants' parameters, such as `inertia=0.6`. Every variant must have them.
    """
    keywords = dict(zip(_OF_CALLABLE, (minimum, name, vectorized, constraints, integrality), strict=True))
    keywords |= dict(zip(_EXTRAS, (positions, curves, times), strict=True))
    keywords |= {"workers": workers, "progress": progress, "penalty": penalty}
    keywords |= {"dimensions": dimensions, "particles": particles, "iterations": iterations, "evaluations": evaluations}
    keywords |= {"bounds": bounds, "start": start, "boundary": boundary, "placement": placement, "seed": seed}

    requests: list[_Request] = []
    options: dict[str, Any] = {}
    for one, on in product(_listed("variant", variant), _listed("function", function)):
        request, own = request_for(one, on, keywords | parameters)
        requests.append(request)
        options |= own
    extras = {key for key in _EXTRAS if Parameter(key, False, bool).check(options.get(key, False))}
    processes = count_of_workers(options.get("workers", 1))
    loaded = [request.load() for request in requests]
    _refuse_namesakes(loaded)
    (count,) = {it.setting.check_runs(runs) for it in loaded}
    for text in dict.fromkeys(text for it in loaded for text in it.function.warnings):
        warn(text)

    pieces = [(k, piece) for k, it in enumerate(loaded) for piece in _pieces(it, count)]
    tasks: Sequence[_Request | _Loaded] = loaded if processes == 1 else requests
    shown = Parameter("progress", None, bool).check(options.get("progress"))
    is_watched = sys.stderr is not None and sys.stderr.isatty() or "ipykernel" in sys.modules
    parts: list[list[Runs]] = [[] for _ in loaded]
    hidden = not is_watched if shown is None else not shown
    with tqdm(total=count * len(loaded), unit="run", disable=hidden, delay=0 if shown else 2) as bar:
        for (k, piece), made in zip(
            pieces, spread(_make, ((tasks[k], it) for k, it in pieces), processes), strict=True
        ):
            parts[k].append(made)
            bar.update(len(piece))
    joined = (Runs(*map(np.concatenate, zip(*made, strict=True))) for made in parts)
    frames = [_frame(*each, extras) for each in zip(requests, loaded, joined, strict=True)]
    return pd.concat(frames, ignore_index=True)
