"""The default model in PyTorch at its best, as the peer for EngineSpeed.java.

Usage: peer.py train|predict DEVICE FOLDER COUNT SECONDS MODE...

It times each MODE: eager, compiled, graph or compiled+graph, where a graph is CUDA's.
The batch stays on the device. To train, it starts from the weights that EngineSpeed
has left in the folder, and first checks that it gets the same loss from them.
"""

import json
import math
import statistics
import sys
import time
from pathlib import Path

import torch
import torch.nn.functional as F

WIDTH, HOPS, BURN_IN, DEPTH, PREDICTION_ROUNDS = 16, 4, 4, 6, 1024
GOLDEN, MASK = 0x9E3779B97F4A7C15, 2**64 - 1


def mix(z):
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 & MASK
    z = (z ^ z >> 27) * 0x94D049BB133111EB & MASK
    return z ^ z >> 31


def combine(state, value):
    return mix((state * GOLDEN + value + 1) & MASK)


def draws(count, seed, *path):
    """Those of Rng.java, as signed numbers."""
    state = mix((seed + GOLDEN) & MASK)
    for part in path:
        state = combine(state, part)
    unsigned = (mix((state + k * GOLDEN) & MASK) for k in range(1, count + 1))
    return [draw - (draw >> 63 << 64) for draw in unsigned]


def read(file):
    lines = [line.split() for line in file.read_text().splitlines() if line[0] != "c"]
    return int(lines[0][2]), [list(map(int, line[:-1])) for line in lines[1:]]


def noise_of(variables, clauses, seed):
    """[2, variables, WIDTH], from the formula's fingerprint."""
    fingerprint, start = combine(mix(variables), 0), 0
    for clause in clauses:
        start += len(clause)
        fingerprint = combine(fingerprint, start)
    for literal in (literal for clause in clauses for literal in clause):
        fingerprint = combine(fingerprint, literal)
    top = [draw >> 40 for draw in draws(2 * variables * WIDTH, seed, fingerprint)]
    noise = torch.tensor(top) * (1.7320508 / 2**23)
    return noise.view(variables, WIDTH, 2).permute(2, 0, 1)


class Batch:
    def __init__(self, formulas, seed):
        self.size = len(formulas)
        self.variables = sum(variables for variables, _ in formulas)
        edges, of_clauses, of_variables = [], [], []
        for f, (variables, clauses) in enumerate(formulas):
            first = len(of_variables) - 1
            for clause in clauses:
                rows = (first + abs(x) + (x < 0) * self.variables for x in clause)
                edges += [(len(of_clauses), row) for row in rows]
                of_clauses.append(f)
            of_variables += [f] * variables
        self.clause, self.literal = torch.tensor(edges).T.contiguous()
        self.of_clauses = torch.tensor(of_clauses)
        self.of_variables = torch.tensor(of_variables)
        self.noise = torch.cat([noise_of(*one, seed) for one in formulas], 1)
        self.noise = self.noise.reshape(-1, WIDTH)

        width = torch.bincount(self.clause).float()
        features = [2.0 * (width == 1), 2.0 * (width == 2) - 1, (width - 3) / 4]
        self.widths = torch.stack(features, 1).clamp(max=2)
        binary = (width == 2)[self.clause]
        kind = 2 * self.literal + binary
        degree = torch.bincount(kind)[kind]
        damping = torch.where(binary, (3 / degree).sqrt(), 12 / degree)
        self.damping = damping.clamp(max=1)[:, None]

        signs = [1 if draw < 0 else -1 for draw in draws(WIDTH, WIDTH)]
        steps = torch.arange(WIDTH, dtype=torch.float64)
        angles = 2 * math.pi * steps[:, None] * steps / WIDTH
        hartley = (angles.cos() + angles.sin()) / math.sqrt(WIDTH)
        self.rotation = (torch.tensor(signs)[:, None] * hartley).float()

    def to_clauses(self, literals):
        sums = literals.new_zeros(len(self.of_clauses), *literals.shape[1:])
        return sums.index_add(0, self.clause, literals.index_select(0, self.literal))

    def to_formulas(self, clauses):
        sums = clauses.new_zeros(self.size, *clauses.shape[1:])
        return sums.index_add(0, self.of_clauses, clauses)

    def start(self):
        ones = torch.ones_like(self.widths[:, 0])
        best = torch.zeros_like(self.noise[: self.variables, 0])
        fewest = self.to_formulas(ones) + 1
        return self.noise, 0.4 * self.noise, ones, 2 * ones, best, fewest


