"""Why a step, or an `optimize` function, runs as plain Python although its author did not ask for that."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from pso_core.errors import PlainPythonWarning
from pso_core.plugins.loading import place_of

_ONCE = "It is called once in a run, so this costs little."
_EACH_MOVE = "It is called for every move, so expect runs to take 100 times as long, or more."
_COSTS = {  # by `benchmarks/steps.py`, for steps of one line
    "initialise": _ONCE,
    "start": _ONCE,
    "prepare": "It is called in every iteration, so expect runs to take 10 times as long, or more.",
    "attractors": "It is called for every coordinate, so expect runs to take 2,000 times as long, or more.",
    "optimize": "Expect runs to take as long as without `@compiled`.",
}
_told: dict[Any, Any] = {}  # the warnings module's registry of what it has shown
Stored = tuple[str, int, int, str]


class Fallback(NamedTuple):
    name: str  # of the step, or "optimize"
    path: Path
    line: int
    reason: str  # to follow "since"

    @classmethod
    def of_line(cls, name: str, path: Path, line: int, cause: str) -> "Fallback":
        return cls(name, path, line, f"this line does not compile: {cause}")

    @classmethod
    def of_function(cls, name: str, function: Callable[..., Any], reason: str) -> "Fallback":
        return cls(name, Path(function.__code__.co_filename), function.__code__.co_firstlineno, reason)

    @classmethod
    def of_difference(cls, name: str, function: Callable[..., Any], difference: str) -> "Fallback":
        reason = f"its compiled form gave another result than Python: {difference.rstrip('.')}"
        return cls.of_function(name, function, f"{reason}. Please report this to pso_core's developers")

    def stored(self, files: Sequence[Path]) -> Stored:
        """For the cache, which copies of a plug-in share: its file is given by its place among the plug-in's."""
        return self.name, files.index(self.path) if self.path in files else 0, self.line, self.reason

    @classmethod
    def restored(cls, stored: Stored, files: Sequence[Path]) -> "Fallback":
        return cls(stored[0], files[stored[1]], stored[2], stored[3])

    def __str__(self) -> str:
        return (
            f"{place_of(self.path, self.line)}: `{self.name}` runs as plain Python, since {self.reason.rstrip('.')}. "
            f"{_COSTS.get(self.name, _EACH_MOVE)}"
        )

    def warn(self) -> None:
        warnings.warn_explicit(str(self), PlainPythonWarning, str(self.path), self.line, registry=_told)


def switches(parameters: Mapping[str, Any]) -> list[object]:
    """What about the parameters is likely to select a branch. Code is compared with Python once for each choice."""
    return [value if isinstance(value, str | None) else bool(value) for value in parameters.values()]
