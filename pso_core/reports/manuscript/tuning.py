"""What a manuscript says of tuning: the outcome of `pso tune`, or that a gain is only one at the defaults."""

from typing import NamedTuple

from pso_core.analysis.scorecard import STANDARD
from pso_core.analysis.tuning import Tuning
from pso_core.reports.manuscript.section import QUICK, Section
from pso_core.reports.site.results import Results
from pso_core.reports.tables import Table
from pso_core.reports.tuning import exhibits, sentences
from pso_core.reports.wording import paragraph
from pso_core.wording import listing


class TuningPart(NamedTuple):
    """All that the template prints of a tuning. The first table has the comparisons, and the others the values."""

    method: str
    result: str
    tables: list[Table]


def current_tuning(results: Results, variant: str) -> Tuning | None:
    """None if there is none, or if it or a rival was tuned in another version."""
    tuning = results.tunings.get(variant)
    return None if tuning is None or sentences.other_version(tuning, results.variants) else tuning


def tuning_warnings(results: Results, variant: str) -> list[str]:
    """For whoever exports the manuscript."""
    if (tuning := results.tunings.get(variant)) is None:
        return []
    if outdated := sentences.other_version(tuning, results.variants):
        return [f"The manuscript leaves out the tuning. {outdated}"]
    return list(filter(None, [sentences.other_size(tuning, results.provenance)]))


def tuning_part(results: Results, variant: str) -> TuningPart | None:
    if (tuning := current_tuning(results, variant)) is None:
        return None
    title = results.title
    method = paragraph(
        QUICK if tuning.about["scale"] == "quick" else "",
        f"We tuned {listing(map(title, tuning.parameters), 30)} alike; {title(STANDARD)} is standard PSO.",
        sentences.method(tuning),
        sentences.cost(tuning, title),
    )
    result = paragraph(
        sentences.answer(tuning, f"a run of {title(variant)}"),
        sentences.unequal_terms(tuning),
        *sentences.gains(tuning, title),
        *sentences.failures(tuning, title),
    )
    values = (exhibits.values_table(tuning, name, title) for name in tuning.parameters)
    return TuningPart(method, result, [exhibits.comparisons_table(tuning, title), *filter(None, values)])


def at_the_defaults(section: Section) -> str:
    """The caveat on a win over standard PSO, unless the study gave that other parameters."""
    study, view, label = section.study, section.view.of_one, section.label

    def has_defaults(name: str) -> bool:
        return all(setting["parameters"] == section.variant(name).parameters for setting in section.settings(name))

    beaten = (name for question in view.questions for name in view.opponents(label, 1, question))
    standard = next((name for name in beaten if study.variants.get(name) == STANDARD and has_defaults(name)), None)
    if standard is None:
        return ""
    variant, rival = study.variants[label], view.title(standard)
    said = f"The gain over {rival} is at the defaults of {'both' if has_defaults(label) else rival}."
    if tuning := current_tuning(study.results, variant):
        return paragraph(said, sentences.answer(tuning, f"a run of {section.title}"), sentences.unequal_terms(tuning))
    untested = (
        f"Whether it survives equal tuning ({sentences.command(study.results.provenance, variant)}) is not known."
    )
    return said if variant == STANDARD else f"{said} {untested}"
