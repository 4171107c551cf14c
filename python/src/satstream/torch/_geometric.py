"""Formulas for PyTorch Geometric, in G4SATBench's layout."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal

from .._errors import SatstreamError, require
from .._formulas import Formula, Instance
from ._collate import collate

if TYPE_CHECKING:
    from torch_geometric.data import Data

_FIELDS = {
    "lcg": "l_size c_size l_edge_index c_edge_index l_batch c_batch",
    "vcg": "v_size c_size v_edge_index c_edge_index p_edge_index n_edge_index"
    " l_edge_index v_batch c_batch",
}


def to_pyg(
    formula: Formula,
    graph: Literal["lcg", "vcg"] = "lcg",
    label: Literal[
        "satisfiability", "assignment", "core_variable", "backbone", "conflicts"
    ] = "satisfiability",
) -> Data:
    """The literal-clause or variable-clause graph. An instance's label is in `y`."""
    try:
        # Late, since it takes seconds to import, and most users do not have it.
        from ._geometric_data import FormulaData
    except ModuleNotFoundError as missing:
        raise SatstreamError(
            f"to_pyg needs PyTorch Geometric; install torch-geometric ({missing})"
        ) from None
    require(isinstance(formula, Formula), "to_pyg takes one formula")
    batch = collate([formula], graph)
    fields = {
        name: int(batch[name]) if name.endswith("_size") else batch[name]
        for name in _FIELDS[graph].split()
    }
    if isinstance(formula, Instance):
        labels = {
            "satisfiability": (batch.satisfiable[0], True),
            "assignment": (batch.witness, batch.has_witness[0]),
            "core_variable": (batch.core_variables, batch.has_core[0]),
            "backbone": (batch.backbone, batch.has_backbone[0]),
            "conflicts": (batch.conflicts[0], batch.has_conflicts[0]),
        }
        require(label in labels, f"label must be one of {', '.join(labels)}")
        fields["y"], is_known = labels[label]
        require(is_known, f"{formula!r} has no {label} label")
    return FormulaData(**fields)
