"""Each paper in plain words: what it claimed, whether that came out, and whether it matters in a fair contest."""

from typing import NamedTuple

from pso_core.reports.site import bias, claims
from pso_core.reports.site.results import Results, Study
from pso_core.reports.site.tally import Tally, by_role, changing_readings, under
from pso_core.studies.study import AS_PRINTED
from pso_core.wording import counted, listing

_WORTH_TELLING = 0.1  # the share of a paper's numbers that another reading must add


class Account(NamedTuple):
    page: str
    authors: str
    text: str


def _authors(study: Study) -> str:
    """A citation up to its year."""
    head, year, _ = study.spec["paper"]["citation"].partition(")")
    return head + year if year and len(head) < 80 else study.name


def _held(study: Study, reading: str = AS_PRINTED) -> int:
    return int((claims.conclusions(study, reading) == "supported").sum())


def _claims(study: Study) -> str:
    if (found := claims.conclusions(study)).empty:
        return ""
    held, partly, hanging = (int((found == kind).sum()) for kind in ("supported", "mixed", "depends"))
    ours = "on choices that it leaves to us"
    if len(found) == 1:
        return ", and its claim " + (
            "holds" if held else "holds in part" if partly else f"depends {ours}" if hanging else "does not come out"
        )
    if hanging == len(found):
        return f", and whether its {hanging} claims hold depends {ours}"
    rest = [f"{partly} more in part"] * bool(partly) + [f"{hanging} depend{'s' * (hanging == 1)} {ours}"] * bool(
        hanging
    )
    text = f" and {held or 'none'} of its {counted(len(found), 'claim')} hold{'s' * (held < 2)}"
    return text + f" ({'; '.join(rest)})" * bool(rest)


def _otherwise(study: Study, printed: Tally) -> str:
    """What another reading adds. One that was picked to fit all the numbers that it changes proves nothing."""
    readings = [
        name
        for name in changing_readings(study)
        if by_role(study, name, "held_out") or not by_role(study, name, "chosen")
    ]
    gains = {name: (Tally.of(under(study, name)), _held(study, name)) for name in readings}
    if not gains:
        return ""
    tally, held = max(gains.values(), key=lambda gain: (gain[0].agrees, gain[1]))
    more = tally.agrees - printed.agrees >= _WORTH_TELLING * sum(printed)
    found = [f"{tally.agrees} numbers come out" + f" ({tally.weak} loosely)" * bool(tally.weak)] * more
    holding = claims.conclusions(study).isin(["supported", "depends"]).sum()
    found += [f"{counted(held, 'claim')} hold{'s' * (held == 1)}"] * bool(held > holding)
    return f"; if we depart from the text, {listing(found)}" * bool(found)


def _came_out(study: Study) -> str:
    printed = Tally.of(under(study))
    text = f"{printed.agrees} of its {counted(sum(printed), 'number')} come{'s' * (printed.agrees == 1)} out"
    return text + f" ({printed.weak} only loosely)" * bool(printed.weak) + _claims(study) + _otherwise(study, printed)


def _baseline(results: Results) -> str | None:
    return results.bias_study.bias["reference"].iloc[0] if results.bias_study else None


def _moved(results: Results, variant: str) -> str:
    found = [bias.advantage(placed) for placed in bias.entries(results.bias_study, [variant]).values()]
    if not found:
        return ""
    if found[0] == "none shown" and "is lost" in found:
        return "leads the baseline only if we depart from the text and leave the best solution in place"
    return {
        "survives": "stays ahead of the baseline when the best solution is moved",
        "is lost": "loses its lead over the baseline when the best solution is moved",
        "appears": "leads the baseline only when the best solution is moved",
        "none shown": "shows no lead over the baseline, whether or not the best solution is moved",
    }[found[0]]


def _elsewhere(results: Results, variant: str) -> str:
    view = results.arena and results.arena.view
    if not view or not len(
        pair := view.across[(view.across["a"] == variant) & (view.across["b"] == _baseline(results))]
    ):
        return ""
    row = pair.iloc[0]
    outcomes = {variant: "does better overall", row["b"]: "does worse overall"}
    outcome = outcomes.get(row.get("better_here", row["better"]), "shows no clear difference")
    return f"{outcome} on {counted(view.comparison.problems, 'other test problem')}"


def _matters(results: Results, study: Study) -> str:
    alike: dict[str, list[str]] = {}
    for label in study.spec["paper"].get("proposes", []):
        variant = study.variants[label]
        if said := list(filter(None, [_moved(results, variant), _elsewhere(results, variant)])):
            alike.setdefault(", and ".join(said), []).append(label)
    if len(alike) == 1 and len(study.proposed) == 1:
        return f" Given equal effort, the method {next(iter(alike))}."
    parts = [f"{'each of ' * (len(labels) > 1)}{listing(labels)} {said}" for said, labels in alike.items()]
    return f" Given equal effort, {'; '.join(parts)}." * bool(parts)


def accounts(results: Results) -> list[Account]:
    found = []
    for study in results.of_kind("paper"):
        paper = study.spec["paper"]
        opening = f"reported on {listing(paper.get('proposes', study.spec['algorithms']))}"
        if "claimed" in paper:
            opening = f"claimed that {paper['claimed'].rstrip('.')}"
        text = f"{opening}. In our rerun, {_came_out(study)}.{_matters(results, study)}"
        found.append(Account(study.page, _authors(study), text))
    return found


def introduction(results: Results) -> str:
    text = (
        "A particle swarm searches for the lowest value of a function. We programmed each paper's method from its "
        "text and repeated its experiments. A number comes out if chance could explain its distance from ours, and "
        "only loosely if numbers ten times apart would both have passed."
    )
    if (baseline := _baseline(results)) is not None:
        text += (
            " Test functions often have their best solution in the middle, which flatters a method that is drawn "
            "there. So in experiments of our own we move it, and compare each method with a baseline, "
            f"{baseline}, that is allowed as many tries."
        )
    return text
