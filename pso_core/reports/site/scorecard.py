"""Is this variant better? The scorecard that opens its page, and that ends a run of the pipeline."""

import shlex
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pso_core.analysis.bias import BIASED, UNBIASED
from pso_core.analysis.scorecard import STANDARD, STRONG_OPPONENTS, Answer, Duel, overall
from pso_core.analysis.tuning import BETTER, NONE_SHOWN, WORSE
from pso_core.reports.comparison import sentences
from pso_core.reports.explanation import sentences as explained
from pso_core.reports.site import bias, variants
from pso_core.reports.site.results import Results, explanation_page, tuning_page, variant_page
from pso_core.reports.site.verdicts import NOT_RUN, Badge
from pso_core.reports.tuning import sentences as tuned
from pso_core.reports.wording import paragraph, percent, wrapped
from pso_core.wording import counted, listing

_TUNED = {BETTER: Badge.of(Answer.YES), WORSE: Badge.of(Answer.NO), NONE_SHOWN: Badge.of(Answer.UNCLEAR, "None shown")}
_OUT_OF_DATE = Badge.of(Answer.UNCLEAR, "Out of date")


class Row(NamedTuple):
    """`link` leads to the evidence. A row that was not run has the `command` that runs it."""

    question: str
    badge: Badge
    evidence: str = ""
    link: str = ""
    command: str = ""


def _not_run(results: Results, question: str, study: str) -> Row:
    """The command names this run's studies too, since a run shows only those that it names."""
    studies = ",".join(dict.fromkeys([*(other.name for other in results.studies), study]))
    settings = [f"studies={studies}", "scale=quick"] if results.quick else [f"studies={studies}"]
    command = shlex.join(["pso", "run", "--config", *settings])
    return Row(question, NOT_RUN, f"It needs the study {study}.", command=command)


def _chance(duel: Duel) -> str:
    if pd.isna(duel.low):
        return f"{percent(duel.a12)} of the time"
    text = f"{percent(duel.a12)} of the time (95% interval {percent(duel.low)} to {percent(duel.high)})"
    return text if duel.here else f"{text}, which is no significant difference"


def _at_the_defaults(duel: Duel) -> Badge:
    return Badge.of(duel.answer, "Yes, at the defaults" if duel.answer == Answer.YES else "")


def _own_rule(results: Results, name: str) -> Row | None:
    said = results.variants[name].as_standard
    return Row("A search rule of its own?", Badge.of(Answer.NO), said) if said and name != STANDARD else None


def _against_standard(results: Results, name: str) -> Row | None:
    question = "Better than standard PSO?"
    if name == STANDARD:
        return None
    if (duel := results.standings.against_standard(name)) is None:
        return _not_run(results, question, "arena")
    like = {1: "It is better", 0: "No difference is shown", -1: "It is worse"}[duel.like]
    evidence = (
        f"At an equal budget on {counted(duel.problems, 'problem')}, its run beats one of {results.title(STANDARD)} "
        f"{_chance(duel)}. {like} on problems like these."
    )
    if max(duel.here, duel.like) > 0:
        doubt = "" if name in results.tunings else ", so the gain may come from the parameters alone"
        evidence += f" Both ran at their defaults{doubt}."
    return Row(question, _at_the_defaults(duel), evidence, "#opponents")


def after_tuning(results: Results, name: str) -> Row | None:
    question = "Better than standard PSO when both are tuned?"
    if name == STANDARD:
        return None
    if (tuning := results.tunings.get(name)) is None:
        return Row(question, NOT_RUN, command=tuned.command(results.provenance, name))
    page, command = tuning_page(name), tuned.command(results.provenance, name)
    compared = {other: results.variants[other] for other in (name, STANDARD) if other in results.variants}
    if outdated := tuned.other_version(tuning, compared):
        return Row(question, _OUT_OF_DATE, outdated, page, command)
    other_size = tuned.other_size(tuning, results.provenance)
    unchecked = "" if name in results.variants else "No study here ran it, so its file may have changed since."
    evidence = paragraph(tuned.answer(tuning), tuned.unequal_terms(tuning), other_size, unchecked)
    return Row(question, _TUNED[tuning.against_standard().verdict], evidence, page, command if other_size else "")


