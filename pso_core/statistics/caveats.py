"""Notes on what a comparison left out and what it cannot show."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd

from pso_core.statistics.corrections import adjust_p_values
from pso_core.statistics.digits import tie_rounded
from pso_core.statistics.pairwise import FEW_RUNS
from pso_core.statistics.rank_sums import rank_sum_pairs, smallest_p_value
from pso_core.statistics.samples import Samples, arrange
from pso_core.statistics.settings import Settings
from pso_core.statistics.signed_rank import signed_rank
from pso_core.statistics.ties import NEGLIGIBLE, tie_near_zero
from pso_core.wording import counted, listing

DISAGREEMENT = "The tests disagree"
# With fewer problems, Iman and Davenport's F rejects equal algorithms too often: benchmarks/level_and_power.py.
FEW_PROBLEMS = 10
_POST_HOC_TESTS = {"signed_rank": "the signed-rank test on medians", "mean_rank": "the test on mean ranks"}


def on_disagreement(settings: Settings, pairs: pd.DataFrame) -> Iterator[str]:
    """Pairs on which the chosen test and those on A12 give different answers."""
    chosen, here, like = (pairs[column].fillna("") for column in ("better", "better_here", "better_like"))
    opposed = (chosen != "") & (here != "") & (chosen != here)
    differing = pd.concat([pairs[opposed], pairs[~opposed & (chosen != like)]])
    if differing.empty:
        return
    pair = differing.iloc[0]
    found = {
        name: "neither" if pd.isna(pair[name]) else pair[name] for name in ("better", "better_here", "better_like")
    }
    others = [f"{row.a} against {row.b}" for row in differing.iloc[1:].itertuples()]
    said = [f"{_POST_HOC_TESTS[settings.post_hoc]} favours {found['better']}"] if settings.post_hoc != "a12" else []
    on_these = "" if pd.isna(pair["a12_low"]) else f"{found['better_here']} on these problems and "
    said.append(f"A12 favours {on_these}{found['better_like']} on problems like these")
    advice = {
        "signed_rank": " Differences of medians depend on each problem's units, and A12 does not: see --post-hoc a12.",
        "mean_rank": " Mean ranks ignore how far the runs overlap, and A12 does not: see --post-hoc a12.",
        "a12": " The first weighs a function by its number of sizes, and the second counts it once.",
    }
    also = f" They also disagree on {listing(others)}." * bool(others)
    yield f"{DISAGREEMENT} on {pair['a']} against {pair['b']}: {', but '.join(said)}.{also}{advice[settings.post_hoc]}"


def on_friedman(friedman: pd.DataFrame, samples: Samples, settings: Settings) -> Iterator[str]:
    """A significant F that rests on few problems."""
    problems = len(samples.ranks)
    if problems < FEW_PROBLEMS and (friedman["iman_davenport_p_value"] <= settings.alpha).any():
        yield (
            f"Iman-Davenport's F is too liberal with only {problems} problems: it finds differences among equal "
            "algorithms more often than its level says. Friedman's own p-value is the safer one."
        )


def on_approximation(approximate: np.ndarray) -> Iterator[str]:
    """Tests that a smaller comparison would make exactly."""
    if approximate.any():
        yield (
            f"{counted(approximate.sum(), 'rank-sum test')} have ties, too many to count out exactly. They use the "
            "normal approximation, which overstates the smallest p-values."
        )


def on_coverage(samples: Samples, summary: pd.DataFrame) -> Iterator[str]:
    """Missing problems and failed runs."""
    if not samples.common.all():
        lacks = [
            f"{name} lacks {listing(samples.problems[runs == 0])}"
            for name, runs in zip(samples.algorithms, samples.runs.T, strict=True)
            if not runs.all()
        ]
        yield (
            f"{'; '.join(lacks)}. Ranks and the tests on ranks and medians use the "
            f"{counted(samples.common.sum(), 'problem')} common to all algorithms, of {len(samples.problems)}. "
            "A pair's A12 uses all that the two share."
        )
    failed = summary[summary["failed"] > 0]
    if len(failed):
        where = listing(f"{row.algorithm} on {row.problem} ({row.failed})" for row in failed.itertuples())
        yield (
            f"NaN, infinite or empty values count as failed runs, worse than any other: "
            f"{counted(failed['failed'].sum(), 'run')}, of {where}."
        )


def on_floor(runs: pd.DataFrame, settings: Settings) -> Iterator[str]:
    """Negative values under a floor, which is meant for errors."""
    if settings.floor and not settings.maximize:
        negative = runs[np.isfinite(runs["value"]) & (runs["value"] < -settings.floor)]
        if len(negative):
            yield (
                f"The floor makes ties of {counted(len(negative), 'negative value')}, on "
                f"{listing(sorted(negative['problem'].unique()))}. If these are not errors, use no floor (--floor 0)."
            )


def on_units(samples: Samples, settings: Settings) -> Iterator[str]:
    """Problems that the floor wipes out. It is the one thing in the two answers that has units."""
    if settings.floor:
        flat = [all(np.all(costs == settings.floor) for costs in cells) for cells in samples.costs]
        if any(flat):
            yield (
                f"Every run on {listing(samples.problems[flat])} lies under the floor of {settings.floor:g}, so all "
                "tie there. If that is because the values are in small units, rescale them."
            )


def on_power(samples: Samples, settings: Settings, per_problem: pd.DataFrame, pairs: pd.DataFrame) -> Iterator[str]:
    """Designs in which even the clearest difference could not be significant."""
    n, unit = len(samples.ranks), "problem"
    if settings.post_hoc == "a12":
        n, unit = pairs["functions"].max(), "function"
    if settings.post_hoc != "mean_rank" and pairs["better"].isna().all():
        # The factor by which the correction raises a p-value that all tests share.
        factor = _penalty(len(pairs), settings)
        needed = math.ceil(1 + math.log2(factor / settings.alpha))
        if n < needed:
            after = f" after correction for {len(pairs)} pairs" if factor > 1 else ""
            yield (
                f"Too few problems: {counted(n, unit)} cannot reach {settings.alpha:g} in the signed-rank test"
                f"{after}, even if one algorithm is always ahead. That takes at least {needed} {unit}s."
            )
    if per_problem.empty:
        yield (
            "There is one value per algorithm and problem, so nothing is tested within problems: "
            "wins, ties and losses compare the values themselves."
        )
    elif per_problem["better"].isna().all():
        sizes = np.sort(samples.runs, axis=1)[:, -2:].astype(float)
        smallest = smallest_p_value(*sizes[sizes[:, 0] > 0].T).min()
        tests = {"all": len(per_problem), "problem": len(pairs), "pair": len(samples.problems)}[settings.family]
        if smallest * _penalty(tests, settings) > settings.alpha:
            yield (
                f"Too few runs: with at most {samples.runs.max()} per algorithm and problem, even samples that do "
                f"not overlap give p = {smallest:.2g}, which cannot reach {settings.alpha:g} in a family of "
                f"{counted(tests, 'test')}."
            )


def on_method(settings: Settings) -> Iterator[str]:
    """What the options that depart from the defaults cost."""
    if settings.control is not None:
        yield f"Only pairs with the control {settings.control} are tested: no bar between others means no test."
    if settings.post_hoc == "mean_rank":
        yield "Tests on mean ranks depend on which other algorithms are in the comparison."
    if settings.correction == "none":
        yield "The p-values are not corrected: among many tests, some will be significant by chance."
    if settings.correction == "fdr_bh":
        yield "The correction fdr_bh limits the share of false findings, not the chance of making one."


def on_related_problems(samples: Samples, settings: Settings) -> Iterator[str]:
    """Problems that are one function at several sizes."""
    functions = pd.Series(samples.functions[samples.common])
    if repeated := sorted(functions[functions.duplicated()].unique()):
        others = "Friedman's test" if settings.post_hoc == "a12" else "the tests on ranks and medians"
        yield (
            f"The {len(functions)} problems are only {counted(functions.nunique(), 'function')} at several sizes or "
            f"settings ({listing(repeated, 3)}). The answer for problems like these counts each function once; the "
            f"mean ranks' intervals and {others} do not, and overstate the evidence."
        )


def _lost(
    tied: dict[str, list[np.ndarray]], names: pd.Index, settings: Settings, per_problem: pd.DataFrame
) -> list[str]:
    """The significant differences that are none when some problems have these costs, in the order of `names`."""
    places = []
    for problem, decided in per_problem[per_problem["better"].notna()].groupby("problem", sort=False):
        if costs := tied.get(problem):
            a, b = names.get_indexer(decided["a"]), names.get_indexer(decided["b"])
            again = rank_sum_pairs(costs, a, b, exact=min(map(len, costs)) <= FEW_RUNS)
            lost = decided[again.p_value > settings.alpha]
            places += [f"{row.a} against {row.b} on {problem}" for row in lost.itertuples()]
    return places


def on_digits(runs: pd.DataFrame, settings: Settings, per_problem: pd.DataFrame) -> Iterator[str]:
    """Significant differences that come from one algorithm's values having fewer digits than another's."""
    values = tie_rounded(runs)
    changed = set(runs["problem"][np.isfinite(values) & (values != runs["value"])])
    if not changed:
        return
    again = arrange(runs.assign(value=values), settings)
    tied = {problem: costs for problem, costs in zip(again.problems, again.costs, strict=True) if problem in changed}
    if places := _lost(tied, pd.Index(again.algorithms), settings, per_problem):
        yield (
            "Warning: the algorithms' values were saved with different numbers of digits, and some significant "
            f"differences are no more than that rounding: {listing(places)}. Round all values alike to make them ties."
        )


def on_negligible(
    samples: Samples, settings: Settings, per_problem: pd.DataFrame, pairs: pd.DataFrame
) -> Iterator[str]:
    """Significant differences that vanish once values within 1e-8 of zero tie."""
    if settings.floor and settings.floor >= NEGLIGIBLE:
        return
    names = pd.Index(samples.algorithms)
    tied = {
        problem: [tie_near_zero(sample, NEGLIGIBLE) for sample in costs]
        for problem, costs in zip(samples.problems, samples.costs, strict=True)
        if np.any(np.abs(np.concatenate(costs)) < NEGLIGIBLE)
    }
    places = _lost(tied, names, settings, per_problem)

    medians = samples.medians[samples.common]
    if np.any(np.abs(medians) < NEGLIGIBLE):
        raw, tied_medians = (dict(zip(names, m.T, strict=True)) for m in (medians, tie_near_zero(medians, NEGLIGIBLE)))
        for row in pairs[pairs["better"].notna()].itertuples():
            before, after = (signed_rank(m[row.a], m[row.b])[0] for m in (raw, tied_medians))
            if before <= settings.alpha < after:
                places.append(f"{row.a} against {row.b} across problems")
    if places:
        yield (
            f"Warning: some significant differences lie wholly below 1e-8, where round-off often decides: "
            f"{listing(places)}. With --floor 1e-8 such values are ties."
        )


def _penalty(tests: int, settings: Settings) -> float:
    """The factor by which the correction raises a small p-value at best, which is when all tests share it."""
    if settings.correction == "hommel":
        return 1.0  # no larger than Hochberg's, and slow to compute
    return max(1.0, round(adjust_p_values(np.full(tests, 1e-15), settings.correction)[0] / 1e-15))
