"""Reads and writes a user's files, with errors that name them."""

from __future__ import annotations

import os
from pathlib import Path

from ._errors import SatstreamError
from ._options import StrPath


def read_file(path: StrPath, size: int = -1) -> bytes:
    try:
        with open(os.path.expanduser(path), "rb") as file:
            return file.read(size)
    except OSError as failure:
        raise SatstreamError(f"cannot read {path}: {failure.strerror}") from None


def write_file(path: StrPath, content: bytes) -> None:
    """A crash leaves the old file or the new one, and never a part."""
    file = Path(os.path.realpath(os.path.expanduser(path)))
    new = file.with_name(f".{file.name}.{os.getpid()}")
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        try:
            new.write_bytes(content)
            new.replace(file)
        finally:
            new.unlink(missing_ok=True)
    except OSError as failure:
        raise SatstreamError(f"cannot write {path}: {failure.strerror}") from None
