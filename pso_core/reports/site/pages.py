"""Writes the site, whole or in the parts that separate jobs make.

A page is a *body* inside a frame. The body holds nearly all tables and figures, and a study's needs that study alone.
The frame has what depends on other studies: the navigation, the verdicts and the footer. So `write_study` and
`write_variants` store bodies, side by side and only when their tables change, and `write_front` frames them all.
"""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from markupsafe import Markup

from pso_core.errors import UserError
from pso_core.reports import glossary
from pso_core.reports.explanation.pages import write_explanations
from pso_core.reports.folder import Folder, write_files
from pso_core.reports.manuscript import designs, methods
from pso_core.reports.report import ENTRY_PAGE, Report
from pso_core.reports.site import (
    bias,
    breakdown,
    claims,
    curves,
    front,
    provenance,
    published,
    readings,
    rivals,
    scorecard,
    sweeps,
    variants,
    verdicts,
)
from pso_core.reports.site.results import Results, Study, study_page, variant_page
from pso_core.reports.tuning.pages import write_tunings

_MANIFEST = ".site-files.json"
_MODULES = (
    *(bias, breakdown, claims, curves, designs, front, methods, provenance),
    *(published, readings, rivals, scorecard, sweeps, variants, verdicts),
)


class Body(NamedTuple):
    """`files` are those of the tables and figures that `html` shows."""

    html: str
    files: list[str]


def _body_path(page: str) -> str:
    return f".bodies/{page}.json"


class _Site:
    def __init__(self, results_folder: Path, root: Path) -> None:
        self.results, self.root = Results(results_folder), Path(root)
        modules = {module.__name__.rpartition(".")[2]: module for module in _MODULES}
        stamp = "quick scale" if self.results.quick else ""
        self.report = Report(stamp, results=self.results, variant_page=variant_page, **modules)
        self.report.has_glossary = True

    def write_study(self, study: Study) -> Body:
        return self._write_body(study.page, f"site/bodies/{study.kind}.html", study=study)

    def write_variant(self, name: str) -> Body:
        variant = self.results.variants[name]
        return self._write_body(variant_page(name), "site/bodies/variant.html", name=name, variant=variant)

    def _write_body(self, page: str, template: str, **context: Any) -> Body:
        html = self.report.render(template, **context)
        files, kept = self.report.take_exhibits(self.root)
        body = Body(html, sorted([*files, *kept]))
        write_files(self.root, files | {_body_path(page): json.dumps(body).encode()})
        return body

    def _stored(self, page: str) -> Body | None:
        """None if the body, or one of its files, is missing."""
        try:
            body = Body(*json.loads((self.root / _body_path(page)).read_bytes()))
        except (OSError, ValueError, TypeError):
            return None
        return body if all((self.root / name).is_file() for name in body.files) else None

    def write_front(self, command: str | None) -> Path:
        results, report, folder = self.results, self.report, Folder(self.root, _MANIFEST)
        if command:
            results.provenance["command"] = command
        bodies = {study.page: self._stored(study.page) or self.write_study(study) for study in results.studies}
        for name in results.variants:
            bodies[variant_page(name)] = self._stored(variant_page(name)) or self.write_variant(name)
        explained = write_explanations(results.folder, self.root, variants=results.variants)
        write_tunings(results.folder, self.root, results)

        def add(page: str, template: str, **context: Any) -> None:
            body = Markup(bodies[page].html) if page in bodies else ""
            report.add_page(page, f"site/{template}.html", body=body, explained=explained, **context)

        add(ENTRY_PAGE, "front")
        for study in results.studies:
            add(study.page, "paper" if study.kind == "paper" else "study", study=study)
        for name, variant in results.variants.items():
            add(variant_page(name), "variant", name=name, variant=variant)
        add("provenance.html", "provenance")
        add(glossary.PAGE, "glossary", terms=glossary.terms())
        kept = [name for page, body in bodies.items() for name in (_body_path(page), *body.files)]
        return report.write(folder, overwrite=True, kept=kept)


def study_part(reports: Path, study: str) -> Path:
    """Where `write_study` stores the body of the study's page."""
    return Path(reports) / _body_path(study_page(study))


def write_study(results: Path, reports: Path, study: str) -> Path:
    """Write the body of a study's page, with its tables and figures. `results` need hold no other study."""
    site = _Site(results, reports)
    site.write_study(site.results.study(study))
    return study_part(reports, study)


def write_variants(results: Path, reports: Path, share: int = 0, shares: int = 1) -> None:
    """Write the bodies of the variants' pages, or those that fall to one of several jobs."""
    site = _Site(results, reports)
    for name in list(site.results.variants)[share::shares]:
        site.write_variant(name)


def write_front(results: Path, reports: Path, command: str | None = None) -> Path:
    """Write every page from the stored bodies, remove those that are gone, and return the entry page.

    `command` is the call that writes the site, if that is not the one that made the tables.
    """
    return _Site(results, reports).write_front(command)


def write_after_tuning(results: Path, reports: Path, names: Iterable[str]) -> list[str]:
    """Write the tunings' pages and, if there is a site, what it says of these variants. Returns any warnings."""
    warnings = []
    if (Path(reports) / _MANIFEST).exists() and (Path(results) / "runs.parquet").exists():
        try:
            site = _Site(results, reports)
            for name in site.results.variants.keys() & names:
                site.write_variant(name)
            site.write_front(None)
            return []
        except UserError as error:
            warnings.append(f"The other pages are left as they are: {error}")
    write_tunings(results, reports)
    return warnings


def write_site(results_folder: Path, out_dir: Path, workers: int = 1, command: str | None = None) -> Path:
    """Write the whole site for a folder of results, and return its entry page. Only changed figures are redrawn.

    `workers` has no effect: the pipeline spreads the site over the cores by running its parts as jobs.
    """
    site = _Site(results_folder, out_dir)
    for study in site.results.studies:
        site.write_study(study)
    for name in site.results.variants:
        site.write_variant(name)
    return site.write_front(command)
