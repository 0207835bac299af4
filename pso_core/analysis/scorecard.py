"""A variant's answers: does it beat standard PSO and the strong opponents, and does that survive a moved optimum?

They are read off the stored tests. docs/method.md states the rules.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from pso_core.analysis.bias import BIASED, NEGLIGIBLE
from pso_core.storage import read_table
from pso_core.studies.descriptions import Descriptions
from pso_core.studies.records import AS_PRINTED

STANDARD = "ldwpso"  # standard PSO, which a new variant usually sets out to improve
STRONG_OPPONENTS = ("spso2011", "jso", "bipop_cma_es")


class Answer(StrEnum):
    YES = "yes"
    PARTLY = "partly"
    NO = "no"
    UNCLEAR = "unclear"


def overall(answers: Iterable[Answer]) -> Answer:
    """One answer for several: theirs if they are alike, `partly` if only some succeed, and `unclear` otherwise."""
    found = set(answers)
    if len(found) == 1:
        return found.pop()
    return Answer.PARTLY if found & {Answer.YES, Answer.PARTLY} else Answer.UNCLEAR


class Duel(NamedTuple):
    """A variant against the variant `rival`, at an equal budget. `a12` is the chance that its run wins.

    An outcome is 1 for better, -1 for worse and 0 if no difference is shown: `here` on the study's problems, and
    `like` on problems like them. The tests are corrected over the variant's own comparisons with its rivals.
    """

    rival: str
    problems: int
    a12: float
    low: float
    high: float
    here: int
    like: int

    @property
    def answer(self) -> Answer:
        """A tie is a no only if the interval rules out even a small gain."""
        if self.here > 0:
            return Answer.YES
        return Answer.NO if self.here < 0 or self.high < NEGLIGIBLE else Answer.UNCLEAR


@dataclass(frozen=True)
class Shift:
    """What moving the optimum does to one algorithm under one reading: its rows of `bias.parquet`, by placement."""

    placements: Mapping[str, Any]

    @property
    def original(self) -> Any:
        return self.placements["original"]

    @property
    def moved(self) -> Any:
        """The row that decides: the shift per coordinate, since one along the diagonal misses a pull towards it."""
        return next(self.placements[name] for name in ("shifted", "rotated", "diagonal") if name in self.placements)

    @property
    def is_reference(self) -> bool:
        return self.original.algorithm == self.original.reference

    @property
    def is_biased(self) -> bool:
        return self.moved.verdict == BIASED

    @property
    def lead_before(self) -> int:
        """Functions won less functions lost against the reference algorithm, with the optimum in place."""
        return self.original.wins - self.original.losses

    @property
    def lead_after(self) -> int:
        return self.moved.wins - self.moved.losses

    @property
    def survives(self) -> Answer:
        """A lead that only fades into ties may be lost to chance, so that is a no only for a biased algorithm."""
        if self.lead_after > 0:
            return Answer.PARTLY if self.is_biased else Answer.YES
        return Answer.NO if self.lead_after < 0 or self.is_biased else Answer.UNCLEAR


def shifts(bias: pd.DataFrame) -> list[Shift]:
    """From rows of `bias.parquet`. An algorithm whose optimum was never moved has none."""
    found: dict[tuple[str, str, str], dict[str, Any]] = {}
    for row in bias.itertuples():
        found.setdefault((row.study, row.algorithm, row.reading), {})[row.placement] = row
    return [Shift(placements) for placements in found.values() if len(placements) > 1]


def _outcome(better: Any, name: str) -> int:
    if pd.isna(better):
        return 0
    return 1 if better == name else -1


class Standings:
    """The studies that try every variant: at an equal budget, under constraints, and with a moved optimum."""

    def __init__(self, results: Path, described: Descriptions) -> None:
        self._results, self._described = results, described

    @cached_property
    def _cells(self) -> pd.DataFrame:
        columns = ["study", "reading", "algorithm", "variant", "problem", "function", "budget", "compared"]
        cells = read_table(self._results, "cells", columns)
        return cells[cells["compared"] & (cells["reading"] == AS_PRINTED)]

    def _contest(self, constrained: bool) -> str | None:
        """A study that compares every variant at equal budgets. Of several, one that is no competition."""
        for study in sorted(self._described.studies.values(), key=lambda study: study.competition is not None):
            if study.every_variant and not (study.paper or study.bias):
                cells = self._cells[self._cells["study"] == study.name]
                problems, functions = cells.groupby("problem"), cells["function"].unique()
                fair = problems["algorithm"].nunique().max() > 1 and problems["budget"].nunique().max() == 1
                if fair and constrained == any(self._described.functions[name].is_constrained for name in functions):
                    return study.name
        return None

    @cached_property
    def arena(self) -> str | None:
        return self._contest(constrained=False)

    @cached_property
    def designs(self) -> str | None:
        return self._contest(constrained=True)

    @cached_property
    def _duels(self) -> dict[tuple[str | None, str, str], Duel]:
        """By study, variant and rival."""
        cells, pairs = self._cells, read_table(self._results, "pairs")
        own = cells[cells["algorithm"] == cells["variant"]]
        entered, duels = set(zip(own["study"].tolist(), own["variant"].tolist(), strict=True)), {}
        for row in pairs[pairs["study"].isin([self.arena, self.designs])].itertuples():
            if {(row.study, row.a), (row.study, row.b)} <= entered:
                seen, turned = (row.a12, row.a12_low, row.a12_high), (1 - row.a12, 1 - row.a12_high, 1 - row.a12_low)
                for side, name, rival, effect in (("a", row.a, row.b, seen), ("b", row.b, row.a, turned)):
                    here, like = (_outcome(getattr(row, f"better_{q}_control_{side}"), name) for q in ("here", "like"))
                    duels[row.study, name, rival] = Duel(rival, row.problems, *effect, here, like)
        return duels

    def against_standard(self, variant: str) -> Duel | None:
        return self._duels.get((self.arena, variant, STANDARD))

    def under_constraints(self, variant: str) -> Duel | None:
        """Against standard PSO."""
        return self._duels.get((self.designs, variant, STANDARD))

    def against_strong(self, variant: str) -> list[Duel]:
        """A user's own file by the name of an opponent is not that opponent."""
        duels = filter(None, (self._duels.get((self.arena, variant, rival)) for rival in STRONG_OPPONENTS))
        return [duel for duel in duels if self._described.variants[duel.rival].built_in]

    @cached_property
    def _shifts(self) -> list[Shift]:
        return shifts(read_table(self._results, "bias"))

    @property
    def bias_study(self) -> str | None:
        """The first that moves the optimum, and of several the first that does so for every variant."""
        names = [shift.original.study for shift in self._shifts]
        return max(names, key=lambda name: self._described.studies[name].every_variant, default=None)

    def shift(self, variant: str) -> Shift | None:
        """As printed, under the variant's own name if the study has several labels for it."""
        wanted = (self.bias_study, variant, AS_PRINTED)
        found = [s for s in self._shifts if (s.original.study, s.original.variant, s.original.reading) == wanted]
        return max(found, key=lambda shift: shift.original.algorithm == variant, default=None)
