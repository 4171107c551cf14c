"""The examples, as a user runs them."""

import os
import shutil

import pytest
import torch
from harness import EXAMPLES, python


def test_neurosat_trains_and_resumes(folder, tmp_path):
    script = EXAMPLES / "neurosat.py", folder, "--every 5"
    assert python(*script, "--steps 5", cwd=tmp_path).startswith("step 5: accuracy")
    resumed = python(*script, "--steps 10", cwd=tmp_path).splitlines()
    assert [line.split(":")[0] for line in resumed] == ["step 10", "test"]
    assert torch.load(tmp_path / "neurosat.pt")["stream"]["index"] == 160


def test_the_scores_of_a_solution_leave_cadical_no_conflict(folder):
    if not shutil.which("cadical") and os.environ.get("CI") != "true":
        pytest.skip("needs CaDiCaL")

    table = python(EXAMPLES / "guide_cadical.py", *folder.glob("valid/*/*.cnf"))

    solved, unsolved = (row.split() for row in table.splitlines()[1:])
    assert solved[:2] == ["10", "solved"] and unsolved[:2] == ["10", "unsolved"]
    scores, at_random, none = map(float, solved[-3:])
    assert scores == 0 and at_random > 0 and none > 0
    assert min(map(float, unsolved[-3:])) > 0
