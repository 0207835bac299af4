"""A table of cells under a header, as every kind of file gives it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from pso_core.errors import UserError
from pso_core.readers.files.cells import holds_numbers, to_names, to_numbers
from pso_core.readers.names.vocabulary import plain
from pso_core.statistics import Note
from pso_core.wording import listing, quoted


@dataclass(frozen=True, eq=False)
class Table:
    """Cells under a header. The index of `cells` holds the row numbers that the user sees."""

    source: str
    cells: pd.DataFrame
    notes: tuple[Note, ...] = ()
    delimiter: str | None = None
    decimal: str | None = None  # the decimal mark, if the user gave it
    index: tuple[str, ...] | None = None  # of a DataFrame: the columns that were its index
    name: tuple[str, ...] = ()  # its folders, its file's stem and, among several, its sheet
    book: str | None = None  # the workbook in which it is one table of several
    headless: bool = False  # it has no header, and its columns are numbered
    stacked: bool = False  # its header recurs
    merged: bool = False  # labels were filled into the blanks under them
    measure: str | None = None  # what its cells are, where they were chosen among several: "the means"
    spread: pd.DataFrame | None = None  # standard deviations, with the rows and headings of their means
    _numeric: dict[str, bool] = field(default_factory=dict, init=False)  # by heading; every layout asks again

    def at(self, row: object) -> str:
        """The start of a message about one row."""
        return f"{self.source}, row {row}"

    def keeping(self, cells: pd.DataFrame, left_out: str) -> Self:
        """The table with only these cells, and a note that says what was left out."""
        return replace(self, cells=cells, notes=(*self.notes, Note.left_out(f"{self.source}: left out {left_out}.")))

    def find(self, aliases: Sequence[str]) -> list[str]:
        """The headings that are among the aliases, in the aliases' order."""
        found = [name for name in self.cells.columns if plain(name) in aliases]
        return sorted(found, key=lambda name: aliases.index(plain(name)))

    def heading(self, name: str, role: str) -> str:
        """The heading that the user means by a name."""
        matches = [name] if name in self.cells.columns else self.find([plain(name)])
        if len(matches) != 1:
            columns = listing(self.cells.columns, 30)
            raise UserError(f"{self.source} has no column {quoted(name)} for the {role}. Its columns are {columns}.")
        return matches[0]

    def labels(self, heading: str, most: int | None = None) -> np.ndarray:
        """A column's cells, or its first ones, as tidy text."""
        return to_names(self.cells[heading].iloc[:most])

    def is_numeric(self, heading: str) -> bool:
        """Whether a column is meant to hold numbers."""
        if heading not in self._numeric:
            self._numeric[heading] = holds_numbers(self.cells[heading])
        return self._numeric[heading]

    def varies(self, heading: str) -> bool:
        """Whether a column has more than one value."""
        return len(set(self.labels(heading))) > 1

    def groups(self, headings: Sequence[str]) -> np.ndarray:
        """A number for each row, which the rows that are alike in these columns share."""
        alike = self.cells.groupby([self.labels(name) for name in headings] or np.zeros(len(self.cells)), sort=False)
        return alike.ngroup().to_numpy()

    def repeats(self, headings: Sequence[str]) -> bool:
        """Whether two rows are alike in these columns."""
        return not headings or bool(self.groups(headings).max() + 1 < len(self.cells))

    def numbers(self, headings: list[str]) -> np.ndarray:
        """The numbers of some columns, row after row."""
        cells = self.cells[headings]
        if all(dtype.kind in "iuf" for dtype in cells.dtypes):
            return cells.to_numpy(dtype=float, na_value=np.nan).ravel()

        def place(position: int) -> str:
            row, column = divmod(position, len(headings))
            return f"{self.at(cells.index[row])}, column {quoted(headings[column])}"

        return to_numbers(cells.to_numpy(dtype=object).ravel(), place, self.decimal, self.delimiter)

    def deviations(self, headings: list[str]) -> np.ndarray:
        """The standard deviations that go with `numbers`."""
        assert self.spread is not None
        cells = self.spread.reindex(index=self.cells.index, columns=headings).astype(object)
        return np.abs(replace(self, cells=cells).numbers(headings))
