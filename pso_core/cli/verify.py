"""`pso verify`."""

from pathlib import Path

import click

from pso_core.errors import UserError

SHOWN = 20


@click.command(short_help="Check that the stored results can be made again.")
@click.option("--sample", type=click.IntRange(1), default=60, show_default=True, help="How many runs to recompute.")
@click.option("--seed", type=click.IntRange(0), help="Fixes which runs are drawn; by default they differ each time.")
def command(sample: int, seed: int | None) -> None:
    """Make a sample of the runs in results/ again, and fail unless they match to the last bit.

    The sample covers every variant, and each is compiled afresh. The result files are also checked for damage, and
    every row of runs.parquet against the stored run that it came from.
    """
    from pso_core.pipeline.verify import unrepeatable, verify

    recomputed, differences = verify(Path("results"), sample, seed)
    if unrepeatable(Path("results")):
        click.echo("Note: ioh made these BBOB runs, and its last bits differ from ours. They are not recomputed.")
    for difference in differences[:SHOWN]:
        click.echo(difference, err=True)
    if differences:
        raise UserError(f"The stored results do not verify: {len(differences):,} difference(s).")
    click.echo(f"Recomputed {recomputed:,} runs. All are identical to the stored ones, bit for bit.")
