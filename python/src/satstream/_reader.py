"""Reads raw records at given offsets."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping
from typing import Any

from confluent_kafka import KafkaError, KafkaException, TopicPartition

from ._cluster import Cluster, Extents, closing
from ._errors import SatstreamError, log, require

_POLL_SECONDS = 0.1
_POLL_RECORDS = 256
# A producer that follows a reader waits for its commits, so they must be frequent.
_COMMIT_SECONDS = 0.1
_OFFSET_IS_GONE = (KafkaError._AUTO_OFFSET_RESET, KafkaError.OFFSET_OUT_OF_RANGE)
_SILENCE_SECONDS = 2
_DELETED = (KafkaError.UNKNOWN_TOPIC_OR_PART, KafkaError._UNKNOWN_PARTITION)
_FATAL = (
    KafkaError.TOPIC_AUTHORIZATION_FAILED,
    KafkaError._NOT_IMPLEMENTED,
    KafkaError._BAD_COMPRESSION,
    KafkaError._FATAL,
)


def _polls(cluster: Cluster, consumer: Any, topic: str) -> Iterator[list[Any]]:
    """Each poll waits for its first message only."""
    heard = time.monotonic()
    while True:
        first = consumer.poll(_POLL_SECONDS)
        if first is not None:
            heard = time.monotonic()
        elif time.monotonic() > heard + _SILENCE_SECONDS:
            cluster.require_host()
            _require_topic(consumer, topic)
            heard = time.monotonic()
        yield [] if first is None else [first, *consumer.consume(_POLL_RECORDS, 0)]


def _require_topic(consumer: Any, topic: str) -> None:
    """To a consumer, a topic that was deleted only looks quiet."""
    try:
        error = consumer.list_topics(topic, timeout=1).topics[topic].error
    except KafkaException:
        # An outage, which is waited out.
        return
    if error and error.code() in _DELETED:
        _check(error, topic)


def _places(topic: str, offsets: Mapping[int, int]) -> list[Any]:
    return [TopicPartition(topic, p, offset) for p, offset in offsets.items()]


def _check(error: Any, topic: str) -> None:
    """librdkafka gets over the other errors by itself."""
    require(error.code() not in _DELETED, f"'{topic}' has been deleted")
    require(error.code() not in _FATAL, f"cannot read '{topic}': {error.str()}")


def read_extents(
    cluster: Cluster, consumer: Any, topic: str, extents: Extents
) -> Iterator[Any]:
    """The messages at these offsets. It is an error if some have been deleted."""
    ends = {partition: extent.stop for partition, extent in extents.items() if extent}
    consumer.assign(_places(topic, {p: extents[p].start for p in ends}))
    polls = _polls(cluster, consumer, topic)
    while ends:
        for message in next(polls):
            partition, error = message.partition(), message.error()
            if error and error.code() in _OFFSET_IS_GONE:
                raise SatstreamError(
                    f"'{topic}' no longer holds the records that are being read;"
                    " a topic that is made with `produce --count` keeps them for good"
                )
            if error and error.code() != KafkaError._PARTITION_EOF:
                _check(error, topic)
            elif partition in ends:
                if not error and message.offset() < ends[partition]:
                    yield message
                if error or message.offset() + 1 >= ends[partition]:
                    del ends[partition]
    # Otherwise it would go on fetching.
    consumer.unassign()


def follow_topic(
    cluster: Cluster, topic: str, start: Mapping[int, int], group: str | None
) -> Iterator[Any]:
    """Messages for ever, and None after each poll so that the caller can give up.

    If there is a group, it is told how far this reader is.
    """
    with closing(cluster.consumer({"group.id": group} if group else {})) as consumer:
        offsets = _assign(cluster, consumer, topic, start)
        committed = 0.0
        for messages in _polls(cluster, consumer, topic):
            is_overtaken = False
            for message in messages:
                error = message.error()
                if not error:
                    yield message
                    offsets[message.partition()] = message.offset() + 1
                elif error.code() == KafkaError._PARTITION_EOF:
                    # Past the markers of transactions, which would count as lag.
                    partition = message.partition()
                    offsets[partition] = max(offsets[partition], message.offset())
                else:
                    is_overtaken |= error.code() in _OFFSET_IS_GONE
                    _check(error, topic)
            if is_overtaken:
                offsets = _assign(cluster, consumer, topic, offsets)
            # Even with no progress, since a slower worker may have overwritten it.
            if group and time.monotonic() > committed + _COMMIT_SECONDS:
                consumer.commit(offsets=_places(topic, offsets), asynchronous=True)
                committed = time.monotonic()
            yield None


def _assign(
    cluster: Cluster, consumer: Any, topic: str, wanted: Mapping[int, int]
) -> dict[int, int]:
    offsets = {}
    lost = 0
    for partition, extent in cluster.extents(topic, consumer).items():
        offset = wanted.get(partition, extent.start)
        require(
            offset <= extent.stop,
            f"cannot go on at offset {offset} of '{topic}', whose partition {partition}"
            f" ends at {extent.stop}; is this the cluster that it was read from?",
        )
        offsets[partition] = max(offset, extent.start)
        lost += offsets[partition] - offset
    if lost:
        log.warning("Kafka has deleted about %d unread records of '%s'", lost, topic)
    consumer.assign(_places(topic, offsets))
    return offsets
