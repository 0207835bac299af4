"""What the input was taken to be, in words. The terminal and the page both open with it."""

import re
from typing import Any

from pso_core.reports.wording import runs_each
from pso_core.statistics import Comparison
from pso_core.wording import counted, listing

_LEFT_OUT = re.compile("^Left out |(?<=: )left out ")


def facts(comparison: Comparison) -> list[tuple[str, str]]:
    """Pairs of a label and what the input was taken to say of it."""
    understood = comparison.understood
    if not understood:
        return []
    problems, algorithms = understood["problems"], understood["algorithms"]
    shown = problems if len(problems) <= 12 else [*problems[:8], "...", *problems[-2:]]
    by_runs: dict[str, list[str]] = {}
    for algorithm in algorithms:
        by_runs.setdefault(_runs_of(algorithm, len(problems)), []).append(algorithm["name"])
    runs = [said if len(by_runs) == 1 else f"{listing(names)}: {said}" for said, names in by_runs.items()]
    return [
        ("Layout", "; ".join(understood["layouts"])),
        (counted(len(algorithms), "algorithm"), listing((algorithm["name"] for algorithm in algorithms), 40)),
        (counted(len(problems), "problem"), ", ".join(shown)),
        ("Runs", "; ".join(runs if len(runs) <= 12 else [*runs[:12], "..."])),
        ("Values", "; ".join(understood["values"])),
        ("Direction", understood["direction"]),
        *(("Left out", _LEFT_OUT.sub("", note)) for note in understood["left_out"] or ["nothing"]),
    ]


def _runs_of(algorithm: dict[str, Any], problems: int) -> str:
    runs = runs_each(algorithm["fewest_runs"], algorithm["most_runs"])
    where = "each problem" if algorithm["problems"] == problems else counted(algorithm["problems"], "problem")
    return f"{runs} on {where}"
