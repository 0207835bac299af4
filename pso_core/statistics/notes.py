"""What the reader of a comparison must be told, beside its numbers."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Self


class NoteKind(Enum):
    """What a note is about, which decides where a report shows it."""

    REMARK = auto()  # what was assumed, or cannot be concluded
    WARNING = auto()  # the comparison may be wrong; shown before any result
    LEFT_OUT = auto()  # files, columns or rows that were not used; shown before any result
    DISAGREEMENT = auto()  # two tests give different answers; shown beside the answer
    ECDF = auto()  # shown beside that plot
    WELCH = auto()  # shown beside the table of Welch's tests


@dataclass(frozen=True)
class Note:
    """One or more sentences. `str` gives them as `Comparison.notes` and the JSON have them."""

    text: str
    kind: NoteKind = NoteKind.REMARK

    @classmethod
    def warning(cls, text: str) -> Self:
        return cls(text, NoteKind.WARNING)

    @classmethod
    def left_out(cls, text: str) -> Self:
        return cls(text, NoteKind.LEFT_OUT)

    def __str__(self) -> str:
        return f"Warning: {self.text}" if self.kind is NoteKind.WARNING else self.text
