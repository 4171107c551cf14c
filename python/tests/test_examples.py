"""The examples, as a user runs them."""

import os
import shutil
import zipfile

import pytest
from harness import EXAMPLES, PROJECT, SOURCE, python

PRETRAINED = PROJECT / "cli" / "src" / "main" / "resources" / "pretrained.safetensors"


@pytest.fixture
def user(host, tmp_path):
    """Where and how a script runs."""
    return {"cwd": tmp_path, "env": {**os.environ, "SATSTREAM_HOME": str(host.home)}}


def test_neurosat_trains_and_resumes_from_the_wheel(host, user, name, tmp_path):
    copy = shutil.copytree(SOURCE.parent, tmp_path / "package")
    python("-m build --wheel --no-isolation --outdir", tmp_path, copy)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    assert (tmp_path / "installed" / "satstream" / "py.typed").exists()
    user["env"]["PYTHONPATH"] = str(tmp_path / "installed")

    script = EXAMPLES / "neurosat.py", f"--topic live --dataset easy --name {name}"
    assert python(*script, "--steps 20 --every 20", **user).startswith("20 {")
    assert python(*script, "--steps 40 --every 20", **user).startswith("40 {")
    host.await_points(name, "test", [20, 40])
    assert host.await_points(name, "stream", [10, 20, 30, 40])[0]["gradient_norm"] > 0


def test_a_java_model_solves_formulas_in_pytorch(host, user, name):
    python(
        EXAMPLES / "java_model.py", PRETRAINED, "--dataset easy --name", name, **user
    )
    host.await_state(name, "finished")
    (point,) = host.points(name, "test")
    assert point["solved"] >= 0.9 and point["accuracy"] >= 0.9


def test_the_scores_of_a_solution_leave_cadical_no_conflict(commands, tmp_path):
    if not shutil.which("cadical") and os.environ.get("CI") != "true":
        pytest.skip("needs CaDiCaL")
    commands.run("benchmark 3-sat --train 0 --valid 0 --test 10 --out", tmp_path / "b")
    answers = commands.run("predict --json --scores --rounds 1024", tmp_path / "b")

    table = python(EXAMPLES / "guide_cadical.py", input=answers)

    solved, unsolved = (row.split() for row in table.splitlines()[1:])
    assert solved[:2] == ["10", "solved"] and unsolved[:2] == ["10", "unsolved"]
    scores, at_random, none = map(float, solved[-3:])
    assert scores == 0 and at_random > 0 and none > 0
    assert min(map(float, unsolved[-3:])) > 0
