"""A study's claims, and what our runs say of them."""

from typing import Any

import pandas as pd

from pso_core.reports.escaping import slug
from pso_core.reports.site.results import Study
from pso_core.reports.tables import Column, Table, TableCell
from pso_core.reports.wording import fixed, number, words
from pso_core.studies.records import AS_PRINTED
from pso_core.wording import counted, listing

_VERDICTS = {
    "supported": ("✓", "good"),
    "depends": ("?", "middling"),
    "mixed": ("±", "middling"),
    "not supported": ("✗", "bad"),
}
_STATISTICS = {"mean": "means", "median": "medians", "sd": "deviations"}
_EQUAL = 0.01  # evaluations within this share of each other count as equal


def conclusions(study: Study, reading: str = AS_PRINTED) -> pd.Series:
    """By claim. One that the reading does not touch has its conclusion as printed."""
    rows = study.claims
    return rows[rows["reading"].isin([AS_PRINTED, reading]) & ~rows["assumption"]].groupby("claim")["conclusion"].last()


def counts(found: pd.Series) -> list[str]:
    def said(verdict: str, count: int) -> str:
        if verdict == "depends":
            return f"{count} {'depends' if count == 1 else 'depend'} on our assumptions"
        return f"{count} {verdict}"

    return [said(verdict, count) for verdict in _VERDICTS if (count := int((found == verdict).sum()))]


def cell(study: Study, other: str | None = None) -> TableCell | None:
    if (found := conclusions(study)).empty:
        return None
    supported = int((found == "supported").sum())
    bar = tuple((tone, float((found == verdict).sum())) for verdict, (_, tone) in _VERDICTS.items())
    details = counts(found[found != "supported"])
    if other and (then := (conclusions(study, other) == "supported").sum()) != supported:
        details.append(f"{then} supported under that reading")
    return TableCell(f"{supported} of {len(found)} supported", supported / len(found), tuple(details), bar=bar)


def sentence(study: Study, other: str | None = None) -> str:
    if (found := conclusions(study)).empty:
        return ""
    text = f"Its {counted(len(found), 'claim')}, tested on our runs: {listing(counts(found))}."
    if other and not conclusions(study, other).equals(found):
        text += f" Under “{words(other)}”: {listing(counts(conclusions(study, other)))}."
    printed = study.claims[study.claims["reading"] == AS_PRINTED]
    if apart := int((printed["own_verdict"].notna() & (printed["own_verdict"] != printed["verdict"])).sum()):
        text += f" Claims are judged by the statistic that they name; for {apart}, a rank test says otherwise."
    ratios = printed["evaluation_ratio"]
    if ((ratios - 1).abs() > _EQUAL).any():
        factor = max(ratios.max(), 1 / ratios.min())
        text += f" The algorithms compared used unequal evaluations, by a factor of up to {number(factor, 2)}."
    return text


def _signed(verdict: str) -> str:
    return f"{_VERDICTS[verdict][0]} {verdict}"


def _own(claim: Any) -> TableCell | None:
    if pd.isna(claim.own_verdict):
        return None
    undecided = claim.comparisons - claim.own_supporting - claim.own_opposing
    interval = (
        "" if pd.isna(claim.own_ratio_low) else f" ({number(claim.own_ratio_low)} to {number(claim.own_ratio_high)})"
    )
    details = [
        f"{claim.own_supporting}/{undecided}/{claim.own_opposing}",
        f"{_STATISTICS[claim.statistic]} better in {claim.own_ahead} of {claim.comparisons}",
        f"×{number(claim.own_ratio)}{interval}",
    ]
    if claim.reading == AS_PRINTED and not pd.isna(claim.printed_ratio):
        details.append(f"×{number(claim.printed_ratio)} in the paper")
    if claim.infeasible:
        details.append(f"{counted(claim.infeasible, 'infeasible run')}, counted as infinitely bad")
    return TableCell(_signed(claim.own_verdict), claim.own_supporting / claim.comparisons, tuple(details))


def _ranks(claim: Any) -> TableCell:
    details = [f"{claim.supporting}/{claim.undecided}/{claim.opposing}", f"A12 {fixed(claim.a12)}"]
    if claim.comparisons > 1:
        details.append(f"{fixed(claim.a12_min)} to {fixed(claim.a12_max)}")
    if claim.undecided and claim.relation == "beats" and not pd.isna(claim.detectable):
        details.append(f"could detect {fixed(claim.detectable)}")
    return TableCell(_signed(claim.verdict), claim.supporting / claim.comparisons, tuple(details))


