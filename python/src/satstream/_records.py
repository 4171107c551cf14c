"""Decodes many instance records at once, which is several times faster.

All of such a record is variable-length integers, if ASCII text and booleans count as
integers of one byte. So one pass of NumPy decodes the numbers of all records, and each
field is then read for all of them together. Whatever is not plain goes to the general
decoder, which also gives the errors.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _avro
from ._formulas import Instance

# The arrays that are made of so many bytes stay in the processor's cache.
_CHUNK_BYTES = 1 << 17
_MIN_RECORDS = 8
_MAX_LONG_BYTES = 10
_OPTIONAL_LAST_FIELDS = 3
# No count or literal needs more.
_DECODED_BYTES = 4

Ints = NDArray[Any]
T = TypeVar("T")


def schema_text(kind: str) -> str:
    return (Path(__file__).with_name("_schemas") / f"{kind}.avsc").read_text()


def _layout(schema: Any) -> Any:
    """A schema without what has no bearing on its bytes."""
    if isinstance(schema, dict):
        return {k: _layout(v) for k, v in schema.items() if k not in ("doc", "default")}
    return [_layout(part) for part in schema] if isinstance(schema, list) else schema


@cache
def _own_schema() -> Any:
    return _layout(json.loads(schema_text("InstanceRecord")))


@cache
def _own_reader() -> _avro.Reader:
    return _avro.reader(_own_schema())


def missing_fields(schema: Any) -> int | None:
    """How many of the optional last fields an earlier form of our schema lacks."""
    given, own = _layout(schema), _own_schema()
    missing = len(own["fields"]) - len(given["fields"])
    is_own = given == {**own, "fields": own["fields"][: len(given["fields"])]}
    return missing if is_own and missing <= _OPTIONAL_LAST_FIELDS else None


def _numbers(raw: NDArray[np.uint8]) -> tuple[Ints, Ints, Ints]:
    """All numbers, the place of each one's last byte, and those too long to decode."""
    goes_on = raw >= 128
    ends = np.flatnonzero(~goes_on)
    codes = raw.take(ends).astype(np.int32)
    # The last byte has the highest bits, so the longer numbers are read backwards.
    longer = np.flatnonzero(goes_on.take(ends - 1))
    at = ends[longer] - 1
    for _ in range(_DECODED_BYTES - 1):
        codes[longer] = codes[longer] << 7 | raw[at] & 127
        has_more = goes_on[at - 1]
        longer, at = longer[has_more], at[has_more] - 1
    return (codes >> 1) ^ -(codes & 1), ends, longer


class _Fields:
    """A place in each record. A read moves those for which `where` holds."""

    def __init__(self, bodies: list[bytes]) -> None:
        # The zeros keep each record's last number from running into the next record.
        self.data = b"\0".join([b"", *bodies, b""])
        raw = np.frombuffer(self.data, np.uint8)
        self.numbers, self._ends, self._undecoded = _numbers(raw)
        sizes = np.array([len(body) + 1 for body in bodies])
        self._stops = np.cumsum(sizes)
        self._at = np.searchsorted(self._ends, self._stops - sizes) + 1
        self.is_plain = np.ones(len(bodies), bool)

    def _byte(self) -> Ints:
        byte: Ints = self._ends.take(self._at - 1, mode="clip") + 1
        return byte

    def _skip(self, numbers: Any) -> None:
        self._at = self._at + numbers

    def skip_long(self, where: Any = True) -> None:
        start, at = self._byte(), self._at
        self._skip(where)
        self.is_plain &= self._byte() <= np.minimum(
            start + _MAX_LONG_BYTES, self._stops
        )
        if len(self._undecoded):
            self._undecoded = np.setdiff1d(self._undecoded, at[self.is_plain & where])

    def count(self, where: Any = True, below: int = 1 << 30) -> Ints:
        value: Ints = self.numbers.take(self._at, mode="clip") * where
        self._skip(where)
        self.is_plain &= (value >= 0) & (value < below)
        return value

    def array(self, where: Any = True, of_booleans: Any = False) -> tuple[Ints, Ints]:
        """Of one block. Its start and its end among the numbers."""
        count = self.count(where)
        start, byte = self._at, self._byte()
        self._skip(count)
        self.is_plain &= ~(of_booleans & (self._byte() != byte + count))
        self.count(count > 0, below=1)
        return start, start + count

    def text(self, where: Any = True) -> tuple[Ints, Ints]:
        """Of ASCII. Its start and its end in the data."""
        size = self.count(where)
        start = self._byte()
        self._skip(size)
        self.is_plain &= self._byte() == start + size
        return start, start + size

    def finish(self) -> None:
        self.is_plain &= self._byte() == self._stops
        self.is_plain[np.searchsorted(self._stops, self._ends[self._undecoded])] = False

    def reduce(self, how: Any, values: Ints, span: tuple[Ints, Ints]) -> Ints:
        """For each record, over its span. The result for an empty span is arbitrary."""
        bounds = np.column_stack(span)[self.is_plain].ravel()
        found = np.zeros(len(self.is_plain), np.int64)
        if len(bounds):
            found[self.is_plain] = how.reduceat(values, bounds, dtype=np.int32)[::2]
        return found


