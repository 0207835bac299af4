"""Makes one job's runs. They are saved as they end, so that a job that is stopped loses only those in flight."""

import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from pso_core.errors import PlainPythonWarning, UserError
from pso_core.pipeline.batches import Runs, batch_path, join, read_batch, take, write_batch
from pso_core.pipeline.plan import Job, Unit, files_digest
from pso_core.pipeline.workers import tell
from pso_core.plugins.variant import Variant
from pso_core.problems.function import Function
from pso_core.storage import read_provenance
from pso_core.studies.cells import Plugins

_UNFINISHED = "unfinished"  # a folder beside a variant's batches
_SAVE_EVERY = {True: 0.05, False: 5.0}  # seconds, by whether the job runs the user's code. A save takes milliseconds


class Begun(NamedTuple):
    """Tells the caller that these runs of the job's unit number `unit` come next."""

    unit: int
    runs: int


class Ended(NamedTuple):
    """Tells the caller that runs of so many estimated seconds were made, or found already made."""

    runs: int
    seconds: float
    made: bool


class Warned(NamedTuple):
    text: str


class _Store:
    """The job's runs so far: those of older batches and of unfinished jobs, and the new ones."""

    def __init__(self, job: Job, results: Path, provenance: Mapping[str, Any]) -> None:
        self.job, self.path, self.provenance = job, batch_path(results, job.name), provenance
        self.parts: dict[str, list[Runs]] = {unit.key: [] for unit in job.units}
        self.warnings: list[str] = []
        self._unsaved: list[tuple[str, Runs]] = []
        self._saved_at = time.monotonic()
        self._superseded: list[Path] = []  # by this job's batch

    def look_up(self) -> None:
        """Jobs are cut anew when a study or the choice of studies changes, but a run is made only once."""
        ours = {(unit.key, run) for unit in self.job.units for run in unit.runs}
        for path in [*self.path.parent.glob("*.parquet"), *self.path.parent.glob(f"{_UNFINISHED}/*.parquet")]:
            with suppress(UserError, OSError):  # nothing is taken from a file in doubt; the runs are made again
                stamp = read_provenance(path)
                if any(key in self.parts for key, *_ in stamp.get("units", [])):
                    batch = read_batch(path)
                    for key, runs in batch:
                        self.parts.get(key, []).append(runs)
                    self.warn(*stamp.get("warnings", []))
                    held = {(key, run) for key, runs in batch for run in runs["run"].tolist()}
                    if path.parent.name == _UNFINISHED and held <= ours:
                        self._superseded.append(path)

    def warn(self, *texts: str) -> None:
        for text in texts:
            if text not in self.warnings:
                self.warnings.append(text)
                tell(Warned(text))

    def missing(self, unit: Unit) -> list[int]:
        return sorted(set(unit.runs).difference(*(part["run"].tolist() for part in self.parts[unit.key])))

    def add(self, key: str, runs: Runs) -> None:
        self.parts[key].append(runs)
        self._unsaved.append((key, runs))
        if time.monotonic() - self._saved_at >= _SAVE_EVERY[self.job.is_own]:
            self.save_unfinished()

    def _write(self, path: Path, units: Sequence[tuple[str, Runs]]) -> None:
        write_batch(path, units, {**self.provenance, "warnings": self.warnings})

    def save_unfinished(self) -> None:
        if self._unsaved:
            self._superseded.append(path := self.path.parent / _UNFINISHED / f"{uuid.uuid4().hex}.parquet")
            self._write(path, self._unsaved)
        self._unsaved, self._saved_at = [], time.monotonic()

    def finish(self) -> None:
        joined = {key: join(parts) for key, parts in self.parts.items()}
        spans = [(unit.key, joined[unit.key]["run"].searchsorted([unit.first, unit.stop])) for unit in self.job.units]
        self._write(self.path, [(key, take(joined[key], slice(*rows))) for key, rows in spans])
        for path in self._superseded:
            path.unlink(missing_ok=True)


def _groups(numbers: list[int], size: int) -> Iterator[list[int]]:
    """Consecutive numbers, at most `size` at a time."""
    first = 0
    for stop in range(1, len(numbers) + 1):
        if stop == len(numbers) or stop - first == size or numbers[stop] != numbers[stop - 1] + 1:
            yield numbers[first:stop]
            first = stop


@contextmanager
def passing_on_warnings(warn: Callable[[str], None]) -> Iterator[None]:
    """Those about steps that fell back to plain Python go to the user. All go to the log."""

    def show(message: Any, category: type[Warning], *place: Any, **more: Any) -> None:
        if issubclass(category, PlainPythonWarning):
            warn(str(message))
        to_log(message, category, *place, **more)

    with warnings.catch_warnings():
        warnings.simplefilter("default", PlainPythonWarning)
        to_log, warnings.showwarning = warnings.showwarning, show
        yield


def load_unchanged(unit: Unit, plugins: Plugins) -> tuple[Variant, Function]:
    """The unit's plug-ins, which must be as they were when it was planned."""
    loaded = plugins.load(unit.setting.variant, unit.setting.function)
    if loaded is None:
        raise UserError("\n".join(plugins.broken.values()))
    if files_digest(*loaded) != unit.files:
        names = f"{unit.setting.variant} or {unit.setting.function}"
        raise UserError(f"A file of {names} changed while the pipeline ran. Run it again.")
    return loaded


def _make(unit: Unit, numbers: list[int], plugins: Plugins) -> Runs:
    from pso_core.engine.runner import run_setting

    return run_setting(*load_unchanged(unit, plugins), unit.setting, numbers)._asdict()


def run_job(
    job: Job, results: Path, provenance: Mapping[str, Any], afresh: bool = False, plugins: Plugins | None = None
) -> None:
    """Write the job's batch file. `afresh` takes no run from older files."""
    if job.failure:
        raise UserError(job.failure)
    store, plugins, made = _Store(job, results, provenance), plugins or Plugins(), 0
    if not afresh:
        store.look_up()
    try:
        with passing_on_warnings(store.warn):
            for number, unit in enumerate(job.units):
                missing = store.missing(unit)
                if found := len(unit.runs) - len(missing):
                    tell(Ended(found, found * unit.seconds_per_run, made=False))
                for group in _groups(missing, unit.together):
                    tell(Begun(number, len(group)))
                    store.add(unit.key, _make(unit, group, plugins))
                    tell(Ended(len(group), len(group) * unit.seconds_per_run, made=True))
                made += len(missing)
    except BaseException:
        store.save_unfinished()
        raise
    store.finish()
    print(f"{job.name}: made {made:,} runs of {sum(len(unit.runs) for unit in job.units):,}")
