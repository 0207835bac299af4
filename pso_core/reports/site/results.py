"""A folder of results, with the names, styles and links under which the site shows it."""

from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from pso_core.analysis.ablation import Explanation, read_explanations
from pso_core.analysis.compare.raw_values import summaries_of_values
from pso_core.analysis.comparisons import read_comparisons
from pso_core.analysis.papers import PaperVerdict, judge_papers
from pso_core.analysis.scorecard import Shift, Standings, shifts
from pso_core.analysis.tuning import Tuning, read_tunings
from pso_core.reports.comparison.view import View
from pso_core.reports.escaping import slug
from pso_core.reports.names import algorithm_title, function_title, problem_title, unambiguous
from pso_core.reports.style import Style, told_apart, usual_style
from pso_core.reports.tables import TableCell
from pso_core.statistics import Comparison
from pso_core.storage import read_provenance, read_table
from pso_core.studies import records
from pso_core.studies.descriptions import Descriptions
from pso_core.studies.records import AS_PRINTED

MEDIAN_AND_QUARTILES = ["evaluations", "median", "q1", "q3"]


def variant_page(name: str) -> str:
    return f"variant-{slug(name)}.html"


def study_page(name: str) -> str:
    return f"study-{slug(name)}.html"


def explanation_page(key: str) -> str:
    return f"explain-{slug(*key.split('-'))}.html"


def tuning_page(name: str) -> str:
    return f"tuning-{slug(name)}.html"


def _own_rows(table: str) -> "cached_property[pd.DataFrame]":
    def read(study: "Study") -> pd.DataFrame:
        rows = study.results.table(table)
        return rows[rows["paper" if "paper" in rows else "study"] == study.name]

    return cached_property(read)


class Study:
    """One study's rows of each table. Nothing here depends on another study, so its page need not wait for one."""

    cells = _own_rows("cells")
    curves = _own_rows("curves")
    replication = _own_rows("replication")
    searches = _own_rows("searches")
    claims = _own_rows("claims")
    figures = _own_rows("figures")
    bias = _own_rows("bias")
    breakdown = _own_rows("breakdown")
    times = _own_rows("times")

    def __init__(self, results: "Results", record: records.Study) -> None:
        self.results, self.record = results, record
        self.name, self.title, self.page = record.name, record.title, study_page(record.name)

    @property
    def kind(self) -> str:
        if self.record.paper:
            return "paper"
        return "bias" if self.record.bias else "comparison"

    @property
    def paper(self) -> records.Paper:
        assert self.record.paper, f"{self.name} is no paper's study"
        return self.record.paper

    @cached_property
    def variants(self) -> dict[str, str]:
        """By algorithm. The configuration may leave some out, and a search may run another variant under a label."""
        cells = self.cells[self.cells["search"].isna()]
        ran = dict(zip(cells["algorithm"].tolist(), cells["variant"].tolist(), strict=True))
        return {label: ran[label] for label in self.record.algorithms if label in ran} | ran

    @cached_property
    def functions(self) -> dict[str, str]:
        """By problem."""
        return dict(zip(self.cells["problem"].tolist(), self.cells["function"].tolist(), strict=True))

    @cached_property
    def without_minimum(self) -> set[str]:
        """The problems whose errors are measured from the lowest value found."""
        return {problem for problem, name in self.functions.items() if self.results.functions[name].minimum is None}

    @property
    def is_constrained(self) -> bool:
        return any(self.results.functions[name].is_constrained for name in self.functions.values())

    @property
    def warnings(self) -> list[str]:
        used = [self.results.functions[name] for name in dict.fromkeys(self.functions.values())]
        return [*self.record.warnings, *(warning for function in used for warning in function.warnings)]

    @property
    def proposes(self) -> list[str]:
        """The algorithms that its paper puts forward."""
        return [label for label in self.paper.proposes if label in self.variants] if self.record.paper else []

    @property
    def proposed(self) -> list[str]:
        """Their variants."""
        return list(dict.fromkeys(self.variants[label] for label in self.proposes))

    @cached_property
    def shifts(self) -> list[Shift]:
        """In the algorithms' order."""
        order = list(self.variants)
        return sorted(shifts(self.bias), key=lambda shift: order.index(shift.original.algorithm))

    @cached_property
    def curve_rows(self) -> dict[tuple[str, str], slice]:
        """By problem and algorithm, as printed: its rows of `Results.curves`."""
        cells, numbers = self.cells[self.cells["reading"] == AS_PRINTED], self.results.curves["cell"]
        rows = map(slice, *(np.searchsorted(numbers, cells["cell"], side) for side in ("left", "right")))
        return dict(zip(zip(cells["problem"].tolist(), cells["algorithm"].tolist(), strict=True), rows, strict=True))

    def curve(self, problem: str, algorithm: str) -> dict[str, np.ndarray]:
        return {name: column[self.curve_rows[problem, algorithm]] for name, column in self.results.curves.items()}

    @cached_property
    def outside(self) -> tuple[str, ...]:
        """The algorithms whose runs were made elsewhere."""
        comparison = self.results.comparison(self.name, AS_PRINTED)
        return tuple(sorted(set(comparison.algorithms) - set(self.variants))) if comparison else ()

    @cached_property
    def styles(self) -> dict[str, Style]:
        """One algorithm of each variant has the variant's style: that of its name, else the one that is proposed."""
        bearers = {self.variants[label]: label for label in reversed([*self.proposes, *self.variants])}
        bearers |= {variant: label for label, variant in self.variants.items() if label == variant}
        styles = {label: usual_style(variant) for label, variant in self.variants.items() if bearers[variant] == label}
        labels = [*self.variants, *self.outside]
        styles = told_apart(styles | {label: usual_style(label) for label in labels if label not in styles})
        return {label: styles[label] for label in labels}

    @cached_property
    def titles(self) -> dict[str, str]:
        """The printed names of its algorithms and problems. A label that the study chose stays as it is."""
        algorithms = {
            label: self.results.title(label) if label == self.variants.get(label) else label for label in self.styles
        }
        problems = {
            problem: problem_title(problem, function, self.results.function_title(function))
            for problem, function in self.functions.items()
        }
        return unambiguous(problems) | unambiguous(algorithms)

    def _view(self, reading: str) -> View | None:
        if (comparison := self.results.comparison(self.name, reading)) is None:
            return None
        links = {label: variant_page(variant) for label, variant in self.variants.items()}
        values = self.results.values.get(self.name) if reading == AS_PRINTED else None
        return View(comparison, f"{slug(self.name, reading)}-", self.styles, links, self.outside, self.titles, values)

    @cached_property
    def view(self) -> View | None:
        """The comparison of its algorithms, as printed."""
        return self._view(AS_PRINTED)

    @property
    def other_views(self) -> dict[str, View]:
        """By each other reading."""
        return {name: view for name in self.record.readings if name != AS_PRINTED and (view := self._view(name))}

    @cached_property
    def seconds(self) -> dict[str, float]:
        """By algorithm, the CPU time of a run, as the mean over the compared problems."""
        times = self.times
        compared = times["cell"].isin(self.cells.loc[self.cells["compared"], "cell"])
        return times[compared & (times["reading"] == AS_PRINTED)].groupby("algorithm")["seconds"].mean().to_dict()

    def name_cell(self, algorithm: str) -> TableCell:
        link = variant_page(self.variants[algorithm])
        return TableCell(self.titles[algorithm], link=link, style=self.styles[algorithm])


