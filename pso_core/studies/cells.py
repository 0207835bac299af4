"""Expands a study into cells: one algorithm on one problem at one size, under one reading."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from pso_core.errors import UserError
from pso_core.plugins.loading import PluginError
from pso_core.plugins.variant import Variant, load_variant
from pso_core.problems.boxes import read_bounds
from pso_core.problems.catalogue import load_function
from pso_core.problems.function import Function
from pso_core.settings import Setting, make_setting, whole_number
from pso_core.studies.checks import check_coverage
from pso_core.studies.competitions import recorded_checkpoints
from pso_core.studies.documents import blame
from pso_core.studies.grids import Located, candidates, check_count, crossed_sizes, grid
from pso_core.studies.points import Point, select
from pso_core.studies.records import AS_PRINTED, Candidate, Parameters, Search, Study
from pso_core.studies.tuned import scaled_to
from pso_core.wording import problem_label

QUICK_RUNS = 8  # the most runs of a search at quick scale
Layer = tuple[tuple[str, ...], Parameters]  # with the keys that lead to them in the study file


@dataclass
class Cell:
    """Experiments that ask for the same cell share it, at the larger of their run counts."""

    study: str
    reading: str
    algorithm: str
    problem: str
    setting: Setting
    points: list[Point]
    search: str | None = None
    candidate: str | None = None

    @property
    def runs(self) -> int:
        return max(point.runs for point in self.points)

    def is_timed(self, study: Study) -> bool:
        """Whether a claim looks at its runs before their end."""
        if self.search and study.searches[self.search].purpose != "assumptions":
            return False
        return any(
            {point.algorithm, point.label} & {*claim.algorithms, *claim.against} and point.matches(claim.where)
            for claim in study.claims
            if claim.is_about_speed
            for point in self.points
        )


@dataclass
class Plugins:
    """Loads each plug-in once. One that is broken is noted and left out, so that the others can still run."""

    variants: dict[str, Variant] = field(default_factory=dict)
    functions: dict[str, Function] = field(default_factory=dict)
    broken: dict[str, str] = field(default_factory=dict)

    def _load(self, name: str, loaded: dict[str, Any], load: Callable[[str], Any]) -> None:
        if name not in loaded and name not in self.broken:
            try:
                loaded[name] = load(name)
            except PluginError as error:
                self.broken[name] = str(error)

    def is_plain(self, variant: str) -> bool:
        """Whether `plain_runs` limits it. `de` once ran as plain Python, and a study must keep its tables."""
        self._load(variant, self.variants, load_variant)
        return variant == "de" or (variant in self.variants and not self.variants[variant].is_compiled)

    def parameters(self, variant: str) -> list[str]:
        self._load(variant, self.variants, load_variant)
        return list(self.variants[variant].parameters) if variant in self.variants else []

    def function(self, name: str) -> Function | None:
        self._load(name, self.functions, load_function)
        return self.functions.get(name)

    def load(self, variant: str, function: str) -> tuple[Variant, Function] | None:
        self._load(variant, self.variants, load_variant)
        self._load(function, self.functions, load_function)
        if variant in self.variants and function in self.functions:
            return self.variants[variant], self.functions[function]
        return None


class Expansion:
    """The cells of one study, under one configuration."""

    def __init__(self, study: Study, config: Mapping[str, Any], plugins: Plugins) -> None:
        self.study, self.config, self.plugins = study, config, plugins
        self.is_quick = config["scale"] == "quick"
        self.points = [point for name in study.experiments for point in self._points(name)]

    def _points(self, name: str) -> Iterator[Point]:
        experiment = self.study.experiments[name]
        sizes, runs = experiment.sizes, experiment.runs
        if self.is_quick:
            sizes, runs = experiment.quick.sizes or sizes, min(runs, experiment.quick.runs)
        # The configuration resizes an experiment whose sizes are no paper's: they scale, or are the problems' own.
        asked = dict(self.config) if all("evaluations_per_dimension" in size for size in sizes) else {}
        if not any("dimensions" in size for size in sizes):
            asked = {**self.config, "dimensions": None}
        variants = {
            label: self.study.algorithms[label].variant for label in experiment.algorithms or self.study.algorithms
        }
        if self.config["variants"] and (asked or self.study.every_variant):
            reference = self.study.bias and self.study.bias.reference  # the others are measured against it
            variants = {label: v for label, v in variants.items() if v in self.config["variants"] or label == reference}
        with blame(self.study.file, "experiments", name):
            axes: dict[str, list[Any]] = {
                "problem": list(experiment.problems or self.study.problems),
                "placement": experiment.placements,
                "size": crossed_sizes(sizes, asked.get("dimensions")),
                "algorithm": list(variants),
                "swept": grid(experiment.sweep),
            }
            for place in grid(axes):
                size = {"particles": None, "iterations": None, "evaluations": None} | place.pop("size")
                size["dimensions"] = self._dimensions(place["problem"], size.get("dimensions"))
                if (each := size.pop("evaluations_per_dimension", None)) and size["evaluations"]:
                    raise UserError("give either evaluations or evaluations_per_dimension, not both.")
                if each or (size["evaluations"] and asked.get("budget")):
                    size["evaluations"] = (self.config["budget"] or each) * size["dimensions"]
                count = runs
                if experiment.plain_runs and self.plugins.is_plain(variants[place["algorithm"]]):
                    count = min(runs, experiment.plain_runs)
                swept, runs_of_point = place.pop("swept"), asked.get("runs") or count
                yield Point(experiment=name, runs=runs_of_point, swept=None, **place, **size).with_swept(swept)

    def _dimensions(self, label: str, stated: int | None) -> int:
        """A problem that fixes its own size needs none stated. A design problem keeps its own among others, too."""
        problem = self.study.problems[label]
        function = self.plugins.function(problem.function or label)
        if function is None:
            return stated or 1  # it is broken, and will get no cell
        if function.needs_box and function.fixed_dimensions:
            return function.fixed_dimensions
        if not (dimensions := stated or problem.dimensions or function.fixed_dimensions):
            raise UserError(f"sizes: give `dimensions`, since {label} does not fix its own.")
        return dimensions

    def _algorithm(self, point: Point, changes: list[Located]) -> tuple[str, list[Layer]]:
        """The variant, and layers of its parameters. Another variant takes only its search's."""
        algorithm = self.study.algorithms[point.algorithm]
        variant = algorithm.variant
        layers: list[Layer] = [(("algorithms", point.algorithm, "parameters"), algorithm.parameters)]
        if others := [change.variant for _, change in changes if isinstance(change, Candidate) and change.variant]:
            variant, layers, changes = others[-1], [], [item for item in changes if item.keys[0] == "searches"]
        for keys, change in changes:
            layers.append(((*keys, "parameters"), change.parameters))
            layers.append(((*keys, "algorithms", point.algorithm), change.algorithms.get(point.algorithm, {})))
        if point.swept:
            layers.append((("experiments", point.experiment, "sweep"), point.swept_values))
        return variant, layers

    def _cell(self, point: Point, reading: str, changes: list[Located], stream: str) -> Cell | None:
        """`changes` are the reading and the candidate's choices. Later ones win."""
        study, problems, boundary = self.study, dict(self.study.problems), self.study.stated().get("boundary")
        size: dict[str, Any] = {name: getattr(point, name) for name in ("particles", "iterations", "evaluations")}
        for keys, change in changes:
            problems |= {label: problems[label].replace(**more.stated()) for label, more in change.problems.items()}
            boundary = change.boundary or boundary
            for name, value in change.size.items():
                with blame(study.file, *keys):
                    whole_number(name, value)
                if name == "dimensions":
                    problems[point.problem] = problems[point.problem].replace(dimensions=value)
                else:
                    size |= {"iterations": None, "evaluations": None} if name != "particles" else {}
                    size[name] = value
        problem, (name, layers) = problems[point.problem], self._algorithm(point, changes)
        if (loaded := self.plugins.load(name, problem.function or point.problem)) is None:
            return None
        variant, function = loaded
        if variant.is_swarm and study.algorithms[point.algorithm].tuned:
            with blame(study.file, f"algorithms.{point.algorithm}, with problems.{point.problem}"):
                bounds = read_bounds(
                    "bounds", problem.bounds or function.bounds, problem.dimensions or point.dimensions
                )
                layers[:1] = [(keys, scaled_to(bounds, layer)) for keys, layer in layers[:1]]
        parameters, start = {}, study.algorithms[point.algorithm].start.get(point.problem)
        if variant.is_swarm:
            parameters, start = dict(study.parameters), start or problem.start
            layers.insert(0, (("problems", point.problem, "parameters"), problem.parameters))
        for keys, layer in layers:
            if layer:
                with blame(study.file, *keys):
                    variant.resolve(layer)
                parameters |= layer
        with blame(study.file, f"experiments.{point.experiment}, with problems.{point.problem}"):
            dimensions = problem.dimensions or point.dimensions
            setting = make_setting(
                variant,
                parameters,
                function,
                dimensions=dimensions,
                seed=self.config["seed"],
                bounds=problem.bounds,
                start=start,
                boundary=boundary,
                placement=point.placement,
                penalty=study.penalty,
                offset=problem.offset,
                stream=stream,
                marks=self._marks(dimensions, size["evaluations"]),
                **size,
            )
            setting.check_runs(point.runs)
        shared = sum(other.function == function.name for other in problems.values()) > 1
        label = problem_label(point.problem if shared else function.name, point.placement, setting.dimensions, **size)
        return Cell(study.name, reading, point.label, label, setting, [point])

    def _marks(self, dimensions: int, evaluations: int | None) -> list[int]:
        """When a run is recorded, if the study's competition has rules for that."""
        if self.study.competition is None:
            return []
        if evaluations is None:
            raise UserError("a competition counts evaluations. Give the budget in those, not in iterations.")
        return recorded_checkpoints(self.study.competition, dimensions, evaluations)

    def _under(self, points: list[Point], reading: str, changes: list[Located], stream: str = "") -> list[Cell]:
        cells: dict[tuple[str, str], Cell] = {}
        for point in points:
            if cell := self._cell(point, reading, changes, stream):
                known = cells.setdefault((cell.algorithm, cell.problem), cell)
                if known.setting != cell.setting:
                    raise UserError(f"{self.study.file}: two different algorithms are labelled {cell.algorithm!r}.")
                if known is not cell:
                    known.points.append(point)
        return list(cells.values())

    def as_printed(self, points: list[Point]) -> list[Cell]:
        return self._under(points, AS_PRINTED, [])

    def _changes(self, name: str) -> list[Located]:
        """A reading's, after those of the reading that it builds on."""
        reading = self.study.readings[name]
        return [] if name == AS_PRINTED else [*self._changes(reading.reading), Located(("readings", name), reading)]

    def _readings(self) -> Iterator[Cell]:
        """Another reading repeats the experiments that it changes. The compared ones count as one."""
        printed = self.as_printed(self.points)
        yield from printed
        unchanged = {(point, cell.setting.key) for cell in printed for point in cell.points}
        compared = {name for name, experiment in self.study.experiments.items() if experiment.compare}
        for name, reading in list(self.study.readings.items())[1:]:
            if self.config["variants"] and not any(point.matches(reading.only) for point in self.points):
                continue  # its algorithms are left out
            points = select(self.study, self.points, reading.only, "readings", name, "only")
            cells = self._under(points, name, self._changes(name))
            touched = {p.experiment for c in cells for p in c.points if (p, c.setting.key) not in unchanged}
            kept = touched | compared if touched & compared else touched
            for cell in cells:
                if points := [point for point in cell.points if point.experiment in kept]:
                    yield replace(cell, points=points)

    def _search(self, name: str, search: Search) -> Iterator[Cell]:
        """Candidates get random streams of their own, so that a chosen reading is confirmed on fresh ones."""
        runs = min(search.runs, QUICK_RUNS) if self.is_quick else search.runs
        matching = select(self.study, self.points, search.where, "searches", name, "where")
        points = [replace(point, runs=runs) for point in matching]
        variants = {self.study.algorithms[point.algorithm].variant for point in points}
        with blame(self.study.file, "searches", name):
            tried = candidates(name, search, {key for one in variants for key in self.plugins.parameters(one)})
            for _, change in chain.from_iterable(tried.values()):
                if isinstance(change, Candidate) and change.variant:
                    self.plugins.parameters(change.variant)  # refuses a name that no variant has
            check_count(len(tried) * len(points))
        for label, choices in list(tried.items())[: search.quick if self.is_quick else None]:
            changes = [*self._changes(search.reading), *choices]
            for cell in self._under(points, f"search {name}: {label}", changes, stream="search"):
                yield replace(cell, search=name, candidate=label)

    def cells(self) -> list[Cell]:
        check_coverage(self.study, self.points)
        searched = [cell for name, search in self.study.searches.items() for cell in self._search(name, search)]
        cells = [*self._readings(), *searched]
        if self.study.penalty and cells and not any(cell.setting.penalty for cell in cells):
            raise UserError(f"{self.study.file}: penalty: none of the study's problems has constraints.")
        for cell in cells if self.study.published else ():
            if self.plugins.functions[cell.setting.function].minimum is None:
                with blame(self.study.file, "problems", cell.points[0].problem):
                    raise UserError("to judge published numbers, give the function a MINIMUM. A lower bound will do.")
        return cells
