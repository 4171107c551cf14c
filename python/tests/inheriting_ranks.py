"""Two ranks inherit one dataset. Each prints the epochs of its workers' two passes."""

import os
import sys
import tempfile

import torch
import torch.multiprocessing

from satstream.torch import GeneratedDataset


def epoch_of_worker(instances):
    return torch.utils.data.get_worker_info().dataset._epoch


def train(rank, dataset, store):
    os.environ["GLOO_SOCKET_IFNAME"] = "lo"
    torch.distributed.init_process_group("gloo", store, rank=rank, world_size=2)
    loader = torch.utils.data.DataLoader(
        dataset, 16, num_workers=1, collate_fn=epoch_of_worker
    )
    for turn in range(2):
        if turn == rank:
            print("epochs", *set(loader), *set(loader), flush=True)
        torch.distributed.barrier()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        arguments = GeneratedDataset(sys.argv[1], 64), f"file://{folder}/store"
        torch.multiprocessing.start_processes(train, arguments, 2, start_method="fork")
