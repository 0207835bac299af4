"""From a table of results to every statistic on it."""

from dataclasses import replace

import pandas as pd

from pso_core.errors import UserError
from pso_core.statistics import caveats, mean_ranks, pairwise, spoilers
from pso_core.statistics.given import Results
from pso_core.statistics.groups import alike_groups
from pso_core.statistics.over_time import over_time
from pso_core.statistics.result import Comparison
from pso_core.statistics.samples import arrange, summarise
from pso_core.statistics.settings import Settings
from pso_core.statistics.understood import understand
from pso_core.statistics.welch import welch_tests
from pso_core.wording import counted, listing


def compare_results(results: Results, settings: Settings) -> Comparison:
    """Compare results that a reader has checked."""
    settings = _complete(settings, results)
    samples = arrange(results.runs, settings)
    summary = summarise(samples, settings)
    tests = pairwise.problem_tests(samples, settings)
    per_problem = pairwise.within_problems(samples, settings, tests)
    pairs = pairwise.across_problems(samples, settings, tests)
    low, high = mean_ranks.bootstrap_interval(samples.ranks, settings.alpha)
    ranks = pd.DataFrame(
        {"algorithm": samples.algorithms, "mean_rank": samples.ranks.mean(axis=0), "low": low, "high": high}
    )
    friedman = mean_ranks.friedman(samples.ranks)
    ecdf, ert, curve_notes = over_time(results.curves, samples, settings)
    welch, welch_notes = welch_tests(results.runs, samples, settings)
    problems, algorithms = samples.ranks.shape

    notes = [
        *spoilers.on_input(results, settings),
        *caveats.on_disagreement(settings, pairs),
        *caveats.on_coverage(samples, summary),
        *caveats.on_floor(results.runs, settings),
        *caveats.on_units(samples, settings),
        *caveats.on_negligible(samples, settings, per_problem, pairs),
        *caveats.on_digits(results.runs, settings, per_problem),
        *caveats.on_power(samples, settings, per_problem, pairs),
        *welch_notes,
        *caveats.on_related_problems(samples, settings),
        *caveats.on_friedman(friedman, samples, settings),
        *caveats.on_approximation(pairwise.left_approximate(tests)),
        *caveats.on_method(settings),
        *curve_notes,
    ]
    return Comparison(
        summary=summary,
        per_problem=per_problem,
        win_tie_loss=pairwise.win_tie_loss(samples, settings, per_problem),
        ranks=ranks,
        friedman=friedman,
        pairs=pairs,
        groups=alike_groups(ranks, pairs),
        ecdf=ecdf,
        ert=ert,
        notes=tuple(map(str, notes)),
        problems=problems,
        critical_difference=(
            None if friedman.empty else mean_ranks.critical_difference(algorithms, problems, settings.alpha)
        ),
        family=_family(settings, per_problem),
        alpha=float(settings.alpha),
        correction=settings.correction,
        post_hoc=settings.post_hoc,
        control=settings.control,
        floor=settings.floor,
        target=settings.target,
        rope=float(settings.rope),
        maximize=settings.maximize,
        welch=welch,
        understood=understand(results, summary, settings),
    )


def _complete(settings: Settings, results: Results) -> Settings:
    """Fill in what the input itself says, and find the control among its algorithms."""
    if settings.maximize and results.maximize is False:
        raise UserError("These results are errors or were minimised, so smaller is better. Leave out --maximize.")
    maximize = bool(settings.maximize or results.maximize)
    floor = results.floor if settings.floor is None else float(settings.floor) or None
    target = floor if settings.target is None and not maximize else settings.target

    control = settings.control
    if control is not None:
        names = sorted(results.runs["algorithm"].unique())
        similar = [name for name in names if name.casefold() == str(control).strip().casefold()]
        if control not in names and len(similar) != 1:
            raise UserError(f"The control {control!r} is none of the algorithms: {listing(names, 30)}.")
        control = control if control in names else similar[0]
    target = None if target is None else float(target)
    return replace(settings, maximize=maximize, floor=floor, target=target, control=control)


def _family(settings: Settings, per_problem: pd.DataFrame) -> str:
    pairs = "every pair" if settings.control is None else f"every pair with {settings.control}"
    if settings.family == "problem":
        return f"the tests of each problem apart ({pairs})"
    if settings.family == "pair":
        return "each pair's problems apart"
    return f"one family of {counted(len(per_problem), 'test')} ({pairs}, on every problem)"
