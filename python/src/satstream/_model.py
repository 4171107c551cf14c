"""Runs the models that the Java trainer writes."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Sequence
from contextlib import closing

import numpy as np

from . import _java
from ._errors import SatstreamError, require
from ._files import read_file
from ._formulas import Formula
from ._model_file import parse_model
from ._options import StrPath, option_words
from ._predictions import Prediction
from ._progress import Progress

# Each is a file for a while.
_FORMULAS_A_REQUEST = 1024


class Model:
    """Made by `satstream.load_model`. It keeps its weights if their file changes."""

    def __init__(self, name: str, content: bytes | None) -> None:
        self._name, self._content = name, content

    def predict(
        self, formulas: Iterable[Formula], **options: object
    ) -> list[Prediction]:
        """What `satstream predict --json --scores` says about each formula.

        The options are the command's: `rounds`, `restarts`, `time_limit` and so on.
        """
        given = list(formulas) if isinstance(formulas, Iterable) else None
        if given is None or not all(isinstance(x, Formula) for x in given):
            raise SatstreamError("predict takes a list of formulas")
        require("model" not in options, "there is no option model; call load_model")
        predictions: list[Prediction] = []
        with closing(Progress("predicting")) as progress:
            while part := given[len(predictions) :][:_FORMULAS_A_REQUEST]:
                answers = self._answers(part, len(predictions), options, progress)
                for prediction in answers:
                    predictions.append(prediction)
                    progress.task = (
                        f"predicting: {len(predictions):,} of {len(given):,}"
                    )
        return predictions

    def _answers(
        self,
        formulas: Sequence[Formula],
        first: int,
        options: dict[str, object],
        progress: Progress,
    ) -> Iterable[Prediction]:
        command = ["predict", "--json", "--scores", *option_words(options)]
        with _java.scratch() as folder:
            if self._content is not None:
                (folder / "model").write_bytes(self._content)
                command.append(f"--model={folder / 'model'}")
            for number, formula in enumerate(formulas, first):
                file = folder / f"formula {number}"
                file.write_text(_dimacs(formula))
                command.append(str(file))
            try:
                with _java.request(command, progress) as reply:
                    for lines in reply:
                        yield from map(_prediction, lines)
            except SatstreamError as failure:
                raise SatstreamError(str(failure).replace(f"{folder}/", "")) from None

    def __repr__(self) -> str:
        return f"<Model: {self._name}>"


def _dimacs(formula: Formula) -> str:
    clauses = len(formula.literals) - np.count_nonzero(formula.literals)
    body = " ".join(map(str, formula.literals.tolist()))
    return f"p cnf {formula.variables} {clauses}\n{body}\n"


def _prediction(line: bytes) -> Prediction:
    answer = json.loads(line)
    scores = {
        key: np.array(answer[key], np.float32)
        for key in ("true_probabilities", "core_probabilities")
        if key in answer
    }
    return Prediction(
        answer["sat_probability"],
        np.array(answer["assignment"], np.int32) > 0,
        violated=answer["violated"],
        answer=answer["answer"],
        **scores,
    )


def load_model(path: StrPath | None = None) -> Model:
    """Opens a model.safetensors file, or by default the pretrained model."""
    if path is None:
        return Model("pretrained", None)
    content = read_file(path)
    architecture = parse_model(content, path).settings["architecture"]
    return Model(f"{architecture}, from {os.fspath(path)}", content)
