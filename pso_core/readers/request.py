"""What the user has said about the input, in the options of `pso compare`, and what we must still ask."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from numbers import Integral
from typing import Any, Self

from pso_core.errors import UserError

ROLES = ("algorithm", "problem", "run", "value")
ERROR_FLOOR = 1e-8  # of this package's runs, and the convention of CEC, COCO and IOHprofiler
# What the rows and the columns of a matrix of results may be. The first three are a lone table's by custom.
_ROWS_BY_COLUMNS = (
    *("problems-by-algorithms", "algorithms-by-problems", "runs-by-algorithms", "runs-by-problems"),
    *("problems-by-runs", "algorithms-by-runs", "checkpoints-by-runs", "runs-by-checkpoints"),
)
MATRICES = {layout: tuple(layout.removesuffix("s").split("s-by-")) for layout in _ROWS_BY_COLUMNS}
LAYOUTS = ("long", *MATRICES)
_ADDING = ("names", "where", "skip")
_REPEATABLE = (*(f"{role}_column" for role in ROLES), *_ADDING)
_SINGLE = ("layout", "pair_by", "study", "reading", "sheet", "encoding", "runs")
OPTIONS = (*_REPEATABLE, *_SINGLE, "decimal")  # of `pso compare`
Answer = str | Sequence[str]  # the value of an option, or its several values
_DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class Request:
    """What the user has said about the input. With `alone`, the results of one algorithm are enough."""

    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    study: str | None = None
    reading: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    layout: str | None = None
    names: Sequence[str] = ()
    where: Mapping[str, object] = field(default_factory=dict)
    skip: Sequence[str] = ()
    runs: int | None = None
    pair_by: str | None = None
    alone: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.columns, Mapping) or not set(self.columns) <= set(ROLES):
            raise UserError(f"columns must map some of {', '.join(ROLES)} to column names, not {self.columns!r}.")
        if len(self.named("value")) > 1:
            raise UserError(f"Name one column for the value, not {len(self.named('value'))}.")
        for name, allowed in (("layout", LAYOUTS), ("pair_by", ("order", "number"))):
            if getattr(self, name) not in (None, *allowed):
                raise UserError(f"{name} must be one of {', '.join(allowed)}, not {getattr(self, name)!r}.")
        if not isinstance(self.where, Mapping):
            raise UserError(f"where must map column names to values, not {self.where!r}.")
        if self.runs is not None and not (isinstance(self.runs, Integral) and self.runs > 1):
            raise UserError(f"runs must be a whole number of at least 2, such as 30, not {self.runs!r}.")

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        """The request that some of `OPTIONS` make, spelt as on the command line."""
        given = {name: options.get(name) or () for name in _REPEATABLE}
        lists = {name: (value,) if isinstance(value, str) else tuple(value) for name, value in given.items()}
        parts = (text.partition("=") for text in lists["where"])
        where = {column.strip(): value for column, sign, value in parts if sign}
        if len(where) < len(lists["where"]):
            raise UserError("Give --where as COLUMN=VALUE, such as --where indicator=IGD, and each column once.")
        singles: dict[str, Any] = {name: options.get(name) for name in _SINGLE}
        singles["layout"] = (singles["layout"] or "").lower().replace("_", "-") or None
        columns = {role: lists[f"{role}_column"] for role in ROLES}
        decimal = _DECIMAL_MARKS.get(options.get("decimal", ""))
        return cls(columns, decimal=decimal, names=lists["names"], where=where, skip=lists["skip"], **singles)

    def options(self) -> dict[str, Any]:
        """The inverse of `from_options`, with a list for each option that can be repeated."""
        options: dict[str, Any] = {f"{role}_column": self.named(role) for role in ROLES}
        options |= {name: getattr(self, name) for name in _SINGLE}
        options["decimal"] = next((name for name, mark in _DECIMAL_MARKS.items() if mark == self.decimal), None)
        where = [f"{column}={value}" for column, value in self.where.items()]
        options |= {"names": list(self.names), "where": where, "skip": list(self.skip)}
        return {name: value for name, value in options.items() if value}

    def with_option(self, name: str, value: Answer) -> Self:
        """The request with one more of `OPTIONS`."""
        options = self.options()
        if name in _ADDING:
            value = [*([value] if isinstance(value, str) else value), *options.get(name, ())]
        return replace(self.from_options(options | {name: value}), alone=self.alone)

    def without_value(self) -> Self:
        """The request with no column named as the value."""
        return replace(self, columns={role: names for role, names in self.columns.items() if role != "value"})

    def named(self, role: str) -> list[str]:
        """The columns that the user gave this role."""
        names = self.columns.get(role, ())
        return [str(name) for name in names] if isinstance(names, list | tuple) else [str(names)]

    def skips(self, *names: str) -> bool:
        """Whether the user asked to leave out a file, folder, sheet or column that goes by one of these names."""
        return any(name == pattern or fnmatchcase(name, pattern) for name in names for pattern in self.skip)


class Question(UserError):
    """Input that is in doubt. Each keyword is an option of `pso compare`, with the answers to try, likeliest first."""

    def __init__(self, cause: str, **answers: Iterable[Answer]) -> None:
        super().__init__(cause)
        self.answers = [(option, value) for option, values in answers.items() for value in values]
