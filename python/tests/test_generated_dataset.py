"""Sharding and resuming a stream that needs no cluster."""

import json
from itertools import combinations, islice
from pathlib import Path

import pytest
import torch.utils.data
from harness import FIXTURES, PROJECT, python

import satstream
from satstream import SatstreamError
from satstream.torch import DataLoader, GeneratedDataset, collate

HERE = Path(__file__).parent


def indices(loader, batches=None):
    return [int(x.split("-")[1]) for b in islice(loader, batches) for x in b.ids]


def test_any_workers_and_batches_go_on_in_the_streams_order(profile):
    state, seen = GeneratedDataset(profile, seed=5).state_dict(), []
    for workers, size, batches in (2, 7, 5), (0, 3, 2), (1, 20, 1):
        dataset = GeneratedDataset(profile, seed=5)
        dataset.load_state_dict(json.loads(json.dumps(state)))
        loader = DataLoader(dataset, size, num_workers=workers, collate_fn=list)
        seen += [x for batch in islice(loader, batches) for x in batch]
        state = dataset.state_dict()
        assert state["index"] == len(seen)
    expected = satstream.generate(profile, 61, seed=5)
    assert [(x.id, x.clauses) for x in seen] == [(x.id, x.clauses) for x in expected]


def test_ranks_share_a_count_with_both_labels_and_resume_from_one_state(profile):
    ranks = [GeneratedDataset(profile, 150, rank=r, world_size=2) for r in (0, 1)]
    loaders = [DataLoader(dataset, 10) for dataset in ranks]
    assert [next(iter(loader)).satisfiable.sum() for loader in loaders] == [5, 5]
    seen = indices(loaders[0], 1) + indices(
        DataLoader(GeneratedDataset(profile, 150, rank=1, world_size=2), 10), 2
    )
    ranks[1].load_state_dict(ranks[0].state_dict())
    seen += indices(loaders[0]) + indices(DataLoader(ranks[1], 7, num_workers=2))
    assert sorted(seen) == list(range(10, 150))
    assert ranks[0].epoch == 1 and indices(loaders[0], 1) == list(range(10))


def test_pytorchs_own_loader_shards_the_rest_among_spawned_workers(profile):
    dataset = GeneratedDataset(profile, 100)
    assert indices(DataLoader(dataset, 21), 1) == list(range(21))
    loader = torch.utils.data.DataLoader(
        dataset, 8, num_workers=2, collate_fn=collate, multiprocessing_context="spawn"
    )
    assert sorted(indices(loader)) == list(range(21, 100))


def test_a_stored_state_of_version_1_goes_on():
    stored = json.loads((HERE / "fixtures" / "v1" / "generated_state.json").read_text())
    profile = FIXTURES / "v1" / "profile.json"
    dataset = GeneratedDataset(profile, 100, seed=5, rank=1, world_size=2)
    dataset.load_state_dict(stored)
    assert indices(DataLoader(dataset, 7)) == [*range(53, 64), *range(80, 96), 98, 99]


def test_a_state_of_another_stream_is_refused(profile):
    state = GeneratedDataset(profile).state_dict()
    for message, options, changes in [
        ("is for seed=0, and now it is 1", {"seed": 1}, {}),
        ("is for profile=", {"variables": 50}, {}),
        ("is for generator=", {"unsat": "cube"}, {}),
        ("is for world_size=1", {"rank": 0, "world_size": 2}, {}),
        ("upgrade", {}, {"version": 2}),
        ("index must be 0 or more", {}, {"index": -1}),
    ]:
        with pytest.raises(SatstreamError, match=message):
            GeneratedDataset(profile, **options).load_state_dict({**state, **changes})


def test_a_variable_cannot_change_the_stream_under_way(profile, monkeypatch):
    dataset = GeneratedDataset(profile)
    monkeypatch.setenv("SATSTREAM_SEED", "3")
    with pytest.raises(SatstreamError, match="another than at first"):
        next(iter(dataset))


@pytest.mark.parametrize("count", [100, 144, 150])
def test_ranks_take_as_many_steps_as_their_length_says(profile, count):
    seen = []
    for rank in range(3):
        dataset = GeneratedDataset(profile, count, rank=rank, world_size=3)
        loader = DataLoader(dataset, 16)
        assert len(loader) == -(-(count // 3) // 16)
        # As Lightning does, which never asks for the batch after the last.
        passes = [indices(loader, len(loader)) for _ in range(2)]
        assert passes[0] == passes[1] and dataset.epoch == 2
        seen += passes[0]
    assert sorted(seen) == list(range(count // 3 * 3))
    with pytest.raises(TypeError, match="endless"):
        len(GeneratedDataset(profile))


def test_no_held_out_formula_is_generated_and_a_poor_stream_says_so(tmp_path, caplog):
    # There are only 28 formulas like these, so the stream would soon give each.
    every = [[a, b] for a in (1, -1) for b in (2, -2)]
    every += [[a, b] for a in (1, -1) for b in (3, -3)]
    pairs = list(combinations(every, 2))
    for number, clauses in enumerate(pairs):
        folder = tmp_path / ("test" if number % 4 == 1 else "train") / "sat"
        folder.mkdir(parents=True, exist_ok=True)
        body = "".join(f"{a} {b} 0\n" for a, b in clauses)
        (folder / f"{number}.cnf").write_text(f"p cnf 3 2\n{body}")

    def content(formula):
        return frozenset(map(frozenset, formula.clauses))

    profile = satstream.profile(tmp_path)
    assert "poor likeness" in caplog.text
    caplog.clear()
    made = set(map(content, GeneratedDataset(profile, 2000)))
    assert "poor likeness" in caplog.text
    assert len(made) > 1
    assert not made & set(map(content, satstream.benchmark(tmp_path).test))


@pytest.mark.parametrize("method", ["spawn", "forkserver"])
def test_the_readmes_lines_run_as_written(folder, tmp_path, method):
    lines = (PROJECT / "README.md").read_text().split("```python")[1].split("```")[0]
    start = f"import multiprocessing as mp\nmp.set_start_method('{method}', True)"
    one_batch = lines.replace("...", "print(len(batch.ids)); break")
    script = tmp_path / "readme.py"
    script.write_text(start + one_batch.replace("FOLDER", str(folder)))
    assert python(script).strip() == "32"


def test_ranks_that_inherit_a_dataset_count_their_own_epochs(saved):
    assert python(HERE / "inheriting_ranks.py", saved).count("epochs 0 1\n") == 2
