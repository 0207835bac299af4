"""Join what was read, settle the names, and refuse a reading that its own outcome contradicts."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from math import comb
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers import limits
from pso_core.readers.files.paths import File
from pso_core.readers.names import vocabulary as words
from pso_core.readers.names.patterns import patterns_for
from pso_core.readers.names.vocabulary import folded
from pso_core.readers.problems import align_numbers
from pso_core.readers.request import ROLES, Question, Request
from pso_core.readers.tables.layouts import ONLY_PROBLEM
from pso_core.statistics import Note, Results
from pso_core.wording import listing, quoted

_TEXTS = ("if_minimized", "if_maximized", "layouts", "values")  # the fields of Results that are joined
_KEY = ["algorithm", "problem", "run"]
_CURVES = re.compile("converg|curve|histor|progress|trace|so.?far", re.IGNORECASE)


def merge(parts: Sequence[Results], source: str, request: Request) -> Results:
    """One checked set of results. `source` names all the input, for faults that lie in no single row."""
    _check_alike(parts)
    if (request.study or request.reading) and not any(part.study for part in parts):
        raise UserError(f"{source} is not a table of the pipeline's runs, so --study and --reading do not apply.")
    limits.check_size(source, sum(len(part.runs) for part in parts), limits.MAX_ROWS, "runs")
    runs = pd.concat([part.runs for part in parts], ignore_index=True)
    with_curves = [part.curves for part in parts if part.curves is not None]
    curves = pd.concat(with_curves, ignore_index=True) if with_curves else None
    notes = _condensed(parts)
    if runs.empty:
        raise UserError(f"{source} holds no results: every cell is blank.")
    if request.runs is not None:
        if "sd" not in runs:
            raise UserError(f"{source} gives no means with deviations, so --runs does not apply.")
        runs["count"] = float(request.runs)

    frames = [runs] if curves is None else [runs, curves]
    notes += align_numbers(frames, request.pair_by)
    _label_dimensions(frames)
    algorithms, problems = runs["algorithm"].nunique(), runs["problem"].nunique()
    limits.check_size(source, algorithms, limits.MAX_ALGORITHMS, "algorithms")
    limits.check_size(source, problems, limits.MAX_PROBLEMS, "problems")
    limits.check_size(source, comb(algorithms, 2) * problems, limits.MAX_TESTS, "tests, of each pair on each problem,")
    for column in ("algorithm", "problem"):
        notes += _unify_case(frames, column)
        notes += _warn_of_near_names(runs[column].unique().tolist(), column)
    _check_duplicates(runs)
    if runs["algorithm"].nunique() < 2 and not request.alone:
        name = quoted(runs["algorithm"].iloc[0])
        cause = f"{source} holds only one algorithm, {name}, read as {parts[0].layouts[0]}."
        raise Question(f"{cause} A comparison needs two.", names=_patterns_among(runs["source"].iloc[0], runs))
    failed = runs[~(np.isfinite(runs["value"]) | (runs.get("violation", 0) > 0))]
    if len(failed) == len(runs):
        raise Question(f"{source} holds no finite value in {parts[0].values[0]}.")
    if len(failed):
        notes.append(Note(f"No finite value in {listing(dict.fromkeys(map(_place, failed.itertuples())), 4)}."))
    if len(parts) > 1:
        sources = runs.groupby(["algorithm", "problem"])["source"].nunique()
        if pooled := listing(sources[sources > 1].index.unique("algorithm")):
            notes.append(Note(f"Runs on one problem from several files are pooled for {pooled}."))
    if not any(part.study for part in parts):
        notes += _check_reading(runs, source, request)

    floors = {part.floor for part in parts if part.floor is not None}
    maximize = next((part.maximize for part in parts if part.maximize is not None), None)
    results = replace(parts[0], runs=runs, curves=curves, floor=min(floors, default=0) or None, maximize=maximize)
    texts: dict[str, Any] = {name: tuple({t: None for part in parts for t in getattr(part, name)}) for name in _TEXTS}
    return replace(results, notes=tuple(notes), **texts)


def _condensed(parts: Sequence[Results]) -> list[Note]:
    """The notes, with those that are the same for many files said once."""
    sources: dict[tuple[Note, str], list[str]] = {}
    for part in parts:
        source = part.runs["source"].iloc[0] if len(part.runs) else ""
        for note in part.notes:
            before, found, after = note.text.partition(source) if source else (note.text, "", "")
            sources.setdefault((replace(note, text=before), after), []).append(found)
    notes = []
    for (start, after), files in sources.items():
        first, *others = dict.fromkeys(files)
        more = f" (like {len(others):,} more)" if others else ""
        notes.append(replace(start, text=f"{start.text}{first}{more}{after}"))
    return notes


def _check_alike(parts: Sequence[Results]) -> None:
    """Refuse inputs that differ in direction or in study."""
    for trait, verbs in (("maximize", {True: "is maximised", False: "is minimised"}), ("study", {})):
        examples = {getattr(part, trait): part.runs["source"].iloc[0] for part in parts if len(part.runs)}
        examples.pop(None, None)
        if len(examples) > 1:
            held = listing(f"{name} {verbs.get(value, f'holds {value}')}" for value, name in examples.items())
            raise UserError(f"{held}. Compare them apart.")


def _label_dimensions(frames: list[pd.DataFrame]) -> None:
    """Where a problem occurs at several dimensions, add the dimension to all names."""
    runs = frames[0]
    if "function" in runs:
        runs["function"] = runs["function"].where(runs["function"] != "")
    if "dimension" not in runs:
        return
    stated = runs["dimension"].where(runs["dimension"] != "")
    if not (stated.groupby(runs["problem"].str.lower()).nunique() > 1).any():
        return
    runs["function"] = runs["function"].fillna(runs["problem"]) if "function" in runs else runs["problem"]
    for frame in frames:
        if "dimension" in frame:
            dimension = frame["dimension"].fillna("").str.strip("dD")
            frame["problem"] = frame["problem"].where(dimension == "", frame["problem"] + " " + dimension + "D")


def _unify_case(frames: list[pd.DataFrame], column: str) -> list[Note]:
    """Take names that differ only in letter case as one, unless their runs show them to be two."""
    runs = frames[0]
    spellings: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for name, count in sorted(runs[column].value_counts().items()):
        spellings[folded(name)][name] = count
    renames: dict[str, str] = {}
    joined, apart = [], []
    for group in (group for group in spellings.values() if len(group) > 1):
        usual = group.most_common(1)[0][0]
        rest = runs.loc[runs[column].isin(list(group)), _KEY].drop_duplicates().drop(columns=column)
        if rest.duplicated().any():
            apart.append(" / ".join(group))
        else:
            renames |= dict.fromkeys(group, usual)
            joined.append(" / ".join(group))
    if renames:
        for frame in frames:
            frame[column] = frame[column].map(renames).fillna(frame[column])
    verdicts = (("are taken as one", joined), ("each have results for the same run, and so are kept apart", apart))
    return [Note(f"Names that differ only in letter case {how}: {listing(some)}.") for how, some in verdicts if some]


def _warn_of_near_names(names: list[str], column: str) -> list[Note]:
    spellings = defaultdict(list)
    for name in names:
        spellings[re.sub(r"(?<=[^\W\d])[ _-]|[ _-](?=[^\W\d])|\.$", "", folded(name))].append(name)
    near = [" / ".join(group) for group in spellings.values() if len(set(map(folded, group))) > 1]
    text = f"these {column}s differ only in punctuation, and are kept apart: {listing(near)}."
    return [Note.warning(text)] if near else []


def _check_duplicates(runs: pd.DataFrame) -> None:
    repeated = runs.duplicated(_KEY)
    if not repeated.any():
        return
    second = next(runs[repeated].itertuples())
    first = next(runs[(runs[_KEY] == [second.algorithm, second.problem, second.run]).all(axis=1)].itertuples())
    what = f"run {second.run}" if second.run else "the result"
    earlier = f"row {first.row}" if first.source == second.source and pd.notna(first.row) else _place(first)
    what += f" of {quoted(second.algorithm)} on {quoted(second.problem)}"
    cause = f"{_place(second)}: duplicate of {earlier}: {what} occurs twice ({repeated.sum():,} such in all)"
    if runs.duplicated([*_KEY, "value"]).sum() == repeated.sum():
        raise UserError(f"{cause}, with the same value.")
    raise Question(f"{cause}, with different values.", names=_patterns_among(second.source, runs))


def _place(run: Any) -> str:
    return run.source if pd.isna(run.row) else f"{run.source}, row {run.row}"


def _check_reading(runs: pd.DataFrame, source: str, request: Request) -> list[Note]:
    """Refuse algorithms, problems or runs that cannot be what they were taken for. Warn of those that may not be."""
    cells = runs.drop_duplicates(["algorithm", "problem"])
    algorithms, problems = cells["algorithm"].unique(), cells["problem"].unique()

    def ask(cause: str, file: str) -> Question:
        return Question(f"{source}: {cause}", names=_patterns_among(file, runs))

    if not request.alone and cells["problem"].value_counts().max() < len(algorithms):
        ranked = cells["algorithm"].value_counts(sort=False).sort_values(kind="stable").index
        fewest, most = (cells[cells["algorithm"] == name] for name in ranked[[0, -1]])
        held = [f"{own['algorithm'].iloc[0]} has {listing(own['problem'], 3)}" for own in (fewest, most)]
        raise ask(f"no problem has results of every algorithm: {'; '.join(held)}.", fewest["source"].iloc[0])
    if len(problems) > 1 and ONLY_PROBLEM in problems:
        file = cells["source"][cells["problem"] == ONLY_PROBLEM].iloc[0]
        raise ask(f"{file} names no problem, though the other tables do.", file)
    if runs["source"].iloc[0] != runs["source"].iloc[-1] and (summaries := runs["run"] == "").any():
        for row in runs[summaries].merge(runs[~summaries], on=["algorithm", "problem"])[:1].itertuples():
            raise Question(f"{row.source_x} has one value where {row.source_y} has runs. Is it their summary?")
    if request.names or request.layout or any(map(request.named, ROLES[:3])):
        return []
    marks = [match[0] for name in algorithms if (match := words.PROBLEM_MARK.search(name))]
    are_crossed = len(marks) == len(algorithms) > len({*marks}) > 1 and words.is_unmistakable(marks, "problem")
    if len(problems) == 1 and are_crossed:
        raise ask(f"{listing(algorithms, 3)} seem to be algorithms on several problems.", cells["source"].iloc[0])
    if len(runs) == len(cells) and len(problems) > 2 and all(map(words.RUN_MARK.search, problems)):
        cause = f"there are as many problems as values, and {listing(problems, 3)} are named like runs."
        raise ask(cause, cells["source"].iloc[0])
    return _check_falling_runs(runs)


def _check_falling_runs(runs: pd.DataFrame) -> list[Note]:
    """Warn of runs that only fall, as sorted ones do. They are a curve if they are very many, stall or are named so."""
    for name, own in runs.head(20_000).groupby("algorithm", sort=False):
        steps = own.groupby("problem")["value"].diff()
        are_reordered = not pd.to_numeric(own["run"].head(3), errors="coerce").fillna(0).is_monotonic_increasing
        if (steps > 0).any() or (steps < 0).sum() < 12 or are_reordered:
            continue
        file, last = own["source"].iloc[0], own.groupby("problem")["value"].transform("last")
        stalls = ((steps == 0) & (own["value"] > last) & (own["value"] % 1 != 0)).mean()
        cause = f"{file}: the runs of {name} only ever fall, as the checkpoints of one run do."
        if stalls > 0.1 or own["problem"].value_counts().max() > 100 or _CURVES.search(file):
            raise Question(cause, layout=["checkpoints-by-runs", "runs-by-checkpoints", "long"])
        return [Note.warning(f"{cause} If they are not sorted runs, give --layout checkpoints-by-runs.")]
    return []


def _patterns_among(file: str, runs: pd.DataFrame) -> list[str]:
    """Patterns of --names for one of the files that some runs come from."""
    names = [File(PurePath(source)).name_parts for source in runs["source"].unique()]
    return patterns_for(File(PurePath(file)).name_parts, names) if len(names) > 1 else []
