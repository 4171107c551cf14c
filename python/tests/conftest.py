"""One real cluster, evaluator and producer for all tests: those of `satstream host`."""

import itertools
import os

import pytest
from harness import PROJECT, SOURCE, Commands, Host

import satstream

_numbers = itertools.count()


def pytest_addoption(parser):
    parser.addoption("--launcher", default=str(PROJECT / "satstream"))


@pytest.fixture(scope="session", autouse=True)
def environment():
    with pytest.MonkeyPatch.context() as patch:
        for name in ("HOME", "CONFIG", "CLIENT_CONFIG"):
            patch.delenv(f"SATSTREAM_{name}", raising=False)
        for name in ("BOOTSTRAP_SERVERS", "SCHEMA_REGISTRY"):
            patch.delenv(f"SATSTREAM_{name}", raising=False)
        patch.setenv("PYTHONPATH", str(SOURCE), prepend=os.pathsep)
        patch.setenv("OMP_NUM_THREADS", "1")
        yield


@pytest.fixture(scope="session")
def commands(request):
    return Commands(os.path.abspath(request.config.getoption("--launcher")))


@pytest.fixture(scope="session")
def folder(commands, tmp_path_factory):
    """A small benchmark."""
    made = tmp_path_factory.mktemp("real") / "benchmark"
    commands.run(
        "benchmark 3-sat --tier easy --train 60 --valid 10 --test 30 --out", made
    )
    return made


@pytest.fixture(scope="session")
def profile(folder):
    return satstream.profile(folder)


@pytest.fixture(scope="session")
def saved(profile, tmp_path_factory):
    """That profile's file."""
    file = tmp_path_factory.mktemp("saved") / "profile.json"
    profile.save(file)
    return file


@pytest.fixture(scope="session")
def real(folder):
    return satstream.benchmark(folder)


@pytest.fixture(scope="session")
def host(commands, folder, saved, tmp_path_factory):
    with Host(commands, tmp_path_factory.mktemp("host"), folder, saved) as started:
        yield started


@pytest.fixture
def client(host):
    return satstream.Client(home=host.home)


@pytest.fixture(scope="session")
def fixed(host):
    """The instances of the topic "fixed", which has three partitions."""
    host.run("produce --topic fixed --count 600 --partitions 3 --profile", host.profile)
    return list(satstream.Client(home=host.home).instances("fixed"))


@pytest.fixture
def name():
    """For a run or a topic that no other test has."""
    return f"test-{next(_numbers)}"
