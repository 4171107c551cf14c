"""A user's own function or command as a stream, and the targets."""

import pickle
import random
from types import SimpleNamespace

import numpy as np
import pytest

import satstream
from satstream import Formula, Prediction, SatstreamError
from satstream.torch import DataLoader, GeneratedDataset, collate


def three_sat(rng):
    return [
        [v * rng.choice((1, -1)) for v in rng.sample(range(1, 11), 3)]
        for _ in range(50)
    ]


def planted(rng):
    witness = [rng.random() < 0.5 for _ in range(2000)]
    drawn = (
        [rng.choice((1, -1)) * rng.randint(1, 2000) for _ in range(3)]
        for _ in range(9800)
    )
    return [c for c in drawn if any(witness[abs(x) - 1] == (x > 0) for x in c)], witness


def clauses_of(instances):
    return [instance.clauses for instance in instances]


def test_every_form_of_a_sampler_gives_one_balanced_stream():
    made = list(satstream.generate(three_sat, 32, seed=5))
    assert sum(x.satisfiable for x in made) == 16
    for x in made:
        assert (
            x.violated(x.witness) == 0
            if x.satisfiable
            else x.proof[-1] == [] and x.core
        )
    for form in (
        lambda rng: np.array(three_sat(rng)),
        lambda rng: SimpleNamespace(clauses=three_sat(rng), nv=10),
        lambda rng: (map(tuple, three_sat(rng)), None),
        f"{__file__}:three_sat",
    ):
        again = list(satstream.generate(sampler=form, count=32, seed=5))
        assert clauses_of(again) == clauses_of(made)
        assert [x.id for x in again] == [x.id for x in made]


def test_workers_share_it_and_a_state_resumes_it():
    def ids(dataset, steps):
        return [
            x
            for _, b in zip(range(steps), DataLoader(dataset, 8, num_workers=2))
            for x in b.ids
        ]

    first, second = GeneratedDataset(three_sat), GeneratedDataset(three_sat)
    seen = ids(first, 3)
    second.load_state_dict(pickle.loads(pickle.dumps(first.state_dict())))
    assert seen + ids(second, 3) == [x.id for x in satstream.generate(three_sat, 48)]
    with pytest.raises(SatstreamError, match="the state is for profile"):
        GeneratedDataset(sampler="3-sat").load_state_dict(first.state_dict())


def test_a_witness_spares_the_solver_and_a_mix_has_both(caplog):
    made = list(satstream.generate({planted: 1, three_sat: 3}, 16))
    assert sum(x.variables == 2000 and x.violated(x.witness) == 0 for x in made) in (
        3,
        4,
        5,
    )
    assert "only SAT formulas" in caplog.text


@pytest.mark.parametrize(
    "sampler, message",
    [
        (lambda rng: 1 / 0, r"(?s)for the seed \d+, .*ZeroDivisionError"),
        (lambda rng: None, "returned a NoneType"),
        (lambda rng: [[1, 2, 0]], "0 is no literal"),
        (lambda rng: [1, 2], "each clause must be a list"),
        (lambda rng: [[1.5]], "not a literal"),
        (lambda rng: ([[1], [2]], [1, -2]), "witness violates clause 2"),
        (lambda rng: three_sat(random), "two different formulas"),
        (lambda rng: __import__("time").sleep(3), "no answer in 1.0 s"),
    ],
)
def test_a_bad_function_is_named(sampler, message):
    with pytest.raises(SatstreamError, match=message):
        GeneratedDataset(sampler, sampler_time=1)


def test_targets_reach_instances_batches_and_scores():
    targets = ["backbone", "conflicts"]
    real = satstream.benchmark(three_sat, train=5, valid=1, test=20, targets=targets)
    made = list(satstream.generate(three_sat, 40, targets=targets))
    assert not any(x.clauses in clauses_of(real.test) for x in made)
    rows = (np.arange(1024)[:, None] >> np.arange(10) & 1).astype(bool)
    for x in made[:6] + real.test[:6]:
        models = np.array([row for row in rows if x.violated(row) == 0])
        fixed = [
            v if models[0, v - 1] else -v
            for v in range(1, 11)
            if x.satisfiable and len(set(models[:, v - 1])) == 1
        ]
        assert x.backbone == (fixed if x.satisfiable else None)
    batch = collate(real.test)
    assert batch.has_conflicts.all() and (batch.has_backbone == batch.satisfiable).all()
    exact = [
        Prediction(backbone=b, conflicts=c)
        for b, c in zip(batch.backbone.split(10), batch.conflicts)
    ]
    scores = satstream.score(exact, real.test)
    assert scores["backbone_accuracy"].value == scores["conflicts_order"].value == 1
    assert scores["majority_backbone_accuracy"].value < 0.9
    assert scores["size_conflicts_order"].value == 0.5


def test_a_formula_gives_its_text_and_counts_violated_clauses(tmp_path):
    formula = Formula(3, [[1, -2], [], [2], [-1, -3]])
    (tmp_path / "f.cnf").write_text(formula.to_dimacs())
    assert satstream.read_dimacs(tmp_path / "f.cnf").clauses == formula.clauses
    assert [formula.violated(x) for x in ([1, 1, 0], [1, 0, 1])] == [1, 3]
