"""Which algorithm, function and dimension the name of a CEC file means. Entrants spell them in many ways."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from pso_core.readers.files.paths import File
from pso_core.readers.names import vocabulary as words
from pso_core.readers.names.patterns import BEFORE_NUMBER, USUAL_DIMENSIONS, by_pattern, patterns_for
from pso_core.readers.request import Question, Request
from pso_core.statistics import Note
from pso_core.wording import listing

_MOST_FUNCTIONS = 60
_PLAIN_DIMENSIONS = USUAL_DIMENSIONS - {2, 3}  # those that are taken as such without a mark
_TAIL = r"(?P<tail>[_ .-]+[^\W\d]\D*)?"
_PLAIN = re.compile(rf"(?:(?P<name>.*)[_ -])?(?P<first>\d{{1,4}})(?:[_ -]+|[_-][dD][_-])(?P<second>\d{{1,4}}){_TAIL}")
_GLUED = re.compile(rf"(?P<name>.*?\D)(?P<first>\d{{1,8}})_(?P<second>\d{{1,4}}){_TAIL}")
_FUNCTION = re.compile(r"(?:(?<![A-Za-z])f|F|(?<![A-Za-z])[Ff](?:n|un|unc|unction))[ _#-]?(\d{1,4})(?![\d.])")
_LAST_NUMBER = re.compile(r"(?:^|[_ -])(\d{1,4})(?=$|[_ -]\D*$)")
# CEC 2021 runs each function with and without a bias, a shift and a rotation.
_WORDS = r"basic|(?:(?:bias|shift|rot(?:ation)?|trans(?:lation)?|and)[ _,+&-]*)+"
_TRANSFORMATION = re.compile(rf"[_ -]?[(\[]([01][ ,]?[01][ ,]?[01]|{_WORDS})[)\]]", re.IGNORECASE)
_BARE = re.compile(rf"(?:^|_)([01]{{3}}|{_WORDS})$", re.IGNORECASE)


@dataclass(frozen=True)
class Entry:
    """What a file's name says. `sure` is whether it marks which number is which, as F1_D10 does."""

    file: File
    algorithm: str
    function: int
    dimension: int | None
    sure: bool = True
    tail: str = ""  # words after the numbers
    transformation: str = ""
    glued: str = ""  # the digits that end the algorithm's name and hold the function's number
    start: float = 0.0  # the logarithm of a typical error at the first checkpoint

    @property
    def problem(self) -> str:
        return f"F{self.function} ({self.transformation})" if self.transformation else f"F{self.function}"


def parse(file: File, request: Request) -> Entry | None:
    """One file's name, as far as it can be read without the others."""
    *folders, stem = map(words.tidy, file.name_parts)
    if (folders := folders[:-4:-1])[:1] == ["input_data"]:  # the organisers' shifts and rotations have such names
        return None
    found = next(filter(None, map(_TRANSFORMATION.search, [stem, *folders[:2]])), None)
    transformation = re.sub("[ ,]", "", found[1]).lower() if found else ""
    stem = _TRANSFORMATION.sub("", stem)
    (given,) = by_pattern([file.name_parts], request.names)
    if "function" in given and "run" not in given:
        own = BEFORE_NUMBER.sub("", re.split(r"\d+(?:[_ .-]|$)", stem)[0], count=1)
        size = given.get("dimension") or next(filter(None, map(words.dimension_in, [stem, *folders[:2]])), None)
        entry = Entry(file, given.get("algorithm", own), int(given["function"]), int(size) if size else None)
    elif not given and (spelt := _entry_in_stem(file, stem, folders)):
        entry = spelt
    else:
        return None
    name = entry.algorithm.strip(" _-.")
    named = words.PROBLEM_MARK.search(name)  # as in schwefel_2_22
    if not given and (words.RUN_MARK.search(stem) or (named and (named[0] == name or named[0][-1].isalpha()))):
        return None
    for folder in folders:
        text = _TRANSFORMATION.sub("", words.DIMENSION_MARK.sub("", folder)).strip(" _-")
        name = name or ("" if words.is_filler(text) or _FUNCTION.fullmatch(text) else text)
    return replace(entry, algorithm=name, transformation=transformation) if name else None


