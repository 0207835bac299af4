"""A page for each explanation. They lie among the site's pages, but need none of its tables."""

from collections.abc import Mapping
from pathlib import Path

from pso_core.analysis.ablation import read_explanations
from pso_core.reports.explanation import exhibits, sentences
from pso_core.reports.folder import Folder
from pso_core.reports.report import Report
from pso_core.reports.site.results import explanation_page, variant_page
from pso_core.studies.descriptions import VariantDescription

_MANIFEST = ".explanation-files.json"


def write_explanations(
    results: Path, out_dir: Path, variants: Mapping[str, VariantDescription] | None = None
) -> dict[str, str]:
    """Returns the pages, by their subjects. `variants` describes those of the site, if there is one."""
    explanations = read_explanations(results)
    report = Report(exhibits=exhibits, says=sentences, site=variants, variant_page=variant_page)
    report.has_glossary = variants is not None
    for key, explanation in explanations.items():
        report.stamp = "quick scale" if explanation.about["scale"] == "quick" else ""
        name = explanation.about["variant"]
        report.add_page(explanation_page(key), "site/explanation.html", name=name, explanation=explanation)
    if explanations or (out_dir / _MANIFEST).exists():
        report.write(Folder(out_dir, _MANIFEST), overwrite=True)
    return {sentences.subject(explanation): explanation_page(key) for key, explanation in explanations.items()}
