"""A slow study loses nothing when it is stopped, and a variant that hangs or crashes is named."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil
import pytest
from support import PSO, Project, compile_here

from pso_core import trials
from pso_core.pipeline import monitor, probes

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform == "win32", reason="it sends signals")]

FLAGS = ["--until", "collect", "--config", "studies=mine"]
SAMPLER = """
def optimize(problem, rng):
    problem(rng.uniform(problem.lower, problem.upper, (problem.remaining, problem.dimensions)))
"""
# It notes each call. After those of four runs and two more, it does what the file `then` says.
SLOW = """
import os, time

BOUNDS, MINIMUM = (-1, 1), 0

def evaluate(x):
    with open("calls", "a") as file:
        file.write(".")
    time.sleep(0.02)
    if os.path.exists("then") and os.path.getsize("calls") > 4 * 5 + 2:
        exec(open("then").read())
    return x @ x
"""


def study(project, variants, function="sphere", evaluations=5, runs=6):
    text = f"""
    algorithms: {{ {", ".join(f"{name}: {{ variant: {name} }}" for name in variants)} }}
    problems: {{ {function}: }}
    experiments: {{ main: {{ sizes: [{{ dimensions: 2, evaluations: {evaluations} }}], runs: {runs} }} }}
    """
    project.write("studies/mine.yaml", text)


@pytest.fixture(scope="module")
def tried(tmp_path_factory):
    """A project whose files the planner has tried, which takes seconds. It holds no runs."""
    project = Project(tmp_path_factory.mktemp("tried"))
    project.write("variants/sampler.py", SAMPLER)
    project.write("functions/slow.py", SLOW)
    study(project, ["sampler"], "slow", runs=1)
    project.run("--until", "run", "--config", "studies=mine")
    shutil.rmtree(project.root / "results" / "batches")
    (project.root / "calls").unlink()
    return project


@pytest.fixture
def slow(tried, project):
    shutil.copytree(tried.root, project.root, dirs_exist_ok=True)
    study(project, ["sampler"], "slow")
    return project


@contextmanager
def started(project, until):
    """`pso run` in another process, once `until()` holds. Afterwards none of its processes may be left."""
    with (project.root / "output").open("w") as output:
        process = psutil.Popen(
            [PSO, "run", "--cores", "2", *FLAGS],
            stderr=output,
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a shell's background jobs ignore Ctrl-C
        )
    try:
        while not until():
            assert process.poll() is None, (project.root / "output").read_text()
            time.sleep(0.05)
        family = process.children(recursive=True)
        yield process
        assert process.wait(timeout=60) != 0
        _, left = psutil.wait_procs(family, timeout=0)
        for _ in range(600):
            if not (left := [child for child in left if is_running(child)]):
                break
            time.sleep(0.1)
        assert not left
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def assert_repeats_only_the_run_in_flight(project):
    (project.root / "then").unlink()
    (project.root / "calls").unlink()
    assert project.runs_made(*FLAGS) == {"sampler": 2}
    assert (project.root / "calls").stat().st_size == 2 * 5
    undisturbed = trials("sampler", "slow", dimensions=2, evaluations=5, runs=6, seed=1)
    assert project.table("runs")["best"].tolist() == undisturbed["best"].tolist()
    assert not list(project.root.glob("results/batches/*/unfinished/*"))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, 9])
def test_a_study_that_is_stopped_repeats_only_the_run_in_flight(slow, number):
    slow.write("then", "open('waiting', 'w').close(); time.sleep(1000)")
    with started(slow, (slow.root / "waiting").exists) as process:
        process.send_signal(number)
    if number == 9:
        assert "--unlock" in slow.run(*FLAGS, succeeds=False)
        slow.run("--unlock", *FLAGS)
    else:
        assert (slow.root / "output").read_text().splitlines()[1:] == [
            "Stopped. Finished runs are kept, and the same command goes on from there."
        ]
    if number == signal.SIGTERM:
        shutil.rmtree(slow.root / ".snakemake")
    assert_repeats_only_the_run_in_flight(slow)


def test_so_does_one_that_fails_near_its_end(slow):
    slow.write("then", "raise OSError('the licence server is down')")
    assert "slow failed: OSError: the licence server is down" in slow.run(*FLAGS, succeeds=False)
    assert_repeats_only_the_run_in_flight(slow)


def test_the_estimate_and_the_jobs_follow_the_measured_cost(slow):
    """16 runs of 100,000 calls of at least 0.02 seconds take at least 8.9 hours."""
    shutil.rmtree(slow.root / "results")
    study(slow, ["sampler"], "slow", evaluations=100_000, runs=16)
    output = slow.run("--dry-run", *FLAGS)
    assert "16 runs in 16 jobs" in output and float(re.search(r"about ([\d.]+) hours", output)[1]) >= 8.9
    dawdler = """
    import time

    def optimize(problem, rng):
        while True:
            time.sleep(0.02)
            problem(problem.lower)
    """
    slow.write("variants/sampler.py", dawdler)
    study(slow, ["sampler"], "sphere", evaluations=100_000, runs=16)
    assert float(re.search(r"about ([\d.]+) hours", slow.run("--dry-run", *FLAGS))[1]) >= 8.9
    assert not (slow.root / "results").exists()


def test_a_file_that_differs_at_each_import_runs_with_a_warning(slow):
    slow.write("variants/sampler.py", f"import time\nBEGAN = time.time()\n{SAMPLER}")
    assert slow.runs_made(*FLAGS) == {"sampler": 6}
    assert "warning: variants/sampler.py: one of its variables differs each time" in slow.output


def test_ctrl_c_ends_an_endless_compiled_step(project):
    """The planner's own short trial has 10 dimensions, and passes."""
    endless = "def inertia(swarm, i, p):\n    while swarm.dimensions == 2:\n        swarm.random()\n    return 0.5"
    project.write("variants/endless.py", endless)
    study(project, ["endless"], evaluations=500)
    compile_here("endless")

    def is_spinning():
        logs = list(project.root.glob("results/logs/endless/*.log"))
        return logs and time.time() - logs[0].stat().st_mtime > 2

    with started(project, is_spinning) as process:
        os.killpg(process.pid, signal.SIGINT)
    assert (project.root / "output").read_text().splitlines()[-1].startswith("Stopped.")


