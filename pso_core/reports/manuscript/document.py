"""main.tex, with the tables, figures and references that it needs."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import jinja2

from pso_core.problems.catalogue import BUILT_IN
from pso_core.reports.comparison import across, answers, means, sentences
from pso_core.reports.manuscript import methods
from pso_core.reports.manuscript.citations import as_latex, bibliography, cited_in
from pso_core.reports.manuscript.designs import design_tables
from pso_core.reports.manuscript.figures import Picture, panel_pictures, ranking_picture, styles_of
from pso_core.reports.manuscript.search import search_pictures
from pso_core.reports.manuscript.section import QUICK, Section
from pso_core.reports.manuscript.tuning import at_the_defaults, tuning_part
from pso_core.reports.site.results import Results
from pso_core.reports.style import Style
from pso_core.reports.tables import Table
from pso_core.reports.wording import number, p_clause, paragraph
from pso_core.statistics import NoteKind

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent),
    variable_start_string="<<",
    variable_end_string=">>",
    block_start_string="<%",
    block_end_string="%>",
    comment_start_string="<#",
    comment_end_string="#>",
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters["tex"] = as_latex


class _Part(NamedTuple):
    """All that the template prints of one section."""

    heading: str
    algorithms: str
    own_functions: list[str]
    setup: str
    result: str
    limits: str
    parameters: Table
    ranking: Table
    tests: Table
    means: Table | None
    designs: list[Table]
    diagram: Picture | None  # of critical differences, which need several problems
    pictures: list[Picture]
    searching: list[Picture]


def _friedman(section: Section) -> str:
    comparison = section.view.comparison
    for test in comparison.friedman.itertuples():
        found = "finds that" if test.p_value <= comparison.alpha else "does not show that"
        figures = f"statistic {number(test.statistic, 4)}, {p_clause(test.p_value)}; "
        figures += f"Iman-Davenport F = {number(test.iman_davenport)}, {p_clause(test.iman_davenport_p_value)}"
        return f"Friedman's test {found} the mean ranks differ ({figures})."
    return ""


def _notes(section: Section) -> str:
    """Those of the comparison, with the names that the rest of the text uses."""
    functions = {name: section.study.results.function_title(name) for name in section.cells["function"].unique()}
    titles = functions | dict(section.view.titles)
    names = "|".join(map(re.escape, sorted(titles, key=len, reverse=True)))
    text = paragraph(*section.view.notes(NoteKind.WARNING, NoteKind.DISAGREEMENT, NoteKind.REMARK))
    return re.sub(rf"(?<!\w)(?:{names})(?!\w)", lambda name: titles[name[0]], text)


def _part(section: Section, styles: dict[str, Style]) -> _Part:
    view, own, label = section.view, section.view.of_one, section.label
    assumed = section.study.record.assumed

    def named(table: Table, name: str) -> Table:
        return replace(table, name=view.prefix + name, caption=f"{section.study.title}. {table.caption}")

    of_means = means.table(view, label, section.study.seconds)
    return _Part(
        heading=section.study.title,
        algorithms=methods.algorithms(section),
        own_functions=[name for name in section.cells["function"].unique() if name not in BUILT_IN],
        setup=methods.setup(section),
        result=paragraph(
            _friedman(section),
            sentences.rank(view, label),
            sentences.standing(own, label, 100),
            at_the_defaults(section),
        ),
        limits=paragraph(*assumed, _notes(section)),
        parameters=named(methods.parameter_table(section), "parameters"),
        ranking=named(across.ranking(view), "ranking"),
        tests=named(answers.opponents(own, label) or across.opponents(own, label), "tests"),
        means=of_means and named(of_means, "means"),
        designs=[named(table, table.name.removeprefix(view.prefix)) for table in design_tables(section.study, view)],
        diagram=ranking_picture(section) if len(view.problems) > 1 else None,
        pictures=list(panel_pictures(section, styles)),
        searching=search_pictures(section),
    )


def document_files(results: Results, variant: str, sections: Sequence[Section], with_bias: bool) -> dict[str, bytes]:
    """By their paths in the manuscript's folder."""
    parts = list(map(_part, sections, styles_of(sections)))
    tuning = tuning_part(results, variant)
    text = _TEMPLATES.get_template("main.tex.jinja").render(
        title=results.title(variant),
        quick=QUICK if results.quick else "",
        tests=methods.tests(sections[0].view),
        software=methods.software(results.provenance),
        parts=parts,
        tuning=tuning,
        bias=methods.moved_optimum(results, variant) if with_bias else "",
    )
    cited, stamp = cited_in(text), "quick scale" if results.quick else ""
    texts = {"main.tex": text, "references.bib": "\n".join(reference.as_bibtex() for reference in cited)}
    texts["main.bbl"] = bibliography(cited)
    for part in parts:
        for table in filter(None, (part.parameters, part.ranking, part.tests, part.means, *part.designs)):
            texts[f"tables/{table.name}.tex"] = table.latex(stamp)
    texts |= {f"tables/{table.name}.tex": table.latex() for table in (tuning.tables if tuning else ())}
    files = {path: content.encode() for path, content in texts.items()}
    pictures = (picture for part in parts for picture in (part.diagram, *part.pictures, *part.searching) if picture)
    return files | {f"figures/{picture.name}.pdf": picture.pdf for picture in pictures}
