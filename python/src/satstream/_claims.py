"""The claims topic, which says what datasets there are and who writes each run."""

from __future__ import annotations

import time
import uuid
from collections.abc import Iterable
from typing import Any

from confluent_kafka import OFFSET_END, TopicPartition

from ._cluster import Cluster, closing
from ._codec import Record
from ._errors import BadRecord, SatstreamError, require
from ._reader import read_extents
from ._topics import CLAIMS

# A Java run has a random token here, so neither kind can take over the other.
_LINEAGE = "python"
# A writer that has died may leave a transaction open, which would hide all after it.
UNCOMMITTED = {"isolation.level": "read_uncommitted"}
# Kafka ends a dead writer's transaction after 30 s.
_SETTLING_SECONDS = 40


def _decoded(cluster: Cluster, value: bytes) -> Record:
    try:
        return cluster.codec.decode(value, "ClaimRecord")
    except BadRecord as flaw:
        raise SatstreamError(
            f"cannot read {CLAIMS}: {flaw}; is this the cluster's own registry?"
        ) from None


def committed_claims(cluster: Cluster, prefix: str, name: str) -> dict[str, Record]:
    """Waits only while an open transaction may hide a newer claim of that name."""
    newest = _read_claims(cluster, prefix, UNCOMMITTED).get(name)
    with closing(cluster.consumer(UNCOMMITTED)) as consumer:
        end = cluster.extents(CLAIMS, consumer)[0].stop
    deadline = time.monotonic() + _SETTLING_SECONDS
    while True:
        is_settled = cluster.extents(CLAIMS)[0].stop >= end
        claims = _read_claims(cluster, prefix, {})
        is_known = _meaning(claims.get(name)) == _meaning(newest)
        if is_settled or is_known or time.monotonic() > deadline:
            return claims
        time.sleep(0.25)


def _meaning(claim: Record | None) -> object:
    return claim and (claim["progress"], claim["settings"])


def _read_claims(
    cluster: Cluster, prefix: str, config: dict[str, str]
) -> dict[str, Record]:
    """The newest claims whose keys begin so, by the rest of the key."""
    with closing(cluster.consumer(config)) as consumer:
        extents = cluster.extents(CLAIMS, consumer)
        messages = read_extents(cluster, consumer, CLAIMS, extents)
        newest = {(m.key() or b"").decode("latin1"): m.value() for m in messages}
    return {
        key[len(prefix) :]: _decoded(cluster, value)
        for key, value in newest.items()
        if key.startswith(prefix) and value is not None
    }


class RunClaim:
    """This process's hold on a run. Of two that write one, the later attempt wins."""

    def __init__(self, cluster: Cluster, run: str) -> None:
        self.key = f"run/{run}"
        self._cluster = cluster
        self._owner = str(uuid.uuid4())
        last = _read_claims(cluster, self.key, UNCOMMITTED).get("", {})
        settings = last.get("settings", {})
        require(
            settings.get("lineage", _LINEAGE) == _LINEAGE,
            f"the Java trainer has a run named '{run}' here; choose another name",
        )
        self.attempt: int = last.get("attempt", 0) + 1
        self.last_step: int = last.get("progress", 0)
        self.last_seconds = float(settings.get("seconds", 0))
        self._sequence: int = last.get("sequence", 0)

    def next_record(self, step: int, seconds: float) -> Record:
        self._sequence += 1
        return {
            "owner": self._owner,
            "attempt": self.attempt,
            "sequence": self._sequence,
            "progress": step,
            "settings": {"lineage": _LINEAGE, "seconds": repr(seconds)},
        }

    @staticmethod
    def watch(consumer: Any) -> None:
        """A rival renews its claim every few seconds, so only new ones are read."""
        consumer.assign([TopicPartition(CLAIMS, 0, OFFSET_END)])

    def is_lost_to(self, messages: Iterable[Any]) -> bool:
        claims = (
            _decoded(self._cluster, message.value())
            for message in messages
            if not message.error()
            and message.key() == self.key.encode()
            and message.value() is not None
        )
        own = (self.attempt, self._owner)
        return any((claim["attempt"], claim["owner"]) > own for claim in claims)
