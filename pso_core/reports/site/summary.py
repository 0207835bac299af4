"""The answers on the first screen: of the front page, and of each paper's."""

from dataclasses import replace

import pandas as pd

from pso_core.reports.comparison import across, sentences
from pso_core.reports.site import bias, claims, numbers
from pso_core.reports.site.numbers import Tally, under
from pso_core.reports.site.results import Results, Study
from pso_core.reports.tables import Cell, Column, Table
from pso_core.reports.wording import number, words
from pso_core.studies.study import AS_PRINTED
from pso_core.wording import counted, listing

NEARLY_ALL = 0.9


def _places(results: Results, study: Study) -> dict[str, str]:
    view = results.arena and results.arena.view
    return {name: sentences.place(view, name) for name in study.proposed if name in view.places} if view else {}


def _as_printed(study: Study) -> str:
    rows = under(study, AS_PRINTED)
    tally, agreeing = Tally.of(rows), rows[rows["verdict"] == "agrees"]
    text = f"As printed, {tally} published numbers agree with our runs ({tally.close} close, {tally.differs} differ)."
    if wide := int((agreeing["width"] > numbers.WIDE).sum()):
        text += f" {wide} agree within a wide interval (over ×{numbers.WIDE}, or from 0): weak evidence."
    elif len(agreeing):
        text += f" Where they agree, the median interval spans a factor of {number(agreeing['width'].median(), 2)}."
    return text


def _other_reading(study: Study, reading: str | None) -> str:
    if reading is None:
        return ""
    tally = Tally.of(under(study, reading))
    if tally.agrees <= Tally.of(under(study, AS_PRINTED)).agrees:
        return "No other reading that we tried makes more of them agree."
    text = f"Under the best other reading, “{words(reading)}”, {tally} agree."
    if fresh := numbers.held_out(study, reading):
        text += (
            f" It was inferred from some of the numbers; of the others that it changes, {fresh[0]} agree, against "
            f"{fresh[1].agrees} as printed."
        )
    return text


def paper_sentences(results: Results, study: Study) -> list[str]:
    best, places = numbers.best_reading(study), _places(results, study)
    found = bias.entries(results.bias_study, study.proposed)
    ranked = listing(f"{name} comes {place}" for name, place in places.items())
    said = [
        _as_printed(study),
        _other_reading(study, best),
        claims.sentence(study, best),
        *(bias.sentence(label, placed) for label, placed in found.items()),
        f"In the arena, at equal budgets, {ranked}." * bool(places),
    ]
    return list(filter(None, said))


def front_sentences(results: Results) -> list[str]:
    said = []
    if papers := results.of_kind("paper"):
        tallies = {study.name: Tally.of(under(study, AS_PRINTED)) for study in papers}
        total = Tally(*map(sum, zip(*tallies.values(), strict=True)))
        whole = [name for name, tally in tallies.items() if tally.agrees >= NEARLY_ALL * sum(tally)]
        text = f"As printed, {total} published numbers agree with our runs."
        if len(papers) > 1:
            which = f"{len(whole)} of {len(papers)} papers: {listing(whole)}" if whole else "no paper"
            text += f" At least {NEARLY_ALL:.0%} agree in {which}."
        found = pd.concat([claims.verdicts(study) for study in papers])
        if len(found):
            text += f" Our runs support {(found == 'supported').sum()} of {counted(len(found), 'claim')}."
        said.append(text)
    if results.bias_study:
        said.append(bias.headline(results.bias_study))
    if view := results.arena and results.arena.view:
        alike = view.opponents(view.comparison.algorithms[0], 0)
        lead = f" No significant difference is shown from {len(alike)} of the others." * bool(alike)
        said.append(f"In the arena, at equal budgets: {sentences.leaders(view)}{lead}")
    return said


def papers(results: Results) -> Table | None:
    shown, plain = [], []
    for study in results.of_kind("paper"):
        printed, best = Tally.of(under(study, AS_PRINTED)), numbers.best_reading(study)
        other = Tally.of(under(study, best)) if best else None
        moved = bias.paper_cell(bias.entries(results.bias_study, study.proposed))
        places = [f"{name}: {place}" for name, place in _places(results, study).items()]
        shown.append(
            [
                Cell(study.name, link=study.page, details=(study.title,)),
                printed.cell(),
                other.cell(f"“{words(best)}”") if best and other else None,
                claims.cell(study),
                moved,
                "; ".join(places) or None,
            ]
        )
        verdicts = claims.verdicts(study)
        plain.append(
            {
                **{"paper": study.name, **printed._asdict()},
                **{"other_reading": best, "agrees_under_it": other and other.agrees},
                **{"claims": len(verdicts), "supported": (verdicts == "supported").sum()},
                **{"moved_optimum": moved and "; ".join([moved.text, *moved.details]), "arena": shown[-1][-1]},
            }
        )
    titles = ["Paper", "As printed", "Best other reading", "Claims", "Advantage, optimum moved", "Arena"]
    columns = [Column(k, title, kind="prose" if k in (0, 5) else "name") for k, title in enumerate(titles)]
    note = "A number agrees if a study of the paper's size could have printed it, were our implementation theirs."
    if results.bias_study:
        reference = results.bias_study.bias["reference"].iloc[0]
        note += f" An advantage is more wins than losses against {reference}; × is how the error grows with the move."
    frame = pd.DataFrame(shown, dtype=object)
    return Table("papers", "The papers", frame, columns, note, pd.DataFrame(plain), "full cards") if shown else None


def ranking(results: Results) -> Table | None:
    """The arena's ranking, with each variant's bias beside it."""
    if not (results.arena and results.arena.view):
        return None
    found = bias.entries(results.bias_study)
    table = across.ranking(results.arena.view, intervals=not found)
    if not found:
        return table
    moved = [bias.brief_cell(found[name]) if name in found else None for name in table.frame["algorithm"]]
    export = table.frame.assign(bias_ratio=[cell and cell.value for cell in moved])
    frame = table.frame.assign(bias=pd.Series(moved, table.frame.index, object))
    columns = [*table.columns, Column("bias", "Error, optimum moved", kind="number")]
    return replace(table, name="ranking", frame=frame, columns=columns, export=export)
