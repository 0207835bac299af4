"""The runs behind `pso explain`: the arena's, for a variant and for each change to it. An arm is one of these."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from pso_core.digests import digest
from pso_core.errors import UserError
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
            fields = cell.setting.as_dict() | {"variant": self.label, "budget": cell.setting.budget}
            cell.setting = _Paired(**fields, original=original.setting)
        return Plan(config, [alone], cells, plugins)


def errors_of(plan: Plan, results: Path) -> dict[str, np.ndarray]:
    runs = read_runs(plan, results)
    return {cell.problem: runs[result_key(cell.setting, plan.plugins)]["error"] for cell in plan.cells}


def _is_stored(job: Job, results: Path) -> bool:
    try:
        return (path := batch_path(results, job.name)).exists() and bool(read_batch(path))
    except DamagedFile:
        return False


def _run(arm: Arm, job: Job, results: Path, provenance: Mapping[str, Any]) -> int | str:
    """The number of runs made; or why a changed variant cannot run."""
    try:
        return run_job(job, results, provenance, plugins=arm.plugins())[0]
    except PluginError as error:
        if arm.change is None:
            raise
        return str(error).partition("\n")[0]


def _outcomes(work: Sequence[tuple[Arm, Job]], cores: int, *shared: Any) -> Iterator[tuple[Arm, Job, int | str]]:
    if min(cores, len(work)) < 2:
        yield from ((arm, job, _run(arm, job, *shared)) for arm, job in work)
        return
    for library in ("OMP", "OPENBLAS", "NUMBA"):
        os.environ.setdefault(f"{library}_NUM_THREADS", "1")
    context = multiprocessing.get_context("spawn")
    # Ctrl-C then ends a worker at once and without a word, also within compiled code.
    pool = ProcessPoolExecutor(min(cores, len(work)), context, signal.signal, (signal.SIGINT, signal.SIG_DFL))
    try:
        waiting = {pool.submit(_run, arm, job, *shared): (arm, job) for arm, job in work}
        yield from ((*waiting[future], future.result()) for future in as_completed(waiting))
    except BrokenExecutor:
        raise UserError("A process was ended while it made runs. Finished runs are kept; run again.") from None
    finally:
        pool.shutdown(cancel_futures=True)


def run_arms(
    plans: Sequence[tuple[Arm, Plan]],
    results: Path,
    provenance: Mapping[str, Any],
    cores: int,
    say: Callable[[str], None],
) -> dict[str, str]:
    """Make the runs that are not stored. Returns the message of each arm that failed, by its label."""
    jobs = {job.name: (arm, job) for arm, plan in plans for job in plan.jobs.values()}
    work = [(arm, job) for arm, job in jobs.values() if not _is_stored(job, results)]
    progress, made = Progress(sum(job.seconds for _, job in work), say), 0
    failures: dict[str, dict[str, str]] = {}
    for arm, job, outcome in _outcomes(work, cores, results, provenance):
        progress.advance(job.seconds)
        if isinstance(outcome, str):
            failures.setdefault(arm.label, {})[job.name] = outcome
        else:
            made += outcome
    say(f"Made {counted(made, 'run')}." if made else "No runs to make: all are stored.")
    return {label: messages[min(messages)] for label, messages in failures.items()}
