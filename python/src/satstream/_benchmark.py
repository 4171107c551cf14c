"""Real formulas, as the commands read them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from . import _display, _java
from ._formulas import Formula, Instance, formula_of
from ._options import StrPath, option_words, path_words
from ._records import decode_own
from ._sampler_protocol import Sampler
from ._samplers import offered


def read_dimacs(path: StrPath) -> Formula:
    """Reads one formula, which may be compressed."""
    word, *_ = words = path_words(path)
    (result,) = _java.run(["read", *words], f"reading {word}")
    numbers = np.frombuffer(result, ">i4")
    return formula_of(int(numbers[0]), numbers[1:].astype(np.int32))


class Benchmark(Mapping[str, list[Instance]]):
    """Made by `satstream.benchmark`. Each split is an attribute, and a key too."""

    def __init__(self, instances: list[Instance]) -> None:
        self._splits = {
            split: [x for x in instances if x.id.startswith(split)]
            for split in ("train", "valid", "test")
        }
        self.train, self.valid, self.test = self._splits.values()

    def __getitem__(self, split: str) -> list[Instance]:
        return self._splits[split]

    def __iter__(self) -> Iterator[str]:
        return iter(self._splits)

    def __len__(self) -> int:
        return len(self._splits)

    def _rows(self) -> list[tuple[str, str]]:
        return [(split, _summary(instances)) for split, instances in self.items()]

    def __repr__(self) -> str:
        return _display.text_table("Benchmark", self._rows())

    def _repr_html_(self) -> str:
        return _display.html_table("Benchmark", self._rows())


def _summary(instances: list[Instance]) -> str:
    if not instances:
        return "empty"
    sat = sum(instance.satisfiable for instance in instances)
    sizes = [instance.variables for instance in instances]
    span = " to ".join(f"{size:,}" for size in sorted({min(sizes), max(sizes)}))
    return f"{sat:,} SAT and {len(instances) - sat:,} UNSAT, of {span} variables"


def benchmark(
    path: StrPath | Iterable[StrPath] | Sampler,
    *,
    witnesses: bool = False,
    **options: object,
) -> Benchmark:
    """Reads a benchmark's folders or archives, with the splits that the commands make.

    With `witnesses`, the train split's SAT formulas are solved. The other options are
    `targets`, `solve_time` and `core_time`. A sampler's splits are built, from seeds
    that no stream has, and take the options of `satstream benchmark` too.
    """
    if callable(path):
        reading = {
            k: options.pop(k, None) for k in ("targets", "solve_time", "core_time")
        }
        with _java.scratch() as folder, offered(path) as sampler:
            build = option_words({"sampler": sampler, "out": folder, **options})
            _java.run(["benchmark", *build], "building the benchmark")
            return benchmark(folder, witnesses=witnesses, **reading)
    words = path_words(path)
    command = ["splits", *option_words({"witnesses": witnesses, **options}), *words]
    return Benchmark(decode_own(_java.run(command, f"reading {words[0]}")))
