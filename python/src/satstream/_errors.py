"""How the package reports trouble."""

import logging
import operator
from typing import Any

log = logging.getLogger("satstream")


class SatstreamError(Exception):
    """Bad input, or a service that cannot be used. The message names the cause."""

    __module__ = "satstream"


class BadRecord(SatstreamError):
    """A record that can never be read, as opposed to a registry that is away."""


def require(condition: object, message: str) -> None:
    if not condition:
        raise SatstreamError(message)


def whole_number(name: str, value: Any, least: int = 0) -> int:
    try:
        count = operator.index(value)
    except TypeError:
        raise SatstreamError(f"{name} must be a whole number, not {value!r}") from None
    require(least <= count < 1 << 62, f"{name} must be {least} or more, not {count}")
    return count
