"""Makes the runs of one tuning. Which they are shows only as it goes, so each is looked up before it is made.

A tuning that is begun again takes the same course, through the runs that it finds, and goes on from their end.
"""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from pso_core.digests import digest
from pso_core.errors import UserError
from pso_core.pipeline.batches import Runs, batch_path, read_batch, write_batch
from pso_core.pipeline.layout import RESULTS
from pso_core.pipeline.plan import Job
from pso_core.pipeline.runs import Begun, Ended, Warned, load_unchanged, passing_on_warnings
from pso_core.pipeline.workers import tell
from pso_core.settings import make_setting
from pso_core.storage import read_provenance
from pso_core.studies.cells import Plugins
from pso_core.tuning.procedure import Half, Size, tune
from pso_core.tuning.ranges import Ranges
from pso_core.tuning.search import Values

TRYING = "Trying "  # starts a line of the log
_SAVE_EVERY = 5.0  # seconds


@dataclass(frozen=True)
class TuningJob:
    """The `job` has a unit for each problem, at the defaults, with about as many runs as the tuning will make there.

    Jobs that differ only in `others` share a folder, and so their search.
    """

    job: Job
    ranges: Ranges
    others: list[Values]
    size: Size
    half: Half
    stream: str


class _Runs:
    def __init__(self, tuning: TuningJob, provenance: Mapping[str, Any], afresh: bool) -> None:
        self.tuning, self.provenance, self.plugins = tuning, provenance, Plugins()
        self.path = batch_path(RESULTS, tuning.job.name)
        self._unfinished = self.path.with_suffix(".unfinished.parquet")
        self._found: dict[str, Runs] = {}
        for path in () if afresh else self.path.parent.glob("[!.]*.parquet"):
            with suppress(UserError, OSError):  # nothing is taken from a file in doubt
                self._found.update(read_batch(path))
        self.used: dict[str, Runs] = {}
        self.failures: dict[str, str] = {}  # by candidate
        self.evaluations = 0  # on the functions that the tuning sees
        self._saved_at = time.monotonic()

    def _make(self, number: int, values: Values, runs: range) -> Runs:
        from pso_core.engine.runner import run_setting

        unit = self.tuning.job.units[number]
        variant, function = load_unchanged(unit, self.plugins)
        given = {name: getattr(unit.setting, name) for name in ("dimensions", "seed", "bounds", "boundary")}
        print(TRYING + ", ".join(f"{name}={value}" for name, value in (values or unit.setting.parameters).items()))
        tell(Begun(number, len(runs)))
        budget = unit.setting.budget.evaluations
        setting = make_setting(variant, values, function, **given, evaluations=budget, stream=self.tuning.stream)
        made = run_setting(variant, function, setting, runs)
        names = ("run", "seed", "evaluations", "best", "error")
        return {name: getattr(made, name) for name in names} | {"curve": made.error[:, None]}

    def _errors(self, number: int, values: Values, runs: range) -> np.ndarray:
        unit = self.tuning.job.units[number]
        if (key := digest(unit.key, values, runs.start, runs.stop)) not in self.used:
            is_new = key not in self._found
            try:
                self.used[key] = self._make(number, values, runs) if is_new else self._found[key]
            except UserError as error:
                if not values:
                    raise
                load_unchanged(unit, self.plugins)  # an edited file is no fault of the candidate
                self.failures.setdefault(digest(values), str(error).partition("\n")[0])
                return np.full(len(runs), np.inf)
            if unit.setting.function in self.tuning.half.seen:
                self.evaluations += int(self.used[key]["evaluations"].sum())
            tell(Ended(len(runs), len(runs) * unit.seconds_per_run, made=is_new))
            if is_new and time.monotonic() - self._saved_at > _SAVE_EVERY:
                self.save_unfinished()
        return self.used[key]["error"]

    def measure(self, values: Values, function: str, runs: range) -> np.ndarray:
        from pso_core.analysis.collected import FLOOR

        numbers = [k for k, unit in enumerate(self.tuning.job.units) if unit.setting.function == function]
        return np.maximum([self._errors(number, values, runs) for number in numbers], FLOOR)

    def save_unfinished(self) -> None:
        if runs := self._found | self.used:
            write_batch(self._unfinished, list(runs.items()), self.provenance)
        self._saved_at = time.monotonic()

    def finish(self, answer: Mapping[str, Any]) -> None:
        write_batch(self.path, list(self.used.items()), {**self.provenance, **answer})
        self._unfinished.unlink(missing_ok=True)


def run_tuning(tuning: TuningJob, provenance: Mapping[str, Any], afresh: bool) -> None:
    """Write the job's batch file. Its provenance holds what the tuning found, and at what cost."""
    runs, seed = _Runs(tuning, provenance, afresh), f"{provenance['seed']} {tuning.stream}"
    try:
        with passing_on_warnings(lambda text: tell(Warned(text))):
            outcome = tune(tuning.ranges, tuning.others, tuning.size, tuning.half, runs.measure, seed)
    except BaseException:
        runs.save_unfinished()
        raise
    runs.finish({"outcome": outcome, "spent": runs.evaluations, "failures": list(runs.failures.values())})


def read_answer(job: str) -> dict[str, Any]:
    return read_provenance(batch_path(RESULTS, job))


def last_tried(log: Path) -> str:
    lines = [line for line in log.read_text(encoding="utf-8").splitlines() if line.startswith(TRYING)]
    return lines[-1].removeprefix(TRYING) if lines else "its defaults"
