"""The sentences that say what was run and how it was tested. Each is derived from the stored settings.

They hold the marks of `citations.cite`.
"""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pso_core.analysis.scorecard import STANDARD
from pso_core.reports.comparison import sentences
from pso_core.reports.comparison.view import HERE, View
from pso_core.reports.manuscript.citations import as_plain_text, cite, cite_variant
from pso_core.reports.manuscript.section import QUICK, Section
from pso_core.reports.manuscript.tuning import at_the_defaults
from pso_core.reports.site import bias
from pso_core.reports.site.results import Results, Study
from pso_core.reports.tables import Column, Table
from pso_core.reports.wording import number, paragraph, parameter_value, span, whole
from pso_core.wording import counted, listing

_SUITES = {"bbob": "noiseless BBOB suite", "cec2017": "CEC 2017 suite", "cec2022": "CEC 2022 suite"}
_BOUNDARIES = {
    "free": "Points outside the bounds were evaluated where they lay",
    "clamp": "Points outside the bounds were moved to the nearest bound",
    "reflect": "Points outside the bounds were reflected back",
}
_PLACEMENTS = {
    "diagonal": "“Diagonal” moves the optimum along the diagonal of the box, anew for each run.",
    "shifted": "“Shifted” moves the optimum at random, anew for each run.",
    "rotated": "“Rotated” before a function's name moves its optimum and turns its axes, anew for each run.",
}


def parameters(section: Section, algorithm: str) -> str:
    """Those that can affect the algorithm's runs, with every value that each had. Empty if that is not known."""
    settings, reads = section.settings(algorithm), section.variant(algorithm).reads or ()
    said = []
    for name in (name for name in settings[0]["parameters"] if name in reads):
        values = list(dict.fromkeys(parameter_value(name, setting["parameters"][name]) for setting in settings))
        said.append(f"{name} = {values[0]}" if len(values) == 1 else f"{name} = {' or '.join(values)} by problem")
    return ", ".join(said)


def parameter_table(section: Section) -> Table:
    unbroken = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"
    rows = [
        (section.view.title(n), parameters(section, n).replace(" = ", unbroken) or "none") for n in section.run_here
    ]
    columns = [Column(0, "Algorithm"), Column(1, "Parameters", kind="prose")]
    note = "A parameter that an algorithm never reads is left out."
    return Table(f"{section.view.prefix}parameters", "The algorithms' parameters", pd.DataFrame(rows), columns, note)


def _cited(section: Section, algorithm: str) -> str:
    """Its title, and the paper of a built-in variant. A user's own has none that we know of."""
    title = section.view.title(algorithm)
    if algorithm in section.view.outside or not section.variant(algorithm).built_in:
        return title
    return title + cite_variant(section.study.variants[algorithm])


def algorithms(section: Section, with_parameters: bool = False) -> str:
    view, whole_study = section.view, section.study.view
    own = _cited(section, section.label)
    if with_parameters and (values := parameters(section, section.label)):
        own += f" ({values})"
    said = [f"We compared {own} with {listing((_cited(section, name) for name in section.rivals), 100)}."]
    if whole_study and len(whole_study.order) > len(view.order):
        said.append(f"We chose them from the {len(whole_study.order) - 1} rivals that were run.")
    if section.study.variants[section.label] != STANDARD:
        said.append(section.variant(section.label).as_standard.replace("It", section.title, 1))
    if view.outside:
        said.append(f"The runs of {view.listed(view.outside, 40)} were made elsewhere.")
    return paragraph(*said)


def _functions(section: Section) -> str:
    described, by_suite, others = section.study.results.functions, dict[str, int](), []
    for name in section.cells["function"].unique():
        suite = name.rpartition("_f")[0]
        if suite in _SUITES and described[name].kind in suite:  # a user's function may have such a name
            by_suite[suite] = by_suite.get(suite, 0) + 1
        else:
            others.append(section.study.results.function_title(name))
    suites = [f"{counted(n, 'function')} of the {_SUITES[suite]}{cite(suite)}" for suite, n in by_suite.items()]
    return listing([*suites, *others], 40)


def _box(bounds: list[Any]) -> str:
    if isinstance(bounds[0], list):
        return " × ".join(map(_box, bounds))
    return f"[{bounds[0]:g}, {bounds[1]:g}]".replace("-", "−")


