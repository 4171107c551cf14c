"""What a model says about formulas, and the checks before it is sent."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, SupportsFloat

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import SatstreamError, require
from ._formulas import Formula, Instance, unlabelled
from ._numbers import numbers

_TASKS = (
    "sat_probability",
    "assignment",
    "core_probabilities",
    "backbone",
    "conflicts",
)


@dataclass(frozen=True)
class Prediction:
    """A model leaves out the tasks that it does not do. Tensors are taken too."""

    sat_probability: SupportsFloat | None = None
    """From 0 to 1."""

    assignment: ArrayLike | None = None
    """A truth value for each variable, from variable 1."""

    core_probabilities: ArrayLike | None = None
    """For each variable, the probability that it is in the unsatisfiable core."""

    true_probabilities: ArrayLike | None = None
    """For each variable, the probability that it is true. It is not scored."""

    violated: int | None = None
    """From `load_model`: how many clauses the assignment violates."""

    answer: str | None = None
    """From `load_model`: "SAT" if that is none, else "likely SAT" or "likely UNSAT"."""

    backbone: ArrayLike | None = None
    """For each variable, near 1 or -1 if it is always true or false, else near 0."""

    conflicts: SupportsFloat | None = None
    """Any number that rises with the solver's conflicts. Only its rank is scored."""


Predictor = Callable[[list[Formula]], Iterable[Prediction]]


def _fields(prediction: Prediction, instance: Instance) -> dict[str, Any]:
    require(
        isinstance(prediction, Prediction),
        f"it is a {type(prediction).__name__}, not a Prediction",
    )
    given = {
        task: numbers(getattr(prediction, task), task, count)
        for task, count in zip(_TASKS, (1, *[instance.variables] * 3, 1))
        if getattr(prediction, task) is not None
    }
    require(given, "it is empty")
    return given


def _ask(
    predict: Predictor, instances: Sequence[Instance], batch_size: int
) -> Iterator[Prediction]:
    """Lazy, since a model may reuse its output's memory for the next batch."""
    for start in range(0, len(instances), batch_size):
        batch = instances[start : start + batch_size]
        returned = predict([unlabelled(instance) for instance in batch])
        require(isinstance(returned, Iterable), "predict must return a list")
        predictions = list(returned)
        require(
            len(predictions) == len(batch),
            f"predict gave {len(predictions)} predictions for {len(batch)} formulas",
        )
        yield from predictions


def predict_all(
    predict: Predictor, instances: Sequence[Instance], batch_size: int, split: str
) -> list[dict[str, Any]]:
    """Asks the model, and returns its share of each PredictionRecord."""
    answers = checked(_ask(predict, instances, batch_size), instances, split)
    return [_record(answer, instance) for answer, instance in zip(answers, instances)]


def checked(
    predictions: Iterable[Prediction], instances: Sequence[Instance], split: str
) -> list[dict[str, NDArray[np.float64]]]:
    """For each instance, the numbers of the tasks that the model does."""
    answers: list[dict[str, NDArray[np.float64]]] = []
    for prediction, instance in zip(predictions, instances):
        try:
            answers.append(_fields(prediction, instance))
        except SatstreamError as flaw:
            raise SatstreamError(
                f"bad prediction for formula {len(answers)} of {split},"
                f" which has {instance.variables} variables: {flaw}"
            ) from None
    for task in _TASKS:
        # Otherwise a model could choose what it is scored on.
        require(
            len({task in answer for answer in answers}) <= 1,
            f"{task} must be given for every formula of {split}, or for none",
        )
    return answers


def _record(answer: dict[str, Any], instance: Instance) -> dict[str, Any]:
    has_core = instance.core is not None
    return {
        "id": instance.id,
        "sat_probability": answer.get("sat_probability", [np.nan])[0],
        "assignment": answer.get("assignment", []),
        "core_probabilities": answer.get("core_probabilities") if has_core else None,
        "omitted": [task for task in _TASKS[:2] if task not in answer] or None,
    }
