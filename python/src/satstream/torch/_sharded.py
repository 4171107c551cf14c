"""What the datasets share: ranks, workers, passes, and the state's common part."""

from __future__ import annotations

import copy
import multiprocessing
import os
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, Generic, TypeVar

import torch
import torch.distributed
from torch.utils.data import IterableDataset, get_worker_info

from .._errors import SatstreamError, log, require
from .._formulas import Instance
from ._frameworks import ACCELERATE_LOADER, is_called_by, is_read_ahead
from ._passes import WorkerPasses
from ._positions import Place, Positions

P = TypeVar("P", bound=Positions)


def is_distributed() -> bool:
    return torch.distributed.is_available() and torch.distributed.is_initialized()


def _rank_and_world_size() -> tuple[int, int]:
    if is_distributed():
        return torch.distributed.get_rank(), torch.distributed.get_world_size()
    return int(os.environ.get("RANK", 0)), int(os.environ.get("WORLD_SIZE", 1))


@cache
def _end_with(parent: int) -> None:
    """After its trainer is killed, a worker would wait for ever to send its batches."""

    def watch() -> None:
        # Under forkserver, the trainer is not the worker's own parent.
        trainer = multiprocessing.parent_process()
        while os.getppid() == parent and (trainer is None or trainer.is_alive()):
            time.sleep(1)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


