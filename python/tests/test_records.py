"""The decoder of many records, against the general one."""

import random

import pytest

from satstream import Instance, _java, _records
from satstream._generate import Share
from satstream._errors import BadRecord


@pytest.fixture(scope="module")
def bodies(saved, folder):
    """Generated and real, with numbers of one to ten bytes."""
    share = [str(number) for number in Share(first=1 << 40, end=(1 << 40) + 12)]
    options = f"--profile={saved}", "--variables=5-300", f"--seed={-(2**63)}"
    generated = _java.run(["generate", *options, *share], "generating")[1:]
    return generated + _java.run(["splits", str(folder)], "reading")[:12]


def fields(instance):
    names = "id file variables satisfiable clauses witness core".split()
    return instance and [getattr(instance, name) for name in names]


def slowly(body):
    try:
        record, end = _records._own_reader()(body, 0)
        return Instance(record) if end == len(body) and record["version"] < 2 else None
    except (BadRecord, LookupError, ValueError):
        return None


def test_it_decodes_every_ordinary_record(bodies):
    quick = _records.decode_ordinary(bodies)
    assert len(quick) == 24 and all(quick)
    assert list(map(fields, quick)) == [fields(slowly(body)) for body in bodies]


def damaged(body, rng):
    # The middle is nearly all literals, and the structure is near the ends.
    at = rng.choice(
        [rng.randrange(30), -rng.randrange(1, 90), rng.randrange(len(body))]
    )
    new = rng.choice(
        [b"", b"\0", b"\1", b"\2", b"\x80", b"\xff" * 12, rng.randbytes(1)]
    )
    return body[:at] + new + body[at:][rng.choice([0, 1, 1, 1, len(body)]) :]


def test_damage_never_gives_another_instance_or_harms_a_neighbour(bodies):
    rng, expected, refused = random.Random(0), [fields(slowly(x)) for x in bodies], 0
    for _ in range(100):
        broken = [damaged(body, rng) for body in bodies]
        quick = _records.decode_ordinary(
            [x for pair in zip(broken, bodies) for x in pair]
        )
        assert list(map(fields, quick[1::2])) == expected
        for instance, body in zip(quick[::2], broken):
            assert instance is None or fields(instance) == fields(slowly(body))
            refused += instance is None
    assert 1000 < refused < 2400
