"""`pso_core.trace`: one run of `trials`, iteration by iteration."""

from typing import Any

import pandas as pd

from pso_core.api.keywords import UNSET
from pso_core.api.trials import Named, request_for
from pso_core.engine.runner import trace_run
from pso_core.errors import UserError
from pso_core.plugins.names import tell
from pso_core.plugins.parameters import Parameter
from pso_core.problems.boxes import warn
from pso_core.settings import LIMITS, whole_number
from pso_core.swarm import Range


def trace(variant: Named, function: Named, *, run: int = UNSET, **setting: Any) -> pd.DataFrame:
    """Make one run of `trials` again, and return a row per iteration. The last row has that run's `best`.

    `setting` takes the keywords of `trials`. `run` is the run's number in its column `run`, and 0 by default.

    The columns are `evaluations` and `best` so far; the population's `positions`, as an array with a row per member;
    and their `diversity`, the mean distance of the coordinates from their medians. A constrained function adds the best
    point's `violation`. Each single number in the variant's `memory` has a column too. If its name is one of the above,
    such as "diversity", that column is "swarm.diversity".

    Row 0 is the first population. A swarm's population is all its particles, also those that it did not evaluate. For
    an `optimize` function it is the points evaluated in the iteration, which ends with each batch, or after `particles`
    single points (40 by default; the number changes no run whose budget is given as `evaluations`).
    """
    if isinstance(variant, list | tuple) or isinstance(function, list | tuple):
        raise UserError("trace takes one variant and one function, not a list.")
    runs = whole_number("runs", setting.pop("runs", LIMITS["runs"]))
    request, options = request_for(variant, function, setting, run=run)
    number = Parameter("run", 0, int, Range(0, runs - 1)).check(options.get("run", 0))
    loaded = request.load()
    loaded.setting.check_runs(1)
    for text in loaded.function.warnings:
        warn(text)
    iterations = trace_run(*loaded, number, request.setting["particles"])

    frame = pd.DataFrame(iterations).rename_axis("iteration")
    memory = pd.DataFrame(list(frame.pop("memory")), frame.index)
    if not loaded.function.is_constrained:
        del frame["violation"]
    taken = {name: f"swarm.{name}" for name in memory if name in frame}
    for name, column in taken.items():
        tell(
            f"Note: {loaded.variant.place('memory')}: a trace has its own {name!r}, so yours is the column {column!r}."
        )
    return frame.join(memory.rename(columns=taken))
