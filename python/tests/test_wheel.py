"""The wheel that `./mvnw verify` has built, in a fresh environment."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from harness import PROJECT, SOURCE, TIMEOUT, python


class Environment:
    """It has the system's NumPy and Kafka client, and nothing of the checkout."""

    def __init__(self, folder, package):
        self._folder = folder
        python("-m venv --system-site-packages", folder)
        installed = self.run("pip", "install", "--no-index", "--no-deps", package)
        assert installed.returncode == 0, installed.stdout + installed.stderr

    def run(self, program, *words):
        ours = "PYTHONPATH", "SATSTREAM_JARS", "JAVA_OPTS"
        return subprocess.run(
            [self._folder / "bin" / program, *words],
            cwd=self._folder,
            env={name: x for name, x in os.environ.items() if name not in ours},
            capture_output=True,
            text=True,
            timeout=TIMEOUT,
        )


@pytest.fixture(scope="module")
def wheel():
    found = list((PROJECT / "cli" / "target").glob("satstream-*.whl"))
    if not found and os.environ.get("CI") != "true":
        pytest.skip("needs the wheel, which ./mvnw verify builds")
    return max(found, key=os.path.getmtime)


@pytest.fixture(scope="module")
def installed(wheel, tmp_path_factory):
    return Environment(tmp_path_factory.mktemp("with space"), wheel)


def test_it_is_small_enough_for_a_package_index(wheel):
    assert wheel.stat().st_size < 100_000_000


def test_it_lists_what_it_carries_and_runs_from_any_folder(wheel, tmp_path):
    zipfile.ZipFile(wheel).extractall(tmp_path)
    assert (tmp_path / "satstream/_java/third-party/THIRD-PARTY.txt").exists()
    # As on a machine that has no Kafka client.
    (tmp_path / "confluent_kafka.py").write_text("raise ImportError")
    assert "satstream" in python("-m satstream --version", cwd=tmp_path)


def test_its_command_does_the_main_job(installed, folder):
    options = "--json --home home --port 0 --max-instances 200 --rounds 16 --benchmark"
    done = installed.run("satstream", "run", *options.split(), folder)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout.splitlines()[-1])["test"]["csr"] > 0.95


SAMPLER = """
import os, random, sys

def draw(rng):
    # A process kills itself now and then, whichever seed it has got to.
    if random.random() < 0.004:
        print(os.getpid(), file=open(__file__ + ".killed", "a"), flush=True)
        os.kill(os.getpid(), 9)
    scopes = [rng.sample(range(1, 13), 3) for _ in range(60)]
    return [[rng.choice((v, -v)) for v in scope] for scope in scopes]

if __name__ == "__main__":
    for seed in sys.stdin:
        clauses = draw(random.Random(int(seed)))
        print(*(x for clause in clauses for x in (*clause, 0)), "\\nend", flush=True)
"""


@pytest.mark.parametrize("form", ["{}:draw", sys.executable + " {}"])
def test_it_does_the_main_job_on_a_sampler_that_is_killed(installed, tmp_path, form):
    file = tmp_path / "gen.py"
    file.write_text(SAMPLER)
    home = "--home", tmp_path / "home"
    run = "run", *home, *"--name own --port 0 --rounds 16 --targets conflicts".split()
    done = installed.run(
        "satstream",
        *run,
        "--json",
        "--max-instances=2000",
        "--sampler",
        form.format(file),
    )
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout.splitlines()[-1])["test"]["csr"] > 0.95
    assert (tmp_path / "gen.py.killed").exists()
    file.write_text("open(__file__ + '.ran', 'w')")
    assert "give that option again" in installed.run("satstream", *run).stderr
    assert not (tmp_path / "gen.py.ran").exists()
    script = f"""
import satstream
with satstream.host(sampler="3-sat", home={str(home[1])!r}, port=0) as client:
    made = list(client.instances("satstream.instances.own"))
assert [int(x.id.rpartition("-")[2]) for x in made] == list(range(len(made)))
print(len(made) >= 2000 and None not in [x.conflicts for x in made])
"""
    read = installed.run("python", "-c", script)
    assert read.stdout == "True\n", read.stderr


def test_its_functions_need_no_cluster(installed, saved):
    script = f"""
import pathlib, satstream
assert pathlib.Path(satstream.__file__).with_name("py.typed").exists()
assert "site-packages" in satstream.__file__
formulas = list(satstream.generate(satstream.profile({str(saved)!r}), count=10))
predictions = satstream.load_model().predict(formulas)
print(satstream.score(predictions, formulas)["accuracy"].value)
"""
    done = installed.run("python", "-c", script)
    assert done.stdout == "1.0\n", done.stderr


def test_it_says_how_to_add_libtorch(installed, folder):
    done = installed.run("satstream", "predict", "--engine=pytorch", folder / "valid")
    assert done.returncode == 1
    assert "has no libtorch; set PYTORCH_LIBRARY_PATH" in done.stderr


def test_a_build_with_no_jars_still_reads_a_cluster(host, tmp_path):
    alone = shutil.copytree(SOURCE.parent, tmp_path / "package")
    installed = Environment(tmp_path / "environment", alone)
    script = f"""
import satstream
client = satstream.Client(home={str(host.home)!r})
print(len(list(client.instances("satstream.dataset.easy.valid"))))
"""
    assert installed.run("python", "-c", script).stdout == "20\n"
    assert "install a JDK 17" in installed.run("satstream", "--version").stderr
