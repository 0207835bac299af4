"""Tests a paper's comparative claims on our runs: by the paper's own statistic, and by ranks."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from pso_core.analysis.collected import FLOOR, Collected
from pso_core.analysis.contrasts import Contrast, contrast, estimate
from pso_core.analysis.replication import Places, minimum_of, searched
from pso_core.statistics import RankSum, adjust_p_values, rank_sum
from pso_core.studies.grids import listed
from pso_core.studies.study import AS_PRINTED

ALPHA = 0.05
ALIKE = (0.36, 0.64)  # A12 short of a medium effect (Vargha and Delaney 2000)
MANY, FEW = 0.75, 0.25
COLUMNS = [
    *("study", "claim", "reading", "text", "relation", "verdict", "comparisons", "supporting", "opposing"),
    *("undecided", "a12", "a12_min", "a12_max", "evaluation_ratio", "statistic", "own_verdict"),
    *(f"own_{name}" for name in Contrast._fields),
    *("printed_ratio", "assumption", "changes_ranks", "changes_own", "conclusion"),
]
Pairs = list[tuple[Any, Any]]  # cells, of a claimant and its rival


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


def _first(claim: Mapping[str, Any], key: str) -> float | None:
    return listed(claim[key])[0] if key in claim else None


def _sample(collected: Collected, cell: Any, at: float | None, reach: float | None) -> tuple[np.ndarray, float]:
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


def _place(cell: Any) -> Any:
    return replace(cell.points[0], experiment="", runs=0)


def _named(cells: list[Any], name: str) -> list[tuple[Any, Any]]:
    """An algorithm's cells; or, where it is only swept, those of its sweep, each with its value."""
    exact = [(cell, None) for cell in cells if cell.algorithm == name]
    return exact or [(cell, cell.points[0].swept) for cell in cells if cell.points[0].algorithm == name]


