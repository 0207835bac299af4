"""A tuning in words, for the scorecard, the page, the terminal and the manuscript alike."""

import shlex
from collections.abc import Callable, Mapping
from typing import Any

import yaml

from pso_core.analysis.tuning import BETTER, NONE_SHOWN, WORSE, TunedParameter, TunedTest, Tuning
from pso_core.reports.manuscript.citations import cite
from pso_core.reports.wording import effect, paragraph, percent, rounded_up, whole
from pso_core.studies.descriptions import VariantDescription
from pso_core.wording import counted, listing

Title = Callable[[str], str]  # gives the name under which an algorithm is printed
_KEYS = ("scale", "seed", "dimensions", "budget", "runs")  # of the configuration: those that a tuning depends on


def _keys(provenance: Mapping[str, Any]) -> list[str]:
    """Those that differ from the defaults, as `--config` takes them."""
    return sorted(pair for pair in provenance.get("configuration", "").split() if pair.partition("=")[0] in _KEYS)


def command(provenance: Mapping[str, Any], *names: str) -> str:
    """The one that tunes these variants at the size and seed of the results with this provenance."""
    keys = _keys(provenance)
    return shlex.join(["pso", "tune", *names, *(["--config", *keys] if keys else [])])


def other_version(tuning: Tuning, variants: Mapping[str, VariantDescription]) -> str:
    """A sentence, if the tuning read other files than the results that have these variants."""
    digests = tuning.about["digests"]
    if not (changed := [name for name in digests if name in variants and variants[name].digest != digests[name]]):
        return ""
    return (
        f"The tuning and the other results were made with different versions of {listing(changed)}. Repeat whichever "
        "of pso tune and pso run came before the edit."
    )


def other_size(tuning: Tuning, provenance: Mapping[str, Any]) -> str:
    """A sentence, if the tuning and the results with this provenance differ in their size or seed."""
    tuned, run = (" ".join(_keys(about)) or "the default size and seed" for about in (tuning.about, provenance))
    return "" if tuned == run else f"The tuning was made with {tuned}, but the other results with {run}."


def answer(tuning: Tuning, run: str = "its run") -> str:
    """The verdict, in one sentence."""
    test, dimensions = tuning.against_standard(), listing(tuning.about["size"]["dimensions"])
    found = (
        f"with both tuned in {dimensions} dimensions, {run} beats one of standard PSO {percent(test.a12)} of the "
        f"time ({1 - tuning.about['alpha']:.0%} interval {percent(test.a12_low)} to {percent(test.a12_high)})"
    )
    if test.verdict == WORSE:
        return f"After equal tuning it is worse: {found}."
    if test.verdict == BETTER and tuning.against_standard("neither").verdict == BETTER:
        return f"The gain survives equal tuning: {found}."
    if test.verdict == BETTER:
        return f"No gain is shown at the defaults, but there is one that survives equal tuning: {found}."
    if not test.a12_low <= 0.5 <= test.a12_high:
        return f"No gain is shown beyond tuning: {found}, but both are standard PSO, so that is the tuner's luck."
    least = percent(rounded_up(test.detectable))
    return (
        f"No gain is shown beyond tuning: {found}, and the test could reliably detect only a rate of {least} or more."
    )


def unequal_terms(tuning: Tuning) -> str:
    """A caveat that belongs beside the verdict."""
    if not tuned_parameters(tuning, tuning.about["variant"]):
        return "But it has no parameter to tune, so only standard PSO could gain."
    if not (restated := tuning.about["restated"]):
        return ""
    return (
        f"Its file states its own ranges for {listing(restated)}, while standard PSO kept the usual ones; a range "
        "that is narrowed to good values gives a head start."
    )


def _a12(test: TunedTest) -> str:
    return f"A12 {effect(test.a12, test.a12_low, test.a12_high)}"


def tuned_parameters(tuning: Tuning, algorithm: str) -> list[TunedParameter]:
    """The most important first."""
    return sorted((one for one in tuning.parameters[algorithm] if one.range), key=lambda one: -(one.importance or 0))


def gains(tuning: Tuning, title: Title = str) -> list[str]:
    """For the variant, standard PSO and each rival, whether tuning beat its defaults."""
    said = []
    for name in tuning.parameters:
        test = tuning.against_defaults(name)
        if not tuned_parameters(tuning, name):
            said.append(f"{title(name)} has no parameter to tune, and ran as it is.")
        elif test.verdict == BETTER:
            said.append(f"Tuning improved {title(name)} on its defaults: {_a12(test)}.")
        else:
            how = "" if test.verdict == NONE_SHOWN else ", and on unseen functions it did worse"
            said.append(f"Tuning did not beat the defaults of {title(name)}{how}: {_a12(test)}.")
    return said


def failures(tuning: Tuning, title: Title = str) -> list[str]:
    return [
        f"{counted(cost.failed, 'candidate')} of {title(name)} raised an error, and so lost; TUNING in its file can "
        f"rule out such values. The first error: {cost.failure}"
        for name, cost in tuning.costs.items()
        if cost.failed
    ]


def cost(tuning: Tuning, title: Title = str) -> str:
    spent = listing((f"{whole(one.evaluations)} for {title(name)}" for name, one in tuning.costs.items()), 30)
    return f"In evaluations, the {tuning.about['size']['tunings']} tunings together cost {spent}, without the tests."


def method(tuning: Tuning) -> str:
    """It holds the marks of `citations.cite`."""
    about, size = tuning.about, tuning.about["size"]
    return paragraph(
        f"Each algorithm was tuned {size['tunings']} times, independently and with the same budget.",
        f"The {size['functions']} BBOB functions{cite('bbob')} were split into two halves in {size['splits']} ways.",
        f"On each half, the tree-structured Parzen estimator of Optuna{cite('akiba2019')}, with successive halving, "
        f"had {size['tries']} tries of one candidate on one function, in {listing(size['dimensions'])} dimensions "
        f"and with {listing(map(whole, size['evaluations']))} evaluations a run.",
        "On fresh runs, the best candidates then met the algorithm's defaults, and the other side's defaults for the "
        "parameters that it shares with standard PSO.",
        f"The winner was tested on the other half, with {counted(size['runs'], 'fresh run')} on each function.",
        "So each split gives one A12 from functions and seeds that its tunings never saw.",
        "We report the mean over the splits with Student's interval, which covers the tuner's luck as well as the "
        "runs'. A difference is shown if the interval leaves out 0.5. It holds for these functions and this budget.",
        "The intervals against several rivals are Bonferroni-corrected." if about["rivals"][1:] else "",
        f"The master seed was {about['seed']}.",
    )


def study_file(tuning: Tuning) -> str:
    """A study of the arena's problems, with each algorithm that tuning improved. Empty if there is none."""
    improved = {
        f"{name}_tuned": {
            "variant": name,
            "tuned": True,
            "parameters": {p.name: p.value for p in tuned_parameters(tuning, name)},
        }
        for name in tuning.parameters
        if tuning.against_defaults(name).verdict == BETTER
    }
    study = {
        "title": "With tuned parameters",
        "extends": "arena",
        "variants": list(tuning.parameters),
        "algorithms": improved,
    }
    return yaml.safe_dump(study, sort_keys=False, default_flow_style=None, allow_unicode=True) if improved else ""
