"""`pso explain`."""

import os
import shlex
from functools import partial
from typing import Any

import click
import yaml

from pso_core.errors import UserError


def _overrides(pairs: tuple[str, ...]) -> dict[str, Any]:
    found = {}
    for pair in pairs:
        key, sign, text = pair.partition("=")
        if not sign:
            raise UserError(f"Give one variant, and after --config pairs such as runs=16, not {pair!r}.")
        try:
            found[key] = yaml.safe_load(text)
        except yaml.YAMLError:
            found[key] = text
    return found


@click.command(short_help="Find which parts of a variant help.")
@click.argument("name")
@click.argument("more", nargs=-1, metavar="")
@click.option(
    "--config",
    "-C",
    multiple=True,
    metavar="KEY=VALUE ...",
    help="scale, seed, budget, dimensions and runs, as for `pso run`.",
)
@click.option("--cores", "-c", default="all", metavar="N", help="How many processes make runs. [default: all]")
def command(name: str, more: tuple[str, ...], config: tuple[str, ...], cores: str) -> None:
    """Find which parts of the variant NAME help, and whether it needs lucky parameter values.

    Each step is put back to standard PSO's in turn, and each changed parameter to its default, on the arena's
    problems. Writes results/ablation.parquet and reports/explain-NAME.html. Runs are stored, and made only once.
    """
    # Imported here, so that `pso --help` does not wait for pandas and scipy.
    from pso_core.pipeline.explain import explain, write_pages
    from pso_core.pipeline.layout import REPORTS
    from pso_core.plugins.slips import slips
    from pso_core.plugins.variant import load_variant
    from pso_core.reports.explanation.console import describe
    from pso_core.reports.explanation.pages import explanation_page

    if cores != "all" and not (cores.isdecimal() and int(cores)):
        raise UserError(f"--cores takes a whole number from 1, or `all`, not {cores!r}.")
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = available if cores == "all" else min(int(cores), available)
    pairs, say = (*config, *more), partial(click.echo, err=True)
    overrides = _overrides(pairs)
    for warning in slips(load_variant(name)):
        say(f"warning: {warning}")
    call = shlex.join(["pso", "explain", name, *["--config"] * bool(pairs), *pairs])
    click.echo(describe(explain(name, overrides, workers, call, say)))
    write_pages(workers, say)
    say(f"Open {REPORTS / explanation_page(name)}")
