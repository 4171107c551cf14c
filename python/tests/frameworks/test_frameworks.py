"""The dataset under torchdata, Lightning and Accelerate, which need PyTorch 2."""

import json
from itertools import islice
from pathlib import Path

import pytest
import torch
from accelerate import Accelerator, DataLoaderConfiguration
from lightning.pytorch.utilities.data import extract_batch_size
from harness import python
from lightning_trainer import fit
from torchdata.stateful_dataloader import StatefulDataLoader

import satstream
from satstream import SatstreamError
from satstream._instances import read_topic
from satstream.torch import DataLoader, GeneratedDataset, InstanceDataset, collate

# It has 120 formulas, so batches of 16 leave each worker a short one.
TOPIC = "satstream.dataset.easy.train"


@pytest.fixture
def dataset(client):
    return lambda **options: InstanceDataset(client, TOPIC, **options)


def ids(loader, batches=None):
    return [x for batch in islice(loader, batches) for x in batch.ids]


@pytest.mark.parametrize("workers", [0, 2])
@pytest.mark.parametrize("batches", [3, 7, 8])
def test_torchdata_resumes_exactly_in_any_epoch(dataset, workers, batches):
    def loader():
        return StatefulDataLoader(
            dataset(), 16, num_workers=workers, collate_fn=collate
        )

    whole = DataLoader(dataset(), 16, num_workers=workers)
    first, second = loader(), loader()
    seen = ids(first) + ids(first, batches)
    second.load_state_dict(first.state_dict())
    seen += ids(second) + ids(second)
    assert seen == ids(whole) + ids(whole) + ids(whole)


@pytest.mark.parametrize("workers", [0, 2])
@pytest.mark.parametrize("steps", [2, 8, 11])
def test_lightning_resumes_exactly_by_itself(dataset, workers, steps, tmp_path):
    def loader():
        return DataLoader(dataset(), 16, num_workers=workers)

    saved = tmp_path / "last.ckpt"
    whole = loader()
    parts = fit(loader(), steps, saved) + fit(loader(), 16, saved)
    assert parts == ids(whole) + ids(whole)


def test_torchdata_resumes_a_generated_stream(profile):
    def loader():
        return StatefulDataLoader(
            GeneratedDataset(profile), 10, num_workers=2, collate_fn=collate
        )

    first, second = loader(), loader()
    batches = iter(first)
    ids(batches, 3)
    second.load_state_dict(first.state_dict())
    assert ids(second, 5) == ids(batches, 5)


def test_lightning_resumes_a_generated_stream(profile, tmp_path):
    def part(steps, workers):
        loader = DataLoader(GeneratedDataset(profile), 10, num_workers=workers)
        return fit(loader, steps, tmp_path / "last.ckpt")

    assert part(3, 1) + part(5, 0) == [x.id for x in satstream.generate(profile, 50)]


def test_lightning_loses_no_batch_between_the_epochs_of_a_stream(client, tmp_path):
    trained = DataLoader(InstanceDataset(client, "live", follow=True), 4)
    seen = fit(trained, 6, tmp_path / "last.ckpt", limit_train_batches=2)
    offsets = trained.dataset.state_dict()["offsets"]
    assert len(set(seen)) == 24
    assert set(seen) == {
        message.key().decode()
        for partition, end in offsets[0][0]
        for message in read_topic(client._cluster, "live", {partition: range(end)})
    }


def test_lightnings_processes_share_an_epoch_and_resume(host, dataset, tmp_path):
    script = Path(__file__).with_name("lightning_trainer.py")
    for steps in 2, 6:
        python(script, host.home, TOPIC, steps, tmp_path)
    seen = [x for file in tmp_path.glob("*.json") for x in json.loads(file.read_text())]
    assert sorted(seen) == sorted(instance.id for instance in dataset())


def test_a_state_that_is_a_batch_ahead_warns(dataset, tmp_path, caplog):
    own = dataset()
    loader = torch.utils.data.DataLoader(own, 16, collate_fn=collate)
    fit(loader, 2, tmp_path / "last.ckpt")
    own.state_dict()
    assert "reads one batch ahead" in caplog.text


@pytest.mark.parametrize("workers", [0, 2])
def test_a_loader_that_accelerate_rebuilds_gives_whole_batches(dataset, workers):
    plain = DataLoader(dataset(), 16, num_workers=workers)
    rebuilt = Accelerator(cpu=True).prepare(
        DataLoader(dataset(), 16, num_workers=workers)
    )
    for _ in range(2):
        for batch, expected in zip(rebuilt, plain, strict=True):
            assert batch.ids == expected.ids
            assert all(
                torch.equal(batch[name], value)
                for name, value in expected.items()
                if isinstance(value, torch.Tensor)
            )


def test_accelerate_may_not_share_the_records_a_second_time(dataset):
    loader = DataLoader(dataset(rank=0, world_size=2), 16)
    with pytest.raises(SatstreamError, match="do not pass its loader to prepare"):
        ids(Accelerator(cpu=True).prepare(loader))


def test_frameworks_see_whole_batches_of_their_true_size():
    sparse = [satstream.Formula(10, [[1, 2], [-1, 3]])] * 3
    assert extract_batch_size(collate(sparse)) == 3
    accelerator = Accelerator(
        cpu=True, dataloader_config=DataLoaderConfiguration(dispatch_batches=True)
    )
    loader = torch.utils.data.DataLoader(sparse, 3, collate_fn=collate)
    assert len(next(iter(accelerator.prepare(loader))).l_batch) == 60


def test_lightning_takes_whole_epochs_of_a_counted_stream(profile, tmp_path):
    def part(steps):
        loader = DataLoader(GeneratedDataset(profile, 40), 10)
        return fit(loader, steps, tmp_path / "last.ckpt")

    epoch = [x.id for x in satstream.generate(profile, 40)]
    assert part(3) + part(4) + part(12) == 3 * epoch
