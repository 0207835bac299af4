"""A folder of results, with the names, styles and links under which the site shows it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from pso_core.analysis.bias import BIASED
from pso_core.analysis.comparisons import read_comparisons
from pso_core.reports.comparison.view import View
from pso_core.reports.escaping import slug
from pso_core.reports.style import COLOURS, Style, styles_for
from pso_core.reports.tables import Cell
from pso_core.storage import read_descriptions, read_provenance, read_table
from pso_core.studies.study import AS_PRINTED

_FIRST_SPARE_STYLE = 190  # far from the variants' own, so that adding a variant changes no other style


def variant_page(name: str) -> str:
    return f"variant-{slug(name)}.html"


def _with_verdicts(bias: pd.DataFrame) -> pd.DataFrame:
    """The first release stored only a flag, which the ratio decided."""
    if "verdict" in bias:
        return bias
    return bias.assign(
        verdict=np.where(bias["biased"], BIASED, "not flagged as biased"), a12=np.nan, a12_low=np.nan, a12_high=np.nan
    )


@dataclass(frozen=True)
class Study:
    """One study's share of each table. `variants` maps its algorithms to theirs, and `views` are by reading."""

    name: str
    spec: dict[str, Any]
    variants: dict[str, str]
    styles: dict[str, Style]
    views: dict[str, View]
    cells: pd.DataFrame
    curves: pd.DataFrame
    replication: pd.DataFrame
    searches: pd.DataFrame
    claims: pd.DataFrame
    figures: pd.DataFrame
    bias: pd.DataFrame
    breakdown: pd.DataFrame

    @property
    def page(self) -> str:
        return f"study-{slug(self.name)}.html"

    @property
    def kind(self) -> str:
        return next((kind for kind in ("paper", "bias") if kind in self.spec), "comparison")

    @property
    def title(self) -> str:
        return self.spec["title"]

    @property
    def view(self) -> View | None:
        return self.views.get(AS_PRINTED)

    @property
    def proposed(self) -> list[str]:
        """The variants that its paper puts forward."""
        labels = self.spec.get("paper", {}).get("proposes", [])
        return list(dict.fromkeys(self.variants[label] for label in labels if label in self.variants))

    def name_cell(self, algorithm: str) -> Cell:
        return Cell(algorithm, link=variant_page(self.variants[algorithm]), style=self.styles[algorithm])


class Results:
    def __init__(self, folder: Path) -> None:
        self.provenance = read_provenance(folder / "runs.parquet")
        described = read_descriptions(folder)
        self.variants: dict[str, Any] = described["variant"]
        self.functions: dict[str, Any] = described["function"]
        self.styles = styles_for(self.variants)
        self._spare: dict[tuple[str, str], Style] = {}
        self._comparisons = read_comparisons(folder)
        names = ("cells", "curves", "replication", "searches", "claims", "figures", "bias")
        tables = {name: read_table(folder, name).rename(columns={"paper": "study"}) for name in names}
        tables["bias"] = _with_verdicts(tables["bias"])
        has_parts = (folder / "breakdown.parquet").exists()  # a first-release folder has not
        tables["breakdown"] = read_table(folder, "breakdown") if has_parts else pd.DataFrame(columns=["study"])
        self.studies = [
            self._study(name, spec, {key: table[table["study"] == name] for key, table in tables.items()})
            for name, spec in described["study"].items()
        ]

    def _study(self, name: str, spec: dict[str, Any], tables: dict[str, pd.DataFrame]) -> Study:
        # The configuration may leave variants out, and a search may run another variant under an algorithm's label.
        variants = {label: a["variant"] for label, a in spec["algorithms"].items() if a["variant"] in self.variants}
        cells = tables["cells"][tables["cells"]["search"].isna()]
        variants |= dict(cells[["algorithm", "variant"]].to_numpy().tolist())
        compared = self._comparisons[name, AS_PRINTED].algorithms if (name, AS_PRINTED) in self._comparisons else []
        outside = tuple(sorted(set(compared) - set(cells["algorithm"])))
        styles = self._styles(variants, spec.get("paper", {}).get("proposes", []), outside)
        links = {label: variant_page(variant) for label, variant in variants.items()}
        views = {
            reading: View(self._comparisons[name, reading], f"{slug(name, reading)}-", styles, links, outside)
            for reading in spec["readings"]
            if (name, reading) in self._comparisons
        }
        return Study(name, spec, variants, styles, views, **tables)

    def _styles(self, variants: dict[str, str], first: list[str], outside: tuple[str, ...]) -> dict[str, Style]:
        """One algorithm of each variant has the variant's style. Its siblings, and algorithms run elsewhere, get
        colours that the study lacks."""
        bearers = {variants[label]: label for label in reversed([*first, *variants]) if label in variants}
        bearers |= {variant: label for label, variant in variants.items() if label == variant}
        styles = {label: self.styles[variant] for variant, label in bearers.items()}
        variants = variants | dict.fromkeys(outside, "")
        for label, variant in variants.items():
            if label not in styles:
                taken = set(styles.values())
                colours = {style.colour for style in taken}
                spare = (style for style in map(Style.numbered, count(_FIRST_SPARE_STYLE)) if style not in taken)
                if len(colours) < len(COLOURS):
                    spare = (style for style in spare if style.colour not in colours)
                fresh = next(spare) if len(taken) < _FIRST_SPARE_STYLE else Style.numbered(len(taken))
                styles[label] = self._spare.setdefault((label, variant), fresh)
        return {label: styles[label] for label in variants}

    def of_kind(self, kind: str) -> list[Study]:
        return [study for study in self.studies if study.kind == kind]

    @cached_property
    def arena(self) -> Study | None:
        """The first comparison that every variant enters."""
        return next((s for s in self.of_kind("comparison") if s.spec.get("every_variant") and s.view), None)

    @cached_property
    def bias_study(self) -> Study | None:
        return next((study for study in self.studies if len(study.bias)), None)

    @property
    def quick(self) -> bool:
        return self.provenance["scale"] == "quick"

    def variant_cell(self, name: str) -> Cell:
        return Cell(name, link=variant_page(name), style=self.styles[name])
