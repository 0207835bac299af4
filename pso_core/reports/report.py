"""Renders pages, gathers the tables and figures that they show, and writes them all to a folder."""

from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2

from pso_core.reports import wording
from pso_core.reports.comparison import across, answers, means, sentences, within
from pso_core.reports.escaping import printable, slug
from pso_core.reports.figures import Figure, draw_all
from pso_core.reports.folder import Folder
from pso_core.reports.plots.curves import pick_anchor
from pso_core.reports.tables import Table
from pso_core.version import __version__
from pso_core.wording import counted, listing

ENTRY_PAGE = "index.html"
_HERE = Path(__file__).parent


class Report:
    """`shared` is what every page's template can use. `stamp` marks the downloads of each page that is added."""

    def __init__(self, stamp: str = "", **shared: Any) -> None:
        self.stamp = stamp
        self._pages: dict[str, bytes] = {}
        self._tables: dict[str, Table] = {}
        self._figures: dict[str, Figure] = {}
        self._templates = jinja2.Environment(
            loader=jinja2.FileSystemLoader(_HERE / "templates"),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self._templates.globals.update(
            shared,
            version=__version__,
            table_path=self._keep_table,
            figure_path=self._keep_figure,
            stamped=self._stamped,
        )
        self._templates.globals.update(across=across, answers=answers, within=within, means=means, sentences=sentences)
        self._templates.filters.update(
            counted=counted,
            listing=listing,
            printable=printable,
            slug=slug,
            pick_anchor=pick_anchor,
            number=wording.number,
            whole=wording.whole,
            words=wording.words,
        )

    def add_page(self, name: str, template: str, /, **context: Any) -> None:
        self._pages[name] = self._templates.get_template(template).render(context, page=name).encode()

    def _keep_table(self, table: Table) -> str:
        """The path of the table's downloads, less their suffix."""
        path = f"tables/{table.name}"
        self._tables[path] = self._stamped(table)
        return path

    def _stamped(self, table: Table) -> Table:
        return replace(table, caption=f"{table.caption} ({self.stamp})") if self.stamp else table

    def _keep_figure(self, figure: Figure) -> str:
        path = f"figures/{figure.name}.svg"
        self._figures[path] = replace(figure, stamp=self.stamp)
        return path

    def write(self, folder: Folder, workers: int = 1, overwrite: bool = False) -> Path:
        """Returns the entry page, which is written last. Figures that the folder holds already are not redrawn."""
        files = {f"assets/{path.name}": path.read_bytes() for path in sorted(_HERE.glob("static/report.*"))}
        for path, table in self._tables.items():
            files |= {f"{path}.csv": table.csv(), f"{path}.tex": table.latex().encode()}
        if not overwrite:
            folder.refuse_to_overwrite([*self._pages, *files, *self._figures])
        keys = {path: figure.key for path, figure in self._figures.items()}
        stale = [path for path, key in keys.items() if not folder.holds(path, key)]
        files |= dict(zip(stale, draw_all([self._figures[path] for path in stale], workers), strict=True))
        files |= dict(sorted(self._pages.items(), key=lambda page: page[0] == ENTRY_PAGE))
        folder.replace(files, keys)
        return folder.root / ENTRY_PAGE
