"""The PyTorch side of "bench/run torch".

It prints how far its results are from the job's. Then, for each line of input, it
trains on all batches and prints the seconds. The batches are built beforehand.
"""

import json
import sys
import time
from pathlib import Path

import torch
from networks import Batch, Lpgnn, Network, Recurrent


def load(file: Path) -> Network:
    data = bytearray(file.read_bytes())
    length = int.from_bytes(data[:8], "little")
    header = json.loads(data[8:][:length])
    settings = json.loads(header.pop("__metadata__")["satstream"])["model"]
    values = torch.frombuffer(data, dtype=torch.float32, offset=8 + length)
    weights = {}
    for name, entry in header.items():
        start, end = (offset // 4 for offset in entry["data_offsets"])
        weights[name] = values[start:end].view(entry["shape"]).clone().requires_grad_()
    kind = Lpgnn if settings["architecture"] == "lpgnn" else Recurrent
    return kind(weights, settings["depth"])


def main() -> None:
    folder = Path(sys.argv[1])
    torch.set_num_threads(int(sys.argv[2]))
    network = load(folder / "model")
    job = json.loads((folder / "job").read_text())
    batches = [Batch(step["formulas"], step["burn_in"]) for step in job["steps"]]
    weights = list(network.weights.values())
    adam = torch.optim.Adam(weights, lr=3e-4, weight_decay=1e-6, foreach=True)

    def train() -> float:
        start = time.perf_counter()
        for batch in batches:
            adam.zero_grad(set_to_none=True)
            network(batch)[0].backward()
            torch.nn.utils.clip_grad_norm_(weights, 1)
            adam.step()
        return time.perf_counter() - start

    loss, verdicts = network(batches[0])
    slopes = torch.cat([g.flatten() for g in torch.autograd.grad(loss, weights)])
    outputs = torch.cat([loss[None], verdicts.sigmoid()])
    output = (outputs - torch.tensor([job["loss"], *job["probabilities"]])).abs().max()
    gradient = (slopes - torch.tensor(job["gradient"])).abs().max()
    network.flops = 0
    train()
    parity = {"output": output.item(), "gradient": gradient.item()}
    print(json.dumps({**parity, "flops": network.flops}), flush=True)
    for _ in sys.stdin:
        print(train(), flush=True)


if __name__ == "__main__":
    main()
