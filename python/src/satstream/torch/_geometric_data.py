"""The one class that needs PyTorch Geometric."""

from __future__ import annotations

from typing import Any

from torch_geometric.data import Data


class FormulaData(Data):  # type: ignore[misc]
    """It tells a batch how far to shift each of its indices."""

    @property
    def num_edges(self) -> int:
        return len(self.c_edge_index)

    @property
    def num_nodes(self) -> int:
        return int(self.c_batch.numel() + self._own_batch().numel())

    def _own_batch(self) -> Any:
        return self.l_batch if "l_batch" in self else self.v_batch

    def __inc__(self, key: str, value: Any, *args: Any, **kwargs: Any) -> Any:
        if key in ("l_batch", "v_batch", "c_batch"):
            return 1
        if key in ("p_edge_index", "n_edge_index"):
            return self.num_edges
        if key == "l_edge_index" and "l_size" not in self:
            return 2 * self.v_size
        if key in ("l_edge_index", "v_edge_index", "c_edge_index"):
            return self[f"{key[0]}_size"]
        return super().__inc__(key, value, *args, **kwargs)
