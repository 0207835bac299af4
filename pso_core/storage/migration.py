"""Brings the tables of an older results folder to today's form, as they are read. No file is changed.

This is the only module that knows what earlier releases stored. What they did not compute is missing, never invented.
"""

import json
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from pso_core.problems.catalogue import BUILT_IN
from pso_core.statistics.pairwise import control_verdicts

# The tables that came later: the revision that brought each, and its columns.
_LATER_TABLES = {
    "breakdown": (2, "study by part a b problems a12 a12_low a12_high better_here mean_rank_a mean_rank_b"),
    "outside": (2, "study algorithm problem function run error"),
    "pairs": (2, "study a b problems a12 a12_low a12_high better_here a12_like a12_like_low a12_like_high better"),
    "times": (2, "cell study reading algorithm problem seconds"),
    "designs": (3, "cell study algorithm problem function run best violation position constraints equalities"),
    "papers": (3, "paper reproduced survives_shift beats_standard"),
}


def revision_of(provenance: Mapping[str, Any]) -> int:
    """Revisions 1 and 2 did not state theirs. The key `bbob` came with the second."""
    return provenance.get("revision", 2 if "bbob" in provenance else 1)


def stand_in(name: str, revision: int) -> pd.DataFrame | None:
    """An empty table, if folders of this revision have none by this name."""
    since, columns = _LATER_TABLES.get(name, (1, ""))
    return pd.DataFrame(columns=columns.split()) if revision < since else None


def _unknown(names: str) -> dict[str, Any]:
    return dict.fromkeys(names.split(), np.nan)


def _bias(table: pd.DataFrame) -> dict[str, Any]:
    """The error ratio alone decided, and only whether an algorithm was biased."""
    verdict = np.where(table["biased"], "biased", "not flagged as biased")
    return {"verdict": verdict, **_unknown("a12 a12_low a12_high detectable")}


def _claims(table: pd.DataFrame) -> dict[str, Any]:
    """Claims were tested by ranks alone, and under no other assumptions."""
    return {
        "conclusion": table["verdict"],
        "infeasible": 0,
        "changes_ranks": table["verdict"] != table.groupby(["study", "claim"])["verdict"].transform("first"),
        **dict.fromkeys(("statistic", "own_verdict", "detectable")),
        **dict.fromkeys(("assumption", "ruled_out", "changes_own"), False),
        **_unknown("own_supporting own_opposing own_ahead own_behind own_ratio own_ratio_low own_ratio_high"),
        **_unknown("printed_ratio"),
    }


def _searches(table: pd.DataFrame) -> dict[str, Any]:
    strength = pd.Series(np.where(table["width"] > 10, "weak", "strong"), table.index)
    return {
        "strength": strength.where(table["verdict"] == "agrees"),
        **{"evaluations": None, "repeated": False, "impossible": None},
    }


def _notes(table: pd.DataFrame) -> dict[str, Any]:
    """Only the sentences were stored, whose first words give their kind."""
    starts = {"Warning: ": "WARNING", "The tests disagree": "DISAGREEMENT", "The ECDF": "ECDF", "Welch's test": "WELCH"}
    kinds = [next((starts[start] for start in starts if note.startswith(start)), "REMARK") for note in table["note"]]
    return {"text": [note.removeprefix("Warning: ") for note in table["note"]], "kind": kinds}


def _with_controls(pairs: pd.DataFrame, *tests: str) -> dict[str, Any]:
    """From the uncorrected p-values. What a test detects among all pairs, it also detects in the smaller family.

    The test on medians gets none, since the side that it favours was stored only where all pairs showed it.
    """
    columns: dict[str, Any] = {}
    pairs = pairs.assign(p_like=pairs.get("p_like", pairs.get("p_value")))
    for test in tests if "p_here" in pairs and "p_here_control_a" not in pairs else ():
        a12 = pairs["a12"] if test == "here" else pairs["a12_like"].mask(pairs["a12_like"] == 0.5, pairs["a12"])
        columns |= control_verdicts(pairs, test, a12 - 0.5, "holm", 0.05)
        columns[f"detectable_{test}_control"] = pairs[f"detectable_{test}"]
    return columns


def _by_study(table: pd.DataFrame, *tests: str) -> dict[str, Any]:
    studies = [rows.reset_index() for _, rows in table.groupby("study")]
    completed = [rows.assign(**_with_controls(rows, *tests)).set_index("index") for rows in studies]
    return dict(pd.concat(completed)) if completed else {}


# The columns that came later. A table that has one keeps it.
_LATER_COLUMNS: dict[str, Callable[[pd.DataFrame], dict[str, Any]]] = {
    "runs": lambda table: {"violation": 0.0},
    "positions": lambda table: {"violation": 0.0},
    "bias": _bias,
    "claims": _claims,
    "searches": _searches,
    "replication": lambda table: _searches(table) | {"wrong_tried": 0, "wrong_matching": None},
    "ranks": lambda table: {"outside": False},
    "tests": lambda table: _unknown("detectable"),
    "pairs": lambda table: _by_study(table, "here", "like"),
    "breakdown": lambda table: _by_study(table, "here"),
    "comparisons/notes": _notes,
    # Within `comparisons`. Only the medians were tested across problems.
    "comparisons/per_problem": lambda table: _unknown("detectable"),
    "comparisons/pairs": lambda table: (
        _unknown(
            "problems a12 a12_low a12_high detectable_here p_here p_here_adjusted better_here functions a12_like "
            "a12_like_low a12_like_high detectable_like p_like p_like_adjusted better_like"
        )
        | {"p_medians": table["p_value"], "p_medians_adjusted": table["p_adjusted"], "better_medians": table["better"]}
        | _with_controls(table, "here", "like")
    ),
}


def _description(kind: str, name: str, text: str, revision: int) -> str:
    fields = json.loads(text)
    if kind == "study":
        fields["name"] = name
        if "competition" in fields and "summary" in fields:  # nobody had checked that they were kept
            fields["summary"] = fields["summary"].replace("under the rules of", "on the functions of")
        fields["problems"] = {label: {"function": label} | problem for label, problem in fields["problems"].items()}
        fields["published"] = [{"evaluations": None} | number for number in fields["published"]]
    elif kind == "function":
        ours = None if fields["kind"] == "python" else BUILT_IN[name]
        fields |= {"caption": ours.caption, "group": ours.group} if ours else {"caption": fields["title"]}
        fields["repeatable"] = revision > 1 or fields["kind"] != "bbob"  # revision 1 called ioh: the last bits differ
    return json.dumps(fields)


def migrate(name: str, table: pd.DataFrame, revision: int) -> pd.DataFrame:
    if name == "descriptions" and revision < 3:
        return table.assign(json=[_description(row.kind, row.name, row.json, revision) for row in table.itertuples()])
    added = _LATER_COLUMNS[name](table) if name in _LATER_COLUMNS else {}
    missing = {column: values for column, values in added.items() if column not in table}
    return table.assign(**missing) if missing else table
