"""Each paper's three verdicts, for a reader who knows none of our terms: a word each, a sentence, and pictures."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pso_core.analysis.papers import MOST, SOME, Method, PaperVerdict, Reproduction
from pso_core.analysis.scorecard import STANDARD, Answer
from pso_core.reports.figures import Figure
from pso_core.reports.plots.intervals import Estimate, Intervals
from pso_core.reports.plots.shares import Shares
from pso_core.reports.site.results import Results, Study
from pso_core.wording import counted, listing

QUESTIONS = (
    "Did its results reproduce?",
    "Does its gain survive a moved optimum?",
    "Does it beat standard PSO at an equal budget?",
)
_VERBS = {1: "beats", 0: "shows no gain over", -1: "loses to"}
_MARKS = {
    Answer.YES: ("✓", "good"),
    Answer.PARTLY: ("◐", "middling"),
    Answer.NO: ("✗", "bad"),
    Answer.UNCLEAR: ("?", "open"),
}


class Badge(NamedTuple):
    """An answer in a word or two. `tone` is a CSS class."""

    text: str
    sign: str
    tone: str

    @classmethod
    def of(cls, answer: Answer, text: str = "") -> "Badge":
        return cls(text or answer.capitalize(), *_MARKS[answer])


NOT_RUN = Badge.of(Answer.UNCLEAR, "Not run")


class PaperRow(NamedTuple):
    page: str
    methods: str
    title: str
    authors: str
    badges: tuple[Badge, Badge, Badge]
    why: str


def _authors(study: Study) -> str:
    """Such as "Xie et al. (2002)", from a citation that starts with the authors and the year."""
    head, year, _ = study.paper.citation.partition(")")
    names, bracket, date = head.rpartition(" (")
    if not (year and bracket and len(head) < 120):
        return study.name
    return f"{names.partition(', ')[0]} et al. ({date})" if ", " in names else head + year


def _methods(results: Results, verdict: PaperVerdict) -> str:
    """As the paper calls them, unless that label is one of its experiments', such as "DF_3"."""
    study = results.study(verdict.paper)
    if not all(method.has_defaults for method in verdict.methods):
        return listing(study.paper.proposes)
    return listing(results.title(method.variant) for method in verdict.methods)


def _how_many(part: int, whole: int) -> str:
    if part in (0, whole):
        return "all" if part else "none"
    if part >= 0.9 * whole:
        return "nearly all"
    return "most" if 2 * part > whole else "some" if part >= SOME * whole else "few"


def _numbers_clause(found: Reproduction) -> str:
    numbers = found.numbers
    if not numbers.total:
        return "We reran none of its numbers"
    strong, weak = (_how_many(count, numbers.total) for count in (numbers.strong, numbers.weak))
    if 2 * numbers.reproduced < numbers.total < 2 * found.otherwise:
        return "We had to depart from the text to reproduce most of its numbers"
    if numbers.strong >= MOST * numbers.total or (numbers.strong and not numbers.weak):
        return f"We reproduced {strong} of its numbers precisely"
    if not numbers.strong:
        return f"We reproduced {weak} of its numbers{', but only roughly' if numbers.weak else ''}"
    return f"We reproduced {strong} of its numbers precisely and {weak} only roughly"


def reproduction_clause(found: Reproduction) -> str:
    if not found.enough_runs:
        return "Our runs are too few to judge its results"
    text, held, claims = _numbers_clause(found), found.claims.count("supported"), len(found.claims)
    if not claims:
        return text
    if claims == 1:
        return f"{text}, and {'confirmed' if held else 'could not confirm'} its claim"
    return f"{text}, and confirmed {'all' if held == claims else held or 'none'} of its {claims} claims"


