"""Starts the process that does one job. Its order goes in as JSON; what it prints goes to the console and a log."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from pso_core.digests import PACKAGE
from pso_core.studies.documents import HOME

ADVANCE = "\0"  # a worker prints this, then the estimated seconds of the runs that it has just made


def say(*messages: str) -> None:
    for message in messages:
        print(f"{message}\n", end="", file=sys.stderr, flush=True)  # in one write, since jobs speak at once


def _environment() -> dict[str, str]:
    """This copy of the package, and one thread per library."""
    settings = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS", "PYTHONUNBUFFERED"), "1")
    if PACKAGE.parent == HOME:
        settings["PYTHONPATH"] = os.pathsep.join(filter(None, [str(HOME), os.environ.get("PYTHONPATH")]))
    return os.environ | settings


def work(stage: str, order: Mapping[str, Any], log: Path, advance: Callable[[float], None]) -> bool:
    """Whether the job succeeded. `__main__.py` has the stages."""
    log.parent.mkdir(parents=True, exist_ok=True)
    with (
        log.open("w", encoding="utf-8", buffering=1) as file,
        subprocess.Popen(
            [sys.executable, "-P", "-m", "pso_core.pipeline", stage],
            env=_environment(),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
        ) as process,
    ):
        assert process.stdin is not None and process.stdout is not None
        with suppress(BrokenPipeError), process.stdin:  # a worker that cannot start says why below
            process.stdin.write(json.dumps(order))
        for line in process.stdout:
            text, marked, seconds = line.rstrip("\n").rpartition(ADVANCE)
            if marked and seconds.replace(".", "").isdecimal():
                advance(float(seconds))
                line = text and f"{text}\n"
            if line:
                file.write(line)
                say(line.rstrip("\n"))
    return process.returncode == 0
