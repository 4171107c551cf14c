"""Lets Java draw from a function that lives in this process, such as a notebook's."""

from __future__ import annotations

import random
import re
import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from . import _java
from ._sampler_protocol import Sampler, serve


@contextmanager
def offered(sampler: Sampler) -> Iterator[str]:
    """Serves it on a socket in a private folder, and gives the value of --sampler."""
    # Java asks from several threads, and the function may not be safe for that.
    lock = threading.Lock()

    def draw(rng: random.Random) -> Any:
        with lock:
            return sampler(rng)

    def answer(connection: socket.socket) -> None:
        with suppress(OSError), connection, connection.makefile(
            "w", encoding="utf-8"
        ) as replies:
            serve(draw, connection.makefile(), replies)

    def accept() -> None:
        with suppress(OSError):
            while True:
                threading.Thread(
                    target=answer, args=server.accept()[:1], daemon=True
                ).start()

    with _java.scratch() as folder, socket.socket(socket.AF_UNIX) as server:
        server.bind(str(folder / "sampler"))
        server.listen()
        threading.Thread(target=accept, daemon=True).start()
        name = re.sub(r"\s", "", getattr(sampler, "__name__", type(sampler).__name__))
        try:
            yield f"python-socket {name} {server.getsockname()}"
        finally:
            # Closing alone would not end the wait for a connection.
            with suppress(OSError):
                server.shutdown(socket.SHUT_RDWR)
