"""The cache of compiled code, with two functions that take no time to compile."""

import os
import subprocess
import sys

import pytest

SCRIPT = """
from pathlib import Path
from numba import njit
from pso_core.compiler.cache import compiled

for factor in (2, 3):
    def link(module):
        print("compiling")
        module.factor = factor

    print(compiled(Path("times.py"), f"by{factor}", njit("int64(int64)", cache=True), link)(7))
"""


@pytest.mark.slow
def test_processes_and_types_of_cpu_share_one_cache_and_a_ruined_cache_is_rebuilt(project):
    def compilations(processes, **environment):
        environment = os.environ | environment | {"PSO_CACHE": str(project.root / "cache")}
        given = {"args": [sys.executable, "-c", SCRIPT], "env": environment, "stdout": subprocess.PIPE, "text": True}
        printed = "".join(it.communicate()[0] for it in [subprocess.Popen(**given) for _ in range(processes)])
        assert printed.replace("compiling", "").split() == ["14", "21"] * processes
        return printed.count("compiling")

    def compiled_files():
        return {path: path.stat().st_mtime_ns for path in project.root.glob("cache/*/__pycache__/*.nbc")}

    project.write("times.py", "factor = None\n\ndef entry(x):\n    return factor * x\n")
    assert compilations(3) == 2
    ours = compiled_files()
    assert compilations(1, NUMBA_CPU_NAME="generic") == 2
    assert len(compiled_files()) == 4 and ours.items() < compiled_files().items()
    zeroed, cut = ours
    content = zeroed.read_bytes()
    zeroed.write_bytes(content[:200] + bytes(1000) + content[1200:])  # within the object code
    (index,) = cut.parent.glob("*.nbi")
    index.write_bytes(index.read_bytes()[:100])
    assert compilations(1) == 2
