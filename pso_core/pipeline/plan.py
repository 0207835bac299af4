"""From a configuration to the jobs that it needs. The Snakefile imports this, so it loads no numba and no pandas."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pso_core.compiler import LANES
from pso_core.digests import digest, engine_digest
from pso_core.errors import UserError
from pso_core.pipeline.config import configure
from pso_core.pipeline.costs import Costs
from pso_core.plugins.variant import Variant
from pso_core.problems.function import Function
from pso_core.settings import Setting
from pso_core.studies.cells import Cell, Expansion, Plugins
from pso_core.studies.study import Study, load_study

JOB_SECONDS = 24.0  # long enough to dwarf a job's start, short enough to keep sixteen cores busy
OWN_JOB_SECONDS = 2.0  # with a user's variant or function, whose jobs are often the only ones
MOST_JOBS = 64  # about as many as one variant gets in one study; a larger study has longer jobs
MOST_RUNS = 5_000_000  # rows of the run table; their curves take about 3 GB


@dataclass(frozen=True)
class Unit:
    """The runs `first` to `stop - 1` of a setting. `key` also covers the code that makes them."""

    key: str
    setting: Setting
    first: int
    stop: int
    files: str  # its `files_digest` when it was planned
    seconds_per_run: float  # an estimate
    together: int  # how many runs are made at once: the most that an interruption can lose

    @property
    def runs(self) -> range:
        return range(self.first, self.stop)

    @property
    def seconds(self) -> float:
        return len(self.runs) * self.seconds_per_run


@dataclass(frozen=True)
class Job:
    """Runs for one worker. The name, which is also its file's, changes with anything that could change its numbers."""

    name: str
    units: list[Unit]
    is_own: bool = False  # it runs a variant or a function of the user's
    failure: str | None = None  # why a plug-in could not even be loaded

    @property
    def variant(self) -> str:
        return self.name.partition("/")[0]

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
        """A limit for a cluster's queue: half an hour, and ten times the estimate."""
        return 30 + math.ceil(self.seconds / 6)


def result_key(setting: Setting, plugins: Plugins) -> str:
    """Equal keys mean equal numbers: the same setting, engine, variant and function."""
    function = plugins.functions[setting.function]
    variant = plugins.variants[setting.variant].digest(setting.parameters, setting.dimensions)
    return digest(engine_digest(), variant, function.digest, setting.key)


def files_digest(variant: Variant, function: Function) -> str:
    """A digest of the plug-ins' source and data files. Unlike a key, it is the same in every process."""
    plugins = filter(None, [variant.plugin, function.plugin])
    return digest([(plugin.source_digest, list(plugin.data_files.values())) for plugin in plugins])


def _into_jobs(units: list[Unit], seconds: float) -> Iterator[list[Unit]]:
    """Group the units into jobs of about so many seconds each, or into MOST_JOBS longer ones."""
    most = max(seconds, sum(unit.seconds for unit in units) / MOST_JOBS)
    first, total = 0, 0.0
    for k, unit in enumerate(units):
        if k > first and total + unit.seconds > most:
            yield units[first:k]
            first, total = k, 0.0
        total += unit.seconds
    yield units[first:]


@dataclass(frozen=True)
class Plan:
    config: dict[str, Any]
    studies: list[Study]
    cells: list[Cell]
    plugins: Plugins
    costs: Costs = field(default_factory=Costs)

    @cached_property
    def keys(self) -> list[str]:
        """The `result_key` of each cell."""
        return [result_key(cell.setting, self.plugins) for cell in self.cells]

    def _is_own(self, setting: Setting) -> bool:
        built_in = self.plugins.variants[setting.variant].is_built_in
        return not built_in or self.plugins.functions[setting.function].plugin is not None

    def _units(self) -> Iterator[tuple[str, Unit]]:
        """Each run once, credited to the first study that asks for it."""
        wanted: dict[tuple[str, str], tuple[Setting, int]] = {}
        for cell, key in zip(self.cells, self.keys, strict=True):
            wanted[cell.study, key] = (cell.setting, max(cell.runs, wanted.get((cell.study, key), (None, 0))[1]))
        covered: dict[str, int] = {}
        for (study, key), (setting, runs) in wanted.items():
            variant, function = self.plugins.variants[setting.variant], self.plugins.functions[setting.function]
            each, is_own = self.costs.seconds_per_run(variant, function, setting), self._is_own(setting)
            in_python = not function.shares_process or variant.name in self.costs.variants
            lanes = LANES if variant.is_swarm and not in_python else 1
            size = max(1, int((OWN_JOB_SECONDS if is_own else JOB_SECONDS) / each / lanes)) * lanes
            files, together = files_digest(variant, function), lanes if is_own else size
            for first in range(covered.get(key, 0), runs, size):
                yield study, Unit(key, setting, first, min(first + size, runs), files, each, together)
            covered[key] = max(runs, covered.get(key, 0))

    @cached_property
    def jobs(self) -> dict[str, Job]:
        """A job holds one variant's runs for one study, so adding or editing a variant touches no other's jobs."""
        groups: dict[tuple[str, str, bool], list[Unit]] = {}
        for study, unit in self._units():
            groups.setdefault((unit.setting.variant, study, self._is_own(unit.setting)), []).append(unit)
        jobs = [Job(f"{name}/broken", [], failure=message) for name, message in self.plugins.broken.items()]
        for (variant, study, is_own), group in groups.items():
            for units in _into_jobs(group, OWN_JOB_SECONDS if is_own else JOB_SECONDS):
                name = f"{variant}/{study}-{digest([(unit.key, unit.first, unit.stop) for unit in units])}"
                jobs.append(Job(name, units, is_own))
        return {job.name: job for job in jobs}


def make_plan(overrides: Mapping[str, Any], plugins: Plugins | None = None) -> Plan:
    """Check the configuration and every study that it names. Any mistake is refused here, before a run starts."""
    config, names = configure(overrides)
    studies, plugins = [load_study(name) for name in names], plugins or Plugins()
    cells = [cell for study in studies for cell in Expansion(study, config, plugins).cells()]
    if not cells and not plugins.broken:
        raise UserError("The configuration: variants: none of them is in the studies that are named.")
    if (total := sum(cell.runs for cell in cells)) > MOST_RUNS:
        raise UserError(f"The studies ask for {total:,} runs; the limit is {MOST_RUNS:,}. Run fewer studies at once.")
    return Plan(config, studies, cells, plugins)