def decode_ordinary(bodies: list[bytes]) -> list[Instance | None]:
    """Records of this release's schema. None stands for any that is not plain."""
    if len(bodies) < _MIN_RECORDS:
        return [None] * len(bodies)
    fields = _Fields(bodies)
    fields.count(below=2)  # The format's version.
    name = fields.text()
    variables = fields.count()
    literals = fields.array()
    is_sat = fields.count(below=2) == 0
    certificate = fields.count(below=3)
    proof = fields.array(certificate > 0, of_booleans=certificate == 1)
    is_planted = fields.count(below=2) == 1
    fields.array(is_planted, of_booleans=True)
    is_imported = fields.count(below=2) == 1
    fields.text()  # The profile or the dataset.
    fields.text()  # The generator or the split.
    file = fields.text(is_imported)
    fields.skip_long(~is_imported)  # The seed.
    fields.skip_long()  # The index.
    has_core = fields.count(below=2) == 1
    core = fields.array(has_core)
    has_backbone = fields.count(below=2) == 1
    backbone = fields.array(has_backbone)
    has_conflicts = fields.count(below=2) == 1
    conflicts = np.where(has_conflicts, fields.count(has_conflicts), -1)
    fields.finish()

    # The checks of an Instance.
    numbers, has_witness = fields.numbers, is_sat & (certificate == 1)
    magnitudes = np.abs(numbers)
    largest = fields.reduce(np.maximum, magnitudes, literals)
    if (is_checked := backbone[1] > backbone[0]).any():
        least, most = (
            fields.reduce(how, magnitudes, backbone) for how in (np.minimum, np.maximum)
        )
        fields.is_plain &= ~is_checked | ((least > 0) & (most <= variables))
    clauses = fields.reduce(np.add, numbers == 0, literals)
    is_in_range = (fields.reduce(np.minimum, numbers, core) >= 0) & (
        fields.reduce(np.maximum, numbers, core) < clauses
    )
    fields.is_plain &= (
        (literals[1] > literals[0])
        & (numbers.take(literals[1] - 1, mode="clip") == 0)
        & (largest <= variables)
        & (~has_witness | (proof[1] - proof[0] == variables))
        & (~has_core | (is_in_range & ~is_sat))
    )

    columns = (
        *(fields.is_plain, is_sat, certificate, has_core, has_backbone, is_imported),
        *(variables, conflicts, *name, *file, *literals, *proof, *core, *backbone),
    )
    rows = np.column_stack(columns).tolist()
    return [_instance(fields, row) if plain else None for plain, *row in rows]


def _instance(fields: _Fields, row: list[int]) -> Instance:
    # `at` has the start and end of the id, file, literals, proof, core and backbone.
    sat, certificate, core, backbone, real, variables, conflicts, *at = row
    data, numbers = fields.data, fields.numbers
    instance = Instance.__new__(Instance)
    instance.id = data[at[0] : at[1]].decode()
    instance.file = data[at[2] : at[3]].decode() if real else None
    instance.variables, instance.satisfiable = variables, sat == 1
    instance.conflicts = None if conflicts < 0 else conflicts
    # Copies, so that an instance that is kept does not keep all the others' numbers.
    instance.literals = numbers[at[4] : at[5]].copy()
    proof = numbers[at[6] : at[7]]
    instance._witness = proof.astype(bool) if sat and certificate == 1 else None
    instance._proof = proof.copy() if certificate == 2 else None
    instance._core = numbers[at[8] : at[9]].copy() if core else None
    instance._backbone = numbers[at[10] : at[11]].copy() if backbone else None
    return instance


def chunks(items: Iterable[T | None], size: Callable[[T], int]) -> Iterator[list[T]]:
    """As many as are best decoded at once. A None ends a chunk, so that none waits."""
    chunk: list[T] = []
    total = 0
    for item in items:
        if item is not None:
            chunk.append(item)
            total += size(item) + 1
        if chunk and (item is None or total >= _CHUNK_BYTES):
            yield chunk
            chunk, total = [], 0
    if chunk:
        yield chunk


def decode_own(bodies: list[bytes]) -> list[Instance]:
    """What the Java child process has written."""
    return [
        instance or Instance(_own_reader()(body, 0)[0])
        for chunk in chunks(bodies, len)
        for instance, body in zip(decode_ordinary(chunk), chunk)
    ]
