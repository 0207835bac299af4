import gc
import os
from pathlib import Path
from unittest.mock import patch

import pytest
from filelock import FileLock
from support import Project, compile_here

from pso_core.pipeline import probes, workers
from pso_core.plugins.discovery import variant_files

os.environ["PSO_RAISE_COMPILER_FAULTS"] = "1"  # a user would get plain Python, and a test must not
gc.set_threshold(50_000)  # compiling makes so many objects that, at the usual 700, collecting takes up to 10% of it

# The folders with the longest files go first, so that the two workers end on short ones, and at the same time.
FIRST = ["pipeline", "release", "one_run", "tests", "tuning", "engine", "reports", "plugins", "compiler"]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests go to one worker, which shares their fixtures. So do all files that wait for the quick run."""
    waiting = {item.path for item in items if "quick_run" in item.fixturenames}
    for item in items:
        item.add_marker(pytest.mark.xdist_group("quick" if item.path in waiting else item.path.stem))
    places = {folder: place for place, folder in enumerate(FIRST)}
    items.sort(key=lambda item: (item.path not in waiting, places.get(item.path.parent.name, len(FIRST))))


@pytest.fixture(scope="session", autouse=True)
def forked_probes():
    """A pipeline in this process tries a user's files in forked workers, which saves seconds of imports for each.

    One in a process of its own starts new interpreters for that, as it does for a user.
    """
    with patch.object(probes, "Worker", lambda *given, preloaded: workers.Worker(*given)):
        yield


@pytest.fixture
def project(tmp_path, monkeypatch):
    """An empty working folder, which is also the current directory."""
    monkeypatch.chdir(tmp_path)
    return Project(tmp_path)


@pytest.fixture(scope="session")
def quick_run(tmp_path_factory):
    """A folder with the results and reports of every study at quick scale. PSO_QUICK_RUN names one to reuse."""
    if "PSO_QUICK_RUN" in os.environ:
        return Path(os.environ["PSO_QUICK_RUN"])
    base = tmp_path_factory.getbasetemp()
    root = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "quick"  # one for all workers
    with FileLock(root.with_suffix(".lock")):
        if not (root / "reports" / "index.html").exists():
            root.mkdir(exist_ok=True)
            compile_here(*variant_files())
            Project(root).run("--config", "scale=quick")
    return root
