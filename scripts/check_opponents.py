"""How near the built-in opponents come to their authors' results. docs/opponents.md has the outcome.

    python scripts/check_opponents.py FOLDER [bbob] [clpso] [cec2017] [gwo] [--runs JSO CLPSO] [--save errors.csv]

FOLDER holds these files, which we do not ship. Errors below 1e-8 count as 0, or solved.

    bipop_cma_es.csv.gz       Hansen's entry to BBOB 2009: function, dimension, budget, error
    cec2017_entrants.csv.gz   The entries to CEC 2017: algorithm, function, dimension, error
    gwo_author_runs.csv       Runs of the authors' MATLAB code, from Ravby/Optimization-frameworks-comparison
                              on GitHub: function, dimension, best
    clpso2006.csv             Liang and others' tables, model-transcribed: algorithm, function, dimension,
                              particles, evaluations, mean
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import false_discovery_control, mannwhitneyu

from pso_core import trials
from pso_core.engine.runner import run_setting
from pso_core.plugins.variant import load_variant
from pso_core.problems.catalogue import load_function
from pso_core.settings import make_setting

FLOOR = 1e-8
CLPSO_BOXES = {  # half the box's width, and the upper end of the starting range
    "sphere": (100, 50),
    "rosenbrock": (2.048, 2.048),
    "ackley": (32.768, 16),
    "griewank": (600, 200),
    "rastrigin": (5.12, 2),
}
GWO_BOXES = {"sphere": 100, "rosenbrock": 30, "rastrigin": 5.12, "griewank": 600, "ackley": 32}
CLPSO_CODE = {"final_inertia": 0.2, "refreshing_gap": 5, "least_learning": 0, "learning_growth": 5, "in_a_row": False}


def floored(errors: pd.Series) -> np.ndarray:
    """Six digits, as runs in one local minimum differ only by the digits that their authors saved."""
    return np.array([float(f"{error:.6g}") if error >= FLOOR else 0.0 for error in errors])


def side_by_side(ours: pd.DataFrame, theirs: pd.DataFrame, cell: list[str]) -> pd.DataFrame:
    """Per cell: A12, the chance that our run beats theirs; the rank-sum test; the shares of runs at the floor."""
    rows, published = [], dict(iter(theirs.groupby(cell)["error"]))
    for key, errors in ours.groupby(cell)["error"]:
        a, b = floored(errors), floored(published[key])
        test = mannwhitneyu(b, a)
        p = 1.0 if np.isnan(test.pvalue) else test.pvalue
        rows.append((*key, test.statistic / (len(a) * len(b)), p, np.mean(a == 0), np.mean(b == 0)))
    table = pd.DataFrame(rows, columns=[*cell, "a12", "p", "solved", "they_solved"])
    differs = false_discovery_control(table["p"]) < 0.05
    return table.assign(better=differs & (table["a12"] > 0.5), worse=differs & (table["a12"] < 0.5))


def against_hansen(theirs: pd.DataFrame, boundary: str = "free") -> pd.DataFrame:
    """`bipop_cma_es` on each function, size and budget of `theirs`: three runs on each of instances 1 to 5."""
    variant, rows = load_variant("bipop_cma_es"), []
    for (number, dimension), budgets in theirs.groupby(["function", "dimension"])["budget"]:
        function, marks = load_function(f"bbob_f{number:02}"), sorted(set(budgets))
        for seed in (1, 2, 3):
            size = {"dimensions": dimension, "evaluations": marks[-1], "marks": marks}
            setting = make_setting(variant, {}, function, seed=seed, boundary=boundary, **size)
            for curve in run_setting(variant, function, setting, range(5)).curve:
                rows += [(number, dimension, *point) for point in zip(marks, curve, strict=True)]
    cell = ["function", "dimension", "budget"]
    return side_by_side(pd.DataFrame(rows, columns=[*cell, "error"]), theirs, cell)


def against_liang(table: pd.DataFrame, runs: int = 30) -> pd.DataFrame:
    """The mean errors of `clpso` in its two readings, beside the printed ones."""
    rows = []
    for row in table.query("algorithm == 'CLPSO'").itertuples():
        half, start = CLPSO_BOXES[row.function]
        size = {"dimensions": row.dimension, "particles": row.particles, "evaluations": row.evaluations, "runs": runs}
        paper, code = (
            trials("clpso", row.function, bounds=(-half, half), **size, **reading)["error"]
            for reading in ({"start": (-half, start)}, CLPSO_CODE)
        )
        rows.append((row.function, row.dimension, row.mean, paper.mean(), code.mean(), paper.median(), code.median()))
    columns = ["function", "dimension", "printed", "paper", "code", "paper_median", "code_median"]
    return pd.DataFrame(rows, columns=columns).sort_values("dimension", kind="stable")


def against_mirjalili(theirs: pd.DataFrame, **reading: bool) -> pd.DataFrame:
    """`gwo` beside runs of its authors' code."""
    size = {"dimensions": 60, "evaluations": 15_000, "runs": 48, "boundary": "clamp"}
    rows = []
    for function, half in GWO_BOXES.items():
        ours = trials("gwo", function, bounds=(-half, half), **size, **reading)["error"]
        test = mannwhitneyu(authors := theirs.loc[theirs["function"] == function, "best"], ours)
        rows.append((function, test.statistic / (len(authors) * len(ours)), test.pvalue))
    table = pd.DataFrame(rows, columns=["function", "a12", "p"])
    return table.assign(differs=false_discovery_control(table["p"]) < 0.05)


