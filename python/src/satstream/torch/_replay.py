"""The order of an epoch."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._cluster import Cluster, Extents, closing
from .._errors import require
from .._reader import read_extents

# Seeking is slow, so a window is gathered from a few places only.
_BLOCKS_A_WINDOW = 8
# Reading past so many records costs about as much as seeking.
_MAX_GAP = 1024
_ID = re.compile(rb"(.+)-(\d{1,18})")


class OffsetBlocks:
    """So many offsets each. They serve only the states that began with them.

    The markers of transactions take offsets too, so these blocks depend on when the
    producer committed.
    """

    def __init__(self, topic: str, extents: Extents, window: int) -> None:
        self._topic, size = topic, _block_size(window)
        self._blocks = [
            {partition: extent[at : at + size]}
            for partition, extent in sorted(extents.items())
            for at in range(0, len(extent), size)
        ]

    def __len__(self) -> int:
        return len(self._blocks)

    def read(self, cluster: Cluster, consumer: Any, block: int) -> list[Any]:
        return list(read_extents(cluster, consumer, self._topic, self._blocks[block]))


class RecordBlocks:
    """So many records each, in the order of their ids, such as `train-17`.

    Records with other keys come first, in the order of their partition.
    """

    def __init__(
        self, cluster: Cluster, topic: str, extents: Extents, window: int
    ) -> None:
        """Reads all of the extents once, to learn where each record is."""
        self._topic, self._size = topic, _block_size(window)
        sources: dict[bytes, int] = {}
        fields = array("q")
        with closing(cluster.consumer()) as consumer:
            for message in read_extents(cluster, consumer, topic, extents):
                named = _ID.fullmatch(message.key() or b"")
                name, index = (named[1], int(named[2])) if named else (b"", 0)
                source = sources.setdefault(name, len(sources))
                fields.extend((source, index, message.partition(), message.offset()))
        rows = np.array(fields, np.int64).reshape(-1, 4)
        ranks = np.argsort([sources[name] for name in sorted(sources)])
        order = np.lexsort((rows[:, 3], rows[:, 2], rows[:, 1], ranks[rows[:, 0]]))
        self._places = rows[order, 2:]

    def __len__(self) -> int:
        return -(-len(self._places) // self._size)

    def size(self, block: int) -> int:
        return min(self._size, len(self._places) - block * self._size)

    def read(self, cluster: Cluster, consumer: Any, block: int) -> list[Any]:
        rows = self._places[block * self._size : (block + 1) * self._size]
        places = [(partition, offset) for partition, offset in rows.tolist()]
        found = {
            (message.partition(), message.offset()): message
            for extents in _covering(places)
            for message in read_extents(cluster, consumer, self._topic, extents)
        }
        for partition, offset in places:
            require(
                (partition, offset) in found,
                f"offset {offset} of {self._topic}-{partition} is gone since the replay"
                " began: compaction has removed it. Replay a topic that is kept whole",
            )
        return [found[place] for place in places]


def _covering(places: list[tuple[int, int]]) -> list[Extents]:
    """As few reads as will do. One read takes a range of each partition."""
    reads: list[Extents] = []
    for partition, offset in sorted(places):
        used = sum(partition in extents for extents in reads)
        if used and offset - reads[used - 1][partition].stop <= _MAX_GAP:
            start = reads[used - 1][partition].start
            reads[used - 1][partition] = range(start, offset + 1)
        elif used < len(reads):
            reads[used][partition] = range(offset, offset + 1)
        else:
            reads.append({partition: range(offset, offset + 1)})
    return reads


def _block_size(window: int) -> int:
    return max(1, window // _BLOCKS_A_WINDOW)


def _permutation(size: int, *seed: int) -> list[int]:
    # RandomState, because NumPy promises that it never changes.
    return list(np.random.RandomState(seed).permutation(size).tolist())


def indices(blocks: RecordBlocks, window: int, seed: tuple[int, int]) -> NDArray[Any]:
    """Those that `replay` gives. The window with the short block leaves a gap."""
    sizes = [blocks.size(block) for block in _permutation(len(blocks), *seed)]
    together = window // _block_size(window)
    return np.concatenate(
        [
            at // together * window + np.arange(sum(sizes[at : at + together]))
            for at in range(0, len(sizes), together)
        ]
    )


def replay(
    cluster: Cluster,
    blocks: OffsetBlocks | RecordBlocks,
    window: int,
    seed: tuple[int, int],
    start: int,
) -> Iterator[tuple[int, Any]]:
    """Shuffles the blocks, and then the records within each window.

    Each message comes with its index in the epoch. Indices rise with gaps, and a window
    that ends before `start` is not read.
    """
    order = _permutation(len(blocks), *seed)
    together = window // _block_size(window)
    with closing(cluster.consumer()) as consumer:
        for number in range(start // window, -(-len(blocks) // together)):
            messages = [
                message
                for block in order[number * together : (number + 1) * together]
                for message in blocks.read(cluster, consumer, block)
            ]
            for i, chosen in enumerate(_permutation(len(messages), *seed, number)):
                yield number * window + i, messages[chosen]
