"""A comparison, with the names, styles and links under which a report shows it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pso_core.reports.comparison.places import places_of
from pso_core.reports.style import Style
from pso_core.reports.tables import Column, TableCell
from pso_core.reports.wording import could_detect, digits_to_tell_apart, percent
from pso_core.statistics import Comparison, NoteKind
from pso_core.wording import counted, listing

HERE, LIKE = "here", "like"  # the two questions, as they end the names of columns
_MOST_SIZES = 6
_CORRECTIONS = {"none": "not corrected", "fdr_bh": "Benjamini-Hochberg-corrected"}
_POST_HOC_TESTS = {
    "signed_rank": "Wilcoxon signed-rank test on the problems' medians",
    "mean_rank": "z test on mean ranks",
    "a12": "Wilcoxon signed-rank test on each function's A12",
}


def from_both_sides(tests: pd.DataFrame, with_control: bool = False) -> pd.DataFrame:
    """Each row also as `b` sees it. Beside each verdict `better` stands the `outcome` for `a`: 1, 0 or -1.

    `with_control` puts the tests with `a` as the control in the place of those over all pairs, whose columns then
    end in `_all_pairs`.
    """
    sides = {"a": "b", "p_a_better": "p_b_better"} | {c: f"{c[:-1]}b" for c in tests if c.endswith("_control_a")}
    turned = tests.rename(columns=sides | {b: a for a, b in sides.items()})
    for a12 in {"a12", "a12_like"}.intersection(tests.columns):
        low, high = f"{a12}_low", f"{a12}_high"
        turned[[a12, low, high]] = 1 - tests[[a12, high, low]].to_numpy()
    both = pd.concat([tests, turned])
    for test in (HERE, LIKE, "medians") if with_control else ():
        usual = {f"p_{test}_control_a": f"p_{test}_adjusted", f"better_{test}_control_a": f"better_{test}"}
        usual = {
            new: old
            for new, old in (usual | {f"detectable_{test}_control": f"detectable_{test}"}).items()
            if new in both
        }
        both = both.rename(columns=usual | {old: f"{old}_all_pairs" for old in usual.values()})
    if "better_like_all_pairs" in both:  # the test across problems of a study
        both = both.assign(p_adjusted=both["p_like_adjusted"], better=both["better_like"])
    both = both.drop(columns=both.filter(like="_control").columns)
    for verdict in both.filter(regex="^better").columns:
        outcome = np.where(both[verdict].isna(), 0, np.where(both[verdict] == both["a"], 1, -1))
        both[verdict.replace("better", "outcome")] = outcome
    return both


def _shorten(titles: Mapping[str, str]) -> tuple[dict[str, str], str]:
    """Titles such as "Sphere, 5-D, 1000 evaluations" lose their ends, if a sentence can give those for each size."""
    split = {problem: title.partition("-D, ") for problem, title in titles.items()}
    ends = list(dict.fromkeys((head.rpartition(" ")[2], tail) for head, _, tail in split.values()))
    if not all(tail for _, tail in ends) or not len(dict(ends)) == len(ends) <= _MOST_SIZES:
        return dict(titles), ""
    sentence = "; ".join(f"{size}-D: {tail}" for size, tail in ends)
    if len(ends) > 1 == len({tail for _, tail in ends}):
        sentence = f"Each problem: {ends[0][1]}"
    return {problem: f"{head}-D" for problem, (head, _, _) in split.items()}, f"{sentence}."


@dataclass(frozen=True)
class View:
    """`prefix` starts the file names of its tables and figures. `styles` also gives the order of the algorithms.

    `outside` are the algorithms whose runs were made elsewhere. `titles` are the printed names of algorithms and
    problems. `values` summarises the values themselves on the problems whose minimum is unknown, where the
    comparison has only their distance from the lowest value found. `with_control` corrects the tests across problems
    over each algorithm's own rivals, and not over all pairs; the places stay.
    """

    comparison: Comparison
    prefix: str
    styles: Mapping[str, Style]
    links: Mapping[str, str] = field(default_factory=dict)
    outside: tuple[str, ...] = ()
    titles: Mapping[str, str] = field(default_factory=dict)
    values: pd.DataFrame | None = None
    shown_elsewhere: tuple[NoteKind, ...] = (NoteKind.ECDF,)
    with_control: bool = False

    @cached_property
    def of_one(self) -> "View":
        """For a report on one algorithm, which is then the control, if the comparison has such tests."""
        return replace(self, with_control="p_here_control_a" in self.comparison.pairs)

    def family(self, name: str, test: str = HERE) -> str:
        """The tests across problems that were corrected together with those of `name`, to follow "corrected over"."""
        if self.with_control and f"p_{test}_control_a" in self.comparison.pairs:
            return f"the {counted(len(self.order) - 1, 'comparison')} of {self.title(name)} with a rival"
        return self.all_pairs

    @property
    def all_pairs(self) -> str:
        count, control = len(self.comparison.pairs), self.comparison.control
        return "the one pair" if count == 1 else f"all {count} pairs{f' with {control}' if control else ''}"

    @cached_property
    def order(self) -> list[str]:
        compared = set(self.comparison.algorithms)
        return [name for name in self.styles if name in compared]

    @cached_property
    def ranked(self) -> list[str]:
        return list(self.places)

    @cached_property
    def questions(self) -> list[str]:
        """Which of HERE and LIKE the comparison answers. HERE takes runs, and migrated results may answer neither."""
        columns = {HERE: "a12_low", LIKE: "functions"}
        return [question for question, column in columns.items() if self.comparison.pairs[column].notna().any()]

    @property
    def by_a12(self) -> bool:
        """Whether the two answers lead, and the customary tests only stand beside them."""
        return self.comparison.post_hoc == "a12"

    def title(self, name: str) -> str:
        """The printed name of an algorithm or a problem."""
        return self.titles.get(name, name)

    def listed(self, names: Iterable[str], most: int = 6) -> str:
        return listing(map(self.title, names), most)

    def marked(self, name: str) -> str:
        return f"{self.title(name)} *" if name in self.outside else self.title(name)

    @property
    def legend(self) -> str:
        return f"Not run by us, and marked * in tables: {self.listed(self.outside, 30)}." if self.outside else ""

    def name_cell(self, name: str) -> TableCell:
        return TableCell(self.marked(name), link=self.links.get(name, ""), style=self.styles[name])

    def name_column(self, key: str | int, title: str) -> Column:
        return Column(key, title, self.name_cell)

    def square(self, cells: Mapping[tuple[str, str], TableCell]) -> tuple[pd.DataFrame, list[Column]]:
        """The frame and columns of a matrix of pairs, in the order of the ranking."""
        frame = pd.DataFrame([[a, *(cells.get((a, b)) for b in self.ranked)] for a in self.ranked], dtype=object)
        return frame, [self.name_column(0, "Algorithm"), *self.columns(self.ranked, 1, "centre")]

    def columns(self, names: list[str], first: int, kind: str = "number") -> list[Column]:
        """Keyed by position from `first`, since an algorithm may be called anything, `problem` too."""
        return [Column(k, self.marked(name), kind=kind, style=self.styles[name]) for k, name in enumerate(names, first)]

    @property
    def corrected(self) -> str:
        correction = self.comparison.correction
        return _CORRECTIONS.get(correction, f"{correction.capitalize()}-corrected")

    @property
    def confidence(self) -> str:
        return f"{100 * (1 - self.comparison.alpha):.10g}%"

    @property
    def test_across(self) -> str:
        """The test across problems, as a phrase."""
        return self.test_named(self.comparison.post_hoc)

    def test_named(self, post_hoc: str) -> str:
        return f"two-sided {_POST_HOC_TESTS[post_hoc]}, {self.corrected}, at level {self.comparison.alpha:g}"

    @cached_property
    def missed_within(self) -> str:
        """A sentence on what the tests within problems could have found where they found nothing, if that is known."""
        tests = self.comparison.per_problem
        if not self.questions or tests["better"].notna().all():
            return ""
        return f"Where a problem shows no difference, {could_detect(tests.loc[tests['better'].isna(), 'detectable'])}."

    @property
    def test_within(self) -> str:
        """The test within a problem, as a phrase."""
        comparison = self.comparison
        family = "" if comparison.correction == "none" else f" over {comparison.family}"
        return f"two-sided Wilcoxon rank-sum test on the runs, at level {comparison.alpha:g}, {self.corrected}{family}"

    @cached_property
    def places(self) -> dict[str, int]:
        """Best first. They follow the mean ranks as far as the tests allow."""
        return places_of(self.mean_ranks, self.wins)

    @cached_property
    def wins(self) -> list[tuple[str, str]]:
        """Winner and loser, by the tests that the report leads with."""
        verdicts = [f"better_{question}" for question in self.questions] if self.by_a12 else ["better"]
        found = (row for name in verdicts for row in self.comparison.pairs[["a", "b", name]].dropna().to_numpy())
        return [(winner, b if winner == a else a) for a, b, winner in found]

    @cached_property
    def mean_ranks(self) -> pd.Series:
        return self.comparison.ranks.set_index("algorithm")["mean_rank"]

    @cached_property
    def across(self) -> pd.DataFrame:
        """`pairs` from both sides, with the wins, ties and losses of `a`."""
        return self._by_rank(self.comparison.pairs).merge(self.comparison.win_tie_loss, on=["a", "b"])

    @cached_property
    def within(self) -> pd.DataFrame:
        """`per_problem` from both sides."""
        return self._by_rank(self.comparison.per_problem)

    def _by_rank(self, tests: pd.DataFrame) -> pd.DataFrame:
        position = {name: index for index, name in enumerate(self.ranked)}
        both = from_both_sides(tests, self.with_control)
        return both.sort_values("b", key=lambda names: names.map(position), kind="stable", ignore_index=True)

    @cached_property
    def _by_algorithm(self) -> dict[str, list[dict[str, Any]]]:
        rows: dict[str, list[dict[str, Any]]] = {name: [] for name in self.ranked}
        for row in self.across.to_dict("records"):
            rows[row["a"]].append(row)
        return rows

    def pairs_of(self, name: str) -> list[dict[str, Any]]:
        """The rows of `across` in which `name` is `a`."""
        return self._by_algorithm[name]

    def opponents(self, name: str, outcome: int, question: str = "") -> list[str]:
        """Those against whom `name` has this outcome, best first: by the test across problems, or on one question."""
        column = f"outcome_{question}".rstrip("_")
        return [row["b"] for row in self.pairs_of(name) if row[column] == outcome]

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The comparison's, with the values themselves where a problem's minimum is unknown."""
        summary = self.comparison.summary
        if self.values is None:
            return summary
        indexed = summary.set_index(["problem", "algorithm"])
        indexed.update(self.values.set_index(["problem", "algorithm"]))
        return indexed.reset_index()

    @cached_property
    def without_minimum(self) -> list[str]:
        return [] if self.values is None else [p for p in self.problems if p in set(self.values["problem"])]

    @cached_property
    def infeasible(self) -> dict[tuple[str, str], float]:
        """The feasibility rate, by problem and algorithm, where some run ended infeasible."""
        if "feasibility_rate" not in (summary := self.comparison.summary):
            return {}
        rows = summary.loc[summary["feasibility_rate"] < 1, ["problem", "algorithm", "feasibility_rate"]].to_numpy()
        return {(problem, algorithm): rate for problem, algorithm, rate in rows}

    def with_feasibility(self, cell: TableCell, problem: str, algorithm: str) -> TableCell:
        """A statistic's cell, marked if it leaves out infeasible runs."""
        if (rate := self.infeasible.get((problem, algorithm))) is None:
            return cell
        return cell._replace(details=(f"{percent(rate)} feasible",), value=cell.value if rate else None)

    def digits(self, statistic: str, least: int) -> dict[str, int]:
        """The digits to show, by problem: three for errors, which span decades; else `least`, or what tells apart."""
        digits = dict.fromkeys(self.problems, 3)
        others = self.without_minimum if self.comparison.floor else self.problems
        if others:
            values = self.summary[self.summary["problem"].isin(others)].groupby("problem")[statistic]
            digits |= {problem: digits_to_tell_apart(row, least) for problem, row in values}
        return digits

    @cached_property
    def _short_titles(self) -> tuple[dict[str, str], str]:
        return _shorten({problem: self.title(problem) for problem in self.problems})

    def short_title(self, problem: str) -> str:
        """A problem's title without its budget, if `budgets` can give that."""
        return self._short_titles[0][problem]

    @property
    def budgets(self) -> str:
        """The sentence that goes with the short titles."""
        return self._short_titles[1]

    @cached_property
    def problems(self) -> list[str]:
        return self.comparison.summary["problem"].unique().tolist()

    def notes(self, *kinds: NoteKind) -> list[str]:
        """The notes of these kinds; by default, of all that have no place of their own."""
        kinds = kinds or tuple(kind for kind in NoteKind if kind not in self.shown_elsewhere)
        return [str(note) for note in self.comparison.notes_of(*kinds)]

    @property
    def has_runs(self) -> bool:
        return not self.comparison.per_problem.empty
