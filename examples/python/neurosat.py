"""NeuroSAT (Selsam and others, 2019), trained on a benchmark's stream, with no cluster.

Run it again to resume.
"""

import argparse
import os

import satstream
import torch
from satstream import Formula, Prediction
from satstream.torch import Batch, DataLoader, GeneratedDataset, collate
from torch import Tensor, nn
from torch.nn.functional import binary_cross_entropy_with_logits

WIDTH, ROUNDS, BATCH, RATE = 32, 12, 16, 2e-3


def mlp(inputs: int, outputs: int) -> nn.Module:
    return nn.Sequential(nn.Linear(inputs, WIDTH), nn.ReLU(), nn.Linear(WIDTH, outputs))


def sum_into(rows: int, index: Tensor, values: Tensor) -> Tensor:
    return values.new_zeros(rows, values.shape[1]).index_add(0, index, values)


class NeuroSAT(nn.Module):
    """With residual MLPs for its LSTMs, which learn too slowly on a CPU."""

    def __init__(self) -> None:
        super().__init__()
        self.start = nn.Parameter(torch.randn(2, WIDTH))
        self.clause, self.clause_norm = mlp(2 * WIDTH, WIDTH), nn.LayerNorm(WIDTH)
        self.literal, self.literal_norm = mlp(3 * WIDTH, WIDTH), nn.LayerNorm(WIDTH)
        self.vote = mlp(WIDTH, 1)

    def forward(self, g: Batch) -> Tensor:
        """Each formula's logit of being satisfiable."""
        literals = self.start[0].expand(len(g.l_batch), WIDTH)
        clauses = self.start[1].expand(len(g.c_batch), WIDTH)
        for _ in range(ROUNDS):
            sent = literals.index_select(0, g.l_edge_index)
            inputs = [clauses, sum_into(len(clauses), g.c_edge_index, sent)]
            clauses = self.clause_norm(clauses + self.clause(torch.cat(inputs, 1)))
            sent = clauses.index_select(0, g.c_edge_index)
            # A variable's two literals are neighbouring rows.
            negated = literals.reshape(-1, 2, WIDTH).flip(1).reshape(-1, WIDTH)
            inputs = [literals, negated, sum_into(len(literals), g.l_edge_index, sent)]
            literals = self.literal_norm(literals + self.literal(torch.cat(inputs, 1)))
        votes = sum_into(g.num_graphs, g.l_batch, self.vote(literals))
        logits: Tensor = votes[:, 0] / g.l_size
        return logits

    @torch.no_grad()
    def predict(self, formulas: list[Formula]) -> list[Prediction]:
        return [Prediction(p) for p in self(collate(formulas)).sigmoid()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmark")
    parser.add_argument("--checkpoint", default="neurosat.pt")
    parser.add_argument("--steps", type=int, default=1500)
    parser.add_argument("--every", type=int, default=100, help="steps between saves")
    args = parser.parse_args()

    torch.manual_seed(0)
    real = satstream.benchmark(args.benchmark)
    stream = GeneratedDataset(satstream.profile(args.benchmark))
    model = NeuroSAT()
    adam = torch.optim.Adam(model.parameters())
    parts = {"model": model, "adam": adam, "stream": stream}
    done = 0
    if os.path.exists(args.checkpoint):
        saved = torch.load(args.checkpoint)
        done = saved["step"]
        for name, part in parts.items():
            part.load_state_dict(saved[name])

    loader = DataLoader(stream, BATCH, num_workers=1)
    for step, batch in zip(range(done + 1, args.steps + 1), loader):
        loss = binary_cross_entropy_with_logits(model(batch), batch.satisfiable)
        adam.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(model.parameters(), 1.0)
        # The rate warms up, and then falls to 0.
        adam.param_groups[0]["lr"] = RATE * min(step / 200, 1 - step / args.steps)
        adam.step()
        if step % args.every == 0 or step == args.steps:
            scores = satstream.score(model.predict(real.valid), real.valid)
            print(f"step {step}: accuracy on valid {scores['accuracy']}", flush=True)
            # A kill at any moment leaves one whole checkpoint.
            state = {name: part.state_dict() for name, part in parts.items()}
            torch.save({**state, "step": step}, f"{args.checkpoint}.new")
            os.replace(f"{args.checkpoint}.new", args.checkpoint)
    print("test:", satstream.score(model.predict(real.test), real.test))


if __name__ == "__main__":
    main()
