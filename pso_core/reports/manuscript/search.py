"""A manuscript's figures on how the variant searches, beside standard PSO."""

from dataclasses import replace

from pso_core.analysis.scorecard import STANDARD
from pso_core.analysis.search import searches, some_problems
from pso_core.plugins.discovery import variant_files
from pso_core.plugins.variant import load_variant
from pso_core.problems.catalogue import function_names
from pso_core.reports.manuscript.figures import COLUMN_WIDTH, Picture, as_pdf
from pso_core.reports.manuscript.section import Section
from pso_core.reports.plots.search import Diversity, History
from pso_core.reports.style import MARKERS, Style
from pso_core.reports.wording import paragraph
from pso_core.settings import Setting, budget_for

_STYLES = (Style("#000000", *MARKERS[0], ()), Style("#0072B2", *MARKERS[1], (5, 2)))


def _settings(section: Section, algorithm: str) -> dict[str, Setting]:
    """By problem."""
    problems = section.cells.loc[section.cells["algorithm"] == algorithm, "problem"]
    return dict(zip(problems, map(Setting.from_dict, section.settings(algorithm)), strict=True))


def _at_defaults(setting: Setting) -> Setting:
    """Standard PSO on that problem, with as many evaluations."""
    standard = load_variant(STANDARD)
    values = standard.resolve({})
    budget = budget_for(standard, values, setting.dimensions, evaluations=setting.budget.evaluations)
    return replace(setting, variant=STANDARD, parameters=values, budget=budget, unseeded=())


def search_pictures(section: Section) -> list[Picture]:
    """There are none without the variant's and the functions' files, since the runs are made again."""
    variants, every = section.study.variants, _settings(section, section.label)
    own = {problem: every[problem] for problem in section.panels if problem in every}
    functions = {setting.function for setting in own.values()}
    if not own or variants[section.label] not in variant_files() or not functions <= set(function_names()):
        return []
    settings, names, how = {problem: [own[problem]] for problem in some_problems(own)}, [section.title], ""
    if variants[section.label] != STANDARD:
        rivals = {name: _settings(section, name) for name in section.run_here if variants[name] == STANDARD}
        rival = next((name for name, ran in rivals.items() if settings.keys() <= ran.keys()), None)
        for problem, pair in settings.items():
            pair.append(rivals[rival][problem] if rival else _at_defaults(own[problem]))
        names.append(section.view.title(rival) if rival else "Standard PSO")
        how = f"{names[1]} is standard PSO." if rival else "Standard PSO has its default parameters."
    titled = {section.view.short_title(problem): pair for problem, pair in settings.items()}
    found, prefix = searches(titled, section.cells["runs"].min()), section.view.prefix
    curves = Diversity(found, dict(zip(names, _STYLES, strict=False)), COLUMN_WIDTH)
    caption = paragraph("Diversity and exploration over the budget.", curves.note, how)
    pictures = [Picture(f"{prefix}diversity", caption, as_pdf(curves.draw))]
    if history := History.of(found, names, COLUMN_WIDTH):
        pictures.append(Picture(f"{prefix}search-history", f"Search history. {history.note}", as_pdf(history.draw)))
    return pictures
