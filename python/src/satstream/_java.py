"""Has Java run a command. A child that is idle serves the next one too."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from ._child import Child
from ._errors import SatstreamError, log
from ._progress import Progress

_POLL_SECONDS = 0.2
# After any other exit code, such as that for a full heap, the child is not trusted.
_SUCCESS, _BAD_INPUT = b"0", b"2"

# At most one, under all that it inherited and that a command's result may depend on.
_idle: dict[object, Child] = {}


def _inheritance() -> object:
    try:
        return os.getpid(), os.getcwd(), frozenset(os.environ.items())
    except FileNotFoundError:
        raise SatstreamError("the working directory has been deleted") from None


class Reply:
    """Gives a command's results, in lists of those that have come together.

    Its warnings and notes go to the logger, and its error is raised.
    """

    def __init__(self, child: Child, progress: Progress, warns: bool = True) -> None:
        self.exit_code: bytes | None = None
        self._child, self._progress, self._warns = child, progress, warns
        self._errors: list[str] = []

    def __iter__(self) -> Iterator[list[bytes]]:
        while self.exit_code is None:
            began = time.monotonic()
            frames = self._child.receive(_POLL_SECONDS)
            self._progress.add_wait(time.monotonic() - began)
            results = []
            for kind, content in frames:
                if kind == b"R":
                    results.append(content)
                elif kind == b"X":
                    self.exit_code = content
                else:
                    self._hear(kind, content.decode())
            if results:
                yield results
        if self.exit_code != _SUCCESS:
            raise SatstreamError("\n".join(self._errors) or "satstream was stopped")
        for error in self._errors:
            log.error("%s", error)

    def _hear(self, kind: bytes, text: str) -> None:
        if kind == b"P":
            # It ends in Java's own count of seconds, and ours follows it.
            self._progress.status = text.rpartition("(")[0].rstrip()
        elif kind == b"E":
            # Some commands are Python's alone, and have no help.
            self._errors.append(text.partition("\nSee 'satstream ")[0])
        elif kind == b"W" and self._warns:
            self._progress.clear()
            log.warning("%s", text)
        else:
            log.info("%s", text)


@contextmanager
def request(
    words: Sequence[str], progress: Progress, warns: bool = True
) -> Iterator[Reply]:
    """Leaving it before the reply's end, as by Ctrl-C, ends the child."""
    key = _inheritance()
    child = _idle.pop(key, None)
    if child is None or child.process.poll() is not None:
        child = Child()
    reply = Reply(child, progress, warns)
    try:
        child.send(words)
        yield reply
    finally:
        if reply.exit_code in (_SUCCESS, _BAD_INPUT):
            _idle.clear()
            _idle[key] = child
        else:
            child.close()


def run(words: Sequence[str], task: str) -> list[bytes]:
    """All results of a command. The task is shown if it takes long."""
    with closing(Progress(task)) as progress, request(words, progress) as reply:
        return [result for results in reply for result in results]


@contextmanager
def scratch() -> Iterator[Path]:
    """A folder for the files that a command reads or writes."""
    with TemporaryDirectory(prefix="satstream-") as folder:
        yield Path(folder)
