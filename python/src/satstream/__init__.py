"""Provably labelled SAT formulas that resemble your benchmark, and models for them."""

from ._audit import Audit, audit
from ._benchmark import Benchmark, benchmark, read_dimacs
from ._client import Client
from ._errors import SatstreamError
from ._formulas import Formula, Instance
from ._generate import generate
from ._host import Host, host
from ._metrics import Estimate, score
from ._model import Model, load_model
from ._model_file import ModelFile, read_model
from ._predictions import Prediction
from ._profile import Profile, profile
from ._run import Run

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
