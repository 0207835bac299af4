"""`pso check`."""

import click

from pso_core.wording import counted


@click.command(short_help="Try a variant in seconds, and warn of likely mistakes.")
@click.argument("name")
def command(name: str) -> None:
    """Try the variant NAME in a few short runs, and store nothing.

    It says whether the variant compiles, repeats under one seed, keeps its budget and improves on Sphere, and what it
    costs beside standard PSO (ldwpso). Each likely mistake, such as a misspelt parameter, gets a line that starts with
    `warning:`. The exit status is 1 only if the variant cannot run.
    """
    # Imported here, so that `pso --help` does not wait for numba.
    from pso_core.api.check import check
    from pso_core.plugins.lint.constants import as_standard_pso
    from pso_core.plugins.lint.slips import slips
    from pso_core.plugins.variant import load_variant

    variant = load_variant(name)
    warnings = list(slips(variant))
    try:
        for finding in check(variant):
            click.echo(f"{finding.topic:<9} {finding.text}")
            warnings += finding.warnings
        if said := as_standard_pso(variant):
            click.echo(f"{'Idea':<9} none found. {said}")
    finally:
        for warning in warnings:
            click.echo(f"warning: {warning}")
    click.echo(f"{name} runs, with {counted(len(warnings), 'warning') if warnings else 'no warning'}.")
