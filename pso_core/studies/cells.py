"""Expands a study into cells: one algorithm on one problem at one size, under one reading."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

from pso_core.errors import UserError
from pso_core.plugins.loading import PluginError
from pso_core.plugins.variant import Variant, load_variant
from pso_core.problems.catalogue import Function, load_function
from pso_core.settings import Setting, make_setting, whole_number
from pso_core.studies.competitions import competition_checkpoints
from pso_core.studies.documents import blame
from pso_core.studies.grids import Change, candidates, check_count, grid
from pso_core.studies.points import Point, check_uses, select
from pso_core.studies.study import AS_PRINTED, Study
from pso_core.wording import problem_label

QUICK_RUNS = 8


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

    def is_timed(self, spec: Mapping[str, Any]) -> bool:
        """Whether a claim looks at its runs before their end."""
        if self.search and spec["searches"][self.search].get("purpose") != "assumptions":
            return False
        return any(
            {point.algorithm, point.label} & {*claim["algorithms"], *claim["against"]}
            and point.matches(claim.get("where", {}))
            for claim in spec["claims"]
            if {"at", "reach"} & claim.keys()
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
        """Whether it is written to run as plain Python."""
        self._load(variant, self.variants, load_variant)
        return variant in self.variants and not self.variants[variant].is_compiled

    def parameters(self, variant: str) -> list[str]:
        self._load(variant, self.variants, load_variant)
        return list(self.variants[variant].parameters) if variant in self.variants else []

    def load(self, variant: str, function: str) -> tuple[Variant, Function] | None:
        self._load(variant, self.variants, load_variant)
        self._load(function, self.functions, load_function)
        if variant in self.variants and function in self.functions:
            return self.variants[variant], self.functions[function]
        return None


def _at_dimensions(sizes: list[dict[str, Any]], dimensions: list[int] | None) -> list[dict[str, Any]]:
    """The sizes that have these dimensions. A number that none has is given the sizes of the first."""
    if not dimensions:
        return sizes
    having = {size["dimensions"] for size in sizes}
    models = {n: n if n in having else sizes[0]["dimensions"] for n in dimensions}
    return [size | {"dimensions": n} for n, model in models.items() for size in sizes if size["dimensions"] == model]


class Expansion:
    """The cells of one study, under one configuration."""

    def __init__(self, study: Study, config: Mapping[str, Any], plugins: Plugins) -> None:
        self.study, self.spec, self.config, self.plugins = study, study.spec, config, plugins
        self.points = [point for name in self.spec["experiments"] for point in self._points(name)]

    def _runs(self, asked: int, quick: int = QUICK_RUNS) -> int:
        return min(asked, quick) if self.config["scale"] == "quick" else asked

    def _points(self, name: str) -> Iterator[Point]:
        experiment = self.spec["experiments"][name]
        quick = experiment.get("quick", {}) if self.config["scale"] == "quick" else {}
        runs = self._runs(experiment["runs"], quick.get("runs", QUICK_RUNS))
        sizes = quick.get("sizes", experiment["sizes"])
        asked = self.config if all("evaluations_per_dimension" in size for size in sizes) else {}
        algorithms = {
            label: self.spec["algorithms"][label]["variant"]
            for label in experiment.get("algorithms", self.spec["algorithms"])
        }
        if asked.get("variants"):
            algorithms = {label: variant for label, variant in algorithms.items() if variant in asked["variants"]}
        with blame(self.study.where, "experiments", name):
            axes: dict[str, Any] = {
                "problem": list(experiment.get("problems", self.spec["problems"])),
                "placement": experiment.get("placements", ["original"]),
                "size": _at_dimensions([size for some in sizes for size in grid(some)], asked.get("dimensions")),
                "algorithm": list(algorithms),
                "swept": [item for one in grid(experiment.get("sweep", {})) for item in one.items()],
            }
            for place in grid(axes | {"swept": axes["swept"] or None}):
                size = {"particles": None, "iterations": None, "evaluations": None} | place.pop("size")
                if each := size.pop("evaluations_per_dimension", None):
                    if size["evaluations"]:
                        raise UserError("give either evaluations or evaluations_per_dimension, not both.")
                    size["evaluations"] = (self.config["budget"] or each) * size["dimensions"]
                count = runs
                if "plain_runs" in experiment and self.plugins.is_plain(algorithms[place["algorithm"]]):
                    count = min(runs, experiment["plain_runs"])
                yield Point(experiment=name, runs=asked.get("runs") or count, **place, **size)

    def _algorithm(self, point: Point, changes: list[Change]) -> tuple[str, list[Change]]:
        """The variant, and layers of its parameters. Another variant in its place takes only its search's."""
        algorithm = self.spec["algorithms"][point.algorithm]
        variant = algorithm["variant"]
        layers: list[Change] = [(("algorithms", point.algorithm, "parameters"), algorithm.get("parameters"))]
        if others := [change["variant"] for _, change in changes if "variant" in change]:
            variant, layers, changes = others[-1], [], [item for item in changes if item[0][0] == "searches"]
        for keys, change in changes:
            layers.append(((*keys, "parameters"), change.get("parameters")))
            layers.append(((*keys, "algorithms", point.algorithm), change.get("algorithms", {}).get(point.algorithm)))
        layers.append((("experiments", point.experiment, "sweep"), point.swept and dict([point.swept])))
        return variant, [(keys, layer) for keys, layer in layers if layer]

    def _cell(self, point: Point, reading: str, changes: list[Change], stream: str) -> Cell | None:
        """`changes` are the reading and the candidate's choices. Later ones win."""
        problems = {key: {"function": key} | problem for key, problem in self.spec["problems"].items()}
        boundary = self.spec.get("boundary", "free")
        size: dict[str, Any] = {name: getattr(point, name) for name in ("particles", "iterations", "evaluations")}
        for keys, change in changes:
            problems |= {key: problems[key] | (more or {}) for key, more in change.get("problems", {}).items()}
            boundary = change.get("boundary", boundary)
            for name, value in change.get("size", {}).items():
                with blame(self.study.where, *keys):
                    whole_number(name, value)
                if name == "dimensions":
                    problems[point.problem] |= {name: value}
                else:
                    size |= {"iterations": None, "evaluations": None} if name != "particles" else {}
                    size[name] = value
        problem = {"dimensions": point.dimensions} | problems[point.problem]
        name, layers = self._algorithm(point, changes)
        if (loaded := self.plugins.load(name, problem.pop("function"))) is None:
            return None
        variant, function = loaded
        parameters = dict(self.spec["parameters"]) if variant.is_swarm else {}
        if (own := problem.pop("parameters", None)) and variant.is_swarm:
            layers.insert(0, (("problems", point.problem, "parameters"), own))
        for keys, layer in layers:
            with blame(self.study.where, *keys):
                variant.resolve(layer)
            parameters |= layer
        if start := self.spec["algorithms"][point.algorithm].get("start", {}).get(point.problem):
            problem["start"] = start
        elif not variant.is_swarm:
            problem.pop("start", None)
        with blame(self.study.where, f"experiments.{point.experiment}, with problems.{point.problem}"):
            common = {"seed": self.config["seed"], "boundary": boundary, "placement": point.placement, "stream": stream}
            marks = self._marks(problem["dimensions"], size["evaluations"])
            setting = make_setting(variant, parameters, function, **common, **size, **problem, marks=marks)
            setting.check_runs(point.runs)
        shared = Counter(other["function"] for other in problems.values())[function.name] > 1
        label = problem_label(point.problem if shared else function.name, point.placement, setting.dimensions, **size)
        return Cell(self.study.name, reading, point.label, label, setting, [point])

    def _marks(self, dimensions: int, evaluations: int | None) -> list[int]:
        """When the study's competition records a run."""
        if "competition" not in self.spec:
            return []
        if evaluations is None:
            raise UserError("a competition counts evaluations. Give the budget in those, not in iterations.")
        return sorted(set(competition_checkpoints(self.spec["competition"], dimensions, evaluations)))

    def _under(self, points: list[Point], reading: str, changes: list[Change], stream: str = "") -> list[Cell]:
        cells: dict[tuple[str, str], Cell] = {}
        for point in points:
            if cell := self._cell(point, reading, changes, stream):
                known = cells.setdefault((cell.algorithm, cell.problem), cell)
                if known.setting != cell.setting:
                    raise UserError(f"{self.study.where}: two different algorithms are labelled {cell.algorithm!r}.")
                if known is not cell:
                    known.points.append(point)
        return list(cells.values())

    def _changes(self, name: str) -> list[Change]:
        """A reading's, after those of the reading that it builds on."""
        reading = self.spec["readings"][name]
        return [*(self._changes(reading["reading"]) if "reading" in reading else []), (("readings", name), reading)]

    def _readings(self) -> Iterator[Cell]:
        """Another reading repeats the experiments that it changes. The compared ones count as one."""
        printed = self._under(self.points, AS_PRINTED, [])
        yield from printed
        unchanged = {(point, cell.setting.key) for cell in printed for point in cell.points}
        for name, reading in list(self.spec["readings"].items())[1:]:
            points = select(self.study, self.points, reading.get("only", {}), "readings", name, "only")
            cells = self._under(points, name, self._changes(name))
            touched = {p.experiment for c in cells for p in c.points if (p, c.setting.key) not in unchanged}
            compared = {name for name, e in self.spec["experiments"].items() if e.get("compare", True)}
            kept = touched | compared if touched & compared else touched
            for cell in cells:
                if points := [point for point in cell.points if point.experiment in kept]:
                    yield replace(cell, points=points)

    def _search(self, name: str, search: Mapping[str, Any]) -> Iterator[Cell]:
        """Candidates get random streams of their own, so that a chosen reading is confirmed on fresh ones."""
        keys, base = ("searches", name), search.get("reading", AS_PRINTED)
        points = [
            replace(p, runs=self._runs(search["runs"]))
            for p in select(self.study, self.points, search["where"], *keys, "where")
        ]
        variants = {self.spec["algorithms"][point.algorithm]["variant"] for point in points}
        with blame(self.study.where, *keys):
            tried = candidates(name, search, {key for one in variants for key in self.plugins.parameters(one)})
            for _, change in chain.from_iterable(tried.values()):
                if "variant" in change:
                    self.plugins.parameters(change["variant"])  # refuses a name that no variant has
            check_count(len(tried) * len(points))
        most = search.get("quick") if self.config["scale"] == "quick" else None
        for label, choices in list(tried.items())[:most]:
            changes = [*self._changes(base), *choices]
            for cell in self._under(points, f"search {name}: {label}", changes, stream="search"):
                yield replace(cell, search=name, candidate=label)

    def cells(self) -> list[Cell]:
        check_uses(self.study, self.points)
        searched = [cell for name, search in self.spec["searches"].items() for cell in self._search(name, search)]
        cells = [*self._readings(), *searched]
        for cell in cells if self.study.published else ():
            if self.plugins.functions[cell.setting.function].minimum is None:
                with blame(self.study.where, "problems", cell.points[0].problem):
                    raise UserError("to judge published numbers, give the function a MINIMUM. A lower bound will do.")
        return cells
