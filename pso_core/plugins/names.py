"""The one rule for a name that both a user and the package use.

The names that the package has always had are reserved, and a clash with one is refused. Any name added since may have
been a user's already, so theirs wins, and they are told in one line.
"""

import sys
from functools import cache

from pso_core.errors import UserError

_RESERVED = {
    "variant": "center_pso constriction_pso dcpso de dpso gpso ldwpso lpso mean_pso psocm random_search sapso spso "
    "stpso",
    "function": "sphere rosenbrock rastrigin griewank ackley ackley_002 schaffer "
    + " ".join(f"bbob_f{number:02}" for number in range(1, 25)),
    "study": "all arena bias iqbal2005 jamous2015 nie2011 xie2002 yang2009",
    "step": "start prepare neighbourhood inertia attractors move perturb select memory movers optimize",
    "attribute": "particles dimensions iteration progress lower upper max_velocity position velocity value "
    "previous_value own_best own_best_value best best_value leader random uniform normal integer some_dimensions swap",
}


def is_reserved(kind: str, name: str) -> bool:
    """The list above never grows."""
    return name in _RESERVED[kind].split()


def give_way(kind: str, ours: str, theirs: str, where: str) -> None:
    """Settle a clash between the package's name and the user's. If this returns, the user's wins."""
    if is_reserved(kind, ours):
        raise UserError(f"{where}: the name {theirs!r} clashes with the {kind} {ours!r}. Choose another name.")
    tell(f"Note: {where}: your {theirs!r} is used in place of the built-in {kind} {ours!r}.")


@cache
def tell(notice: str) -> None:
    """Print a notice, once in a process."""
    print(notice, file=sys.stderr)
