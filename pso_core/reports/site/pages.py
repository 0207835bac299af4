"""The pages of the site."""

from pathlib import Path

from pso_core.reports.explanation.pages import write_explanations
from pso_core.reports.folder import Folder
from pso_core.reports.report import ENTRY_PAGE, Report
from pso_core.reports.site import bias, claims, curves, numbers, provenance, summary, variants, verdict, where
from pso_core.reports.site.results import Results, variant_page
from pso_core.reports.site.times import seconds_per_run

_MANIFEST = ".site-files.json"


def write_site(results_folder: Path, out_dir: Path, workers: int = 1, command: str | None = None) -> Path:
    """Write the site for a folder of results, and return its entry page. Only figures that changed are drawn again.

    `command` is the call that writes the site, if that is not the one that made the tables.
    """
    results = Results(Path(results_folder))
    if command:
        results.provenance["command"] = command
    modules = (bias, claims, curves, numbers, provenance, summary, variants, verdict, where)
    parts = {part.__name__.rpartition(".")[2]: part for part in modules}
    seconds = seconds_per_run(Path(results_folder))
    explained = write_explanations(Path(results_folder), Path(out_dir), workers, results.variants)
    report = Report("quick scale" * results.quick, results=results, seconds=seconds, explained=explained, **parts)
    report.add_page(ENTRY_PAGE, "site/front.html")
    for study in results.studies:
        report.add_page(study.page, f"site/{study.kind}.html", study=study)
    for name, variant in results.variants.items():
        report.add_page(variant_page(name), "site/variant.html", name=name, variant=variant)
    report.add_page("provenance.html", "site/provenance.html")
    return report.write(Folder(Path(out_dir), _MANIFEST), workers, overwrite=True)
