import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from pso_core import compare
from pso_core.reports import write_comparison

AWKWARD_NAMES = ["<b>A&B_1%</b>", "$x$", "=1+1", "../../up", "_λ é 粒", "problem", "PSO", "pso", "[*]\\input{x}"]


@pytest.fixture(scope="session")
def awkward_names():
    return AWKWARD_NAMES


@pytest.fixture(scope="session")
def ladder():
    """Makes runs in which each algorithm is ten times worse than the one before, and the first reaches exactly 0."""

    def make(names, problems=12, runs=12):
        rng = np.random.default_rng(1)
        rows = [
            (name, f"f{problem}", run, 10.0 ** (step + rng.uniform(0, 0.5) - 4) * bool(step))
            for step, name in enumerate(names)
            for problem in range(problems)
            for run in range(runs)
        ]
        return pd.DataFrame(rows, columns=["algorithm", "problem", "run", "value"])

    return make


@pytest.fixture(scope="session")
def comparison_report(tmp_path_factory, ladder):
    runs = ladder(AWKWARD_NAMES, runs=20)
    curves = pd.concat(runs.assign(evaluations=10**k, value=runs["value"] * 10 ** (4 - k)) for k in range(1, 5))
    folder = tmp_path_factory.mktemp("comparison") / "deep" / "report"
    write_comparison(compare(runs, floor=1e-8, curves=curves), folder, sources=[folder.parent / "my <runs>.csv"])
    return folder


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        pytest.skip("Chromium is not on the PATH")
    playwright = pytest.importorskip("playwright.sync_api")
    quiet = "gpu quic background-networking component-update sync"
    with playwright.sync_playwright() as driver:
        chromium = driver.chromium.launch(executable_path=path, args=[f"--disable-{part}" for part in quiet.split()])
        yield chromium
        chromium.close()


@pytest.fixture
def pdflatex(tmp_path):
    """Compiles LaTeX fragments with only the packages that the tables ask for, and returns the log."""
    if shutil.which("pdflatex") is None:
        pytest.skip("pdflatex is not on the PATH")

    def compile_fragments(fragments):
        body = "\n\\clearpage\n".join(fragments)
        preamble = "\\documentclass{article}\\usepackage{booktabs,graphicx,longtable}"
        (tmp_path / "paper.tex").write_text(f"{preamble}\\begin{{document}}\n{body}\n\\end{{document}}", "ascii")
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "paper.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
        assert done.returncode == 0, done.stdout[-2000:]
        assert (tmp_path / "paper.pdf").stat().st_size > 0
        return (tmp_path / "paper.log").read_text(errors="replace")

    return compile_fragments
