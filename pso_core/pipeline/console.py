"""What the user sees while the pipeline runs: one progress bar on a terminal, and a few lines elsewhere."""

import sys
import time
from collections.abc import Callable, Mapping
from threading import Lock

from tqdm import tqdm

_TOO_EARLY = 0.01  # below this share, starting and compiling say little about the rest
_LINES = 5  # of progress, where there is no terminal
_LINES_APART = 15.0  # seconds


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(10, round(seconds, -1)):.0f} seconds"
    if seconds < 5400:
        return f"{seconds / 60:.0f} minutes"
    return f"{seconds / 3600:.1f} hours" if seconds < 72 * 3600 else f"{seconds / 86400:,.0f} days"


class Console:
    """Prints to standard error, above the bar, and says nothing twice."""

    def __init__(self) -> None:
        self._said: set[str] = set()
        self._lock = Lock()

    def say(self, *messages: str) -> None:
        with self._lock:
            for message in messages:
                if message not in self._said:
                    self._said.add(message)
                    tqdm.write(message, file=sys.stderr)

    def warn(self, *warnings: str) -> None:
        self.say(*(f"warning: {warning}" for warning in warnings))


class Progress:
    """Counts in the jobs' estimated seconds, and takes the machine's real pace from the clock."""

    def __init__(
        self, seconds: Mapping[str, float], say: Callable[[str], None], clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._left, self._done, self._say, self._clock = dict(seconds), 0.0, say, clock
        self._began = self._spoke = clock()
        self._lines, self._lock = 0, Lock()
        shown = bool(seconds) and sys.stderr.isatty()
        layout = "{percentage:3.0f}% |{bar}| {elapsed}{postfix}"
        self._bar = tqdm(total=1, bar_format=layout, dynamic_ncols=True, leave=False, disable=not shown, miniters=0)

    def advance(self, job: str, seconds: float = float("inf"), worked: bool = True) -> None:
        """Count `seconds` of a job as done, by default all. Runs found already made say nothing of the pace."""
        with self._lock:
            if job in self._left:
                seconds = min(seconds, self._left[job])
                self._left[job] -= seconds
                self._done += seconds if worked else 0.0
            if self._left:
                self._show()

    def _show(self) -> None:
        now, share = self._clock(), self._done / (self._done + sum(self._left.values()) or 1.0)
        known = share >= _TOO_EARLY or (share > 0 and now - self._began > 60)
        left = f"about {duration((now - self._began) * (1 / share - 1))} left" if known else ""
        if not self._bar.disable:
            self._bar.set_postfix_str(left, refresh=False)
            self._bar.update(max(0.0, share - self._bar.n))
        elif self._lines < int(share * _LINES) < _LINES and now - self._spoke >= _LINES_APART:
            self._lines, self._spoke = int(share * _LINES), now
            self._say(f"Progress: {int(100 * share)}%, {left}.")

    def close(self) -> None:
        with self._lock:
            self._left = {}
            self._bar.close()
