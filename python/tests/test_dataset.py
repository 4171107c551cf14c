"""Sharding, epochs and resuming."""

import json
import signal
from itertools import islice
from pathlib import Path

import pytest
import torch.utils.data
from harness import TIMEOUT, python, start_python
from outside_writer import numbered_topic

from satstream import SatstreamError
from satstream.torch import DataLoader, InstanceDataset, _replay, collate

HERE = Path(__file__).parent


@pytest.fixture
def everything(fixed):
    return sorted(instance.id for instance in fixed)


@pytest.fixture
def dataset(client, fixed):
    return lambda **options: InstanceDataset(
        client, "fixed", shuffle_window=128, **options
    )


def ids(dataset, workers=0, batches=None, size=8):
    loader = DataLoader(dataset, size, num_workers=workers)
    return [x for batch in islice(loader, batches) for x in batch.ids]


def resumed(old, new):
    new.load_state_dict(json.loads(json.dumps(old.state_dict())))
    return new


def test_epochs_are_seeded_shuffles(dataset, everything):
    one = dataset(seed=1)
    first, second = ids(one), ids(one)
    assert sorted(first) == sorted(second) == everything
    assert one.epoch == 2 and first != second
    assert first != ids(dataset(seed=2))
    again = dataset(seed=1)
    again.set_epoch(1)
    assert ids(again) == second


def test_workers_of_all_ranks_share_an_epoch(dataset, everything):
    shares = [ids(dataset(rank=r, world_size=3), workers=2) for r in range(3)]
    assert sorted(sum(shares, [])) == everything
    assert min(map(len, shares)) > 190


def test_ranks_share_a_stream(client, name):
    numbered_topic(client, name, 128)
    shares = [
        InstanceDataset(client, name, follow=True, rank=rank, world_size=2)
        for rank in (0, 1)
    ]
    seen = [x for share in shares for x in ids(share, workers=2, batches=8)]
    assert sorted(map(int, seen)) == list(range(128))


def test_the_rank_comes_from_torchrun(dataset, monkeypatch):
    expected = ids(dataset(rank=1, world_size=2))
    monkeypatch.setenv("RANK", "1")
    monkeypatch.setenv("WORLD_SIZE", "2")
    assert ids(dataset()) == expected


@pytest.mark.parametrize("workers", [0, 2])
def test_a_resume_keeps_the_order(dataset, workers):
    first = dataset()
    head = ids(first, workers, batches=21)
    assert head + ids(resumed(first, dataset()), workers) == ids(dataset(), workers)


@pytest.mark.parametrize("follow", [False, True])
def test_a_resume_may_change_the_number_of_workers(dataset, everything, follow):
    seen, last = [], dataset(follow=follow)
    for workers, count in (2, 101), (1, 7), (2, 150), (0, 342):
        last = resumed(last, dataset(follow=follow))
        seen += ids(last, workers, batches=count, size=1)
    assert sorted(seen) == everything


def trained_through_kills(host, topic, folder):
    script = HERE / "counting_trainer.py", host.home, folder / "saved.json", topic
    for kill_step in 13, 7, 29:
        assert start_python(*script, kill_step).wait(TIMEOUT) == -signal.SIGKILL
    return json.loads(python(*script, -1))


def test_a_killed_replay_trains_on_each_record_once(host, everything, tmp_path):
    assert sorted(trained_through_kills(host, "fixed", tmp_path)) == everything


def test_a_killed_live_run_repeats_and_skips_nothing(host, client, tmp_path):
    seen = trained_through_kills(host, "live", tmp_path)
    assert len(seen) == len(set(seen)) == 2000
    # Each worker ends at a place of its own.
    assert set(seen) >= {x.id for x in islice(client.instances("live"), 1900)}


def test_a_state_of_version_1_goes_on_in_the_same_order(client):
    stored = json.loads((HERE / "fixtures" / "v1" / "dataset_state.json").read_text())
    topic = stored["state"]["topic"]
    numbered_topic(client, topic, 64)
    dataset = InstanceDataset(client, topic, seed=3, shuffle_window=16)
    dataset.load_state_dict(stored["state"])
    assert [int(x) for x in ids(dataset, workers=2)] == stored["rest"]


