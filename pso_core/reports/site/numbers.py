"""A paper's published numbers beside ours: its tables, its readings, and the searches for other readings."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import pandas as pd

from pso_core.analysis.collected import FLOOR
from pso_core.reports.escaping import slug
from pso_core.reports.figures import Figure
from pso_core.reports.plots.agreement import Agreement
from pso_core.reports.site.results import Study
from pso_core.reports.tables import Cell, Column, Table, numeric
from pso_core.reports.wording import number, percent, whole, words
from pso_core.studies.study import AS_PRINTED
from pso_core.wording import counted

VERDICTS = {"agrees": ("✓", "good"), "close": ("≈", "middling"), "differs": ("✗", "bad")}
WIDE = 10  # an interval whose ends are further apart than this factor is weak evidence
KEY = (
    "✓ agrees: inside the interval that a study of the paper's size would print 99% of the time if our "
    "implementation were theirs. ≈ close: outside it, but within a factor of 2 of ours. ✗ differs."
)
_STATISTICS = {"mean": "Mean", "sd": "SD", "best": "Best", "worst": "Worst", "successes": "Successes"}
_SETTING = {"function": "Function", "particles": "Particles", "dimensions": "Dimensions", "iterations": "Iterations"}


class Tally(NamedTuple):
    agrees: int
    close: int
    differs: int

    @classmethod
    def of(cls, rows: pd.DataFrame) -> "Tally":
        return cls(*(int((rows["verdict"] == verdict).sum()) for verdict in cls._fields))

    def __str__(self) -> str:
        return f"{self.agrees} of {sum(self)}"

    def cell(self, *details: str) -> Cell:
        share = self.agrees / sum(self)
        bar = tuple((tone, float(count)) for (_, tone), count in zip(VERDICTS.values(), self, strict=True))
        rest = f"{self.close} close, {self.differs} differ"
        return Cell(f"{self} agree ({percent(share)})", share, (rest, *details), bar=bar)


def under(study: Study, reading: str) -> pd.DataFrame:
    return study.replication[study.replication["reading"] == reading]


def changing_readings(study: Study) -> list[str]:
    """The other readings that change a published number."""
    return study.replication.loc[study.replication["role"] != "unchanged", "reading"].unique().tolist()


def best_reading(study: Study) -> str | None:
    return max(changing_readings(study), key=lambda reading: Tally.of(under(study, reading)), default=None)


def held_out(study: Study, reading: str) -> tuple[Tally, Tally] | None:
    """The numbers that were not used to choose the reading: under it, and as printed."""
    fresh = (under(study, reading)["role"] == "held_out").to_numpy()
    return (Tally.of(under(study, reading)[fresh]), Tally.of(under(study, AS_PRINTED)[fresh])) if fresh.any() else None


def _width(row: Any) -> str:
    return "from 0" if row.low == 0 else f"×{number(row.width, 2)}" if row.low > 0 else ""


def _digits(row: Any) -> int:
    """Enough that the interval as shown has two ends, and holds the published value only if it agrees."""
    for digits in range(3, 9):
        low, high = (float(f"{end:.{digits}g}") for end in (row.low, row.high))
        if high - low > 10.0 ** (1 - digits) * abs(high) and (low <= row.published <= high) == (
            row.verdict == "agrees"
        ):
            return digits
    return 9 if row.low < row.high else 3


def _verdict_cell(row: Any) -> Cell:
    sign, tone = VERDICTS[row.verdict]
    digits = _digits(row)
    low, high = (whole(end) if row.statistic == "successes" else number(end, digits) for end in (row.low, row.high))
    weak = row.verdict == "agrees" and row.width > WIDE
    details = (f"ours {number(row.reproduced, digits)}", f"{low} to {high}", _width(row) + ", wide" * weak)
    return Cell(f"{sign} {row.printed}", row.published, details, tone)


def _grid(rows: pd.DataFrame, down: list[str], across: list[str], cells: list[Cell]) -> tuple[pd.DataFrame, list[Any]]:
    """A frame with the `down` keys and then a column for each value of the `across` keys; and those values."""
    lines, heads = ([*rows[keys].itertuples(index=False, name=None)] for keys in (down, across))
    found, order = dict(zip(zip(lines, heads, strict=True), cells, strict=True)), list(dict.fromkeys(heads))
    body = [[*line, *(found.get((line, head)) for head in order)] for line in dict.fromkeys(lines)]
    return pd.DataFrame(body, dtype=object), order


def published_tables(study: Study, reading: str) -> Iterator[Table]:
    """In the paper's layout. Another reading shows the tables that it changes."""
    in_rows = study.spec["paper"].get("algorithms_in") == "rows"
    for name, rows in under(study, reading).groupby("table", sort=False):
        if reading != AS_PRINTED and (rows["role"] == "unchanged").all():
            continue
        varying = [key for key in _SETTING if rows[key].nunique() > 1] or ["function"]
        down = [*varying, *["algorithm"] * in_rows]
        frame, heads = _grid(rows, down, ["algorithm", "statistic"][in_rows:], [*map(_verdict_cell, rows.itertuples())])
        columns = [
            Column(k, "Algorithm", study.name_cell)
            if key == "algorithm"
            else Column(k, _SETTING[key], kind="name" if key == "function" else "centre")
            for k, key in enumerate(down)
        ]
        for k, (*algorithm, statistic) in enumerate(heads, len(down)):
            if algorithm and rows["statistic"].nunique() == 1:
                columns.append(Column(k, algorithm[0], kind="number", style=study.styles[algorithm[0]]))
            else:
                columns.append(Column(k, _STATISTICS[statistic], kind="number", group="".join(algorithm)))
        first = rows.iloc[0]
        fixed = [f"{first[key]} {key}".removesuffix(" function") for key in _SETTING if key not in varying]
        fixed += [_STATISTICS[first["statistic"]].lower()] * (rows["statistic"].nunique() == 1)
        caption = f"Table {name}, {words(reading)}" + f": {', '.join(fixed)}" * bool(fixed)
        note = f"{Tally.of(rows)} agree. A cell has the published value, ours, the interval, and its width as a factor."
        yield Table(slug(study.name, reading, "table", name), caption, frame, columns, note, rows, "verdicts")


