"""What readers are asked for, and what they hand back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from pso_core.errors import UserError

ROLES = ("algorithm", "problem", "run", "value")
ERROR_FLOOR = 1e-8  # of this package's runs, and the convention of CEC and IOHprofiler


@dataclass(frozen=True)
class Request:
    """What the user has said about the input."""

    columns: Mapping[str, str | Sequence[str]] = field(default_factory=dict)
    study: str | None = None
    reading: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.columns, Mapping) or not set(self.columns) <= set(ROLES):
            raise UserError(f"columns must map some of {', '.join(ROLES)} to column names, not {self.columns!r}.")
        for role in ("algorithm", "value"):
            if len(self.named(role)) > 1:
                raise UserError(f"Name one column for the {role}, not {len(self.named(role))}.")

    def named(self, role: str) -> list[str]:
        """The columns that the user gave this role."""
        names = self.columns.get(role, ())
        return [str(name) for name in names] if isinstance(names, list | tuple) else [str(names)]


@dataclass(frozen=True)
class Table:
    """Cells under a header. The index of `cells` holds the row numbers that the user sees."""

    source: str
    cells: pd.DataFrame
    notes: tuple[str, ...] = ()
    delimiter: str | None = None
    index: tuple[str, ...] | None = None  # of a DataFrame: the columns that were its index

    def at(self, row: object) -> str:
        """The start of a message about one row."""
        return f"{self.source}, row {row}"