def test_a_job_or_an_import_that_takes_too_long_is_named(project, monkeypatch):
    monkeypatch.setattr(monitor, "OVERDUE_SECONDS", 0)
    monkeypatch.setattr(probes, "IMPORT_SECONDS", 0)
    late = """
    import os, time

    if not os.path.exists("imported"):
        open("imported", "w").close()
        time.sleep(1.5)

    def optimize(problem, rng):
        time.sleep(1.5 if problem.dimensions == 2 else 0)
        problem(rng.uniform(problem.lower, problem.upper, (problem.remaining, problem.dimensions)))
    """
    project.write("variants/late.py", late)
    study(project, ["late"], runs=1)
    output = project.run(*FLAGS)
    assert "warning: variants/late.py is still being imported" in output
    assert re.search(r"warning: late takes far longer than it should: .* on sphere 2-D", output)


def test_a_crash_names_the_variant_and_how_it_ended(project):
    ends = {
        "faulty": ("ctypes.string_at(0)", "was ended by SIGSEGV"),
        "leaver": ("os._exit(0)", "exited with code 0"),
        "killed": ("os.kill(os.getpid(), 9)", "was ended by SIGKILL"),
    }
    for name, (code, _) in ends.items():
        project.write(f"variants/{name}.py", f"import ctypes, os\ndef optimize(problem, rng):\n    {code}")
    project.write("variants/early.py", "import os\nos._exit(3)")
    study(project, [*ends, "early", "spso"], evaluations=100)
    assert project.runs_made("--keep-going", *FLAGS, succeeds=False) == {"spso": 6}
    for name, (_, words) in ends.items():
        assert f"Error: {name} crashed on sphere 2-D: its process {words}" in project.output
        assert words in next(project.root.glob(f"results/logs/{name}/*.log")).read_text()
    assert "variants/early.py: early crashed while it was imported: its process exited with code 3" in project.output
    assert "latency" not in project.output and len(project.output.splitlines()) == 9


def test_a_terminal_shows_one_bar_each_warning_once_and_the_answer(project):
    import pty
    import termios

    project.write("variants/slip.py", "import zlib\ndef inertia(swarm, i, p):\n    return zlib.crc32(b'') + 0.5")
    study(project, ["slip", "spso"], evaluations=100)
    compile_here("slip")
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 100))
    snakefile = os.path.join(os.path.dirname(__file__), "..", "..", "Snakefile")
    command = [PSO.with_name("snakemake"), "--snakefile", snakefile, "--cores", "2", "--config", "studies=mine"]
    with subprocess.Popen(command, stdout=theirs, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError), open(ours, "rb", buffering=0) as terminal:
            while chunk := terminal.read(4096):
                shown += chunk
    text = shown.decode()
    assert process.returncode == 0, text
    assert re.search(r"\r +\d+% \|.*\| \d\d:\d\d, about .* left", text)
    left = [line.rpartition("\r")[2] for line in text.split("\r\n")]  # what stays on the screen
    assert not [line for line in left if re.search(r"% \||[Jj]ob ?(id|stats|\d)|steps", line)]
    assert len([line for line in left if line.startswith("warning: variants/slip.py")]) == 1
    assert left[-2] == "Open reports/index.html"
    assert "Finished jobid" in next(project.root.glob(".snakemake/log/*.log")).read_text()
