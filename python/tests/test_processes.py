"""How the Java child process ends, and what is said when it cannot start."""

import os
import pickle
import signal
import sys
from contextlib import suppress
from itertools import islice
from pathlib import Path
from subprocess import PIPE
from urllib import request

import pytest
from harness import TIMEOUT, descendants, eventually, is_running, javas, start_python

import satstream
from satstream import Prediction, SatstreamError, _java
from satstream._progress import Progress
from satstream.torch import DataLoader, InstanceDataset


@pytest.fixture
def busy(saved):
    """A script, and its two Java processes."""
    script = Path(__file__).with_name("busy_script.py")
    options = {"stdout": PIPE, "stderr": PIPE, "text": True, "start_new_session": True}
    with start_python(script, saved, **options) as process:
        try:
            assert process.stdout.readline() == "busy\n"
            # It shows its progress after a while.
            assert any(line.startswith("predicting (") for line in process.stderr)
            children = javas(process.pid)
            assert len(children) == 2
            yield process, children
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def test_no_java_outlives_a_killed_python_though_its_worker_hangs(busy):
    process, children = busy
    (worker,) = descendants(process.pid).keys() - children
    os.kill(worker, signal.SIGSTOP)
    process.kill()
    assert eventually(lambda: not any(map(is_running, children)))


def test_nothing_outlives_a_killed_python_that_hosts_and_loads(folder, tmp_path):
    script = Path(__file__).with_name("hosting_script.py")
    options = {"stdout": PIPE, "text": True, "start_new_session": True}
    with start_python(script, folder, tmp_path, **options) as process:
        try:
            assert process.stdout.readline() == "loading\n"
            left = descendants(process.pid)
            assert len(javas(process.pid)) == 1 and len(left) == 3
            process.kill()
            # Java gives up by itself after two minutes, which would hide a fault.
            assert eventually(lambda: not any(map(is_running, left)), seconds=100)
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def test_a_worker_of_a_fork_server_ends_with_its_killed_trainer(saved):
    script = Path(__file__).with_name("killed_trainer.py")
    with start_python(script, saved, stdout=PIPE, text=True) as process:
        worker = int(process.stdout.readline())
        assert eventually(lambda: not is_running(worker), seconds=60)


def test_ctrl_c_interrupts_java_and_leaves_the_package_usable(busy):
    process, children = busy
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate(timeout=TIMEOUT)[0] == "3 after Ctrl-C\n"
    assert eventually(lambda: not any(map(is_running, children)))


def test_a_dead_child_is_an_error_and_the_next_call_has_another(profile):
    stream = satstream.generate(profile)
    (child,) = _java._idle.values()
    next(stream)
    child.process.kill()
    with pytest.raises(SatstreamError, match="Java process was killed by signal 9"):
        list(stream)
    assert len(list(satstream.generate(profile, 2))) == 2


def test_one_child_serves_many_calls_and_ends_with_a_dropped_stream(profile):
    stream = satstream.generate(profile)
    (child,) = _java._idle.values()
    list(satstream.generate(profile, 2))
    assert list(_java._idle.values()) == [child]
    next(stream)
    del stream
    assert child.process.returncode is not None


@pytest.mark.parametrize(
    "version, problem",
    [(None, "no Java found"), ("1.8.0_402", "older than"), ("11.0.2", "older than")],
)
def test_without_java_17_a_cluster_can_still_be_read(
    client, saved, tmp_path, monkeypatch, version, problem
):
    if version:
        java = tmp_path / "bin" / "java"
        java.parent.mkdir()
        java.write_text(f"#!/bin/sh\necho 'openjdk full version \"{version}\"' >&2\n")
        java.chmod(0o755)
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    # So that the launcher does not try to build.
    monkeypatch.setenv("SATSTREAM_JARS", "unused")
    with pytest.raises(SatstreamError, match=f"{problem}.*apt install openjdk-17"):
        satstream.profile(saved)
    assert len(list(client.instances("satstream.dataset.easy.valid"))) == 20


def test_a_notebook_gets_one_line_that_is_redrawn_and_then_wiped(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    progress = Progress("profiling")
    progress.add_wait(1)
    assert capsys.readouterr().err == ""
    progress.add_wait(1)
    progress.status = "1%"
    progress.add_wait(1)
    progress.close()
    lines = capsys.readouterr().err.split("\r")
    assert lines == ["", "profiling (2 s)", "1% (3 s)".ljust(15), " " * 8, ""]


def test_host_runs_the_pipeline_within_its_block(folder, tmp_path):
    with satstream.host(folder, home=tmp_path, port=0) as client:
        stream = InstanceDataset(client, client.topic, follow=True)
        batches = list(islice(DataLoader(stream, 8, num_workers=1), 3))
        with client.run("mine") as run:
            scores = run.evaluate(
                1, 24, lambda x: [Prediction(0.9)] * len(x), wait=True
            )
        direct = request.build_opener(request.ProxyHandler({}))
        assert b"mine" in direct.open(f"{client.dashboard}api/runs").read()
        pickle.loads(pickle.dumps(client)).close()
        assert is_running(client._cluster.host_pid)
    assert len(batches) == 3 and scores["test"]["accuracy"] == 0.5
    assert not is_running(client._cluster.host_pid)
    assert client._pipeline._child.process.returncode != -signal.SIGKILL


def test_host_takes_a_function(host, tmp_path):
    def sampler(rng):
        return [
            [rng.choice((v, -v)) for v in rng.sample(range(1, 9), 3)] for _ in range(42)
        ]

    options = {"home": tmp_path, "client_config": host.properties, "port": 0}
    with satstream.host(sampler, targets=["backbone"], **options) as client:
        made = list(islice(client.instances(client.topic, follow=True), 40))
        held_out = list(client.instances(f"satstream.dataset.{client.dataset}.test"))
    assert [x.clauses for x in made] == [
        x.clauses for x in satstream.generate(sampler, 40)
    ]
    assert all((x.backbone is not None) == x.satisfiable for x in made + held_out)


def test_a_dead_host_is_an_error_and_no_outage(host, folder, tmp_path, name):
    options = {"home": tmp_path, "client_config": host.properties, "port": 0}
    with pytest.raises(SatstreamError, match="killed by signal 9"):
        with satstream.host(folder, dataset="easy", topic=name, **options) as client:
            stream = client.instances(name, follow=True)
            next(stream)
            os.kill(client._cluster.host_pid, signal.SIGKILL)
            with pytest.raises(SatstreamError, match="satstream.host has ended"):
                list(stream)


def test_a_host_that_cannot_start_says_why(host, folder):
    with pytest.raises(SatstreamError, match="in use|already"):
        satstream.host(folder, home=host.home, port=0)