def _boxes(section: Section, settings: list[dict[str, Any]], key: str) -> str:
    """Such as "[−5, 5]", or "[−100, 100] for Sphere; [−30, 30] for Rosenbrock"."""
    functions: dict[str, dict[str, None]] = {}
    for function, bounds in {(s["function"], str(s[key])): (s["function"], s[key]) for s in settings}.values():
        functions.setdefault(_box(bounds), {})[section.study.results.function_title(function)] = None
    if len(functions) == 1 and key == "bounds":
        return next(iter(functions))
    return "; ".join(f"{box} for {listing(names, 8)}" for box, names in functions.items())


def problems(section: Section) -> str:
    view, cells, whole_study = section.view, section.cells, section.study.view
    sizes = sorted(cells["dimensions"].unique())
    dimensions = f"{listing(sizes, 20)} dimension{'' if sizes == [1] else 's'}"
    said = [f"The benchmark had {counted(len(view.problems), 'problem')}: {_functions(section)}, in {dimensions}."]
    if whole_study and len(whole_study.problems) > len(view.problems):
        said.append(f"We chose them from the {len(whole_study.problems)} problems that were run.")
    if any(section.study.results.functions[name].kind == "bbob" for name in cells["function"].unique()):
        said.append("Each run met another instance of its BBOB function, and every algorithm met the same ones.")
    said += [sentence for placement, sentence in _PLACEMENTS.items() if placement in set(cells["placement"])]

    settings = {name: section.settings(name) for name in section.run_here}
    said.append(f"The bounds were {_boxes(section, [s for own in settings.values() for s in own], 'bounds')}.")
    starts: dict[str, list[str]] = {}
    for name, own in settings.items():
        if narrower := [s for s in own if s["start"] != s["bounds"] and s["budget"]["particles"]]:
            starts.setdefault(_boxes(section, narrower, "start"), []).append(name)
    return paragraph(*said, *(f"{view.listed(names, 20)} started in {box}." for box, names in starts.items()))


def _by_algorithm(section: Section, column: str) -> str:
    """The range of a count: the variant's, then that of each rival that had another."""
    ranges: dict[str, list[str]] = {}
    counts = section.cells.groupby("algorithm")[column]
    fewest, most = counts.min().to_dict(), counts.max().to_dict()
    for name in section.run_here:
        ranges.setdefault(span(fewest[name], most[name]), []).append(name)
    if len(ranges) == 1:
        return next(iter(ranges))
    return "; ".join(f"{counts} for {section.view.listed(names, 20)}" for counts, names in ranges.items())


def budgets(section: Section) -> str:
    cells = section.cells
    runs, per_dimension = _by_algorithm(section, "runs"), (cells["budget"] / cells["dimensions"]).unique()
    made = f"The number of runs per problem was {runs}."
    if cells["budget"].nunique() == 1:
        return f"{made} Each run had a budget of {whole(cells['budget'].iloc[0])} evaluations."
    if len(per_dimension) == 1 and per_dimension[0].is_integer():
        return f"{made} Each run had a budget of {whole(per_dimension[0])} evaluations per dimension."
    if (cells.groupby("problem")["budget"].nunique() == 1).all():
        budget = span(cells["budget"].min(), cells["budget"].max())
        return f"{made} A run had {budget} evaluations, depending on the problem but not on the algorithm."
    return f"{made} The budgets were not equal. In evaluations, they were {_by_algorithm(section, 'budget')}."


def boundary(section: Section) -> str:
    """Silent for migrated results, which do not say which algorithms keep to the box by themselves."""
    own_way = {name: section.variant(name).own_boundary for name in section.run_here}
    if section.variant(section.label).is_swarm is None:
        return ""
    exempt = [name for name, own in own_way.items() if own]
    rule = _BOUNDARIES[section.settings(section.label)[0]["boundary"]]
    if len(exempt) == len(own_way):
        return "Each algorithm treated the bounds in its own way."
    if not exempt:
        return f"{rule}."
    whose = "its" if len(exempt) == 1 else "their"
    return f"{section.view.listed(exempt, 20)} treated the bounds in {whose} own way. For the others, p{rule[1:]}."


def constraints(section: Section) -> str:
    """How constraints and grids were handled, if any problem has them."""
    functions = section.study.results.functions
    settings = [setting for setting in section.settings(section.label) if functions[setting["function"]].is_constrained]
    said = []
    if settings:
        weight = settings[0].get("penalty")
        handling = f"Deb's feasibility rules{cite('deb2000')}"
        if weight is not None:
            handling = f"a static penalty, which adds {number(weight)} times the violation to the cost"
        said += [
            f"All algorithms were given the constraints through {handling}.",
            "A run's result is the true cost of its best feasible point. A run that found none ranks below all that "
            "did, by its violation.",
        ]
    if any(functions[name].grid for name in section.cells["function"].unique()):
        said.append("Discrete coordinates were rounded to their grid before each evaluation.")
    return paragraph(*said)


