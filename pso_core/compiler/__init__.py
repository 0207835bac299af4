"""Turns code written for one run into code for eight at once. It knows nothing of swarms.

Importing this package loads nothing; its modules load numba.
"""

import os
from importlib.metadata import version

from pso_core.errors import UserError

NUMBA = "0.68"  # the compiler extends numba's internals, which change between its minor versions
LANES = 8  # runs that go side by side, one in each lane of a vector register


def choose(condition: bool, if_true: float, if_false: float) -> float:
    """`if_true if condition else if_false`, in a form that lets a step work on eight runs at once."""
    return if_true if condition else if_false


def check_numba() -> None:
    """pyproject.toml asks for the right version, but another package's installation may have replaced it."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        raise UserError(
            "pso_core cannot run with NUMBA_DISABLE_JIT. To debug a variant, write PLAIN_PYTHON = True in its file."
        )
    if not (found := version("numba")).startswith(f"{NUMBA}."):
        raise UserError(f"pso_core needs numba {NUMBA}, and {found} is installed. Run: pip install 'numba=={NUMBA}.*'")
