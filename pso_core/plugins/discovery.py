"""Plug-ins are files, named by their stems: the package's own, and those in folders of the working directory."""

import difflib
import re
from collections.abc import Collection, Iterable, Mapping
from pathlib import Path
from typing import TypeVar

from pso_core.digests import PACKAGE
from pso_core.errors import UserError
from pso_core.plugins.names import give_way, is_reserved

BUILT_IN_VARIANTS = PACKAGE / "variants"
Entry = TypeVar("Entry")
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")


def check_name(name: str, taken: Iterable[str], kind: str, where: str) -> None:
    """Names become file names, also on systems that ignore letter case."""
    if not _NAME.fullmatch(name):
        raise UserError(
            f"{where}: {name!r} cannot name a {kind}. Use a letter, then up to 39 letters, digits or underscores."
        )
    for other in taken:
        if other.lower() == name.lower():
            raise UserError(f"{where}: the name {name!r} clashes with the {kind} {other!r}. Choose another name.")


def with_users_files(
    built_in: Mapping[str, Entry], folder: str, suffixes: Collection[str], kind: str
) -> dict[str, Entry | Path]:
    """The built-in entries that the user's names leave, then the plug-ins in one folder of the working directory.

    Helpers (`_name`) and hidden files are no plug-ins.
    """
    ours = {name.lower(): name for name in built_in}
    found: dict[str, Path] = {}
    for path in sorted(Path(folder).glob("[!_.]*")):
        if path.suffix.lower() in suffixes and path.is_file():
            check_name(path.stem, found, kind, str(path))
            if (name := path.stem.lower()) in ours or is_reserved(kind, name):
                give_way(kind, ours.pop(name, name), path.stem, str(path))
            found[path.stem] = path.absolute()
    return {**{name: built_in[name] for name in ours.values()}, **found}


def variant_files() -> dict[str, Path]:
    built_in = {path.stem: path for path in sorted(BUILT_IN_VARIANTS.glob("[!_]*.py"))}
    if Path("variants").absolute() == BUILT_IN_VARIANTS:
        return built_in
    return with_users_files(built_in, "variants", [".py"], "variant")


def unknown(kind: str, name: object, known: Iterable[str]) -> UserError:
    names = list(known)
    near = difflib.get_close_matches(str(name), names, n=1)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    return UserError(f"There is no {kind} {name!r}.{hint} Choose from: {', '.join(names) or 'none'}.")
