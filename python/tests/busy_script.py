"""Keeps Java busy in itself and in a loader's worker, until it is ended."""

import signal
import sys

import satstream
from satstream.torch import DataLoader, GeneratedDataset

# A build that was started in the background hands down an ignored INT.
signal.signal(signal.SIGINT, signal.default_int_handler)
profile = satstream.profile(sys.argv[1])
batches = iter(DataLoader(GeneratedDataset(profile), 64, num_workers=1))
next(batches)
endless = {"rounds": 1024, "restarts": 10**9}
contradiction = satstream.Formula(2, [[1, 2], [1, -2], [-1, 2], [-1, -2]])
try:
    print("busy", flush=True)
    satstream.load_model().predict([contradiction], **endless)
except KeyboardInterrupt:
    print(len(list(satstream.generate(profile, 3))), "after Ctrl-C")
