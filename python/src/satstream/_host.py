"""The whole pipeline, in a Java child process."""

from __future__ import annotations

import json
import os
import sys
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from html import escape
from types import TracebackType
from typing import Any

from ._child import Child
from ._client import Client
from ._errors import SatstreamError, log
from ._java import Reply
from ._options import StrPath, option_words, path_words
from ._progress import Progress
from ._run import Run
from ._sampler_protocol import Sampler
from ._samplers import offered

_CLIENT_OPTIONS = "bootstrap_servers schema_registry home config client_config".split()
# Java gives up a little sooner.
_STOP_SECONDS = 130


class _Pipeline:
    """Its reply is read in the background, or its notes would fill the pipe."""

    def __init__(
        self, child: Child, rest: Iterator[list[bytes]], samplers: ExitStack
    ) -> None:
        self._child, self._rest, self._samplers = child, rest, samplers
        self._failure: SatstreamError | None = None
        self._is_stopping = False
        self._thread = threading.Thread(target=self._listen, daemon=True)
        self._thread.start()

    def _listen(self) -> None:
        try:
            for _ in self._rest:
                pass
        except SatstreamError as failure:
            self._failure = failure
            if not self._is_stopping:
                log.error("the pipeline of satstream.host has ended: %s", failure)
        except ValueError:
            # Python is exiting, and has closed the pipe.
            pass
        finally:
            self._child.close()
            self._samplers.close()

    def stop(self) -> None:
        if self._child.owner != os.getpid():
            return
        self._is_stopping = True
        try:
            self._child.process.terminate()
            self._thread.join(_STOP_SECONDS)
        finally:
            self._child.close()
        failure, self._failure = self._failure, None
        if failure:
            raise failure


class Host(Client):
    """Made by `satstream.host`: a client of a pipeline that ends with it."""

    dataset: str
    """The name that the benchmark is published under."""

    topic: str
    """The endless stream."""

    dashboard: str
    """Its address."""

    def __init__(
        self, words: list[str], options: Mapping[str, Any], samplers: ExitStack
    ) -> None:
        child = Child()
        try:
            child.send(["host", "--json", *words])
            with closing(Progress("starting the pipeline")) as progress:
                results = iter(Reply(child, progress))
                ready = json.loads(next(results, [b"null"])[0])
            if ready is None:
                raise SatstreamError("satstream was stopped")
            super().__init__(**{k: options[k] for k in _CLIENT_OPTIONS if k in options})
        except BaseException:
            child.close()
            raise
        self.dataset, self.topic = ready["dataset"], ready["topic"]
        self.dashboard = ready["dashboard"]
        self._cluster.host_pid = child.process.pid
        self._pipeline: _Pipeline | None = _Pipeline(child, results, samplers.pop_all())

    def run(
        self,
        name: str,
        dataset: str | None = None,
        *,
        settings: Mapping[str, object] | None = None,
        resumed_step: int | None = None,
    ) -> Run:
        """As a client's. The dataset is by default the hosted one."""
        return super().run(
            name, dataset or self.dataset, settings=settings, resumed_step=resumed_step
        )

    def close(self) -> None:
        """Stops the pipeline. Its topics and curves stay in its home."""
        if self._pipeline:
            self._pipeline.stop()

    def __enter__(self) -> Host:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            self.close()
        except SatstreamError:
            # The script's own exception matters more.
            if error is None:
                raise

    def __getstate__(self) -> dict[str, Any]:
        # A loader's worker reads from the pipeline, but does not own it.
        return {**vars(self), "_pipeline": None}

    def __repr__(self) -> str:
        return f"<Host of {self.dataset}: topic {self.topic}, at {self.dashboard}>"

    def _repr_html_(self) -> str:
        return (
            f'<a href="{escape(self.dashboard)}" target="_blank">The dashboard</a> of'
            f" <code>{self.dataset}</code>, with the topic <code>{self.topic}</code>"
        )


def host(
    benchmark: StrPath | Iterable[StrPath] | Sampler | None = None, **options: object
) -> Host:
    """Starts all but the trainer, with the options of `satstream host`.

    A sampler may stand in place of the benchmark, or beside it as `sampler=`. Use the
    result in a `with` block, or call its `close`.
    """
    if callable(benchmark):
        benchmark, options["sampler"] = None, benchmark
    folders = [] if benchmark is None else path_words(benchmark)
    with ExitStack() as samplers:
        if callable(sampler := options.get("sampler")):
            options["sampler"] = samplers.enter_context(offered(sampler))
        words = [*option_words(options), *(f"--benchmark={word}" for word in folders)]
        started = Host(words, options, samplers)
    print(f"curves: {started.dashboard}", file=sys.stderr)
    return started
