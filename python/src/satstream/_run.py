"""A training run, as the dashboard sees it."""

from __future__ import annotations

import math
import re
import time
from collections.abc import Mapping, Sequence
from types import TracebackType
from typing import Any, SupportsFloat

from ._claims import RunClaim
from ._cluster import Cluster
from ._codec import Record
from ._errors import SatstreamError, log, require, whole_number
from ._instances import Dataset
from ._predictions import Predictor, predict_all
from ._scores import await_scores
from ._sender import Sender
from ._status import Progress, StatusReporter
from ._topics import HELD_OUT, METRICS, PREDICTIONS, STEPS, checked_name

_SCALAR = re.compile(r"[A-Za-z][A-Za-z0-9_./-]{0,63}")
_METRIC = "(accuracy|csr|violated_fraction|solved|core_accuracy|core_auc)"
# Other keys of a point in the downloads. None is added: a program may log that name.
_RESERVED = re.compile(
    f"run|seconds|dataset|split|formulas|sampled|sizes|mislabelled|{_METRIC}_(low|high)"
    f"|(random|majority|search|every_variable|occurrence)_{_METRIC}"
)


def _scalar(name: str, value: Any) -> float:
    require(
        _SCALAR.fullmatch(name),
        f"'{name}' cannot name a scalar: use up to 64 letters, digits, '.', '_', '/'"
        " and '-', starting with a letter",
    )
    require(not _RESERVED.fullmatch(name), f"'{name}' is the evaluator's own figure")
    try:
        return float(value)
    except (TypeError, ValueError, RuntimeError):
        raise SatstreamError(f"{name} must be one number") from None


