"""Reads the model files that the Java trainer writes."""

from __future__ import annotations

import hashlib
import json
import os
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import SatstreamError, require
from ._files import read_file

_FORMAT_VERSION = 2
_LENGTH_BYTES = 8


@dataclass(frozen=True)
class ModelFile:
    """A trained network."""

    settings: dict[str, Any]
    """Its architecture, revision, width, depth, rounds and loss."""

    provenance: dict[str, Any]
    """What it was trained on, and how."""

    weights: dict[str, NDArray[np.float32]]
    """By name. A matrix is [outputs, inputs], as in torch.nn.Linear."""


def read_model(path: str | os.PathLike[str]) -> ModelFile:
    """Reads a model.safetensors file, and checks that it is whole."""
    return parse_model(read_file(path), path)


def parse_model(content: bytes, path: str | os.PathLike[str]) -> ModelFile:
    try:
        return _parse(content)
    except SatstreamError as flaw:
        raise SatstreamError(f"{path}: {flaw}") from None
    except (LookupError, ValueError, TypeError, AttributeError):
        raise SatstreamError(f"{path}: damaged, or not a satstream model") from None


def _parse(file: bytes) -> ModelFile:
    data_start = _LENGTH_BYTES + int.from_bytes(file[:_LENGTH_BYTES], "little")
    text, data = file[_LENGTH_BYTES:data_start].rstrip(), file[data_start:]
    header = json.loads(text)
    metadata = header.pop("__metadata__")
    require(metadata["kind"] == "model", f"it is a {metadata['kind']}, not a model")
    # The checksum covers all but itself.
    covered = text.replace(f',"sha256":"{metadata["sha256"]}"'.encode(), b"")
    require(
        hashlib.sha256(covered + data).hexdigest() == metadata["sha256"],
        "damaged: the checksum does not match",
    )
    require(
        int(metadata["version"]) <= _FORMAT_VERSION,
        f"it has format version {metadata['version']}, but this package reads up to"
        f" {_FORMAT_VERSION}; upgrade satstream",
    )
    weights = {
        name: np.frombuffer(data[slice(*tensor["data_offsets"])], "<f4")
        .reshape(tensor["shape"])
        .copy()
        for name, tensor in header.items()
    }
    document = json.loads(metadata["satstream"])
    settings = {"revision": 1, **document["model"]}
    return ModelFile(settings, document["provenance"], weights)
