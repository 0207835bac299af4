"""What evaluating, resizing and plain Python cost, as multiples of `ldwpso`'s CPU time for the same evaluations.

    python benchmarks/steps.py [published] [compiled] [plain]

Rastrigin, 40 particles, 20 dimensions, eight runs. Each timing is the fastest of three, after a warm-up that compiles.
"""

import sys
import tempfile
import time
import warnings
from contextlib import chdir
from pathlib import Path

import pso_core

COMPILED = {
    "evaluate_once": "def start(swarm, p):\n    swarm.evaluate(swarm.best)",
    "evaluate_each_move": "def perturb(swarm, i, p):\n    swarm.evaluate(swarm.own_best[i])",
    "resize": "def prepare(swarm, p):\n    swarm.resize(round(p.particles * (1 - 0.9 * swarm.progress)))",
}
PLAIN = {
    "prepare": "def prepare(swarm, p):\n    swarm.velocity[0] += 0.01 * (swarm.position.mean(axis=0) - swarm.best)",
    "perturb": "def perturb(swarm, i, p):\n    swarm.position[i] += 0.01 * (swarm.own_best[i] - swarm.best)",
    "attractors": "def attractors(swarm, i, d, p):\n    return swarm.own_best[i, d], swarm.best[d]",
}


def seconds_per_evaluation(variant: str, iterations: int) -> float:
    timings = []
    for count in (1, iterations, iterations, iterations):
        began = time.process_time()
        runs = pso_core.trials(variant, "rastrigin", dimensions=20, particles=40, iterations=count, runs=8)
        timings.append((time.process_time() - began) / runs["evaluations"].sum())
    return min(timings[1:])


def main(parts: list[str]) -> None:
    warnings.filterwarnings("ignore", message=".*outside the bounds")  # in the warm-up of one iteration
    published = (Path(__file__).parent / "published" / "variants").glob("*.py")
    groups = {
        "published": {path.stem: (path.read_text(), 1500) for path in sorted(published)},
        "compiled": {name: (source, 1500) for name, source in COMPILED.items()},
        "plain": {
            f"plain_{name}": (f"{source}\nPLAIN_PYTHON = True", iterations)
            for (name, source), iterations in zip(PLAIN.items(), (1500, 100, 10), strict=True)
        },
    }
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        Path("variants").mkdir()
        standard = seconds_per_evaluation("ldwpso", 6000)
        for part in parts or groups:
            for name, (source, iterations) in groups[part].items():
                Path("variants", f"{name}.py").write_text(source)
                print(f"{name:20} {seconds_per_evaluation(name, iterations) / standard:8.1f}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
