"""The record of a comparison: everything that a report shows, so that no report computes a statistic."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Self

import pandas as pd

from pso_core.errors import UserError
from pso_core.statistics.notes import Note, NoteKind

_REQUIRED = ("summary", "per_problem", "win_tie_loss", "ranks", "friedman", "pairs", "groups", "ecdf", "ert")
_TABLES = (*_REQUIRED, "welch")
WELCH_COLUMNS = {
    **dict.fromkeys(["problem", "a", "b"], "str"),
    **dict.fromkeys(["t", "p_value", "p_adjusted"], "float64"),
    "better": "str",
}


def typed_table(types: Mapping[str, Any], rows: Sequence[Sequence[Any]] = ()) -> pd.DataFrame:
    """A table whose columns have these names and types, even if it has no rows."""
    columns = enumerate(types.items())
    return pd.DataFrame({name: pd.Series([row[k] for row in rows], dtype=kind) for k, (name, kind) in columns})


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """What `compare` found. A table that does not apply has its columns and no rows.

    Algorithms come best first and problems in natural order. In a pair, `a` is the control if there is one, else
    the better ranked. `better` is a name, or missing (`pandas.isna`) where the difference is not significant.
    Intervals have the confidence level 1 - alpha and are not corrected for multiplicity. A `detectable` A12 is the
    least true one that the corrected test finds four times in five; it is NaN where the test could find nothing.

    Attributes:
        summary: A row per problem and algorithm: `problem`, `algorithm`, `runs`, `failed` (runs that are NaN or
            infinite), `median`, `q1`, `q3`, `mean`, `sd`, `best`, `worst`, `success_rate` (the share of runs that
            reach `target`; NaN without one), `rank` (of the median, 1 is best; NaN where an algorithm lacks the
            problem). Values are floored. A failed run counts as infinitely bad, so any of them may be infinite.
            Where the input has violations there is also `feasibility_rate`, and `median` to `worst` are of the
            feasible runs, NaN if there is none; `rank` is still that of the median of all runs.
        per_problem: A rank-sum test per problem and pair: `problem`, `a`, `b`, `p_value`, `p_adjusted`, `a12` (the
            chance that a run of `a` beats a run of `b`, ties halved), `a12_low`, `a12_high`, `better`,
            `detectable`. Empty when the input has one value per algorithm and problem.
        win_tie_loss: A row per tested pair in *both* orders: `a`, `b`, and the `wins`, `ties` and `losses` of `a`.
            They count the verdicts of `per_problem`; where that is empty, they compare the values themselves.
        ranks: A row per algorithm: `algorithm`, `mean_rank`, and its bootstrap interval `low`, `high`.
        friedman: One row, or none with fewer than three algorithms or two problems: `statistic` (tie-corrected),
            `p_value`, `statistic_uncorrected`, `iman_davenport` (from the uncorrected statistic; infinite when all
            problems give one strict order), `iman_davenport_p_value`.
        pairs: The `post_hoc` test across problems, a row per pair: `a`, `b`, `p_value`, `p_adjusted`, `better`, and
            the Bayesian signed-rank probabilities `p_a_better`, `p_equivalent`, `p_b_better`. Whatever `post_hoc`
            is, it also has the answer *on these problems*: their number `problems`, the mean `a12`, `a12_low`,
            `a12_high`, `detectable_here`, `p_here`, `p_here_adjusted`, `better_here` (untested where a sample has
            one run); the answer *on problems like these*: `functions`, `a12_like` (that of a typical one),
            `a12_like_low`, `a12_like_high`, `detectable_like`, `p_like`, `p_like_adjusted`, `better_like`; and the
            signed-rank test on medians: `p_medians`, `p_medians_adjusted`, `better_medians`. These are corrected
            over all pairs. A study's comparison also corrects each over the pairs of `a` alone, and of `b` alone:
            `p_here_control_a`, `better_here_control_a` and so on, with `detectable_here_control` for either side.
        groups: The bars of the critical-difference diagram, a row per bar and member: `group` (from 1),
            `algorithm`, `mean_rank`, `contiguous`. No two members differ in `pairs`, and every pair that does not
            differ shares a bar. A bar that is not `contiguous` passes over a non-member, so mark the members.
            Members may have equal mean ranks, so give a bar a least length.
        ecdf: `algorithm`, `evaluations`, `fraction` (of run and target pairs reached, each problem weighing the
            same). A step function on one grid for all algorithms. Empty without curves.
        ert: `problem`, `algorithm`, `target`, `runs`, `successes`, `ert` (expected running time in evaluations;
            infinite with no success). Empty without curves.
        notes: Sentences that the reader must see: what was assumed, left out or cannot be concluded.
        typed_notes: The same, each with its kind.
        problems: The number of problems that all algorithms share, on which the ranks rest.
        critical_difference: Nemenyi's, at `alpha`; None where `friedman` is empty. The bars do not use it.
        family: The tests of `per_problem` that were corrected together, as a phrase to follow "corrected over".
        alpha: The significance level.
        correction: The name of the p-value correction, such as "holm".
        post_hoc: "signed_rank", "mean_rank" or "a12".
        control: The algorithm that all others were tested against, or None for all pairs.
        floor: Values at or below it are ties; None without one.
        target: The value that a successful run reaches; None without one.
        rope: The relative difference of medians within which the Bayesian test calls two algorithms equivalent.
        maximize: Whether larger values are better.
        welch: Welch's test per problem and pair, where the input gives means, deviations and run counts: `problem`,
            `a`, `b`, `t` (positive where `a` is ahead), `p_value`, `p_adjusted`, `better`.
        understood: What the input was taken to be: `layouts`, `values`, `direction`, `algorithms`, `problems`,
            `left_out`.
    """

    summary: pd.DataFrame
    per_problem: pd.DataFrame
    win_tie_loss: pd.DataFrame
    ranks: pd.DataFrame
    friedman: pd.DataFrame
    pairs: pd.DataFrame
    groups: pd.DataFrame
    ecdf: pd.DataFrame
    ert: pd.DataFrame
    typed_notes: tuple[Note, ...]
    problems: int
    critical_difference: float | None
    family: str
    alpha: float
    correction: str
    post_hoc: str
    control: str | None
    floor: float | None
    target: float | None
    rope: float
    maximize: bool
    welch: pd.DataFrame = field(default_factory=lambda: typed_table(WELCH_COLUMNS))
    understood: dict[str, Any] = field(default_factory=dict)

    @property
    def algorithms(self) -> list[str]:
        """The names, best mean rank first."""
        return self.ranks["algorithm"].tolist()

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(map(str, self.typed_notes))

    def notes_of(self, *kinds: NoteKind) -> list[Note]:
        return [note for note in self.typed_notes if note.kind in kinds]

    def __repr__(self) -> str:
        return f"<Comparison of {', '.join(self.algorithms)} on {self.problems} problem(s)>"

    def tables(self) -> dict[str, pd.DataFrame]:
        """All of the record as tables that parquet can hold: the ten above, `notes` and `settings` (as JSON text)."""
        names = [part.name for part in fields(self) if part.name not in (*_TABLES, "typed_notes")]
        notes = [(str(note), note.text, note.kind.name) for note in self.typed_notes]
        return {
            **{name: getattr(self, name) for name in _TABLES},
            "notes": typed_table(dict.fromkeys(("note", "text", "kind"), "str"), notes),
            "settings": pd.DataFrame({"name": names, "value": [json.dumps(getattr(self, name)) for name in names]}),
        }

    @classmethod
    def from_tables(cls, tables: Mapping[str, pd.DataFrame]) -> Self:
        """The inverse of `tables`."""
        if missing := [name for name in (*_REQUIRED, "notes", "settings") if name not in tables]:
            raise UserError(f"The stored comparison lacks the tables {', '.join(missing)}. Compute it again.")
        settings = dict(zip(tables["settings"]["name"], map(json.loads, tables["settings"]["value"]), strict=True))
        frames = {name: tables[name].reset_index(drop=True) for name in _TABLES if name in tables}
        notes = [Note(row.text, NoteKind[row.kind]) for row in tables["notes"].itertuples()]
        return cls(**frames, typed_notes=tuple(notes), **settings)

    def to_dict(self) -> dict[str, Any]:
        """The object that `pso compare --json` prints. What is missing or infinite is None, as strict JSON needs."""
        settings = ("alpha", "correction", "family", "post_hoc", "control", "floor", "target", "rope", "maximize")
        return {
            "algorithms": self.algorithms,
            "mean_ranks": dict(zip(self.algorithms, self.ranks["mean_rank"].tolist(), strict=True)),
            "friedman": next(iter(_records(self.friedman)), None),
            "pairs": _records(self.pairs),
            "per_problem": _records(self.per_problem),
            "problems": self.problems,
            "critical_difference": self.critical_difference,
            "groups": [members.tolist() for _, members in self.groups.groupby("group")["algorithm"]],
            **{name: _records(getattr(self, name)) for name in ("ranks", "win_tie_loss", "summary", "ecdf", "ert")},
            "welch": _records(self.welch),
            "understood": self.understood,
            "settings": {name: getattr(self, name) for name in settings},
            "notes": list(self.notes),
        }


def _records(table: pd.DataFrame) -> list[dict[str, Any]]:
    columns = [[_strict(value) for value in table[name].tolist()] for name in table.columns]
    names = list(table.columns)
    return [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]


def _strict(value: Any) -> Any:
    return None if value is pd.NA or (isinstance(value, float) and not math.isfinite(value)) else value
