"""The tables of pairwise tests, within problems and across them."""

import numpy as np
import pandas as pd

from pso_core.statistics.bayesian import bayesian_signed_rank, relative_advantage
from pso_core.statistics.corrections import adjust_p_values
from pso_core.statistics.mean_ranks import mean_rank_p_values
from pso_core.statistics.rank_sums import PairTests, a12_interval, rank_sum_pairs
from pso_core.statistics.samples import Samples
from pso_core.statistics.settings import Settings
from pso_core.statistics.signed_rank import signed_rank
from pso_core.statistics.ties import advantage


def within_problems(samples: Samples, settings: Settings) -> pd.DataFrame:
    """The `per_problem` table of a comparison."""
    first, second = _pairs(samples, settings)
    testable = (samples.runs[:, first] > 0) & (samples.runs[:, second] > 0) & (samples.runs.max() > 1)
    parts = [
        rank_sum_pairs(costs, first[chosen], second[chosen])
        for costs, chosen in zip(samples.costs, testable, strict=True)
        if chosen.any()
    ]
    tests = PairTests(*(np.hstack(parts) if parts else np.empty((len(PairTests._fields), 0))))
    families = [part.p_value for part in parts] if settings.family == "problem" and parts else [tests.p_value]
    adjusted = np.concatenate([adjust_p_values(family, settings.correction) for family in families])
    low, high = a12_interval(tests, settings.alpha)

    problem, pair = np.nonzero(testable)
    a, b = samples.algorithms[first[pair]], samples.algorithms[second[pair]]
    table = {"problem": samples.problems[problem], "a": a, "b": b, "p_value": tests.p_value, "p_adjusted": adjusted}
    table |= {"a12": tests.a12, "a12_low": low, "a12_high": high}
    table["better"] = _better(a, b, tests.a12 - 0.5, adjusted <= settings.alpha)
    return pd.DataFrame(table).astype(dict.fromkeys(["problem", "a", "b"], "str"))


def across_problems(samples: Samples, settings: Settings) -> pd.DataFrame:
    """The `pairs` table of a comparison."""
    first, second = _pairs(samples, settings)
    medians = samples.medians[samples.common].T
    if settings.post_hoc == "mean_rank":
        mean_rank = samples.ranks.mean(axis=0)
        lead = mean_rank[second] - mean_rank[first]
        p_value = mean_rank_p_values(lead, *medians.shape)
    else:
        p_value, lead = np.array([signed_rank(medians[i], medians[j]) for i, j in zip(first, second, strict=True)]).T
    adjusted = adjust_p_values(p_value, settings.correction)
    chances = bayesian_signed_rank(relative_advantage(medians[first], medians[second]), settings.rope)

    a, b = samples.algorithms[first], samples.algorithms[second]
    table = {"a": a, "b": b, "p_value": p_value, "p_adjusted": adjusted}
    table["better"] = _better(a, b, lead, adjusted <= settings.alpha)
    return pd.DataFrame(table | dict(zip(["p_a_better", "p_equivalent", "p_b_better"], chances.T, strict=True)))


def win_tie_loss(samples: Samples, settings: Settings, per_problem: pd.DataFrame) -> pd.DataFrame:
    """The `win_tie_loss` table of a comparison."""
    names = pd.Index(samples.algorithms)
    first, second = _pairs(samples, settings)
    wins = np.zeros((len(names), len(names)), dtype=int)
    if per_problem.empty:
        lead = advantage(samples.medians[:, first], samples.medians[:, second])
        wins[first, second], wins[second, first] = (lead > 0).sum(axis=0), (lead < 0).sum(axis=0)
    else:
        decided = per_problem[per_problem["better"].notna()]
        a, b, winner = (names.get_indexer(decided[column]) for column in ("a", "b", "better"))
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
    return pd.Series(np.where(lead > 0, a, b), dtype="str").where(significant & (lead != 0))
