"""Refusals: their true cause, and their advice. Every option is tried on the input before it is offered."""

import json
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from itertools import chain, groupby, islice, takewhile

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers.files.cells import is_result
from pso_core.readers.files.header import Row
from pso_core.readers.files.paths import TEXT_SUFFIXES, File
from pso_core.readers.files.text import read_text, split_rows
from pso_core.readers.files.workbooks_and_frames import is_workbook, read_sheets
from pso_core.readers.names import vocabulary as words
from pso_core.readers.request import Answer, Question, Request
from pso_core.readers.tables.trends import log_scale
from pso_core.statistics import Results
from pso_core.wording import counted, listing

# Writes a request that has read the input as the user would give it; None if the user could not use it.
Speller = Callable[[Request, Results], str | None]
_Settled = tuple[Request, Results]
_MOST_OFFERS = 4
_CHOICES = ("where", "value_column", "pair_by", "decimal", "reading")  # asked only of a table that was understood
_FOUR_COLUMNS = """No option settles this. A table with these four columns, and a row per run, can always be read:

    algorithm,problem,run,value
    PSO,sphere,1,0.052
    PSO,sphere,2,0.047
    DE,sphere,1,0.031"""
_SENTENCE = re.compile(r"(?i)[a-z].*[:=]|([a-z]{2,} +){2}[a-z]{2}|[a-z] +\d[\d.e+-]*,? +[a-z]{2}|^[a-z]+ \w+\t\S+$")
_ROW_OF_NUMBERS = re.compile(r"(\d[\s,;]+-?[\d.eE+-]*){3}")


