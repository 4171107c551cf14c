"""lpgnn and lpgnn-recurrent in eager PyTorch, as one would write them there."""

from typing import Any

import torch
from torch import Tensor
from torch.nn import functional as F


def scatter(rows: Tensor, index: Tensor, count: int) -> Tensor:
    return rows.new_zeros(count, *rows.shape[1:]).index_add_(0, index, rows)


class Batch:
    """Formulas side by side as one graph."""

    def __init__(self, formulas: list[dict[str, Any]], burn_in: int) -> None:
        edges, owners, first = [], [], 0
        for f, formula in enumerate(formulas):
            for clause in formula["clauses"]:
                edges += [(len(owners), first + abs(x) - 1, x < 0) for x in clause]
                owners.append(f)
            first += formula["variables"]
        self.size, self.n, self.m = len(formulas), first, len(owners)
        self.burn_in = burn_in
        self.clause, self.variable, self.negative = torch.tensor(edges).T.contiguous()
        self.literal = self.variable + self.n * self.negative
        self.variables = torch.tensor([f["variables"] for f in formulas])
        self.clause_owner = torch.tensor(owners)
        self.variable_owner = torch.arange(self.size).repeat_interleave(self.variables)
        self.labels = torch.tensor([float(f["sat"]) for f in formulas])
        planted = [x for f in formulas for x in f["planted"] or [0] * f["variables"]]
        self.planted = torch.tensor(planted)
        noise = torch.tensor([x for f in formulas for x in f["noise"]])
        self.noise = noise.view(self.n, -1, 2).permute(2, 0, 1).reshape(2 * self.n, -1)

    def to_clauses(self, literals: Tensor) -> Tensor:
        return scatter(literals.index_select(0, self.literal), self.clause, self.m)

    def to_literals(self, clauses: Tensor) -> Tensor:
        return scatter(clauses.index_select(0, self.clause), self.literal, 2 * self.n)


class Network:
    """Named weights, and a count of the operations in dense products."""

    def __init__(self, weights: dict[str, Tensor], depth: int) -> None:
        self.weights, self.depth, self.flops = weights, depth, 0

    def dense(self, name: str, x: Tensor) -> Tensor:
        weight = self.weights[name + ".weight"]
        self.flops += (6 if torch.is_grad_enabled() else 2) * len(x) * weight.numel()
        return F.linear(x, weight, self.weights.get(name + ".bias"))

    def mlp(self, name: str, x: Tensor) -> Tensor:
        return self.dense(name + ".output", self.dense(name + ".hidden", x).relu())

    def norm(self, name: str, x: Tensor) -> Tensor:
        return F.layer_norm(
            x, x.shape[1:], self.weights[name + ".weight"], self.weights[name + ".bias"]
        )


class Lpgnn(Network):
    def __call__(self, b: Batch) -> tuple[Tensor, Tensor]:
        """Returns the loss and each formula's logit."""
        nodes, slack = b.n + b.m, b.n + b.clause
        target, source = torch.cat([b.variable, slack]), torch.cat([slack, b.variable])
        negative = b.negative.repeat(2)
        counts = scatter(F.one_hot(negative, 2).float(), target, nodes)
        own = torch.cat(
            [torch.ones(nodes, 1), counts.sum(1, True).log1p(), counts.log1p()], 1
        )
        bound, sign = 1 - counts[b.n :, 1], 1.0 - 2 * b.negative
        gated_source = source + nodes * negative
        state = self.mlp("embed", torch.block_diag(own[: b.n], own[b.n :]))
        for i in range(self.depth):
            layer = f"layers.{i}."
            h = self.norm(layer + "norm", state)
            z = self.dense(layer + "alpha", h).sigmoid()[:, 0]
            error = (
                scatter(sign * z.index_select(0, b.variable), b.clause, b.m)
                - z[b.n :]
                - bound
            )
            residual = torch.cat(
                [
                    scatter(sign * error.index_select(0, b.clause), b.variable, b.n),
                    -error,
                ]
            )
            gated = (h * self.weights[layer + "gates"]).view(2 * nodes, -1)
            heard = scatter(gated.index_select(0, gated_source), target, nodes)
            signal = self.dense(layer + "rho", residual[:, None])
            state = state + self.mlp(layer + "update", h + signal + heard)
        variables, slacks = self.norm("norm", state).split([b.n, b.m])
        pooled = [
            scatter(rows, owner, b.size) / owner.bincount()[:, None]
            for rows, owner in ((variables, b.variable_owner), (slacks, b.clause_owner))
        ]
        verdicts = self.mlp("classify", torch.cat(pooled, 1))[:, 0]
        share = (b.planted != 0) / b.variables[b.variable_owner] / b.size
        planted = F.binary_cross_entropy_with_logits(
            self.dense("assign", variables)[:, 0],
            (b.planted > 0).float(),
            share,
            reduction="sum",
        )
        return (
            F.binary_cross_entropy_with_logits(verdicts, b.labels) + planted,
            verdicts,
        )


class Recurrent(Network):
    def round(
        self, b: Batch, literals: Tensor, clauses: Tensor, multipliers: Tensor
    ) -> tuple[Tensor, Tensor]:
        opposite = literals.roll(b.n, 0)
        trials = self.dense("query", literals - opposite).sigmoid()
        sums = b.to_clauses(torch.cat([self.dense("message", literals), trials], 1))
        messages, totals = sums.split([clauses.shape[1], trials.shape[1]], 1)
        residual = (1 - totals).relu()
        change = self.mlp("clause", torch.cat([clauses, messages, residual], 1))
        clauses = self.norm("clause.norm", clauses + change)
        heard = b.to_literals(torch.cat([clauses, residual], 1) * multipliers)
        change = self.mlp(
            "literal", torch.cat([literals, opposite, heard, heard.roll(b.n, 0)], 1)
        )
        return self.norm("literal.norm", literals + change), clauses

    def __call__(self, b: Batch) -> tuple[Tensor, Tensor]:
        """Returns the loss and each formula's logit."""
        literals, clauses = b.noise, torch.zeros(b.m, b.noise.shape[1] // 2)
        multipliers, scored, weights = torch.ones(b.m, 1), [], []
        least = torch.full((b.size, 2), torch.inf)
        for i in range(b.burn_in + self.depth):
            with torch.set_grad_enabled(i >= b.burn_in):
                literals, clauses = self.round(b, literals, clauses, multipliers)
                output = self.dense("output", literals)
                logits = output - output.roll(b.n, 0)
            if i >= max(b.burn_in, self.depth // 4):
                scored.append(logits)
                weights.append(multipliers)
            with torch.no_grad():
                sums = b.to_clauses(torch.cat([F.softplus(logits), logits > 0], 1))
                violated = sums[:, 1:] == 0
                both = torch.cat([(-sums[:, :1]).exp(), violated], 1)
                least = least.minimum(scatter(both, b.clause_owner, b.size))
                multipliers = multipliers + 0.02 * (1 - multipliers) + 0.6 * violated
        unsolved = least[:, 1] > 0
        features = [3.0 - 6 * unsolved, unsolved * (0.05 + least[:, 0]).log()]
        verdicts = self.dense("classify", torch.stack(features, 1))[:, 0]
        violation = (-b.to_clauses(F.softplus(torch.cat(scored, 1)))).exp()
        holds = ((1 + 1e-5 - violation) / (1 + 1e-5)).log() * torch.cat(weights, 1)
        loss = (0.3 - scatter(holds, b.clause_owner, b.size)).log().mean()
        return F.binary_cross_entropy_with_logits(verdicts, b.labels) + loss, verdicts
