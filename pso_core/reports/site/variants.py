"""A variant's place in each study, and its defaults."""

from typing import NamedTuple

import pandas as pd

from pso_core.reports.comparison import sentences
from pso_core.reports.comparison.view import HERE, View
from pso_core.reports.escaping import slug
from pso_core.reports.site.results import Results, Study
from pso_core.reports.tables import Column, Table, TableCell
from pso_core.studies.descriptions import VariantDescription


class Entry(NamedTuple):
    """A variant in a study's comparison, under the label that it has there."""

    study: Study
    view: View
    label: str


def entries(results: Results, variant: str) -> list[Entry]:
    """The arena comes first."""
    return [
        Entry(study, study.view.of_one, label)
        for study in sorted(results.studies, key=lambda study: study is not results.arena)
        if variant in study.variants.values() and study.view
        for label in study.view.order
        if study.variants.get(label) == variant
    ]


def _named(view: View, label: str, outcome: int) -> str:
    return view.listed(view.opponents(label, outcome, HERE if HERE in view.questions else ""), 8)


def places(found: list[Entry], variant: str) -> Table | None:
    rows = [
        [study.title, view.title(label), sentences.place(view, label), *(_named(view, label, k) for k in (1, -1))]
        for study, view, label in found
    ]
    if not rows:
        return None
    export = pd.DataFrame(rows, columns=["study", "algorithm", "place", "beats", "loses_to"])
    frame = export.replace("", None).assign(
        study=pd.Series([TableCell(entry.study.title, link=entry.study.page) for entry in found], dtype=object)
    )
    titles = ["Study", "Called", "Place", "Beats", "Loses to"]
    columns = [Column(key, title, kind="prose") for key, title in zip(export.columns, titles, strict=True)]
    note = "With each study's own parameters and budgets, which need not be equal. Verdicts are for its problems, and"
    note += " corrected over this variant's rivals there."
    return Table(slug("places", variant), "In other studies", frame, columns, note, export, "cards")


def defaults(variant: VariantDescription) -> str:
    """Of the parameters that it reads, where that is known."""
    read = {name: value for name, value in variant.parameters.items() if variant.reads is None or name in variant.reads}
    return ", ".join(
        f"{name} = {f'{value:.6g}' if isinstance(value, float) else value}" for name, value in read.items()
    )
