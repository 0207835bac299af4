"""What a comparison found, in words."""

from pso_core.reports.comparison.answers import TITLES
from pso_core.reports.comparison.view import View
from pso_core.reports.wording import could_detect, fixed, number, ordinal, p_clause
from pso_core.wording import counted, listing

_MOST_NAMES, _FEW_NAMES = 16, 5


def leaders(view: View) -> str:
    first = [name for name, place in view.places.items() if place == 1]
    best, problems = view.mean_ranks.min(), counted(view.comparison.problems, "problem")
    among = f"among {len(view.places)} algorithms on {problems}"
    if view.mean_ranks[first].max() > best + 1e-9:
        return f"{view.listed(first)} {'comes' if len(first) == 1 else 'come'} first {among}."
    if len(first) == len(view.places):
        return f"All {len(first)} algorithms have the same mean rank on {problems}."
    return f"{view.listed(first)} {'has' if len(first) == 1 else 'share'} the best mean rank, {fixed(best)}, {among}."


def headline(view: View) -> str:
    comparison = view.comparison
    first = comparison.control or view.ranked[0]
    if view.by_a12:
        return f"{leaders(view)} {standing(view, first, _FEW_NAMES)}"
    if comparison.pairs["better"].isna().all():
        return f"{leaders(view)} Across problems, no pair differs significantly.{_disputed(view, first)}"
    return f"{leaders(view)} {standing(view, first)}"


def differing(view: View) -> str:
    """How many pairs each question separates, and what it could have found in the rest."""
    pairs, said = view.comparison.pairs, []
    for question in view.questions:
        missed = pairs.loc[pairs[f"better_{question}"].isna(), f"detectable_{question}"]
        rest = f"; in the rest, {could_detect(missed)}" if len(missed) else ""
        found = len(pairs) - len(missed)
        verb = "differs" if found == 1 else "differ"
        said.append(f"{TITLES[question]}, {found} of {counted(len(pairs), 'pair')} {verb}{rest}.")
    return " ".join(said)


def answer(view: View, name: str, question: str, most: int = _FEW_NAMES) -> str:
    """Whom `name` beats and loses to on one of the two questions, and what might have been missed."""
    missed = [row[f"detectable_{question}"] for row in view.pairs_of(name) if row[f"outcome_{question}"] == 0]
    text = f"{TITLES[question]}, {_standing(view, name, question, most)}"
    return f"{text}; {could_detect(missed)}." if missed else f"{text}."


def standing(view: View, name: str, most: int = _MOST_NAMES) -> str:
    """Whom `name` beats and loses to across problems."""
    if view.by_a12:
        return " ".join([*(answer(view, name, question, most) for question in view.questions), *_family(view, name)])
    return f"Across problems, {_standing(view, name, '', most)}.{_disputed(view, name)}"


def _family(view: View, name: str) -> list[str]:
    """Which tests were corrected together, where a study offers two families, and where these disagree."""
    if not view.of_one.with_control or len(view.order) < 3:
        return []
    said = [f"These tests are {view.corrected} over {view.family(name)}."]
    rows = view.pairs_of(name) if view.with_control else []
    lost = [
        f"from {view.listed(rivals, 30)} {TITLES[question].lower()}"
        for question in view.questions
        if (rivals := [r["b"] for r in rows if r[f"outcome_{question}"] and not r[f"outcome_{question}_all_pairs"]])
    ]
    if lost:
        said.append(
            f"Corrected over {view.all_pairs}, as the ranking is, they show no difference {', nor '.join(lost)}."
        )
    return said


def _standing(view: View, name: str, question: str, most: int) -> str:
    better, alike, worse = (view.opponents(name, outcome, question) for outcome in (1, 0, -1))

    def named(names: list[str]) -> str:
        if len(names) == len(view.places) - 1 > 2:
            return f"all {len(names)} others"
        return view.listed(names, most + (len(names) == most + 1))  # a name is as short as "1 more"

    clauses = [f"{word} than {named(names)}" for word, names in (("better", better), ("worse", worse)) if names]
    if not clauses:
        others = " or ".join(map(view.title, alike)) if len(alike) <= 2 else f"any of the {len(alike)} others"
        return f"{view.title(name)} does not differ significantly from {others}"
    rest = f". No difference is shown from {named(alike)}" if alike else ""
    return f"{view.title(name)} is significantly {', and '.join(clauses)}{rest}"


def _disputed(view: View, name: str) -> str:
    """What the tests on A12 say of `name`, where that is not what the chosen test says."""
    rows = view.pairs_of(name) if view.questions else []
    if not any(row["outcome"] != row["outcome_like"] or row["outcome"] * row["outcome_here"] < 0 for row in rows):
        return ""
    others = " ".join(answer(view, name, question) for question in view.questions)
    return f" But the tests disagree, and these answers depend on no problem's units: {others}"


def place(view: View, name: str) -> str:
    """Such as "joint 3rd of 14"."""
    shared = list(view.places.values()).count(view.places[name]) > 1
    return f"{'joint ' if shared else ''}{ordinal(view.places[name])} of {len(view.places)}"


def rank(view: View, name: str) -> str:
    row = view.comparison.ranks.set_index("algorithm").loc[name]
    problems = counted(view.comparison.problems, "problem")
    if view.comparison.problems == 1:
        return f"{view.title(name)} comes {place(view, name)} on {problems}."
    return (
        f"{view.title(name)} comes {place(view, name)} on {problems}, with a mean rank of {fixed(row['mean_rank'])} "
        f"({view.confidence} interval {fixed(row['low'])} to {fixed(row['high'])})."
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
    return f"{direction} Values below {number(comparison.floor)} count as that." if comparison.floor else direction


def measure(view: View) -> str:
    """What the numbers in a table of means or medians are."""
    if not view.without_minimum:
        if not view.titles:  # it is no study, and other results may be errors or not
            return floor(view)
        return f"These are errors: the lowest value found, less the minimum. {floor(view)}"
    if len(view.without_minimum) == len(view.problems):
        return "The minimum is unknown, so these are the objective's values themselves. Smaller is better."
    problems = listing(map(view.short_title, view.without_minimum))
    return (
        f"The minimum is unknown for {problems}, so there the objective's values themselves are shown. Elsewhere "
        f"they are errors, and those below {number(view.comparison.floor)} count as that. Smaller is better."
    )


def feasibility(view: View) -> str:
    said = "Where some runs ended infeasible, a figure is of the feasible ones, and their share is given."
    return said if view.infeasible else ""


def targets(view: View) -> str:
    """What a target is measured from, where that is not a known minimum."""
    problems = listing(map(view.short_title, view.without_minimum))
    return f"For {problems}, whose minimum is unknown, targets count from the lowest value found." if problems else ""


def order(view: View) -> str:
    """How the ranking is ordered, with the first case in which that departs from the mean ranks."""
    rule = "Algorithms are ordered by their mean rank, which ranks their medians on each problem"
    for winner, loser in view.wins:
        if view.mean_ranks[winner] >= view.mean_ranks[loser] and view.places[winner] < view.places[loser]:
            example = f"{view.title(winner)} beats {view.title(loser)}, and so comes before it"
            return f"{rule}. But none stands above one that beats it: {example}."
    in_a_circle = any(view.places[winner] == view.places[loser] for winner, loser in view.wins)
    return f"{rule}. Those that beat one another in a circle share a place." if in_a_circle else f"{rule}."
