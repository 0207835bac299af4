"""Which of the layouts that can explain some matrices is taken, and how the user is asked where none stands out."""

from pso_core.errors import UserError
from pso_core.readers.evidence import FIRM, HINT, Candidate, against_custom, could_be_runs, runs_differ
from pso_core.readers.kinds import kind_of
from pso_core.readers.matrix import Matrix
from pso_core.readers.naming import Names
from pso_core.readers.records import MATRICES
from pso_core.wording import listing

_CUSTOMARY = list(MATRICES)[:3]


def choose_layout(
    candidates: list[Candidate], matrices: list[Matrix], names: Names, source: str, lone: bool
) -> Candidate:
    """The one reading that the names allow; among several, the one that custom or the numbers single out."""
    if not matrices:
        return candidates[0]
    first = matrices[0]
    if first.table.index is not None:  # a frame has no name to give an algorithm
        candidates = [c for c in candidates if "algorithm" not in c.needs] or candidates
    if (lone or not names.are_problems) and not first.columns.run:
        for candidate in candidates:
            if candidate.needs == {"problem"} and runs_differ(candidate.layout, matrices):
                candidate.objections.append("the runs would differ as problems do")

    # By custom the headings are algorithms. A hint cannot overturn that, and only firm evidence does so unasked.
    usual = _by_custom(candidates, first, names, lone)
    weight = against_custom(matrices, names) if usual else 0
    if usual and weight <= HINT and not _may_be_runs(usual, first):
        other = "--layout algorithms-by-problems" if first.label else "one such file per algorithm"
        usual.warning = (
            f"the table is read with a column per algorithm, though {usual.misnamed[0]}. "
            f"If the columns are problems, give {other}."
        )
        return usual
    if usual and weight < FIRM:
        raise _ask(source, candidates, candidates, first)
    best = _best(candidates, matrices, names, lone)
    if len(best) != 1:
        raise _ask(source, best, candidates, first)
    if usual and best[0] is not usual and len(usual.misnamed) < 2:
        best[0].warning = (
            f"the table is read with {phrase_for(best[0].layout, set(), '')}, because {usual.misnamed[0]}. "
            f"If the headings are algorithms, give --layout {usual.layout}."
        )
    return best[0]


def phrase_for(layout: str, named: set[str], unit: str) -> str:
    """A layout in words, with the roles that the name of each `unit` gives."""
    inside = "a row per result" if layout == "long" else "a row per {} and a column per {}".format(*MATRICES[layout])
    roles = [role for role in ("algorithm", "problem", "dimension", "run") if role in named]
    return f"a {unit} per {listing(roles)}, with {inside}" if roles else inside


def _by_custom(candidates: list[Candidate], first: Matrix, names: Names, lone: bool) -> Candidate | None:
    """The reading with a column per algorithm, if the tables need no other and only a name's look is against it."""
    if not lone and (not _rows_are_named(first) or names.mark_parts):
        return None
    for candidate in candidates:
        if candidate.layout.endswith("algorithms") and candidate.objections == candidate.misnamed:
            return candidate if candidate.misnamed and not candidate.collides else None
    return None


def _rows_are_named(matrix: Matrix) -> bool:
    return bool(matrix.labels) and kind_of(matrix.labels) not in ("number", "run", "checkpoint")


def _may_be_runs(candidate: Candidate, matrix: Matrix) -> bool:
    return candidate.layout.startswith("problems") and not _rows_are_named(matrix) and could_be_runs(matrix)


def _best(candidates: list[Candidate], matrices: list[Matrix], names: Names, lone: bool) -> list[Candidate]:
    sound = [candidate for candidate in candidates if not candidate.objections]
    if not sound and lone:  # names of one kind on both sides say nothing
        sound = [c for c in candidates if c.layout in _CUSTOMARY[:2] and c.support and not names.are_problems]
    best = [candidate for candidate in sound if candidate.support == max(c.support for c in sound)]
    best = [candidate for candidate in best if not candidate.collides] or best
    if len(best) > 1:
        custom = [c for layout in _CUSTOMARY for c in best if c.layout == layout and not c.collides]
        if custom and (len(matrices) == 1 or not custom[0].needs or _headings_differ(matrices)):
            runs = [candidate for candidate in best if candidate.layout == "runs-by-algorithms"]
            if not (runs and runs != custom[:1] and lone and not names.are_blank and could_be_runs(matrices[0])):
                return custom[:1]
            best = [custom[0], *runs]
        else:
            best = [c for c in best if matrices[0].columns.run or not runs_differ(c.layout, matrices)] or best
    elif best and matrices[0].table.headless and best[0].layout != "long" and runs_differ(best[0].layout, matrices):
        best[0].objections.append("the runs would differ as problems or statistics do")
        best = []
    return best


def _ask(source: str, best: list[Candidate], candidates: list[Candidate], first: Matrix) -> UserError:
    lines = [
        f"\n  --layout {c.layout:<23} {phrase_for(c.layout, c.needs, 'file or sheet')}"
        + (f" (but {c.objections[0]})" if c.objections else "")
        for c in best or candidates
    ]
    cause = " can be read in several ways" if best else ": no layout fits well"
    advice = "Add a header that names the columns, or say" if first.table.headless else "Say"
    return UserError(f"{source}{cause}. {advice} which is meant:{''.join(lines)}")


def _headings_differ(matrices: list[Matrix]) -> bool:
    headings = [name for matrix in matrices for name in matrix.headings]
    return len(set(headings)) == len(headings)
