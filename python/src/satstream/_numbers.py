"""Checks the numbers that a model gives."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import SatstreamError, require


def numbers(value: Any, task: str, count: int) -> NDArray[np.float64]:
    try:
        # Unlike NumPy's conversion, this works on a GPU and with gradients.
        given = np.array(value.tolist() if hasattr(value, "tolist") else value, float)
    except (TypeError, ValueError):
        raise SatstreamError(f"{task} must be made of numbers") from None
    require(given.size == count, f"{task} has {given.size} values, not {count}")
    require(not np.isnan(given).any(), f"{task} has NaN")
    if task == "assignment":
        is_valid = np.isin(given, (0, 1)).all()
        require(is_valid, "assignment must have truth values, such as `logits > 0`")
    elif task == "backbone":
        require((abs(given) <= 1).all(), "backbone must be from -1 to 1")
    elif task != "conflicts":
        is_valid = ((given >= 0) & (given <= 1)).all()
        require(is_valid, f"{task} must be from 0 to 1; is it a logit?")
    return given.ravel()
