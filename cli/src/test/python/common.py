"""What both scripts share: their options, and Confluent's Avro clients."""

import argparse
from pathlib import Path
from typing import Any, Optional

from confluent_kafka import Producer, avro

SCHEMAS = Path(__file__).resolve().parents[4] / "schemas/src/main/resources/avro"
Record = dict[str, Any]


def parser(description: Optional[str]) -> argparse.ArgumentParser:
    options = argparse.ArgumentParser(description=description)
    options.add_argument("--bootstrap-servers", default="127.0.0.1:9092")
    options.add_argument("--schema-registry", default="http://127.0.0.1:8081")
    options.add_argument("--topic", required=True)
    return options


def serializer(args: argparse.Namespace) -> avro.MessageSerializer:
    registry = avro.CachedSchemaRegistryClient({"url": args.schema_registry})
    return avro.MessageSerializer(registry)


def send(
    args: argparse.Namespace, topic: str, kind: str, key: str, records: list[Record]
) -> None:
    """Writes records of one type. Keys are plain text, so only values are Avro."""
    schema = avro.load(str(SCHEMAS / f"{kind}.avsc"))
    codec = serializer(args)
    # Java's partitioner, so that a key goes where satstream would put it.
    producer = Producer(
        {"bootstrap.servers": args.bootstrap_servers, "partitioner": "murmur2_random"}
    )
    errors = []
    for record in records:
        value = codec.encode_record_with_schema(topic, schema, record)
        producer.produce(topic, value, key, on_delivery=lambda e, _: errors.append(e))
    if producer.flush(30) or any(errors):
        raise SystemExit(f"could not write to {topic}: {set(errors) - {None}}")