def _entry_in_stem(file: File, stem: str, folders: list[str]) -> Entry | None:
    plain = _PLAIN.fullmatch(stem)
    is_marked = re.search(r"\d[_ -]d(im)?$|(^|_)(f|func?)[_ -]\d+[_ -]+\d+\D*$", stem, re.IGNORECASE)  # f_1_30, 1_30_d
    if plain and not is_marked:
        return Entry(file, plain["name"] or "", int(plain["first"]), int(plain["second"]), False, plain["tail"] or "")
    sizes = list(words.DIMENSION_MARK.finditer(stem))
    size = sizes[-1] if sizes and not re.search(r"-D\d+_\d+$", stem) else None  # MOEA-D1_30 has a name and no mark
    rest = f"{stem[: size.start()]}_{stem[size.end() :]}" if size else stem
    marked = [int(number) for number in map(words.dimension_in, folders[:2]) if number]
    dimension = int(size[1] or size[2]) if size else next(filter(USUAL_DIMENSIONS.__contains__, marked), None)
    if not dimension and not _GLUED.fullmatch(stem) and folders[:1] in ([str(usual)] for usual in _PLAIN_DIMENSIONS):
        dimension = int(folders[0])
    if functions := list(_FUNCTION.finditer(rest)):
        function = functions[-1]
        name, tail = rest[: function.start()], rest[function.end() :]
        if not size and (number := re.match(r"[_ -](\d{1,4})(?![\d.])", tail)):
            dimension, tail = int(number[1]), tail[number.end() :]
        elif not size and (number := re.search(r"_(\d{1,4})_$", name)) and int(number[1]) in _PLAIN_DIMENSIONS:
            dimension, name = int(number[1]), name[: number.start()]
        if words.is_filler(name) and not words.is_filler(tail):  # the algorithm comes last
            name, tail = tail, ""
        return Entry(file, name, int(function[1]), dimension, tail=tail.strip(" _-."))
    if not size and (glued := _GLUED.fullmatch(stem)):
        first, second = glued["first"], int(glued["second"])
        if dimension in (None, second):
            return Entry(file, glued["name"], int(first), second, False, glued["tail"] or "", glued=first)
    if dimension and (number := _LAST_NUMBER.search(rest.rstrip("_"))):
        return Entry(file, rest[: number.start()], int(number[1]), dimension, tail=rest[number.end() :].strip(" _-."))
    if size and (glued := re.fullmatch(r"(.*?\D)(\d{1,8})_*", rest)):
        # Letters after the dimension, or after the folder's name, only mark the number: Bee_D30_S1, Bee/Bee_S1_D30.
        for name in (stem[: size.start()].rstrip(" _-"), *folders[:1]):
            if name and re.fullmatch(rf"{re.escape(name)}[ _-]+[^\W\d_]+[ #-]?", glued[1]):
                return Entry(file, name, int(glued[2]), dimension)
        return Entry(file, glued[1], int(glued[2]), dimension, glued=glued[2])
    return None


def settle(entries: Sequence[Entry]) -> tuple[list[Entry], list[Note]]:
    """Read each entrant's names in the light of all the others."""
    entries = _by_folder(_with_bare_transformations(list(entries)))
    groups: dict[tuple[str, bool, bool], list[Entry]] = {}
    for entry in entries:
        groups.setdefault((entry.algorithm, entry.sure, bool(entry.glued)), []).append(entry)
    _check_no_third_number(entries)
    known = {entry.function for entry in entries if not entry.glued}
    entrants = [_unglued(group, known) if glued else group for (_, _, glued), group in groups.items()]

    backward = [group for group in entrants if not (group[0].sure or _sizes_fit(group)) and _sizes_fit(_swapped(group))]
    settled = [entry for group in entrants for entry in (_swapped(group) if group in backward else group)]
    for group in entrants:
        if group not in backward and not group[0].sure and _sizes_fit(_swapped(group)) and _swapped(group) != group:
            _check_order(group, set(settled) - set(group), bool(backward))
    note = f"The files of {listing(group[0].algorithm for group in backward)} give the dimension before the function."
    return settled, [Note(note)] if backward else []


def _with_bare_transformations(entries: list[Entry]) -> list[Entry]:
    """Without brackets, 100 may be a population's size. It is a transformation beside one such as 011 or "basic"."""
    found = [_BARE.search(e.algorithm) or _BARE.fullmatch(("", *e.file.name_parts)[-2]) for e in entries]
    marks = [match[1] for match, entry in zip(found, entries, strict=True) if match and match[0] != entry.algorithm]
    if any(mark.startswith("0") or mark.lower() == "basic" for mark in marks):
        for i, (entry, match) in enumerate(zip(entries, found, strict=True)):
            if match and match[0] != entry.algorithm and not entry.transformation:
                entries[i] = replace(entry, algorithm=_BARE.sub("", entry.algorithm), transformation=match[1].lower())
    return entries


