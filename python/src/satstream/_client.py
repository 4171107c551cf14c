"""The way in to a cluster."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from typing import Any

from ._cluster import Cluster, Extents
from ._errors import require
from ._formulas import Instance
from ._instances import InstanceDecoder, read_topic
from ._reader import follow_topic
from ._records import chunks
from ._run import Run
from ._settings import client_properties
from ._topics import group_of, is_dataset


class Client:
    """A satstream cluster. With no arguments, the one that runs in ~/.satstream.

    The first five arguments are the commands' options of the same names. As there, one
    that is left out comes from its SATSTREAM_* variable, or else from the config file.
    `kafka_options` go to librdkafka as they are. `timeout` is how many seconds a
    service may take to answer.
    """

    def __init__(
        self,
        bootstrap_servers: str | None = None,
        schema_registry: str | None = None,
        *,
        home: str | os.PathLike[str] | None = None,
        config: str | os.PathLike[str] | None = None,
        client_config: str | os.PathLike[str] | None = None,
        kafka_options: Mapping[str, Any] | None = None,
        timeout: float = 10,
    ) -> None:
        require(timeout > 0, "timeout must be above 0")
        properties = client_properties(
            {
                "bootstrap_servers": bootstrap_servers,
                "schema_registry": schema_registry,
                "home": home,
                "config": config,
                "client_config": client_config,
            }
        )
        self._cluster = Cluster(properties, kafka_options or {}, timeout)
        # The topics that are read, and whether they are followed. A run shows them.
        self._topics: dict[str, bool] = {}
        self._run_name: str | None = None

    def instances(
        self, topic: str, follow: bool = False, *, skip_bad_records: bool = False
    ) -> Iterator[Instance]:
        """A topic from its start to its present end, or with `follow` for ever."""
        extents = self._open(topic, follow)
        decode = InstanceDecoder(self._cluster, skip_bad_records)
        messages = (
            self._follow(topic, {})
            if follow
            else read_topic(self._cluster, topic, extents)
        )
        decoded = (x for chunk in chunks(messages, len) for x in decode(chunk))
        return (instance for instance in decoded if instance is not None)

    def run(
        self,
        name: str,
        dataset: str | None = None,
        *,
        settings: Mapping[str, object] | None = None,
        resumed_step: int | None = None,
    ) -> Run:
        """Starts a run, or resumes the one of that name.

        `dataset` is the published benchmark that it is scored on. The dashboard shows
        where the `settings` of two runs differ. A resume withdraws the points after
        `resumed_step`, or by default those from the first step that it reports.
        """
        run = Run(
            self._cluster, name, dataset, settings or {}, resumed_step, self._topics
        )
        self._run_name = name
        return run

    def _open(self, topic: str, follow: bool) -> Extents:
        require(
            not (follow and is_dataset(topic)),
            f"'{topic}' is a dataset's split and never grows; use follow=False",
        )
        extents = self._cluster.extents(topic)
        self._topics[topic] = follow
        return extents

    def _follow(self, topic: str, start: Mapping[int, int]) -> Iterator[Any]:
        # A generator, so that the run is the one at the time of the first record.
        yield from follow_topic(self._cluster, topic, start, group_of(self._run_name))
