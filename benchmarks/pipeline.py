"""Times the whole pipeline in an empty folder with a cold compile cache, and what users do next. Linux only.

    python benchmarks/pipeline.py FOLDER

It takes a little longer than the full run. FOLDER must not exist, and keeps the results.
"""

import os
import resource
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil

from pso_core.plugins.discovery import variant_files
from pso_core.problems.catalogue import BUILT_IN

PSO = str(Path(sys.executable).with_name("pso"))
RUN = [PSO, "run", "--cores", "16"]
FUNCTIONS = [name for name, function in BUILT_IN.items() if function.kind == "compiled"]


def gigabytes(root: psutil.Process) -> float:
    """Of a process and all below it. Shared pages count once."""
    total = 0
    with suppress(psutil.Error):
        for process in [root, *root.children(recursive=True)]:
            with suppress(psutil.Error):
                total += process.memory_full_info().pss
    return total / 1e9


def measure(title: str, command: list[str], folder: Path) -> float:
    """Prints a row if it has a title, and returns the CPU seconds."""
    folder.mkdir(exist_ok=True)
    before, began, peak = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter(), 0.0
    with (folder / "log").open("a") as log:
        environment = os.environ | {"PSO_CACHE": str(folder / "cache"), "OPENBLAS_NUM_THREADS": "1"}
        process = psutil.Popen(command, cwd=folder, env=environment, stdout=log, stderr=log)
        while (status := process.poll()) is None:
            peak = max(peak, gigabytes(process))
            with suppress(psutil.TimeoutExpired):
                process.wait(3)
    if status:
        sys.exit(f"{command} failed; see {folder / 'log'}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    if title:
        print(f"| {title} | {time.perf_counter() - began:.0f} | {cpu:.0f} | {peak:.1f} |", flush=True)
    return cpu


def trivial_runs(variants: list[str], functions: list[str]) -> list[str]:
    each = "pso_core.trials(v, f, dimensions=2, evaluations=1, runs=1)"
    return [sys.executable, "-c", f"import pso_core; [{each} for v in {variants} for f in {functions}]"]


def main(root: Path) -> None:
    root.mkdir()
    full = root / "full"
    print("| Task | Seconds | CPU seconds | Peak GB |\n| --- | --- | --- | --- |")
    total = measure("The full run", RUN, full)
    jobs = len(list(full.glob("results/batches/*/*.parquet")))
    measure("A second call", RUN, full)
    shutil.rmtree(full / "reports")
    measure("The whole site, from stored results", RUN, full)
    shutil.rmtree(full / "reports")
    (full / "results" / "runs.parquet").unlink()
    afterwards = measure("All tables and the site, from stored runs", RUN, full)

    added = Path(shutil.copytree(full, root / "added"))
    measure("", [PSO, "new", "mine"], added)
    measure("Adding a compiled variant", RUN, added)
    measure("Quick scale", [*RUN, "--config", "scale=quick"], root / "quick")

    compiling = measure("", trivial_runs(list(variant_files()), FUNCTIONS), root)
    starting = jobs * min(measure("", trivial_runs(["spso"], ["sphere"]), root) for _ in range(3))
    share = (starting + compiling + afterwards) / total
    print(f"\nStarting {jobs} jobs takes {starting:.0f} CPU seconds, and compiling {compiling:.0f}.")
    print(f"With the tables and the site, that is {share:.0%} of the full run's CPU time.")


if __name__ == "__main__":
    main(Path(sys.argv[1]).absolute())