def _against_strong(results: Results, name: str) -> Row:
    question = f"Better than the {'other ' if name in STRONG_OPPONENTS else ''}strong opponents?"
    if not (duels := results.standings.against_strong(name)):
        return _not_run(results, question, "arena")
    said = []
    for outcome, words in ((1, "It beats"), (-1, "It loses to"), (0, "No difference is shown from")):
        if rivals := [f"{results.title(d.rival)} ({percent(d.a12)})" for d in duels if d.here == outcome]:
            said.append(f"{words} {listing(rivals)}.")
    said.append("In brackets is how often its run wins.")
    answers = [duel.answer for duel in duels]
    if missing := [other for other in STRONG_OPPONENTS if other not in (name, *(duel.rival for duel in duels))]:
        said.append(f"Not run: {listing(missing)}.")
        answers = [Answer.PARTLY if answer == Answer.YES else answer for answer in answers]
    return Row(question, Badge.of(overall(answers)), paragraph(*said), "#opponents")


def _biased(results: Results, name: str) -> Row:
    question = "Biased towards the optimum's usual place?"
    if (shift := results.standings.shift(name)) is None or results.bias_study is None:
        return _not_run(results, question, "bias")
    badges = {BIASED: Badge.of(Answer.NO, "Biased"), UNBIASED: Badge.of(Answer.YES, "Unbiased")}
    evidence = paragraph(
        bias.effect_sentence(shift), bias.gain_sentence(results.bias_study, shift), bias.axes_sentence(shift)
    )
    return Row(question, badges.get(shift.moved.verdict, Badge.of(Answer.UNCLEAR)), evidence, "#moved")


def _under_constraints(results: Results, name: str) -> Row | None:
    question = "Better than standard PSO under constraints?"
    if name == STANDARD:
        return None
    if (duel := results.standings.under_constraints(name)) is None:
        return _not_run(results, question, "designs")
    study = results.study(str(results.standings.designs))
    assert study.view, "a duel comes from the study's comparison"
    failed = [problem for problem, algorithm in study.view.infeasible if algorithm == name]
    evidence = paragraph(
        f"On {counted(duel.problems, 'problem')}, its run beats one of {results.title(STANDARD)} {_chance(duel)}.",
        f"It comes {sentences.place(study.view, name)}.",
        f"Some of its runs end infeasible, on {counted(len(failed), 'problem')}."
        if failed
        else "All its runs end feasible.",
    )
    return Row(question, _at_the_defaults(duel), evidence, study.page)


def _parts(results: Results, name: str) -> Row | None:
    question, command = "Which of its parts help?", shlex.join(["pso", "explain", name])
    if (explanation := results.explanation_of(name)) is None:
        return Row(question, NOT_RUN, command=command) if results.variants[name].parameters else None
    page, where = explanation_page(explanation.key), ""
    if explanation.key != name:
        where, command = (
            f"In the study {explanation.about['study']}:",
            f"{command} --study {explanation.about['study']}",
        )
    if explanation.about["digest"] != results.variants[name].digest:
        evidence = "It was explained for another version of its file."
        return Row(question, _OUT_OF_DATE, evidence, page, command)
    helping = len(explained.helping(explanation))
    badge = Badge.of(Answer.YES, counted(helping, "part")) if helping else Badge.of(Answer.UNCLEAR, "None shown")
    return Row(question, badge, paragraph(where, *explained.verdicts(explanation)), page)


# A row is a function of the results and a variant's name. It returns None where its question does not apply.
ROWS: list[Callable[[Results, str], Row | None]] = [
    _own_rule,
    _against_standard,
    after_tuning,
    _against_strong,
    _biased,
    _under_constraints,
    _parts,
]


def rows(results: Results, name: str) -> list[Row]:
    return [found for ask in ROWS if (found := ask(results, name))]


def standing(results: Results, name: str) -> str:
    """Its place in the arena; without one, in the first study that compares it."""
    for study, view, label in variants.entries(results, name)[:1]:
        place = f"In {study.title}, {view.title(label)} comes {sentences.place(view, label)}."
        tests = sentences.standing(view, label)
        if study is results.arena and view.with_control:
            tests = (
                f"The ranking's tests are {view.corrected} over {view.all_pairs}, and the scorecard's over "
                f"{view.family(label)}."
            )
        return paragraph(place, tests, view.legend)
    return "No study in this run tests it against another algorithm."


def as_text(results: Results, name: str) -> str:
    lines = [name]
    for question, badge, evidence, _, command in rows(results, name):
        lines.append(f"  {question} {badge.text}.")
        if evidence:
            lines.append(wrapped(evidence, "      "))
        if command:
            lines[-1] += f" Run: {command}"
    return "\n".join([*lines, wrapped(standing(results, name), "  ")])


def closing_words(results: Path, reports: Path) -> str:
    """What a run ends with: the scorecard of each of the user's variants, and its page."""
    found = Results(results)
    own = [name for name, variant in found.variants.items() if not variant.built_in]
    return "\n\n".join(f"{as_text(found, name)}\n  See {Path(reports) / variant_page(name)}" for name in own)