def on_cec2017(variant: str, functions: list[int], runs: int) -> pd.DataFrame:
    size = {"dimensions": 10, "evaluations": 100_000, "runs": runs, "boundary": "clamp"}
    frames = [trials(variant, f"cec2017_f{k:02}", **size).assign(function=k, dimension=10) for k in functions]
    table = pd.concat(frames)[["algorithm", "function", "dimension", "run", "error"]]
    return table.assign(run=table["run"] + 1)


def mean_ranks(errors: pd.DataFrame) -> pd.Series:
    """Each algorithm's rank by mean error, averaged over the functions."""
    means = errors.assign(error=floored(errors["error"])).groupby(["function", "algorithm"])["error"].mean()
    return means.unstack().round(8).rank(axis=1).mean().sort_values()


def summary(cells: pd.DataFrame, by: list[str]) -> str:
    shares = dict.fromkeys(["a12", "solved", "they_solved"], "mean")
    return cells.groupby(by).agg(shares | {"better": "sum", "worse": "sum"}).round(3).to_string()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("checks", nargs="*", default=["bbob", "clpso", "cec2017", "gwo"])
    parser.add_argument("--runs", type=int, nargs=2, default=[25, 16], help="of jso and of clpso, on each CEC function")
    parser.add_argument("--save", type=Path, help="a CSV file for our errors on CEC 2017")
    options = parser.parse_args()
    if "bbob" in options.checks:
        for boundary in ("free", "reflect"):
            cells = against_hansen(pd.read_csv(options.folder / "bipop_cma_es.csv.gz"), boundary)
            print(
                f"bipop_cma_es, {boundary}: A12 {cells['a12'].mean():.3f}",
                summary(cells, ["dimension", "budget"]),
                sep="\n",
            )
            print(cells.query("better or worse").round(4).to_string(index=False), end="\n\n")
    if "clpso" in options.checks:
        table = against_liang(pd.read_csv(options.folder / "clpso2006.csv"))
        print(table.to_string(index=False, float_format="{:.3g}".format), end="\n\n")
    if "gwo" in options.checks:
        for demote in (False, True):
            table = against_mirjalili(pd.read_csv(options.folder / "gwo_author_runs.csv"), demote=demote)
            print(f"gwo, demote={demote}", table.round(3).to_string(index=False), sep="\n", end="\n\n")
    if "cec2017" in options.checks:
        entrants = pd.read_csv(options.folder / "cec2017_entrants.csv.gz").query("function != 2")  # it was withdrawn
        functions, runs = sorted(set(entrants["function"])), dict(zip(("jso", "clpso"), options.runs, strict=True))
        ours = {name: on_cec2017(name, functions, count) for name, count in runs.items()}
        if options.save:
            pd.concat(ours.values()).to_csv(options.save, index=False)
        cells = side_by_side(ours["jso"], entrants.query("algorithm == 'jSO'"), ["function", "dimension"])
        print(cells.round(3).to_string(index=False), summary(cells, ["dimension"]), sep="\n")
        for errors in ours.values():
            print(mean_ranks(pd.concat([entrants, errors])).round(2).to_string(), end="\n\n")


if __name__ == "__main__":
    main()
