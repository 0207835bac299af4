"""`pso new`."""

from pathlib import Path

import click

from pso_core.errors import UserError
from pso_core.plugins.discovery import BUILT_IN_VARIANTS, check_name
from pso_core.plugins.names import give_way
from pso_core.problems.catalogue import BUILT_IN
from pso_core.studies.documents import WORKFLOW
from pso_core.wording import listing

SWARM = '''\
"""{name}: say in one line what is new.

This is standard PSO with an inertia weight that falls along a curve. Change the rule, or define other steps, such as
`move` or `perturb`. `python -m pydoc pso_core.swarm` lists them all.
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

FUNCTION = '''\
"""{name}: say in one line what it is.

This is Zakharov's function, which takes any number of dimensions.
"""

import numpy as np

BOUNDS = (-5, 10)  # of every coordinate; or a pair for each, as in [(-5, 10), (0, 15)]
MINIMUM = 0  # errors are measured from this value; delete the line if you do not know it


def evaluate(x: np.ndarray) -> float:
    weighted = np.sum(0.5 * np.arange(1, len(x) + 1) * x)
    return np.sum(x**2) + weighted**2 + weighted**4
'''

STUDY = """\
title: "{name}: say in a few words what is compared"
boundary: reflect # or clamp, or free

algorithms: # by your own labels; `pso list` shows the variants and functions
  falling: {{ variant: ldwpso }}
  fixed: {{ variant: spso, parameters: {{ inertia: 0.6 }} }}

problems:
  sphere:
  rastrigin:
  griewank: {{ bounds: [-100, 100] }}

experiments:
  main:
    sizes: [{{ dimensions: [10, 20], evaluations: 8000 }}]
    runs: 30
"""

PAPER = """\
title: "{name}: a paper to fill in, with invented numbers"
paper:
  citation: Authors (year), Title, Journal
  claimed: random resets give better solutions # in plain words, to follow "claimed that"
  published: {name}.csv # one row for each number of its tables, with the digits as printed
  proposes: [New]
assumed: # what the paper leaves open, and what you chose
  - The paper does not say what happens at the bounds, so the swarm is free to leave them.

algorithms: # by the paper's labels; `pso list` shows the variants and functions
  Old: {{ variant: ldwpso }}
  New: {{ variant: dpso, parameters: {{ position_chaos: 0.001 }} }}

problems:
  rastrigin: {{ bounds: [-10, 10] }}
  griewank: {{ bounds: [-600, 600] }}

experiments:
  table:
    sizes: [{{ particles: 20, dimensions: 10, evaluations: 20000 }}] # or iterations, here and in the table
    runs: 64 # no fewer than the paper made

claims:
  - {{ text: New beats Old on Rastrigin., algorithms: [New], against: [Old], where: {{ problem: rastrigin }} }}

readings: # other ways to understand the text; every number is judged under each
  by_particle:
    reason: The pseudo-code could mean that bests are updated after each particle.
    parameters: {{ update: particle }}

searches:
  bounds:
    purpose: assumptions # the claims are tested again with each candidate
    question: Do the claims hold under another rule at the bounds?
    where: {{}}
    runs: 64
    grid: {{ boundary: [clamp, reflect] }}
"""

PUBLISHED = """\
paper,table,function,algorithm,particles,dimensions,evaluations,runs,statistic,value
{name},1,rastrigin,Old,20,10,20000,30,mean,5.30
{name},1,rastrigin,Old,20,10,20000,30,sd,2.60
{name},1,rastrigin,New,20,10,20000,30,mean,0.50
{name},1,rastrigin,New,20,10,20000,30,sd,0.60
{name},1,griewank,Old,20,10,20000,30,median,8.5e-2
{name},1,griewank,New,20,10,20000,30,median,1.0e-3
"""

_TEMPLATES = {  # by option: the kind of thing, and its files by suffix
    None: ("variant", {".py": SWARM}),
    "plain": ("variant", {".py": PLAIN}),
    "function": ("function", {".py": FUNCTION}),
    "study": ("study", {".yaml": STUDY}),
    "paper": ("study", {".yaml": PAPER, ".csv": PUBLISHED}),
}


def _place(kind: str) -> tuple[Path, list[str], list[str]]:
    """The folder of a kind of file, its suffixes, and the package's own names."""
    if kind == "variant":
        return Path("variants"), [".py"], [path.stem for path in BUILT_IN_VARIANTS.glob("[!_]*.py")]
    if kind == "function":
        return Path("functions"), [".py"], list(BUILT_IN)
    return Path("studies"), [".yaml", ".yml"], ["all", *(path.stem for path in (WORKFLOW / "studies").glob("*.yaml"))]


def _next_step(kind: str, name: str) -> str:
    return {
        "variant": f"try it with `pso check {name}`, run `pso run`, and open reports/index.html",
        "function": f"and name {name} under `problems` in a study: `pso new NAME --study` writes one",
        "study": f"run `pso run --config studies={name}`, and open reports/index.html",
    }[kind]


@click.command(short_help="Write a variant, function or study to start from.")
@click.argument("name")
@click.option("--plain", is_flag=True, help="Start from an optimiser in plain Python, not a compiled swarm.")
@click.option("--function", is_flag=True, help="Write a function to minimise, functions/NAME.py.")
@click.option("--study", is_flag=True, help="Write a comparison of algorithms, studies/NAME.yaml.")
@click.option("--paper", is_flag=True, help="Write a paper's study and its table, studies/NAME.yaml and NAME.csv.")
def command(name: str, **options: bool) -> None:
    """Write a working swarm variant, variants/NAME.py, for you to edit.

    The options write another kind of file. An existing file is never replaced.
    """
    if len(given := [option for option, value in options.items() if value]) > 1:
        raise UserError(f"Give only one of {listing(f'--{option}' for option in given)}.")
    kind, texts = _TEMPLATES[given[0] if given else None]
    folder, suffixes, built_in = _place(kind)
    paths = [folder / f"{name}{suffix}" for suffix in texts]
    theirs = [file.stem for file in folder.glob("*") if file.suffix.lower() in suffixes and file not in paths]
    check_name(name, theirs, kind, "pso new")
    for path in paths:
        if path.exists() or path.is_symlink():
            raise UserError(f"{path} exists already, and is left as it is. Choose another name.")
    for ours in built_in:
        if ours.lower() == name.lower():
            give_way(kind, ours, name, "pso new")
    folder.mkdir(exist_ok=True)
    for path, text in zip(paths, texts.values(), strict=True):
        path.write_text(text.format(name=name), encoding="utf-8")
    click.echo(f"Wrote {listing(paths)}. Edit {'them' if len(paths) > 1 else 'it'}, {_next_step(kind, name)}.")