def _change(claim: Any) -> str:
    """What a reading or another assumption makes of the two verdicts."""
    name = f"With “{claim.reading}”" if claim.assumption else f"Under “{words(claim.reading)}”"
    if claim.ruled_out:
        name += ", which the paper's numbers rule out"
    if claim.changes_own and claim.changes_ranks and claim.own_verdict == claim.verdict:
        return f"{name}: {claim.verdict} by both."
    found = [f"{claim.own_verdict} by {_STATISTICS[claim.statistic]}"] if claim.changes_own else []
    if claim.changes_ranks:
        found.append(f"{claim.verdict} by ranks")
    return f"{name}: {', '.join(found)}."


def _dependence(others: list[Any]) -> TableCell:
    def tried(rows: list[Any]) -> str:
        ours = sum(row.assumption for row in rows)
        return listing(counted(n, noun) for n, noun in ((len(rows) - ours, "reading"), (ours, "other assumption")) if n)

    changed = [row for row in others if row.changes_own or row.changes_ranks]
    if not changed:
        return TableCell(f"No change under {tried(others)}" if others else "Nothing else was tried")
    return TableCell(f"Changes under {len(changed)} of {len(others)} tried", details=tuple(map(_change, changed)))


def _stated(claim: Any) -> TableCell:
    if abs((ratio := claim.evaluation_ratio) - 1) <= _EQUAL:
        return TableCell(claim.text)
    share = f"{ratio:.3g} times" if ratio > 1 else f"1/{1 / ratio:.3g} of"
    return TableCell(claim.text, details=(f"With {share} the rival's evaluations.",))


def table(study: Study) -> Table | None:
    if study.claims.empty:
        return None
    by_claim: dict[int, list[Any]] = {}
    for row in study.claims.itertuples():
        by_claim.setdefault(row.claim, []).append(row)
    shown = []
    for claim, *others in by_claim.values():
        details = ("on our assumptions",) if claim.conclusion == "depends" else ()
        concluded = TableCell(_signed(claim.conclusion), None, details, _VERDICTS[claim.conclusion][1])
        shown.append([_stated(claim), concluded, _own(claim), _ranks(claim), _dependence(others)])
    titles = ["Claim", "Conclusion", "By the paper's statistic", "By ranks", "Readings and our assumptions"]
    columns = [Column(k, title, kind="prose" if k in (0, 4) else "name") for k, title in enumerate(titles)]
    note = (
        "A claim is a set of comparisons, counted as for/undecided/against. The paper's statistic decides, by a 95% "
        "bootstrap interval for each comparison; × is the rival's value over the claimed winner's, as the median of "
        "the comparisons with its interval. Ranks compare typical runs, by rank-sum tests with Holm's correction; A12 "
        "is the chance that a run of the claimed winner beats one of its rival, as a median and range. Where some are "
        "undecided, the least A12 follows that a test would find four times in five."
    )
    frame = pd.DataFrame(shown, dtype=object)
    return Table(slug(study.name, "claims"), "Claims", frame, columns, note, study.claims, "full cards")


def variations(study: Study) -> Table | None:
    if (rows := study.claims[study.claims["reading"] != AS_PRINTED]).empty:
        return None
    shown = [
        [
            row.text,
            TableCell(words(row.reading), details=("our assumption" if row.assumption else "a reading",)),
            _own(row),
            _ranks(row),
        ]
        for row in rows.itertuples()
    ]
    titles = ["Claim", "Under", "By the paper's statistic", "By ranks"]
    columns = [Column(k, title, kind="prose" if k < 2 else "name") for k, title in enumerate(titles)]
    note = (
        "Another assumption may be tried on part of a claim, say on 6 of 24 comparisons with 32 runs each. It counts "
        "as a change only if its verdict also differs from that of those 6 comparisons as printed, with 32 runs."
    )
    caption = "The claims under each reading and each other assumption"
    return Table(slug(study.name, "claims", "varied"), caption, pd.DataFrame(shown, dtype=object), columns, note, rows)
