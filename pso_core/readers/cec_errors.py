"""Which way round the numbers of a CEC file are, and which of them are errors rather than counts."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from pso_core.errors import UserError
from pso_core.readers.files import File
from pso_core.readers.records import ERROR_FLOOR

SCHEDULES = (11, 14, 16, 17, 1000, 1001)  # how many checkpoints the competitions have had
_MOST_EVALUATIONS = 1e8


@dataclass(frozen=True)
class Errors:
    """`values` has a row per checkpoint and a column per run. `rows` are the lines that the results stand in."""

    values: np.ndarray
    rows: np.ndarray
    checkpoints: np.ndarray | None = None  # in evaluations, where the file labels them
    spent: np.ndarray | None = None  # the evaluations of each run, where the file ends with them
    notes: tuple[str, ...] = ()


def orient(
    file: File,
    values: np.ndarray,
    rows: np.ndarray,
    labels: np.ndarray | None,
    headed: bool,
    layout: str | None,
    notes: list[str],
) -> Errors:
    """Try both ways round, with and without counts of evaluations. Errors only fall; that tells which is meant."""
    if len(values) == 1 or (
        values.shape[1] == 1 and not (len(values) == 14 and _rises(values) == 0) and layout != "checkpoints-by-runs"
    ):
        return Errors(values.reshape(1, -1), np.resize(rows, values.size), notes=tuple(notes))
    readings = []
    turns = {"checkpoints-by-runs": [False], "runs-by-checkpoints": [True]}.get(layout or "", [False, True])
    for turn, numbered in product(turns, (False, True)):
        errors, checkpoints, spent = values.T if turn else values, None if turn else labels, None
        if (
            turn
            and values.shape[1] > 2
            and any(np.array_equal(values[:, 0], np.arange(len(values)) + first) for first in (0, 1))
        ):
            errors = errors[1:]  # the numbers of the runs
        if numbered:
            if errors.shape[1] < 2 or not _counts_up(errors[:, 0], headed):
                continue
            checkpoints, errors = errors[:, 0], errors[:, 1:]
        if len(errors) > 2 and _are_counts(errors):
            errors, spent = errors[:-1], errors[-1]
        rises = _rises(errors)
        unexplained = len(errors) > 2 and np.all(errors[1:, 0] > errors[:-1, 0])
        if not unexplained and (rises <= 0.02 or (not turn and _ends_lower(errors))):
            falls = bool((errors[-1] < errors[0]).any())
            order = (rises > 0.02, not falls, len(errors) not in SCHEDULES, turn, not numbered)
            readings.append((order, turn, errors, checkpoints, spent))
    # Turned, a few checkpoints may fall by chance, as the runs of a file that is sorted do.
    readings = [reading for reading in readings if not reading[1] or len(reading[2]) > 4 or len(turns) == 1]
    if not readings:
        raise UserError(
            f"{file}: the values rise down the columns, so they are not best errors so far. A CEC file has a row per "
            "checkpoint and a column per run, or the reverse. If this is none, leave it out with --skip."
        )
    _, turn, errors, checkpoints, spent = min(readings, key=lambda reading: reading[0])
    if turn:
        notes.append("Some CEC files have a row per run, and were read so.")
    if spent is not None:
        notes.append("Some CEC files end each run with a count of evaluations; the value before it is the result.")
    if checkpoints is not None:
        checkpoints = checkpoints[: len(errors)]
        usable = (
            np.all(checkpoints[1:] > checkpoints[:-1])
            and 10 * len(errors) < checkpoints[-1] < np.inf
            and checkpoints[0] >= 0
        )
        checkpoints = checkpoints if usable and checkpoints[-1] > 100 else None
    lines = rows[-errors.shape[1] :] if turn else np.full(errors.shape[1], rows[len(errors) - 1])
    return Errors(errors, lines, checkpoints, spent, tuple(notes))


def _counts_up(column: np.ndarray, headed: bool) -> bool:
    """Whether a first column numbers the checkpoints, or gives their evaluations or their shares of the budget."""
    steps = column[:-1] if len(column) in (17, 1001) else column
    return len(steps) > 2 and bool(np.all(steps[1:] > steps[:-1])) and (steps[0] > 0 or headed or steps[-1] >= 100)


def _are_counts(errors: np.ndarray) -> bool:
    """Whether the last row is the evaluations that each run took, as it is since 2022."""
    last, before = errors[-1], errors[-2]
    if not np.all((last == np.round(last)) & (last >= 0) & (last <= _MOST_EVALUATIONS)):
        return False
    if np.any(last > before + 1):
        return last.max() >= 100
    return len(errors) in (17, 1001) and last[0] >= 1000 and bool(np.all((last == last[0]) & (last != before)))


def _rises(errors: np.ndarray) -> float:
    """The share of steps that go up by more than round-off. A failed run says nothing of the layout."""
    errors = np.where(np.isfinite(errors), errors, np.nan)
    with np.errstate(over="ignore"):
        return float(np.mean(errors[1:] - np.abs(errors[1:]) * 1e-6 - ERROR_FLOOR > errors[:-1]))


def _ends_lower(errors: np.ndarray) -> bool:
    """Whether nearly all runs end no higher than they started, or than they were a checkpoint earlier."""
    errors = np.where(np.isfinite(errors), errors, np.nan)
    with np.errstate(over="ignore"):
        end = errors[-1] - np.abs(errors[-1]) * 1e-6 - ERROR_FLOOR
    return len(errors) in SCHEDULES and bool(np.mean((end > errors[0]) | (end > errors[-2])) <= 0.1)
