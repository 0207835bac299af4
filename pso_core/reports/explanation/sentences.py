"""An explanation in words, for the terminal and for the page alike."""

from typing import Any

import pandas as pd

from pso_core.analysis.ablation import HELPS, HURTS, NONE_SHOWN, Explanation
from pso_core.plugins.ablation import JOINED, UNSCALED, USUAL_STUDY
from pso_core.reports.names import function_title, problem_title, unambiguous
from pso_core.reports.wording import could_detect, paragraph, span
from pso_core.wording import counted, listing

NOT_ALONE = "cannot be taken out alone"
OUTCOMES = {HELPS: "better", HURTS: "worse", NONE_SHOWN: NONE_SHOWN}


def value(text: str) -> str:
    """A parameter's value, without the last digits of a fraction."""
    try:
        return text if text.isdecimal() else f"{float(text):.4g}"
    except ValueError:
        return text


def subject(explanation: Explanation) -> str:
    """Such as "dpso", or "dpso on xie2002"."""
    return explanation.key.replace("-", " ")


def _study(explanation: Explanation) -> str:
    study = explanation.about["study"]
    return "the arena" if study == USUAL_STUDY else f"the study {study}"


def titles(explanation: Explanation) -> dict[str, str]:
    """Of the problems, as on a study's page."""
    named = explanation.about["functions"].items()
    return unambiguous({key: problem_title(key, name, function_title(name, text)) for key, (name, text) in named})


def what_ran(explanation: Explanation) -> str:
    about, size = explanation.about, explanation.about["size"]
    name, entry, study = about["variant"], about["entry"], _study(explanation)
    given = listing((f"{key} {value(str(it))}" for key, it in about["parameters"].items()), 30)
    if entry is None:
        how = f"{name} has no entry in {study}, so it ran at its defaults, under the study's settings."
    else:
        how = f"{name} ran as {'it does' if entry == name else f'the entry {entry}'} in {study}"
        how += f", with {given}; below, “default” means the value that it has there." if given else "."
    sizes = [f"{listing(size['dimensions'])} dimensions"]
    if size.get("particles"):
        sizes.append(f"{listing(size['particles'])} particles")
    sizes.append(f"{span(min(size['evaluations']), max(size['evaluations']))} evaluations")
    return paragraph(
        how,
        f"It made {size['runs']:,} runs on each of {counted(size['problems'], 'problem')} ({'; '.join(sizes)}).",
        "Standard PSO and each changed form met the same problems, with as many evaluations.",
    )


def interval(row: Any) -> str:
    return "" if pd.isna(row.a12) else f"{row.a12_low:.3f} to {row.a12_high:.3f}"


def is_alone(row: Any) -> bool:
    return bool(pd.isna(row.obstacle) and pd.isna(row.failure))


def parts(explanation: Explanation) -> list[Any]:
    return list(explanation.findings.itertuples())


def label(row: Any) -> str:
    """What was taken out."""
    return row.part if pd.isna(row.together) else JOINED.join([row.part, *row.together.split(", ")])


def change(explanation: Explanation, row: Any) -> str:
    if row.kind == "step":
        return "standard steps" if JOINED in row.part else "standard step"
    return f"{value(row.value)}, not {value(explanation.about['defaults'][row.part.removeprefix('p.')])}"


def _remark(row: Any) -> str:
    """What a part's numbers do not say."""
    said = [] if pd.isna(row.obstacle) else [f"It {NOT_ALONE}: {row.obstacle}."]
    if not pd.isna(row.failure):
        said.append(f"{'Together they fail' if said else f'It {NOT_ALONE}: the rest fails'}, with: {row.failure}")
    elif said:
        said.append(f"As one part, {label(row)}: {row.effect}, with A12 {row.a12:.3f} ({interval(row)}).")
    elif row.identical:
        said.append("Taking it out changes no run's result.")
    elif row.effect == NONE_SHOWN:
        said.append(f"No effect is shown; {could_detect(row.detectable)}.")
    return paragraph("These steps need each other, so they are one part." if JOINED in row.part else "", *said)


