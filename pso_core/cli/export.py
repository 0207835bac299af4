"""`pso export`."""

import json
import shlex
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from pso_core.errors import UserError
from pso_core.wording import counted, listing

if TYPE_CHECKING:
    from pso_core.pipeline.plan import Plan

_MANUSCRIPTS = Path("manuscript")


def _names(_context: click.Context, _option: click.Parameter, values: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, (name.strip() for value in values for name in value.split(",")))))


def _list_option(name: str, text: str) -> Any:
    return click.option(name, multiple=True, metavar="A,B,...", callback=_names, help=text)


def _run(name: str, flags: list[str], studies: list[str]) -> dict[str, Any]:
    """Make the runs that are missing, and return the keys that configure them. `studies` run in any case."""
    from pso_core.pipeline.launch import config_overrides, run_pipeline
    from pso_core.pipeline.plan import make_plan
    from pso_core.plugins.variant import load_variant

    if name.startswith("-"):
        raise UserError("Give the variant's name first, as in: pso export NAME --config runs=51")
    if {"-n", "--dry-run", "--dryrun"}.intersection(flags):
        raise UserError("A manuscript needs its runs. To see what would run, use pso run --dry-run.")
    load_variant(name)
    overrides = config_overrides(flags)
    plan = make_plan(overrides)
    if missing := [study for study in studies if study not in [planned.name for planned in plan.studies]]:
        overrides |= {"studies": [plan.config["studies"], *missing]}
        given = {key: value if isinstance(value, list) else [value] for key, value in overrides.items()}
        pairs = [f"{key}={','.join(map(str, values))}" for key, values in given.items() if values != [None]]
        flags = [*flags, "--config", *pairs]  # the last --config replaces any other
        plan = make_plan(config_overrides(flags))
    ran_in = {cell.study for cell in plan.cells if cell.setting.variant == name}
    if absent := [study for study in studies if study not in ran_in]:
        raise UserError(f"With this configuration, {name} does not run in {listing(absent)}.")
    if not ran_in:
        raise UserError(f"With this configuration, {name} does not run in {listing(s.name for s in plan.studies)}.")
    if run_pipeline(flags, shlex.join(["pso", "run", *flags])):
        raise UserError("The runs did not finish, so no manuscript was written.")
    return plan.config | {"studies": sorted({cell.study for cell in plan.cells})}


def _plan_of(results: Path, config: dict[str, Any]) -> "Plan":
    """The plan that makes these results. They may also hold studies that an earlier run left."""
    from pso_core.pipeline.plan import make_plan
    from pso_core.settings import Setting
    from pso_core.storage import read_table

    if (results / "cells.parquet").exists():
        cells = read_table(results, "cells", ["study", "setting", "runs"])
        plan = make_plan(config | {"studies": [*config["studies"], *cells["study"].unique()]})
        stored = {(study, Setting.from_dict(json.loads(text)).key, runs) for study, text, runs in cells.to_numpy()}
        if stored == {(cell.study, cell.setting.key, cell.runs) for cell in plan.cells}:
            return plan
    raise UserError(
        f"{results}/ does not hold this configuration's runs. Leave out any flag that stops Snakemake early."
    )


@click.command(short_help="Write a paper's experimental section.", context_settings={"ignore_unknown_options": True})
@click.argument("name")
@click.argument("flags", nargs=-1, type=click.UNPROCESSED)
@_list_option("--studies", "The studies, a section each. [default: those that compare NAME]")
@_list_option("--rivals", "The algorithms to compare it with. [default: all]")
@_list_option("--problems", 'The problems, each by words of its name, as in f15,"sphere 10-D". [default: all]')
@_list_option("--panels", "The problems that the figures show, named in the same way. [default: up to 12]")
def command(name: str, flags: tuple[str, ...], **options: list[str]) -> None:
    """Write the experimental section of a paper on the variant NAME, and its supplement, to manuscript/NAME/.

    FLAGS are those of `pso run`, such as --cores 8 --config studies=arena,bias. Any missing runs are made first. If you
    have run `pso tune NAME`, its result is included. A file that you have edited is kept, and its new version is
    written beside it.
    """
    # Imported here, so that `pso --help` does not wait for pandas and matplotlib.
    from pso_core.pipeline.layout import RESULTS
    from pso_core.reports.manuscript.document import document_files
    from pso_core.reports.manuscript.folder import write_keeping_edits
    from pso_core.reports.manuscript.own_files import own_files
    from pso_core.reports.manuscript.section import Choice, sections
    from pso_core.reports.manuscript.supplement import supplement_files
    from pso_core.reports.manuscript.tuning import current_tuning, tuning_warnings
    from pso_core.reports.site.results import Results

    choice, root = Choice(**options), _MANUSCRIPTS / name
    plan = _plan_of(RESULTS, _run(name, list(flags), options["studies"]))
    results = Results(RESULTS)
    chosen = sections(results, name, choice)
    reported = [section.study.name for section in chosen]
    bias = results.bias_study
    with_bias = bias is not None and (not choice.studies or bias.name in choice.studies)
    rivals = tuning.about["rivals"] if (tuning := current_tuning(results, name)) else []
    variants = [*plan.plugins.variants, *(plan.config["variants"] or ()), *rivals]
    own = own_files(plan.studies, variants, plan.plugins.functions)
    config = plan.config | {"studies": ",".join(study.name for study in plan.studies)}
    files = document_files(results, name, chosen, with_bias)
    files |= supplement_files(results, config, own, [*reported, bias.name] if bias and with_bias else reported, name)
    edited = write_keeping_edits(root, files)
    (root / "supplement/reproduce.sh").chmod(0o755)

    click.echo()
    for section in chosen:
        sizes = f"{counted(len(section.rivals), 'rival')} on {counted(len(section.view.problems), 'problem')}"
        click.echo(f"{section.study.name}: {name} against {sizes}.")
    for warning in tuning_warnings(results, name):
        click.echo(f"Warning: {warning}")
    for path in sorted(own.elsewhere):
        click.echo(f"Warning: the runs need {path}, which lies outside this folder and is not in the supplement.")
    for file, new in edited.items():
        beside = f"Its new version differs from the one that you edited, and is {root / new}." if new else ""
        click.echo(f"You have edited {root / file}, so it is kept. {beside}".strip())
    click.echo(f"The manuscript is {root / 'main.tex'}. Compile it there with pdflatex, twice.")
