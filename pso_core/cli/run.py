"""`pso run`."""

import shlex
import sys

import click


@click.command(
    short_help="Run the studies, and write the report.",
    context_settings={"ignore_unknown_options": True, "allow_interspersed_args": False},
)
@click.argument("flags", nargs=-1, type=click.UNPROCESSED)
def command(flags: tuple[str, ...]) -> None:
    """Run the studies with this folder's variants and functions, and write results/ and reports/index.html.

    Runs are stored, so only new work is done, and a stopped call resumes. For a first look:

    \b
      pso run --config scale=quick studies=arena,bias

    \b
    Keys after --config:
      scale=quick       Make few runs: enough for a look, not for findings.
      studies=A,B       Run these studies. `pso list` shows them.
      variants=A,B      Enter only these, where every variant would enter.
      seed=N            The master seed, 1 by default.
      budget=N          Evaluations per dimension. Like the next two, it changes
                        the arena, the competitions and the design problems.
      dimensions=10,40  The numbers of dimensions.
      runs=N            The runs on each problem.
      positions=true    Also write each run's best point.

    \b
    All FLAGS go to Snakemake. The most useful are:
      --cores N         Use so many cores, and not all.
      --dry-run         Estimate the time, and run nothing.
      --keep-going      Finish the other runs if a variant fails.
      --forceall        Make every run afresh.
      --profile slurm   Run on a SLURM cluster.
    """
    from pso_core.pipeline.launch import run_pipeline

    sys.exit(run_pipeline(flags, shlex.join(["pso", "run", *flags])))
