"""Compiles a function for one run with numba, if it keeps to the subset of Python that numba gets right.

    source.py      checks the syntax, and looks up the global names
    library.py     the functions and methods of the subset, with the kinds of argument that each takes
    stand_ins.py   our own versions of those for which numba's differ from NumPy's
    draws.py       and of the methods of `rng`; `global_draws.py` has `np.random`, on the bits of `global_state.py`
    type_rules.py  checks each operation, once numba has inferred the types
    guards.py      adds checks at run time, for variables and arrays
    arithmetic.py  adds them for whole numbers and for `math`
    compiling.py   puts these together, and leaves out numba's passes that change a program's meaning

docs/compiled.md states the subset. Importing this package loads nothing; its modules load numba.
"""

from pathlib import Path

TOO_LARGE = (
    "a whole number does not fit the 64 bits that it has in compiled code. Python would go on. "
    "Compute it with floats, as in 2.0 * n, or remove `@compiled`"
)


class Declined(Exception):
    """The code is outside the subset, or numba cannot compile it. It may still run as plain Python."""

    def __init__(self, path: Path | str, line: int, cause: str) -> None:
        super().__init__(path, line, cause)
        self.path, self.line, self.cause = Path(path), line, cause

    def __str__(self) -> str:
        return f"{self.path}:{self.line}: {self.cause}"
