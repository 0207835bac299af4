"""The report that `pso compare --out` writes."""

from collections.abc import Iterable
from pathlib import Path

from pso_core.reports.comparison.view import View
from pso_core.reports.escaping import printable, slug
from pso_core.reports.folder import Folder
from pso_core.reports.report import ENTRY_PAGE, Report
from pso_core.reports.style import styles_for
from pso_core.statistics.result import Comparison

_MANIFEST = ".comparison-files.json"


def write_comparison(
    comparison: Comparison, out_dir: str | Path, sources: Iterable[str | Path] = (), workers: int = 1
) -> Path:
    """Write an overview and a page per algorithm to `out_dir`, and return the path of the overview.

    An earlier comparison in that folder is replaced. No other file is removed or overwritten: one that is in the way
    raises `UserError`. The report names its `sources` without their folders, so that it can be published.
    """
    folder = Folder(Path(out_dir), _MANIFEST)
    links = {name: f"algorithm-{slug(name)}.html" for name in comparison.algorithms}
    view = View(comparison, "", styles_for(comparison.algorithms), links)
    report = Report(view=view, sources=[printable(Path(source).resolve().name) for source in sources])
    report.add_page(ENTRY_PAGE, "comparison/overview.html")
    for name, page in links.items():
        report.add_page(page, "comparison/algorithm.html", name=name)
    return report.write(folder, workers)
