"""The options of the commands that start a workflow of their own, such as `pso explain`."""

from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

import click
import yaml

from pso_core.errors import UserError


class WorkflowOptions(NamedTuple):
    names: list[str]  # the words before the first KEY=VALUE or flag
    pairs: list[str]  # KEY=VALUE, as typed
    overrides: dict[str, Any]  # the same, with each value read as YAML
    flags: list[str]  # for Snakemake, with --cores


def workflow_options(config_help: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Give a command the parameters of `read_options`. It needs the context setting `ignore_unknown_options`."""
    words = click.argument("words", nargs=-1, metavar="", type=click.UNPROCESSED)
    config = click.option("--config", "-C", multiple=True, metavar="KEY=VALUE ...", help=config_help)
    cores = click.option("--cores", "-c", metavar="N", help="How many processes make runs. [default: all]")
    return lambda command: words(config(cores(command)))


def _value(pair: str) -> tuple[str, Any]:
    key, sign, text = pair.partition("=")
    if not sign:
        raise UserError(f"After --config give pairs such as runs=16, not {pair!r}.")
    try:
        return key, yaml.safe_load(text)
    except yaml.YAMLError:
        return key, text


def read_options(words: Sequence[str], config: Sequence[str], cores: str | None) -> WorkflowOptions:
    """Click gives --config only its first pair. The others are among the `words`, before Snakemake's flags."""
    if cores not in (None, "all") and not (str(cores).isdecimal() and int(str(cores))):
        raise UserError(f"--cores takes a whole number from 1, or `all`, not {cores!r}.")
    plain = list(takewhile(lambda word: not word.startswith("-"), words))
    names = list(takewhile(lambda word: "=" not in word, plain))
    pairs = [*config, *plain[len(names) :]]
    flags = [*(["--cores", cores] if cores else []), *words[len(plain) :]]
    return WorkflowOptions(names, pairs, dict(map(_value, pairs)), flags)
