"""`pso compare`: tests and a report on anybody's results."""

import json
import shlex
import sys
from pathlib import Path
from typing import Any

import click

from pso_core.errors import UserError


@click.command("compare", short_help="Test which algorithms differ, on anybody's results.")
@click.argument("paths", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.option("--maximize", "--maximise", is_flag=True, help="Larger values are better.")
@click.option(
    "--floor",
    type=float,
    help="Values up to it tie; 0 for none. [default: 1e-8 for runs.parquet, CEC, COCO and IOHprofiler, else none]",
)
@click.option("--out", type=click.Path(path_type=Path), metavar="DIR", help="Write a report with CSV and LaTeX tables.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object instead of the summary.")
@click.option("--control", metavar="NAME", help="Test all others against this algorithm, instead of all pairs.")
@click.option("--alpha", type=float, default=0.05, show_default=True, help="The significance level.")
@click.option(
    "--correction",
    default="holm",
    metavar="NAME",
    help="Of p-values: holm (the default), bonferroni, hochberg, hommel, holland, finner, li, fdr_bh or none.",
)
@click.option(
    "--family",
    default="all",
    metavar="NAME",
    help="Correct 'all' rank-sum tests together (the default), or those of each 'problem' or each 'pair' apart.",
)
@click.option(
    "--post-hoc",
    default="signed_rank",
    metavar="NAME",
    help="The test across problems: signed_rank on medians (the default), mean_rank, or a12, which ignores units.",
)
@click.option(
    "--rope",
    type=float,
    default=0.01,
    show_default=True,
    help="The relative difference that the Bayesian test calls equivalent.",
)
@click.option("--target", type=float, help="The value that a successful run reaches. [default: the floor]")
@click.option("--algorithm-column", metavar="NAME", multiple=True, help="The algorithm's column; repeatable.")
@click.option("--problem-column", metavar="NAME", multiple=True, help="A column that names the problem; repeatable.")
@click.option("--run-column", metavar="NAME", multiple=True, help="A column that tells runs apart; repeatable.")
@click.option("--value-column", metavar="NAME", multiple=True, help="The column to compare.")
@click.option("--layout", metavar="NAME", help="What rows and columns are, such as runs-by-problems, or long.")
@click.option(
    "--names",
    metavar="PATTERN",
    multiple=True,
    help="What the names of files or sheets say, such as '{algorithm}_{dimension}_{function}'; repeatable.",
)
@click.option(
    "--where",
    metavar="COLUMN=VALUE",
    multiple=True,
    help="Use only such rows; 'last' is each run's largest. CEC files and logs have algorithm, problem and dimension.",
)
@click.option("--skip", metavar="NAME", multiple=True, help="Leave out files, sheets or columns; * is a wildcard.")
@click.option(
    "--pair-by",
    type=click.Choice(["order", "number"]),
    help="How to pair functions that one algorithm numbers 1, 2, 3 and another 1, 3, 4.",
)
@click.option("--runs", type=int, help="The number of runs behind each mean, for Welch's test.")
@click.option("--study", metavar="NAME", help="The study of runs.parquet. [default: the one with most algorithms]")
@click.option("--reading", metavar="NAME", help="The reading of runs.parquet. [default: as_printed]")
@click.option("--sheet", metavar="NAME", help="The sheet of a workbook that has several tables.")
@click.option("--encoding", metavar="NAME", help="The code page of text files, such as cp1251.")
@click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, where 1,234 is unclear.")
def command(paths: tuple[Path, ...], out: Path | None, as_json: bool, **options: Any) -> None:
    """Test which algorithms differ, within each problem and across problems.

    PATHS are read together. Each is a table (CSV, TSV, xlsx or parquet), the pipeline's runs.parquet, or a folder or
    archive of tables or of CEC, COCO or IOHprofiler files. A table may hold runs, or a paper's means and deviations.
    A table with the columns algorithm, problem, run and value can always be read.

    The output starts with what was understood, so check that first. If the input can be read in several ways, you are
    offered a command for each.
    """
    # Imported here, so that `pso --help` does not wait for pandas and scipy.
    from pso_core.analysis.compare import compare_results
    from pso_core.readers import Request, read_paths
    from pso_core.readers.request import OPTIONS
    from pso_core.reports.console import describe_comparison
    from pso_core.statistics import Results, Settings

    request = Request.from_options({name: options.pop(name) for name in OPTIONS})
    for name in ("correction", "family", "post_hoc"):
        options[name] = options[name].lower().replace("-", "_")
    settings = Settings(**options)
    if out is not None and out.exists() and not out.is_dir():
        raise UserError(f"--out needs a folder, and {out} is a file.")

    def spell(offer: Request, results: Results) -> str | None:
        try:
            compare_results(results, settings)
        except UserError:
            return None
        return _command_line(paths, offer.options())

    comparison = compare_results(read_paths(paths, request, spell), settings)
    if out is not None:
        from pso_core.reports.comparison.pages import write_comparison

        write_comparison(comparison, out, sources=[path.resolve().name for path in paths])
    if as_json:
        click.echo(json.dumps(comparison.to_dict(), allow_nan=False))
    else:
        encoding = sys.stdout.encoding or "utf-8"
        click.echo(describe_comparison(comparison).encode(encoding, "backslashreplace").decode(encoding))
    if out is not None:
        click.echo(f"The report is {out / 'index.html'}", err=True)


def _command_line(paths: tuple[Path, ...], reading: dict[str, Any]) -> str:
    """The user's command, with these options for reading."""
    context = click.get_current_context()
    words = ["pso", "compare", *(f"./{path}" if str(path).startswith("-") else str(path) for path in paths)]
    for option in command.params[1:]:
        assert option.name is not None
        is_given = context.get_parameter_source(option.name) is click.core.ParameterSource.COMMANDLINE
        given = reading.get(option.name, context.params[option.name] if is_given else [])
        for value in given if isinstance(given, list | tuple) else [given]:
            words += option.opts[:1] if value is True else [option.opts[0], str(value)]
    return shlex.join(words)
