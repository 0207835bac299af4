"""The errors in a CEC file: without its title and labels, and turned to have a row per checkpoint."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import product, takewhile

import numpy as np

from pso_core.errors import UserError
from pso_core.readers.files.cells import counts_up, is_number, to_numbers
from pso_core.readers.files.paths import File
from pso_core.readers.files.text import read_text
from pso_core.readers.files.workbooks_and_frames import is_workbook, read_sheets
from pso_core.readers.names.vocabulary import REMARKS, STEP, is_measure, kind_of, plain, roles_among, statistic_of
from pso_core.readers.request import ERROR_FLOOR, Question, Request
from pso_core.statistics import Note
from pso_core.wording import counted, listing, quoted

SCHEDULES = (11, 14, 16, 17, 1000, 1001)  # how many checkpoints the competitions have had
_MOST_EVALUATIONS = 1e8


@dataclass(frozen=True)
class Errors:
    """`values` has a row per checkpoint and a column per run. `rows` are the lines that the results stand in."""

    values: np.ndarray
    rows: np.ndarray
    checkpoints: np.ndarray | None = None  # in evaluations, where the file labels them
    spent: np.ndarray | None = None  # the evaluations of each run, where the file ends with them
    notes: tuple[Note, ...] = ()


def orient(
    file: File, values: np.ndarray, rows: np.ndarray, labels: np.ndarray | None, headed: bool, layout: str | None
) -> Errors:
    """Try both ways round, with and without counts of evaluations. Errors only fall; that tells which is meant."""
    is_one_curve = layout == "checkpoints-by-runs" or (len(values) == 14 and not _above(values[1:], values[:-1]).any())
    if len(values) == 1 or (values.shape[1] == 1 and not is_one_curve):
        return Errors(values.reshape(1, -1), np.resize(rows, values.size))
    numbers_runs = values.shape[1] > 2 and any(np.array_equal(values[:, 0], np.arange(len(values)) + i) for i in (0, 1))
    readings = []
    turns = {"checkpoints-by-runs": [False], "runs-by-checkpoints": [True]}.get(layout or "", [False, True])
    for turn, numbered in product(turns, (False, True)):
        errors, checkpoints, spent = values.T if turn else values, None if turn else labels, None
        if turn and numbers_runs:
            errors = errors[1:]
        if numbered:
            if errors.shape[1] < 2 or not _counts_up(errors[:, 0], headed):
                continue
            checkpoints, errors = errors[:, 0], errors[:, 1:]
        if len(errors) > 2 and _are_counts(errors):
            errors, spent = errors[:-1], errors[-1]
        rises = _above(errors[1:], errors[:-1]).mean()
        ends_lower = len(errors) in SCHEDULES and _above(errors[-1], errors[[0, -2]]).any(axis=0).mean() <= 0.1
        unexplained = len(errors) > 2 and np.all(errors[1:, 0] > errors[:-1, 0])
        if not unexplained and (rises <= 0.02 or (not turn and ends_lower)):
            falls = bool((errors[-1] < errors[0]).any())
            order = (rises > 0.02, not falls, len(errors) not in SCHEDULES, turn, not numbered)
            readings.append((order, turn, errors, checkpoints, spent))
    # Turned, a few checkpoints may fall by chance, as the runs of a file that is sorted do.
    readings = [reading for reading in readings if not reading[1] or len(reading[2]) > 4 or len(turns) == 1]
    if not readings:
        raise Question(f"{file}: the values rise down the columns, so they are not a CEC file's best errors so far.")
    _, turn, errors, checkpoints, spent = min(readings, key=lambda reading: reading[0])
    notes = ["Some CEC files have a row per run, and were read so."] if turn else []
    if spent is not None:
        notes.append("Some CEC files end each run with a count of evaluations; the value before it is the result.")
    if checkpoints is not None:
        checkpoints = checkpoints[: len(errors)]
        are_evaluations = checkpoints[0] >= 0 and max(10 * len(errors), 100) < checkpoints[-1] < np.inf
        checkpoints = checkpoints if are_evaluations and np.all(checkpoints[1:] > checkpoints[:-1]) else None
    lines = rows[-errors.shape[1] :] if turn else np.full(errors.shape[1], rows[len(errors) - 1])
    return Errors(errors, lines, checkpoints, spent, tuple(map(Note, notes)))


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


def _above(later: np.ndarray, earlier: np.ndarray) -> np.ndarray:
    """Where errors have gone up by more than round-off. A failed run says nothing of the layout."""
    with np.errstate(over="ignore", invalid="ignore"):
        return np.isfinite(earlier) & (later - np.abs(later) * 1e-6 - ERROR_FLOOR > earlier)


def read_errors(file: File, request: Request) -> Errors | None:
    """A file's errors, or None if it is a table with a header of its own."""
    title, lines = _without_title(_lines(file, request))
    if not lines or not any(map(is_number, _words(next(iter(lines.values()))))):
        return None
    delimiter = _delimiter("\n".join(list(lines.values())[:50]), request)

    def cells_of(line: str) -> list[str]:
        return [cell.strip('" ') for cell in re.split(delimiter, line.strip(" \t,;"))]

    header = next(reversed(title.values()), "")
    headings = cells_of(header) if header else []
    split = {number: cells_of(line) for number, line in lines.items()}
    notes: list[Note] = []
    if headings and plain(headings[-1]) in REMARKS:
        notes.append(Note.left_out(f"{file}: left out the column {quoted(headings.pop())}."))
        split = {number: cells if is_number(cells[-1]) else cells[:-1] or cells for number, cells in split.items()}
    elif all(is_number(cells[0]) and not is_number(cells[-1]) for cells in split.values()) and len(split) > 2:
        headings = headings[-1:] + headings[:-1]  # the labels come last
        split = {number: cells[-1:] + cells[:-1] for number, cells in split.items()}
    summaries = [number for number, cells in split.items() if is_measure(cells[0]) and statistic_of(cells[0])]
    summaries = summaries if len(summaries) < len(split) / 2 else []
    first = next(iter(split.values()))
    if len(first) > 3 and is_number(first[0]):  # under the errors, lines such as "Runs 51"
        closing = takewhile(lambda n: not is_number(split[n][0]) and len(split[n]) < len(first), reversed(split))
        summaries = sorted({*summaries, *closing})
    split = {number: cells for number, cells in split.items() if number not in summaries}
    for what, numbers in (("a title or header", list(title)), ("a summary of other rows", summaries)):
        notes += [Note.left_out(f"{file}: left out as {what}: row {listing(numbers)}.")] if numbers else []

    lead = Counter(_label_width(cells, delimiter) for cells in list(split.values())[:50]).most_common(1)[0][0]
    labels = [" ".join(cells[:lead]) for cells in split.values()] if lead else []
    width = Counter(map(len, split.values())).most_common(1)[0][0]
    may_be_title = len(split) in SCHEDULES and not re.search("[,;\t]", header)
    if width <= lead or _is_table(headings, labels, width, may_be_title):
        return None
    if width == lead + 1 and len({*re.findall(r"\d\.\d+\S* [^\W\d]", "\n".join(labels))}) > len(labels) / 2:
        raise Question(f"{file}: each line has several figures between words, and any could be the result.")
    values = _numbers(file, split, lead, request.decimal, delimiter)
    layout = request.layout or ("runs-by-checkpoints" if labels and kind_of(labels) == "run" else None)
    errors = orient(file, values, np.array(list(split)), _evaluations_in(labels), bool(title), layout)
    return replace(errors, notes=(*notes, *errors.notes))


