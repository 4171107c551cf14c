"""What the generators know about a benchmark."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Union

from . import _display, _java
from ._errors import SatstreamError, require
from ._files import read_file, write_file
from ._options import StrPath, one_or_many, option_words, path_words
from ._sampler_protocol import Sampler
from ._samplers import offered

_HEAD_BYTES = 64


class Profile:
    """Made by `satstream.profile`. It never changes, and can be pickled."""

    id: str
    """A digest of its content, by which formulas name it."""

    generator: str
    """The one that suits the benchmark."""

    sat_share: float
    """The share of SAT formulas, from 0 to 1."""

    def __init__(self, file: str) -> None:
        (facts,) = _java.run(["describe", file], f"reading {file}")
        self._facts: dict[str, Any] = json.loads(facts)
        self._content = read_file(file)
        self.id, self.generator = self._facts["id"], self._facts["generator"]
        self.sat_share = self._facts["sat_share"]

    def save(self, path: StrPath) -> None:
        """Writes the file that `satstream.profile` and the commands read."""
        write_file(path, self._content)

    def _rows(self) -> list[tuple[str, str]]:
        facts = self._facts
        sizes = sorted(set(facts.get("variables", ())))
        labels = "the solver's" if facts["prefers_solver"] else "planted"
        rows = [
            ("generator", f"{self.generator}, since {facts['reason']}"),
            ("variables", " to ".join(f"{size:,}" for size in sizes) or "any"),
            ("labels", f"{self.sat_share:.1%} SAT, {labels} by default"),
        ]
        if facts["holds_clauses"]:
            rows.append(("privacy", "it holds clauses of the benchmark"))
        if facts["details"]:
            rows.append(("found", "\n".join(facts["details"])))
        return rows

    def __repr__(self) -> str:
        return _display.text_table(f"Profile {self.id}", self._rows())

    def _repr_html_(self) -> str:
        return _display.html_table(f"Profile {self.id}", self._rows())


Source = Union[Profile, StrPath, Sampler]
Mix = list[tuple[Union[Profile, Sampler], float]]
# One profile or sampler, an even mix, or a mix with weights.
Profiles = Union[Source, Iterable[Source], Mapping[Source, float]]


def _is_saved(word: str) -> bool:
    file = Path(os.path.expanduser(word))
    if file.suffix.lower() == ".json" or not file.is_file():
        return file.suffix.lower() == ".json" and not file.is_dir()
    return read_file(file, _HEAD_BYTES).lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"{"


def profile(path: StrPath | Iterable[StrPath], **options: object) -> Profile:
    """Measures a benchmark's train split or circuit designs, or opens a saved profile.

    The options are those of `satstream profile`, such as `generator="shapes"`.
    """
    words = path_words(path)
    if len(words) == 1 and _is_saved(words[0]):
        require(
            not option_words(options),
            f"{words[0]} is a saved profile; give the options to generate",
        )
        return Profile(words[0])
    require("out" not in options, "there is no option out; call the profile's save")
    with _java.scratch() as folder:
        file = str(folder / "profile.json")
        command = ["profile", *option_words(options), f"--out={file}", *words]
        _java.run(command, f"profiling {words[0]}")
        return Profile(file)


def weighted(profiles: Profiles | None) -> Mix:
    """Reads those that are given by their paths."""
    if isinstance(profiles, Mapping):
        weights = list(profiles.items())
    else:
        weights = [(one, 1.0) for one in one_or_many(profiles) if one is not None]
    mix = [
        (x if isinstance(x, Profile) or callable(x) else profile(x), w)
        for x, w in weights
    ]
    try:
        return [(one, float(weight)) for one, weight in mix]
    except (TypeError, ValueError):
        raise SatstreamError("a profile's weight must be a number") from None


def source_words(mix: Mix, folder: Path, samplers: ExitStack) -> list[str]:
    """The options that name them. Profiles are saved there, and samplers served."""
    words = []
    for number, (one, weight) in enumerate(mix):
        if isinstance(one, Profile):
            (folder / f"{number}.json").write_bytes(one._content)
            words.append(f"--profile={folder}/{number}.json:{weight!r}")
        else:
            words.append(f"--sampler={samplers.enter_context(offered(one))}:{weight!r}")
    return words
