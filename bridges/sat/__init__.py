"""Any call as clauses for a SAT solver, and a whole model solved by one."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping
from typing import Any

from ...base.errors import ArgumentError
from ...modeling.call import Call
from ...modeling.given_calls import scope_of
from ...modeling.solver.model import Model
from ...modeling.solver.search import seconds_allowed
from ...modeling.solver.solution import Solution
from .calls import Clauses, SatOneHot, clauses_of, dimacs_of
from .models import SatRun

__all__ = ["Clauses", "encode", "one_hot", "solve", "to_dimacs"]


def one_hot(
    literals: Iterable[int] | Mapping[Any, int], values: Iterable[Any] | None = None
) -> SatOneHot:
    """One variable of a call, as a literal for each value. The clauses require exactly one.

    The `values` are 0, 1, 2… unless they are given, here or as the keys of a dict of literals.
    """
    return SatOneHot(literals, values)


def encode(call: Call, vpool: Any = None, *, method: str = "auto") -> Clauses:
    """Clauses with exactly the solutions of a call on `one_hot`s, constants and domains.

    New variables come from `vpool.id()`, or else follow the call's largest. An argument given as a
    domain, or left out, stands for some value of it. `method` may force "graph", "parts" or
    "network".
    """
    return clauses_of(scope_of(call), vpool, method)


def to_dimacs(call: Call) -> str:
    """The text of a CNF file for a call on domains. Its comments give each value's literal."""
    return dimacs_of(scope_of(call))


def solve(model: Model, time_limit: float | None = None) -> Solution | None:
    """A solution, or None when there is none. At the limit it raises TimeLimitError."""
    if not isinstance(model, Model):
        raise ArgumentError(f"expected a treille.Model, not {reprlib.repr(model)}")
    return SatRun(model, seconds_allowed(time_limit)).solution()
