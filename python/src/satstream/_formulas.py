"""Formulas, with and without their labels."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _display
from ._errors import BadRecord, require
from ._numbers import numbers


def _flaw(variables: int, literals: NDArray[Any]) -> str | None:
    if variables < 0:
        return f"it has {variables} variables"
    if len(literals) and literals[-1] != 0:
        return "its last clause does not end in 0"
    if len(literals) and (literals.max() > variables or literals.min() < -variables):
        return f"a literal is beyond its {variables} variables"
    return None


def _clauses(literals: NDArray[Any]) -> list[list[int]]:
    flat, ends = literals.tolist(), np.flatnonzero(literals == 0).tolist()
    return [flat[before + 1 : end] for before, end in zip([-1, *ends], ends)]


class Formula:
    """A formula in conjunctive normal form, with no label."""

    variables: int
    """How many there are. They are numbered from 1."""

    literals: NDArray[np.int32]
    """All clauses in one array, each ended by 0 as in DIMACS."""

    def __init__(self, variables: int, clauses: Iterable[Iterable[int]]) -> None:
        ended = [(*clause, 0) for clause in clauses]
        literals = np.array([x for clause in ended for x in clause], np.int64)
        require(np.count_nonzero(literals == 0) == len(ended), "0 is not a literal")
        flaw = _flaw(variables, literals)
        require(flaw is None, f"bad formula: {flaw}")
        self.variables, self.literals = variables, literals.astype(np.int32)

    @cached_property
    def clauses(self) -> list[list[int]]:
        """Each clause as its signed literals."""
        return _clauses(self.literals)

    def to_dimacs(self) -> str:
        lines = [" ".join(map(str, [*clause, 0])) for clause in self.clauses]
        return "\n".join([f"p cnf {self.variables} {len(lines)}", *lines, ""])

    def violated(self, assignment: Any) -> int:
        """How many clauses are false under a truth value for each variable."""
        values = numbers(assignment, "assignment", self.variables) == 1
        is_true = np.concatenate([[False], values, ~values[::-1]])[self.literals]
        true_so_far = np.cumsum(is_true)[self.literals == 0]
        return int(np.count_nonzero(np.diff(true_so_far, prepend=0) == 0))

    def __repr__(self) -> str:
        return f"<Formula: {self.variables} variables, {len(self.clauses)} clauses>"

    def _repr_html_(self) -> str:
        return _display.html_formula("Formula", self.variables, self.literals)


class Instance(Formula):
    """A labelled formula, as a client reads it."""

    id: str
    """Names it within its topic."""

    satisfiable: bool

    file: str | None
    """For a real formula, its path below the benchmark's folder."""

    conflicts: int | None
    """What satstream's solver takes to decide it, if that target was asked for."""

    def __init__(self, record: dict[str, Any]) -> None:
        try:
            self.id = record["id"]
            self.variables, self.literals = record["variables"], record["clauses"]
            self.satisfiable = record["label"] == "SAT"
            self.file = record.get("provenance", {}).get("file")
            certificate = record.get("certificate") or {}
            self._witness = certificate.get("assignment") if self.satisfiable else None
            self._core = None if self.satisfiable else record.get("core")
            self._proof = certificate.get("lemmas")
            self._backbone, self.conflicts = record.get("backbone"), record.get(
                "conflicts"
            )
            flaw = _flaw(self.variables, self.literals) or self._label_flaw()
        except (KeyError, TypeError, AttributeError) as fault:
            flaw = f"its schema is not satstream's: {fault!r}"
        if flaw:
            raise BadRecord(flaw)

    def _label_flaw(self) -> str | None:
        if self._witness is not None and len(self._witness) != self.variables:
            return f"its witness has {len(self._witness)} of {self.variables} values"
        if self._core is not None and len(self._core):
            clauses = len(self.literals) - np.count_nonzero(self.literals)
            if self._core.min() < 0 or self._core.max() >= clauses:
                return f"its core names a clause beyond its {clauses}"
        if self._backbone is not None and len(self._backbone):
            if not self._backbone.all() or abs(self._backbone).max() > self.variables:
                return (
                    f"its backbone has a literal beyond its {self.variables} variables"
                )
        return None

    @cached_property
    def proof(self) -> list[list[int]] | None:
        """Lemmas that refute it by unit propagation, if known. The last is empty."""
        return None if self._proof is None else _clauses(self._proof)

    @cached_property
    def backbone(self) -> list[int] | None:
        """The literals that are true in every model, if that target was asked for."""
        return None if self._backbone is None else list(self._backbone.tolist())

    @cached_property
    def witness(self) -> list[bool] | None:
        """A truth value for each variable that satisfies it, if one is known."""
        return None if self._witness is None else list(self._witness.tolist())

    @cached_property
    def core(self) -> list[int] | None:
        """The places in `clauses` of an unsatisfiable core, if one is known."""
        return None if self._core is None else list(self._core.tolist())

    @cached_property
    def core_variables(self) -> list[bool] | None:
        """For each variable, whether it occurs in the core."""
        if self.core is None:
            return None
        used = {abs(literal) for c in self.core for literal in self.clauses[c]}
        return [v in used for v in range(1, self.variables + 1)]

    def __repr__(self) -> str:
        label = "SAT" if self.satisfiable else "UNSAT"
        return f"<Instance {self.id}: {label}, {self.variables} variables>"

    def _repr_html_(self) -> str:
        title = f"{self.file or self.id}, {'SAT' if self.satisfiable else 'UNSAT'}"
        marks = self._witness, self._core
        return _display.html_formula(title, self.variables, self.literals, *marks)


def formula_of(variables: int, literals: NDArray[np.int32]) -> Formula:
    """From an array that has been checked."""
    formula = Formula.__new__(Formula)
    formula.variables, formula.literals = variables, literals
    return formula


def unlabelled(instance: Instance) -> Formula:
    """A copy that a model cannot read the answer from, nor spoil the original with."""
    return formula_of(instance.variables, instance.literals.copy())
