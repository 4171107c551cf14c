"""Prints the process id of its loader's worker, and kills itself."""

import multiprocessing
import os
import signal
import sys

from satstream.torch import DataLoader, GeneratedDataset

if __name__ == "__main__":
    stream = GeneratedDataset(sys.argv[1])
    loader = DataLoader(stream, num_workers=1, multiprocessing_context="forkserver")
    batches = iter(loader)
    next(batches)
    print(multiprocessing.active_children()[0].pid, flush=True)
    os.kill(os.getpid(), signal.SIGKILL)
