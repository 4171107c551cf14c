"""Hosts a pipeline, and has workers whose batches nobody takes, until it is ended."""

import signal
import sys

import satstream
from satstream.torch import DataLoader, InstanceDataset


def more_than_a_pipe_holds(instances):
    return bytes(1 << 20)


with satstream.host(sys.argv[1], home=sys.argv[2], port=0) as client:
    stream = InstanceDataset(client, client.topic, follow=True)
    loader = DataLoader(stream, 1, num_workers=2, collate_fn=more_than_a_pipe_holds)
    batches = iter(loader)
    for _ in range(10):
        next(batches)
    print("loading", flush=True)
    signal.pause()
