"""What a call takes from a CP-SAT model: variables, expressions, literals, and sets of literals."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Mapping, Set
from functools import cache
from numbers import Integral
from typing import TYPE_CHECKING, Any

from ...automata.automaton import Argument, Enum
from ...base.errors import ArgumentError
from ...modeling.arguments import read_variable
from ...modeling.scope import Foreign, Scope
from ...runtime.core.domain import Domain
from ..circuit.encode import Input, Spelling, foreign_variables
from ..circuit.terms import LARGEST

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel

_BOOLEAN = Domain.between(0, 1)


class OneHot(Foreign):
    """Made by `one_hot`: the variable that is `values[k]` where `literals[k]` holds."""

    def __init__(self, literals: Any, values: Any) -> None:
        super().__init__(self)
        if isinstance(literals, Mapping):
            if values is not None:
                raise ArgumentError("one_hot takes its values from the dict, so leave out values=")
            literals, values = list(literals.values()), list(literals)
        self.literals = _in_order(literals, "literals")
        self.values = range(len(self.literals)) if values is None else _in_order(values, "values")
        if not self.literals:
            raise ArgumentError("one_hot needs at least one literal")
        if len(self.values) != len(self.literals):
            raise ArgumentError(
                f"one_hot has {len(self.literals)} literals for {len(self.values)} values"
            )

    @property
    def package(self) -> str:
        return "ortools"

    def known_values(self) -> Domain:
        """An enum's names have no number until the call is added."""
        return Domain([value for value in self.values if isinstance(value, Integral)])

    def __repr__(self) -> str:
        return f"one_hot({self.literals}, {list(self.values)})"


def _in_order(items: Any, name: str) -> list[Any]:
    if isinstance(items, str | Set) or not _is_iterable(items):
        raise ArgumentError(f"one_hot takes its {name} as a list, not {reprlib.repr(items)}")
    return list(items)


def _is_iterable(item: Any) -> bool:
    return isinstance(item, Iterable) and getattr(item, "ndim", 1) > 0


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
    literals = given if _is_iterable(given) else [given]
    return [_literal(model, literal, "only_enforce_if") for literal in literals]


def _spelling(model: CpModel, item: OneHot, label: str, enum: Enum | None) -> Spelling:
    found = {}
    for given, literal in zip(item.values, item.literals, strict=True):
        value = given if type(given) is int else _value(given, label, enum)
        if value in found:
            raise ArgumentError(f"{label}: one_hot has the value {given!r} twice")
        if abs(value) > LARGEST:
            raise ArgumentError(f"{label}: {value} is past 2**62, which CP-SAT cannot hold")
        found[value] = _literal(model, literal, label)
    return found


def _value(given: Any, label: str, enum: Enum | None) -> int:
    values = None if given is None else read_variable(given, Argument(label, "var", enum))
    if not isinstance(values, Domain) or values.size != 1:
        raise ArgumentError(f"{label}: a value of one_hot is a constant, not {reprlib.repr(given)}")
    return values.min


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
