"""Tests a paper's comparative claims on our runs."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pso_core.analysis.collected import FLOOR, Collected
from pso_core.statistics import RankSum, adjust_p_values, rank_sum
from pso_core.studies.study import AS_PRINTED

ALPHA = 0.05
ALIKE = (0.36, 0.64)  # A12 short of a medium effect (Vargha and Delaney 2000)
MANY, FEW = 0.75, 0.25
COLUMNS = [
    *("study", "claim", "reading", "text", "relation", "verdict", "comparisons", "supporting", "opposing"),
    *("undecided", "a12", "a12_min", "a12_max", "evaluation_ratio"),
]


def verdict(supporting: int, opposing: int, comparisons: int, most: bool = False) -> str:
    """`most`: the paper claims no more than most of the settings."""
    if supporting > comparisons / 2 if most else supporting >= MANY * comparisons and not opposing:
        return "supported"
    return "not supported" if supporting < FEW * comparisons or supporting < opposing else "mixed"


def tally(tests: list[RankSum], relation: str = "beats") -> tuple[int, int]:
    """How many tests speak for and against the relation, after Holm's correction over them all."""
    differs = adjust_p_values([test.p_value for test in tests]) < ALPHA
    _, a12, low, high = np.array(tests).T
    if relation == "beats":
        return int(np.sum(differs & (a12 > 0.5))), int(np.sum(differs & (a12 < 0.5)))
    # To be alike is more than to show no difference: the whole interval must be near one half.
    apart = differs & ((a12 < ALIKE[0]) | (a12 > ALIKE[1]))
    return int(np.sum((low >= ALIKE[0]) & (high <= ALIKE[1]))), int(np.sum(apart))


def _sample(collected: Collected, cell: Any, at: float | None) -> tuple[np.ndarray, int]:
    """The errors at the end, or at the checkpoint nearest to a share of the run; and the evaluations spent."""
    if at is None:
        return collected.errors(cell), cell.budget
    curve = collected.curve(cell)
    checkpoint = np.abs(curve["clock"] - at * curve["clock"][-1]).argmin()
    return collected.trajectories(cell)[:, checkpoint], curve["evaluations"][checkpoint]


def _test(collected: Collected, claim: Mapping[str, Any], cells: list[Any]) -> list[Any] | None:
    tests, ratios = [], []
    for a in (cell for cell in cells if cell.algorithm in claim["algorithms"]):
        for b in (cell for cell in cells if cell.algorithm in claim["against"] and cell.problem == a.problem):
            (ours, spent), (theirs, their_spent) = (_sample(collected, cell, claim.get("at")) for cell in (a, b))
            tests.append(rank_sum(ours, theirs, floor=FLOOR))
            ratios.append(spent / their_spent)
    if not tests:
        return None
    relation, count, a12 = claim.get("relation", "beats"), len(tests), [test.a12 for test in tests]
    supporting, opposing = tally(tests, relation)
    counts = [count, supporting, opposing, count - supporting - opposing]
    effects = [np.median(a12), min(a12), max(a12), max(ratios, key=lambda ratio: abs(np.log(ratio)))]
    return [claim["text"], relation, verdict(supporting, opposing, count, claim.get("most", False)), *counts, *effects]


def claims_table(collected: Collected) -> pd.DataFrame:
    rows = []
    for study, spec in collected.studies.items():
        for number, claim in enumerate(spec["claims"], start=1):
            named = {*claim["algorithms"], *claim["against"]}
            series = [
                p.algorithm for c in collected.readings[study, AS_PRINTED] if c.algorithm in named for p in c.points
            ]
            for reading, cells in collected.variations(study, {"algorithm": series} | claim.get("where", {})):
                if outcome := _test(collected, claim, cells):
                    rows.append([study, number, reading, *outcome])
    return pd.DataFrame(rows, columns=COLUMNS)
