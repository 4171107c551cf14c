"""A trainer whose model is the list of the ids that it has seen.

It kills itself and its workers at a given step, which is after its last checkpoint.
"""

import json
import os
import signal
import sys

from satstream import Client
from satstream.torch import DataLoader, InstanceDataset

home, checkpoint, topic, kill_step = sys.argv[1:]
dataset = InstanceDataset(
    Client(home=home), topic, follow=topic == "live", shuffle_window=128
)
os.setpgrp()
ids = []
if os.path.exists(checkpoint):
    with open(checkpoint) as file:
        ids, state = json.load(file)
    dataset.load_state_dict(state)

for step, batch in enumerate(DataLoader(dataset, 8, num_workers=2), 1):
    ids += batch.ids
    if step == int(kill_step):
        os.killpg(0, signal.SIGKILL)
    if step % 5 == 0:
        with open(checkpoint, "w") as file:
            json.dump([ids, dataset.state_dict()], file)
    if len(ids) >= 2000:
        break
print(json.dumps(ids))
