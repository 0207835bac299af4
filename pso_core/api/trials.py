"""`pso_core.trials`: many seeded runs of one setting."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from pso_core.engine.runner import run_setting
from pso_core.plugins.variant import load_variant
from pso_core.problems.catalogue import load_function
from pso_core.settings import make_setting
from pso_core.wording import problem_label


def trials(
    variant: str,
    function: str,
    *,
    dimensions: int,
    bounds: Sequence[float] | None = None,
    particles: int | None = None,
    iterations: int | None = None,
    evaluations: int | None = None,
    runs: int = 30,
    seed: int = 1,
    boundary: str = "free",
    start: Sequence[float] | None = None,
    placement: str = "original",
    **parameters: Any,
) -> pd.DataFrame:
    """Run a variant on a named function, and return a row per run.

    Give `iterations` or `evaluations`. `bounds` and `start` (the starting range of a swarm) are `(low, high)` for all
    coordinates. `boundary` is "free", "clamp" or "reflect"; `placement` is "original", "diagonal", "shifted" or
    "rotated". Further keywords are the variant's parameters. `pso list` names the variants and functions.

    The columns are those of `results/runs.parquet`, so frames can be concatenated and passed to `compare`.
    """
    optimiser, objective = load_variant(variant), load_function(function)
    size = {"dimensions": dimensions, "particles": particles, "iterations": iterations, "evaluations": evaluations}
    where = {"bounds": bounds, "start": start, "boundary": boundary, "placement": placement}
    setting = make_setting(optimiser, parameters, objective, seed=seed, offset=0.0, stream="", **size, **where)
    count = setting.check_runs(runs)
    made = run_setting(optimiser, objective, setting, range(count))._asdict()
    del made["curve"], made["position"], made["seconds"]
    chosen = ", ".join(f"{name}={value}" for name, value in sorted(parameters.items()))
    budget = setting.budget
    columns = {
        "algorithm": f"{variant}({chosen})" if chosen else variant,
        "variant": variant,
        "problem": problem_label(function, placement, dimensions, particles, iterations, evaluations),
        "function": function,
        "placement": placement,
        "dimensions": setting.dimensions,
        "particles": pd.array([budget.particles or particles] * count, "Int64"),
        "iterations": pd.array([iterations or budget.iterations_at(budget.evaluations)] * count, "Int64"),
    }
    return pd.DataFrame(columns | made)