def _by_folder(entries: list[Entry]) -> list[Entry]:
    """Files that have the same name in several folders, such as "results_1_10", are named by these folders."""
    counts = Counter((entry.algorithm, entry.problem, entry.dimension) for entry in entries)
    shared = {name for (name, *_), count in counts.items() if count > 1}
    unnamed = [entry for entry in entries if shared and (entry.algorithm in shared or words.is_filler(entry.algorithm))]
    for depth in (-2, -3, -4):
        folders = {entry: words.tidy(("", "", "", *entry.file.name_parts)[depth]) for entry in unnamed}
        bare = (words.RUN_MARK.sub("", words.DIMENSION_MARK.sub("", name)) for name in folders.values())
        # A folder with several names in it is a batch, and "PSO copy" beside "PSO" may be anything.
        named = {(name, entry.algorithm) for entry, name in folders.items() if not words.is_filler(entry.algorithm)}
        are_batches = len(dict(named)) < len(named) or any(own.lower() in words.words_in(name) for name, own in named)
        renamed = [replace(entry, algorithm=folders.get(entry, entry.algorithm)) for entry in entries]
        tells_apart = len({(entry.algorithm, entry.problem, entry.dimension) for entry in renamed}) > len(counts)
        if tells_apart and not are_batches and not any(map(words.is_filler, bare)):
            return renamed
    return entries


def _check_no_third_number(entries: list[Entry]) -> None:
    """In PSO_1_10_51 the last number counts runs, and PSO_1 is no algorithm."""
    numbered = [(match, entry) for entry in entries if (match := re.fullmatch(r"(.*)[_-]\d+", entry.algorithm))]
    numbered = [(match, entry) for match, entry in numbered if not entry.sure]
    names, stems = ({match[part] for match, _ in numbered} for part in (0, 1))
    if len(names) > len(stems) and all(entry.function in _PLAIN_DIMENSIONS for _, entry in numbered):
        file = numbered[0][1].file
        patterns = patterns_for(file.name_parts, [entry.file.name_parts for entry in entries])
        raise Question(f"{file}: its name has three numbers.", names=[*patterns, "{algorithm}_{function}_{dimension}"])


def _unglued(group: list[Entry], known: set[int]) -> list[Entry]:
    """In SPSO20111_10, only the other files show that the function is 1 and the name SPSO2011."""
    options = []
    for length in range(min(len(entry.glued) for entry in group)):
        if len({entry.glued[:length] for entry in group}) == 1:
            numbers = [int(entry.glued[length:]) for entry in group]
            if all(0 < number <= _MOST_FUNCTIONS for number in numbers):
                options.append((-len(known & set(numbers)), length, numbers))
    if not options:
        names = [entry.file.name_parts for entry in group]
        cause = f"{group[0].file}: its name does not show where the algorithm ends and the function's number starts."
        raise Question(cause, names=patterns_for(names[0], names))
    _, length, numbers = min(options)
    name = group[0].algorithm + group[0].glued[:length]
    return [replace(entry, algorithm=name, function=number) for entry, number in zip(group, numbers, strict=True)]


def _swapped(group: list[Entry]) -> list[Entry]:
    return [replace(entry, function=entry.dimension or 0, dimension=entry.function) for entry in group]


def _sizes_fit(group: list[Entry]) -> bool:
    return all(entry.dimension in USUAL_DIMENSIONS and entry.function <= _MOST_FUNCTIONS for entry in group)


def _check_order(group: list[Entry], others: set[Entry], some_swap: bool) -> None:
    """Where function and dimension could be swapped, the rules put the function first. Refuse if anything objects."""
    theirs: dict[tuple[int, int | None], list[float]] = {}
    for entry in others:
        theirs.setdefault((entry.function, entry.dimension), []).append(entry.start)
    shared, distance = [], []
    for reading in (group, _swapped(group)):
        met = [entry for entry in reading if (entry.function, entry.dimension) in theirs]
        unlike = [entry for entry in met if entry.function != entry.dimension]
        gaps = [abs(entry.start - np.median(theirs[entry.function, entry.dimension])) for entry in unlike]
        shared.append(len(met))
        distance.append(np.mean(gaps) if gaps else np.nan)
    if shared[1] > shared[0] or (shared[1] == shared[0] and (some_swap or distance[0] > 0.3 + 3 * distance[1])):
        file, name = group[0].file, group[0].algorithm
        orders = (r"{dimension}\1{function}\2", r"{function}\1{dimension}\2")
        patterns = [re.sub(r"\d+([_ -]+)\d+(\D*)$", order, file.name_parts[-1]) for order in orders]
        raise Question(f"{file}: the names of {name} could give the function or the dimension first.", names=patterns)
