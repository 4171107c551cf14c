"""Writes a run's records."""

from __future__ import annotations

import time
from typing import Any

from confluent_kafka import KafkaException

from ._cluster import Cluster
from ._codec import Record
from ._errors import SatstreamError, require
from ._topics import CLAIMS, PREDICTIONS, RUNS, STEPS

_KINDS = {
    CLAIMS: "ClaimRecord",
    RUNS: "RunRecord",
    STEPS: "StepRecord",
    PREDICTIONS: "PredictionRecord",
}


class Sender:
    """Sends in the background, so that training need not wait. Thread-safe."""

    def __init__(self, cluster: Cluster) -> None:
        self._cluster = cluster
        for topic, kind in _KINDS.items():
            cluster.codec.register(topic, kind)
        self._producer = cluster.producer()
        self._refusal: str | None = None

    def _on_delivery(self, error: Any, message: Any) -> None:
        if error:
            self._refusal = (
                f"Kafka refused a record of {message.topic()}: {error.str()}"
            )

    def send(self, topic: str, key: str, record: Record) -> None:
        value = self._cluster.codec.encode(topic, record)
        # All readers of claims take them from partition 0, however the topic was made.
        options: dict[str, Any] = {"partition": 0} if topic == CLAIMS else {}
        options["on_delivery"] = self._on_delivery
        while True:
            try:
                self._producer.produce(topic, value, key, **options)
                break
            except BufferError:
                self._cluster.require_host()
                self._producer.poll(0.1)
            except KafkaException as failure:
                cause = failure.args[0].str()
                raise SatstreamError(f"cannot write to {topic}: {cause}") from None
        self._producer.poll(0)
        require(self._refusal is None, str(self._refusal))

    def flush(self) -> None:
        deadline = time.monotonic() + self._cluster.timeout
        # In short waits, since Ctrl-C cannot interrupt one.
        while waiting := self._producer.flush(0.2):
            self._cluster.require_host()
            require(
                time.monotonic() < deadline,
                f"cannot reach {self._cluster.name}; {waiting} records are not written",
            )
        require(self._refusal is None, str(self._refusal))
