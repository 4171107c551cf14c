"""The stream as a PyTorch dataset, and formulas as graphs."""

try:
    import torch as _torch  # noqa: F401
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        "satstream.torch needs PyTorch; install satstream[torch]", name=missing.name
    ) from None

from typing import TYPE_CHECKING

from ._collate import Batch, collate
from ._generated import GeneratedDataset
from ._geometric import to_pyg
from ._loader import DataLoader

if TYPE_CHECKING:
    from ._dataset import InstanceDataset
else:

    def __getattr__(name: str) -> object:
        # It needs confluent_kafka, which a GeneratedDataset does without.
        if name != "InstanceDataset":
            raise AttributeError(f"module 'satstream.torch' has no attribute '{name}'")
        from ._dataset import InstanceDataset

        return InstanceDataset


__all__ = [
    "Batch",
    "DataLoader",
    "GeneratedDataset",
    "InstanceDataset",
    "collate",
    "to_pyg",
]
