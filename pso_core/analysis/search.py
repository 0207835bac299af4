"""How an algorithm searches: its diversity and exploration over the budget, and where its population stood.

Nothing of this is stored with the runs. They are made again from their seeds.
"""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from pso_core.plugins.variant import load_variant
from pso_core.problems.boxes import ends
from pso_core.problems.catalogue import load_function
from pso_core.settings import Setting

if TYPE_CHECKING:
    from pso_core.engine.recorder import Iteration

MOST_PROBLEMS = 4
_RUNS = 5  # of a compiled variant on a built-in function. Others may be slow, and get one
_TIMES, _POSITIONS = 60, 600  # in a curve, and in a history


class Search(NamedTuple):
    """One algorithm on one problem. It holds plain lists, so that JSON can store it."""

    runs: int
    is_swarm: bool
    # Rows of evaluations, and then the median and the quartiles over the runs.
    diversity: list[list[float]]
    exploration: list[list[float]]  # per cent of the run's largest diversity
    # In the first two coordinates, or in the only one.
    box: list[list[float]]  # (low, high) for each
    history: list[list[float]]  # of run 0: rows of the share of the budget, and a position


def some_problems(settings: Mapping[str, Setting]) -> list[str]:
    """A few, without regard to any result: the middle size of each function, and functions from across the suite."""
    if len(settings) <= MOST_PROBLEMS:
        return list(settings)
    sizes: dict[tuple[str, str], list[str]] = {}
    for problem, setting in settings.items():
        sizes.setdefault((setting.function, setting.placement), []).append(problem)
    middle = [problems[len(problems) // 2] for problems in sizes.values()]
    return [middle[k] for k in np.unique(np.linspace(0, len(middle) - 1, MOST_PROBLEMS).round().astype(int))]


def _whole_iterations(trace: list["Iteration"], is_swarm: bool) -> list["Iteration"]:
    """The end of the budget may cut a batch down to a few points, whose diversity says little."""
    is_cut = not is_swarm and len(trace) > 1 and 2 * len(trace[-1].positions) < len(trace[-2].positions)
    return trace[:-1] if is_cut else trace


def _history(trace: list["Iteration"], budget: int) -> list[list[float]]:
    """Positions from all over the run. They are drawn by lot, since even steps could meet only one particle."""
    shares = np.repeat([one.evaluations / budget for one in trace], [len(one.positions) for one in trace])
    rows = np.column_stack([shares, np.concatenate([one.positions for one in trace])])
    return rows[np.sort(np.random.default_rng(0).permutation(len(rows))[:_POSITIONS])].tolist()


def _search(setting: Setting, runs: int) -> Search:
    from pso_core.engine.runner import trace_run  # loads numba, which reading a stored search does not need

    variant, function, budget = load_variant(setting.variant), load_function(setting.function), setting.budget
    traces = [trace_run(variant, function, setting, run, coordinates=2) for run in range(runs)]
    traces = [_whole_iterations(trace, variant.is_swarm) for trace in traces]
    times = np.linspace(max(trace[0].evaluations for trace in traces), budget.evaluations, _TIMES)
    diversity, exploration = [], []
    for trace in traces:
        values = np.array([one.diversity for one in trace])
        diversity.append(values[np.searchsorted([one.evaluations for one in trace], times, "right") - 1])
        exploration.append(100 * diversity[-1] / (np.nanmax(values) or 1.0))

    def summary(curves: list[np.ndarray]) -> list[list[float]]:
        return np.column_stack([times, *np.quantile(curves, [0.5, 0.25, 0.75], axis=0)]).tolist()

    box = np.column_stack(ends(setting.bounds, setting.dimensions))[:2].tolist()
    history = _history(traces[0], budget.evaluations)
    return Search(runs, variant.is_swarm, summary(diversity), summary(exploration), box, history)


def searches(settings: Mapping[str, Sequence[Setting]], most_runs: int) -> dict[str, list[Search]]:
    """For each problem, a search for each of its settings. They are the first runs of those settings."""
    every = [setting for own in settings.values() for setting in own]
    is_quick = all(load_variant(s.variant).is_compiled and load_function(s.function).shares_process for s in every)
    runs = min(most_runs, _RUNS if is_quick else 1)
    with np.errstate(all="ignore"):  # without walls, a swarm may fly off to infinity
        return {problem: [_search(setting, runs) for setting in own] for problem, own in settings.items()}
