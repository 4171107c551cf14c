"""Runs a model that the Java trainer has saved, in plain PyTorch.

This is the search of lpgnn-recurrent, the default network, in revision 5. Its noise
differs from Java's, so the two agree in how much they solve, not in each answer. It
leaves out the core head, and the probability of a formula that stays unsolved.
"""

import argparse

import torch
from satstream import Client, Formula, ModelFile, Prediction, read_model
from satstream.torch import Batch, collate
from torch import Tensor
from torch.nn.functional import layer_norm, linear

# How a violated clause's multiplier grows, and how each decays towards 1.
GROWTH, BOOST, DECAY = 1.5, 12, 0.02
HOPS, NOISE = 4, 0.4


def sum_into(rows: int, index: Tensor, values: Tensor) -> Tensor:
    return values.new_zeros(rows, *values.shape[1:]).index_add(0, index, values)


def negated(literals: Tensor) -> Tensor:
    return literals.unflatten(0, (-1, 2)).flip(1).flatten(0, 1)


def damping(g: Batch) -> Tensor:
    """Scales down the messages to a literal that is in many clauses."""
    is_binary = torch.bincount(g.c_edge_index)[g.c_edge_index] == 2
    kind = 2 * g.l_edge_index + is_binary
    alike = torch.bincount(kind)[kind]
    return torch.where(is_binary, (3 / alike).sqrt(), 12 / alike).clamp(max=1)


class Search:
    def __init__(self, model: ModelFile) -> None:
        self.settings = model.settings
        self.weights = {name: torch.from_numpy(w) for name, w in model.weights.items()}

    def layer(self, name: str, x: Tensor) -> Tensor:
        return linear(
            x, self.weights[f"{name}.weight"], self.weights.get(f"{name}.bias")
        )

    def hop(self, name: str, g: Batch, x: Tensor, own: Tensor, scale: Tensor) -> Tensor:
        """A clause tells each literal what its other literals have sent."""
        sent = self.layer(f"{name}.message", x)[g.l_edge_index]
        others = own.index_add(0, g.c_edge_index, sent)[g.c_edge_index] - sent
        got = sum_into(len(x), g.l_edge_index, others.relu() * scale[:, None])
        both = torch.cat([x, got], 1)
        hidden = self.layer(f"{name}.sum", both + negated(both))
        hidden += self.layer(f"{name}.difference", both - negated(both))
        changed = x + self.layer(f"{name}.output", hidden.relu())
        gain, shift = (self.weights[f"{name}.norm.{p}"] for p in ("weight", "bias"))
        return layer_norm(changed, gain.shape, gain, shift)

    def predict(self, formulas: list[Formula]) -> list[Prediction]:
        g = collate(formulas)
        size, by_clause, damped = len(g.c_batch), g.c_edge_index, damping(g)
        k = torch.bincount(by_clause, minlength=size)
        widths = [2.0 * (k == 1), 2.0 * (k == 2) - 1, (k - 3).clamp(max=8) / 4]
        literals = torch.randn(len(g.l_batch), self.settings["width"])
        multipliers, holds = torch.ones(size), torch.full((size,), 2.0)
        best = torch.zeros(len(g.v_batch), dtype=torch.bool)
        fewest = torch.full((g.num_graphs,), torch.inf)
        for _ in range(self.settings["rounds"]):
            seen = [2.0 * (holds == 0), 1.0 * (holds == 1), 1 - 1 / multipliers]
            own = self.layer("clause", torch.stack(seen + widths, 1))
            scale = multipliers.sqrt()[by_clause] * damped
            literals += NOISE * torch.randn_like(literals)
            for hop in range(HOPS):
                literals = self.hop(f"hops.{hop}", g, literals, own, scale)
            logits = self.layer("output", literals[::2] - literals[1::2])[:, 0]
            drawn = torch.bernoulli(logits.sigmoid())
            is_true = torch.stack([drawn, 1 - drawn], 1).flatten()
            holds = sum_into(size, by_clause, is_true[g.l_edge_index])
            violated = sum_into(g.num_graphs, g.c_batch, (holds == 0).float())
            growth = GROWTH + BOOST / violated.clamp(min=1) ** 2
            multipliers += DECAY * (1 - multipliers) + growth[g.c_batch] * (holds == 0)
            best = torch.where((violated < fewest)[g.v_batch], drawn.bool(), best)
            fewest = torch.minimum(fewest, violated)
        assignments = best.split(g.v_size.tolist())
        return [Prediction(float(n == 0), a) for n, a in zip(fewest, assignments)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", help="a model.safetensors file")
    parser.add_argument("--dataset", required=True)
    parser.add_argument("--name", default="java-model")
    args = parser.parse_args()

    model = read_model(args.model)
    print(model.settings)
    network = model.settings["architecture"], model.settings["revision"]
    if network != ("lpgnn-recurrent", 5):
        raise SystemExit("this example knows revision 5 of lpgnn-recurrent only")
    torch.manual_seed(0)
    step, instances = model.provenance["step"], model.provenance["instances"]
    with Client().run(args.name, args.dataset, settings=model.settings) as run:
        predict = Search(model).predict
        print(run.evaluate(step, instances, predict, batch_size=64, wait=True))


if __name__ == "__main__":
    main()
