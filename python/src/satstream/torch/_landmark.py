"""Tells a topic from another that was made later under the same name.

Older Kafka clients know no topic ids, so a state names one of the topic's records.
"""

from __future__ import annotations

import re
from typing import Any

from .._cluster import Cluster, Extents, closing
from .._reader import read_extents

# The record's partition, offset, time and key.
Landmark = list[Any]

_GENERATED_ID = re.compile(r"([0-9a-f]{16})-\d+")


def first_landmark(cluster: Cluster, topic: str, extents: Extents) -> Landmark | None:
    with closing(cluster.consumer()) as consumer:
        for partition, extent in sorted(extents.items()):
            for message in read_extents(cluster, consumer, topic, {partition: extent}):
                key = (message.key() or b"").decode("latin1")
                return [partition, message.offset(), message.timestamp()[1], key]
    return None


def has_landmark(cluster: Cluster, topic: str, landmark: Landmark) -> bool:
    """Once retention has removed it, the stream's id must do."""
    partition, offset, _, key = landmark
    extent = cluster.extents(topic).get(partition, range(0))
    rest = {partition: range(max(offset, extent.start), extent.stop)}
    found = first_landmark(cluster, topic, rest)
    if offset >= extent.start:
        return found == list(landmark)
    ids = [_GENERATED_ID.fullmatch(one) for one in (key, found[3] if found else "")]
    return len({match[1] for match in ids if match}) < 2
