"""A page for each tuned variant, which needs no site; and the same findings as text for the terminal."""

from pathlib import Path

from pso_core.analysis.tuning import Tuning, read_tunings
from pso_core.reports.folder import Folder
from pso_core.reports.manuscript.citations import as_plain_text
from pso_core.reports.report import Report
from pso_core.reports.site.results import Results, tuning_page, variant_page
from pso_core.reports.tables import Table
from pso_core.reports.tuning import exhibits, sentences
from pso_core.reports.wording import aligned, paragraph, wrapped

_MANIFEST = ".tuning-files.json"


def write_tunings(results: Path, reports: Path, site: Results | None = None) -> None:
    tunings = read_tunings(results)
    of_site = {"site": site and site.variants, "provenance": site and site.provenance, "variant_page": variant_page}
    report = Report("", exhibits=exhibits, says=sentences, plain=as_plain_text, **of_site)
    report.has_glossary = site is not None
    for name, tuning in tunings.items():
        report.stamp = "quick scale" if tuning.about["scale"] == "quick" else ""
        report.add_page(tuning_page(name), "site/tuning.html", name=name, tuning=tuning)
    if tunings or (reports / _MANIFEST).exists():
        report.write(Folder(reports, _MANIFEST), overwrite=True)


def _as_text(table: Table) -> str:
    """Its first five columns and its note, in the characters that every terminal has."""
    rows = [[column.title for column in table.columns], *([cell.text for cell in row] for row in table.rows())]
    return aligned([[text.lstrip("▲▼– ") for text in row[:5]] for row in rows]) + f"\n{wrapped(table.note, '  ')}"


def describe_tuning(tuning: Tuning, reports: Path) -> str:
    """What `pso tune` ends with, for one variant."""
    name = tuning.about["variant"]
    quick = "Quick scale: not for citing." if tuning.about["scale"] == "quick" else ""
    own = "It is standard PSO with other constants." if tuning.about["is_standard"] else ""
    tables = filter(None, (exhibits.comparisons_table(tuning), exhibits.values_table(tuning, name)))
    remarks = [*sentences.gains(tuning)[:2], *sentences.failures(tuning), sentences.cost(tuning)]
    blocks = [
        wrapped(paragraph(f"{name}:", sentences.answer(tuning), sentences.unequal_terms(tuning), own, quick)),
        *map(_as_text, tables),
        "\n".join(wrapped(remark, "  ") for remark in remarks),
        f"  See {Path(reports) / tuning_page(name)}",
    ]
    return "\n\n".join(blocks)
