"""`pso run`."""

import os
import shlex
import sys

import click

from pso_core.pipeline.layout import COMMAND
from pso_core.studies.documents import HOME

_CHOOSES_CORES = ("--cores", "-c", "--jobs", "-j", "--profile", "--executor", "-e")


@click.command(context_settings={"ignore_unknown_options": True, "allow_interspersed_args": False})
@click.argument("flags", nargs=-1, type=click.UNPROCESSED)
def command(flags: tuple[str, ...]) -> None:
    """Run the pipeline in this folder.

    FLAGS go to Snakemake, as in `pso run --cores 16 --config scale=quick`. Without --cores, all cores are used.
    `--profile slurm` names the SLURM profile that comes with the package.
    """
    arguments = [part for flag in flags for part in (flag.split("=", 1) if flag.startswith("--profile=") else [flag])]
    for k, name in enumerate(arguments[1:], start=1):
        if arguments[k - 1] == "--profile" and not os.path.exists(name) and (HOME / "profiles" / name).is_dir():
            arguments[k] = str(HOME / "profiles" / name)
    cores = [] if any(flag.startswith(_CHOOSES_CORES) for flag in arguments) else ["--cores", "all"]
    snakemake = [sys.executable, "-m", "snakemake", *cores, "--snakefile", str(HOME / "Snakefile")]
    os.environ[COMMAND] = shlex.join(["pso", "run", *flags])
    os.execv(sys.executable, [*snakemake, *arguments])
