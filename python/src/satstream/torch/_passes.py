"""Counts the passes that the workers of another library's loader make."""

from __future__ import annotations

import torch

_MAX_WORKERS = 256
# Only the ranks of one machine can share memory.
_MAX_LOCAL_RANKS = 64


class WorkerPasses:
    """Each worker has a copy of the dataset, so the count is in shared memory.

    A worker writes only its own row: the epoch after the one that it has last begun,
    how many workers that pass has, and whether it has got to its end. So there is no
    need for a lock. Ranks that inherit one dataset share the memory too, and each has
    a part of its own.
    """

    def __init__(self) -> None:
        shape = _MAX_LOCAL_RANKS, _MAX_WORKERS + 1, 3
        self._ranks = torch.zeros(shape, dtype=torch.int64).share_memory_()
        # Until the ranks have started, whatever is set holds for all of them.
        self._own = slice(None)

    def join(self, rank: int) -> None:
        self._own = slice(rank % _MAX_LOCAL_RANKS, rank % _MAX_LOCAL_RANKS + 1)

    @property
    def _rows(self) -> torch.Tensor:
        rows: torch.Tensor = self._ranks[self._own][0, :-1]
        return rows

    @property
    def _first(self) -> int:
        return int(self._ranks[self._own][0, -1, 0])

    @property
    def abandoned(self) -> int:
        """Our loader counts its passes, so that a worker stops waiting for a topic."""
        return int(self._ranks[self._own][0, -1, 1])

    def abandon(self) -> None:
        self._ranks[self._own, -1, 1] += 1

    def reset(self, first_epoch: int) -> None:
        self._ranks[self._own, :-1] = 0
        self._ranks[self._own, -1, 0] = first_epoch

    def has_any(self) -> bool:
        return bool(self._rows[:, 0].any())

    def next_epoch(self) -> int:
        return max(self._first, int(self._rows[:, 0].max()))

    def complete_epochs(self) -> int:
        """A pass that was broken off counts once another has begun."""
        latest = self._rows[self._rows[:, 0] == self.next_epoch()]
        return self.next_epoch() - (0 if latest[:, 2].all() else 1)

    def begin(self, worker: int, workers: int, epoch: int | None) -> int:
        """Unless it is told its epoch, a worker joins the newest pass or begins one."""
        if epoch is None:
            rows = self._rows.clone()
            newest = max(self._first, int(rows[:, 0].max()))
            is_under_way = ((rows[:, 0] == newest) & (rows[:, 1] == workers)).any()
            epoch = newest - 1 if is_under_way and rows[worker, 0] < newest else newest
        # The epoch last, since the others go by it.
        self._rows[worker, 1:] = torch.tensor([workers, 0])
        self._rows[worker, 0] = epoch + 1
        return epoch

    def end(self, worker: int) -> None:
        self._rows[worker, 2] = 1
