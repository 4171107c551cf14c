"""Turns Python's arguments into the words of a command."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from datetime import timedelta
from numbers import Real
from typing import Any, Union

from ._errors import require

StrPath = Union[str, "os.PathLike[str]"]


def _text(name: str, value: object) -> str:
    if isinstance(value, timedelta):
        value = value.total_seconds()
    if "time" in name.split("_") and isinstance(value, Real):
        return f"{float(value):.3f}s"
    if isinstance(value, (tuple, list, set)):
        return ("," if name == "targets" else "-").join(map(str, value))
    return str(os.fspath(value) if isinstance(value, os.PathLike) else value)


def option_words(options: Mapping[str, object]) -> list[str]:
    """`sat_share=0.3` is `--sat-share=0.3`. A time is seconds, and a pair a range."""
    return [
        f"--{name.replace('_', '-')}" + ("" if x is True else f"={_text(name, x)}")
        for name, x in options.items()
        if x is not None and x is not False
    ]


def one_or_many(given: object) -> list[Any]:
    if isinstance(given, Iterable) and not isinstance(given, (str, bytes)):
        return list(given)
    return [given]


def path_words(paths: StrPath | Iterable[StrPath]) -> list[str]:
    """One path or several. None of them can pass for an option, or standard input."""
    words = []
    for path in one_or_many(paths):
        require(
            isinstance(path, (str, os.PathLike)),
            f"expected a path, and got a {type(path).__name__}",
        )
        word = os.fspath(path)
        require(word, "a path is empty")
        words.append(f"./{word}" if word.startswith("-") else word)
    require(words, "no path was given")
    return words
