"""The runs behind `pso explain`: a study's, for a variant and for each change to it."""

from dataclasses import dataclass, fields, replace
from typing import Any

from pso_core.digests import digest
from pso_core.errors import UserError
from pso_core.pipeline.costs import Costs
from pso_core.pipeline.plan import Plan
from pso_core.plugins.ablation import Change
from pso_core.plugins.variant import load_variant
from pso_core.settings import Setting
from pso_core.studies.cells import Cell, Expansion, Plugins
from pso_core.studies.records import Algorithm, Experiment, Parameters, Study
from pso_core.wording import listing


@dataclass(frozen=True)
class _PairedSetting(Setting):
    """Draws the random numbers of the `original`, so that a change which does nothing changes no run."""

    original: Setting

    def run_seed(self, run: int) -> int:
        return self.original.run_seed(run)

    def as_dict(self) -> dict[str, Any]:
        return super().as_dict() | {"original": self.original.key}


@dataclass(frozen=True)
class Form:
    """A variant with the `parameters` of its entry in a study: as it is, or with one change."""

    variant: str
    parameters: Parameters
    change: Change | None = None

    @property
    def label(self) -> str:
        """Also its folder of batches, which lies within the variant's."""
        if self.change is None:
            return self.variant
        changed = {self.change.part: self.change.value} if self.change.factor else self.change.parameters
        return f"{self.variant}/changed-{digest(sorted(self.change.without), changed)}"

    def plugins(self) -> Plugins:
        variant = load_variant(self.variant)
        return Plugins({self.label: variant.without(*self.change.without) if self.change else variant})


def _experiments(study: Study, entry: str | None) -> dict[str, Experiment]:
    """Those in which the entry runs. Of them the compared ones, if it has any; else those without a sweep, if any."""
    own = {name: it for name, it in study.experiments.items() if not entry or entry in (it.algorithms or [entry])}
    unswept = {name: it for name, it in own.items() if not it.sweep}
    return {name: it for name, it in unswept.items() if it.compare} or unswept or own


def _entry(study: Study, variant: str) -> str | None:
    """The label under which the study runs the variant: its name, else one that a paper proposes, else the first."""
    labels = [label for label, it in study.algorithms.items() if it.variant == variant and _experiments(study, label)]
    compared = [label for label in labels if any(it.compare for it in _experiments(study, label).values())]
    preferred = [variant, *(study.paper.proposes if study.paper else []), *compared, *labels]
    return next((label for label in preferred if label in labels), None)


class Suite:
    """The problems of a study, as printed, on which a variant is explained. `cells` are the unchanged variant's."""

    def __init__(self, study: Study, variant: str, config: dict[str, Any], plugins: Plugins) -> None:
        self.config, self.plugins, self.entry = config, plugins, _entry(study, variant)
        self.algorithm = study.algorithms[self.entry] if self.entry else Algorithm(variant=variant)
        alone = {name: it.replace(algorithms=[], sweep={}) for name, it in _experiments(study, self.entry).items()}
        self.study = study.replace(algorithms={self.entry or variant: self.algorithm}, experiments=alone)
        expansion = Expansion(self.study, config, plugins)
        cells = expansion.as_printed(expansion.points)
        for message in plugins.broken.values():
            raise UserError(message)
        self.cells = self._as_configured(cells)
        self.runs: int = config["runs"] or min(cell.runs for cell in self.cells)
        if self.runs < 2:
            raise UserError("pso explain needs at least 2 runs on each problem. Ask for more, as in --config runs=16.")

    def _as_configured(self, cells: list[Cell]) -> list[Cell]:
        """The configuration resizes no paper's experiment. It may still choose among the dimensions."""
        budget, dimensions = self.config["budget"], self.config["dimensions"]
        if budget and any(cell.setting.budget.evaluations != budget * cell.setting.dimensions for cell in cells):
            raise UserError(f"The study {self.study.name} fixes its own budgets. Leave out `budget=`.")
        having = sorted({cell.setting.dimensions for cell in cells})
        if missing := [count for count in dimensions or () if count not in having]:
            raise UserError(f"The study {self.study.name} has {listing(having, 12)} dimensions, not {missing[0]}.")
        return [cell for cell in cells if not dimensions or cell.setting.dimensions in dimensions]

    @property
    def shared(self) -> Parameters:
        """The variant's parameters that the study sets for all algorithms, with their values on the first problem."""
        variant, found = self.plugins.variants[self.algorithm.variant], {}
        for point in (cell.points[0] for cell in reversed(self.cells)):
            if point.particles and "particles" in variant.parameters:
                found["particles"] = point.particles
            if variant.is_swarm:
                found |= self.study.parameters | self.study.problems[point.problem].parameters
        return found

    @property
    def sizes(self) -> list[int]:
        """Of its swarms."""
        return sorted({size for cell in self.cells if (size := cell.setting.parameters.get("particles"))})

    def plan(self, form: Form, runs: int, costs: Costs) -> Plan:
        """On each problem, every form has the unchanged variant's number of evaluations."""
        plugins = replace(form.plugins(), functions=self.plugins.functions)
        algorithm = self.algorithm.replace(variant=form.label, parameters=form.parameters)
        study = self.study.replace(algorithms=dict.fromkeys(self.study.algorithms, algorithm))
        expansion, cells = Expansion(study, self.config, plugins), []
        for original in self.cells:
            values = form.change.values_in(original.setting.parameters) if form.change else {}
            plugins.variants[form.label].resolve(values)  # refused here, the message blames no study
            point = replace(original.points[0], iterations=None, evaluations=original.setting.budget.evaluations)
            (cell,) = expansion.as_printed([replace(point, runs=runs).with_swept(values)])
            if form.change:
                same = {field.name: getattr(cell.setting, field.name) for field in fields(Setting)}
                cell.setting = replace(_PairedSetting(**same, original=original.setting), variant=form.label)
            cells.append(replace(cell, problem=original.problem))
        return Plan(self.config, [study], cells, plugins, costs)
