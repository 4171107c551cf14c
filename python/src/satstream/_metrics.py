"""Scores predictions with the evaluator's own code."""

from __future__ import annotations

import json
from collections.abc import Iterable
from typing import NamedTuple

from . import _java
from ._errors import require
from ._formulas import Instance
from ._predictions import Prediction, checked


class Estimate(NamedTuple):
    """A fraction from 0 to 1, with its 95% interval."""

    value: float
    low: float
    high: float

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        return f"{self.value:.4f} ({self.low:.4f} to {self.high:.4f})"


def score(
    predictions: Iterable[Prediction], instances: Iterable[Instance]
) -> dict[str, Estimate]:
    """The metrics by name. One whose task or formulas are missing is left out."""
    given, labelled = list(predictions), list(instances)
    require(
        all(isinstance(instance, Instance) for instance in labelled),
        "score takes predictions and then instances, which have labels",
    )
    require(labelled, "there are no instances to score")
    require(
        len(given) == len(labelled),
        f"there are {len(given)} predictions for {len(labelled)} instances",
    )
    answers = checked(given, labelled, "the instances")
    with _java.scratch() as folder:
        with (folder / "predictions").open("w") as file:
            for instance, answer in zip(labelled, answers):
                line = {
                    "name": instance.file or instance.id,
                    "variables": instance.variables,
                    "literals": instance.literals.tolist(),
                    "satisfiable": instance.satisfiable,
                    "core": instance.core,
                    **{task: numbers.tolist() for task, numbers in answer.items()},
                }
                print(json.dumps(line), file=file)
        (result,) = _java.run(["score", file.name], "scoring")
    return {name: Estimate(*figures) for name, figures in json.loads(result).items()}
