"""From batches of runs to tables: each study's own, and then all of them joined."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from pso_core.digests import digest
from pso_core.pipeline.plan import Job, Plan
from pso_core.problems.catalogue import load_function
from pso_core.problems.function import Function
from pso_core.studies.cells import Cell
from pso_core.studies.descriptions import FunctionDescription, VariantDescription
from pso_core.studies.records import Study


def _sizes_and_times(path: Path) -> list[tuple[str, int, int]]:
    """The path, size and time of change of a file, or of each file in a folder."""
    files = [(file, file.stat()) for file in (path, *sorted(path.rglob("*"))) if file.is_file()]
    return [(file.as_posix(), status.st_size, status.st_mtime_ns) for file, status in files]


@dataclass(frozen=True)
class StudyPlan:
    """One study's share of a plan, in a form that can be sent to a worker."""

    config: dict[str, Any]
    study: Study
    cells: list[Cell]
    keys: list[str]  # of the cells
    jobs: list[Job]  # those that make its runs, though another study may have asked for them first
    variants: dict[str, VariantDescription]
    functions: dict[str, FunctionDescription]

    @classmethod
    def of(cls, plan: Plan, study: Study, warnings: Mapping[str, list[str]]) -> Self:
        """`warnings` are by variant."""
        own = [k for k, cell in enumerate(plan.cells) if cell.study == study.name]
        cells, keys = [plan.cells[k] for k in own], [plan.keys[k] for k in own]
        needed = {key: cell.runs for key, cell in sorted(zip(keys, cells, strict=True), key=lambda pair: pair[1].runs)}
        jobs = [job for job in plan.jobs.values() if any(unit.first < needed.get(unit.key, 0) for unit in job.units)]
        variants = {cell.setting.variant: plan.plugins.variants[cell.setting.variant] for cell in cells}
        functions = {cell.setting.function: plan.plugins.functions[cell.setting.function] for cell in cells}
        sizes = {(cell.setting.function, cell.setting.dimensions) for cell in cells}
        return cls(
            *(plan.config, study, cells, keys, jobs),
            {name: VariantDescription.of(variant, warnings.get(name, [])) for name, variant in variants.items()},
            {
                name: FunctionDescription.of(function, (n for f, n in sizes if f == name))
                for name, function in functions.items()
            },
        )

    def load_functions(self) -> dict[str, Function]:
        return {name: load_function(name) for name in self.functions}

    @cached_property
    def digest(self) -> str:
        """A digest of all that the study's tables depend on. Which other studies are run is not among it."""
        outside = [_sizes_and_times(Path(entry.path)) for entry in self.study.outside]
        cells = [(key, cell.runs) for key, cell in zip(self.keys, self.cells, strict=True)]
        described = repr((self.study, self.variants, self.functions))
        return digest(self.config | {"studies": None}, described, cells, outside)
