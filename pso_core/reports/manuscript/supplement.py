"""The supplement: all that someone else needs to make a manuscript's runs again."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml

from pso_core.reports.manuscript.own_files import OwnFiles
from pso_core.reports.manuscript.tuning import current_tuning
from pso_core.reports.site.results import Results
from pso_core.reports.tuning.sentences import command

_ALSO_PINNED = ("llvmlite", "minionpy")  # numba's compiler, and the CEC functions


def _requirements(provenance: Mapping[str, Any], imports: Collection[str]) -> str:
    """The package's dependencies and the libraries that the user's files import, as they are installed."""
    names = set(_ALSO_PINNED) | provenance["versions"].keys()
    with suppress(metadata.PackageNotFoundError):
        names |= {re.split(r"[^\w.-]", line)[0] for line in metadata.requires("pso-core") or () if "extra" not in line}
    if imports:
        providers = metadata.packages_distributions()
        names |= {name for module in imports for name in providers.get(module, ())}
    pins = {}
    for name in {name.lower().replace("_", "-") for name in names} - {"pso-core", "python"}:
        with suppress(metadata.PackageNotFoundError):
            pins[name] = metadata.version(name)
    versions = provenance["versions"]
    return "\n".join(
        [
            f"# Python {versions['python']} on {provenance['platform']}. Install this from its source first:",
            f"# pso-core=={versions['pso_core']}  (the digest of its code is {provenance['source']})",
            *(f"{name}=={version}" for name, version in sorted(pins.items())),
            "",
        ]
    )


def supplement_files(
    results: Results, config: Mapping[str, Any], own: OwnFiles, reported: Collection[str], variant: str
) -> dict[str, bytes]:
    """By their paths in the manuscript's folder. `reported` are the studies that the manuscript describes."""
    runs = results.table("runs")
    files = {path.as_posix(): path.read_bytes() for path in sorted(own.inside)}
    ours = {
        path.name.removesuffix(".in"): path.read_bytes()
        for path in (Path(__file__).parent / "supplement_files").glob("*.in")
    }
    ours |= {
        "runs.parquet": (results.folder / "runs.parquet").read_bytes(),
        "runs.csv": runs[runs["study"].isin(reported)].to_csv(index=False).encode(),
        "configuration.yaml": yaml.safe_dump({k: v for k, v in config.items() if v is not None}).encode(),
        "requirements.txt": _requirements(results.provenance, own.imports).encode(),
    }
    if tuning := current_tuning(results, variant):
        ours["tune.sh"] = f"{command(tuning.about, variant, *tuning.about['rivals'])}\n".encode()
    return {f"supplement/{name}": content for name, content in (files | ours).items()}
