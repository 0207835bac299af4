"""What the Snakefile needs: the files of each stage, the commands that make them, and checks before they start."""

import json
import os
import platform
import shlex
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from pso_core.digests import PACKAGE, digest, source_digest
from pso_core.errors import UserError
from pso_core.pipeline.batches import batch_path, read_batch
from pso_core.pipeline.plan import Plan, make_plan
from pso_core.storage import DamagedFile, read_arrow
from pso_core.storage.parquet import replacing
from pso_core.studies.documents import HOME, WORKFLOW, read_yaml
from pso_core.version import __version__

RESULTS, REPORTS = Path("results"), Path("reports")
LOGS, STATE = RESULTS / "logs", RESULTS / ".state"

# stage: its tables, and the parts of the package whose change makes it run again
STAGES = {
    "collect": (
        ("runs", "curves", "cells", "trajectories", "descriptions"),
        ("pipeline", "studies", "storage", "wording.py", "analysis/bands.py"),
    ),
    "replicate": (("replication", "searches", "claims", "figures", "bias"), ("analysis", "statistics")),
    "compare": (("tests", "ranks", "comparisons"), ("analysis", "statistics", "readers")),
    "report": ((), ("reports",)),
}
_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "statsmodels", "ioh", "snakemake")


def provenance(plan: Plan) -> dict[str, Any]:
    defaults = read_yaml(WORKFLOW / "config.yaml")
    changed = [f"{key}={value}" for key, value in plan.config.items() if value != defaults[key]]
    program = "snakemake" if Path("Snakefile").exists() else "pso run"
    versions = {"pso_core": __version__, "python": platform.python_version()}
    return {
        **plan.config,
        "versions": versions | {name: version(name) for name in _LIBRARIES},
        "platform": f"{platform.system()} {platform.machine()}",
        "source": digest(source_digest(*(p.name for p in sorted(PACKAGE.iterdir()) if p.name != "bundled"))),
        "command": " ".join([program, "--cores 16", *(["--config", *changed] if changed else [])]),
    }


class Pipeline:
    """A stage's outputs include a stamp, whose name holds a digest of its plan and code.

    A change therefore shows as a missing file, which Snakemake notices even when `.snakemake/` is gone.
    """

    def __init__(self, config: Mapping[str, Any]) -> None:
        self.plan = make_plan(config)
        self.jobs = self.plan.jobs
        self.batches = [str(batch_path(RESULTS, name)) for name in self.jobs]
        self.started = time.time()

    def tables(self, *stages: str) -> list[str]:
        return [str(RESULTS / f"{name}.parquet") for stage in stages for name in STAGES[stage][0]]

    def stamp(self, stage: str) -> str:
        return str(STATE / f"{stage}-{digest(self.plan.digest, source_digest(*STAGES[stage][1]))}")

    @property
    def everything(self) -> list[str]:
        return [*self.batches, *self.tables(*STAGES), *map(self.stamp, STAGES), str(REPORTS / "index.html")]

    @property
    def worker(self) -> str:
        """The start of a job's shell command: this Python, this copy of the package, and one thread per library."""
        settings = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
        if PACKAGE.parent == HOME:
            settings["PYTHONPATH"] = os.pathsep.join(filter(None, [str(HOME), os.environ.get("PYTHONPATH")]))
        assignments = [f"{name}={value}" for name, value in settings.items()]
        return shlex.join(["env", *assignments, sys.executable, "-P", "-m", "pso_core.pipeline"])

    def set_aside_damaged(self) -> list[str]:
        """Rename result files that cannot be trusted, so that Snakemake makes them again. Returns what to say."""
        said = []
        for path in map(Path, [*self.batches, *self.tables(*STAGES)]):
            try:
                if path.exists():
                    (read_arrow if path.parent == RESULTS else read_batch)(path)
            except DamagedFile as error:
                path.replace(path.with_name(f"{path.name}.damaged"))
                said.append(f"{error} It is set aside as {path.name}.damaged and made again.")
        return said

    def _hand_out(self) -> str:
        """Write the orders that the jobs read, once this run holds the lock. Returns a summary of the work."""
        waiting = [job for name, job in self.jobs.items() if not batch_path(RESULTS, name).exists()]
        for leftover in [*RESULTS.rglob(".*.partial"), *STATE.glob("jobs/*/*.json")]:
            leftover.unlink(missing_ok=True)
        orders = {"plan": {"config": self.plan.config, "digest": self.plan.digest, "provenance": provenance(self.plan)}}
        for name, order in (orders | {f"jobs/{name}": job.as_dict() for name, job in self.jobs.items()}).items():
            with replacing(STATE / f"{name}.json") as partial:
                partial.write_text(json.dumps(order), encoding="utf-8")
        runs = sum(unit.stop - unit.first for job in waiting for unit in job.units)
        variants = ", ".join(dict.fromkeys(job.name.partition("/")[0] for job in waiting))
        work = f"{runs:,} runs in {len(waiting)} jobs, for {variants}" if waiting else "no runs to make"
        return f"Scale {self.plan.config['scale']}, seed {self.plan.config['seed']}: {work}."

    def begin(self) -> None:
        with _ending_on_mistakes():
            self.say(self._hand_out())

    @staticmethod
    def say(*messages: str) -> None:
        for message in messages:
            print(message, file=sys.stderr, flush=True)

    def failures(self) -> list[str]:
        """The distinct messages of the jobs that failed, to repeat below Snakemake's own output."""
        logs = [path for path in sorted(LOGS.rglob("*.log")) if path.stat().st_mtime >= self.started - 1]
        texts = (path.read_text(encoding="utf-8", errors="replace") for path in logs)
        return list(dict.fromkeys(text[text.index("Error: ") :].strip() for text in texts if "Error: " in text))


@contextmanager
def _ending_on_mistakes() -> Iterator[None]:
    """End Snakemake with one message; it would show any other exception with a traceback."""
    try:
        yield
    except (UserError, OSError) as error:
        Pipeline.say(f"Error: {error}")
        raise SystemExit(1) from None


def open_pipeline(config: Mapping[str, Any], is_main: bool) -> Pipeline:
    """`is_main` is false in a cluster's jobs, which read the Snakefile too."""
    with _ending_on_mistakes():
        pipeline = Pipeline(config)
        if is_main:
            pipeline.say(*(f"Warning: {message}" for message in pipeline.set_aside_damaged()))
    return pipeline