def _shift_clause(results: Results, method: Method) -> str:
    if (shift := method.shift) is None or shift.is_reference:
        return ""
    reference = shift.original.reference
    rival = "standard PSO" if reference == STANDARD else results.title(reference)
    rival += f" on a set of {counted(shift.moved.functions, 'function')}"
    before, after = (_VERBS[int(np.sign(lead))] for lead in (shift.lead_before, shift.lead_after))
    if before == after:
        return f"{after} {rival} wherever the optimum lies"
    if shift.lead_before > 0 and shift.survives == Answer.UNCLEAR:
        return f"beats {rival}, but not clearly once the optimum is moved"
    if shift.lead_before > 0:
        return f"beats {rival} only until the optimum is moved"
    return f"{after} {rival} with the optimum moved"


def _duel_clause(method: Method, named: bool) -> str:
    """`named` says whether the sentence has named standard PSO already."""
    if (duel := method.duel) is None:
        return ""
    rival = "it" if named else "standard PSO"
    text = f"{_VERBS[duel.here]} {rival} on a benchmark of {counted(duel.problems, 'problem')}"
    return f"{text}, at their default parameters" if duel.here > 0 else text


def _methods_clause(results: Results, verdict: PaperVerdict) -> str:
    alike: dict[str, list[str]] = {}
    for method in verdict.methods:
        moved = _shift_clause(results, method)
        said = ", and ".join(filter(None, [moved, _duel_clause(method, "standard PSO" in moved)]))
        if not method.has_defaults:
            said = "was not tested further with the paper's parameters"
        if said:
            alike.setdefault(said, []).append(results.title(method.variant))
    if len(alike) == 1 and len(next(iter(alike.values()))) == len(verdict.methods):
        return f"{'it' if len(verdict.methods) == 1 else 'each method'} {next(iter(alike))}"
    return "; ".join(f"{'each of ' if names[1:] else ''}{listing(names)} {said}" for said, names in alike.items())


def row(results: Results, verdict: PaperVerdict) -> PaperRow:
    study, methods = results.study(verdict.paper), verdict.methods
    badges = (
        Badge.of(verdict.reproduced),
        Badge.of(verdict.survives_shift) if any(method.shift for method in methods) else NOT_RUN,
        Badge.of(verdict.beats_standard) if any(method.duel for method in methods) else NOT_RUN,
    )
    why = "; ".join(filter(None, [reproduction_clause(verdict.reproduction), _methods_clause(results, verdict)]))
    return PaperRow(
        study.page, _methods(results, verdict) or study.name, study.title, _authors(study), badges, f"{why}."
    )


def rows(results: Results) -> list[PaperRow]:
    return [row(results, verdict) for verdict in results.papers.values()]


def pictures(results: Results) -> Iterator[Figure]:
    """One for each question that was put to some paper."""
    tallies = {row(results, paper).methods: paper.reproduction.numbers for paper in results.papers.values()}
    counts = {
        f"{name} ({n.total})": (n.strong, n.weak, n.total - n.reproduced) for name, n in tallies.items() if n.total
    }
    if counts:
        plot = Shares(tuple(counts), tuple(counts.values()), ("precisely", "only roughly", "not reproduced"))
        yield Figure("verdict-numbers", "How many of its published numbers did we reproduce?", plot)
    methods = {results.title(method.variant): method for paper in results.papers.values() for method in paper.methods}
    ratios = tuple(
        Estimate(name, shift.moved.ratio, shift.moved.low, shift.moved.high, -int(shift.is_biased))
        for name, method in methods.items()
        if (shift := method.shift)
    )
    if ratios:
        words = {0: "no bias found", -1: "biased"}
        drawn = Intervals(ratios, "Times as large, with 95% interval", tuple(words.items()), neutral=1.0, log=True)
        yield Figure("verdict-shift", "How does its error grow when the optimum is moved?", drawn)
    chances = tuple(
        Estimate(name, 100 * duel.a12, 100 * duel.low, 100 * duel.high, duel.here)
        for name, method in methods.items()
        if (duel := method.duel)
    )
    if chances:
        words = {1: "better", 0: "no difference shown", -1: "worse"}
        drawn = Intervals(chances, "Per cent of runs won, with 95% interval", tuple(words.items()), neutral=50.0)
        yield Figure("verdict-standard", "How often does it beat standard PSO?", drawn)
