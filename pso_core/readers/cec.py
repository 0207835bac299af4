"""Result files of the CEC competitions: ALGORITHM_FUNCTION_DIMENSION.txt, with errors by checkpoint and run."""

import re
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers.cells import is_number, to_numbers
from pso_core.readers.records import ERROR_FLOOR, Request
from pso_core.readers.text import read_text
from pso_core.readers.vocabulary import roles_among, tidy
from pso_core.statistics.given import Results
from pso_core.wording import counted, listing

_NAME = re.compile(r"(?P<algorithm>.+)_f?(?P<function>\d+)_d?(?P<dimension>\d+)d?\.(txt|dat|csv)", re.IGNORECASE)
# The shares of the budget at which the competitions of 2014 and 2017 record the error.
CHECKPOINTS = np.array([0.01, 0.02, 0.03, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0])
EVALUATIONS_PER_DIMENSION = 10_000
_ROWS_WITH_COUNTS = 17  # 2022's files end with a row of evaluation counts
_USUAL_RUNS = (25, 30, 51)


def is_cec(path: Path, request: Request) -> bool:
    """Whether the file has such a name, and is not a table that happens to share it."""
    if not _NAME.fullmatch(path.name):
        return False
    lines = [line for line in read_text(path, request.encoding)[0].split("\n", 50)[:50] if line.strip()]
    cells = [re.split(r"[\s,;]+", line.strip().replace('"', "")) for line in lines]
    headed = len(cells) > 1 and len(cells[0]) == len(cells[1]) and roles_among(cells[0])
    return not headed and 2 * sum(is_number(row[0]) for row in cells) >= len(cells)


def read_cec(path: Path, request: Request) -> Results:
    """One algorithm's runs on one function. The last checkpoint is the result."""
    name = _NAME.fullmatch(path.name)
    assert name is not None
    errors, rows, notes = _matrix(path, request)
    if errors.shape[1] == 1 and len(errors) != len(CHECKPOINTS):
        errors = errors.T
    elif len(errors) in _USUAL_RUNS and not _descends(errors) and _descends(errors.T):
        errors = errors.T
        notes.append("Some CEC files have a row per run, and were read so.")
    else:
        last = errors[-1]
        if len(errors) == _ROWS_WITH_COUNTS and np.all((last == np.round(last)) & (last >= 1) & (last != errors[-2])):
            errors, rows = errors[:-1], rows[:-1]
            notes.append("The last row of CEC files with 17 rows counts evaluations; the row above it is the result.")
        rows = np.full(errors.shape[1], rows[-1])
    counts_checkpoints = len(errors) > 2 and np.all(errors[1:, 0] > errors[:-1, 0])
    if counts_checkpoints or not _descends(errors):
        raise UserError(
            f"{path}: the values rise down the columns, so they are not best errors so far. "
            "A CEC file has a row per checkpoint and a column per run, and nothing else."
        )

    dimension = int(name["dimension"])
    keys = {"algorithm": tidy(name["algorithm"]), "problem": f"F{int(name['function'])}", "dimension": str(dimension)}
    run = np.arange(1, errors.shape[1] + 1).astype(str)
    runs = pd.DataFrame({**keys, "run": run, "value": errors[-1], "source": str(path), "row": rows})
    curves = None
    if len(errors) == len(CHECKPOINTS):
        evaluations = np.repeat((CHECKPOINTS * EVALUATIONS_PER_DIMENSION * dimension).round(), len(run))
        points = {"run": np.tile(run, len(errors)), "evaluations": evaluations, "value": errors.ravel()}
        curves = pd.DataFrame(keys | points)
        notes.append("The 14 rows of a CEC file are taken as 1% to 100% of 10,000 evaluations per dimension.")
    elif len(errors) == 1:
        notes.append(f"CEC files of {keys['algorithm']} with one row or column are read as a final error per run.")
    else:
        notes.append(f"CEC files with {len(errors)} checkpoints give no curves: only the schedule of 14 is known.")
    return Results(runs, curves, ERROR_FLOOR, maximize=False, notes=tuple(notes), checkpoints=len(errors))


def _matrix(path: Path, request: Request) -> tuple[np.ndarray, np.ndarray, list[str]]:
    """The file's numbers, the number of the line that each row came from, and notes."""
    text = read_text(path, request.encoding)[0]
    lines = {number: line for number, line in enumerate(text.split("\n"), start=1) if line.strip(' \t,;"')}
    title = []
    for number, line in list(lines.items()):
        words = re.split(r"[\s,;]+", line.replace('"', "").strip(" \t,;"))
        if is_number(words[0]) or 2 * sum(map(is_number, words)) > len(words):
            break
        title.append(f"row {number}")
        del lines[number]
    if not lines:
        raise UserError(f"{path} holds no numbers. A CEC file has a row per checkpoint and a column per run.")

    delimiter = _delimiter("\n".join(lines.values()), request)
    split = [[cell.strip('" ') for cell in re.split(delimiter, line.strip(" \t,;"))] for line in lines.values()]
    rows = np.array(list(lines))
    width = Counter(map(len, split)).most_common(1)[0][0]
    for row, cells in zip(rows, split, strict=True):
        if (found := sum(bool(cell.strip()) for cell in cells)) != width or len(cells) != width:
            raise UserError(
                f"{path}, row {row}: it has {counted(found, 'value')}, and other rows have {width}. Is it cut short?"
            )

    def place(position: int) -> str:
        return f"{path}, row {rows[position // width]}, column {position % width + 1}"

    errors = to_numbers(np.array(split, dtype=object).ravel(), place, request.decimal, delimiter)
    notes = [f"{path}: left out as a title: {listing(title)}."] if title else []
    return errors.reshape(-1, width), rows, notes


def _delimiter(text: str, request: Request) -> str:
    """A pattern for what lies between values. Commas are decimal marks where something else divides the values."""
    if ";" in text:
        return ";"
    spaced = "," not in text or request.decimal == "," or re.search(r'[\d"][ \t]+["\d+-]', text)
    return r"[ \t]+" if spaced else r',(?=[^"]*(?:"[^"]*"[^"]*)*$)' if '"' in text else ","


def _descends(errors: np.ndarray) -> bool:
    """Whether nearly all runs end no higher than they started, or than they were a checkpoint earlier."""
    errors = np.where(np.isfinite(errors), errors, np.nan)  # a failed run says nothing of the layout
    end = errors[-1] - np.abs(errors[-1]) * 1e-6 - ERROR_FLOOR
    return bool(np.mean((end > errors[0]) | (end > errors[max(-2, -len(errors))])) <= 0.1)
