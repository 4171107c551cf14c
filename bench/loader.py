"""How fast one worker delivers collated formulas: generated, from a topic, from files.

    PYTHONPATH=python/src python3 bench/loader.py PROFILE TOPIC FOLDER

TOPIC was produced from the saved PROFILE, and FOLDER is the topic as `satstream export`
writes it. Keep the machine idle meanwhile.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np
import torch.utils.data
from satstream import Client, Formula
from satstream.torch import (
    Batch,
    DataLoader,
    GeneratedDataset,
    InstanceDataset,
    collate,
)

BATCH, REPEATS = 128, 5
# A stream is read for long, so Java's start should not be most of a pass.
GENERATED = 300_000
FIRST_FORMULA = """
import sys, time
start = time.perf_counter()
import satstream
next(satstream.generate(satstream.profile(sys.argv[1])))
print(time.perf_counter() - start)
"""


def by_lines(file: Path) -> Formula:
    """As most training scripts read DIMACS."""
    header, *lines = file.read_text().splitlines()
    clauses = [[int(word) for word in line.split()[:-1]] for line in lines]
    return Formula(int(header.split()[2]), clauses)


def by_numpy(file: Path) -> Formula:
    """The fastest way that we know, with no checks."""
    header, body = file.read_text().split("\n", 1)
    formula = Formula.__new__(Formula)
    formula.variables = int(header.split()[2])
    formula.literals = np.fromstring(body, np.int32, sep=" ")
    return formula


class Files(torch.utils.data.IterableDataset[Formula]):
    def __init__(self, folder: str, parse: Callable[[Path], Formula]) -> None:
        self._files, self._parse = sorted(Path(folder).glob("*/*.cnf")), parse

    def __iter__(self) -> Iterator[Formula]:
        return map(self._parse, self._files)


def rate(loader: Iterable[Batch]) -> float:
    """Over one pass, with the start of the worker."""
    start = time.perf_counter()
    return sum(batch.num_graphs for batch in loader) / (time.perf_counter() - start)


def seconds_to_first_formula(profile: str) -> float:
    return float(
        subprocess.check_output([sys.executable, "-c", FIRST_FORMULA, profile])
    )


def main() -> None:
    profile, topic, folder = sys.argv[1:]
    starts = [seconds_to_first_formula(profile) for _ in range(REPEATS)]
    print(f"from the import to the first formula: {statistics.median(starts):.2f} s")
    datasets = {
        "generated": GeneratedDataset(profile, GENERATED),
        "topic, shuffled": InstanceDataset(Client(), topic),
    }
    loaders = {k: DataLoader(x, BATCH, num_workers=1) for k, x in datasets.items()}
    for name, parse in ("files, by lines", by_lines), ("files, by NumPy", by_numpy):
        loaders[name] = torch.utils.data.DataLoader(
            Files(folder, parse), BATCH, num_workers=1, collate_fn=collate
        )
    passes = [[rate(loader) for loader in loaders.values()] for _ in range(REPEATS)]
    for name, rates in zip(loaders, zip(*passes)):
        spread = f"{min(rates):,.0f} to {max(rates):,.0f}"
        print(f"{name}: {statistics.median(rates):,.0f} formulas/s ({spread})")


if __name__ == "__main__":
    main()
