"""Our codec against Apache's."""

import io
import json

import avro.io
import avro.schema
import numpy as np
import pytest
from harness import SCHEMAS, SOURCE

from satstream import _avro

OWN_SCHEMAS = sorted((SOURCE / "satstream" / "_schemas").glob("*.avsc"))
INTS = {"type": "array", "items": "int"}
NODE = {
    "type": "record",
    "name": "some.Node",
    "fields": [
        {"name": "kind", "type": {"type": "enum", "name": "K", "symbols": ["A", "B"]}},
        {"name": "hash", "type": {"type": "fixed", "name": "H", "size": 2}},
        {"name": "next", "type": ["null", "some.Node"]},
    ],
}


def by_apache(schema, value):
    out = io.BytesIO()
    writer = avro.io.DatumWriter(avro.schema.parse(json.dumps(schema)))
    writer.write(value, avro.io.BinaryEncoder(out))
    return out.getvalue()


@pytest.mark.parametrize(
    "schema, value",
    [
        ("long", -(2**63)),
        ("long", 2**63 - 1),
        ("string", "süß"),
        ("bytes", b"\0\xff"),
        ("double", 0.1),
        (INTS, []),
        (INTS, [0, 63, -64]),
        (INTS, [1, 64, -65, 8192, 0, 2**31 - 1, -(2**31), 5]),
        ({"type": "array", "items": "boolean"}, [True, False]),
        ({"type": "map", "values": "float"}, {"a": 0.5, "b": -2.0}),
        (
            NODE,
            {
                "kind": "B",
                "hash": b"ab",
                "next": {"kind": "A", "hash": b"cd", "next": None},
            },
        ),
    ],
)
def test_it_reads_what_apache_writes(schema, value):
    data = by_apache(schema, value)
    found, end = _avro.reader(schema)(b"?" + data + b"\x80rest", 1)
    assert (found.tolist() if isinstance(found, np.ndarray) else found) == value
    assert end == 1 + len(data)


def test_it_reads_an_array_in_blocks_with_sizes():
    found, _ = _avro.reader(INTS)(bytes([3, 4, 2, 4, 2, 0x80, 1, 0]), 0)
    assert found.tolist() == [1, 2, 64]


@pytest.mark.parametrize("data", [b"\x7e\x02", b"\x02\xff\xff\xff\xff\x7f\x00"])
def test_it_refuses_an_impossible_array(data):
    with pytest.raises(ValueError):
        _avro.reader(INTS)(data, 0)


def test_it_writes_what_apache_does():
    schema = json.loads((SCHEMAS / "PredictionRecord.avsc").read_text())
    record = {field["name"]: field.get("default") for field in schema["fields"]}
    record.update(run="r", dataset="d", split="test", id="ä", step=2**40, instances=7)
    record.update(seconds=1.5, sat_probability=0.25, assignment=[True, False])
    record.update(core_probabilities=[0.5, 1.0], omitted=["assignment"])
    out = bytearray()
    _avro.write(schema, record, out)
    assert out == by_apache(schema, record)


def test_the_schemas_are_copies_of_javas():
    assert len(OWN_SCHEMAS) == 5
    for file in OWN_SCHEMAS:
        assert file.read_text() == (SCHEMAS / file.name).read_text(), file.name
