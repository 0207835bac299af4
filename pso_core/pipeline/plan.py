"""From a configuration to the jobs that it needs. The Snakefile imports this, so it loads no numba and no pandas."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from pso_core.compiler import LANES
from pso_core.digests import digest, engine_digest
from pso_core.errors import UserError
from pso_core.pipeline.config import configure
from pso_core.settings import Setting
from pso_core.studies.cells import Cell, Expansion, Plugins
from pso_core.studies.study import Study, load_study

JOB_SECONDS = 24.0  # long enough to dwarf a job's start, short enough to keep sixteen cores busy
MOST_JOBS = 50  # about as many as one variant gets in one study; a larger study has longer jobs
MOST_RUNS = 5_000_000  # rows of the run table; their curves take about 3 GB


@dataclass(frozen=True)
class Unit:
    """The runs `first` to `stop - 1` of a setting. `key` also covers the code that makes them."""

    key: str
    setting: Setting
    first: int
    stop: int
    seconds: float = 0.0  # a rough guess


@dataclass(frozen=True)
class Job:
    """Its name, which is also its file's, changes with anything that could change its numbers."""

    name: str
    units: list[Unit]
    failure: str | None = None  # why a plug-in could not even be loaded

    def as_dict(self) -> dict[str, Any]:
        units = [vars(unit) | {"setting": unit.setting.as_dict()} for unit in self.units]
        return vars(self) | {"units": units}

    @classmethod
    def from_dict(cls, saved: Mapping[str, Any]) -> "Job":
        units = [Unit(**unit | {"setting": Setting.from_dict(unit["setting"])}) for unit in saved["units"]]
        return cls(**{**saved, "units": units})

    @property
    def seconds(self) -> float:
        return sum(unit.seconds for unit in self.units)

    @property
    def megabytes(self) -> int:
        sizes = [(u.setting.budget.particles or 1_000) * u.setting.dimensions for u in self.units]
        rotations = [u.setting.dimensions**2 for u in self.units if u.setting.placement == "rotated"]
        return 1_000 + (5 * max(sizes, default=0) + 2 * max(rotations, default=0)) * LANES * 8 // 10**6

    @property
    def minutes(self) -> int:
        """A generous limit: the estimate knows nothing of a plug-in's own speed."""
        return 5 + math.ceil(self.seconds)


def result_key(setting: Setting, plugins: Plugins) -> str:
    """Equal keys mean equal numbers: the same setting, engine, variant and function."""
    function = plugins.functions[setting.function]
    variant = plugins.variants[setting.variant].plugin
    return digest(engine_digest(), variant.digest, function.digest, setting.key)


def _seconds_per_run(setting: Setting, plugins: Plugins) -> float:
    """A rough guess, fitted to an AVX2 core. It must not depend on the machine, or job names would."""
    variant, kind = plugins.variants[setting.variant], plugins.functions[setting.function].kind
    n = setting.dimensions
    if not variant.is_compiled:
        each = 5e-6 * n if variant.is_swarm else 5e-6
    elif variant.is_swarm:
        each = 2.4e-9 * n * (1 + len({"neighbourhood", "select"} & set(variant.steps)) * 1.5)
    else:
        each = 1e-7 * n
    each += 0.3e-9 * n**2 * (setting.placement == "rotated")
    each += {"compiled": 0.0, "bbob": 8e-9 * n, "cec": 2e-7 * n + 2e-9 * n**2, "python": 1e-5}[kind]
    return each * setting.budget.evaluations + 1e-4


def _state(path: Path) -> list[tuple[str, int, int]]:
    """The size and time of a file, or of each file in a folder."""
    files = [(file, file.stat()) for file in (path, *sorted(path.rglob("*"))) if file.is_file()]
    return [(str(file), status.st_size, status.st_mtime_ns) for file, status in files]


def _cut(units: list[Unit]) -> Iterator[list[Unit]]:
    """Into jobs."""
    most = max(JOB_SECONDS, sum(unit.seconds for unit in units) / MOST_JOBS)
    first, seconds = 0, 0.0
    for k, unit in enumerate(units):
        if k > first and seconds + unit.seconds > most:
            yield units[first:k]
            first, seconds = k, 0.0
        seconds += unit.seconds
    yield units[first:]


@dataclass(frozen=True)
class Plan:
    config: dict[str, Any]
    studies: list[Study]
    cells: list[Cell]
    plugins: Plugins

    def _units(self) -> Iterator[tuple[str, Unit]]:
        """Each run once, credited to the first study that asks for it."""
        wanted: dict[tuple[str, str], tuple[Setting, int]] = {}
        for cell in self.cells:
            place = (cell.study, result_key(cell.setting, self.plugins))
            wanted[place] = (cell.setting, max(cell.runs, wanted.get(place, (None, 0))[1]))
        covered: dict[str, int] = {}
        for (study, key), (setting, runs) in wanted.items():
            each = _seconds_per_run(setting, self.plugins)
            step = max(1, int(JOB_SECONDS / each))
            if setting.budget.particles and self.plugins.functions[setting.function].kind != "python":
                step = max(LANES, step - step % LANES)
            for first in range(covered.get(key, 0), runs, step):
                stop = min(first + step, runs)
                yield study, Unit(key, setting, first, stop, (stop - first) * each)
            covered[key] = max(runs, covered.get(key, 0))

    @cached_property
    def jobs(self) -> dict[str, Job]:
        """A job holds one variant's runs for one study, so adding or editing a variant touches no other's jobs."""
        groups: dict[tuple[str, str], list[Unit]] = {}
        for study, unit in self._units():
            # Quick jobs are so short that starting them is most of their cost, so there the studies share them.
            shared = "quick" if self.config["scale"] == "quick" else study
            groups.setdefault((unit.setting.variant, shared), []).append(unit)
        jobs = [Job(f"{name}/broken", [], failure=message) for name, message in self.plugins.broken.items()]
        for (variant, study), group in groups.items():
            for units in _cut(group):
                name = f"{variant}/{study}-{digest([(unit.key, unit.first, unit.stop) for unit in units])}"
                jobs.append(Job(name, units))
        return {job.name: job for job in jobs}

    @cached_property
    def digest(self) -> str:
        studies = [(study.name, repr(study.spec), list(map(asdict, study.published))) for study in self.studies]
        outside = [_state(Path(entry["path"])) for study in self.studies for entry in study.spec.get("outside", [])]
        return digest(self.config, studies, list(self.jobs), outside)


def make_plan(overrides: Mapping[str, Any]) -> Plan:
    """Check the configuration and every study that it names. Any mistake is refused here, before a run starts."""
    config, names = configure(overrides)
    studies, plugins = [load_study(name) for name in names], Plugins()
    cells = [cell for study in studies for cell in Expansion(study, config, plugins).cells()]
    if not cells and not plugins.broken:
        raise UserError("The configuration: variants: none of them is in the studies that are named.")
    if (total := sum(cell.runs for cell in cells)) > MOST_RUNS:
        raise UserError(f"The studies ask for {total:,} runs; the limit is {MOST_RUNS:,}. Run fewer studies at once.")
    return Plan(config, studies, cells, plugins)
