"""Confluent's framing: a zero byte, the schema's id in four bytes, then Avro binary."""

from __future__ import annotations

import json
import struct
from typing import Any

from . import _avro, _records
from ._errors import BadRecord, SatstreamError
from ._formulas import Instance
from ._registry import Registry

Record = dict[str, Any]

_HEADER = struct.Struct(">bi")
# Of every type of record that this package reads or writes.
_FORMAT_VERSION = 1
_DECODING_FAULTS = (LookupError, ValueError, TypeError, struct.error, RecursionError)


class Codec:
    """Decodes with the writer's own schema, so an added field does no harm."""

    def __init__(self, registry: Registry) -> None:
        self._registry = registry
        self._readers: dict[tuple[bytes, str], _avro.Reader] = {}
        self._writers: dict[str, tuple[bytes, Any]] = {}
        # The headers that stand for our InstanceRecord, with the nulls that a record
        # of an earlier release lacks at its end.
        self._own_headers: dict[bytes, bytes] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        # The readers are closures. A DataLoader's worker makes its own.
        return Codec, (self._registry,)

    def register(self, topic: str, kind: str) -> None:
        """Says which type of record `encode` writes to a topic."""
        text = _records.schema_text(kind)
        schema_id = self._registry.id_of(f"{topic}-value", text)
        self._writers[topic] = _HEADER.pack(0, schema_id), json.loads(text)

    def encode(self, topic: str, record: Record) -> bytes:
        header, schema = self._writers[topic]
        out = bytearray(header)
        _avro.write(schema, record, out)
        return bytes(out)

    def decode(self, value: bytes | None, kind: str) -> Record:
        if value is None or len(value) < _HEADER.size or value[0] != 0:
            raise BadRecord(
                "it is not in Confluent's wire format; a schema id in a header is not"
                " supported"
            )
        header = value[: _HEADER.size]
        record: Record
        try:
            read = self._readers.get((header, kind)) or self._reader(header, kind)
            record, end = read(value, _HEADER.size)
            if end != len(value):
                raise ValueError("its length is wrong")
            is_newer = record.get("version", 1) > _FORMAT_VERSION
        except _DECODING_FAULTS as fault:
            raise BadRecord(f"it does not decode as {kind}: {fault}") from None
        if is_newer:
            raise SatstreamError(
                f"a record has format version {record['version']}, but this package"
                f" reads {kind} up to version {_FORMAT_VERSION}; upgrade satstream"
            )
        return record

    def quick_instances(self, values: list[bytes | None]) -> list[Instance | None]:
        """The ordinary records at once. None stands for one that needs `decode`."""
        own, size = self._own_headers, _HEADER.size
        bodies = [
            x[size:] + own[x[:size]] if x and x[:size] in own else b"" for x in values
        ]
        return _records.decode_ordinary(bodies)

    def _reader(self, header: bytes, kind: str) -> _avro.Reader:
        schema = json.loads(self._registry.schema(_HEADER.unpack(header)[1]))
        name = schema["name"].rpartition(".")[2]
        if name != kind:
            raise BadRecord(f"expected {kind} but found {name}")
        self._readers[header, kind] = _avro.reader(schema)
        if (missing := _records.missing_fields(schema)) is not None:
            self._own_headers[header] = bytes(missing)
        return self._readers[header, kind]