def _repeated(explanation: Explanation, part: str) -> str:
    rows = explanation.rows("step", "parameter")
    same = list(rows[rows["same_as"] == part].itertuples())
    if not same:
        return ""
    return paragraph(
        f"Taking out {' or '.join(map(label, same))} gives every run the same result, so this is one finding.",
        *(f"`{row.part}` {NOT_ALONE}: {row.obstacle}." for row in same if not is_alone(row)),
    )


def remarks(explanation: Explanation) -> list[str]:
    said = {row.part: paragraph(_remark(row), _repeated(explanation, row.part)) for row in parts(explanation)}
    return [f"{part}: {text}" for part, text in said.items() if text]


def whole(explanation: Explanation) -> str:
    (row,), about = explanation.rows("whole").itertuples(), explanation.about
    verb = {HELPS: "is better than", HURTS: "is worse than", NONE_SHOWN: "is not shown to differ from"}[row.effect]
    values = "their defaults" if about["study"] == USUAL_STUDY else "the study's parameter values"
    untuned = f", with both at {values}" if row.effect == HELPS else ""
    return (
        f"As a whole, {about['variant']} {verb} standard PSO ({about['standard']}) on the problems of "
        f"{_study(explanation)}{untuned}: A12 {row.a12:.3f} ({interval(row)})."
    )


def helping(explanation: Explanation) -> list[str]:
    return [row.part for row in parts(explanation) if is_alone(row) and row.effect == HELPS]


def verdicts(explanation: Explanation) -> list[str]:
    rows = list(explanation.rows("step", "parameter").itertuples())
    if not rows:
        return ["It has no step, changed parameter or switch to take out."]
    titles = {HELPS: "Helps", HURTS: "Hurts", NONE_SHOWN: "No effect shown", None: NOT_ALONE.capitalize()}
    named = {key: [row.part for row in rows if (row.effect if is_alone(row) else None) == key] for key in titles}
    return [f"{titles[key]}: {listing(names, 30)}." for key, names in named.items() if names]


def sweeps(explanation: Explanation) -> dict[str, pd.DataFrame]:
    return {str(name): rows for name, rows in explanation.rows("sweep").groupby("part", sort=False)}


def sweep(explanation: Explanation, name: str) -> str:
    """Whether the gain needs a lucky value, and whether another value is better."""
    rows = sweeps(explanation)[name]
    ran = rows[rows["failure"].isna()]
    standard, default = (ran[ran["against"] == key] for key in ("standard", "default"))
    gains = explanation.rows("whole")["effect"].item() == HELPS

    def at(chosen: pd.DataFrame) -> str:
        return listing(map(value, chosen["value"]))

    kept, lost = (standard[(standard["effect"] == HELPS) == wanted] for wanted in (True, False))
    better, worse = (default[default["effect"] == effect] for effect in (HELPS, HURTS))
    said = {
        f"The gain over standard PSO holds at {at(kept)}": gains and len(kept),
        f"No gain over standard PSO is shown at {at(lost)}": gains and len(lost),
        f"It beats standard PSO at {at(kept)}": not gains and len(kept),
        f"The default is beaten by {at(better)}": len(better),
        f"The default beats {at(worse)}": len(worse),
        f"No difference from the default is shown at {at(default)}": len(default) and not len(better) + len(worse),
        f"It cannot run at {at(rows.drop(ran.index))}": len(ran) < len(rows),
    }
    if len(default) and default["identical"].all():
        said = {f"No run's result changes at {at(default)}": True} | dict(list(said.items())[-1:])
    text = " ".join(f"{sentence}." for sentence, holds in said.items() if holds)
    usual = explanation.about["defaults"][name]
    aside = "as multiples of the study's sizes" if usual == UNSCALED else f"default {value(usual)}"
    return f"{name} ({aside}): {text}"


def method(explanation: Explanation) -> str:
    tested = sum(pd.isna(row.failure) for row in parts(explanation))
    return (
        "A12 is the chance that a run with the part beats a run without it, averaged over the problems; 0.5 is no "
        f"effect. The {1 - explanation.about['alpha']:.0%} intervals are Bonferroni-corrected for "
        f"{counted(tested, 'part')}."
    )