class ShardedDataset(IterableDataset[Instance], Generic[P], ABC):
    """Gives each instance of a source to one worker of one rank, and can resume."""

    _newest_version: int

    def __init__(
        self, is_endless: bool, rank: int | None, world_size: int | None
    ) -> None:
        require((rank is None) == (world_size is None), "give rank and world_size both")
        self._is_rank_given = rank is not None
        if rank is None or world_size is None:
            rank, world_size = _rank_and_world_size()
        require(0 <= rank < world_size, f"there is no rank {rank} of {world_size}")
        self._is_endless, self._rank, self._world_size = is_endless, rank, world_size
        self._epoch = 0
        self._positions = self._no_positions()
        self._worker_passes = WorkerPasses()
        # Whether this copy has been told where its next pass begins.
        self._is_placed = False
        # Known only to the copy that our loader reads.
        self._batch_size: int | None = None
        self._is_read_ahead = False

    @abstractmethod
    def _no_positions(self) -> P:
        """Those at the start of an epoch."""

    @abstractmethod
    def _read(
        self, worker: int, workers: int
    ) -> Iterator[tuple[Place, Instance | None]]:
        """The rest of a worker's share. None stands for a record that is skipped."""

    @abstractmethod
    def _fixed(self) -> dict[str, Any]:
        """All that fixes the order. A state is of no use with anything else."""

    def _source_state(self) -> dict[str, Any]:
        return {"version": self._newest_version}

    def _load_source_state(self, state: Mapping[str, Any]) -> None:
        """It changes nothing if it refuses the state."""

    def _join_process_group(self) -> None:
        """Lightning starts its processes only after the dataset has been made."""
        if is_distributed() and not self._is_rank_given:
            ranks = _rank_and_world_size()
            if ranks != (self._rank, self._world_size):
                self._rank, self._world_size = ranks
                self._positions = self._no_positions()
                self._worker_passes.join(self._rank)

    def __getstate__(self) -> dict[str, Any]:
        # A worker that is not forked has no process group to ask.
        self._join_process_group()
        return vars(self)

    def __bool__(self) -> bool:
        # Python would ask for the length, which an endless dataset lacks.
        return True

    def _is_at_end(self) -> bool:
        """A loop that knows the length takes the last batch, and asks for no more."""
        return False

    @property
    def epoch(self) -> int:
        """How many passes are complete."""
        if self._is_endless or not self._worker_passes.has_any():
            return self._epoch
        return self._worker_passes.complete_epochs()

    def set_epoch(self, epoch: int) -> None:
        """Goes to the start of an epoch, unless that is the present one."""
        require(0 <= epoch < 1 << 32, f"there is no epoch {epoch}")
        has_moved = epoch != self._epoch or self._worker_passes.has_any()
        if has_moved and not self._is_endless:
            self._epoch, self._positions = epoch, self._no_positions()
            self._worker_passes.reset(epoch)

    def _prepare_pass(self) -> None:
        """In the training process. Another loader's workers may have made passes."""
        self._join_process_group()
        self.set_epoch(self._worker_passes.next_epoch())
        if self._is_at_end():
            self.set_epoch(self._epoch + 1)

    def _copy_for_loader(self, workers: int, batch_size: int) -> ShardedDataset[P]:
        """It reads ahead, while our loader tells this one what has been delivered."""
        self._prepare_pass()
        self._positions.deal(max(1, workers))
        self._is_read_ahead = False
        reader = copy.copy(self)
        reader._positions = copy.deepcopy(self._positions)
        reader._batch_size = batch_size
        return reader

    def __iter__(self) -> Iterator[Instance]:
        worker = get_worker_info()
        if worker:
            _end_with(os.getppid())
        if self._batch_size is not None:
            return self._instances(worker)
        if worker:
            self._begin_in_worker(worker)
        else:
            self._prepare_pass()
        require(
            self._world_size == 1 or not is_called_by(ACCELERATE_LOADER),
            "this dataset shares its records among the ranks itself, and Accelerate"
            " would share them again; do not pass its loader to prepare()",
        )
        return self._whole_pass(worker)

    def _begin_in_worker(self, worker: Any) -> None:
        """Nothing tells this copy how far the last pass got, so a pass is an epoch."""
        self._join_process_group()
        # A persistent worker still has the positions of its last pass.
        is_used = self._positions.is_of_worker and not self._is_placed
        placed = self._epoch if self._is_placed else None
        epoch = self._worker_passes.begin(worker.id, worker.num_workers, placed)
        if self._is_endless:
            if epoch > self._epoch and worker.id == 0:
                log.warning(
                    "this loader's workers cannot tell where their last pass over the"
                    " stream ended, so formulas may be repeated or skipped; use"
                    " satstream.torch.DataLoader"
                )
        elif epoch != self._epoch or is_used:
            self._epoch, self._positions = epoch, self._no_positions()
        self._positions.is_of_worker, self._is_placed = True, False

    def _whole_pass(self, worker: Any) -> Iterator[Instance]:
        self._is_read_ahead = is_read_ahead()
        yield from self._instances(worker)
        if worker:
            # Its state stays at the end, since the other workers may not be there yet.
            self._worker_passes.end(worker.id)
        else:
            self.set_epoch(self._epoch + 1)

    def _instances(self, worker: Any) -> Iterator[Instance]:
        number, workers = (worker.id, worker.num_workers) if worker else (0, 1)
        positions = self._positions
        positions.deal(workers)
        for place, instance in self._read(number, workers):
            positions.deliver(place)
            if instance is not None:
                vars(instance)["_place"] = place
                yield instance

    def state_dict(self) -> dict[str, Any]:
        """What this rank has delivered. Save it with the model, after a step."""
        require(
            get_worker_info() or not self._worker_passes.has_any(),
            "PyTorch's DataLoader does not tell a dataset what its workers have"
            " delivered; use satstream.torch.DataLoader, or num_workers=0",
        )
        # Accelerate's stateful loader takes the state before it reads ahead.
        if self._is_read_ahead and not is_called_by(ACCELERATE_LOADER):
            self._is_read_ahead = False
            log.warning(
                "this loop reads one batch ahead, which a resume from this state will"
                " skip; give Lightning a satstream.torch.DataLoader, and keep that"
                " loader out of Accelerate's prepare()"
            )
        self._join_process_group()
        return {
            **self._source_state(),
            **self._fixed(),
            "epoch": self._epoch,
            **self._positions.state(),
        }

    def load_state_dict(self, state: Mapping[str, Any]) -> None:
        """The next pass goes on from there, with any number of workers."""
        self._join_process_group()
        positions = self._no_positions()
        try:
            fixed = {key: state[key] for key in self._fixed()}
            require(
                int(state["version"]) <= self._newest_version,
                f"the state has format version {state['version']}; upgrade satstream",
            )
            for key, value in self._fixed().items():
                require(
                    fixed[key] == value,
                    f"the state is for {key}={fixed[key]!r}, and now it is {value!r}",
                )
            positions.load(dict(state))
            epoch = int(state["epoch"])
            self._load_source_state(state)
        except (LookupError, TypeError, ValueError):
            raise SatstreamError(
                f"this is not the state of this kind of dataset, {type(self).__name__}"
            ) from None
        self._epoch, self._positions = epoch, positions
        if get_worker_info():
            self._is_placed = positions.is_of_worker = True
        else:
            self._worker_passes.reset(epoch)