def _without_title(lines: dict[int, str]) -> tuple[dict[int, str], dict[int, str]]:
    title: dict[int, str] = {}
    for number, line in list(lines.items())[:-1]:
        words = _words(line)
        if (title and is_number(words[0])) or not _is_heading(line, words):
            break
        title[number] = line
    return title, {number: line for number, line in lines.items() if number not in title}


def _words(line: str) -> list[str]:
    return re.split(r"[\s,;]+", line.replace('"', "").strip(" \t,;"))


def _numbers(file: File, split: dict[int, list[str]], lead: int, decimal: str | None, delimiter: str) -> np.ndarray:
    width, rows = Counter(map(len, split.values())).most_common(1)[0][0] - lead, list(split)
    for row, cells in split.items():
        if (found := sum(map(bool, cells)) - lead) != width or len(cells) - lead != width:
            held = counted(max(found, 0), "value")
            raise UserError(f"{file}, row {row}: it has {held}, and other rows have {width}. Is it cut short?")

    def place(position: int) -> str:
        return f"{file}, row {rows[position // width]}, column {lead + position % width + 1}"

    flat = np.array([cell for cells in split.values() for cell in cells[lead:]], dtype=object)
    return to_numbers(flat, place, decimal, delimiter).reshape(-1, width)


def _lines(file: File, request: Request) -> dict[int, str]:
    if is_workbook(file):
        sheets = list(read_sheets(file, request)[0].values())
        lines = {number: "\t".join(cells) for number, cells in sheets[0][1]} if len(sheets) == 1 else {}
    else:
        lines = dict(enumerate(read_text(file, request.encoding)[0].split("\n"), start=1))
    unpadded = {number: re.sub(r'" *([^"]*?) *"', r'"\1"', line) for number, line in lines.items() if '"' in line}
    return {number: line for number, line in (lines | unpadded).items() if line.strip(' \t,;"')}


