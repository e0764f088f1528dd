"""A study's progress bar, on a terminal or in a notebook."""

import sys
import threading
import time
from datetime import timedelta

WIDTH = 40
SECONDS_BETWEEN_DRAWINGS = 0.2


class Bar:
    """Weights are proportional to the expected time."""

    def __init__(self, is_shown: bool | None) -> None:
        if is_shown is None:
            is_shown = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self._is_shown = is_shown
        self._lock = threading.Lock()
        self._ended = self._all = self._length = 0
        self._start = self._drawn = time.monotonic()

    def advance(self, ended: int, total: int | None) -> None:
        with self._lock:
            now = time.monotonic()
            self._ended += ended
            if total is not None:
                self._all, self._start = total, now
            elif now < self._drawn + SECONDS_BETWEEN_DRAWINGS:
                return
            if self._is_shown and self._all:
                self._drawn = now
                share = min(self._ended / self._all, 1)
                left = f", {timedelta(seconds=round((now - self._start) * (1 / share - 1)))} left" if share else ""
                self._draw(f"[{'#' * int(share * WIDTH):<{WIDTH}}] {share:4.0%}{left}")

    def clear(self) -> None:
        if self._length:
            self._draw("")

    def _draw(self, line: str) -> None:
        print(f"\r{line:<{self._length}}\r", end="", file=sys.stderr, flush=True)
        self._length = len(line)
