"""What the four opponents cost: CPU microseconds per evaluation, the objective's included, without compiling.

python benchmarks/opponents.py
"""

import time

from pso_core import trials
from pso_core.plugins.variant import load_variant

OPPONENTS = ("clpso", "spso2011", "jso", "bipop_cma_es")
BBOB = [f"bbob_f{number:02}" for number in range(1, 25)]
COLUMNS = {"Rastrigin 20-D": (["rastrigin"] * 5, 20)} | {f"BBOB {n}-D": (BBOB, n) for n in (5, 10, 20)}


def cost(variant: str, functions: list[str], dimensions: int) -> float:
    """The mean over the functions, at the arena's budget and under its boundary rule."""
    runs, evaluations = 8 if load_variant(variant).is_swarm else 1, 2_000 * dimensions
    trials(variant, functions[0], dimensions=dimensions, evaluations=100, runs=1)
    start = time.process_time()
    for function in functions:
        trials(variant, function, dimensions=dimensions, evaluations=evaluations, runs=runs, boundary="reflect")
    return (time.process_time() - start) * 1e6 / (len(functions) * runs * evaluations)


if __name__ == "__main__":
    print(f"{'':14}", *(f"{name:>15}" for name in COLUMNS))
    for opponent in OPPONENTS:
        print(f"{opponent:14}", *(f"{cost(opponent, *column):15.2f}" for column in COLUMNS.values()), flush=True)
