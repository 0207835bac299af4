"""Tables of single runs: long and wide, in one file or in many."""

import gzip

import numpy as np
from readers.layouts.runs import curves, layout, workbook


@layout
def long(t):
    header = np.array([t.pick("algorithm", "Solver"), t.pick("problem", "Function"), t.pick("run", "Seed"), "error"])
    rows = np.array([[a, p, run, value] for a, p, runs in t.cells() for run, value in enumerate(runs)], dtype=object)
    order = t.rng.permutation(4)
    return {"runs.csv": t.text([header[order], *t.rng.permutation(rows)[:, order]])}


@layout
def long_compressed(t):
    return {"runs.csv.gz": gzip.compress(long(t)["runs.csv"].encode())}


@layout
def long_with_indicators(t):
    rows = [
        [a, p, m, r, v * f] for a, p, runs in t.cells() for m, f in (("HV", -1), ("IGD", 1)) for r, v in enumerate(runs)
    ]
    return {"runs.csv": t.text([["algorithm", "problem", "metric", "run", "value"], *rows])}


@layout
def wide_with_runs(t):
    rows = [[p, run, *values] for p, block in t.by_problem() for run, values in enumerate(block.T)]
    return {"runs.csv": t.text([["problem", "run", *t.algorithms], *rows])}


@layout
def wide_with_repeated_rows(t):
    return {
        "runs.csv": t.text([["problem", *t.algorithms], *([p, *row] for p, block in t.by_problem() for row in block.T)])
    }


@layout
def transposed_with_runs(t):
    rows = [[a, run, *values] for a, block in t.by_algorithm() for run, values in enumerate(block.T)]
    return {"runs.csv": t.text([["algorithm", "run", *t.problems], *rows])}


@layout
def column_per_run(t):
    return {
        "runs.csv": t.text([["algorithm", "problem", *t.run_headings()], *([a, p, *runs] for a, p, runs in t.cells())])
    }


@layout
def long_per_algorithm(t):
    header = ["Function", "Run", "Best_Fitness", "Error", "Time"]
    rows = {
        a: [[p, r, v + 100, v, r + 0.5] for p, runs in zip(t.problems, block, strict=True) for r, v in enumerate(runs)]
        for a, block in t.by_algorithm()
    }
    form = t.pick("{}.csv", "{}/results.csv")
    return {form.format(a): t.text([header, *rows[a]]) for a in t.algorithms}


@layout
def long_per_problem(t):
    rows = {
        p: [[a, r, v] for a, runs in zip(t.algorithms, block, strict=True) for r, v in enumerate(runs)]
        for p, block in t.by_problem()
    }
    return {f"{p}.csv": t.text([["algorithm", "run", "value"], *rows[p]]) for p in t.problems}


@layout
def runs_by_problems_per_algorithm(t):
    form = t.pick("{}.csv", "{}_best_fit.csv", "results_{}_D30.csv", "{}/final.tsv")
    return {form.format(a): t.text([t.problems, *block.T]) for a, block in t.by_algorithm()}


@layout
def runs_by_algorithms_per_problem(t):
    form, corner = t.pick("{}.csv", "results_{}.csv", "{}_30D.csv"), t.pick([], [""], ["run"])
    tables = {
        p: [corner + t.algorithms, *([run] * len(corner) + [*row] for run, row in enumerate(block.T))]
        for p, block in t.by_problem()
    }
    return {form.format(p): t.text(rows) for p, rows in tables.items()}


@layout
def problems_by_runs_per_algorithm(t):
    header = t.pick([], [["function", *t.run_headings()]], [["", *range(t.values.shape[2])]])
    return {
        f"{a}.csv": t.text(header + [[p, *runs] for p, runs in zip(t.problems, block, strict=True)])
        for a, block in t.by_algorithm()
    }


@layout
def algorithms_by_runs_per_problem(t):
    header = t.pick([], [["algorithm", *t.run_headings()]])
    return {
        f"{p}.csv": t.text(header + [[a, *runs] for a, runs in zip(t.algorithms, block, strict=True)])
        for p, block in t.by_problem()
    }


@layout
def headless_sheets(t):
    return workbook(dict(t.by_algorithm()))


@layout
def headless_files(t):
    return {f"{a}.txt": t.text(block.T, t.pick(" ", "\t", ",")) for a, block in t.by_algorithm()}


@layout
def sheet_per_problem(t):
    return workbook({p: [t.algorithms, *block.T] for p, block in t.by_problem()})


@layout
def file_per_run(t):
    blocks = enumerate(t.values.transpose(2, 1, 0))
    return {
        f"run{run}.csv": t.text(
            [["problem", *t.algorithms], *([p, *row] for p, row in zip(t.problems, block, strict=True))]
        )
        for run, block in blocks
    }


@layout
def file_per_cell(t):
    header = t.pick([], [["error"]])
    return {f"{a}/{p}.csv": t.text(header + [[value] for value in runs]) for a, p, runs in t.cells()}


@layout
def file_per_cell_with_two_words(t):
    form = t.pick("{a}_{p}.csv", "{p}/{a}_{p}.csv", "{a}/{p}/final.csv", "{p}_{a}.csv")
    return {form.format(a=a, p=p): t.text([["error"], *runs[:, None]]) for a, p, runs in t.cells()}


@layout
def long_with_checkpoints(t):
    heading, steps = t.pick("milestone", "FEs", "pct", "iteration"), [1, 5, 10, 50, 100]
    rows = [[a, p, s, v * 100 / s if s < 100 else v] for a, p, runs in t.cells() for v in runs for s in steps]
    return {"runs.csv": t.text([["algorithm", "problem", heading, "error"], *rows])}


@layout
def curves_per_cell(t):
    form, length = t.pick("{a}_{p}.txt", "{a}/{p}.txt", "{p}/{a}.csv"), t.pick(5, 12, 40)
    return {form.format(a=a, p=p): t.text(curves(runs, length)) for a, p, runs in t.cells()}
