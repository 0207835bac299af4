"""Compiled code, kept on disk under a digest of everything that went into it.

Numba keys its cache on one source file, so it would miss an edit to a variant. Here each digest gets its own copy of
the template file, which numba then caches as usual. A lock lets one process compile while the others wait.
"""

import os
import shutil
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from filelock import FileLock
from platformdirs import user_cache_path


@cache
def _root() -> Path:
    root = Path(os.environ.get("PSO_CACHE") or user_cache_path("pso_core"))
    with suppress(OSError):
        root.mkdir(parents=True, exist_ok=True)
    return root if os.access(root, os.W_OK) else Path(tempfile.mkdtemp(prefix="pso_core-"))


def compiled(template: Path, key: str, build: Callable[[Any], Any], link: Callable[[ModuleType], None]) -> Any:
    """`build(entry)` for the template's function `entry`; `link` fills in its globals if it has to be compiled."""
    folder = _root() / key
    copy = folder / template.name
    source = template.read_text(encoding="utf-8")
    with FileLock(_root() / f"{key}.lock"):
        module = sys.modules[f"pso_kernel_{key}"] = ModuleType(f"pso_kernel_{key}")
        exec(compile(source, copy, "exec"), vars(module))
        try:
            return build(module.entry)
        except Exception:  # nothing usable is cached, and the template cannot compile until it is linked
            shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(exist_ok=True)
        copy.write_text(source, encoding="utf-8")
        link(module)
        return build(module.entry)
