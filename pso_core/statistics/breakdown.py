"""Where an algorithm wins: the answer *on these problems* for each of several parts of a comparison."""

from collections.abc import Mapping

import pandas as pd

from pso_core.statistics import pairwise
from pso_core.statistics.samples import arrange
from pso_core.statistics.settings import Settings


def breakdown(parts: Mapping[tuple[str, str], pd.DataFrame], settings: Settings) -> pd.DataFrame:
    """A row per part and pair. The tests of all parts form one family.

    `parts` holds runs (algorithm, problem, value) under keys such as ("dimensions", "10"), which become the columns
    `by` and `part`. The others are those of `pairs` for these problems, and `mean_rank_a` and `mean_rank_b`.
    """
    tables = []
    for (by, part), runs in parts.items():
        samples = arrange(runs, settings)
        pairs = pairwise.on_these_problems(samples, settings, pairwise.problem_tests(samples, settings), len(parts))
        rank = dict(zip(samples.algorithms, samples.ranks.mean(axis=0), strict=True))
        pairs |= {f"mean_rank_{side}": [rank[name] for name in pairs[side]] for side in "ab"}
        tables.append(pd.DataFrame({"by": by, "part": part, **pairs}))
    table = pd.concat(tables, ignore_index=True)
    return table.assign(**pairwise.decided(table, "here", table["a12"] - 0.5, settings))
