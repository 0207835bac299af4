"""`pso explain`."""

import shlex
import sys

import click

from pso_core.cli.options import read_options, workflow_options
from pso_core.errors import UserError


@click.command(short_help="Find which parts of a variant help.", context_settings={"ignore_unknown_options": True})
@click.argument("name")
@click.option("--study", metavar="NAME", help="The study whose problems it runs on. [default: arena]")
@workflow_options("scale, seed, budget, dimensions and runs, as for `pso run`.")
def command(name: str, study: str | None, words: tuple[str, ...], config: tuple[str, ...], cores: str | None) -> None:
    """Find which parts of the variant NAME help, and whether it needs lucky parameter values.

    It undoes each step and each changed default in turn, and compares the runs with the unchanged variant's. It then
    tries other values of the parameters, and draws how the swarm searches. With --study, it uses that study's problems
    and its parameters for the variant.

    It writes results/ablation.parquet and a page in reports/. A stopped call resumes. Any other flags come last and go
    to Snakemake, such as `--dry-run` or `--profile slurm`.
    """
    # Imported here, so that `pso --help` does not wait for numpy.
    from pso_core.pipeline.explain import configure_explain
    from pso_core.pipeline.launch import run_pipeline
    from pso_core.plugins.discovery import unknown, variant_files

    more_names, pairs, overrides, flags = read_options(words, config, cores)
    if more_names:
        raise UserError(f"Give one variant, and after --config pairs such as runs=16, not {more_names[0]!r}.")
    if study and overrides.get("studies", study) != study:
        raise UserError("Name the study either with --study or with `studies=`, not both.")
    if study and "studies" not in overrides:
        pairs, overrides = [*pairs, f"studies={study}"], overrides | {"studies": study}
    configure_explain(overrides)
    if name not in variant_files():
        raise unknown("variant", name, variant_files())
    call = shlex.join(["pso", "explain", name, *(["--config", *pairs] if pairs else [])])
    sys.exit(run_pipeline(["--forcerun", "explain", *flags, "--config", f"explain={name}", *pairs], call))
