"""What the names of files, folders and sheets say about the tables in them."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import cached_property

from pso_core.readers.names import vocabulary as words
from pso_core.readers.names.patterns import Facts, Name, by_pattern, patterns_for
from pso_core.readers.names.vocabulary import tidy
from pso_core.readers.request import Question, Request

_MARKS = {"dimension": words.DIMENSION_MARK, "run": words.RUN_MARK, "problem": words.PROBLEM_MARK}


class Names:
    """The names of tables that are read together. Only the parts in which they differ can tell them apart."""

    def __init__(self, names: Sequence[Name], request: Request) -> None:
        depth = max(map(len, names))
        padded = [("",) * (depth - len(name)) + tuple(map(tidy, name)) for name in names]
        self._last = [name[-1] if name else "" for name in padded]
        parts = [list(part) for part in zip(*padded, strict=True) if len(set(part)) > 1] or [self._last]
        self.whole = ["/".join(filter(None, texts)) for texts in zip(*parts, strict=True)]
        self._names, self.given = names, by_pattern(names, request.names)
        for facts in (facts for facts in self.given if "function" in facts):
            facts.setdefault("problem", f"F{facts.pop('function')}")
        self._marks: dict[str, list[str]] = {}
        for role, mark in () if all(self.given) else _MARKS.items():
            found = [next(filter(None, map(mark.search, reversed(texts))), None) for texts in zip(*parts, strict=True)]
            if all(found):
                self._marks[role] = [match[0] for match in found if match]
                if role != "problem" and (self._differ(role) or len(names) == 1):
                    parts = [[_without(mark, text) for text in part] for part in parts]
        self._rest = [part for part in parts if len(set(part)) > 1] or parts[-1:]

    @property
    def are_problems(self) -> bool:
        """Whether each name has a problem's in it, and they are not all one."""
        if all("problem" in facts for facts in self.given):
            return True
        if "problem" in self._marks:
            return self._differ("problem") or len(self._last) == 1
        return any(words.kind_of(part) == "problem" for part in self._rest)

    @property
    def are_algorithms(self) -> bool:
        """Whether the names have well-known algorithms' in them."""
        known = (2 * sum(map(words.is_algorithm, set(part))) >= len(set(part)) for part in self._beside_problems())
        return all("algorithm" in facts for facts in self.given) or any(known)

    @property
    def are_runs(self) -> bool:
        """Whether the names are those of runs or batches, and of nothing else."""
        return all("run" in facts for facts in self.given) or (self._differ("run") and len(set(self._rest[0])) == 1)

    @cached_property
    def are_crossed(self) -> bool:
        """Whether the names have two parts that vary apart, as an algorithm's and a problem's would."""
        return _crossed(self._rest) is not None

    @property
    def mark_parts(self) -> bool:
        """Whether the names differ in a size or a run, or in whatever the user says."""
        return self._differ("dimension") or self._differ("run") or any(self.given)

    @property
    def are_only_problems(self) -> bool:
        """Whether nothing is left of the names to tell algorithms apart."""
        return self.are_problems and not self.are_algorithms and not self._beside_problems()

    @property
    def are_blank(self) -> bool:
        """Whether the names, such as "results" or "Sheet2", say nothing."""
        return not any(self.given) and all(words.is_filler(text) for part in self._rest for text in set(part))

    def facts(self, needed: Collection[str], source: str, whole: bool = False) -> list[Facts]:
        """The sizes and runs that the names mark, and the roles that are needed of them.

        With `whole`, an algorithm keeps the words that all the names share. A problem is left out if there is none.
        """
        found: dict[str, list[str]] = {}
        if "dimension" in self._marks:
            found["dimension"] = [words.dimension_in(text) or "" for text in self._marks["dimension"]]
        if self._differ("run"):
            found["run"] = self._marks["run"]
        missing = {role for role in needed if not all(role in facts for facts in self.given)}
        if all("algorithm" in facts or "run" in facts for facts in self.given):
            missing -= {"problem"}  # the user has said what the names hold
        if missing == {"problem"}:
            found["problem"] = _joined(self._problem_parts() or self._rest, words.PROBLEM_MARK.search)
        elif "algorithm" in missing:
            found |= self._algorithms_and_problems(source, whole, "problem" in needed)
        marked = [{role: texts[i] for role, texts in found.items() if texts[i]} for i in range(len(self.given))]
        return [facts | given for facts, given in zip(marked, self.given, strict=True)]

    def _algorithms_and_problems(self, source: str, whole: bool, problems_too: bool) -> dict[str, list[str]]:
        found = {}
        parts = self._rest
        if problems_too and self._differ("problem") and (beside := self._beside_problems()):
            own = self._problem_parts()
            found["problem"] = _joined(own, words.PROBLEM_MARK.search) if own else self._marks["problem"]
            parts, whole = beside, False
        elif problems_too and (crossed := _crossed(parts)):
            known = [words.kind_of(part) for part in crossed]
            swapped = known[1] == "algorithm" or known[0] == "problem"
            if swapped == (known[0] == "algorithm" or known[1] == "problem"):
                cause = f"{source}: which part of the names is the algorithm, {crossed[0][0]} or {crossed[1][0]}?"
                patterns = patterns_for(self._names[0], self._names)
                patterns.sort(key=lambda text: "{function}" in text and not crossed[1][0].replace("_", "").isdigit())
                raise Question(cause, names=[*patterns, "{algorithm}"])
            found["problem"], parts = _joined([crossed[not swapped]], words.PROBLEM_MARK.search), [crossed[swapped]]
        telling = [part for part in parts if not all(map(words.is_filler, part))] or parts
        part = next((part for part in reversed(telling) if words.kind_of(part) == "algorithm"), telling[-1])
        found["algorithm"] = part if whole else _joined([part], words.is_algorithm)
        return found

    def _differ(self, role: str) -> bool:
        return len({text.casefold() for text in self._marks.get(role, ())}) > 1

    def _problem_parts(self) -> list[list[str]]:
        """The parts that name the problems and nothing else."""
        marks = self._marks.get("problem", [])
        alike = [part for part in self._rest if len(set(part)) == len(set(marks))]
        return [part for part in alike if len({*zip(part, marks, strict=True)}) == len(set(marks))][-1:]

    def _beside_problems(self) -> list[list[str]]:
        if "problem" not in self._marks:
            return [] if any(words.kind_of(part) == "problem" for part in self._rest[:1]) else self._rest
        own = self._problem_parts() if len(self._last) > 1 else []
        parts = [[_without(words.PROBLEM_MARK, text) for text in part] for part in self._rest if part not in own]
        if len(self._last) == 1:
            return [part for part in parts if not words.is_filler(part[0])]
        return [part for part in parts if all(part) and len(set(part)) > 1]


