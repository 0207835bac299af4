"""What each result file says of how it was made."""

import json
import platform
from collections.abc import Iterable, Mapping
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from pso_core.digests import PACKAGE, digest, source_digest
from pso_core.pipeline.config import defaults
from pso_core.version import __version__

_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "statsmodels", "ioh", "optuna", "snakemake")


def _spelt(value: Any) -> str:
    """A value, spelt as `--config` takes it."""
    if isinstance(value, list):
        return ",".join(map(_spelt, value))
    return value if isinstance(value, str) else json.dumps(value)


def provenance(config: Mapping[str, Any], command: str, functions: Iterable[str] = ()) -> dict[str, Any]:
    """`configuration` holds the keys that differ from the defaults, since a command may take them from a file."""
    usual = defaults()
    versions = {"pso_core": __version__, "python": platform.python_version()}
    with suppress(PackageNotFoundError):  # a user's function may have such a name
        versions |= {"minionpy": version("minionpy")} if any(name.startswith("cec20") for name in functions) else {}
    return {
        **config,
        "versions": versions | {name: version(name) for name in _LIBRARIES},
        "platform": f"{platform.system()} {platform.machine()}",
        "source": digest(source_digest(*(p.name for p in sorted(PACKAGE.iterdir()) if p.name != "bundled"))),
        "command": command,
        "configuration": " ".join(f"{key}={_spelt(value)}" for key, value in config.items() if value != usual[key]),
    }
