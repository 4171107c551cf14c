"""A profile's stream, from a Java child process."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing
from itertools import chain
from typing import Any, NamedTuple, cast

from . import _java
from ._errors import require, whole_number
from ._formulas import Instance
from ._options import option_words
from ._profile import Profiles, source_words, weighted
from ._progress import Progress
from ._records import decode_own

ENDLESS = 1 << 62
# A stream is balanced in its labels over so many formulas, but not in every second one.
BLOCK = 16
_FILE_OPTIONS = {"out", "certificates", "cores", "g4satbench"}


class Share(NamedTuple):
    """The indices that one reader takes, as Share in Java defines them."""

    first: int = 0
    left: int = 1
    block: int = 1
    gap: int = 0
    rank_block: int = BLOCK
    rank: int = 0
    ranks: int = 1
    end: int = ENDLESS

    def place(self, taken: int) -> int:
        """Where among its rank's formulas the reader is, after it has taken so many."""
        gaps = (taken + self.block - self.left) // self.block
        return self.first + taken + gaps * self.gap


class Stream:
    """Profiles with the options that shape their stream. It can be pickled."""

    def __init__(
        self, profiles: Profiles | None, options: Mapping[str, object]
    ) -> None:
        """Asks Java, so that bad options are refused and warnings are given once."""
        unfit = ", ".join(sorted(_FILE_OPTIONS & options.keys()))
        require(not unfit, f"only the command writes files, and takes {unfit}")
        self._mix, others = weighted(profiles), dict(options)
        if callable(options.get("sampler")):
            self._mix += weighted(cast(Profiles, others.pop("sampler")))
        require(self._mix or others.get("sampler"), "no profile was given")
        self._options = option_words(others)
        (names,), *_ = self._results(Share(end=0), Progress(None), warns=True)
        self._names = names
        # As StreamIdentity in Java has it.
        self.identity: dict[str, Any] = json.loads(names)

    def _results(
        self, share: Share, progress: Progress, warns: bool = False
    ) -> Iterator[list[bytes]]:
        with ExitStack() as stack:
            with _java.scratch() as folder:
                words = [*source_words(self._mix, folder, stack), *self._options]
                command = ["generate", *words, *map(str, share)]
                reply = stack.enter_context(_java.request(command, progress, warns))
                results = iter(reply)
                # By its first result, Java has read the files.
                names, *records = next(results)
            yield [names]
            yield from chain([records], results)

    def read(self, share: Share, progress: Progress) -> Iterator[list[Instance]]:
        results = self._results(share, progress)
        require(
            next(results) == [self._names],
            "the stream is another than at first; has a SATSTREAM_* variable changed,"
            " or does its sampler depend on anything but its rng?",
        )
        return map(decode_own, results)


def generate(
    profile: Profiles | None = None, count: int | None = None, **options: object
) -> Iterator[Instance]:
    """The first `count` formulas of `satstream generate`, or by default all, for ever.

    `profile` may also be a path, a sampler, a list to mix evenly, or a dict of weights.
    The options are the command's: `seed`, `variables`, `targets` and so on.
    """
    end = ENDLESS if count is None else whole_number("count", count)
    return _instances(Stream(profile, options), end)


def _instances(stream: Stream, end: int) -> Iterator[Instance]:
    made = 0
    with closing(Progress(None if end == ENDLESS else "generating")) as progress:
        for instances in stream.read(Share(end=end), progress):
            made += len(instances)
            if progress.task:
                progress.task = f"generating: {made:,} of {end:,} formulas"
            yield from instances
