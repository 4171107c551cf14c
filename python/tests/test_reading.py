"""Instances from topics, and the same instances as files."""

import pickle
from itertools import islice
from pathlib import Path
from subprocess import PIPE, STDOUT
from threading import Timer

import pytest
from confluent_kafka import Producer
from harness import dimacs_clauses, start_python
from outside_writer import OutsideWriter

from satstream import Formula, SatstreamError
from satstream._topics import CLAIMS


def test_witnesses_satisfy_their_formulas(fixed):
    assert len({instance.id for instance in fixed}) == 600
    assert sum(instance.satisfiable for instance in fixed) == 300
    for instance in fixed:
        assert (instance.witness is None) == (not instance.satisfiable)
        assert (instance.core is None) == instance.satisfiable
        if instance.satisfiable:
            assert len(instance.witness) == instance.variables
            for clause in instance.clauses:
                assert any(instance.witness[abs(x) - 1] == (x > 0) for x in clause)


def test_an_export_has_the_same_formulas_and_g4satbenchs_labels(host, fixed, tmp_path):
    host.run("export --topic fixed --g4satbench --cores --out", tmp_path / "out")
    by_clauses = {str(instance.clauses): instance for instance in fixed}
    for label, ending in ("sat", "assignment"), ("unsat", "core_variable"):
        files = list((tmp_path / "out" / label).glob("*.cnf"))
        assert len(files) == 300
        for file in files:
            instance = by_clauses.pop(str(dimacs_clauses(file)))
            labels = file.with_name(f"{file.stem}_{ending}.pkl").read_bytes()
            assert pickle.loads(labels) == (instance.witness or instance.core_variables)
            if label == "unsat":
                core = file.with_suffix(".core").read_text().split()
                assert [int(place) for place in core] == instance.core


def test_a_followed_topic_goes_past_its_present_end(client):
    present = sum(1 for _ in client.instances("live"))
    followed = islice(client.instances("live", follow=True), present + 500)
    assert len({instance.id for instance in followed}) == present + 500


def test_a_missing_topic_or_dataset_is_named_with_those_that_exist(client):
    with pytest.raises(SatstreamError, match="no topic 'lvie' .*live"):
        client.instances("lvie")
    with pytest.raises(SatstreamError, match="no dataset 'hard' .*there is easy"):
        client.run("run", dataset="hard")
    with pytest.raises(SatstreamError, match="never grows"):
        client.instances("satstream.dataset.easy.train", follow=True)


def test_a_formula_checks_its_literals():
    assert Formula(3, [(1, -3), (), [2]]).clauses == [[1, -3], [], [2]]
    for clauses in [[4]], [[1, 0]]:
        with pytest.raises(SatstreamError):
            Formula(3, clauses)


def test_an_added_field_is_passed_over_and_a_newer_version_refused(client, name):
    writer = OutsideWriter(client, name)
    writer.record()
    assert [x.clauses for x in client.instances(name)] == [[[1, -2]]]
    writer.record(version=2)
    for skips in False, True:
        with pytest.raises(SatstreamError, match="version 2.*upgrade satstream"):
            list(client.instances(name, skip_bad_records=skips))


def test_a_bad_record_is_an_error_unless_it_is_skipped(client, name, caplog):
    writer = OutsideWriter(client, name)
    writer.record(clauses=[3, 0])
    writer.raw(b"not Avro")
    writer.raw(b"\0\0\0\x7f\x7f?")
    writer.record(id="good")
    with pytest.raises(SatstreamError, match="offset 0 .*beyond its 2 variables"):
        list(client.instances(name))
    assert [x.id for x in client.instances(name, skip_bad_records=True)] == ["good"]
    assert "wire format" in caplog.text and "no schema with id" in caplog.text


@pytest.mark.parametrize("follow", [False, True])
def test_a_topic_that_is_deleted_under_its_reader_is_an_error(host, name, follow):
    host.run(f"produce --topic {name} --count 300 --profile", host.profile)
    script = Path(__file__).with_name("waiting_reader.py")
    pipes = {"stdin": PIPE, "stdout": PIPE, "stderr": STDOUT, "text": True}
    with start_python(script, host.home, name, follow, **pipes) as reader:
        try:
            assert reader.stdout.readline() == "reading\n"
            host.run("delete --yes --stream", name)
            output, _ = reader.communicate("\n", timeout=40)
        finally:
            reader.kill()
    assert f"SatstreamError: '{name}' has been deleted" in output


def test_a_claim_that_was_never_committed_makes_no_dataset(client, name):
    cluster = client._cluster
    claim = {"owner": "-", "attempt": 1, "sequence": 1, "progress": 4}
    cluster.codec.register(CLAIMS, "ClaimRecord")
    value = cluster.codec.encode(CLAIMS, {**claim, "settings": {"test": "4"}})
    producer = Producer({**cluster._config, "transactional.id": name})
    producer.init_transactions()
    producer.begin_transaction()
    producer.produce(CLAIMS, value, f"dataset/{name}")
    producer.flush()
    Timer(1, producer.abort_transaction).start()
    with pytest.raises(SatstreamError, match=f"there is no dataset '{name}'"):
        client.run(name, dataset=name)
