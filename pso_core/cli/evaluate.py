"""`pso evaluate`."""

import json
import math
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import click

from pso_core.wording import listing

if TYPE_CHECKING:
    from pso_core.analysis.printed_designs import DesignCheck
    from pso_core.problems.function import Function


def _finite(value: float) -> float | None:
    """As strict JSON needs."""
    return float(value) if math.isfinite(value) else None


def _as_json(function: "Function", found: "DesignCheck") -> dict[str, Any]:
    answer = {
        "function": function.name,
        "value": _finite(found.value),
        "constraints": list(map(_finite, found.constraints.inequalities)),
        "equalities": list(map(_finite, found.constraints.equalities)),
        "violation": _finite(found.constraints.violation),
        "feasible": not found.faults,
        "faults": found.faults,
        "feasible_within_rounding": found.feasible_within_rounding,
        "best_known": function.minimum,
    }
    claim = {name: getattr(found, name) for name in ("holds", "fits", "cost_matches", "below_best_known")}
    return answer if found.holds is None else answer | claim


def _on_claim(function: "Function", found: "DesignCheck", claimed: str) -> Iterator[str]:
    if found.holds:
        yield f"The claim holds: within the printed rounding, this design is feasible and costs {claimed}."
        return
    if not found.feasible_within_rounding:
        yield "The claim does not hold: the design is infeasible, however its digits were rounded."
    elif not found.cost_matches:
        yield f"The claim does not hold: the design does not cost {claimed}, however its digits were rounded."
    else:
        yield f"The claim does not hold: no point with these digits is both feasible and costs {claimed}."
    if found.below_best_known:
        yield f"The claimed cost is below the best known for {function.name}, {function.minimum:.10g}."
    if found.fits:
        yield f"It would hold in another formulation: {listing(found.fits)}."


def _in_words(function: "Function", found: "DesignCheck", claimed: str | None) -> Iterator[str]:
    if claimed is not None:
        yield from (*_on_claim(function, found, claimed), "")
    state = "not feasible" if found.faults else "feasible"
    yield f"{function.title}: the point as typed costs {found.value:.12g}, and is {state}."
    yield from (f"  {fault}" for fault in found.faults)
    if found.faults and found.feasible_within_rounding:
        yield "  Rounding may be the cause: a feasible point could be printed with these digits."
    if len(found.constraints.excess):
        yield "\nConstraints (g at most 0, h about 0)"
    for k, value in enumerate(found.constraints.inequalities):
        name = function.constraint_names[k] if function.constraint_names else ""
        yield f"  g{k + 1:<3}{value:>14.6g}  {name}".rstrip()
    for k, value in enumerate(found.constraints.equalities):
        yield f"  h{k + 1:<3}{value:>14.6g}"


@click.command(short_help="Check a design that a paper prints.", context_settings={"ignore_unknown_options": True})
@click.argument("function")
@click.argument("x", nargs=-1, required=True)
@click.option("--claimed", metavar="COST", help="The cost that the paper claims, with its digits as printed.")
@click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
def command(function: str, x: tuple[str, ...], claimed: str | None, as_json: bool) -> None:
    """Give the cost of the point X on FUNCTION, and say whether it is feasible and has the claimed cost.

    Type the coordinates as they are printed. Each, and the cost, may be off by one unit of its last digit; zeros after
    the second decimal count as padding. The claim holds if some point within those limits is feasible and has the cost.

    \b
    The keys of --json, with null for an undefined number:
      value, constraints, equalities, violation
          At the point as typed.
      feasible, faults
          Whether it keeps the constraints, bounds and grid, and what it breaks.
      feasible_within_rounding, best_known
          Whether rounding could explain that, and the best known cost.
      holds, fits
          With --claimed: whether the claim holds, and in which formulations.
      cost_matches, below_best_known
          With --claimed: whether the point has that cost, feasible or not, and
          whether the cost is below the best known.
    """
    from pso_core.analysis.printed_designs import Printed, check_design
    from pso_core.problems.catalogue import load_function

    # Commas separate only where all stands in one argument, or a space follows: elsewhere they may be decimal.
    separator = r"[\s,;]+" if len(x) == 1 and "." in x[0] else r"[,;]?\s+"
    words = re.split(separator, " ".join(x).strip("()[] "))
    problem = load_function(function)
    found = check_design(problem, list(map(Printed.of, words)), None if claimed is None else Printed.of(claimed))
    for warning in problem.warnings:
        click.echo(f"warning: {warning}", err=True)
    click.echo(
        json.dumps(_as_json(problem, found), indent=2) if as_json else "\n".join(_in_words(problem, found, claimed))
    )
