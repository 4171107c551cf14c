"""A Java child process, and the pipes to it. PipeServer in Java has the protocol."""

from __future__ import annotations

import multiprocessing
import os
import select
import signal
import struct
import subprocess
import sys
import tempfile
import weakref
from collections.abc import Sequence
from contextlib import suppress
from typing import IO

from ._errors import SatstreamError, require
from ._launcher import environment, launcher

# A letter for its kind, and its content.
Frame = tuple[bytes, bytes]

_HEADER = struct.Struct(">ci")
_PIPE_BYTES = 1 << 19
_LINUX_SET_PIPE_SIZE = 1031
_STOP_SECONDS = 5
_LAST_WORDS_BYTES = 2000


def _owners() -> list[int]:
    """A loader's worker can hang on after its trainer is killed, and Java must not."""
    creator = multiprocessing.parent_process()
    if creator and creator.pid and multiprocessing.current_process().daemon:
        return [creator.pid, os.getpid()]
    return [os.getpid()]


def _widen(pipe: int) -> None:
    """Java can then go on while Python works on what it has read."""
    if sys.platform == "linux":
        import fcntl

        with suppress(OSError):
            fcntl.fcntl(pipe, _LINUX_SET_PIPE_SIZE, _PIPE_BYTES)


def _end(process: subprocess.Popen[bytes], files: list[IO[bytes]], owner: int) -> None:
    # A forked copy of this object must leave its parent's child alone.
    if os.getpid() != owner:
        return
    try:
        if process.poll() is None:
            process.terminate()
            with suppress(subprocess.TimeoutExpired):
                process.wait(_STOP_SECONDS)
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        for file in files:
            with suppress(OSError):
                file.close()


class Child:
    """It ends when it is closed or dropped, and when this process ends in any way."""

    def __init__(self) -> None:
        words = [*launcher(), "python-pipe"]
        (reads, requests), (replies, writes) = os.pipe(), os.pipe()
        _widen(replies)
        self._requests, self._replies = open(requests, "wb"), open(replies, "rb", 0)
        self._output = tempfile.TemporaryFile()
        try:
            self.process = subprocess.Popen(
                [*words, f"/dev/fd/{reads}", f"/dev/fd/{writes}", *map(str, _owners())],
                stdin=subprocess.DEVNULL,
                stdout=self._output,
                stderr=self._output,
                pass_fds=(reads, writes),
                env=environment(),
                # Ctrl-C is for Python alone, which knows what it should stop.
                start_new_session=True,
            )
        finally:
            os.close(reads)
            os.close(writes)
        self.owner = os.getpid()
        files: list[IO[bytes]] = [self._requests, self._replies, self._output]
        self.close = weakref.finalize(self, _end, self.process, files, self.owner)
        self._readable = select.poll()
        self._readable.register(replies, select.POLLIN)
        self._unread = bytearray()

    def send(self, words: Sequence[str]) -> None:
        require(not any("\0" in word for word in words), "an argument has a zero byte")
        request = b"\0".join(map(os.fsencode, words))
        try:
            self._requests.write(len(request).to_bytes(4, "big") + request)
            self._requests.flush()
        except BrokenPipeError:
            raise self._death() from None

    def receive(self, seconds: float) -> list[Frame]:
        """The frames that have come, after waiting at most so long for some bytes."""
        require(self.owner == os.getpid(), "another process began this iteration")
        if self._readable.poll(1000 * seconds):
            data = self._replies.read(_PIPE_BYTES)
            if not data:
                raise self._death()
            self._unread += data
        elif self.process.poll() is not None and not self._readable.poll(0):
            raise self._death()
        frames, at, size = [], 0, len(self._unread)
        with memoryview(self._unread) as unread:
            while at + _HEADER.size <= size:
                kind, length = _HEADER.unpack_from(unread, at)
                end = at + _HEADER.size + length
                if end > size:
                    break
                frames.append((kind, unread[end - length : end].tobytes()))
                at = end
        del self._unread[:at]
        return frames

    def _death(self) -> SatstreamError:
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(_STOP_SECONDS)
        code = self.process.returncode or 0
        self._output.seek(max(0, self._output.seek(0, os.SEEK_END) - _LAST_WORDS_BYTES))
        said = self._output.read().decode(errors="replace").strip()
        if said.startswith("error: "):
            return SatstreamError(said.removeprefix("error: "))
        how = f"was killed by signal {-code}" if code < 0 else f"ended with code {code}"
        hint = "; has the machine run out of memory?" if code == -signal.SIGKILL else ""
        return SatstreamError(f"satstream's Java process {how}{hint}\n{said}".strip())