def agreement(study: Study, reading: str) -> Figure:
    rows = under(study, reading)
    points = tuple(rows[["reproduced", "published", "verdict"]].itertuples(index=False, name=None))
    note = "A point is one published number. On the diagonal it equals ours; below it, the paper's is smaller."
    caption = f"Published against reproduced, {words(reading)}"
    return Figure(slug(study.name, reading, "agreement"), caption, Agreement(points, FLOOR), note)


def readings(study: Study) -> Table:
    shown, plain = [], []
    for name, reading in study.spec["readings"].items():
        rows, fresh = under(study, name), held_out(study, name)
        changed, tally = int((rows["role"] != "unchanged").sum()), Tally.of(rows)
        check = fresh and Cell(f"{fresh[0]} agree", details=(f"{fresh[1].agrees} as printed",))
        shown.append([words(name), changed, tally.cell(), check, reading["reason"]])
        confirmed = [sum(fresh[0]), fresh[0].agrees, fresh[1].agrees] if fresh else [None] * 3
        plain.append([name, changed, *tally, *confirmed, reading["reason"]])
    columns = [
        Column(0, "Reading"),
        numeric(1, "Numbers changed", whole),
        Column(2, "All numbers"),
        Column(3, "Held out"),
        Column(4, "Reason", kind="prose"),
    ]
    names = ["reading", "changed", *Tally._fields, "held_out", "held_out_agree", "held_out_agree_as_printed", "reason"]
    note = "A reading that was chosen to fit some numbers is judged by the others that it changes: those held out."
    frame, export = pd.DataFrame(shown, dtype=object), pd.DataFrame(plain, columns=names)
    return Table(slug(study.name, "readings"), "Readings", frame, columns, note, export, "full cards")


def _candidate_cell(row: Any) -> Cell:
    sign, tone = VERDICTS[row.verdict]
    return Cell(f"{sign} {number(row.reproduced)}", row.reproduced, tone=tone)


def searches(study: Study) -> Iterator[Table]:
    for name, rows in study.searches.groupby("search", sort=False):
        varying = [key for key in ("algorithm", *_SETTING) if rows[key].nunique() > 1]
        across = [*varying, "statistic", "printed"]
        frame, heads = _grid(rows, ["candidate"], across, [*map(_candidate_cell, rows.itertuples())])
        columns = [Column(0, "Candidate")]
        for k, (*place, statistic, printed) in enumerate(heads, 1):
            parts = [f"{x} {key}" if isinstance(x, int) else x for key, x in zip(varying, place, strict=True)]
            columns.append(
                Column(
                    k, f"{_STATISTICS[statistic]}: {printed.replace('-', '−')}", kind="number", group=", ".join(parts)
                )
            )
        tallies = [Tally.of(part) for _, part in rows.groupby("candidate")]
        note = (
            f"{study.spec['searches'][name]['question']} At best, {max(tallies)} numbers agree. The published values "
            f"head the columns; ours are from {counted(rows['our_runs'].max(), 'run')} with seeds of their own."
        )
        caption = f"The search “{words(str(name))}”"
        yield Table(slug(study.name, "search", name), caption, frame, columns, note, rows)
