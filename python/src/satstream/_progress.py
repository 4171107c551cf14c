"""Shows that Java is at work."""

from __future__ import annotations

import sys

_REDRAW_SECONDS = 1
_PLAIN_SECONDS = 10
_QUIET_SECONDS = 1.5
# A line that wraps cannot be drawn over.
_COLUMNS = 79


def _can_redraw() -> bool:
    return "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())


class Progress:
    """A line that is redrawn on a terminal or in a notebook, and else added to a log.

    Only the time that is spent waiting counts, so it stays out of a training loop that
    Java keeps up with. With no task it shows nothing.
    """

    def __init__(self, task: str | None) -> None:
        self.task = task
        # Java's own words for what it is doing, if it has any.
        self.status = ""
        self._redraws = _can_redraw()
        self._due = _QUIET_SECONDS
        self._waited = 0.0
        self._width = 0

    def add_wait(self, seconds: float) -> None:
        self._waited += seconds
        if self.task is None or self._waited < self._due:
            return
        line = f"{self.status or self.task} ({self._waited:.0f} s)"
        if self._redraws:
            line = line[-_COLUMNS:]
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)
            self._width = len(line)
        else:
            print(line, file=sys.stderr, flush=True)
        pause = _REDRAW_SECONDS if self._redraws else _PLAIN_SECONDS
        self._due = self._waited + pause

    def clear(self) -> None:
        if self._width:
            print(f"\r{'':{self._width}}\r", end="", file=sys.stderr, flush=True)
            self._width = 0

    def close(self) -> None:
        self.clear()
        self.task = None