def hop(w, name, batch, x, biases, weights):
    sent = F.linear(x, w[name + "message.weight"]).index_select(0, batch.literal)
    sums = biases.index_add(0, batch.clause, sent).index_select(0, batch.clause)
    messages = (sums - sent).relu() * weights
    received = torch.zeros_like(x).index_add(0, batch.literal, messages)
    p, n = torch.cat([x, received], 1).chunk(2)
    shared = F.linear(p + n, w[name + "sum.weight"], w[name + "sum.bias"])
    signed = F.linear(p - n, w[name + "difference.weight"])
    hidden = torch.cat([shared + signed, shared - signed]).relu()
    x = x + F.linear(hidden, w[name + "output.weight"], w[name + "output.bias"])
    return F.layer_norm(x, (WIDTH,), w[name + "norm.weight"], w[name + "norm.bias"])


def take_round(w, batch, state, growth, boost):
    x, noise, multipliers, holds, best, fewest = state
    noise = F.linear(noise, batch.rotation)
    x = 0.5 * x + 0.5 * x.detach() + noise
    seen = torch.stack([2.0 * (holds == 0), 1.0 * (holds == 1), 1 - 1 / multipliers], 1)
    features = torch.cat([seen, batch.widths], 1)
    biases = F.linear(features, w["clause.weight"], w["clause.bias"])
    weights = multipliers.sqrt().index_select(0, batch.clause)[:, None] * batch.damping
    for i in range(HOPS):
        x = hop(w, f"hops.{i}.", batch, x, biases, weights)
    positive, negative = F.linear(x, w["output.weight"])[:, 0].chunk(2)
    logits = positive - negative

    drawn = logits.detach() + noise[: batch.variables, 0] * (math.pi / 3**0.5 / 0.4)
    holds = batch.to_clauses(torch.cat([drawn > 0, drawn <= 0]).float())
    violated = (holds == 0).float()
    count = batch.to_formulas(violated)
    rise = (growth + boost / count.clamp(min=1) ** 2)[batch.of_clauses]
    multipliers = multipliers + (0.02 * (1 - multipliers) + rise * violated)
    best = torch.where((count < fewest)[batch.of_variables], drawn, best)
    return (x, noise, multipliers, holds, best, torch.minimum(fewest, count)), logits


def clause_loss(batch, logits, multipliers):
    literals = F.softplus(torch.cat([logits, -logits]))
    holds = (1 - (-batch.to_clauses(literals)).exp() / (1 + 1e-5)).log()
    losses = (0.3 - batch.to_formulas(holds * (4 * multipliers.sqrt() - 3))).log()
    shares = (1.0 + (losses[:, None, :] > losses[:, :, None]).sum(2)) ** 2
    return (losses * shares / shares.sum(1, keepdim=True)).sum() / batch.size


def loss_of(w, batch, one_round, one_loss):
    state, logits, multipliers = batch.start(), [], []
    with torch.no_grad():
        for _ in range(BURN_IN):
            state, _ = one_round(w, batch, state, 6.0, 0.0)
    for _ in range(DEPTH):
        multipliers.append(state[2])
        state, assignment = one_round(w, batch, state, 6.0, 0.0)
        logits.append(assignment)
    label = math.log(2) * (state[5] > 0).float().mean()
    return one_loss(batch, torch.stack(logits, 1), torch.stack(multipliers, 1)) + label


def orthogonalize(x):
    x = x / (x.norm(dim=(1, 2), keepdim=True) + 1e-20)
    for _ in range(5):
        gram = x @ x.mT
        polynomial = torch.baddbmm(gram, gram, gram, beta=-4.775, alpha=2.0315)
        x = torch.baddbmm(x, polynomial, x, beta=3.4445)
    return x


