"""Tests a paper's comparative claims on our runs: by the paper's own statistic, and by ranks."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from pso_core.analysis.collected import FLOOR, Collected, StoredCell
from pso_core.analysis.contrasts import Contrast, Estimate, contrast, estimate, typical
from pso_core.analysis.replication import CellIndex, judge_of
from pso_core.statistics import RankSum, adjust_p_values, detectable_in_one
from pso_core.statistics.rank_sums import PairTests, a12_interval, rank_sum_pairs
from pso_core.statistics.ties import to_costs, with_violations
from pso_core.studies.points import Point
from pso_core.studies.records import AS_PRINTED, Claim

ALPHA = 0.05
ALIKE = (0.36, 0.64)  # A12 short of a medium effect (Vargha and Delaney 2000)
MANY, FEW = 0.75, 0.25
COLUMNS = [
    *("study", "claim", "reading", "text", "relation", "verdict", "comparisons", "supporting", "opposing"),
    *("undecided", "a12", "a12_min", "a12_max", "evaluation_ratio", "detectable", "statistic", "own_verdict"),
    *(f"own_{name}" for name in Contrast._fields),
    *("printed_ratio", "assumption", "ruled_out", "changes_ranks", "changes_own", "conclusion", "infeasible"),
]
Row = dict[str, Any]
Pairs = list[tuple[StoredCell, StoredCell]]  # of a claimant and its rival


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


def _sample(collected: Collected, cell: StoredCell, at: float | None, reach: float | None) -> tuple[np.ndarray, float]:
    """What each run is judged by, and the evaluations that it had.

    That is its error at the end, or at the checkpoint nearest to a share of the run, or the time at which it has
    reached a target. A run that never does is taken to need one step more than it had.
    """
    if at is None and reach is None:
        return collected.errors(cell), cell.budget
    curve, errors = collected.curve(cell), collected.trajectories(cell)
    if at is not None:
        checkpoint = np.abs(curve["clock"] - at * curve["clock"][-1]).argmin()
        return errors[:, checkpoint], curve["evaluations"][checkpoint]
    clock = np.maximum(curve["clock" if cell.points[0].iterations else "evaluations"], 1)
    return np.append(clock, clock[-1] + 1)[(errors > reach).sum(axis=1)].astype(float), cell.budget


def _spread(errors: np.ndarray) -> np.ndarray:
    """What a claim about deviations ranks: each run's distance from the median."""
    finite = np.minimum(errors, 1e100)
    return np.abs(finite - np.median(finite))


def _rank_tests(samples: Mapping[int, np.ndarray], pairs: list[tuple[int, int]]) -> list[RankSum]:
    """As `rank_sum` for each pair, in any order. That would rank a claimant anew for each rival."""
    rivals: dict[int, list[int]] = {}
    for a, b in pairs:
        rivals.setdefault(a, []).append(b)
    costs = {k: to_costs(sample, floor=FLOOR) for k, sample in samples.items()}
    parts = [
        rank_sum_pairs([costs[k] for k in (a, *others)], np.zeros(len(others), int), 1 + np.arange(len(others)))
        for a, others in rivals.items()
    ]
    tests = PairTests._make(map(np.concatenate, zip(*parts, strict=True)))
    return list(map(RankSum, tests.p_value, tests.a12, *a12_interval(tests, ALPHA)))


def _place(cell: StoredCell) -> Point:
    return replace(cell.points[0], experiment="", runs=0)


def _named(cells: list[StoredCell], name: str) -> list[tuple[StoredCell, Any]]:
    """An algorithm's cells; or, where it is only swept, those of its sweep, each with its value."""
    exact = [(cell, None) for cell in cells if cell.algorithm == name]
    return exact or [(cell, cell.points[0].swept) for cell in cells if cell.points[0].algorithm == name]


