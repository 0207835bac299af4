"""The tables of pairwise tests, within problems and across them."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pso_core.statistics.a12_over_functions import TypicalA12, a12_over_functions
from pso_core.statistics.a12_over_runs import a12_over_runs
from pso_core.statistics.bayesian import bayesian_signed_rank, relative_advantage
from pso_core.statistics.corrections import adjust_p_values, adjust_with_each_as_control
from pso_core.statistics.inputs import Settings
from pso_core.statistics.mean_ranks import mean_rank_p_values
from pso_core.statistics.power import untied_variance
from pso_core.statistics.rank_sums import PairTests, a12_interval, detectable_in_one, is_exact, rank_sum_pairs
from pso_core.statistics.samples import Samples, arrange
from pso_core.statistics.signed_rank import signed_rank
from pso_core.statistics.ties import advantage

# An exact test with ties takes time in the fourth power of the runs. A comparison makes as many as cost this much,
# some seconds; if it needs more, only those with few runs are exact.
MOST_TIED_WORK = 25_000 * 64**4
FEW_RUNS = 8


def problem_tests(samples: Samples, settings: Settings) -> PairTests:
    """Arrays [problem, pair], NaN where one of the pair lacks the problem. The p-values are approximate."""
    first, second = _pairs(samples, settings)
    shared = (samples.runs[:, first] > 0) & (samples.runs[:, second] > 0)
    if samples.runs.max() == 1:
        lead = np.sign(advantage(samples.medians[:, first], samples.medians[:, second]))
        return PairTests(*(np.where(shared, part, np.nan) for part in (1, (1 + lead) / 2, 0, lead**2 / 4, 1, 1)))
    tests = np.full((len(PairTests._fields), *shared.shape), np.nan)
    for problem in np.flatnonzero(shared.any(axis=1)):
        chosen = shared[problem]
        tests[:, problem, chosen] = rank_sum_pairs(samples.costs[problem], first[chosen], second[chosen], exact=False)
    return PairTests(*tests)


def too_costly_to_be_exact(tests: PairTests) -> np.ndarray:
    """[problem, pair]: the tests with ties that are approximated, because this comparison has too many of them."""
    m, n = tests.runs_a, tests.runs_b
    tied = (tests.shuffled_variance > 0) & (tests.shuffled_variance < untied_variance(m, n) * (1 - 1e-9))
    costly = tied & is_exact(m, n) & (np.minimum(m, n) > FEW_RUNS)
    return costly & (np.sum(np.maximum(m + n, 50)[costly] ** 4) > MOST_TIED_WORK)


def within_problems(samples: Samples, settings: Settings, tests: PairTests) -> pd.DataFrame:
    """The `per_problem` table of a comparison."""
    first, second = _pairs(samples, settings)
    testable = ~np.isnan(tests.a12) & (samples.runs.max() > 1)
    p_values, exact = (
        tests.p_value.copy(),
        testable & is_exact(tests.runs_a, tests.runs_b) & ~too_costly_to_be_exact(tests),
    )
    for row in np.flatnonzero(exact.any(axis=1)):
        p_values[row, exact[row]] = rank_sum_pairs(samples.costs[row], first[exact[row]], second[exact[row]]).p_value

    problem, pair = np.nonzero(testable)
    made = PairTests(*(column[testable] for column in tests._replace(p_value=p_values)))
    family = {"all": np.zeros_like(pair), "problem": problem, "pair": pair}[settings.family]
    adjusted, sizes = np.empty(len(pair)), np.empty(len(pair))
    for members in np.split(np.argsort(family, kind="stable"), np.cumsum(np.bincount(family))[:-1]):
        adjusted[members], sizes[members] = adjust_p_values(made.p_value[members], settings.correction), len(members)
    low, high = a12_interval(made, settings.alpha)

    a, b = samples.algorithms[first[pair]], samples.algorithms[second[pair]]
    names = {"problem": samples.problems[problem], "a": a, "b": b}
    table = {column: pd.array(values, dtype="str") for column, values in names.items()}
    table |= {"p_value": made.p_value, "p_adjusted": adjusted, "a12": made.a12, "a12_low": low, "a12_high": high}
    table["better"] = _better(a, b, made.a12 - 0.5, adjusted <= settings.alpha)
    table["detectable"] = detectable_in_one(made.runs_a, made.runs_b, settings.alpha, settings.alpha_divisor(sizes))
    return pd.DataFrame(table)


def _on_these_problems(samples: Samples, settings: Settings, tests: PairTests, parts: int = 1) -> dict[str, Any]:
    """The mean A12 and its test, uncorrected. `parts` is the number of such tables that form one family."""
    first, second = _pairs(samples, settings)
    found = a12_over_runs(tests, settings.alpha, settings.alpha_divisor(parts * len(first)))
    table = {"a": samples.algorithms[first], "b": samples.algorithms[second]}
    table["problems"] = np.count_nonzero(~np.isnan(tests.a12), axis=0)
    table |= {"a12": found["a12"], "a12_low": found["low"], "a12_high": found["high"]}
    table |= {"detectable_here": found["detectable"], "p_here": found["p_value"]}
    if settings.each_as_control:
        family = settings.alpha_divisor(parts * (len(samples.algorithms) - 1))
        table["detectable_here_control"] = a12_over_runs(tests, settings.alpha, family)["detectable"]
    return table


def control_verdicts(pairs: Any, test: str, lead: ArrayLike, correction: str, alpha: float) -> dict[str, Any]:
    """The columns `p_TEST_control_a` and `better_TEST_control_a`, and those for `b`. `lead` is positive for `a`."""
    a, b = np.asarray(pairs["a"]), np.asarray(pairs["b"])
    columns: dict[str, Any] = {}
    for side, adjusted in zip("ab", adjust_with_each_as_control(a, b, pairs[f"p_{test}"], correction), strict=True):
        better = _better(a, b, np.asarray(lead), adjusted <= alpha)
        columns |= {f"p_{test}_control_{side}": adjusted, f"better_{test}_control_{side}": better}
    return columns


def _verdicts(pairs: Any, test: str, lead: ArrayLike, settings: Settings) -> dict[str, Any]:
    """The columns `p_TEST_adjusted` and `better_TEST`, from the columns `a`, `b` and `p_TEST` of `pairs`."""
    adjusted = adjust_p_values(pairs[f"p_{test}"], settings.correction)
    better = _better(np.asarray(pairs["a"]), np.asarray(pairs["b"]), np.asarray(lead), adjusted <= settings.alpha)
    controls = (
        control_verdicts(pairs, test, lead, settings.correction, settings.alpha) if settings.each_as_control else {}
    )
    return {f"p_{test}_adjusted": adjusted, f"better_{test}": better, **controls}


def across_problems(samples: Samples, settings: Settings, tests: PairTests) -> pd.DataFrame:
    """The `pairs` table of a comparison."""
    first, second = _pairs(samples, settings)
    found = _on_these_problems(samples, settings, tests)
    found |= _verdicts(found, "here", found["a12"] - 0.5, settings)

    by_pair = a12_over_functions(tests, samples.functions, settings.alpha, settings.alpha_divisor(len(first)))
    like = dict(zip(TypicalA12._fields, map(np.array, zip(*by_pair, strict=True)), strict=True))
    found |= {"functions": like["functions"], "a12_like": like["a12"]}
    found |= {"a12_like_low": like["low"], "a12_like_high": like["high"]}
    found |= {"detectable_like": like["detectable"], "p_like": like["p_value"]}
    found |= _verdicts(found, "like", like["lead"], settings)
    if settings.each_as_control:
        family = settings.alpha_divisor(len(samples.algorithms) - 1)
        by_pair = a12_over_functions(tests, samples.functions, settings.alpha, family)
        found["detectable_like_control"] = [pair.detectable for pair in by_pair]

    medians = samples.medians[samples.common].T
    p_value, lead = np.array([signed_rank(medians[i], medians[j]) for i, j in zip(first, second, strict=True)]).T
    found["p_medians"] = p_value
    found |= _verdicts(found, "medians", lead, settings)

    if settings.post_hoc == "mean_rank":
        mean_rank = samples.ranks.mean(axis=0)
        lead = mean_rank[second] - mean_rank[first]
        p_value = mean_rank_p_values(lead, *medians.shape)
    elif settings.post_hoc == "a12":
        p_value, lead = like["p_value"], like["lead"]
    adjusted = adjust_p_values(p_value, settings.correction)
    chances = bayesian_signed_rank(relative_advantage(medians[first], medians[second]), settings.rope)

    table = {"a": found["a"], "b": found["b"], "p_value": p_value, "p_adjusted": adjusted}
    table["better"] = _better(found["a"], found["b"], lead, adjusted <= settings.alpha)
    return pd.DataFrame(table | dict(zip(["p_a_better", "p_equivalent", "p_b_better"], chances.T, strict=True)) | found)


def one_test(pairs: pd.DataFrame, test: str) -> pd.DataFrame:
    """`pairs`, with the test "here", "like" or "medians" under the names that a table of a single test has."""
    names = {"p_value": f"p_{test}", "p_adjusted": f"p_{test}_adjusted"}
    names |= {name: f"{name}_{test}" for name in ("better", "outcome", "detectable")}
    return pairs.assign(**{name: pairs[column] for name, column in names.items() if column in pairs})


def win_tie_loss(samples: Samples, settings: Settings, per_problem: pd.DataFrame) -> pd.DataFrame:
    """The `win_tie_loss` table of a comparison."""
    names = pd.Index(samples.algorithms)
    first, second = _pairs(samples, settings)
    wins = np.zeros((len(names), len(names)), dtype=int)
    if per_problem.empty:
        lead = advantage(samples.medians[:, first], samples.medians[:, second])
        wins[first, second], wins[second, first] = (lead > 0).sum(axis=0), (lead < 0).sum(axis=0)
    else:
        won = per_problem[per_problem["better"].notna()]
        a, b, winner = (names.get_indexer(won[column]) for column in ("a", "b", "better"))
        np.add.at(wins, (winner, a + b - winner), 1)

    present = (samples.runs > 0).astype(int)
    tested = np.zeros_like(wins)
    tested[first, second] = tested[second, first] = 1
    a, b = np.nonzero(tested)
    ties = present.T @ present - wins - wins.T
    return pd.DataFrame({"a": names[a], "b": names[b], "wins": wins[a, b], "ties": ties[a, b], "losses": wins[b, a]})


def _pairs(samples: Samples, settings: Settings) -> tuple[np.ndarray, np.ndarray]:
    if settings.control is None:
        first, second = np.triu_indices(len(samples.algorithms), 1)
        return first, second
    is_control = samples.algorithms == settings.control
    others = np.flatnonzero(~is_control)
    return np.full_like(others, is_control.argmax()), others


def _better(a: np.ndarray, b: np.ndarray, lead: np.ndarray, significant: np.ndarray) -> pd.Series:
    return pd.Series(np.where(significant & (lead != 0), np.where(lead > 0, a, b), np.array(None)), dtype="str")


def breakdown(parts: Mapping[tuple[str, str], pd.DataFrame], settings: Settings) -> pd.DataFrame:
    """The test on these problems, for each part of a comparison and each pair. All parts form one family.

    `parts` holds runs (algorithm, problem, value) under keys such as ("dimensions", "10"), which become the columns
    `by` and `part`. The others are those of `pairs` for these problems, and `mean_rank_a` and `mean_rank_b`.
    """
    tables = []
    for (by, part), runs in parts.items():
        samples = arrange(runs, settings)
        pairs = _on_these_problems(samples, settings, problem_tests(samples, settings), len(parts))
        rank = dict(zip(samples.algorithms, samples.ranks.mean(axis=0), strict=True))
        pairs |= {f"mean_rank_{side}": [rank[name] for name in pairs[side]] for side in "ab"}
        tables.append(pd.DataFrame({"by": by, "part": part, **pairs}))
    table = pd.concat(tables, ignore_index=True)
    return table.assign(**_verdicts(table, "here", table["a12"] - 0.5, settings))
