"""Refuses a study whose parts do not fit together."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace

from pso_core.errors import UserError
from pso_core.plugins.discovery import unknown, variant_files
from pso_core.plugins.parameters import of_class, resolve
from pso_core.problems.catalogue import function_names
from pso_core.studies.documents import blame
from pso_core.studies.points import Point, select
from pso_core.studies.published import SIZES, Number
from pso_core.studies.records import AS_PRINTED, Change, Filter, Study
from pso_core.swarm import Standard
from pso_core.wording import listing

Keys = tuple[object, ...]
Use = tuple[Keys, str, Iterable[str | None]]  # where names are used, what they name, and the names


def _in_filter(keys: Keys, wanted: Filter) -> Iterator[Use]:
    return (((*keys, kind), kind, wanted.get(kind, [])) for kind in ("algorithm", "problem", "experiment"))


def _in_change(keys: Keys, change: Change) -> Iterator[Use]:
    yield (*keys, "algorithms"), "algorithm", change.algorithms
    yield (*keys, "problems"), "problem", change.problems
    for label, problem in change.problems.items():
        yield (*keys, "problems", label), "function", [problem.function]


def _uses_of_names(study: Study) -> Iterator[Use]:
    yield ("variants",), "variant", study.variants
    for label, algorithm in study.algorithms.items():
        yield ("algorithms", label, "variant"), "variant", [algorithm.variant]
        yield ("algorithms", label, "start"), "problem", algorithm.start
    for label, problem in study.problems.items():
        yield ("problems", label), "function", [problem.function]
    yield ("paper", "proposes"), "algorithm", study.paper.proposes if study.paper else []
    yield ("bias", "reference"), "algorithm", [study.bias.reference] if study.bias else []
    for name, experiment in study.experiments.items():
        yield ("experiments", name, "algorithms"), "algorithm", experiment.algorithms
        yield ("experiments", name, "problems"), "problem", experiment.problems
    for name, reading in study.readings.items():
        yield from _in_change(("readings", name), reading)
        yield from _in_filter(("readings", name, "only"), reading.only)
        for wanted in reading.chosen_on:
            yield from _in_filter(("readings", name, "chosen_on"), wanted)
    for name, search in study.searches.items():
        yield ("searches", name, "reading"), "reading", [search.reading]
        yield from _in_filter(("searches", name, "where"), search.where)
        for label, change in search.candidates.items():
            yield from _in_change(("searches", name, "candidates", label), change)
        for axis, choices in search.grid.items():
            for label, change in choices.items() if isinstance(choices, dict) else ():
                yield from _in_change(("searches", name, "grid", axis, label), change)
    for k, claim in enumerate(study.claims):
        yield from _in_filter(("claims", k, "where"), claim.where)
    for name, figure in study.figures.items():
        yield from _in_filter(("figures", name, "where"), figure.where)


def _conflicts(study: Study) -> Iterator[tuple[Keys, str]]:
    """Keys that do not go together."""
    if not study.algorithms:
        yield ("algorithms",), "name at least one, or list `variants`, or set `every_variant: true`."
    if study.variants and study.every_variant:
        yield ("variants",), "give either `variants` or `every_variant`, not both."
    if study.bias and study.bias.reference not in study.algorithms and study.variants:
        yield ("variants",), f"add {study.bias.reference}: the study compares each algorithm with it."
    for k, claim in enumerate(study.claims):
        if claim.at and claim.reach:
            yield ("claims", k), "give either `at` or `reach`, not both."
        if claim.paired and len(claim.algorithms) != len(claim.against):
            yield ("claims", k), "`paired` needs as many names in `against` as in `algorithms`."
    for name, search in study.searches.items():
        if search.purpose == "assumptions" and search.reading != AS_PRINTED:
            yield ("searches", name, "reading"), "assumptions are varied only as printed."
    for k, (name, reading) in enumerate(study.readings.items()):
        if reading.reading == AS_PRINTED:
            continue
        if reading.reading not in list(study.readings)[:k]:
            yield ("readings", name, "reading"), f"{reading.reading!r} is not among the readings above this one."
        elif reading.only or study.readings[reading.reading].only:
            yield ("readings", name, "reading"), "neither of the two readings may have `only`."


def check_study(study: Study) -> None:
    for keys, conflict in _conflicts(study):
        with blame(study.file, *keys):
            raise UserError(conflict)
    with blame(study.file, "parameters"):
        resolve(of_class(Standard), study.parameters)
    known: dict[str, Collection[str]] = {
        "variant": variant_files(),
        "function": function_names(),
        "algorithm": study.algorithms,
        "problem": study.problems,
        "experiment": study.experiments,
        "reading": study.readings,
    }
    for keys, kind, names in _uses_of_names(study):
        for name in names:
            if name is not None and name not in known[kind]:
                with blame(study.file, *keys):
                    raise unknown(kind, name, known[kind])


def check_coverage(study: Study, every: list[Point]) -> None:
    """Refuse a figure, a claim or a published number for which the experiments make no runs."""
    for name, figure in study.figures.items():
        points = select(study, every, figure.where, "figures", name, "where")
        along = {"iteration": lambda p: 0, "dimensions": lambda p: p.dimensions, "sweep": lambda p: p.swept}
        places = {(p.algorithm, along[figure.x](p)) for p in points}
        with blame(study.file, "figures", name):
            if figure.x == "sweep" and not all(isinstance(p.sweep, int | float) for p in points):
                raise UserError("`x: sweep` needs an experiment that sweeps a number.")
            if figure.x == "sweep" and any(len(p.swept_values) > 1 for p in points):
                raise UserError("`x: sweep` takes one swept parameter. Two get their heat maps without a figure.")
            if len(places) < len({replace(p, experiment="", runs=0) for p in points}):
                raise UserError("`where` leaves more than one curve per algorithm. Narrow it.")
    for k, claim in enumerate(study.claims):
        points = select(study, every, claim.where, "claims", k, "where")
        labels = {name for point in points for name in (point.label, point.algorithm)}
        if missing := [name for name in (*claim.algorithms, *claim.against) if name not in labels]:
            with blame(study.file, "claims", k):
                raise UserError(f"{missing[0]!r} is not among the algorithms there: {', '.join(sorted(labels))}.")
    for number in study.published:
        with blame(study.file, "paper", f"published, line {number.line}"):
            _check_number(study, every, number)


def _check_number(study: Study, every: list[Point], number: Number) -> None:
    if number.algorithm not in study.algorithms:
        raise unknown("algorithm", number.algorithm, study.algorithms)
    if number.function not in study.problems:
        raise unknown("problem", number.function, study.problems)
    swarms = {point.particles for point in every if point.repeats(number)}
    if not swarms:
        sizes = listing(f"{getattr(number, name)} {name}" for name in SIZES if getattr(number, name))
        raise UserError(f"no cell of any experiment has this algorithm and function with {sizes}.")
    if len(swarms) > 1:
        raise UserError("the experiments run this setting with several sizes of swarm. Give its particles.")
    if not study.runs_behind(number):
        raise UserError("this number has no run count. Give one, or set paper.assumed_runs.")
