"""How far the runs have come, and how long the rest will take."""

import time
from collections.abc import Callable
from threading import Lock

EVERY = 15.0  # seconds between two lines
_TOO_EARLY = 0.02  # below this share, starting and compiling say little about the rest


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(10, round(seconds, -1)):.0f} seconds"
    return f"{seconds / 60:.0f} minutes" if seconds < 5400 else f"{seconds / 3600:.1f} hours"


class Progress:
    """Counts in the planner's estimated seconds, and takes the machine's real pace from the clock."""

    def __init__(self, total: float, say: Callable[[str], None], clock: Callable[[], float] = time.monotonic) -> None:
        self.total, self.done, self.say, self.clock = total, 0.0, say, clock
        self.began = self.spoke = clock()
        self.lock = Lock()

    def advance(self, seconds: float) -> None:
        with self.lock:
            self.done += seconds
            now = self.clock()
            if now - self.spoke < EVERY or not 0 < self.done < 0.999 * self.total:
                return
            self.spoke, share = now, self.done / self.total
            left = f", about {duration((now - self.began) * (1 / share - 1))} left" if share >= _TOO_EARLY else ""
            self.say(f"Progress: {int(100 * share)}% of the runs{left}.")
