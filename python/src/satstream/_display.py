"""How objects look on a terminal and in a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from html import escape
from textwrap import indent
from typing import Any

import numpy as np
from numpy.typing import NDArray

_CLAUSES_SHOWN, _LITERALS_SHOWN = 24, 12
_CELL = "text-align:left;vertical-align:top"


def text_table(title: str, rows: Sequence[tuple[str, str]]) -> str:
    width = 4 + max(len(name) for name, _ in rows)
    lines = (
        f"  {name}".ljust(width) + indent(x, " " * width)[width:] for name, x in rows
    )
    return "\n".join([title, *lines])


def html_table(title: str, rows: Sequence[tuple[str, str]]) -> str:
    cells = "".join(
        f'<tr><th style="{_CELL}">{escape(name)}</th>'
        f'<td style="{_CELL};white-space:pre-wrap">{escape(text)}</td></tr>'
        for name, text in rows
    )
    return f"<b>{escape(title)}</b><table>{cells}</table>"


def _literal(literal: int, witness: NDArray[Any] | None) -> str:
    text = f"{'¬' if literal < 0 else ''}x<sub>{abs(literal)}</sub>"
    is_true = witness is not None and witness[abs(literal) - 1] == (literal > 0)
    return f"<b>{text}</b>" if is_true else text


def html_formula(
    title: str,
    variables: int,
    literals: NDArray[Any],
    witness: NDArray[Any] | None = None,
    core: NDArray[Any] | None = None,
) -> str:
    """Its first clauses. What proves its label is in bold."""
    ends = np.flatnonzero(literals == 0)
    shown = []
    for number, end in enumerate(ends[:_CLAUSES_SHOWN]):
        clause = literals[ends[number - 1] + 1 if number else 0 : end]
        parts = [_literal(x, witness) for x in clause[:_LITERALS_SHOWN].tolist()]
        parts += ["…"] * (len(clause) > _LITERALS_SHOWN)
        text = f"({'&nbsp;∨&nbsp;'.join(parts)})"
        shown.append(f"<b>{text}</b>" if core is not None and number in core else text)
    shown += ["…"] * (len(ends) > _CLAUSES_SHOWN)
    key = ""
    if witness is not None:
        key = ". The witness makes the bold literals true."
    elif core is not None:
        key = f". The {len(core):,} of its core are bold."
    return (
        f"<b>{escape(title)}</b>: {variables:,} variables, {len(ends):,} clauses{key}"
        f"<p>{' ∧ '.join(shown)}</p>"
    )