def rules(section: Section) -> str:
    """Whose settings the study follows, and where it does not."""
    study, whole_study = section.study.record, section.study.view
    if study.paper:
        return f"The study is based on {study.paper.citation}."
    if not study.departures and not study.keeps_rules:
        return ""
    competition = f"the CEC {study.competition} competition{cite(f'cec{study.competition}')}"
    if study.departures:
        return paragraph(f"This is not the protocol of {competition}.", *study.departures)
    if whole_study and len(whole_study.problems) > len(section.view.problems):
        return ""
    return f"The functions, dimensions, budgets and numbers of runs are those of {competition}."


def measure(section: Section) -> str:
    view, floor = section.view, number(section.view.comparison.floor)
    error = f"A run's error is the lowest value that it found, less the minimum; errors below {floor} count as ties."
    if not view.without_minimum:
        return error
    ties = f"we report the lowest value that a run found; values within {floor} of the lowest of all count as ties."
    if len(view.without_minimum) == len(view.problems):
        return f"No minimum is known, so {ties}"
    return f"{error} Where no minimum is known, {ties}"


def setup(section: Section) -> str:
    return paragraph(*(part(section) for part in (problems, budgets, boundary, rules, measure, constraints)))


def tests(view: View) -> str:
    """Those of the pipeline."""
    comparison = view.comparison
    here = (
        "Whether an algorithm is better on these problems is tested on the mean of the problems' A12, with the runs "
        f"as the sample and Brunner and Munzel's variance{cite('brunner2000')}."
    )
    like = (
        "Whether it is better on problems like these is tested by Wilcoxon's signed-rank test on each function's A12, "
        "with the functions as the sample."
    )
    across = f"Across problems we used a {view.test_across}."
    if view.by_a12:
        family = (
            f"The variant under study is the control{cite('demsar2006', 'garcia2010')}: each test is corrected by "
            "Holm's method over its comparisons with the rivals. The ranking of all algorithms is corrected over all "
            "pairs."
        )
        across = paragraph(here if HERE in view.questions else "", like, family)
    return paragraph(
        f"The effect size is Vargha and Delaney's A12{cite('vargha2000')}, the chance that a run of one algorithm "
        "beats a run of the other.",
        f"On each problem we used Wilcoxon's rank-sum test{cite('wilcoxon1945')}, and corrected the p-values of each "
        f"pair of algorithms over its problems by Holm's method{cite('holm1979')}."
        if view.by_a12
        else f"On each problem we used a {view.test_within}.",
        across,
        f"All tests are two-sided, at the level {comparison.alpha:g}.",
        f"Mean ranks and Friedman's test{cite('demsar2006')} use each algorithm's median on each problem.",
    )


def software(provenance: Mapping[str, Any]) -> str:
    version = provenance["versions"]["pso_core"]
    return f"The runs were made with pso_core {version} and the master seed {provenance['seed']}."


def moved_optimum(results: Results, variant: str) -> str:
    """What a moved optimum does to the variant, if that was run."""
    study = results.bias_study
    if study is None or not (entries := bias.entries(study, [variant])):
        return ""
    cells = study.cells[study.cells["variant"] == variant]
    functions = listing(map(results.function_title, cells["function"].unique()), 12)
    dimensions = span(cells["dimensions"].min(), cells["dimensions"].max())
    design = (
        f"To test whether {results.title(variant)} profits from where the optimum usually lies, we ran it on "
        f"{functions} with the optimum in place and moved, in {dimensions} dimensions, "
        f"{counted(cells['runs'].min(), 'time')} each."
    )
    return paragraph(design, *(bias.sentence(study, label, shift) for label, shift in entries.items()))


def methods_paragraph(study: Study, label: str) -> str:
    """The methods and the result of one algorithm in a study's comparison, as plain text."""
    assert study.view is not None
    section, results = Section(study, study.view, label), study.results
    text = paragraph(
        QUICK if results.quick else "",
        algorithms(section, with_parameters=True),
        setup(section),
        software(results.provenance),
        tests(study.view),
        sentences.rank(study.view, label),
        sentences.standing(study.view.of_one, label, 40),
        at_the_defaults(section),
        moved_optimum(results, study.variants[label]),
    )
    return as_plain_text(text)
