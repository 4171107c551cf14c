"""Turns messages into instances, and reads whole topics and datasets."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ._claims import committed_claims
from ._cluster import Cluster, Extents, closing
from ._errors import BadRecord, SatstreamError, log, require
from ._formulas import Instance
from ._reader import read_extents
from ._topics import HELD_OUT, checked_name, topic_of

_MAX_WARNINGS = 10


class InstanceDecoder:
    """A bad record is an error, unless the user has asked to pass over such."""

    def __init__(self, cluster: Cluster, skips: bool) -> None:
        self._codec = cluster.codec
        self._skips = skips
        self._skipped = 0

    def __call__(self, messages: list[Any]) -> Iterator[Instance | None]:
        """One for each message. A bad one fails only when its turn has come."""
        quick = self._codec.quick_instances([message.value() for message in messages])
        return (found or self._decode(one) for found, one in zip(quick, messages))

    def _decode(self, message: Any) -> Instance | None:
        try:
            return Instance(self._codec.decode(message.value(), "InstanceRecord"))
        except BadRecord as flaw:
            problem = (
                f"bad record at offset {message.offset()} of '{message.topic()}',"
                f" partition {message.partition()}: {flaw}"
            )
        require(self._skips, f"{problem}; skip_bad_records=True passes over it")
        self._skipped += 1
        if self._skipped <= _MAX_WARNINGS or self._skipped % 1000 == 0:
            log.warning("skipping %s (number %d)", problem, self._skipped)
        return None


def read_topic(cluster: Cluster, topic: str, extents: Extents) -> Iterator[Any]:
    with closing(cluster.consumer()) as consumer:
        yield from read_extents(cluster, consumer, topic, extents)


class Dataset:
    """A published benchmark. It never changes, so each split is read once."""

    def __init__(self, cluster: Cluster, name: str) -> None:
        self._cluster, self._name = cluster, checked_name("dataset", name)
        claims = committed_claims(cluster, "dataset/", name)
        others = f"there is {', '.join(sorted(claims))}" if claims else "there is none"
        require(
            name in claims,
            f"there is no dataset '{name}' in {cluster.name}, where {others};"
            " `satstream host` or `satstream publish` makes one",
        )
        settings = claims[name]["settings"]
        self.sizes = {s: int(settings.get(s, 0)) for s in ("train", *HELD_OUT)}
        require(
            claims[name]["progress"] == sum(self.sizes.values()),
            f"dataset '{name}' is not completely published",
        )
        self._splits: dict[str, list[Instance]] = {}

    def split(self, split: str) -> list[Instance]:
        if split not in self._splits:
            self._splits[split] = self._load(split) if self.sizes[split] else []
        return self._splits[split]

    def _load(self, split: str) -> list[Instance]:
        """As the evaluator does, this passes over whatever else is in the topic."""
        topic, size = topic_of(self._name, split), self.sizes[split]
        found: dict[str, Instance] = {}
        for message in read_topic(self._cluster, topic, self._cluster.extents(topic)):
            try:
                record = self._cluster.codec.decode(message.value(), "InstanceRecord")
                if record.get("provenance", {}).get("dataset") == self._name:
                    found.setdefault(record["id"], Instance(record))
            except BadRecord as flaw:
                log.warning(
                    "skipping offset %d of %s: %s", message.offset(), topic, flaw
                )
        if len(found) < size:
            raise SatstreamError(
                f"{topic} holds {len(found)} of its {size} formulas; publish the"
                " benchmark again under another name"
            )
        return list(found.values())[:size]
