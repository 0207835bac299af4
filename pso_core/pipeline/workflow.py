"""What the Snakefile needs: the files of each stage, the jobs that make them, and checks before they start."""

import json
import os
import shlex
import shutil
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake_interface_common.exceptions import WorkflowError

from pso_core.digests import digest, source_digest
from pso_core.errors import UserError
from pso_core.pipeline.batches import batch_path, read_batch
from pso_core.pipeline.layout import ANSWER, COMMAND, FORCED, REPORTS, RESULTS, STAGES, STATE
from pso_core.pipeline.plan import Job, Plan, make_plan
from pso_core.pipeline.progress import Progress, duration
from pso_core.pipeline.provenance import provenance
from pso_core.pipeline.workers import say, work
from pso_core.plugins.discovery import BUILT_IN_VARIANTS
from pso_core.plugins.slips import slips
from pso_core.storage import DamagedFile, read_arrow
from pso_core.wording import counted


def _warnings(plan: Plan) -> list[str]:
    """What is known before the runs. Outside results that do not fit are refused here."""
    own = [variant for variant in plan.plugins.variants.values() if variant.plugin.path.parent != BUILT_IN_VARIANTS]
    said = [f"warning: {slip}" for variant in own for slip in slips(variant)]
    if any("outside" in study.spec for study in plan.studies):
        from pso_core.pipeline.outside import outside_results  # loads pandas

        said += [f"Note: {name}: {note}" for name, notes in outside_results(plan)[1].items() for note in notes]
    return said


