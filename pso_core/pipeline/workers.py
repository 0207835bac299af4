"""Calls a function in a process of its own, which may crash, hang or be stopped without harm to the caller."""

import atexit
import faulthandler
import inspect
import multiprocessing
import multiprocessing.connection
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, Self

import psutil

from pso_core.digests import PACKAGE
from pso_core.errors import UserError
from pso_core.plugins.loading import PluginError
from pso_core.studies.documents import HOME

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
_FORKS = sys.platform == "linux"  # Windows cannot fork, and on macOS it is unsafe
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"), "1")
_MEANING = {"SIGSEGV": ", a segmentation fault", "SIGKILL": ", as the system does when memory runs out"}

stopped = threading.Event()  # by Ctrl-C or `kill`
_running: set[int] = set()
_lock = threading.RLock()  # multiprocessing loses exit codes when two threads start or poll processes at once
_to_caller: Any = None  # in a worker, its end of the pipe


class Crashed(UserError):
    """The worker ended without an answer. The text says how, as in "its process exited with code 3"."""


def tell(message: object) -> None:
    """Send a message to the caller's `Worker.messages`. It must not be None. Outside a worker this does nothing."""
    if _to_caller is not None:
        _to_caller.send(message)


def _end_with_caller() -> None:
    caller = multiprocessing.parent_process()
    assert caller is not None
    caller.join()
    os._exit(1)


def _serve(pipe: Any, log: Path | None, environment: dict[str, str], function: Callable[..., Any], *given: Any) -> None:
    """The worker's side. Its last message is None if the function returned, and else a `UserError`."""
    global _to_caller
    _to_caller = pipe
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the caller ends its workers
    threading.Thread(target=_end_with_caller, daemon=True).start()
    multiprocessing.set_start_method(None, force=True)  # a plug-in's own processes start as they would elsewhere
    os.environ.clear()
    os.environ.update(environment)
    with open(log or os.devnull, "ab") as file:
        for descriptor in (1, 2):
            os.dup2(file.fileno(), descriptor)
    sys.stdout = sys.stderr = os.fdopen(2, "w", buffering=1, encoding="utf-8", errors="replace", closefd=False)
    faulthandler.enable()
    try:
        function(*given)
    except (UserError, OSError) as error:
        pipe.send((PluginError if isinstance(error, PluginError) else UserError)(str(error)))
    except Exception as error:
        traceback.print_exc()
        pipe.send(UserError(f"A job failed with {type(error).__name__}: {error}. See {log}."))
    else:
        pipe.send(None)


@contextmanager
def _starting() -> Iterator[None]:
    """A new interpreter gets this copy of the package, no module of the working folder, and one thread a library."""
    settings = _ONE_THREAD | {"PYTHONSAFEPATH": "1"}
    if PACKAGE.parent == HOME:
        settings["PYTHONPATH"] = os.pathsep.join(filter(None, [str(HOME), os.environ.get("PYTHONPATH")]))
    with _lock:
        before = {name: os.environ[name] for name in settings if name in os.environ}
        os.environ.update(settings)
        try:
            yield
        finally:
            for name in settings:
                del os.environ[name]
            os.environ.update(before)


@cache
def preload() -> None:
    """Start the process that workers are forked from. It makes its imports while the caller goes on."""
    if not _FORKS:
        return
    from multiprocessing import forkserver

    # A worker makes the imports of the caller's main script too, and those of `snakemake` take a second.
    of_script = {value.__module__ for value in vars(sys.modules["__main__"]).values() if inspect.isfunction(value)}
    forkserver.set_forkserver_preload(["pso_core.pipeline.preload", *of_script - {"__main__"}])
    with _starting():
        forkserver.ensure_running()
    for child in psutil.Process().children():
        if any("multiprocessing.forkserver" in word for word in child.cmdline()):
            atexit.register(child.wait)  # else `time` would not count the workers' CPU time
            atexit.register(_kill, child.pid)


def _kill(pid: int) -> None:
    """A process, and any that it started."""
    with suppress(psutil.Error):
        for process in [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]:
            with suppress(psutil.Error):
                process.kill()


def stop_workers_on(number: signal.Signals) -> None:
    """From now on this signal ends all workers, and then does what it did before."""
    before = signal.getsignal(number)
    if not callable(before) or threading.current_thread() is not threading.main_thread():
        return

    def stop(*arguments: Any) -> None:
        stopped.set()
        for pid in list(_running):
            _kill(pid)
        before(*arguments)

    signal.signal(number, stop)


def _ending(code: int) -> str:
    if code >= 0:
        return f"its process exited with code {code}" + (f" (0x{code:X})" if code > 255 else "")
    name = next((known.name for known in signal.Signals if known == -code), "a signal")
    return f"its process was ended by {name} (signal {-code}){_MEANING.get(name, '')}"


class Worker:
    """`function(*arguments)`, begun in another process. That ends with the `with` block, and prints to `log`.

    `silence` counts the seconds since its last message, less the share that others had of its core.
    A worker that is not `preloaded` imports only what its function needs.
    """

    def __init__(
        self, function: Callable[..., Any], *arguments: Any, log: Path | None = None, preloaded: bool = True
    ) -> None:
        self.silence = self._cpu_at_message = 0.0
        if log:
            log.parent.mkdir(parents=True, exist_ok=True)
            log.write_bytes(b"")
        self._pipe, theirs = multiprocessing.Pipe(duplex=False)
        context: Any = multiprocessing.get_context("forkserver" if _FORKS and preloaded else "spawn")
        with _lock, theirs:
            if preloaded:
                preload()
            given = (theirs, log, os.environ | _ONE_THREAD, function, *arguments)
            self._process = context.Process(target=_serve, args=given)
            with _starting():
                self._process.start()
            _running.add(self._process.pid)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._end()
        self._pipe.close()

    def _end(self) -> int:
        """The exit code."""
        with _lock:
            if self._process.is_alive():
                _kill(self._process.pid)
            _running.discard(self._process.pid)
            self._process.join()
            return int(self._process.exitcode)

    def _cpu(self) -> float:
        try:
            return float(sum(psutil.Process(self._process.pid).cpu_times()[:2]))
        except psutil.Error:
            return self._cpu_at_message

    @property
    def cpu_silence(self) -> float:
        """Its CPU time since its last message."""
        return self._cpu() - self._cpu_at_message

    def messages(self) -> Iterator[Any]:
        """What the function `tell`s, and None for each silent second, until it has returned or raised."""
        while not stopped.is_set():
            began = time.monotonic()
            ready = multiprocessing.connection.wait([self._pipe, self._process.sentinel], 1.0)
            if not ready:
                self.silence += (time.monotonic() - began) * CORES / max(CORES, len(_running), psutil.getloadavg()[0])
                yield None
                continue
            try:
                if not self._pipe.poll():
                    break
                message = self._pipe.recv()
            except (EOFError, OSError):
                break
            if message is None:
                return
            if isinstance(message, UserError):
                raise message
            self.silence, self._cpu_at_message = 0.0, self._cpu()
            yield message
        stopped.wait(0.2)  # a signal to the whole process group may reach a worker before it reaches us
        code = self._end()
        raise UserError("The pipeline was stopped.") if stopped.is_set() else Crashed(_ending(code))