class Run:
    """Made by `Client.run`. Use it in a `with` block, from one thread."""

    def __init__(
        self,
        cluster: Cluster,
        name: str,
        dataset: str | None,
        settings: Mapping[str, object],
        resumed_step: int | None,
        topics: Mapping[str, bool],
    ) -> None:
        self.name = checked_name("run", name)
        self.closed = False
        self._cluster, self._dataset = cluster, dataset
        self._datasets = {} if dataset is None else {dataset: Dataset(cluster, dataset)}
        if resumed_step is not None:
            resumed_step = whole_number("resumed_step", resumed_step)
        self._claim = RunClaim(cluster, name)
        self._sender = Sender(cluster)
        shown = {str(key): str(value) for key, value in settings.items()}
        shown.update({"dataset": dataset} if dataset else {})
        self._status = StatusReporter(
            cluster, self._sender, self._claim, name, shown, topics
        )
        self._status.start()
        self._opened = time.monotonic()
        self._resumed_step: int | None = None
        self._earlier_seconds = 0.0
        self._evaluated_step = -1
        self._logged: tuple[int, dict[str, float]] = (-1, {})
        self._not_finite: set[str] = set()
        if resumed_step is not None:
            self._resume(resumed_step)
            self._sender.send(STEPS, name, self._header(Progress(resumed_step, 0, 0)))

    def _resume(self, step: int) -> None:
        """The evaluator withdraws what earlier attempts reported after this step."""
        self._resumed_step = self._evaluated_step = step
        self._earlier_seconds = self._claim.last_seconds if step > 0 else 0.0
        if step < self._claim.last_step:
            log.warning(
                "run '%s' had reached step %d; its points after step %d are withdrawn",
                self.name,
                self._claim.last_step,
                step,
            )

    def _advance(self, step: int, instances: int) -> Progress:
        require(not self.closed, f"the run '{self.name}' is closed")
        if self._status.failure:
            raise self._status.failure
        step, instances = whole_number("step", step), whole_number(
            "instances", instances
        )
        if self._resumed_step is None:
            self._resume(step - 1)
        last = self._status.progress
        least = last.step if last else self._resumed_step or 0
        require(step >= least, f"step {step} comes after step {least}; steps must rise")
        seconds = self._earlier_seconds + time.monotonic() - self._opened
        self._status.progress = Progress(step, instances, seconds)
        return self._status.progress

    def _header(self, at: Progress) -> Record:
        return {
            "run": self.name,
            "step": at.step,
            "instances": at.instances,
            "seconds": at.seconds,
            "attempt": self._claim.attempt,
            "resumed_step": self._resumed_step,
        }

    def log(self, step: int, instances: int, **scalars: SupportsFloat) -> None:
        """Adds a point to the curve of each scalar. Calls for one step are merged."""
        values = {name: _scalar(name, value) for name, value in scalars.items()}
        at = self._advance(step, instances)
        finite = {name: value for name, value in values.items() if math.isfinite(value)}
        for name in values.keys() - finite.keys() - self._not_finite:
            log.warning(
                "%s is %s at step %d, and is left out", name, values[name], step
            )
            self._not_finite.add(name)
        logged_step, logged = self._logged
        self._logged = (
            at.step,
            {**logged, **finite} if logged_step == at.step else finite,
        )
        report = {"values": self._logged[1], "replaces": logged_step == at.step}
        self._sender.send(STEPS, self.name, {**self._header(at), **report})

    def evaluate(
        self,
        step: int,
        instances: int,
        predict: Predictor,
        *,
        dataset: str | None = None,
        splits: Sequence[str] = HELD_OUT,
        sample: int | None = None,
        batch_size: int | None = None,
        wait: bool = False,
    ) -> dict[str, dict[str, float]]:
        """Has the evaluator score a model on the held-out formulas.

        `predict` gets lists of up to `batch_size` formulas, by default a whole split.
        `sample` limits a split to its first formulas. With `wait` the result has each
        split's metrics, and otherwise it is empty.
        """
        name = dataset or self._dataset
        if name is None:
            raise SatstreamError("name a dataset, for the run or for this evaluation")
        splits = [splits] if isinstance(splits, str) else splits
        require(set(splits) <= set(HELD_OUT), "splits must be among valid and test")
        sample = None if sample is None else whole_number("sample", sample, 1)
        batch_size = (
            None if batch_size is None else whole_number("batch_size", batch_size, 1)
        )
        if name not in self._datasets:
            self._datasets[name] = Dataset(self._cluster, name)
        chosen = {s: self._datasets[name].split(s)[:sample] for s in splits}
        at = self._advance(step, instances)
        # All are checked before any is sent.
        answers = {
            split: predict_all(predict, formulas, batch_size or len(formulas), split)
            for split, formulas in chosen.items()
            if formulas
        }
        require(answers, f"dataset '{name}' has no formulas in {' or '.join(splits)}")
        offset = self._metrics_offset(at.step) if wait else 0
        self._evaluated_step = at.step
        for split, records in answers.items():
            is_whole = len(records) == self._datasets[name].sizes[split]
            shared: Record = {**self._header(at), "dataset": name, "split": split}
            shared["sample"] = None if is_whole else len(records)
            for record in records:
                self._sender.send(PREDICTIONS, self.name, {**shared, **record})
        if not wait:
            return {}
        sizes = {split: len(records) for split, records in answers.items()}
        return await_scores(self._cluster, self.name, at.step, name, sizes, offset)

    def _metrics_offset(self, step: int) -> int:
        """A step is scored once, so the point of one that is repeated may be old."""
        written = self._cluster.extents(METRICS)[0]
        return written.start if step <= self._evaluated_step else written.stop

    def flush(self) -> None:
        """Waits until Kafka has all that was reported. Call it before a checkpoint."""
        self._sender.flush()

    def close(self) -> None:
        """Marks the run as finished."""
        self._close("finished")

    def _close(self, state: str) -> None:
        if not self.closed:
            self.closed = True
            self._status.close(state)
            self._sender.flush()

    def __enter__(self) -> Run:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        try:
            self._close("finished" if error is None else "stopped")
        except SatstreamError as failure:
            # The script's own exception matters more.
            if error is None:
                raise
            if failure is not error:
                log.warning("%s", failure)