def training_step(flat, shapes, batch, wrap):
    """The weights are one tensor, so that Adam and Muon take only a few kernels."""
    places = split(torch.arange(len(flat)), shapes).values()
    stacks = [
        torch.stack([at for at in places if at.shape == shape])
        for shape in [(WIDTH, WIDTH), (WIDTH, 2 * WIDTH)]
    ]
    mean, variance = torch.zeros_like(flat), torch.zeros_like(flat)

    @wrap
    def update(weights, gradient):
        gradient = gradient * (1 / gradient.norm()).clamp(max=1)
        mean.lerp_(gradient, 0.1)
        variance.lerp_(gradient * gradient, 0.001)
        step = 0.005 * mean / (variance.sqrt() + 1e-8)
        ahead = 0.9 * mean + 0.1 * gradient
        for at in stacks:
            step[at] = 0.01 * orthogonalize(ahead[at]) + 2e-4 * weights[at]
        weights.sub_(step)

    one_round, one_loss = wrap(take_round), wrap(clause_loss)

    def step():
        loss = loss_of(split(flat, shapes), batch, one_round, one_loss)
        update(flat.detach(), *torch.autograd.grad(loss, flat))

    return step


def prediction(w, batch, wrap, capture):
    """A graph holds 128 rounds, after which the search looks for solved formulas."""
    one_round, state = wrap(take_round), [part.clone() for part in batch.start()]

    @torch.no_grad()
    def rounds():
        now = tuple(state)
        for _ in range(128):
            now, _ = one_round(w, batch, now, 1.5, 12.0)
        for kept, new in zip(state, now):
            kept.copy_(new)

    replay = capture(rounds)

    def predict():
        for kept, new in zip(state, batch.start()):
            kept.copy_(new)
        for _ in range(PREDICTION_ROUNDS // 128):
            replay()
            state[5].cpu()

    return predict


def split(flat, shapes):
    parts = flat.split([math.prod(shape) for shape in shapes.values()])
    return {name: part.view(shapes[name]) for name, part in zip(shapes, parts)}


def as_graph(work):
    side = torch.cuda.Stream()
    side.wait_stream(torch.cuda.current_stream())
    with torch.cuda.stream(side):
        for _ in range(3):
            work()
    torch.cuda.current_stream().wait_stream(side)
    graph = torch.cuda.CUDAGraph()
    with torch.cuda.graph(graph):
        work()
    return graph.replay


def median_millis(work, seconds, device):
    work()
    millis, end = [], time.perf_counter() + seconds
    while len(millis) < 2 or time.perf_counter() < end:
        start = time.perf_counter()
        work()
        if device != "cpu":
            torch.cuda.synchronize()
        millis.append(1e3 * (time.perf_counter() - start))
    return statistics.median(millis[len(millis) // 2 :])


def main(task, device, folder, count, seconds, *modes):
    torch.set_default_device(device)
    files = sorted(Path(folder).rglob("*.cnf"), key=lambda file: file.name)
    reference = json.loads(Path(folder, f"reference-{count}.json").read_text())
    batch = Batch([read(file) for file in files[: int(count)]], reference["seed"])
    shapes, start = reference["shapes"], torch.tensor(reference["weights"])
    with torch.no_grad():
        loss = loss_of(split(start, shapes), batch, take_round, clause_loss).item()
    if not math.isclose(loss, reference["loss"], rel_tol=1e-3):
        sys.exit(f"not the same network: a loss of {loss}, for {reference['loss']}")
    for mode in modes:
        wrap = torch.compile if "compiled" in mode else lambda function: function
        capture = as_graph if "graph" in mode else lambda work: work
        if task == "train":
            flat = start.clone().requires_grad_()
            work = capture(training_step(flat, shapes, batch, wrap))
        else:
            work = prediction(split(start, shapes), batch, wrap, capture)
        millis = median_millis(work, float(seconds), device)
        name = f"{task} {Path(folder).name}, batch {count}"
        print(f"{name}: {millis:.3f} ms, PyTorch {torch.__version__}, {mode}")


if __name__ == "__main__":
    main(*sys.argv[1:])
