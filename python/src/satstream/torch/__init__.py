"""The stream as a PyTorch dataset, and formulas as graphs."""

try:
    import torch as _torch  # noqa: F401
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        "satstream.torch needs PyTorch; install satstream[torch]", name=missing.name
    ) from None

from ._collate import Batch, collate
from ._dataset import InstanceDataset
from ._generated import GeneratedDataset
from ._geometric import to_pyg
from ._loader import DataLoader

__all__ = [
    "Batch",
    "DataLoader",
    "GeneratedDataset",
    "InstanceDataset",
    "collate",
    "to_pyg",
]
