"""Tests a variant against itself with one thing changed. `docs/explain.md` gives the method."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pso_core.analysis.collected import FLOOR
from pso_core.analysis.search import Search
from pso_core.errors import UserError
from pso_core.plugins.ablation import USUAL_STUDY, Change, explanation_key
from pso_core.problems.catalogue import load_function
from pso_core.statistics import mean_a12
from pso_core.storage import DamagedFile, read_arrow, read_provenance, write_table

ALPHA = 0.05
HELPS, HURTS, NONE_SHOWN = "helps", "hurts", "none shown"
Errors = Mapping[str, np.ndarray]  # of each run, by problem

_FOLDER = "explanations"
_ABLATION = ["variant", "part", "a12", "a12_low", "a12_high", "effect", "study"]
_TYPES = {
    **dict.fromkeys(("kind", "part", "value", "against", "problem", "effect"), "string"),
    **dict.fromkeys(("together", "obstacle", "failure", "same_as"), "string"),
    **dict.fromkeys(("a12", "a12_low", "a12_high", "detectable"), "float64"),
    "identical": "boolean",
}


class Explanation(NamedTuple):
    """`tests` has a row per comparison, and for a part one more per `problem`. `about` is the file's provenance."""

    about: dict[str, Any]
    tests: pd.DataFrame
    searches: Mapping[str, list[Search]] = {}  # by problem: the variant's, and standard PSO's

    @property
    def key(self) -> str:
        return explanation_key(self.about["variant"], self.about["study"])

    @property
    def findings(self) -> pd.DataFrame:
        """The parts, less those that only repeat another's results."""
        parts = self.rows("step", "parameter")
        return parts[parts["same_as"].isna()]

    def rows(self, *kinds: str) -> pd.DataFrame:
        """Those over all problems. The kinds are `whole`, `step`, `parameter` and `sweep`."""
        return self.tests[self.tests["kind"].isin(kinds) & self.tests["problem"].isna()]


def _test(first: Errors, second: Errors, family: int) -> dict[str, Any]:
    """Bonferroni's correction, since it has intervals: a verdict is whether the interval leaves out one half."""
    runs = {problem: min(len(first[problem]), len(second[problem])) for problem in first}  # the same instances
    samples = [[errors[problem][:count] for problem, count in runs.items()] for errors in (first, second)]
    found = mean_a12(*samples, floor=FLOOR, alpha=ALPHA / family)
    return {
        "a12": found.a12,
        "a12_low": found.low,
        "a12_high": found.high,
        "detectable": found.detectable,
        "effect": HELPS if found.low > 0.5 else HURTS if found.high < 0.5 else NONE_SHOWN,
        "identical": all(map(np.array_equal, *samples)),
    }


def _repeats(whole: Errors, parts: Sequence[tuple[Change, Errors]]) -> dict[str, str]:
    """The parts whose removal gives the same results as another's, each with that other. They are one finding.

    Two parts that both do nothing are two findings, unless they share a step.
    """

    def are_same(first: Errors, second: Errors) -> bool:
        return all(np.array_equal(first[problem], second[problem]) for problem in first)

    ordered = sorted(parts, key=lambda part: len(part[0].together))
    repeats: dict[str, str] = {}
    for (first, errors), (later, others) in combinations(ordered, 2):
        if are_same(errors, others) and (set(first.without) & set(later.without) or not are_same(errors, whole)):
            repeats.setdefault(later.part, repeats.get(first.part, first.part))
    return repeats


def _rows(whole: Errors, standard: Errors, tried: Sequence[tuple[Change, Errors | str]]) -> Iterator[dict[str, Any]]:
    ran = [(change, errors) for change, errors in tried if not isinstance(errors, str)]
    parts = [(change, errors) for change, errors in ran if change.kind != "sweep"]
    repeats = _repeats(whole, parts)
    yield {"kind": "whole", "against": "standard", **_test(whole, standard, 1)}
    for change, errors in tried:
        row = {
            "kind": change.kind,
            "part": change.part,
            "value": change.value,
            "together": ", ".join(change.together) or None,
            "obstacle": change.obstacle or None,
        }
        if isinstance(errors, str):
            yield row | {"failure": errors}
        elif change.kind == "sweep":
            for against, other in (("standard", standard), ("default", whole)):
                yield row | {"against": against} | _test(errors, other, len(ran) - len(parts))
        else:
            yield row | {"same_as": repeats.get(change.part)} | _test(whole, errors, len(parts) - len(repeats))
            for problem in () if change.part in repeats else whole:
                yield row | {"problem": problem, "a12": mean_a12([whole[problem]], [errors[problem]], floor=FLOOR).a12}


def explanation_table(whole: Errors, standard: Errors, tried: Sequence[tuple[Change, Errors | str]]) -> pd.DataFrame:
    """A change comes with its errors, or with the message that its runs failed with."""
    return pd.DataFrame(_rows(whole, standard, tried), columns=list(_TYPES)).astype(_TYPES)


def _of_earlier_release(about: dict[str, Any], tests: pd.DataFrame) -> dict[str, Any]:
    """What its explanations do not state: they ran at the variant's defaults, on the arena."""
    functions = {problem: load_function(problem.split()[0]) for problem in tests["problem"].dropna()}
    named = {problem: [function.name, function.caption] for problem, function in functions.items()}
    return {"study": USUAL_STUDY, "entry": about["variant"], "parameters": {}, "functions": named}


def _read(path: Path) -> Explanation:
    try:
        about, tests = read_provenance(path), read_arrow(path).to_pandas().reindex(columns=list(_TYPES))
    except DamagedFile as error:
        command = path.stem.replace("-on-", " --study ")
        raise UserError(f"{error} Delete it, or run `pso explain {command}` again.") from None
    searches = {problem: [Search(*one) for one in found] for problem, found in about.pop("searches", {}).items()}
    return Explanation(about if "study" in about else about | _of_earlier_release(about, tests), tests, searches)


def read_explanations(results: Path) -> dict[str, Explanation]:
    """By their keys. A variant's on the arena comes before its others."""
    paths = sorted((results / _FOLDER).glob("[!.]*.parquet"), key=lambda path: path.stem)
    return {path.stem: _read(path) for path in paths}


def store_explanation(results: Path, explanation: Explanation) -> None:
    """`ablation.parquet` has the parts of all explanations, less those that could not be taken out alone."""
    about, tests, searches = explanation
    write_table(tests, results / _FOLDER / f"{explanation.key}.parquet", about | {"searches": searches})
    rows = pd.concat(
        one.rows("step", "parameter").assign(variant=one.about["variant"], study=one.about["study"])
        for one in read_explanations(results).values()
    )
    alone = rows[rows["obstacle"].isna() & rows["failure"].isna()]
    write_table(alone[_ABLATION], results / "ablation.parquet", about)
