"""`pso list`."""

from collections.abc import Callable, Iterable

import click

from pso_core.errors import UserError
from pso_core.plugins.discovery import variant_files
from pso_core.plugins.variant import load_variant
from pso_core.problems.catalogue import function_names, load_function
from pso_core.studies.study import Displaced, load_study, study_files


def _variant(name: str) -> str:
    return (load_variant(name).plugin.module.__doc__ or "").strip().partition("\n")[0]


def _function(name: str) -> str:
    function = load_function(name)
    return "\n    warning: ".join([function.summary, *function.warnings])


def _section(title: str, names: Iterable[str], describe: Callable[[str], str]) -> bool:
    """True if nothing in it is broken."""
    click.echo(title)
    sound = True
    for name in names:
        try:
            text = describe(name)
        except Displaced as error:
            text = str(error)
        except UserError as error:
            text, sound = f"BROKEN: {error}", False
        click.echo(f"  {name:<18} {text}".rstrip())
    return sound


@click.command(short_help="List the variants, functions and studies.")
@click.argument("variant", required=False)
def command(variant: str | None) -> None:
    """List the variants, functions and studies, including your own.

    Given a VARIANT, show its description and its parameters with their defaults.
    """
    if variant:
        loaded = load_variant(variant)
        click.echo(f"{(loaded.plugin.module.__doc__ or variant).strip()}\n")
        _section("Parameters", loaded.parameters, lambda name: repr(loaded.parameters[name].default))
        return
    sound = [
        _section("Variants", variant_files(), _variant),
        _section("\nFunctions", function_names(), _function),
        _section("\nStudies", study_files(), lambda name: load_study(name).title),
    ]
    if not all(sound):
        raise UserError("Mend the files marked BROKEN.")