def test_topics_of_the_same_formulas_replay_in_one_order(host, client, dataset, name):
    for count, shard in (100, "1/2"), (600, "0/2"), (600, "1/2"):
        options = f"--topic {name} --count {count} --shard {shard} --profile"
        host.run("produce", options, host.profile)
    assert ids(InstanceDataset(client, name, shuffle_window=128)) == ids(dataset())


def test_a_state_is_refused_on_another_topic_of_the_same_name(host, client, name):
    produce = f"produce --topic {name} --count 40 --profile", host.profile
    host.run(*produce)
    states = [
        InstanceDataset(client, name, follow=follow).state_dict()
        for follow in (False, True)
    ]
    host.run("delete --yes --stream", name)
    host.run(*produce)
    for state in states:
        dataset = InstanceDataset(client, name, follow=state["follow"])
        with pytest.raises(SatstreamError, match="though it has the same name"):
            dataset.load_state_dict(state)


@pytest.mark.parametrize("persistent", [False, True])
def test_pytorchs_own_loader_makes_each_pass_an_epoch(dataset, persistent):
    own, ours = dataset(), dataset()
    loader = torch.utils.data.DataLoader(
        own, 8, num_workers=2, collate_fn=collate, persistent_workers=persistent
    )
    epochs = [ids(ours, workers=2) for _ in range(3)]

    def taken(batches=None):
        return [x for batch in islice(loader, batches) for x in batch.ids]

    assert [taken(), taken(2), taken()] == [epochs[0], epochs[1][:16], epochs[2]]
    assert own.epoch == 3
    own.set_epoch(1)
    assert taken() == epochs[1]
    assert ids(own, workers=2) == epochs[2]


def test_spawned_workers_work_too(dataset, everything):
    loader = DataLoader(dataset(), 50, num_workers=1, multiprocessing_context="spawn")
    assert sorted(x for batch in loader for x in batch.ids) == everything


def test_pytorchs_own_loader_shards_but_has_no_state(dataset, everything):
    own = dataset()
    loader = torch.utils.data.DataLoader(own, 8, num_workers=2, collate_fn=collate)
    assert sorted(x for batch in loader for x in batch.ids) == everything
    with pytest.raises(SatstreamError, match="use satstream.torch.DataLoader"):
        own.state_dict()


def test_misuse_is_refused(client, dataset):
    state = dataset().state_dict()
    for message, call in {
        "held out": lambda: InstanceDataset(client, "satstream.dataset.easy.test"),
        "is for seed=0, and now it is 1": lambda: dataset(seed=1).load_state_dict(
            state
        ),
        "upgrade": lambda: dataset().load_state_dict({**state, "version": 3}),
        "not the state": lambda: dataset().load_state_dict({}),
        "does not hold": lambda: dataset().load_state_dict(
            {**state, "extents": [[0, 0, 10**6]]}
        ),
        "no rank 2 of 2": lambda: dataset(rank=2, world_size=2),
    }.items():
        with pytest.raises(SatstreamError, match=message):
            call()


@pytest.mark.parametrize("workers", [0, 2])
def test_no_rank_gets_a_batch_that_another_lacks(client, name, workers):
    numbered_topic(client, name, 65)
    ranks = [InstanceDataset(client, name, rank=r, world_size=2) for r in (0, 1)]
    batches = [list(DataLoader(rank, 16, num_workers=workers)) for rank in ranks]
    assert list(map(len, batches)) == [2, 2]
    assert len({x for own in batches for batch in own for x in batch.ids}) == 64


def test_a_record_that_has_gone_since_the_replay_began_is_named(dataset, monkeypatch):
    replay, read = dataset(), _replay.read_extents

    def compacted(*arguments):
        return islice(read(*arguments), 1, None)

    monkeypatch.setattr(_replay, "read_extents", compacted)
    with pytest.raises(SatstreamError, match="compaction has removed it"):
        list(replay)
