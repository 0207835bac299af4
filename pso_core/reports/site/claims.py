"""A study's claims, and what our runs say of them."""

from typing import Any

import pandas as pd

from pso_core.reports.escaping import slug
from pso_core.reports.site.results import Study
from pso_core.reports.tables import Cell, Column, Table
from pso_core.reports.wording import fixed, number, words
from pso_core.studies.study import AS_PRINTED
from pso_core.wording import counted, listing

_VERDICTS = {"supported": ("✓", "good"), "mixed": ("≈", "middling"), "not supported": ("✗", "bad")}
_EQUAL = 0.01  # evaluations within this share of each other count as equal


def verdicts(study: Study, reading: str = AS_PRINTED) -> pd.Series:
    """By claim. One that the reading does not touch has its verdict as printed."""
    rows = study.claims[study.claims["reading"].isin([AS_PRINTED, reading])]
    return rows.groupby("claim")["verdict"].last()


def _counts(found: pd.Series) -> dict[str, int]:
    return {verdict: int((found == verdict).sum()) for verdict in _VERDICTS}


def cell(study: Study) -> Cell | None:
    if (found := verdicts(study)).empty:
        return None
    counts = _counts(found)
    bar = tuple((tone, float(counts[verdict])) for verdict, (_, tone) in _VERDICTS.items())
    rest = f"{counts['mixed']} mixed, {counts['not supported']} not"
    return Cell(f"{counts['supported']} of {len(found)} supported", counts["supported"] / len(found), (rest,), bar=bar)


def sentence(study: Study, other: str | None = None) -> str:
    if (found := verdicts(study)).empty:
        return ""

    def counts(found: pd.Series) -> str:
        return listing(f"{n} {verdict}" for verdict, n in _counts(found).items() if n)

    text = f"Its {counted(len(found), 'claim')}, tested on our runs: {counts(found)}."
    if other and not verdicts(study, other).equals(found):
        text += f" Under “{words(other)}”: {counts(verdicts(study, other))}."
    ratios = study.claims.loc[study.claims["reading"] == AS_PRINTED, "evaluation_ratio"]
    if ((ratios - 1).abs() > _EQUAL).any():
        factor = max(ratios.max(), 1 / ratios.min())
        text += f" The algorithms compared used unequal evaluations, by a factor of up to {number(factor, 2)}."
    return text


def _evaluations(ratio: float) -> str:
    if abs(ratio - 1) <= _EQUAL:
        return "equal"
    return f"{ratio:.3g} times as many" if ratio > 1 else f"1/{1 / ratio:.3g} as many"


def _row(claim: Any) -> list[Any]:
    sign, tone = _VERDICTS[claim.verdict]
    return [
        claim.text if claim.reading == AS_PRINTED else Cell(claim.text, tone="faint"),
        words(claim.reading),
        Cell(f"{sign} {claim.verdict}", tone=tone),
        Cell(f"{claim.supporting}/{claim.undecided}/{claim.opposing}", claim.supporting / claim.comparisons),
        Cell(
            fixed(claim.a12),
            claim.a12,
            (f"{fixed(claim.a12_min)} to {fixed(claim.a12_max)}",) * (claim.comparisons > 1),
        ),
        _evaluations(claim.evaluation_ratio),
    ]


def table(study: Study) -> Table | None:
    if study.claims.empty:
        return None
    columns = [
        Column(0, "Claim", kind="prose"),
        Column(1, "Reading"),
        Column(2, "Verdict"),
        Column(3, "For/undecided/against", kind="centre"),
        Column(4, "A12", kind="number"),
        Column(5, "Evaluations, to the rival's"),
    ]
    note = (
        "Each setting and pair gets a two-sided rank-sum test, Holm-corrected within the claim. A12 is the chance "
        "that a run of the claimed winner beats a run of its rival: the median and range over those tests. To be "
        "alike, the whole interval of A12 must lie between 0.36 and 0.64."
    )
    frame = pd.DataFrame(map(_row, study.claims.itertuples()), dtype=object)
    return Table(slug(study.name, "claims"), "Claims", frame, columns, note, study.claims, "full cards")
