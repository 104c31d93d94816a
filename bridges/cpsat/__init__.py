"""Any call in an OR-Tools CP-SAT model, and many interchangeable sequences as one flow."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ...base.errors import ArgumentError
from ...base.extras import optional
from ...modeling.call import Call
from ...modeling.given_calls import scope_of
from ..circuit.encode import encode
from ..circuit.one_hot import OneHot
from .flows import Flow
from .inputs import conditions_of, domain_of, inputs_of
from .posting import post

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, LinearExprT, LiteralT

__all__ = ["Flow", "add", "add_flow", "one_hot"]


def add(
    model: CpModel,
    call: Call,
    *,
    only_enforce_if: LiteralT | Iterable[LiteralT] = (),
    method: str = "auto",
) -> str:
    """Post a call on the model's variables, literals, linear expressions and `one_hot`s.

    An argument given as a domain, or left out, stands for some value of it. Returns the encoding
    used, "graph" or "network"; `method` may force one.
    """
    scope, cp = scope_of(call), _solver(model)
    inputs, conditions = inputs_of(model, scope), conditions_of(model, only_enforce_if)
    encoding = encode(scope.formula, scope.domains(), inputs, method, conditions=conditions)
    post(encoding.circuit, model, cp)
    return encoding.method


def one_hot(
    literals: Iterable[LiteralT] | Mapping[Any, LiteralT], values: Iterable[Any] | None = None
) -> OneHot:
    """One variable of a call, as a literal for each value. `add` requires exactly one of them.

    The `values` are 0, 1, 2… unless they are given, here or as the keys of a dict of literals.
    """
    return OneHot(literals, values, "ortools")


def add_flow(model: CpModel, call: Call, size: LinearExprT, *, cyclic: bool = False) -> Flow:
    """Add `size` interchangeable solutions of a call on plain domains, as one integer flow.

    `size` is an int or a variable. With `cyclic` the sequences, end to end, form one cycle that
    the automaton runs round: each ends in the state where the next starts.
    """
    scope, cp = scope_of(call), _solver(model)
    sizes = domain_of(model, size, "size")
    if sizes.min < 0:
        raise ArgumentError(f"size cannot be negative, but it can be {sizes.min}")
    return Flow(cp, model, scope, size, sizes.max, cyclic)


def _solver(model: object) -> Any:
    cp = optional("ortools.sat.python.cp_model", "cpsat")
    if not isinstance(model, cp.CpModel):
        raise ArgumentError(f"expected a CpModel first, not {reprlib.repr(model)}")
    return cp
