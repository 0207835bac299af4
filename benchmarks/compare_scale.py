"""Time `pso compare --json` on CSV files of up to a million rows: 20 algorithms, 100 runs, and more and more problems.

Each size runs in a process of its own, so the figures include starting Python, reading the file and printing.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ALGORITHMS, RUNS = 20, 100


def write_results(path: Path, problems: int) -> None:
    """Heavy-tailed errors on scales from 1e-9 to 1e3, so that some problems have ties at the floor."""
    rng = np.random.default_rng(problems)
    with path.open("w") as file:
        file.write("algorithm,problem,run,value\n")
        for problem in range(problems):
            scale = rng.uniform(-9, 3)
            for algorithm in range(ALGORITHMS):
                errors = 10 ** rng.normal(scale + algorithm / 20, 1, RUNS)
                file.writelines(f"a{algorithm},f{problem},{run},{error}\n" for run, error in enumerate(errors))


def measure(table: Path, output: Path) -> tuple[float, float, float]:
    """CPU seconds, wall seconds and peak memory in GB of one comparison."""
    command = [sys.executable, "-c", "from pso_core.cli import main; main()", "compare", str(table)]
    start = time.perf_counter()
    with output.open("w") as file, subprocess.Popen([*command, "--floor", "1e-8", "--json"], stdout=file) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit("pso compare failed")
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return usage.ru_utime + usage.ru_stime, time.perf_counter() - start, peak_bytes / 1e9


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", type=int, nargs="*", default=[125, 250, 500])
    sizes = parser.parse_args().problems
    print(f"{'problems':>8} {'rows':>10} {'tests':>8} {'CPU s':>6} {'wall s':>6} {'GB':>5} {'CPU ms/problem':>14}")
    with tempfile.TemporaryDirectory() as folder:
        table, output = Path(folder, "results.csv"), Path(folder, "comparison.json")
        for problems in sizes:
            write_results(table, problems)
            cpu, wall, memory = measure(table, output)
            rows, tests = problems * ALGORITHMS * RUNS, len(json.loads(output.read_text())["per_problem"])
            each = 1000 * cpu / problems
            print(f"{problems:8} {rows:10,} {tests:8,} {cpu:6.1f} {wall:6.1f} {memory:5.2f} {each:14.0f}", flush=True)


if __name__ == "__main__":
    main()
