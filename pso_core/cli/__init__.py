"""The `pso` command. Each subcommand is the `command` of the module with its name."""

import io
import sys
from importlib import import_module
from typing import Any

import click

from pso_core.errors import UserError
from pso_core.version import __version__

SUBCOMMANDS = ("run", "new", "check", "explain", "tune", "list", "compare", "evaluate", "export", "verify")


class _Commands(click.Group):
    """Imports a subcommand only when it is asked for, and prints users' mistakes without a traceback."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(SUBCOMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f"{__name__}.{cmd_name}").command if cmd_name in SUBCOMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (UserError, OSError) as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="pso")
def main() -> None:
    """Rerun published particle swarm variants, and test whether a new one is really better."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # under Windows' code pages, a redirected output lacks many letters
        sys.stdout.reconfigure(errors="backslashreplace")
