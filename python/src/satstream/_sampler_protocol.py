"""Has a user's function answer seed after seed, as ProgramSampler in Java asks.

The command runs this file's text as a program, so it needs only the standard library.
"""

from __future__ import annotations

import json
import os
import random
import runpy
import sys
import traceback
from collections.abc import Callable, Iterable
from importlib import import_module
from numbers import Number
from typing import Any, TextIO

Sampler = Callable[[random.Random], Any]


def _as_list(values: Any) -> Any:
    """Of an array, a tensor or any other iterable. A NumPy integer gives an int."""
    return values.tolist() if hasattr(values, "tolist") else list(values)


def _has_witness(result: Any) -> bool:
    """A pair could also be two clauses, the first of which begins with a number."""
    if not isinstance(result, tuple) or len(result) != 2:
        return False
    first = result[0]
    return not (
        isinstance(first, (list, tuple)) and first and isinstance(first[0], Number)
    )


def _dimacs(result: Any) -> str:
    formula, witness = result if _has_witness(result) else (result, None)
    # PySAT's formulas have the first, and CNFgen's the second.
    variables = (
        getattr(formula, "nv", 0) or getattr(formula, "number_of_variables", int)()
    )
    clauses = getattr(formula, "clauses", formula)
    clauses = clauses() if callable(clauses) else clauses
    if not isinstance(clauses, Iterable) or isinstance(clauses, (str, bytes)):
        raise TypeError(f"it returned a {type(clauses).__name__}, and not clauses")
    clauses = _as_list(clauses)
    # JSON's encoder is several times faster than joining the numbers in Python.
    text = json.dumps(clauses, separators=(" ", ":"), default=_as_list)[1:-1]
    if text.count("[") != len(clauses) or " 0" in text or "[0" in text:
        raise ValueError("each clause must be a list of literals, and 0 is no literal")
    text = text.replace("[", "").replace("]", " 0")
    if witness is not None:
        literals = _as_list(witness)
        if set(literals) <= {0, 1}:
            literals = [v if value else -v for v, value in enumerate(literals, 1)]
        variables = max(variables, len(literals))
        text += "\nv " + " ".join(map(str, literals))
    return f"p cnf {variables} {len(clauses)}\n{text}\n"


def serve(sampler: Sampler, seeds: Iterable[str], replies: TextIO) -> None:
    for seed in seeds:
        try:
            reply = _dimacs(sampler(random.Random(int(seed))))
        except (Exception, SystemExit) as failure:
            # The first frame is this one.
            trace = failure.__traceback__ and failure.__traceback__.tb_next
            text = "".join(traceback.format_exception(type(failure), failure, trace))
            reply = "".join(f"error {line}\n" for line in text.splitlines())
        replies.write(reply + "end\n")
        replies.flush()


def _main(source: str, name: str) -> None:
    # Whatever the user's code prints must not pass for a reply.
    replies = os.fdopen(os.dup(1), "w", encoding="utf-8")
    os.dup2(2, 1)
    sys.argv = [source]
    if not source.endswith(".py"):
        names = vars(import_module(source))
    elif os.path.isfile(os.path.expanduser(source)):
        sys.path.insert(0, os.path.dirname(os.path.expanduser(source)))
        names = runpy.run_path(os.path.expanduser(source))
    else:
        sys.exit(f"there is no file {source}")
    if not callable(names.get(name)):
        sys.exit(f"{source} has no function {name}")
    serve(names[name], sys.stdin, replies)


if __name__ == "__main__":
    _main(*sys.argv[1:])
