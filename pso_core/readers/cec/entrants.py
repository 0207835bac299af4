"""Result files of the CEC competitions: one per algorithm, function and dimension."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers.cec.matrix import Errors, read_errors
from pso_core.readers.cec.names import Entry, parse, settle
from pso_core.readers.files.foreign import FOREIGN_SUFFIXES, refuse_foreign
from pso_core.readers.files.paths import TEXT_SUFFIXES, File
from pso_core.readers.names.patterns import patterns_for
from pso_core.readers.names.vocabulary import is_filler, suite_in
from pso_core.readers.request import ERROR_FLOOR, Question, Request
from pso_core.readers.tables.trends import log_scale
from pso_core.statistics import Note, Results
from pso_core.wording import counted, listing

_TENTHS = [tenth / 10 for tenth in range(1, 11)]
# The shares of 10,000 evaluations per dimension at which the error is recorded, by their number.
_SHARES = {
    11: [0.01, *_TENTHS],  # 2013
    14: [0.01, 0.02, 0.03, 0.05, *_TENTHS],  # 2014, 2016 to 2018
    17: [0.0001, 0.001, 0.01, 0.02, 0.03, 0.04, 0.05, *_TENTHS],  # 2015
    1000: np.arange(1, 1001) / 1000,  # 2024
}
# Since 2020 there are 16 checkpoints, and a budget for each dimension.
_BUDGETS_2020 = {5: 50_000, 10: 1_000_000, 15: 3_000_000, 20: 10_000_000}
_BUDGETS_2021 = {10: 200_000, 20: 1_000_000}
_ONE_SUITE = {14, 1000, 1001}  # 2024 has the functions and the budget of 2017
_MOST_POINTS = 100  # of a curve


def claim_cec_files(files: Sequence[File], request: Request) -> dict[Entry, Errors]:
    """The files that are CEC's by name and by content. Of an entrant's files on one problem, the plainest is taken."""
    if (request.layout and "checkpoints" not in request.layout) or any(map(request.named, request.columns)):
        return {}
    entrants: dict[str, list[Entry]] = {}
    for file in files:
        if file.suffix in (*TEXT_SUFFIXES, ".xlsx") and (entry := parse(file, request)):
            entrants.setdefault(entry.algorithm, []).append(entry)
    claimed = {}
    for entries in entrants.values():
        plainest = min(map(_plainness, entries))
        tails = {entry.tail for entry in entries if _plainness(entry) == plainest}
        covered = {(entry.problem, entry.dimension) for entry in entries if _plainness(entry) == plainest}
        for entry in entries:
            fills_gap = (entry.problem, entry.dimension) not in covered and entry.dimension and is_filler(entry.tail)
            if _plainness(entry) != plainest and not fills_gap:
                continue
            # A name without a dimension is common to many layouts, so then only a long matrix of errors is taken.
            errors = (_errors_if_readable if entry.dimension is None else read_errors)(entry.file, request)
            if errors and (entry.dimension is not None or len(errors.values) > 10):
                variant = entry.tail.strip(" _-.") if len(tails) > 1 else ""
                start = np.median(log_scale(np.nan_to_num(errors.values[0])))
                claimed[replace(entry, algorithm=f"{entry.algorithm} {variant}".strip(), start=start)] = errors
    return claimed


def _plainness(entry: Entry) -> tuple[bool, ...]:
    """A key that sorts first the name with a dimension, the least after its numbers, and a usual suffix."""
    has_odd_suffix = entry.file.suffix not in (".txt", ".dat", ".csv")
    return entry.dimension is None, not is_filler(entry.tail), bool(entry.tail), has_odd_suffix


def check_none_missed(claimed: dict[Entry, Errors], rest: Sequence[File], request: Request) -> None:
    """Refuse to rank without an entrant whose files are named otherwise, or are in a format that is not read."""
    shapes = {errors.values.shape for errors in claimed.values()}
    depths = {depth for depth, _ in shapes if depth > 1}
    algorithms, folders = {entry.algorithm for entry in claimed}, {entry.file.path.parent for entry in claimed}
    problems = {(entry.function, entry.dimension) for entry in claimed}
    covered = {(entry.algorithm, entry.function, entry.dimension) for entry in claimed}
    for file in rest:
        entry = parse(file, request)
        if entry and (entry.function, entry.dimension) in problems and not is_filler(entry.algorithm):
            if (entry.algorithm, entry.function, entry.dimension) in covered or not is_filler(entry.tail):
                continue
            if file.suffix in FOREIGN_SUFFIXES:
                refuse_foreign(file, file.start())
            if file.suffix in (*TEXT_SUFFIXES, ".xlsx"):
                raise Question(f"{file} is named as the CEC files beside it are, but is no matrix of errors.")
        elif file.suffix in TEXT_SUFFIXES and not (entry and entry.algorithm in algorithms):
            shape = errors.values.shape if (errors := _errors_if_readable(file, request)) else (0, 0)
            if shape[0] in depths or (shape in shapes and file.path.parent not in folders):
                names = [other.name_parts for other in (*rest, *(entry.file for entry in claimed))]
                cause = f"{file} holds errors as the CEC files beside it do, but its name does not say of what."
                raise Question(cause, names=patterns_for(file.name_parts, names))


def _errors_if_readable(file: File, request: Request) -> Errors | None:
    with suppress(UserError):
        return read_errors(file, request)
    return None


def read_cec(claimed: dict[Entry, Errors]) -> list[Results]:
    """The runs of all the files. The last checkpoint is the result."""
    by_file = {entry.file: errors for entry, errors in claimed.items()}
    entries, notes = settle(list(claimed))
    notes += _check_schedules(entries, by_file)
    suites = {entry: suite_in("/".join(entry.file.name_parts[:-5:-1])) for entry in entries}
    several = Counter((entry.algorithm, entry.problem, entry.dimension) for entry in entries).most_common(1)[0][1] > 1
    named = sorted(set(filter(None, suites.values())))
    if len(named) > 1 and not several:
        text = f"the paths name several suites, {listing(named)}, whose functions are taken as the same."
        notes.append(Note.warning(text))
    parts = [_read(entry, by_file[entry.file], suites[entry], several and len(named) > 1) for entry in entries]
    return [replace(parts[0], notes=(*notes, *parts[0].notes)), *parts[1:]]


def _check_schedules(entries: list[Entry], by_file: dict[File, Errors]) -> list[Note]:
    """Refuse files that were recorded to different lengths. Final errors alone go with any schedule."""
    examples = {len(by_file[entry.file].values): entry.file for entry in entries}
    examples.pop(1, None)
    if len(examples) < 2:
        return []
    own = {(entry.algorithm, len(by_file[entry.file].values)) for entry in entries}
    if set(examples) <= _ONE_SUITE and len(own) == len({name for name, _ in own}):
        return [Note(f"The CEC files have {listing(sorted(examples))} checkpoints. The last of each is the result.")]
    found = listing(f"{file} has {counted(rows, 'checkpoint')}" for rows, file in examples.items())
    raise UserError(f"{found}. Is one of them cut short, or of another competition?")


def _read(entry: Entry, errors: Errors, suite: str | None, suite_in_name: bool) -> Results:
    values = errors.values
    problem = f"{suite} {entry.problem}" if suite and suite_in_name else entry.problem
    keys = {"algorithm": entry.algorithm, "problem": problem, "dimension": str(entry.dimension or "")}
    run = np.arange(1, values.shape[1] + 1).astype(str)
    checkpoints, note = _checkpoints(entry, errors, suite)
    facts = {"budget": None if checkpoints is None else checkpoints[-1], "evaluations": errors.spent, "suite": suite}
    facts |= {"run": run, "value": values[-1], "source": str(entry.file), "row": errors.rows}
    runs = pd.DataFrame(keys | {name: fact for name, fact in facts.items() if fact is not None})
    curves = None
    if checkpoints is not None:
        kept = np.arange(len(values))[:: -max(len(values) // _MOST_POINTS, 1)][::-1]
        points = {"run": np.tile(run, len(kept)), "evaluations": np.repeat(checkpoints[kept], len(run))}
        curves = pd.DataFrame(keys | points | {"value": values[kept].ravel()})
    results = Results(runs, curves, ERROR_FLOOR, maximize=False, notes=(*errors.notes, Note(note)))
    layout = "CEC files, one per algorithm, function and dimension"
    return replace(results, layouts=(layout,), values=("the errors at the last checkpoint",))


def _checkpoints(entry: Entry, errors: Errors, suite: str | None) -> tuple[np.ndarray | None, str]:
    """The evaluations at each checkpoint, where they are known, and a note on how."""
    count, size = len(errors.values), entry.dimension
    if count == 1:
        return None, f"CEC files of {entry.algorithm} with one row or column are read as a final error per run."
    if errors.checkpoints is not None:
        return errors.checkpoints, f"The checkpoints of {entry.algorithm} are at the evaluations that label them."
    shares, budget = None, None
    if size and count in _SHARES:
        shares, budget = np.array(_SHARES[count]), 10_000 * size
    elif size and count == 16:
        shares = float(size) ** (np.arange(16) / 5 - 3)
        since_2021 = errors.spent is not None or entry.transformation or suite in ("cec2021", "cec2022")
        if since_2021 or suite == "cec2020" or size not in _BUDGETS_2021:
            budget = (_BUDGETS_2021 if since_2021 else _BUDGETS_2020).get(size)
    unsolved = set() if errors.spent is None else set(errors.spent[errors.values[-1] > ERROR_FLOOR])
    if shares is not None and len(unsolved) == 1 and min(unsolved) > 0:
        budget = min(unsolved)
    if shares is None or budget is None:
        return None, f"CEC files with {count} checkpoints give no curves, since their names do not tell the budget."
    is_usual = size and budget == 10_000 * size
    rule = "10,000 evaluations per dimension" if is_usual else f"{budget:,.0f} evaluations at {size}D"
    note = f"The {count:,} checkpoints of a CEC file are taken as the competition's shares of {rule}."
    return np.maximum((shares * budget).round(), 1), note
