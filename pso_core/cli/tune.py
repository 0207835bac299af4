"""`pso tune`."""

import shlex
import sys

import click

from pso_core.cli.options import read_options, workflow_options
from pso_core.errors import UserError


@click.command(
    short_help="Test whether a variant's gain survives equal tuning.", context_settings={"ignore_unknown_options": True}
)
@click.argument("name", metavar="NAME [NAME ...]")
@workflow_options("scale, seed, budget, dimensions and runs, as for `pso run`.")
def command(name: str, words: tuple[str, ...], config: tuple[str, ...], cores: str | None) -> None:
    """Give each variant NAME and standard PSO the same tuning budget, and then compare them.

    The verdict comes from functions and runs that the tuning never saw. Variants that you name together are also
    compared with each other. It states its cost first, and `--dry-run` stops there. Writes results/tuning.parquet and
    reports/tuning-NAME.html. Runs are stored, and made only once. Any other flags come last and go to Snakemake,
    such as `--profile slurm`.
    """
    # Imported here, so that `pso --help` does not wait for numpy.
    from pso_core.pipeline.config import configure
    from pso_core.pipeline.launch import run_pipeline
    from pso_core.pipeline.tune import STANDARD
    from pso_core.plugins.discovery import unknown, variant_files

    more_names, pairs, overrides, flags = read_options(words, config, cores)
    names = [name, *more_names]
    configure(overrides)
    for one in names:
        if one not in variant_files():
            raise unknown("variant", one, variant_files())
    if set(names) == {STANDARD}:
        raise UserError(f"{STANDARD} is standard PSO, which is tuned beside every variant. Name one, such as dpso.")
    if {"--dry-run", "-n"} & set(flags):  # the estimate is the answer, and Snakemake's list of jobs would bury it
        flags = ["--quiet", "rules", "progress", "host", *flags]
    call = shlex.join(["pso", "tune", *names, *(["--config", *pairs] if pairs else [])])
    sys.exit(run_pipeline(["--forcerun", "tune", *flags, "--config", f"tune={','.join(names)}", *pairs], call))
