"""Batches in G4SATBench's conventions."""

import pickle

import pytest
import torch

from satstream import Formula, SatstreamError
from satstream.torch import collate

FORMULAS = [Formula(3, [[1, -2], [], [3]]), Formula(1, []), Formula(2, [[-2, -1]])]


def lists(batch, names):
    return {name: batch[name].tolist() for name in names}


def test_the_literal_clause_graph():
    expected = {
        "l_size": [6, 2, 4],
        "c_size": [3, 0, 1],
        "l_edge_index": [0, 3, 4, 11, 9],
        "c_edge_index": [0, 0, 2, 3, 3],
        "l_batch": [0] * 6 + [1] * 2 + [2] * 4,
        "c_batch": [0, 0, 0, 2],
    }
    batch = collate(FORMULAS)
    assert lists(batch, expected) == expected
    assert {batch[name].dtype for name in expected} == {torch.int64}
    assert not hasattr(batch, "satisfiable")


def test_the_variable_clause_graph():
    expected = {
        "v_size": [3, 1, 2],
        "v_edge_index": [0, 1, 2, 5, 4],
        "c_edge_index": [0, 0, 2, 3, 3],
        "p_edge_index": [0, 2],
        "n_edge_index": [1, 3, 4],
        "v_batch": [0, 0, 0, 1, 2, 2],
    }
    assert lists(collate(FORMULAS, graph="vcg"), expected) == expected
    with pytest.raises(SatstreamError, match="'lcg' or 'vcg'"):
        collate(FORMULAS, graph="lig")


def test_the_labels_survive_a_worker_and_a_device(fixed):
    instances = fixed[:40]
    batch = pickle.loads(pickle.dumps(collate(instances))).to("cpu")
    assert batch.ids == [x.id for x in instances]
    assert batch.satisfiable.tolist() == [x.satisfiable for x in instances]
    assert torch.equal(batch.has_witness, ~batch.has_core)
    for i, x in enumerate(instances):
        own, zeros = batch.v_batch == i, [0] * x.variables
        assert batch.witness[own].tolist() == (x.witness or zeros)
        assert batch.core_variables[own].tolist() == (x.core_variables or zeros)


def test_a_repeated_clause_is_one_node():
    repeating = [Formula(3, [[1, -2], [], [-2, 1], [3], []]), *FORMULAS[1:]]
    names = [name for name, x in collate(FORMULAS).items() if torch.is_tensor(x)]
    assert lists(collate(repeating), names) == lists(collate(FORMULAS), names)
    assert collate([FORMULAS[0]] * 2).c_size.tolist() == [3, 3]


def test_a_saved_batch_loads(tmp_path):
    torch.save(collate(FORMULAS), tmp_path / "batch.pt")
    assert torch.load(tmp_path / "batch.pt").c_batch.tolist() == [0, 0, 0, 2]
