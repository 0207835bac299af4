"""Whether a layout can explain a set of matrices with their names, and what speaks for and against it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from pso_core.readers.cells import is_number, to_names
from pso_core.readers.kinds import is_measure, is_plain_measure, is_unmistakable, kind_of
from pso_core.readers.matrix import Matrix, sizes_in
from pso_core.readers.naming import Names
from pso_core.readers.patterns import rows_are_steps, rows_differ
from pso_core.readers.records import MATRICES

_ROLES = ("algorithm", "problem", "run")
HINT, FIRM = 1, 3  # weights of evidence: three hints that agree are firm


@dataclass
class Candidate:
    """A layout that can explain the input. `needs` are the roles that it takes from the names of files and sheets."""

    layout: str
    needs: set[str]
    support: int = 0
    objections: list[str] = field(default_factory=list)
    misnamed: list[str] = field(default_factory=list)  # the objections from a problem's or an algorithm's name
    collides: bool = False  # it would give one result several values
    warning: str | None = None  # of the doubt that remains if it is taken

    def weigh(self, what: str, kind: str | None, role: str) -> None:
        """Count what some names look like for or against the role that this layout gives them."""
        if kind == role:
            self.support += 1
        elif kind not in (None, "number"):
            self.objections.append(f"{what} look like those of {kind}s, not {role}s")
            if {kind, role} == {"problem", "algorithm"}:
                self.misnamed.append(self.objections[-1])


def propose(layout: str, matrices: Sequence[Matrix], names: Names, forced: bool = False) -> Candidate | None:
    """What the names say of a layout of matrices; None if it is impossible. `forced` is the user's word for it."""
    down, across = MATRICES[layout]
    first = matrices[0]
    labelled = [role for role in _ROLES if getattr(first.columns, role)]
    headings = list(dict.fromkeys(name for matrix in matrices for name in matrix.headings))
    labels = list(dict.fromkeys(label for matrix in matrices for label in matrix.labels))
    headless = any(matrix.table.headless for matrix in matrices)
    sized = sizes_in(first)
    only_sizes = bool(sized) and not any(sized)
    heading_kind = None if only_sizes else kind_of(sized or headings)
    label_kind = kind_of(labels) if labels else None

    if across in labelled and not (only_sizes and across == "problem"):
        return None
    if (across == "algorithm" and (headless or only_sizes)) or (down == "algorithm" and not labels and not labelled):
        return None
    if labelled and not labels:
        if not forced and down != labelled[0] and not (only_sizes and down == "run"):
            return None
        if down == "algorithm" and "algorithm" not in labelled:
            return None
    elif down in labelled:
        return None
    counts_rows = not labels or label_kind in ("number", "run", "checkpoint")
    if not forced:
        if across in ("run", "checkpoint") and heading_kind not in (across, "number"):
            return None
        if down == "algorithm" and labels and counts_rows:
            return None
        if down in ("run", "checkpoint") and not counts_rows:
            return None
        if "checkpoint" in (down, across) and not rows_are_steps(_blocks(matrices, down == "checkpoint")):
            return None

    inside = {*labelled, down, across} if labels or not labelled else {*labelled, across}
    numbered = (down == "problem" and "problem" not in labelled and counts_rows) or (across == "problem" and headless)
    if numbered and all(
        len(matrix.headings if across == "problem" else matrix.table.cells) == 1 for matrix in matrices
    ):
        inside, numbered = inside - {"problem"} if "run" in inside else inside, False
    if only_sizes and "problem" not in labelled and down != "problem":
        inside.discard("problem")
    candidate = Candidate(layout, {"algorithm", "problem"} - inside)
    if heading_kind not in labelled or heading_kind == "run":
        candidate.weigh("the headings", heading_kind, across)
    candidate.weigh("the labels of the rows", label_kind, down)
    are_measures = len(headings) > 1 and all(map(is_measure, headings)) and any(map(is_plain_measure, headings))
    if across in ("algorithm", "problem") and are_measures:
        candidate.objections.append(f"the headings look like those of measures, not {across}s")
    if (
        across == "algorithm"
        and first.table.index is None
        and not labelled
        and not labels
        and all(map(is_number, headings))
    ):
        candidate.objections.append("the headings are numbers")
    if numbered and (names.are_problems or (1 in first.values.shape and names.are_crossed)):
        candidate.objections.append("the problems are named by the files, and cannot be in them too")
    for rows, role in ((True, down), (False, across)):
        anonymous = (counts_rows and not labelled) if rows else heading_kind == "number"
        if anonymous and role == "run" and rows_are_steps(_blocks(matrices, rows)):
            candidate.objections.append(f"the {'rows' if rows else 'columns'} are in order, like the steps of a run")
        if anonymous and role == "problem" and rows_are_steps(_blocks(matrices, rows), 20, rising_too=False):
            candidate.objections.append(f"the {'rows' if rows else 'columns'} fall, like the steps of a run")
    if not candidate.needs:
        keys = [{(name, row) for name in matrix.headings for row in _row_keys(matrix)[:50]} for matrix in matrices]
        candidate.collides = sum(map(len, keys)) > len(set().union(*keys)) and not names.mark_parts
    return weigh_names(candidate, names, len(matrices))


def weigh_names(candidate: Candidate, names: Names, tables: int) -> Candidate:
    """Count the names of the files for or against the roles that a layout needs of them."""
    if "algorithm" in candidate.needs:
        candidate.support += names.are_algorithms
        if names.are_only_problems and tables > 1:
            candidate.objections.append("the files or sheets are named like problems, so nothing names the algorithms")
    if "problem" in candidate.needs:
        candidate.support += names.are_problems
    return candidate


def against_custom(matrices: Sequence[Matrix], names: Names) -> int:
    """The weight of the evidence that the headings are problems, less that of the evidence that they are algorithms."""
    headings = [name for matrix in matrices for name in matrix.headings]
    labels = [label for matrix in matrices for label in matrix.labels]
    weight = 0
    for side, sign in ((headings, 1), (labels, -1)):
        if side and (kind := kind_of(side)) in ("problem", "algorithm"):
            weight += sign * (1 if kind == "problem" else -1) * (FIRM if is_unmistakable(side, kind) else HINT)
    if names.are_algorithms and (not labels or kind_of(labels) in ("number", "run")):
        weight += HINT
    by_columns, by_rows = (rows_differ(_blocks(matrices, rows), chance=0.01, share=1) for rows in (False, True))
    return weight + HINT * (by_columns - by_rows)


def runs_differ(layout: str, matrices: Sequence[Matrix]) -> bool:
    """Whether what a layout takes for runs differs as problems do."""
    down, across = MATRICES.get(layout, ("", ""))
    return (
        "run" in (down, across) and "checkpoint" not in (down, across) and rows_differ(_blocks(matrices, down == "run"))
    )


def could_be_runs(matrix: Matrix) -> bool:
    """Whether the rows are so many, and so alike, that they seem to be one problem's."""
    values = matrix.values
    varied = all(len(set(column)) == len(column) for column in values.T) and bool((values % 1).any())
    return len(values) >= 5 and varied and not rows_differ([values], chance=0.02)


def _blocks(matrices: Sequence[Matrix], by_rows: bool) -> list[np.ndarray]:
    return [matrix.values if by_rows else matrix.values.T for matrix in matrices[:30]]


def _row_keys(matrix: Matrix) -> list[tuple[str, ...]]:
    labels = [to_names(matrix.table.cells[name].head(50)) for name in matrix.columns.labels + matrix.label]
    return list(zip(*labels, strict=True)) or [()]
