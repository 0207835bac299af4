"""A random table of runs, and what the writers of its layouts share."""

import io
from dataclasses import dataclass

import numpy as np
import openpyxl

ALGORITHMS = (
    ["Ant", "Bee", "Cod", "Doe", "Elk"],
    ["PSO", "L-SHADE", "jSO", "CMA-ES", "GWO"],
    ["SPSO2011", "jDE100", "EA4eig", "NL-SHADE-RSP", "MOEA-D"],
    ["fast_search", "slow_walk", "Évo", "new one", "B"],
)
PROBLEMS = (
    [f"F{number}" for number in range(1, 10)],
    ["sphere", "Rastrigin", "ackley", "rosenbrock", "griewank", "levy", "schwefel_2_22", "zakharov", "salomon"],
    ["berlin52", "pump", "truss", "beam", "spring", "gear", "vessel", "clutch", "bearing"],
)
WRITERS = {}  # by name; each gives the files of one layout, as {name: content}


@dataclass
class Runs:
    algorithms: list
    problems: list
    numbers: list  # of the functions, in the layouts that number them
    values: np.ndarray  # [algorithm, problem, run]
    rng: np.random.Generator

    def pick(self, *options):
        return options[self.rng.integers(len(options))]

    def text(self, rows, delimiter=None):
        delimiter = delimiter or self.pick(",", "\t", ";")
        return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)

    def cells(self):
        return [(a, p, self.values[i, j]) for i, a in enumerate(self.algorithms) for j, p in enumerate(self.problems)]

    def by_algorithm(self):
        return zip(self.algorithms, self.values, strict=True)

    def by_problem(self):
        return zip(self.problems, self.values.transpose(1, 0, 2), strict=True)

    def numbered(self):
        return [(a, n, runs) for a, block in self.by_algorithm() for n, runs in zip(self.numbers, block, strict=True)]

    def run_headings(self):
        form = self.pick("run{}", "Run {}", "trial_{}", "seed{}")
        return [form.format(run + 1) for run in range(self.values.shape[2])]


def draw(seed):
    rng = np.random.default_rng(seed)
    k, n, runs = rng.integers(2, 4), rng.integers(2, 6), rng.integers(3, 10)
    names = [
        rng.permutation(pool[rng.integers(len(pool))])[:size].tolist()
        for pool, size in ((ALGORITHMS, k), (PROBLEMS, n))
    ]
    spread = rng.choice([0, 0.5, 3])  # of the problems' scales: without any, the numbers show no layout
    logs = rng.normal(0, spread, (1, n, 1)) + rng.normal(0, 0.3, (k, 1, 1)) + rng.normal(0, 0.2, (k, n, runs))
    values = np.array([float(f"{value:.6e}") for value in np.exp(logs).ravel()]).reshape(logs.shape)
    return Runs(*names, (rng.permutation(30)[:n] + 1).tolist(), values, rng)


def layout(writer):
    return WRITERS.setdefault(writer.__name__, writer)


def workbook(sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    book.save(file)
    return {"book.xlsx": file.getvalue()}


def curves(runs, checkpoints):
    return np.linspace(50, 1, checkpoints)[:, None] * runs
