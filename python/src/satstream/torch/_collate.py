"""Joins formulas into one graph, in G4SATBench's conventions."""

from __future__ import annotations

from collections.abc import Sequence
from multiprocessing.reduction import ForkingPickler
from typing import Any, Literal

import numpy as np
import torch
from numpy.typing import NDArray

from .._errors import require
from .._formulas import Formula, Instance
from ._frameworks import LIGHTNING, is_called_by

# Multiplying by it spreads the bits of a small number.
_ODD = 0x2545F4914F6CDD1D


class Batch(dict[str, Any]):
    """A dict of tensors, whose keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"this batch has no {name}") from None

    def to(self, device: torch.device | str, non_blocking: bool = False) -> Batch:
        return Batch(
            (name, value.to(device, non_blocking=non_blocking))
            if isinstance(value, torch.Tensor)
            else (name, value)
            for name, value in self.items()
        )

    def values(self) -> Any:
        # Lightning takes the length of a batch's values for the number of its samples.
        if is_called_by(LIGHTNING, "_extract_batch_size"):
            return [self["v_size"]]
        return super().values()

    def __reduce__(self) -> tuple[Any, ...]:
        return Batch, (dict(self),)


def _as_arrays(batch: Batch) -> tuple[Any, Any]:
    """A worker would put each tensor into shared memory of its own, which is slower."""
    arrays = {name: x.numpy() for name, x in batch.items() if _is_plain(x)}
    others = {name: x for name, x in batch.items() if name not in arrays}
    return _batch_of, (arrays, others)


ForkingPickler.register(Batch, _as_arrays)
# From PyTorch 2.6 on, torch.load takes only the classes that it has been told of.
getattr(torch.serialization, "add_safe_globals", list)([Batch])


def _is_plain(value: Any) -> bool:
    return (
        isinstance(value, torch.Tensor)
        and value.dtype in (torch.int64, torch.float32, torch.bool)
        and value.layout == torch.strided
        and value.device.type == "cpu"
        and not value.requires_grad
    )


def _batch_of(arrays: dict[str, NDArray[Any]], others: dict[str, Any]) -> Batch:
    # Accelerate cuts every tensor to the length of the first, so that is the longest.
    names = sorted(arrays, key=lambda name: -arrays[name].size)
    return Batch({name: torch.from_numpy(arrays[name]) for name in names}, **others)


def collate(formulas: Sequence[Formula], graph: Literal["lcg", "vcg"] = "lcg") -> Batch:
    """The literal-clause or variable-clause graph, with the labels if all have them.

    A clause that a formula repeats is one node, as it is in a generated formula.
    """
    require(graph in ("lcg", "vcg"), f"graph must be 'lcg' or 'vcg', not {graph!r}")
    require(len(formulas), "there are no formulas to collate")
    owners = np.arange(len(formulas))
    v_size = np.array([formula.variables for formula in formulas], np.int64)
    flat = np.concatenate([formula.literals for formula in formulas])
    lengths = [len(formula.literals) for formula in formulas]
    ends = np.flatnonzero(flat == 0)
    c_size = np.diff(np.searchsorted(ends, np.cumsum(lengths)), prepend=0)
    c_batch, widths = np.repeat(owners, c_size), np.diff(ends, prepend=-1) - 1
    num_edges = np.array(lengths) - c_size
    literals = flat[flat != 0]
    # Each of these three has a value for each edge.
    clause = np.repeat(np.arange(len(ends)), widths)
    variable = np.abs(literals) + np.repeat(np.cumsum(v_size) - v_size - 1, num_edges)
    literal = 2 * variable + (literals < 0)
    labels: dict[str, NDArray[Any]] = {}
    others: dict[str, Any] = {"num_graphs": len(formulas)}
    instances = [formula for formula in formulas if isinstance(formula, Instance)]
    if len(instances) == len(formulas):
        labels = _labels(instances, c_size, clause, variable)
        others["ids"] = [instance.id for instance in instances]
    if repeats := _repeats(literal, widths, c_batch):
        literal = literal[~np.isin(clause, repeats)]
        c_batch, widths = np.delete(c_batch, repeats), np.delete(widths, repeats)
        clause = np.repeat(np.arange(len(widths)), widths)
        c_size = np.bincount(c_batch, minlength=len(formulas))
        num_edges = np.bincount(c_batch[clause], minlength=len(formulas))
    arrays = {
        "l_edge_index": literal,
        "c_edge_index": clause,
        "v_size": v_size,
        "c_size": c_size,
        "num_edges": num_edges,
        "v_batch": np.repeat(owners, v_size),
        "c_batch": c_batch,
    }
    if graph == "lcg":
        arrays.update(l_size=2 * v_size, l_batch=np.repeat(owners, 2 * v_size))
    else:
        arrays.update(
            v_edge_index=literal // 2,
            p_edge_index=np.flatnonzero(literal % 2 == 0),
            n_edge_index=np.flatnonzero(literal % 2),
        )
    return _batch_of({**arrays, **labels}, others)


def _repeats(
    literal: NDArray[Any], widths: NDArray[Any], owners: NDArray[Any]
) -> list[int]:
    """The clauses that equal an earlier one. A hash only finds the candidates."""
    mixed = (literal + 1) * _ODD
    mixed ^= mixed >> 29
    sums = np.concatenate([[0], np.cumsum(mixed * _ODD)])
    ends = np.cumsum(widths)
    hashes = sums[ends] - sums[ends - widths]
    ordered = np.sort(hashes)
    shared = ordered[1:][ordered[1:] == ordered[:-1]]
    first: dict[tuple[int, ...], int] = {}
    repeats = []
    for c in np.flatnonzero(np.isin(hashes, shared)).tolist() if len(shared) else ():
        key = owners[c], *sorted(literal[ends[c] - widths[c] : ends[c]].tolist())
        if first.setdefault(key, c) != c:
            repeats.append(c)
    return repeats


def _labels(
    instances: list[Instance],
    c_size: NDArray[Any],
    clause: NDArray[Any],
    variable: NDArray[Any],
) -> dict[str, NDArray[Any]]:
    witness = np.zeros(sum(instance.variables for instance in instances), np.float32)
    backbone = np.zeros_like(witness)
    in_core = np.zeros(c_size.sum(), bool)
    first_variable = first_clause = 0
    for instance, clauses in zip(instances, c_size.tolist()):
        if instance._witness is not None:
            witness[first_variable:][: instance.variables] = instance._witness
        if (literals := instance._backbone) is not None:
            backbone[first_variable - 1 + abs(literals)] = np.sign(literals)
        if instance._core is not None:
            in_core[first_clause:][instance._core] = True
        first_variable += instance.variables
        first_clause += clauses
    core = np.zeros_like(witness)
    core[variable[in_core[clause]]] = 1
    return {
        "satisfiable": np.array([x.satisfiable for x in instances], np.float32),
        "witness": witness,
        "has_witness": np.array([x._witness is not None for x in instances]),
        "core_variables": core,
        "has_core": np.array([x._core is not None for x in instances]),
        "backbone": backbone,
        "has_backbone": np.array([x._backbone is not None for x in instances]),
        "conflicts": np.array([x.conflicts or 0 for x in instances], np.float32),
        "has_conflicts": np.array([x.conflicts is not None for x in instances]),
    }
