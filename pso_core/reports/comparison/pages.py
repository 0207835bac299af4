"""The report that `pso compare --out` writes."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from pso_core.reports.comparison.answers import P_VALUES
from pso_core.reports.comparison.input_summary import facts
from pso_core.reports.comparison.view import View
from pso_core.reports.escaping import printable, slug
from pso_core.reports.folder import Folder
from pso_core.reports.report import ENTRY_PAGE, Report
from pso_core.reports.style import styles_for
from pso_core.reports.tables import Column, Table, numeric
from pso_core.reports.wording import number
from pso_core.statistics import Comparison, NoteKind

_MANIFEST = ".comparison-files.json"


def write_comparison(comparison: Comparison, out_dir: str | Path, sources: Iterable[str | Path] = ()) -> Path:
    """Write an overview and a page per algorithm to `out_dir`, and return the path of the overview.

    An earlier comparison in that folder is replaced. No other file is removed or overwritten: one that is in the way
    raises `UserError`. The report names its `sources` without their folders, so that it can be published.
    """
    folder = Folder(Path(out_dir), _MANIFEST)
    links = {name: f"algorithm-{slug(name)}.html" for name in comparison.algorithms}
    view = View(comparison, "", styles_for(comparison.algorithms), links)
    report = Report(view=view, sources=[printable(Path(source).resolve().name) for source in sources])
    opening = {"facts": facts(comparison), "warnings": view.notes(NoteKind.WARNING), "welch": _welch(view)}
    shown = (NoteKind.LEFT_OUT, NoteKind.WARNING, NoteKind.ECDF, NoteKind.WELCH)
    report.add_page(ENTRY_PAGE, "comparison/overview.html", view=replace(view, shown_elsewhere=shown), **opening)
    for name, page in links.items():
        report.add_page(page, "comparison/algorithm.html", name=name)
    return report.write(folder)


def _welch(view: View) -> Table | None:
    tests = view.comparison.welch
    if tests.empty:
        return None
    names = [Column(key, key.capitalize()) for key in ("problem", "a", "b", "better")]
    note = f"Two-sided, at level {view.comparison.alpha:g}, {view.corrected}. t is positive where A is ahead."
    note = " ".join([note, *view.notes(NoteKind.WELCH)])
    return Table("welch", "Welch's test on each problem", tests, [*names, numeric("t", "t", number), *P_VALUES], note)