class _ClaimTests:
    def __init__(self, collected: Collected, study: str, claim: Claim) -> None:
        self.collected, self.study, self.claim = collected, study, claim
        self.relation, self.statistic = claim.relation, claim.statistic
        self.timing = {"at": next(iter(claim.at), None), "reach": next(iter(claim.reach), None)}
        named = {*claim.algorithms, *claim.against}
        printed = collected.readings.get((study, AS_PRINTED), [])
        series = list({p.algorithm for cell in printed for p in cell.points if named & {p.algorithm, p.label}})
        self.where = {"algorithm": series} | claim.where
        self._estimates: dict[tuple[Any, ...], Estimate] = {}

    def pairs(self, cells: list[StoredCell]) -> Pairs:
        names = (zip if self.claim.paired else product)(self.claim.algorithms, self.claim.against)
        return [
            (a, b)
            for claimant, rival in names
            for (a, a_swept), (b, b_swept) in product(_named(cells, claimant), _named(cells, rival))
            if a.problem == b.problem and (a_swept == b_swept or None in (a_swept, b_swept))
        ]

    def test(self, pairs: Pairs, most_runs: int | None = None, **timing: float | None) -> Row:
        timing = self.timing | timing
        cells = {cell.cell: cell for pair in pairs for cell in pair}
        found = {k: _sample(self.collected, cell, **timing) for k, cell in cells.items()}
        samples = {k: values[:most_runs] for k, (values, _) in found.items()}
        numbered = [(a.cell, b.cell) for a, b in pairs]
        ranked = {k: _spread(sample) for k, sample in samples.items()} if self.statistic == "sd" else samples
        if all(time is None for time in timing.values()):
            ranked = {k: with_violations(v, self.collected.violations(cells[k])[:most_runs]) for k, v in ranked.items()}
        tests, estimates = _rank_tests(ranked, numbered), {}
        for k, sample in samples.items():  # a reading or an assumption leaves most cells as they were
            if (key := (cells[k].key, len(sample), *timing.values())) not in self._estimates:
                self._estimates[key] = estimate(sample, self.statistic)
            estimates[k] = self._estimates[key]
        supporting, opposing = tally(tests, self.relation)
        places = {k: place for place, k in enumerate(cells)}
        own = contrast(list(estimates.values()), [(places[a], places[b]) for a, b in numbered], self.relation)
        count, most, a12 = len(pairs), self.claim.most, [test.a12 for test in tests]
        fewest = min(map(len, samples.values()))
        spent = [found[a.cell][1] / found[b.cell][1] for a, b in pairs]
        constrained = [k for k, cell in cells.items() if self.collected.functions[cell.function].is_constrained]
        return {
            "infeasible": sum(int(np.isinf(samples[k]).sum()) for k in constrained),
            "verdict": verdict(supporting, opposing, count, most),
            "comparisons": count,
            "supporting": supporting,
            "opposing": opposing,
            "undecided": count - supporting - opposing,
            "a12": np.median(a12),
            "a12_min": min(a12),
            "a12_max": max(a12),
            "evaluation_ratio": max(spent, key=lambda ratio: abs(np.log(ratio))),
            "detectable": float(detectable_in_one(fewest, fewest, ALPHA, count)),
            "own_verdict": verdict(own.supporting, own.opposing, count, most),
            **{f"own_{name}": value for name, value in own._asdict().items()},
        }

    def printed_ratio(self, pairs: Pairs) -> float:
        """The ratio by the paper's own tables, if they have all its terms."""
        places, printed = CellIndex(cell for pair in pairs for cell in pair), {}
        for number in reversed(self.collected.studies[self.study].published):
            if number.statistic == self.statistic and (cell := places.own(number)):
                minimum = 0.0 if self.statistic == "sd" else self.collected.minimum(cell)
                printed[cell.cell] = max(float(number.value) - minimum, FLOOR)
        if self.claim.is_about_speed or any(cell.cell not in printed for pair in pairs for cell in pair):
            return np.nan
        return float(typical(np.array([printed[b.cell] / printed[a.cell] for a, b in pairs])))

    def assumptions(self, pairs: Pairs, printed: Row) -> Iterator[Row]:
        """The outcome under each other value of something that we chose.

        A search may cover fewer comparisons with fewer runs, so it must also differ from just as many as printed.
        """
        for key, name in (("at", "taken at {:g} of the run"), ("reach", "a target of {:g}")):
            for value in getattr(self.claim, key)[1:]:
                yield _with_changes(self.test(pairs, None, **{key: value}), printed) | {"reading": name.format(value)}
        searches, baselines = self.collected.studies[self.study].searches, {}
        for search, candidate, cells in self.collected.candidates(self.study):
            if searches[search].purpose != "assumptions":
                continue
            tried, runs = {_place(cell): cell for cell in cells}, max(cell.runs for cell in cells)
            if covered := [pair for pair in pairs if any(_place(cell) in tried for cell in pair)]:
                if search not in baselines:
                    baselines[search] = self.test(covered, runs)
                found = self.test([(tried.get(_place(a), a), tried.get(_place(b), b)) for a, b in covered], runs)
                ruled_out = judge_of(self.collected, self.study).rules_out(cells)
                yield _with_changes(found, printed, baselines[search]) | {"reading": candidate, "ruled_out": ruled_out}

    def rows(self) -> list[Row]:
        """As printed, then under each reading that touches the claim, then under each other assumption."""
        readings = {name: self.pairs(cells) for name, cells in self.collected.variations(self.study, self.where)}
        if not (pairs := readings.pop(AS_PRINTED)):
            return []
        printed = self.test(pairs)
        others = [
            _with_changes(self.test(some), printed) | {"reading": name}
            for name, some in readings.items()
            if len(some) >= len(pairs)  # a reading that gives the rivals different problems compares nothing
        ]
        assumed: list[Row] = [row | {"assumption": True} for row in self.assumptions(pairs, printed)]
        otherwise = [row["own_verdict"] for row in assumed if row["changes_own"] and not row.get("ruled_out")]
        first: Row = {"reading": AS_PRINTED, "conclusion": conclusion(printed["own_verdict"], otherwise)}
        shared: Row = {"study": self.study, "text": self.claim.text, "relation": self.relation}
        shared |= {"statistic": self.statistic, "assumption": False, "ruled_out": False}
        first["printed_ratio"] = self.printed_ratio(pairs)
        return [shared | row for row in [_with_changes(printed, printed) | first, *others, *assumed]]


def _with_changes(found: Row, *before: Row) -> Row:
    """An outcome, with whether each of its verdicts differs from all those before."""
    own, ranks = (all(found[key] != row[key] for row in before) for key in ("own_verdict", "verdict"))
    return found | {"changes_own": own, "changes_ranks": ranks, "conclusion": found["own_verdict"]}


def conclusion(as_printed: str, otherwise: list[str]) -> str:
    """`otherwise` are the verdicts that other assumptions of ours change it to."""
    depends = any((other == "supported") != (as_printed == "supported") for other in otherwise)
    return "depends" if depends else as_printed


def claims_table(collected: Collected) -> pd.DataFrame:
    rows = [
        row | {"claim": number}
        for name, study in collected.studies.items()
        for number, claim in enumerate(study.claims, start=1)
        for row in _ClaimTests(collected, name, claim).rows()
    ]
    flags = dict.fromkeys(("assumption", "ruled_out", "changes_ranks", "changes_own"), bool)
    return pd.DataFrame(rows, columns=COLUMNS).astype(flags)
