"""G4SATBench's layout, as PyTorch Geometric batches it."""

import pytest
import torch
from torch_geometric.loader import DataLoader

import satstream
from satstream import Formula, SatstreamError
from satstream.torch import collate, to_pyg


def plain(data):
    return {
        k: v.tolist() if torch.is_tensor(v) else v for k, v in data.to_dict().items()
    }


def test_the_graphs_have_g4satbenchs_fields():
    formula = Formula(3, [[1, -2], [-1, 2, 3]])
    both = {"l_edge_index": [0, 3, 1, 2, 4], "c_edge_index": [0, 0, 1, 1, 1]}
    both.update(c_size=2, c_batch=[0, 0])
    assert plain(to_pyg(formula)) == {**both, "l_size": 6, "l_batch": [0] * 6}
    assert plain(to_pyg(formula, "vcg")) == {
        **both,
        "v_size": 3,
        "v_batch": [0] * 3,
        "v_edge_index": [0, 1, 0, 1, 2],
        "p_edge_index": [0, 3, 4],
        "n_edge_index": [1, 2],
    }


@pytest.mark.parametrize("graph", ["lcg", "vcg"])
@pytest.mark.parametrize(
    "label, ours, share",
    [
        ("satisfiability", "satisfiable", 0.5),
        ("assignment", "witness", 1),
        ("core_variable", "core_variables", 0),
    ],
)
def test_its_batches_equal_ours(profile, graph, label, ours, share):
    instances = list(satstream.generate(profile, 6, sat_share=share))
    graphs = [to_pyg(instance, graph, label) for instance in instances]
    (batch,) = DataLoader(graphs, batch_size=6, num_workers=1)
    expected = collate(instances, graph)
    assert batch.y.equal(expected[ours]) and batch.num_graphs == 6
    assert batch.num_edges == expected.num_edges.sum()
    for name in set(graphs[0].keys()) - {"y"}:
        assert batch[name].equal(expected[name]), name
    assert plain(batch[3]).keys() == plain(graphs[3]).keys()
    assert batch[3].l_edge_index.equal(graphs[3].l_edge_index)


def test_a_label_that_is_not_known_is_refused(profile):
    sat = next(satstream.generate(profile, 1))
    with pytest.raises(SatstreamError, match="has no core_variable label"):
        to_pyg(sat, label="core_variable")
