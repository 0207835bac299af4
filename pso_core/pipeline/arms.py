"""The runs behind `pso explain`: the arena's, for a variant and for each change to it. An arm is one of these."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from pso_core.digests import digest
from pso_core.errors import UserError
from pso_core.pipeline.apart import Ended, Workers, allow
from pso_core.pipeline.batches import batch_path, read_batch, read_runs, run_job
from pso_core.pipeline.plan import Job, Plan, result_key
from pso_core.pipeline.progress import Progress
from pso_core.plugins.loading import PluginError
from pso_core.plugins.parts import Change
from pso_core.plugins.variant import load_variant
from pso_core.settings import Setting
from pso_core.storage import DamagedFile
from pso_core.studies.cells import Expansion, Plugins
from pso_core.studies.study import Study
from pso_core.wording import counted

COMPILING_SECONDS = 90.0
_SLOWER = 20  # than the unchanged variant on its dearest problem


@dataclass(frozen=True)
class _Paired(Setting):
    """Draws the random numbers of the `original`, so that a change which does nothing changes no run."""

    original: Setting

    def run_seed(self, run: int) -> int:
        return self.original.run_seed(run)

    def as_dict(self) -> dict[str, Any]:
        return super().as_dict() | {"original": self.original.key}


@dataclass(frozen=True)
class Arm:
    variant: str
    change: Change | None = None

    @property
    def label(self) -> str:
        """Also its folder of batches, which lies within the variant's."""
        if self.change is None:
            return self.variant
        return f"{self.variant}/changed-{digest(sorted(self.change.without), self.change.parameters)}"

    def plugins(self) -> Plugins:
        variant = load_variant(self.variant)
        return Plugins({self.label: variant.without(*self.change.without) if self.change else variant})

    def plan(self, study: Study, config: dict[str, Any], whole: Plan | None = None) -> Plan:
        """A change needs the plan of the `whole` variant."""
        algorithm = {"variant": self.label, "parameters": self.change.parameters if self.change else {}}
        alone, plugins = replace(study, spec=study.spec | {"algorithms": {self.label: algorithm}}), self.plugins()
        if self.change:
            plugins.variants[self.label].resolve(self.change.parameters)  # refused here, the message blames no study
        cells = Expansion(alone, config, plugins).cells()
        for cell, original in zip(cells, whole.cells, strict=True) if whole else ():
            values = {field.name: getattr(cell.setting, field.name) for field in fields(Setting)}
            cell.setting = replace(_Paired(**values, original=original.setting), variant=self.label)
        return Plan(config, [alone], cells, plugins)


Planned = Sequence[tuple[Arm, Plan]]


def errors_of(plan: Plan, results: Path) -> dict[str, np.ndarray]:
    runs = read_runs(plan, results)
    return {cell.problem: runs[result_key(cell.setting, plan.plugins)]["error"] for cell in plan.cells}


def _is_stored(job: Job, results: Path) -> bool:
    try:
        return (path := batch_path(results, job.name)).exists() and bool(read_batch(path))
    except DamagedFile:
        return False


def _run(arm: Arm, job: Job, results: Path, provenance: Mapping[str, Any], limit: float) -> int:
    """The number of runs made. `limit` is the CPU time allowed for those of each problem."""
    allow(limit)
    try:
        return run_job(job, results, provenance, advance=lambda _: allow(limit), plugins=arm.plugins())[0]
    finally:
        allow(0)


class Runner:
    """Makes the runs that are not stored. `failures` has the message of each changed arm that failed, by its label."""

    def __init__(self, results: Path, provenance: Mapping[str, Any], cores: int, say: Callable[[str], None]) -> None:
        self.results, self.provenance, self.cores, self.say = results, provenance, cores, say
        self.failures: dict[str, str] = {}

    def run(self, unchanged: Planned, changed: Planned) -> None:
        """A change can make a loop endless, so the unchanged arms come first and show how long runs should take."""
        first, second = self._missing(unchanged), self._missing(changed)
        progress = Progress(sum(job.seconds for _, job in (*first, *second)), self.say)
        with Workers(self.cores) as workers:
            made = self._make(first, workers, progress, 0)
            usual = max(
                runs["seconds"].sum() for _, plan in unchanged for runs in read_runs(plan, self.results).values()
            )
            made += self._make(second, workers, progress, COMPILING_SECONDS + _SLOWER * usual)
        self.say(f"Made {counted(made, 'run')}." if made else "No runs were made.")

    def _missing(self, plans: Planned) -> list[tuple[Arm, Job]]:
        jobs = {job.name: (arm, job) for arm, plan in plans for job in plan.jobs.values()}
        return [(arm, job) for arm, job in jobs.values() if not _is_stored(job, self.results)]

    def _make(self, work: list[tuple[Arm, Job]], workers: Workers, progress: Progress, limit: float) -> int:
        def one(arm: Arm, job: Job) -> int:
            try:
                if arm.label not in self.failures:
                    return workers.call(_run, arm, job, self.results, self.provenance, limit)
            except PluginError as error:
                if arm.change is None:
                    raise
                self.failures[arm.label] = str(error).partition("\n")[0]
            except Ended:
                if arm.change is None:
                    raise UserError(f"The process that ran {arm.variant} was ended. Finished runs are kept.") from None
                self.failures[arm.label] = f"it crashed, or took over {_SLOWER} times as long and was stopped."
            finally:
                progress.advance(job.seconds)
            return 0

        threads = ThreadPoolExecutor(self.cores)
        try:
            return sum(future.result() for future in as_completed([threads.submit(one, *item) for item in work]))
        finally:
            threads.shutdown(cancel_futures=True)
