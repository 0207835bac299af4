"""Rerun published particle swarm variants, and test whether a new one is really better."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from pso_core.errors import UserError
from pso_core.version import __version__ as __version__

if TYPE_CHECKING:
    from pso_core.api.compare import compare
    from pso_core.api.minimize import minimize
    from pso_core.api.trace import trace
    from pso_core.api.trials import trials

__all__ = ["UserError", "compare", "minimize", "trace", "trials"]

# Loaded on first use: the Snakefile imports this package, and must not pay for numba or pandas.
_HOMES = {name: f"pso_core.api.{name}" for name in ("compare", "minimize", "trace", "trials")}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'pso_core' has no attribute {name!r}")
