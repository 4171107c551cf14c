"""Which records a rank's workers take, and which of them have been delivered."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

from numpy.typing import NDArray

from .._errors import whole_number


class Place(NamedTuple):
    """Where a record stands. A replay has one partition: the order of its epoch."""

    shard: int
    partition: int
    offset: int


class Positions(ABC):
    """How far a rank has got in an epoch."""

    # A worker sees only its own deliveries, so it cannot tell whose turn it is.
    is_of_worker = False

    def deal(self, workers: int) -> None:
        """Says how many workers share the next pass."""

    @abstractmethod
    def deliver(self, place: Place) -> None:
        """Takes the places of a worker in their order."""

    @abstractmethod
    def state(self) -> dict[str, Any]:
        """Only lists and numbers, so that any format can store it."""

    @abstractmethod
    def load(self, state: dict[str, Any]) -> None:
        """Raises a LookupError, TypeError or ValueError for another kind of state."""


class Index(Positions):
    """For a source that is delivered in order, one number says it all."""

    index = 0

    def deliver(self, place: Place) -> None:
        self.index = place.offset + 1

    def state(self) -> dict[str, Any]:
        return {"index": self.index}

    def load(self, state: dict[str, Any]) -> None:
        self.index = whole_number("the state's index", state["index"])


class Offsets(Positions):
    """For each of a rank's shards, the next offset in each partition.

    Blocks of offsets are dealt to the ranks, and a rank's to its shards, of which each
    worker has one. If the number of workers changes, the old shards are kept until the
    new ones have passed them, so that nothing is repeated or skipped.
    """

    def __init__(self, block: int, rank: int, world_size: int) -> None:
        self._block, self._rank, self._world_size = block, rank, world_size
        self._shards: list[dict[int, int]] = [{}]
        self._earlier: list[list[dict[int, int]]] = []
        # The shard whose batch is due, so that a resume keeps the order of batches too.
        self._turn = 0

    def deal(self, workers: int) -> None:
        if workers != len(self._shards):
            self._earlier.append(self._shards)
            self._shards = [self._passed_by_all() for _ in range(workers)]
            self._turn = 0
        passed = self._passed_by_all()
        self._earlier = [
            shards
            for shards in self._earlier
            if any(at > passed.get(p, 0) for s in shards for p, at in s.items())
        ]

    def _passed_by_all(self) -> dict[int, int]:
        shared = set(self._shards[0]).intersection(*self._shards)
        return {p: min(shard[p] for shard in self._shards) for p in shared}

    def shard_of(self, worker: int) -> int:
        return (worker + self._turn) % len(self._shards)

    def start(self, shard: int) -> dict[int, int]:
        return dict(self._shards[shard])

    def share(self, indices: NDArray[Any], rank: int, shard: int) -> NDArray[Any]:
        """Those of a replay's indices that go to a shard of any rank."""
        turn, owner = divmod(indices // self._block, self._world_size)
        is_own = (owner == rank) & (turn % len(self._shards) == shard)
        return indices.compress(is_own)

    def is_due(self, shard: int, partition: int, offset: int) -> bool:
        """Whether a record is this shard's, and has not been delivered before."""
        turn, rank = divmod(offset // self._block + partition, self._world_size)
        if rank != self._rank or turn % len(self._shards) != shard:
            return False
        for shards in self._earlier:
            if offset < shards[turn % len(shards)].get(partition, 0):
                return False
        return offset >= self._shards[shard].get(partition, 0)

    def deliver(self, place: Place) -> None:
        self._shards[place.shard][place.partition] = place.offset + 1
        if not self.is_of_worker:
            self._turn = (place.shard + 1) % len(self._shards)

    def state(self) -> dict[str, Any]:
        layers = [
            [[list(item) for item in sorted(shard.items())] for shard in shards]
            for shards in (*self._earlier, self._shards)
        ]
        return {"offsets": layers, "turn": self._turn}

    def load(self, state: dict[str, Any]) -> None:
        layers = [[dict(shard) for shard in shards] for shards in state["offsets"]]
        *self._earlier, self._shards = layers
        self._turn = state["turn"]
