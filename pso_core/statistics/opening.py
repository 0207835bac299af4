"""What was understood and what spoils it, in words. The console and the page both open with it."""

import re
import textwrap
from dataclasses import replace
from typing import Any

from pso_core.statistics.console import describe
from pso_core.statistics.result import Comparison
from pso_core.statistics.welch import ASSUMES
from pso_core.wording import counted, listing

_WARNING = "Warning: "
_WIDTH = 100


def facts(comparison: Comparison) -> list[tuple[str, str]]:
    """Pairs of a label and what the input was taken to say of it."""
    understood = comparison.understood
    if not understood:
        return []
    problems, entrants = understood["problems"], understood["algorithms"]
    shown = problems if len(problems) <= 12 else [*problems[:8], "...", *problems[-2:]]
    by_share: dict[str, list[str]] = {}
    for entrant in entrants:
        by_share.setdefault(_share(entrant, len(problems)), []).append(entrant["name"])
    runs = [share if len(by_share) == 1 else f"{listing(names)}: {share}" for share, names in by_share.items()]
    return [
        ("Layout", "; ".join(understood["layouts"])),
        (counted(len(entrants), "algorithm"), listing((entrant["name"] for entrant in entrants), 40)),
        (counted(len(problems), "problem"), ", ".join(shown)),
        ("Runs", "; ".join(runs[:12] + ["..."] * (len(runs) > 12))),
        ("Values", "; ".join(understood["values"])),
        ("Direction", understood["direction"]),
        *(
            ("Left out", re.sub("^Left out |(?<=: )left out ", "", note))
            for note in understood["left_out"] or ["nothing"]
        ),
    ]


def warnings(comparison: Comparison) -> list[str]:
    """The notes that are warnings."""
    return [note for note in comparison.notes if note.startswith(_WARNING)]


def rest(comparison: Comparison) -> Comparison:
    """The comparison without the notes that its opening and its table of Welch's tests show."""
    shown = {*comparison.understood.get("left_out", ()), *warnings(comparison), ASSUMES}
    return replace(comparison, notes=tuple(note for note in comparison.notes if note not in shown))


def describe_with_opening(comparison: Comparison) -> str:
    """All that `pso compare` prints."""
    width = max((len(label) for label, _ in facts(comparison)), default=0)
    blocks = [
        ["What was understood", *(_wrap(text, f"  {label:<{width}}  ") for label, text in facts(comparison))],
        [_wrap(note.removeprefix(_WARNING), _WARNING) for note in warnings(comparison)],
        [describe(rest(comparison))],
        _welch(comparison),
    ]
    text = "\n\n".join("\n".join(block) for block in blocks if block)
    # Names come from files, and must not carry control codes to the terminal.
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)


def _share(entrant: dict[str, Any], problems: int) -> str:
    fewest, most = entrant["fewest_runs"], entrant["most_runs"]
    runs = f"{fewest:,} to {most:,} runs" if fewest < most else counted(most, "run" if most > 1 else "value")
    return f"{runs} on {'each problem' if entrant['problems'] == problems else counted(entrant['problems'], 'problem')}"


def _welch(comparison: Comparison) -> list[str]:
    if comparison.welch.empty:
        return []
    corrected = "uncorrected" if comparison.correction == "none" else f"{comparison.correction.capitalize()}-corrected"
    lines = [f"Welch's test on each problem (at {comparison.alpha:g}, {corrected}): wins/ties/losses"]
    records = []
    for pair, better in comparison.welch.groupby(["a", "b"], sort=False)["better"]:
        wins, losses = ((better == name).sum() for name in pair)
        records.append(f"  {pair[0]} against {pair[1]}: {wins}/{len(better) - wins - losses}/{losses}")
    more = [f"  and {counted(len(records) - 15, 'more pair')}, in --json and --out"] if len(records) > 15 else []
    return [*lines, *records[:15], *more, _wrap(ASSUMES, "")]


def _wrap(text: str, start: str) -> str:
    indent = " " * len(start)
    return textwrap.fill(
        text, _WIDTH, initial_indent=start, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
