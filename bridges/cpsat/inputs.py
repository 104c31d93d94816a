"""What a call takes from a CP-SAT model: variables, expressions, literals, and sets of literals."""

from __future__ import annotations

import reprlib
from functools import cache
from typing import TYPE_CHECKING, Any

from ...automata.automaton import Enum
from ...base.errors import ArgumentError
from ...modeling.scope import Scope
from ...runtime.core.domain import Domain
from ..circuit.encode import Input, Spelling, foreign_variables
from ..circuit.one_hot import OneHot, is_iterable
from ..circuit.terms import LARGEST

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

_BOOLEAN = Domain.between(0, 1)


def inputs_of(model: CpModel, scope: Scope) -> dict[int, Input | Spelling]:
    labels, enums = scope.labels(), scope.variable_enums()
    return {
        variable: _spelling(model, item, labels[variable], enums[variable])
        if isinstance(item, OneHot)
        else (item, domain_of(model, item, labels[variable]))
        for variable, item in foreign_variables(scope, "ortools", "CP-SAT").items()
    }


def conditions_of(model: CpModel, given: Any) -> list[Input]:
    """What `only_enforce_if` holds."""
    literals = given if is_iterable(given) else [given]
    return [_literal(model, literal, "only_enforce_if") for literal in literals]


def _spelling(model: CpModel, item: OneHot, label: str, enum: Enum | None) -> Spelling:
    return {v: _literal(model, given, label) for v, given in item.by_value(label, enum).items()}


@cache
def _kinds() -> Any:
    """OR-Tools' classes. An import statement would cost more than the rest of a literal's check."""
    from ortools.sat.python import cp_model_helper

    return cp_model_helper


def _literal(model: CpModel, literal: Any, label: str) -> Input:
    kinds = _kinds()
    if isinstance(literal, kinds.IntVar):
        if literal.is_boolean and literal.model_proto is model.proto:
            return literal, _BOOLEAN
        domain = _own_domain(model, literal, label)
    elif isinstance(literal, kinds.NotBooleanVariable):
        domain = domain_of(model, literal, label)
    else:
        plain = literal.item() if getattr(literal, "ndim", None) == 0 else literal  # NumPy's
        domain = Domain(int(plain)) if isinstance(plain, int) and plain in (0, 1) else None
    if domain is None or not domain <= _BOOLEAN:
        raise ArgumentError(f"{label}: expected a Boolean literal, not {reprlib.repr(literal)}")
    return literal, domain


def domain_of(model: CpModel, item: Any, label: str) -> Domain:
    """A variable's domain, or the hull of an expression's values."""
    from ortools.sat.python.cp_model_helper import FlatIntExpr, LinearExpr

    if hasattr(item, "__index__") and not isinstance(item, LinearExpr):
        return Domain(item)
    if not isinstance(item, LinearExpr) or not item.is_integer():
        raise ArgumentError(
            f"{label}: expected an integer linear expression, not {reprlib.repr(item)}"
        )
    flat = FlatIntExpr(item)
    low = high = flat.offset
    for variable, coefficient in zip(flat.vars, flat.coeffs, strict=True):
        domain = _own_domain(model, variable, label)
        if (len(flat.vars), coefficient, flat.offset) == (1, 1, 0):
            return domain
        low += min(coefficient * domain.min, coefficient * domain.max)
        high += max(coefficient * domain.min, coefficient * domain.max)
    if max(-low, high) > LARGEST:
        raise ArgumentError(f"{label}: {item} can pass 2**62, which CP-SAT cannot hold")
    return Domain.between(low, high)


def _own_domain(model: CpModel, variable: Any, label: str) -> Domain:
    if variable.model_proto is not model.proto:
        raise ArgumentError(f"{label}: {variable} is a variable of another model")
    lowest_first = variable.domain.flattened_intervals()
    if not lowest_first:
        raise ArgumentError(f"{label}: the domain of {variable} is empty")
    return Domain.from_intervals(zip(lowest_first[::2], lowest_first[1::2], strict=True))
