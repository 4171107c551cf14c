"""A profile's stream as an IterableDataset."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain
from typing import Any

from .._errors import log, whole_number
from .._formulas import Instance
from .._generate import BLOCK, ENDLESS, Share, Stream
from .._profile import Profiles
from .._progress import Progress
from ._positions import Index, Place
from ._sharded import ShardedDataset


class GeneratedDataset(ShardedDataset[Index]):
    """Gives each formula of `satstream.generate` to one worker of one rank.

    It needs no cluster, since each worker has a Java process of its own. It never ends,
    unless a `count` makes each pass the stream's first so many formulas. A pass that is
    broken off goes on where it stopped.
    """

    _newest_version = 1

    def __init__(
        self,
        profile: Profiles | None = None,
        count: int | None = None,
        *,
        rank: int | None = None,
        world_size: int | None = None,
        **options: object,
    ) -> None:
        super().__init__(count is None, rank, world_size)
        self._count = None if count is None else whole_number("count", count, 1)
        # More workers are the usual way to use more cores.
        self._stream = Stream(profile, {"threads": 1, **options})

    def __len__(self) -> int:
        """How many formulas this rank gets in a pass. All ranks get equally many."""
        if self._count is None:
            raise TypeError("an endless stream has no length; give it a count")
        self._join_process_group()
        return self._count // self._world_size

    def _is_at_end(self) -> bool:
        return self._count is not None and self._positions.index >= len(self)

    def _no_positions(self) -> Index:
        return Index()

    def _share(self, worker: int, workers: int) -> Share:
        index = self._positions.index
        # If each block is one batch, the batches arrive in the stream's order.
        block, origin = (self._batch_size, index) if self._batch_size else (BLOCK, 0)
        turn, begun = divmod(index - origin, block)
        blocks_ahead = (worker - turn) % workers
        begun = 0 if blocks_ahead else begun
        return Share(
            first=origin + (turn + blocks_ahead) * block + begun,
            left=block - begun,
            block=block,
            gap=(workers - 1) * block,
            rank=self._rank,
            ranks=self._world_size,
            end=self._count or ENDLESS,
        )

    def _read(self, worker: int, workers: int) -> Iterator[tuple[Place, Instance]]:
        share = self._share(worker, workers)
        instances = chain.from_iterable(self._stream.read(share, Progress(None)))
        for taken, instance in enumerate(instances):
            yield Place(0, 0, share.place(taken)), instance

    def _source_state(self) -> dict[str, Any]:
        return {
            **super()._source_state(),
            "revision": self._stream.identity["revision"],
        }

    def load_state_dict(self, state: Mapping[str, Any]) -> None:
        """The next pass goes on from there, also under a revised generator."""
        identity = self._stream.identity
        is_remade = (
            identity["is_resized"]
            and isinstance(state, Mapping)
            and "revision" not in state
        )
        remade = {key: identity[key] for key in ("profile", "generator") if is_remade}
        super().load_state_dict({**state, **remade} if remade else state)
        earlier = state.get("revision", state["generator"])
        if earlier != identity["revision"]:
            log.warning(
                "this stream was %s up to index %s, and goes on as %s",
                *(earlier, state["index"], identity["revision"]),
            )

    def _fixed(self) -> dict[str, Any]:
        # Not the rank: ranks that keep in step have one index, so one state serves all.
        return {
            **{
                key: self._stream.identity[key]
                for key in ("profile", "generator", "seed")
            },
            "count": self._count,
            "world_size": self._world_size,
        }
