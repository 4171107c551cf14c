"""Provably labelled SAT formulas that resemble your benchmark, and models for them."""

from importlib import import_module
from typing import TYPE_CHECKING

from ._audit import Audit, audit
from ._benchmark import Benchmark, benchmark, read_dimacs
from ._errors import SatstreamError
from ._formulas import Formula, Instance
from ._generate import generate
from ._metrics import Estimate, score
from ._model import Model, load_model
from ._model_file import ModelFile, read_model
from ._predictions import Prediction
from ._profile import Profile, profile

# These need confluent_kafka, which the command and the generators do without.
_ON_FIRST_USE = {"Client": "_client", "Host": "_host", "host": "_host", "Run": "_run"}

if TYPE_CHECKING:
    from ._client import Client
    from ._host import Host, host
    from ._run import Run
else:

    def __getattr__(name: str) -> object:
        if name not in _ON_FIRST_USE:
            raise AttributeError(f"module 'satstream' has no attribute '{name}'")
        return getattr(import_module(f".{_ON_FIRST_USE[name]}", __name__), name)


__all__ = [
    "Audit",
    "Benchmark",
    "Client",
    "Estimate",
    "Formula",
    "Host",
    "Instance",
    "Model",
    "ModelFile",
    "Prediction",
    "Profile",
    "Run",
    "SatstreamError",
    "audit",
    "benchmark",
    "generate",
    "host",
    "load_model",
    "profile",
    "read_dimacs",
    "read_model",
    "score",
]