class Pipeline:
    """A stage's outputs include a stamp, whose name holds a digest of its plan and code.

    A change therefore shows as a missing file, which Snakemake notices even when `.snakemake/` is gone.
    """

    def __init__(self, config: Mapping[str, Any], workflow: Any) -> None:
        self.workflow = workflow
        self.plan = make_plan(config)
        self.jobs = self.plan.jobs
        self.batches = [str(batch_path(RESULTS, name)) for name in self.jobs]
        self.damaged = dict(self._damaged()) if workflow.is_main_process else {}
        self.warnings = _warnings(self.plan) if workflow.is_main_process else []
        self.failures: list[str] = []
        self.progress = Progress(0.0, say)
        self._prepared = self._reports = False
        os.environ.setdefault(COMMAND, shlex.join(["snakemake", *sys.argv[1:]]))

    def tables(self, *stages: str) -> list[str]:
        names = [name for stage in stages for name in STAGES[stage][0]]
        asked = ["positions"] if "collect" in stages and self.plan.config["positions"] else []
        return [str(RESULTS / f"{name}.parquet") for name in (*names, *asked)]

    def stamp(self, stage: str) -> str:
        return str(STATE / f"{stage}-{digest(self.plan.digest, source_digest(*STAGES[stage][1]))}")

    @property
    def everything(self) -> list[str]:
        return [*self.batches, *self.tables(*STAGES), *map(self.stamp, STAGES), str(REPORTS / "index.html")]

    def _damaged(self) -> Iterator[tuple[str, DamagedFile]]:
        for path in map(Path, [*self.batches, *self.tables(*STAGES)]):
            try:
                if path.exists():
                    (read_arrow if path.parent == RESULTS else read_batch)(path)
            except DamagedFile as error:
                yield str(path), error

    def prepare(self, wildcards: Any) -> list[str]:
        """An input function that adds no input. Snakemake calls it once it knows what it is asked to do."""
        if self.workflow.is_main_process and not self._prepared:
            self._prepared = True
            say(*self.warnings)
            dag, asked = self.workflow.dag, self.workflow.dag_settings
            forced = {*asked.forcerun, *(asked.targets if asked.forcetargets else ())}
            os.environ[FORCED] = json.dumps(["run"] if asked.forceall else sorted(map(os.path.relpath, forced)))
            dag.forcefiles.update(self.damaged)
            for path, error in self.damaged.items():
                if self._works:
                    shutil.copyfile(path, f"{path}.damaged")  # Snakemake deletes an output before it makes it again
                fate = f"is set aside as {Path(path).name}.damaged and" if self._works else "would be"
                say(f"Warning: {error} It {fate} made again.")
            if self.workflow.touch:
                self._adopt_stamps()
            elif self.workflow.dryrun:
                say(self._summary([job for job in self.jobs.values() if self._is_wanted(job)]))
        return []

    @property
    def _works(self) -> bool:
        """False under --dry-run, --touch, --summary, --dag and their like."""
        return self.workflow.executor_plugin is not None and not (self.workflow.dryrun or self.workflow.touch)

    def _adopt_stamps(self) -> None:
        """Snakemake touches only the files that exist, so each finished stage's stamp gets today's name."""
        for stage in STAGES:
            for old in STATE.glob(f"{stage}-*"):
                old.rename(self.stamp(stage))

    def _is_forced(self, job: Job) -> bool:
        return bool({"run", str(batch_path(RESULTS, job.name))} & set(json.loads(os.environ.get(FORCED, "[]"))))

    def _is_wanted(self, job: Job) -> bool:
        path = batch_path(RESULTS, job.name)
        return not path.exists() or str(path) in self.damaged or self._is_forced(job)

    def _summary(self, jobs: list[Job]) -> str:
        runs = sum(unit.stop - unit.first for job in jobs for unit in job.units)
        variants = ", ".join(dict.fromkeys(job.name.partition("/")[0] for job in jobs))
        task = f"{counted(runs, 'run')} in {counted(len(jobs), 'job')}, for {variants}" if jobs else "no runs to make"
        seconds = sum(job.seconds for job in jobs)
        cost = f" Expect about {duration(seconds)} of CPU time, shared among the cores." if jobs else ""
        return f"Scale {self.plan.config['scale']}, seed {self.plan.config['seed']}: {task}.{cost}"

    @cached_property
    def _provenance(self) -> dict[str, Any]:
        return provenance(self.plan.config, os.environ[COMMAND])

    def _work(self, stage: str, log: Any, **order: Any) -> None:
        path = Path(log[0])
        if not work(stage, order | {"provenance": self._provenance}, path, self.progress.advance):
            text = path.read_text(encoding="utf-8")
            if "Error: " in text:
                self.failures.append(text[text.index("Error: ") :].strip())
            raise WorkflowError(f"The job failed; {path} has what it printed.")

    def run(self, name: str, log: Any) -> None:
        """A forced job makes its runs afresh. Any other first looks for them in older batches."""
        self._work("run", log, job=self.jobs[name].as_dict(), afresh=self._is_forced(self.jobs[name]))

    def stage(self, stage: str, log: Any, threads: int = 1) -> None:
        self._work(stage, log, config=self.plan.config, digest=self.plan.digest, workers=threads)
        for old in STATE.glob(f"{stage}-*"):
            old.unlink()
        Path(self.stamp(stage)).touch()

    def begin(self) -> None:
        if self._works:
            for leftover in RESULTS.rglob(".*.partial"):
                leftover.unlink(missing_ok=True)
            waiting = list(self.workflow.dag.needrun_jobs())
            jobs = [self.jobs[job.wildcards.job] for job in waiting if job.rule.name == "run"]
            self._reports = any(job.rule.name == "report" for job in waiting)
            self.progress.total = sum(job.seconds for job in jobs)
            say(self._summary(jobs))

    def end(self) -> None:
        if self._reports:
            say(ANSWER.read_text(encoding="utf-8"))

    def repeat_failures(self) -> None:
        """Below Snakemake's own output, where they are seen."""
        say(*dict.fromkeys(self.failures))


@contextmanager
def _ending_on_mistakes() -> Iterator[None]:
    """End Snakemake with one message; it would show any other exception with a traceback."""
    try:
        yield
    except (UserError, OSError) as error:
        say(f"Error: {error}")
        raise SystemExit(1) from None


def open_pipeline(config: Mapping[str, Any], workflow: Any) -> Pipeline:
    with _ending_on_mistakes():
        return Pipeline(config, workflow)