class _Claim:
    def __init__(self, collected: Collected, study: str, claim: Mapping[str, Any]) -> None:
        self.collected, self.study, self.claim = collected, study, claim
        self.relation, self.statistic = claim.get("relation", "beats"), claim.get("statistic", "mean")
        self.timing = {key: _first(claim, key) for key in ("at", "reach")}
        named = {*claim["algorithms"], *claim["against"]}
        printed = collected.readings.get((study, AS_PRINTED), [])
        series = list({p.algorithm for cell in printed for p in cell.points if named & {p.algorithm, p.label}})
        self.where = {"algorithm": series} | claim.get("where", {})
        self._tests: dict[tuple[Any, ...], RankSum] = {}

    def pairs(self, cells: list[Any]) -> Pairs:
        names = (zip if self.claim.get("paired") else product)(self.claim["algorithms"], self.claim["against"])
        return [
            (a, b)
            for claimant, rival in names
            for (a, a_swept), (b, b_swept) in product(_named(cells, claimant), _named(cells, rival))
            if a.problem == b.problem and (a_swept == b_swept or None in (a_swept, b_swept))
        ]

    def test(self, pairs: Pairs, most_runs: int | None = None, **timing: float | None) -> dict[str, Any]:
        timing = self.timing | timing
        cells = {cell.cell: cell for pair in pairs for cell in pair}
        found = {k: _sample(self.collected, cell, **timing) for k, cell in cells.items()}
        samples, places = {k: values[:most_runs] for k, (values, _) in found.items()}, list(cells)
        tests = []
        for a, b in pairs:
            if (key := (a.key, b.key, len(samples[a.cell]), len(samples[b.cell]), *timing.values())) not in self._tests:
                self._tests[key] = rank_sum(samples[a.cell], samples[b.cell], floor=FLOOR)
            tests.append(self._tests[key])
        supporting, opposing = tally(tests, self.relation)
        estimates = [estimate(sample, self.statistic) for sample in samples.values()]
        own = contrast(estimates, [(places.index(a.cell), places.index(b.cell)) for a, b in pairs], self.relation)
        count, most, a12 = len(pairs), self.claim.get("most", False), [test.a12 for test in tests]
        spent = [found[a.cell][1] / found[b.cell][1] for a, b in pairs]
        return {
            **{"verdict": verdict(supporting, opposing, count, most), "comparisons": count},
            **{"supporting": supporting, "opposing": opposing, "undecided": count - supporting - opposing},
            **{"a12": np.median(a12), "a12_min": min(a12), "a12_max": max(a12)},
            "evaluation_ratio": max(spent, key=lambda ratio: abs(np.log(ratio))),
            "own_verdict": verdict(own.supporting, own.opposing, count, most),
            **{f"own_{name}": value for name, value in own._asdict().items()},
        }

    def printed_ratio(self, pairs: Pairs) -> float:
        """The ratio by the paper's own tables, if they have all its terms."""
        spec, printed = self.collected.studies[self.study], {}
        places = Places(cell for pair in pairs for cell in pair)
        for number in reversed(spec["published"]):
            if number["statistic"] == self.statistic and (cell := places.own(number)):
                minimum = 0.0 if self.statistic == "sd" else minimum_of(self.collected, cell)
                printed[cell.cell] = max(float(number["value"]) - minimum, FLOOR)
        if any(value is not None for value in self.timing.values()):
            return np.nan
        return float(
            np.exp(np.mean([np.log(printed.get(b.cell, np.nan) / printed.get(a.cell, np.nan)) for a, b in pairs]))
        )

    def assumptions(
        self, pairs: Pairs, printed: dict[str, Any]
    ) -> Iterator[tuple[str, dict[str, Any], dict[str, Any]]]:
        """Each other value of something that we chose: its name, the outcome, and the outcome to hold it against.

        A search may cover fewer comparisons with fewer runs, so it is held against just as many as printed.
        """
        for key, name in (("at", "taken at {:g} of the run"), ("reach", "a target of {:g}")):
            for value in listed(self.claim.get(key, []))[1:]:
                yield name.format(value), self.test(pairs, None, **{key: value}), printed
        searches, baselines = self.collected.studies[self.study]["searches"], {}
        for search, candidate, cells in searched(self.collected, self.study):
            if searches[search].get("purpose") != "assumptions":
                continue
            tried = {_place(cell): cell for cell in cells}
            both = [(pair, [tried.get(_place(cell)) for cell in pair]) for pair in pairs]
            both = [(old, new) for old, new in both if any(new)]
            if both:
                runs = max(cell.runs for cell in cells)
                if search not in baselines:
                    baselines[search] = self.test([old for old, _ in both], runs)
                changed = [(new[0] or old[0], new[1] or old[1]) for old, new in both]
                yield candidate, self.test(changed, runs), baselines[search]

    def rows(self) -> list[dict[str, Any]]:
        """As printed, then under each reading that touches the claim, then under each other assumption."""
        readings = {name: self.pairs(cells) for name, cells in self.collected.variations(self.study, self.where)}
        if not (pairs := readings.pop(AS_PRINTED)):
            return []
        printed = self.test(pairs)
        outcomes = [(AS_PRINTED, False, printed, printed)]
        outcomes += [(name, False, self.test(some), printed) for name, some in readings.items() if some]
        outcomes += [(name, True, *found) for name, *found in self.assumptions(pairs, printed)]
        named = {"study": self.study, "text": self.claim["text"], "relation": self.relation}
        named |= {"statistic": self.statistic, "printed_ratio": self.printed_ratio(pairs)}
        rows = [
            {
                **named,
                **found,
                **{"reading": name, "assumption": assumption, "conclusion": found["own_verdict"]},
                "changes_ranks": found["verdict"] != before["verdict"],
                "changes_own": found["own_verdict"] != before["own_verdict"],
            }
            for name, assumption, found, before in outcomes
        ]
        rows[0]["conclusion"] = conclusion(
            printed["own_verdict"], [row["own_verdict"] for row in rows if row["assumption"] and row["changes_own"]]
        )
        return rows


def conclusion(as_printed: str, otherwise: list[str]) -> str:
    """`otherwise` are the verdicts that other assumptions of ours change it to."""
    hangs = any((other == "supported") != (as_printed == "supported") for other in otherwise)
    return "depends" if hangs else as_printed


def claims_table(collected: Collected) -> pd.DataFrame:
    rows = [
        row | {"claim": number}
        for study, spec in collected.studies.items()
        for number, claim in enumerate(spec["claims"], start=1)
        for row in _Claim(collected, study, claim).rows()
    ]
    flags = dict.fromkeys(("assumption", "changes_ranks", "changes_own"), bool)
    return pd.DataFrame(rows, columns=COLUMNS).astype(flags)
