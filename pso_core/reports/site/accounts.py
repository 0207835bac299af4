"""Each paper in plain words: what it claimed, whether that came out, and whether it matters in a fair contest."""

from typing import NamedTuple

from pso_core.reports.site import bias, claims
from pso_core.reports.site.results import Results, Study
from pso_core.reports.site.tally import Tally, best_reading, under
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


def _claims(study: Study) -> str:
    if (found := claims.conclusions(study)).empty:
        return ""
    held, partly, hanging = (int((found == kind).sum()) for kind in ("supported", "mixed", "depends"))
    rest = [f"{partly} in part"] * bool(partly)
    rest += [f"{hanging} only with some choices for what it leaves open"] * bool(hanging)
    text = f" and {held or 'none'} of its {counted(len(found), 'claim')}"
    return text + f" (and {listing(rest)})" * bool(rest)


def _came_out(study: Study) -> str:
    printed, best = Tally.of(under(study)), best_reading(study)
    text = f"following its text, we confirm {printed.agrees} of its {counted(sum(printed), 'number')}"
    text += f" ({printed.weak} only loosely)" * bool(printed.weak) + _claims(study)
    if best and (other := Tally.of(under(study, best))).agrees - printed.agrees >= _WORTH_TELLING * sum(printed):
        held = int((claims.conclusions(study, best) == "supported").sum())
        more = held > (claims.conclusions(study) == "supported").sum()
        text += f"; with changes that its text does not state, {other.agrees} numbers"
        text += f" ({other.weak} loosely)" * bool(other.weak) + f" and {counted(held, 'claim')}" * bool(more)
    return text


def _baseline(results: Results) -> str | None:
    return results.bias_study and results.bias_study.bias["reference"].iloc[0]


def _moved(results: Results, variant: str) -> str:
    found = [bias.advantage(placed) for placed in bias.entries(results.bias_study, [variant]).values()]
    if not found:
        return ""
    if found[0] == "none shown" and "is lost" in found:
        return "leads the baseline only with such changes, and loses that lead when the best solution is moved"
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
    outcomes = {variant: "does better", row["b"]: "does worse"}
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
        claimed = study.spec["paper"].get("claimed")
        opening = f"claimed that {claimed.rstrip('.')}" if claimed else f"is rerun as “{study.title}”"
        text = f"{opening}: {_came_out(study)}.{_matters(results, study)}"
        found.append(Account(study.page, _authors(study), text))
    return found


def introduction(results: Results) -> str:
    text = (
        "A particle swarm searches for the lowest value of a function. We programmed each paper's method from its "
        "text and repeated its experiments. A number is confirmed if chance could explain its distance from ours, and "
        "only loosely if numbers ten times apart would both have passed."
    )
    if (baseline := _baseline(results)) is not None:
        text += (
            " Test functions often have their best solution in the middle, which flatters a method that is drawn "
            f"there. So we also move it, and compare with a baseline, {baseline}, that may try as many solutions."
        )
    return text