def _joined(parts: list[list[str]], telling: Callable[[str], object]) -> list[str]:
    return [" ".join(filter(None, texts)) for texts in zip(*(_trimmed(part, telling) for part in parts), strict=True)]


def _without(mark: re.Pattern[str], text: str) -> str:
    return re.sub(r"([ _-])[ _-]+", r"\1", mark.sub("", text, count=1)).replace("()", "").strip(" _-.")


def _trimmed(texts: list[str], telling: Callable[[str], object]) -> list[str]:
    """The texts less the words that all share at either end, such as "_best_fit", unless these are `telling`."""
    for end, pattern in ((-1, r"[ _]+([^ _]+)$"), (0, r"^([^ _]+)[ _]+")):
        while all(matches := [re.search(pattern, text) for text in texts]):
            word, *others = {match[1] for match in matches if match}
            shorter = [re.sub(pattern, "", text) for text in texts]
            if others or telling(word) or (len(set(texts)) == 1 and not words.is_filler(word)):
                break
            if end == 0 and any(text[:1].isdigit() for text in shorter):
                break
            texts = shorter
    return texts


def _crossed(parts: list[list[str]]) -> tuple[list[str], list[str]] | None:
    """Two parts of the names, if each value of either occurs with several of the other."""
    pairs = [(parts[-2], parts[-1])] if len(parts) > 1 else []
    for mark in "_ -":
        halves = by_pattern([(text,) for text in parts[-1]], [f"{{algorithm}}{mark}{{problem}}"])
        pairs.append(([half.get("algorithm", "") for half in halves], [half.get("problem", "") for half in halves]))
    for first, second in pairs:
        both = set(zip(first, second, strict=True))
        counts = [Counter(side) for side in zip(*both, strict=True)]
        if all(first) and all(second) and all(2 * sum(n > 1 for n in count.values()) > len(count) for count in counts):
            return first, second
    return None