def _is_heading(line: str, words: list[str]) -> bool:
    """Whether a line is a title or header. Errors may follow words too, but are no mere count of the runs."""
    tail = words[next((i + 1 for i in reversed(range(len(words))) if not is_number(words[i])), 0) :]
    least = 2 if line.startswith((",", ";", "\t")) else 3
    counts = len(tail) >= least and counts_up(tail)
    if is_number(words[0]):
        return counts and len(tail) == len(words)
    few_integers = len(tail) < 3 and all(map(str.isdigit, tail)) and 2 * sum(map(is_number, words)) <= len(words)
    remarked = sum(is_number(word) and not word.isdigit() for word in words) > 2
    return line.lstrip().startswith(("#", "%")) or counts or (not tail and not remarked) or few_integers


def _label_width(cells: list[str], delimiter: str) -> int:
    """Among spaces, a label may be several words, and ends with the last that is no number, or the one after "="."""
    words = [i for i, cell in enumerate(cells[:8]) if not is_number(cell)]
    if not words or words[0]:
        return 0
    return words[-1] + 1 + (cells[words[-1]].endswith("=") and " " in delimiter)


def _is_table(headings: list[str], labels: list[str], width: int, may_be_title: bool) -> bool:
    """Whether the labels of the rows, or the last line above them, name anything but checkpoints and runs."""
    are_words = len(set(labels)) > 1 and 2 * sum(bool(re.search(r"\d", label)) for label in labels) < len(labels)
    if labels and (are_words or kind_of(labels) in ("problem", "algorithm") or all(map(is_measure, labels))):
        return True
    if len(headings) not in (width, width - 1) or not headings or headings[0].startswith(("#", "%")):
        return False
    if kind_of(headings[1:] or headings) in ("run", "number", "checkpoint"):
        return False
    return bool(roles_among(headings)) or plain(headings[0]) in STEP or (width > 1 and not may_be_title)


def _evaluations_in(labels: list[str]) -> np.ndarray | None:
    numbers = [re.findall(r"\d+(?:\.\d+)?(?:[eE]\+?\d+)?", label) for label in labels]
    return np.array([float(found[0]) for found in numbers]) if set(map(len, numbers)) == {1} else None


def _delimiter(text: str, request: Request) -> str:
    """A pattern for what lies between values. Commas are decimal marks where something else divides the values."""
    if ";" in text:
        return ";"
    ends = "\n".join(line.strip()[-60:] for line in text.split("\n"))  # a label may have spaces of its own
    if "," not in text or request.decimal == "," or re.search(r'[\d"][ \t]+["\d+-]', ends):
        return r"\t+" if re.search(r"^\D[^\t\n]* [^\t\n]*\t", text) and not is_number(text.split()[0]) else r"[ \t]+"
    return r',(?=[^"]*(?:"[^"]*"[^"]*)*$)' if re.search(r'"[^"\n]*\d,\d', text) else ","
