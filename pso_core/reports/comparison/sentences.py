"""What a comparison found, in words."""

from pso_core.reports.comparison.view import View
from pso_core.reports.wording import fixed, number, ordinal, p_clause
from pso_core.wording import counted, listing

_MOST_NAMES = 16


def leaders(view: View) -> str:
    first = [name for name, place in view.places.items() if place == 1]
    rank, problems = fixed(view.comparison.ranks["mean_rank"].iloc[0]), counted(view.comparison.problems, "problem")
    if len(first) == len(view.places):
        return f"All {len(first)} algorithms have the same mean rank on {problems}."
    verb = "has" if len(first) == 1 else "share"
    return f"{listing(first)} {verb} the best mean rank, {rank}, among {len(view.places)} algorithms on {problems}."


def headline(view: View) -> str:
    comparison = view.comparison
    if comparison.pairs["better"].isna().all():
        return f"{leaders(view)} Across problems, no pair differs significantly."
    return f"{leaders(view)} {standing(view, comparison.control or comparison.algorithms[0])}"


def standing(view: View, name: str) -> str:
    """Whom `name` beats and loses to across problems."""
    better, alike, worse = (view.opponents(name, outcome) for outcome in (1, 0, -1))

    def named(names: list[str]) -> str:
        return f"all {len(names)} others" if len(names) == len(view.places) - 1 > 2 else listing(names, _MOST_NAMES)

    clauses = [f"{word} than {named(names)}" for word, names in (("better", better), ("worse", worse)) if names]
    if not clauses:
        return f"Across problems, {name} does not differ significantly from {_any_of(alike)}."
    rest = f" No difference is shown from {listing(alike, _MOST_NAMES)}." if alike else ""
    return f"Across problems, {name} is significantly {', and '.join(clauses)}.{rest}"


def _any_of(names: list[str]) -> str:
    return " or ".join(names) if len(names) <= 2 else f"any of the {len(names)} others"


def place(view: View, name: str) -> str:
    """Such as "joint 3rd of 14"."""
    shared = list(view.places.values()).count(view.places[name]) > 1
    return f"{'joint ' * shared}{ordinal(view.places[name])} of {len(view.places)}"


def rank(view: View, name: str) -> str:
    row = view.comparison.ranks.set_index("algorithm").loc[name]
    return (
        f"{name} comes {place(view, name)} on {counted(view.comparison.problems, 'problem')}, with a mean rank of "
        f"{fixed(row['mean_rank'])} ({view.confidence} interval {fixed(row['low'])} to {fixed(row['high'])})."
    )


def friedman(view: View) -> str:
    comparison = view.comparison
    if comparison.friedman.empty:
        return "Friedman's test does not apply: it needs three algorithms and two problems."
    row = comparison.friedman.iloc[0]
    answer = "They do" if row["p_value"] <= comparison.alpha else "No difference is shown"
    return (
        f"Friedman's test asks whether the mean ranks differ at all. {answer}: the tie-corrected statistic is "
        f"{number(row['statistic'], 5)}, {p_clause(row['p_value'])} (uncorrected "
        f"{number(row['statistic_uncorrected'], 5)}; Iman-Davenport F = {number(row['iman_davenport'], 4)}, "
        f"{p_clause(row['iman_davenport_p_value'])})."
    )


def floor(view: View) -> str:
    comparison = view.comparison
    direction = "Larger is better." if comparison.maximize else "Smaller is better."
    return f"{direction} Values at or below {number(comparison.floor)} are ties." if comparison.floor else direction