@dataclass
class Adviser:
    """Reads an input, or refuses it with the options that do. `skips` gives files that a refusal may be due to."""

    read: Callable[[Request], Results]
    spell: Speller
    skips: Callable[[UserError], Iterable[Answer]] = lambda refusal: ()
    most_trials: int = 48  # one answer may take a quarter of them, and the search after an offer a sixth
    trials: int = 0
    last_trial: int = 48
    obstacles: list[str] = field(default_factory=list)  # why the options that we tried failed too

    def read_or_refuse(self, request: Request) -> Results:
        """The results, or a `UserError` that ends with what to try."""
        try:
            return self.read(request)
        except UserError as error:
            refusal = error.with_traceback(None)  # which holds every table
        offers: dict[tuple[str, bytes], tuple[str, Results]] = {}
        for settled, results in self._settle(request, refusal, self.most_trials):
            cells = [pd.factorize(results.runs[role])[0] for role in ("algorithm", "problem")]
            outcome = str(settled.where), np.array([*cells, results.runs["value"]]).tobytes()  # each is offered once
            if outcome not in offers and (line := self.spell(settled, results)):
                offers[outcome] = line, results
                self.last_trial = min(self.last_trial, self.trials + self.most_trials // 6)
            if len(offers) == _MOST_OFFERS:
                break
        rivals = [set(results.runs["algorithm"]) for _, results in offers.values()]
        ordered = sorted(offers.values(), key=lambda offer: _seems_turned(offer[1].runs, rivals))
        advice = [f"Try: {line}\n     {_in_words(results)}" for line, results in ordered]
        if not advice and isinstance(refusal, Question):
            advice = [*self.obstacles[:1], _FOUR_COLUMNS]
        raise UserError("\n\n".join([str(refusal), *advice]))

    def _settle(self, request: Request, refusal: UserError, limit: int, may_skip: bool = True) -> Iterator[_Settled]:
        """The requests that read the input. An answer may raise a further question. Files are left out last."""
        own = refusal.answers if isinstance(refusal, Question) else []
        skips = (("skip", names) for names in self.skips(refusal))
        for answers in (own, skips) if may_skip else (own,):
            allowed = takewhile(lambda _: self.trials < min(limit, self.last_trial), answers)
            found = chain.from_iterable(islice(self._attempt(request, *answer, limit), 2) for answer in allowed)
            if first := next(found, None):
                return chain([first], found)
        return iter(())

    def _attempt(self, request: Request, option: str, value: Answer, limit: int) -> Iterator[_Settled]:
        self.trials += 1
        try:
            request = request.with_option(option, value)
            yield request, self.read(request)
        except UserError as refusal:
            if option in _CHOICES:
                self.obstacles.append(f"With that settled, there is more: {refusal}")
            limit = min(limit, self.trials + self.most_trials // 4)
            yield from self._settle(request, refusal, limit, may_skip=option != "names")  # else the pattern is wrong


def as_study_keys(request: Request, results: Results) -> str:
    """The options as an entry of a study's `outside` has them."""
    return ", ".join(f"{name}: {json.dumps(value, ensure_ascii=False)}" for name, value in request.options().items())


def _in_words(results: Results) -> str:
    algorithms, problems = (results.runs[role].unique() for role in ("algorithm", "problem"))
    sizes = results.runs.groupby(["algorithm", "problem"]).size()
    each = counted(sizes.max(), "value") if sizes.nunique() == 1 else f"{sizes.min():,} to {sizes.max():,} values"
    who = f"{counted(len(algorithms), 'algorithm')} ({listing(algorithms, 4)})"
    what = f"{counted(len(problems), 'problem')} ({listing(problems, 3)})"
    return f"This reads {who} on {what}, with {each} each: {listing(results.values, 2)}."


def _seems_turned(runs: pd.DataFrame, rivals: list[set[str]]) -> bool:
    """Whether the problems are the algorithms of a rival reading, and differ less in scale than the algorithms do."""
    scales = log_scale(runs.groupby(["algorithm", "problem"])["value"].median())
    algorithms, problems = (scales.groupby(role).mean().std(ddof=0) for role in ("algorithm", "problem"))
    return set(runs["problem"]) in rivals and algorithms > problems


def true_cause(refusal: UserError, files: list[File], request: Request) -> UserError:
    """Name free text, or a sheet of several tables, as the cause. Their own refusals would only mislead."""
    asked = refusal.answers[0][0] if isinstance(refusal, Question) and refusal.answers else None
    for file in _blamed(files, refusal)[:1] if asked not in ("where", "names", "decimal") else ():
        with suppress(UserError):
            sheets = list(read_sheets(file, request)[0].values()) if is_workbook(file) else []
            if not sheets and file.suffix in TEXT_SUFFIXES:
                if _is_free_text(text := read_text(file, request.encoding)[0]):
                    return Question(f"{file} is free text, such as a program prints, and no table.")
                sheets = [(str(file), list(islice(split_rows(file, text, request.decimal)[0], 1000)))]
            for source, rows in sheets if file.suffix != ".dat" else ():  # a log has a table for each run
                if len(ranges := _table_ranges(rows[:1000])) > 1:
                    return Question(f"{source} holds several tables, in {listing(ranges)}. Put each on its own sheet.")
    return refusal


def _is_free_text(text: str) -> bool:
    """Whether the lines are sentences or labelled figures, as a program prints them, under no header."""
    lines = [line[:500] for line in text[:20_000].split("\n") if re.search(r"\w", line) and not line.startswith("#")]
    headers = [re.split(r"[,;\t ]", line) for line in lines[:5] if not re.search(r"[\d:]", line)]
    if any(len(words.roles_among(header)) > 1 for header in headers):
        return False
    return 2 * sum(bool(_SENTENCE.search(line)) and not _ROW_OF_NUMBERS.search(line) for line in lines) > len(lines)


def _table_ranges(rows: Sequence[Row]) -> list[str]:
    """Where a sheet's tables lie, such as B3:G7. Each is a block of rows of numbers, with its header."""
    from openpyxl.utils import get_column_letter as letter

    filled = {(number, at): cell for number, cells in rows for at, cell in enumerate(cells[:1000], 1) if cell.strip()}
    used, ranges = {at for _, at in filled}, list[str]()
    for is_used, side in groupby(range(1, max(used, default=0) + 1), used.__contains__):
        columns = list(side)
        lines = {number: [at for at in columns if (number, at) in filled] for number, _ in rows if is_used}
        numeric = {number for number, line in lines.items() if any(is_result(filled[number, at]) for at in line[1:])}
        for holds_results, numbers in groupby(filter(lines.get, lines), numeric.__contains__):
            block = list(numbers)
            if holds_results and len(lines.get(block[0] - 1, ())) > 1:
                across = [at for number in (block[0] - 1, *block) for at in lines[number]]
                ranges.append(f"{letter(min(across))}{block[0] - 1}:{letter(max(across))}{block[-1]}")
    return ranges


def ways_to_skip(files: list[File], refusal: UserError) -> Iterator[list[str]]:
    """Values of --skip: all but one kind of table, the largest first; then each file at fault, with those like it."""
    tables = [file for file in files if file.suffix in (*TEXT_SUFFIXES, ".xlsx", ".parquet")]
    kinds: dict[tuple[str, bytes], list[File]] = {}
    for file in (file for file in tables if not words.mentions(file.path.stem, words.TESTED)):
        header = re.sub(rb"[\W\deE]", b"", file.start().partition(b"\n")[0]) if file.suffix in TEXT_SUFFIXES else b""
        kinds.setdefault((file.suffix, header), []).append(file)
    largest = sorted(kinds.values(), key=lambda kind: -sum(len(file.read()) for file in kind[:50]))
    choices = [set(tables) - set(kind) for kind in largest[:3] if isinstance(refusal, Question)]
    for file in reversed(_blamed(files, refusal)):
        stem = re.split(r"[_ -]*\d", file.path.name)[0]
        beside = {other for other in files if other.path.parent == file.path.parent}
        choices += [{file}, {other for other in beside if stem and other.path.name.startswith(stem)}, beside]
    for unwanted in dict.fromkeys(map(frozenset, choices)):
        if unwanted and (wanted := set(tables) - unwanted):
            yield _names_for(unwanted, wanted)


def _blamed(files: list[File], refusal: UserError) -> list[File]:
    message = f" {refusal}"
    return [file for file in files if any(f" {file}{end}" in message for end in " ,.:")]


def _names_for(unwanted: Collection[File], wanted: Collection[File]) -> list[str]:
    """The widest names, of folders or with wildcards, that leave out only the unwanted files."""
    kept = {part for file in wanted for part in (*file.path.parts, file.name_parts[-1])}
    names: list[str] = []
    for file in sorted(unwanted, key=str):
        if not any(fnmatchcase(part, name) for name in names for part in file.path.parts):
            options = [*file.path.parts[1:-1], re.sub(r"\d+", "*", file.path.name), file.path.name]
            names.append(next((name for name in options if not any(fnmatchcase(k, name) for k in kept)), str(file)))
    return names