class Results:
    """A table is read when it is first asked for."""

    def __init__(self, folder: Path) -> None:
        self.folder = Path(folder)
        self.provenance = read_provenance(self.folder / "runs.parquet")
        self.described = Descriptions.read(self.folder)
        self.variants, self.functions = self.described.variants, self.described.functions
        self.studies = [Study(self, record) for record in self.described.studies.values()]
        self.standings = Standings(self.folder, self.described)
        self._tables: dict[str, pd.DataFrame] = {}
        self._comparisons: dict[tuple[str, str], Comparison | None] = {}

    def table(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            self._tables[name] = read_table(self.folder, name)
        return self._tables[name]

    @cached_property
    def curves(self) -> dict[str, np.ndarray]:
        """The columns that a convergence curve needs, in the order of the cells."""
        table = read_table(self.folder, "curves", ["cell", *MEDIAN_AND_QUARTILES])
        return {name: table[name].to_numpy() for name in table}

    @cached_property
    def values(self) -> dict[str, pd.DataFrame]:
        """By study, a summary of the values themselves on the functions whose minimum is unknown."""
        return summaries_of_values(self.folder, [name for name, f in self.functions.items() if f.minimum is None])

    @cached_property
    def papers(self) -> dict[str, PaperVerdict]:
        return {verdict.paper: verdict for verdict in judge_papers(self.folder, self.described, self.standings)}

    @cached_property
    def explanations(self) -> dict[str, Explanation]:
        return read_explanations(self.folder)

    @cached_property
    def tunings(self) -> dict[str, Tuning]:
        return read_tunings(self.folder)

    def explanation_of(self, variant: str) -> Explanation | None:
        """That on the arena, else the first."""
        return next((one for one in self.explanations.values() if one.about["variant"] == variant), None)

    def comparison(self, study: str, reading: str) -> Comparison | None:
        if (study, reading) not in self._comparisons:
            self._comparisons[study, reading] = read_comparisons(self.folder, (study, reading)).get((study, reading))
        return self._comparisons[study, reading]

    def study(self, name: str) -> Study:
        return next(study for study in self.studies if study.name == name)

    def of_kind(self, kind: str) -> list[Study]:
        return [study for study in self.studies if study.kind == kind]

    @cached_property
    def arena(self) -> Study | None:
        """The study that compares every variant at equal budgets."""
        return self.study(self.standings.arena) if self.standings.arena else None

    @cached_property
    def bias_study(self) -> Study | None:
        return self.study(self.standings.bias_study) if self.standings.bias_study else None

    @property
    def quick(self) -> bool:
        return self.provenance["scale"] == "quick"

    def title(self, variant: str) -> str:
        return algorithm_title(variant, variant in self.variants and self.variants[variant].built_in)

    def function_title(self, function: str) -> str:
        return function_title(function, self.functions[function].caption) if function in self.functions else function

    def style(self, variant: str) -> Style:
        return self.arena.styles[variant] if self.arena and variant in self.arena.styles else usual_style(variant)
