"""What one section of a manuscript reports: a study, and the rivals and problems chosen from it."""

import json
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pandas as pd

from pso_core.analysis.compare.subset import compare_subset
from pso_core.analysis.scorecard import STANDARD
from pso_core.errors import UserError
from pso_core.reports.comparison.view import View
from pso_core.reports.site.results import Results, Study
from pso_core.studies.descriptions import VariantDescription
from pso_core.studies.records import AS_PRINTED
from pso_core.wording import listing

QUICK = "[Quick scale: too few runs to publish.]"
MOST_DRAWN = 7  # algorithms in one figure: more cannot be told apart in grey
_MOST_PANELS, _FEW_PANELS = 12, 6


_decoded = lru_cache(maxsize=16384)(json.loads)  # every variant's page reads the same settings


@dataclass(frozen=True)
class Choice:
    """The user's options. An empty one means all; for `panels`, a few."""

    studies: Sequence[str] = ()
    rivals: Sequence[str] = ()
    problems: Sequence[str] = ()
    panels: Sequence[str] = ()


@dataclass(frozen=True)
class Section:
    """`label` is the variant's name in the study. `view` compares the chosen algorithms on the chosen problems."""

    study: Study
    view: View
    label: str
    chosen_panels: Sequence[str] = ()

    @property
    def title(self) -> str:
        """Of the variant."""
        return self.view.title(self.label)

    @property
    def rivals(self) -> list[str]:
        return [name for name in self.view.order if name != self.label]

    @cached_property
    def cells(self) -> pd.DataFrame:
        cells = self.study.cells
        chosen = cells["algorithm"].isin(self.view.order) & cells["problem"].isin(self.view.problems)
        return cells[cells["compared"] & (cells["reading"] == AS_PRINTED) & chosen]

    @cached_property
    def _settings(self) -> dict[str, list[dict[str, Any]]]:
        settings: dict[str, list[dict[str, Any]]] = {}
        for algorithm, text in zip(self.cells["algorithm"].tolist(), self.cells["setting"].tolist(), strict=True):
            settings.setdefault(algorithm, []).append(_decoded(text))
        return settings

    def settings(self, algorithm: str) -> list[dict[str, Any]]:
        """One for each problem."""
        return self._settings[algorithm]

    def variant(self, algorithm: str) -> VariantDescription:
        return self.study.results.variants[self.study.variants[algorithm]]

    @property
    def run_here(self) -> list[str]:
        """The variant, then the rivals whose runs were not made elsewhere."""
        return [name for name in [self.label, *self.rivals] if name not in self.view.outside]

    @cached_property
    def drawn(self) -> list[str]:
        """The variant and its rivals; if they are too many for a figure, standard PSO and the best placed."""
        rivals = [name for name in self.view.ranked if name != self.label]
        if len(rivals) >= MOST_DRAWN:
            kept = sorted(rivals, key=lambda name: self.study.variants.get(name) != STANDARD or name in rivals[:4])
            rivals = [name for name in rivals if name in kept[: MOST_DRAWN - 2]]
        return [self.label, *rivals]

    @cached_property
    def panels(self) -> list[str]:
        """The problems that are drawn. The default does not look at the results."""
        problems = [problem for problem in self.view.problems if problem in set(self.cells["problem"])]
        if self.chosen_panels or len(problems) <= _MOST_PANELS:
            return list(self.chosen_panels) or problems
        largest = set(self.cells.loc[self.cells["dimensions"] == self.cells["dimensions"].max(), "problem"])
        problems = [problem for problem in problems if problem in largest]
        if len(problems) <= _MOST_PANELS:
            return problems
        return [problems[k] for k in np.linspace(0, len(problems) - 1, _FEW_PANELS).round().astype(int)]


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\s,]+", text.casefold()))


class _Names:
    """What the user gave for one option. It remembers which of the names fit nothing."""

    def __init__(self, option: str, given: Sequence[str]) -> None:
        self.option, self.given = option, given
        self._used: set[str] = set()
        self._offered: dict[str, None] = {}

    def among(self, items: Iterable[str], fits: Callable[[str, str], bool]) -> list[str]:
        items = list(items)
        self._offered |= dict.fromkeys(items)
        found = [(name, item) for item in items for name in self.given if fits(name, item)]
        self._used |= {name for name, _ in found}
        return list(dict.fromkeys(item for _, item in found))

    def refuse_unknown(self) -> None:
        if unknown := [repr(name) for name in self.given if name not in self._used]:
            choices = "; ".join(list(self._offered)[:40])
            raise UserError(f"{self.option}: nothing fits {listing(unknown)}. Choose from: {choices}.")


def _label(study: Study, variant: str) -> str | None:
    """Of the variant in the study's comparison: its own name, else the one that a paper proposes, else the first."""
    labels = [name for name in study.view.order if study.variants.get(name) == variant] if study.view else []
    return next((name for name in [variant, *study.proposes, *labels] if name in labels), None)


def _studies(results: Results, variant: str, names: Sequence[str]) -> list[Study]:
    """By default, all that compare the variant. The reruns of papers are left out, if there are others."""
    compared = [study for study in results.studies if _label(study, variant)]
    for name in names:
        if results.study(name) not in compared and not len(results.study(name).bias):
            raise UserError(f"The study {name} does not compare {variant} with another algorithm.")
    if names:
        compared = [study for study in map(results.study, names) if study in compared]
    elif any(study.kind != "paper" for study in compared):
        compared = [study for study in compared if study.kind != "paper"]
    if not compared:
        ran = listing(names or [study.name for study in results.studies], 12)
        raise UserError(f"None of these studies compares {variant} with another algorithm: {ran}. Try --studies arena.")
    return compared


def _narrowed(study: Study, view: View, algorithms: list[str], problems: list[str]) -> View:
    if set(algorithms) == set(view.order) and set(problems) == set(view.problems):
        return view
    comparison = compare_subset(study.results.folder, study.name, algorithms, problems, study.record.outside_notes)
    return replace(view, comparison=comparison, outside=tuple(name for name in view.outside if name in algorithms))


def sections(results: Results, variant: str, choice: Choice) -> list[Section]:
    """A study that has none of the chosen rivals, or none of the problems, keeps all of its own."""
    rivals, problems, panels = (_Names(f"--{key}", getattr(choice, key)) for key in ("rivals", "problems", "panels"))

    def section(study: Study) -> Section:
        view, label = study.view, _label(study, variant)
        assert view is not None and label is not None

        def is_algorithm(given: str, name: str) -> bool:
            return given.casefold() in map(str.casefold, (name, view.title(name), study.variants.get(name, name)))

        def is_problem(given: str, name: str) -> bool:
            return _words(given) <= _words(f"{name} {view.title(name)}")

        algorithms = [label, *rivals.among((name for name in view.order if name != label), is_algorithm)]
        chosen = problems.among(view.problems, is_problem) or view.problems
        narrowed = _narrowed(study, view, algorithms if algorithms[1:] else view.order, chosen)
        narrowed = replace(narrowed, prefix=f"{study.name}-", links={})
        return Section(study, narrowed, label, panels.among(narrowed.problems, is_problem))

    found = [section(study) for study in _studies(results, variant, choice.studies)]
    for names in (rivals, problems, panels):
        names.refuse_unknown()
    return found
