"""A DataLoader that keeps its dataset's state true."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import torch.distributed
import torch.utils.data

from .._errors import require
from .._formulas import Formula
from ._collate import collate
from ._frameworks import LIGHTNING, is_called_by, is_read_ahead
from ._generated import GeneratedDataset
from ._positions import Place
from ._sharded import ShardedDataset, is_distributed


class _WithPlaces:
    """Runs in a worker, and sends the places of a batch's records along with it."""

    def __init__(self, collate_fn: Callable[[Any], Any]) -> None:
        self._collate_fn = collate_fn

    def __call__(self, instances: list[Any]) -> tuple[Any, list[Place]]:
        places = (instance._place for instance in instances)
        last = {place.partition: place for place in places}
        return self._collate_fn(instances), list(last.values())


class DataLoader(torch.utils.data.DataLoader[Any]):
    """PyTorch's, with `collate` as its default.

    Workers read ahead of the training loop, and so does Lightning. This loader tells
    the dataset which batches the loop has really got, so that its state is exact.
    A list of formulas, such as a benchmark's split, is loaded as PyTorch would.
    """

    def __init__(
        self,
        dataset: ShardedDataset[Any] | Sequence[Formula],
        batch_size: int = 1,
        *,
        collate_fn: Callable[[list[Any]], Any] = collate,
        **options: Any,
    ) -> None:
        self._instances = dataset if isinstance(dataset, ShardedDataset) else None
        require(
            self._instances or isinstance(dataset, Sequence),
            "this loader takes an InstanceDataset, a GeneratedDataset or a list;"
            " transform its items in collate_fn",
        )
        require(batch_size is not None, "batch_size must be a number")
        require(
            not (self._instances and options.get("persistent_workers")),
            "persistent_workers would keep what they have read ahead, and so skip it",
        )
        require(
            options.get("in_order", True) or not isinstance(dataset, GeneratedDataset),
            "with in_order=False, no one index could say what has been delivered",
        )
        source: Any = dataset
        super().__init__(source, batch_size, collate_fn=collate_fn, **options)

    def __iter__(self) -> Iterator[Any]:  # type: ignore[override]
        return self._batches(self._instances) if self._instances else super().__iter__()

    def _batches(self, dataset: ShardedDataset[Any]) -> Iterator[Any]:
        # Frameworks build new loaders from this one's attributes, so those stay plain.
        inner = copy.copy(self)
        vars(inner).update(
            dataset=dataset._copy_for_loader(self.num_workers, self.batch_size or 1),
            collate_fn=_WithPlaces(self.collate_fn),
        )
        positions, epoch = dataset._positions, dataset.epoch
        ahead = 1 if is_read_ahead() else 0
        taken: list[list[Place]] = []
        # Named, so that its workers are told to stop waiting before it ends them.
        batches = super(DataLoader, inner).__iter__()
        try:
            for batch, places in batches:
                taken.append(places)
                for place in taken.pop(0) if len(taken) > ahead else ():
                    positions.deliver(place)
                if dataset._is_at_end():
                    dataset.set_epoch(epoch + 1)
                yield batch
        finally:
            dataset._worker_passes.abandon()
        dataset.set_epoch(epoch + 1)

    def state_dict(self) -> dict[str, Any]:
        """The dataset's state. Lightning saves it in its checkpoints by itself."""
        state = self._instances.state_dict() if self._instances else {}
        if not (is_distributed() and is_called_by(LIGHTNING)):
            return state
        # Lightning asks every rank, but keeps only the first one's answer.
        states = [state] * torch.distributed.get_world_size()
        torch.distributed.all_gather_object(states, state)
        return {"ranks": states}

    def load_state_dict(self, state: Mapping[str, Any]) -> None:
        if "ranks" in state:
            rank = torch.distributed.get_rank() if is_distributed() else 0
            # With another world size, any of them gets the dataset's refusal.
            state = state["ranks"][rank % len(state["ranks"])]
        if self._instances:
            self._instances.load_state_dict(state)
