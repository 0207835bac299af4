"""Calls a function in other processes, of which one may crash or be timed out without harm to the rest."""

import multiprocessing
import os
import signal
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from queue import LifoQueue
from typing import Any, Self


class Ended(Exception):
    """The process was ended before the function returned."""


def allow(seconds: float) -> None:
    """End this process after so much more CPU time, also within compiled code. 0 lifts the limit."""
    signal.setitimer(signal.ITIMER_PROF, seconds)


def _fresh() -> ProcessPoolExecutor:
    """Its process starts at the first call. Ctrl-C ends it at once, and without a word."""
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), signal.signal, (signal.SIGINT, signal.SIG_DFL))


class Workers:
    """For as many threads to call. Each process is a pool of its own, since one death breaks a whole pool."""

    def __init__(self, count: int) -> None:
        for library in ("OMP", "OPENBLAS", "NUMBA"):
            os.environ.setdefault(f"{library}_NUM_THREADS", "1")
        self._idle: LifoQueue[ProcessPoolExecutor] = LifoQueue()
        for _ in range(count):
            self._idle.put(_fresh())

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        while not self._idle.empty():
            self._idle.get().shutdown()

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        worker = self._idle.get()
        try:
            return worker.submit(function, *arguments).result()
        except BrokenExecutor:
            worker = _fresh()
            raise Ended from None
        finally:
            self._idle.put(worker)
