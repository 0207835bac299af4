"""A comparison, with the names, styles and links under which a report shows it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from pso_core.reports.style import Style
from pso_core.reports.tables import Cell, Column
from pso_core.statistics.result import Comparison

_CORRECTIONS = {"none": "not corrected", "fdr_bh": "Benjamini-Hochberg-corrected"}
_POST_HOC_TESTS = {
    "signed_rank": "Wilcoxon signed-rank test on the problems' medians",
    "mean_rank": "z test on mean ranks",
    "a12": "Wilcoxon signed-rank test on each function's A12",
}


@dataclass(frozen=True)
class View:
    """`prefix` starts the file names of its tables and figures. `styles` also gives the order of the algorithms."""

    comparison: Comparison
    prefix: str
    styles: Mapping[str, Style]
    links: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def order(self) -> list[str]:
        compared = set(self.comparison.algorithms)
        return [name for name in self.styles if name in compared]

    def name_cell(self, name: str) -> Cell:
        return Cell(name, link=self.links.get(name, ""), style=self.styles[name])

    def name_column(self, key: str | int, title: str) -> Column:
        return Column(key, title, self.name_cell)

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
        comparison = self.comparison
        return f"two-sided {_POST_HOC_TESTS[comparison.post_hoc]}, {self.corrected}, at level {comparison.alpha:g}"

    @property
    def test_within(self) -> str:
        """The test within a problem, as a phrase."""
        comparison = self.comparison
        family = "" if comparison.correction == "none" else f" over {comparison.family}"
        return f"two-sided Wilcoxon rank-sum test on the runs, at level {comparison.alpha:g}, {self.corrected}{family}"

    @cached_property
    def places(self) -> dict[str, int]:
        """Equal mean ranks share a place."""
        ranks = self.comparison.ranks.set_index("algorithm")["mean_rank"].round(9)
        return {name: int((ranks < rank).sum()) + 1 for name, rank in ranks.items()}

    @cached_property
    def across(self) -> pd.DataFrame:
        """`pairs` with each pair in both orders, an `outcome` for `a`, and its wins, ties and losses."""
        pairs = self.comparison.pairs
        turned = pairs.rename(columns={"a": "b", "b": "a", "p_a_better": "p_b_better", "p_b_better": "p_a_better"})
        return self._with_outcome(pairs, turned).merge(self.comparison.win_tie_loss, on=["a", "b"])

    @cached_property
    def within(self) -> pd.DataFrame:
        """`per_problem` with each pair in both orders, and an `outcome` for `a`."""
        tests = self.comparison.per_problem
        turned = tests.rename(columns={"a": "b", "b": "a"}).assign(
            a12=1 - tests["a12"], a12_low=1 - tests["a12_high"], a12_high=1 - tests["a12_low"]
        )
        return self._with_outcome(tests, turned)

    def _with_outcome(self, *parts: pd.DataFrame) -> pd.DataFrame:
        """The outcome is 1 for a win, 0 for no difference shown, and -1 for a loss."""
        both = pd.concat(parts, ignore_index=True)
        both["outcome"] = np.where(both["better"].isna(), 0, np.where(both["better"] == both["a"], 1, -1))
        position = {name: index for index, name in enumerate(self.order)}
        return both.sort_values("b", key=lambda names: names.map(position), kind="stable")

    def opponents(self, name: str, outcome: int) -> list[str]:
        """Those against whom `name` has this outcome across problems."""
        across = self.across
        return across.loc[(across["a"] == name) & (across["outcome"] == outcome), "b"].tolist()

    @cached_property
    def problems(self) -> list[str]:
        return self.comparison.summary["problem"].unique().tolist()

    def notes(self, on_ecdf: bool = False) -> list[str]:
        """What the reader must keep in mind. A note on the ECDF stands beside that plot."""
        return [note for note in self.comparison.notes if note.startswith("The ECDF") == on_ecdf]

    @property
    def has_runs(self) -> bool:
        return not self.comparison.per_problem.empty
