"""Learns from the stream, and publishes predictions for the evaluator to score.

The model is as small as can be. Each variable takes its commoner sign, and a formula
is called SAT if that violates fewer clauses than is usual on the stream.
"""

import argparse
import time
from collections.abc import Iterator
from itertools import islice

from common import Record, parser, send, serializer
from confluent_kafka import OFFSET_BEGINNING, Consumer, KafkaError, TopicPartition


def read(args: argparse.Namespace, topic: str, to_end: bool) -> Iterator[Record]:
    """Yields committed records: to the end of a dataset's topic, or for ever."""
    codec = serializer(args)
    consumer = Consumer(
        {
            "bootstrap.servers": args.bootstrap_servers,
            "group.id": args.name,
            "enable.auto.commit": False,
            "enable.partition.eof": to_end,
            "isolation.level": "read_committed",
        }
    )
    try:
        partitions = consumer.list_topics(topic, timeout=20).topics[topic].partitions
        if not partitions:
            raise SystemExit(f"there is no topic {topic}")
        consumer.assign(
            [TopicPartition(topic, p, OFFSET_BEGINNING) for p in partitions]
        )
        while True:
            message = consumer.poll(1)
            if message is None:
                continue
            if not message.error():
                yield codec.decode_message(message.value())
            elif message.error().code() == KafkaError._PARTITION_EOF:
                return
            else:
                raise SystemExit(message.error().str())
    finally:
        consumer.close()


def vote(instance: Record) -> tuple[list[bool], float]:
    """The majority assignment, and the share of clauses that it violates."""
    lean = [0] * (instance["variables"] + 1)
    for literal in instance["clauses"]:
        lean[abs(literal)] += 1 if literal > 0 else -1
    violated, holds = 0, False
    for literal in instance["clauses"]:
        if literal == 0:
            violated, holds = violated + (not holds), False
        else:
            holds = holds or (lean[abs(literal)] >= 0) == (literal > 0)
    return [v >= 0 for v in lean[1:]], violated / max(1, instance["clauses"].count(0))


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--dataset", required=True)
    options.add_argument("--name", required=True)
    options.add_argument("--count", type=int, default=1000)
    args = options.parse_args()

    topic = f"satstream.dataset.{args.dataset}.test"
    test = {record["id"]: vote(record) for record in read(args, topic, True)}
    start, total = time.monotonic(), 0.0
    stream = islice(read(args, args.topic, False), args.count)
    for seen, instance in enumerate(stream, 1):
        total += vote(instance)[1]
        if seen % 100 == 0 or seen == args.count:
            point = {"version": 1, "run": args.name, "attempt": 0, "resumed_step": 0}
            point.update(step=seen, instances=seen, seconds=time.monotonic() - start)
            point.update(dataset=args.dataset, split="test")
            predictions = [
                {
                    **point,
                    "id": formula,
                    "sat_probability": 0.75 if share < total / seen else 0.25,
                    "assignment": assignment,
                }
                for formula, (assignment, share) in test.items()
            ]
            send(
                args,
                "satstream.predictions",
                "PredictionRecord",
                args.name,
                predictions,
            )


if __name__ == "__main__":
    main()
