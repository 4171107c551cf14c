"""A topic as an IterableDataset."""

from __future__ import annotations

import math
import os
from collections.abc import Iterator, Mapping
from typing import Any

from torch.utils.data import get_worker_info

from .._client import Client
from .._cluster import Extents
from .._errors import require
from .._formulas import Instance
from .._generate import BLOCK
from .._instances import InstanceDecoder
from .._records import chunks
from .._topics import is_dataset
from ._landmark import first_landmark, has_landmark
from ._positions import Offsets, Place
from ._replay import OffsetBlocks, RecordBlocks, indices, replay
from ._sharded import ShardedDataset


class InstanceDataset(ShardedDataset[Offsets]):
    """Gives each record of a topic to one worker of one rank.

    With `follow` it never ends. Otherwise it replays what the topic holds now, and each
    pass is one shuffled epoch. A pass that is broken off goes on where it stopped.
    The rank and the world size are by default those of torch.distributed.
    """

    # A replay of version 1 shuffles blocks of offsets, and one of version 2 of records.
    _newest_version = 2

    def __init__(
        self,
        client: Client,
        topic: str,
        *,
        follow: bool = False,
        seed: int = 0,
        shuffle_window: int = 4096,
        rank: int | None = None,
        world_size: int | None = None,
        skip_bad_records: bool = False,
    ) -> None:
        require(
            not is_dataset(topic) or topic.endswith(".train"),
            f"'{topic}' is held out for scoring, and must not be trained on",
        )
        require(shuffle_window >= 1, "shuffle_window must be 1 or more")
        require(0 <= seed < 1 << 32, "seed must be from 0 to 2**32 - 1")
        super().__init__(follow, rank, world_size)
        self._client, self._topic, self._skips = client, topic, skip_bad_records
        self._seed, self._window = seed, shuffle_window
        self._extents = client._open(topic, follow)
        require(follow or any(self._extents.values()), f"'{topic}' holds no records")
        self._landmark = first_landmark(client._cluster, topic, self._extents)
        self._version = self._newest_version
        self._blocks = self._blocks_of(self._extents, self._version)

    def _blocks_of(
        self, extents: Extents, version: int
    ) -> OffsetBlocks | RecordBlocks | None:
        if self._is_endless:
            return None
        if version == 1:
            return OffsetBlocks(self._topic, extents, self._window)
        return RecordBlocks(self._client._cluster, self._topic, extents, self._window)

    def _no_positions(self) -> Offsets:
        return Offsets(BLOCK if self._is_endless else 1, self._rank, self._world_size)

    def _read(
        self, worker: int, workers: int
    ) -> Iterator[tuple[Place, Instance | None]]:
        decode = InstanceDecoder(self._client._cluster, self._skips)
        due = self._due(self._positions, self._positions.shard_of(worker))
        for chunk in chunks(due, lambda placed: len(placed[1])):
            places, messages = zip(*chunk)
            yield from zip(places, decode(list(messages)))

    def _due(
        self, positions: Offsets, shard: int
    ) -> Iterator[tuple[Place, Any] | None]:
        """A shard's messages, and None whenever the next may take a while."""
        start = positions.start(shard)
        if self._blocks is not None:
            cluster, seed = self._client._cluster, (self._seed, self._epoch)
            epoch = replay(cluster, self._blocks, self._window, seed, start.get(0, 0))
            end = self._common_end(positions, shard)
            for index, message in epoch:
                if index < end and positions.is_due(shard, 0, index):
                    yield Place(shard, 0, index), message
            return
        parent = os.getppid() if get_worker_info() else None
        ended = self._worker_passes.abandoned
        for message in self._client._follow(self._topic, start):
            if message is None:
                yield None
                # PyTorch looks for the trainer's end only between batches.
                is_over = self._worker_passes.abandoned > ended
                if parent and (parent != os.getppid() or is_over):
                    return
            elif positions.is_due(shard, message.partition(), message.offset()):
                yield Place(shard, message.partition(), message.offset()), message

    def _common_end(self, positions: Offsets, shard: int) -> float:
        """The index at which this shard would begin a batch that another rank lacks.

        The other ranks would never join that step, so its record or two are left out
        of this epoch.
        """
        size, ranks = self._batch_size, self._world_size
        if not (size and ranks > 1 and isinstance(self._blocks, RecordBlocks)):
            return math.inf
        epoch = indices(self._blocks, self._window, (self._seed, self._epoch))
        shares = [positions.share(epoch, rank, shard) for rank in range(ranks)]
        common = -(-min(map(len, shares)) // size) * size
        surplus = shares[self._rank][common:]
        return int(surplus[0]) if len(surplus) else math.inf

    def _fixed(self) -> dict[str, Any]:
        return {
            "topic": self._topic,
            "follow": self._is_endless,
            "seed": self._seed,
            "shuffle_window": self._window,
            "rank": self._rank,
            "world_size": self._world_size,
        }

    def _source_state(self) -> dict[str, Any]:
        cluster, topic = self._client._cluster, self._topic
        if self._landmark is None:
            self._landmark = first_landmark(cluster, topic, cluster.extents(topic))
        extents = [[p, held.start, held.stop] for p, held in self._extents.items()]
        return {
            "version": self._version,
            "landmark": self._landmark,
            "extents": extents,
        }

    def _load_source_state(self, state: Mapping[str, Any]) -> None:
        version = int(state["version"])
        extents = {p: range(start, stop) for p, start, stop in state["extents"]}
        self._require_same_topic(state.get("landmark"))
        if not self._is_endless:
            self._require_present(extents)
        if (extents, version) != (self._extents, self._version):
            self._blocks = self._blocks_of(extents, version)
        self._extents, self._version = extents, version

    def _require_same_topic(self, landmark: list[Any] | None) -> None:
        cluster, topic = self._client._cluster, self._topic
        require(
            landmark in (None, self._landmark)
            or (landmark and has_landmark(cluster, topic, landmark)),
            f"'{topic}' is not the topic that this state was saved on, though it has"
            " the same name; begin without the state",
        )

    def _require_present(self, extents: dict[int, range]) -> None:
        topic = self._topic
        present = self._client._cluster.extents(topic)
        for partition, extent in extents.items():
            held = present.get(partition, range(0))
            require(
                not extent or (held.start <= extent.start and extent.stop <= held.stop),
                f"'{topic}' does not hold the records that this state replays",
            )
