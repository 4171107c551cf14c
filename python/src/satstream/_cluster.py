"""The connection to Kafka and to the registry."""

from __future__ import annotations

import os
import re
import sys
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from threading import Thread, main_thread
from typing import Any

from confluent_kafka import (
    Consumer,
    KafkaError,
    KafkaException,
    Producer,
    TopicPartition,
)

from ._codec import Codec
from ._errors import SatstreamError, log, require
from ._registry import Registry
from ._security import kafka_config, require_supported_login
from ._topics import CLAIMS, group_of

# By partition, the offsets that it holds.
Extents = dict[int, range]

_MAX_RECORD_BYTES = 32 << 20
_MAX_LISTED = 10
_WARN_EVERY_SECONDS = 60
_CLOSE_SECONDS = 3


@contextmanager
def closing(consumer: Any) -> Iterator[Any]:
    """Waits only a while. Once its topic is deleted, an old client never closes."""
    try:
        yield consumer
    finally:
        # No thread can start once Python has begun to exit.
        if sys.is_finalizing() or not main_thread().is_alive():
            consumer.close()
        else:
            closer = Thread(target=consumer.close, daemon=True)
            closer.start()
            closer.join(_CLOSE_SECONDS)


class Cluster:
    """Holds no socket, so it can be copied into a DataLoader's workers."""

    def __init__(
        self, properties: Mapping[str, str], options: Mapping[str, Any], timeout: float
    ) -> None:
        self.timeout = timeout
        # Without the level, librdkafka prints a line for each attempt to connect.
        self._config: dict[str, Any] = {"log_level": 0}
        self._config.update({**kafka_config(properties), **options})
        require_supported_login(self._config)
        self.name = f"Kafka at {self._config['bootstrap.servers']}"
        # The Java process of `satstream.host`, if that is what serves this client.
        self.host_pid: int | None = None
        self._warned = -float("inf")
        registry = Registry(properties, timeout)
        self.codec = Codec(registry)
        self._check()
        registry.check()

    def _check(self) -> None:
        deadline = time.monotonic() + self.timeout
        errors: list[Any] = []
        with closing(self.consumer({"error_cb": errors.append})) as consumer:
            while True:
                try:
                    consumer.list_topics(CLAIMS, timeout=min(1, self.timeout))
                    return
                except KafkaException:
                    consumer.poll(0)
                causes = [e for e in errors if e.code() != KafkaError._ALL_BROKERS_DOWN]
                cause = _plain(causes[-1]) if causes else "it does not answer"
                require(
                    time.monotonic() < deadline
                    and not any(e.code() == KafkaError._AUTHENTICATION for e in causes),
                    f"cannot reach {self.name}: {cause}",
                )

    def require_host(self) -> None:
        """An outage is waited out, but nothing would start that process again."""
        if self.host_pid is not None:
            try:
                os.kill(self.host_pid, 0)
            except OSError:
                raise SatstreamError(
                    "the pipeline of satstream.host has ended"
                ) from None

    def _on_error(self, error: Any) -> None:
        is_down = error.code() == KafkaError._ALL_BROKERS_DOWN
        if is_down and time.monotonic() > self._warned + _WARN_EVERY_SECONDS:
            self._warned = time.monotonic()
            log.warning("satstream cannot reach %s, and waits for it", self.name)

    def _open(self, kind: Any, config: Mapping[str, Any]) -> Any:
        try:
            opened = kind({**self._config, "error_cb": self._on_error, **config})
        except KafkaException as failure:
            cause = _plain(failure.args[0])
            raise SatstreamError(f"bad Kafka settings: {cause}") from None
        if "oauth_cb" in self._config:
            # The function is called only from a poll, and nothing works without it.
            opened.poll(0)
        return opened

    def consumer(self, config: Mapping[str, Any] | None = None) -> Any:
        """It joins no group and commits nothing by itself."""
        defaults = {
            "group.id": group_of(None),
            "enable.auto.commit": False,
            "enable.partition.eof": True,
            "auto.offset.reset": "error",
            "isolation.level": "read_committed",
            # A seek waits for the fetch that is under way.
            "fetch.wait.max.ms": 20,
            # Closing waits so long for a commit during an outage.
            "session.timeout.ms": 6000,
        }
        return self._open(Consumer, {**defaults, **(config or {})})

    def producer(self) -> Any:
        """It keeps records in order, and holds on to them through any outage."""
        config = {
            "enable.idempotence": True,
            "message.timeout.ms": 0,
            "message.max.bytes": _MAX_RECORD_BYTES,
            # Java's, so that a run's records go where its trainer would put them.
            "partitioner": "murmur2_random",
        }
        return self._open(Producer, config)

    def extents(self, topic: str, consumer: Any = None) -> Extents:
        if consumer is None:
            with closing(self.consumer()) as own:
                return self.extents(topic, own)
        try:
            return {
                partition: range(*self._watermarks(consumer, topic, partition))
                for partition in self._partitions(consumer, topic)
            }
        except KafkaException as failure:
            cause = _plain(failure.args[0])
            raise SatstreamError(f"cannot reach {self.name}: {cause}") from None

    def _watermarks(self, consumer: Any, topic: str, partition: int) -> Any:
        place = TopicPartition(topic, partition)
        found = consumer.get_watermark_offsets(place, timeout=self.timeout)
        require(found, f"cannot reach {self.name}: it does not answer")
        return found

    def _partitions(self, consumer: Any, topic: str) -> list[int]:
        found = consumer.list_topics(topic, timeout=self.timeout).topics[topic]
        if found.partitions:
            return sorted(found.partitions)
        if found.error and found.error.code() == KafkaError.TOPIC_AUTHORIZATION_FAILED:
            raise SatstreamError(f"{self.name} does not let this user read '{topic}'")
        names = consumer.list_topics(timeout=self.timeout).topics
        internal = re.compile(r"_|satstream\.(?!instances\.|dataset\..*\.train$)")
        streams = sorted(name for name in names if not internal.match(name))
        raise SatstreamError(
            f"there is no topic '{topic}' in {self.name}; "
            + (
                f"these may hold formulas: {', '.join(streams[:_MAX_LISTED])}"
                if streams
                else "`satstream host` or `satstream produce` makes one"
            )
        )


def _plain(error: Any) -> str:
    """librdkafka's message, without the state of its connection."""
    return re.sub(r"^\S+/\w+: | \(after \d+ms.*", "", error.str())
