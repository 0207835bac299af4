"""`pso new`."""

from pathlib import Path

import click

from pso_core.errors import UserError
from pso_core.plugins.discovery import BUILT_IN_VARIANTS, check_name

SWARM = '''\
"""{name}: say in one line what is new.

This is standard PSO with an inertia weight that falls along a curve. Change the rule, or define other steps:
`start`, `prepare`, `neighbourhood`, `attractors`, `move`, `perturb` and `select`. See `python -m pydoc pso_core.swarm`.
"""

from pso_core.swarm import Positive, Standard, Swarm


class Parameters(Standard):
    exponent: Positive = 2.0  # 1 would be a straight line


def inertia(swarm: Swarm, i: int, p: Parameters) -> float:
    """The weight w of particle i. `swarm.progress` goes from 0 to 1 during a run."""
    return p.final_inertia + (p.inertia - p.final_inertia) * (1 - swarm.progress) ** p.exponent
'''

PLAIN = '''\
"""{name}: say in one line what is new.

This is a small evolution strategy in plain Python. The problem counts evaluations, records the best value and ends
the run at the budget. Keywords after `rng` are the variant's parameters.
"""

import numpy as np

from pso_core.swarm import Problem


def optimize(problem: Problem, rng: np.random.Generator, offspring: int = 40) -> None:
    centre, lowest = rng.uniform(problem.lower, problem.upper), np.inf
    step = (problem.upper - problem.lower) / 4
    while problem.remaining:
        noise = rng.standard_normal((offspring, problem.dimensions))
        points = np.clip(centre + step * noise, problem.lower, problem.upper)
        values = problem(points)
        if values.min() < lowest:
            centre, lowest = points[values.argmin()], values.min()
        else:
            step = step * 0.9
'''


@click.command()
@click.argument("name")
@click.option("--plain", is_flag=True, help="Start from an optimiser in plain Python, not a compiled swarm.")
def command(name: str, plain: bool) -> None:
    """Write a working variants/NAME.py to start from."""
    folder = Path("variants")
    path = folder / f"{name}.py"
    others = [file.stem for place in (BUILT_IN_VARIANTS, folder) for file in place.glob("*.py") if file != path]
    check_name(name, others, "variant", "pso new")
    if path.exists():
        raise UserError(f"{path} exists already, and is left as it is. Choose another name.")
    folder.mkdir(exist_ok=True)
    path.write_text((PLAIN if plain else SWARM).format(name=name), encoding="utf-8")
    pipeline = "snakemake --cores 16" if Path("Snakefile").exists() else "pso run"
    click.echo(f"Wrote {path}. Edit it, run `{pipeline}`, and open reports/index.html.")
