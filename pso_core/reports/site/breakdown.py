"""Where a variant wins: by dimension, by class of function, and early in the run."""

from functools import lru_cache

import pandas as pd

from pso_core.analysis.breakdown import BY_BUDGET, BY_CLASS, BY_DIMENSIONS
from pso_core.reports.comparison.across import SIGNS
from pso_core.reports.comparison.answers import TONES
from pso_core.reports.comparison.places import places_of
from pso_core.reports.comparison.view import HERE, View, from_both_sides
from pso_core.reports.escaping import slug
from pso_core.reports.site.results import Study
from pso_core.reports.tables import Column, Table, TableCell
from pso_core.reports.wording import could_detect, ordinal, paragraph
from pso_core.wording import listing

_GROUPS = {BY_DIMENSIONS: "Dimensions", BY_CLASS: "Class of function", BY_BUDGET: "Budget"}
_EARLY = "A tenth is a checkpoint of the same runs, not a run planned for that budget."
Part = tuple[str, str]


def _mean_ranks(study: Study) -> dict[Part, pd.Series]:
    found: dict[Part, dict[str, float]] = {}
    for row in study.breakdown.itertuples():
        found.setdefault((row.by, row.part), {}).update({row.a: row.mean_rank_a, row.b: row.mean_rank_b})
    return {part: pd.Series(ranks) for part, ranks in found.items()}


def _table(
    view: View, name: str, caption: str, note: str, cells: dict[Part, dict[str, TableCell]], export: pd.DataFrame
) -> Table:
    """`cells` holds a column for each part, by algorithm."""
    names = [other for other in view.ranked if any(other in column for column in cells.values())]
    frame = pd.DataFrame([[other, *(column.get(other) for column in cells.values())] for other in names], dtype=object)
    columns = [
        view.name_column(0, "Algorithm"),
        *(Column(k, part, kind="centre", group=_GROUPS.get(by, "")) for k, (by, part) in enumerate(cells, 1)),
    ]
    if any(by == BY_BUDGET for by, _ in cells):
        note += f" {_EARLY}"
    return Table(f"{view.prefix}{name}", caption, frame, columns, note, export)


def ranks(study: Study) -> Table | None:
    if not (view := study.view) or study.breakdown.empty:
        return None
    parts = {("all", "All"): view.comparison.ranks.set_index("algorithm")["mean_rank"], **_mean_ranks(study)}
    cells = {
        part: {
            name: TableCell(f"{ranked[name]:.1f}", ranked[name], tone="best good" if place == 1 else "")
            for name, place in places_of(ranked).items()
        }
        for part, ranked in parts.items()
    }
    rows = [(*part, name, rank) for part, ranked in parts.items() for name, rank in ranked.items()]
    export = pd.DataFrame(rows, columns=["by", "part", "algorithm", "mean_rank"])
    note = "The lowest mean rank of each column is bold. Each variant's page has the tests."
    return _table(view, "ranks-by-part", "Mean rank on parts of the study", note, cells, export)


def effects(study: Study, name: str) -> Table | None:
    if not (view := study.view and study.view.of_one) or study.breakdown.empty:
        return None
    rows = study.breakdown.drop(columns=["mean_rank_a", "mean_rank_b"])
    mine = from_both_sides(rows[(rows["a"] == name) | (rows["b"] == name)], view.with_control)
    mine = mine[mine["a"] == name].sort_index()
    cells: dict[Part, dict[str, TableCell]] = {}
    for row in pd.concat([view.across[view.across["a"] == name].assign(by="all", part="All"), mine]).itertuples():
        cell = TableCell(f"{row.a12:.2f}{SIGNS[row.outcome_here]}", row.a12, tone=TONES[row.outcome_here])
        cells.setdefault((row.by, row.part), {})[row.b] = cell
    note = (
        f"The chance that a run of {view.title(name)} beats a run of the row's algorithm (A12), as the mean over the "
        f"part's problems. ▲ is better and ▼ worse on these problems, {view.corrected} over its rivals and the parts."
    )
    if len(missed := mine.loc[mine["outcome_here"] == 0, f"detectable_{HERE}"]):
        note += f" Where no difference is shown, {could_detect(missed)}."
    caption = f"{view.title(name)} on parts of the study"
    return _table(
        view, f"parts-{slug(name)}", caption, note, cells, mine.drop(columns=mine.filter(like="outcome").columns)
    )


@lru_cache(maxsize=1)  # every variant's page asks for the same study's
def _places(study: Study) -> dict[Part, dict[str, int]]:
    """As in the ranking, no algorithm stands above one that beats it on that part."""
    wins: dict[Part, list[tuple[str, str]]] = {}
    for row in study.breakdown.dropna(subset="better_here").itertuples():
        wins.setdefault((row.by, row.part), []).append((row.better_here, row.b if row.better_here == row.a else row.a))
    return {part: places_of(ranks, wins.get(part, [])) for part, ranks in _mean_ranks(study).items()}


def sentence(study: Study, name: str) -> str:
    """The place of `name` in each part."""
    sizes, classes, early = (
        {part: places[name] for (by, part), places in _places(study).items() if by == wanted and name in places}
        for wanted in (BY_DIMENSIONS, BY_CLASS, BY_BUDGET)
    )
    said = [f"{listing(map(ordinal, sizes.values()))} in {listing(sizes)} dimensions"] if sizes else []
    among = " among those that we ran" if study.outside else ""  # the others have no curves
    said += [f"{ordinal(place)} at {share} of the budget{among}" for share, place in early.items()]
    by_class = ""
    if len(set(classes.values())) > 1:
        best, worst = (pick(classes, key=classes.__getitem__) for pick in (min, max))
        by_class = (
            f"It places best on the {best} functions ({ordinal(classes[best])}) and worst on the {worst} ones "
            f"({ordinal(classes[worst])})."
        )
    return paragraph(f"It comes {', and '.join(said)}." if said else "", by_class)
