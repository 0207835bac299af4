"""A comparison as a short text for the terminal."""

import textwrap

import pandas as pd

from pso_core.statistics.result import Comparison
from pso_core.wording import counted, listing

_WIDTH = 100
_MOST_PAIRS = 15


def describe(comparison: Comparison) -> str:
    """The ranking, the verdicts across problems, and the notes."""
    blocks = [_opening(comparison), _ranking(comparison), _across(comparison)]
    if comparison.problems == 1 and len(comparison.per_problem):
        blocks[-1] = _within(comparison)
    if comparison.notes:
        blocks.append(["Notes", *(_wrap(note, "  - ") for note in comparison.notes)])
    text = "\n\n".join("\n".join(block) for block in blocks)
    # Names come from files, and must not carry control codes to the terminal.
    return "".join(char if char.isprintable() or char == "\n" else "?" for char in text)


def _opening(comparison: Comparison) -> list[str]:
    fewest, most = comparison.summary["runs"].agg(["min", "max"])
    runs = f"{fewest:,} to {most:,} runs" if fewest < most else counted(most, "run" if most > 1 else "value")
    size = f"{len(comparison.algorithms)} algorithms on {counted(comparison.problems, 'problem')}, {runs} each."
    floor = f"; values below {comparison.floor:g} are ties" if comparison.floor else ""
    return [_wrap(f"{size} {'Larger' if comparison.maximize else 'Smaller'} is better{floor}.")]


def _ranking(comparison: Comparison) -> list[str]:
    totals = comparison.win_tie_loss.groupby("a")[["wins", "ties", "losses"]].sum()
    success = comparison.summary.dropna(subset="rank").groupby("algorithm")["success_rate"].mean()
    rows = [["Algorithm", "Mean rank", f"{100 * (1 - comparison.alpha):g}% interval", "Win/tie/loss", "Success"]]
    for rank in comparison.ranks.itertuples():
        record = "/".join(map(str, totals.loc[rank.algorithm]))
        interval = f"{rank.low:.2f} to {rank.high:.2f}"
        rows.append([rank.algorithm, f"{rank.mean_rank:.3f}", interval, record, f"{success[rank.algorithm]:.0%}"])
    against = "all others" if comparison.control is None else f"the control {comparison.control}"
    legend = f"Win/tie/loss is per problem, against {against}"
    if len(comparison.per_problem):
        legend += f": rank-sum tests at {comparison.alpha:g}, {_corrected(comparison)} over {comparison.family}"
    if comparison.target is None:
        return [*_aligned([row[:-1] for row in rows]), _wrap(f"{legend}.")]
    return [*_aligned(rows), _wrap(f"{legend}. Success is the share of runs that reach {comparison.target:g}.")]


def _across(comparison: Comparison) -> list[str]:
    lines = []
    for test in comparison.friedman.itertuples():
        lines.append(
            f"Friedman {test.statistic:.3f}, p = {test.p_value:.3g} (without the tie correction "
            f"{test.statistic_uncorrected:.3f}; Iman-Davenport {test.iman_davenport:.3f}, "
            f"p = {test.iman_davenport_p_value:.3g})"
        )
        lines += [f"Nemenyi critical difference {comparison.critical_difference:.3f}", ""]
    test = "signed-rank tests on medians" if comparison.post_hoc == "signed_rank" else "tests on mean ranks"
    lines.append(f"Across problems ({test}, {_corrected(comparison)})")
    chances = [
        f"{pair.p_a_better:.2f} {pair.p_equivalent:.2f} {pair.p_b_better:.2f}" for pair in comparison.pairs.itertuples()
    ]
    legend = (
        f"P is the Bayesian probability that a is better, that they are within {100 * comparison.rope:g}%, "
        "or that b is better."
    )
    return lines + _verdicts(comparison, comparison.pairs, ["P(a, equal, b)", *chances], legend)


def _within(comparison: Comparison) -> list[str]:
    problem = comparison.summary.dropna(subset="rank")["problem"].iloc[0]
    tests = comparison.per_problem[comparison.per_problem["problem"] == problem]
    effects = [f"{test.a12:.2f} ({test.a12_low:.2f} to {test.a12_high:.2f})" for test in tests.itertuples()]
    legend = "A12 is the chance that a run of a beats a run of b."
    return [f"Rank-sum tests on {problem}", *_verdicts(comparison, tests, ["A12 (interval)", *effects], legend)]


def _verdicts(comparison: Comparison, tests: pd.DataFrame, extra_column: list[str], legend: str) -> list[str]:
    """A row per pair; or, where that would be long, a line per winner."""
    if len(tests) > _MOST_PAIRS:
        return _by_winner(comparison, tests)
    rows = [["a", "b", "p", "adjusted", extra_column[0], "Verdict"]]
    for test, extra in zip(tests.itertuples(), extra_column[1:], strict=True):
        verdict = "no difference found" if pd.isna(test.better) else f"{test.better} is better"
        rows.append([test.a, test.b, f"{test.p_value:.3g}", f"{test.p_adjusted:.3g}", extra, verdict])
    return [*_aligned(rows), _wrap(legend)]


def _by_winner(comparison: Comparison, tests: pd.DataFrame) -> list[str]:
    lines = []
    for name in comparison.algorithms:
        won = tests[tests["better"] == name]
        if len(won):
            lines.append(_wrap(f"{name} beats {listing(won['b'].where(won['a'] == name, won['a']), 20)}", "  "))
    return [*lines, f"  No difference found in {tests['better'].isna().sum()} of {len(tests)} pairs."]


def _corrected(comparison: Comparison) -> str:
    return "uncorrected" if comparison.correction == "none" else f"{comparison.correction.capitalize()}-corrected"


def _aligned(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def _wrap(text: str, indent: str = "") -> str:
    hanging = "    " if indent else ""
    return textwrap.fill(
        text, _WIDTH, initial_indent=indent, subsequent_indent=hanging, break_long_words=False, break_on_hyphens=False
    )
