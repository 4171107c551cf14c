"""Scores predictions: the targets here, and the rest with the evaluator's own code."""

from __future__ import annotations

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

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
    metrics = {name: Estimate(*figures) for name, figures in json.loads(result).items()}
    return {**metrics, **_backbones(answers, labelled), **_conflicts(answers, labelled)}


def _mean(values: Sequence[float], spread: float = 1) -> Estimate:
    mean, count = float(np.mean(values)), len(values)
    half = (
        1.96 * spread * float(np.std(values, ddof=1)) / count**0.5 if count > 1 else 1
    )
    return Estimate(mean, max(0, mean - half), min(1, mean + half))


def _backbones(
    answers: list[dict[str, Any]], instances: list[Instance]
) -> dict[str, Estimate]:
    """The share of variables that are rightly called true, false or free."""
    shares: dict[str, list[float]] = defaultdict(list)
    for answer, instance in zip(answers, instances):
        if (
            "backbone" in answer
            and instance._backbone is not None
            and instance.variables
        ):
            signs = np.zeros(instance.variables + 1)
            signs[abs(instance._backbone)] = np.sign(instance._backbone)
            votes = np.bincount(
                abs(instance.literals), np.sign(instance.literals), len(signs)
            )
            for name, guess in (
                ("backbone_accuracy", np.rint(answer["backbone"])),
                ("majority_backbone_accuracy", np.where(votes[1:] < 0, -1, 1)),
                ("empty_backbone_accuracy", 0),
            ):
                shares[name].append(np.mean(signs[1:] == guess))
    return {name: _mean(values) for name, values in shares.items()}


def _conflicts(
    answers: list[dict[str, Any]], instances: list[Instance]
) -> dict[str, Estimate]:
    """The share of pairs of formulas that are put in the right order. A tie is half."""
    rows = [
        (instance.conflicts, answer["conflicts"][0], len(instance.literals))
        for answer, instance in zip(answers, instances)
        if "conflicts" in answer and instance.conflicts is not None
    ]
    true, *guesses = np.array(rows).reshape(-1, 3).T
    # Each pair counts for both its formulas, so their mean varies twice as much.
    return {
        name: _mean(
            [
                (1 + np.mean((np.sign(true - t) * np.sign(guess - g))[true != t])) / 2
                for t, g in zip(true, guess)
            ],
            spread=2,
        )
        for name, guess in zip(("conflicts_order", "size_conflicts_order"), guesses)
        if len(set(true)) > 1
    }
