"""Any call in an OR-Tools CP-SAT model, and many interchangeable sequences as one flow."""

from __future__ import annotations

import reprlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ...base.errors import ArgumentError
from ...modeling.call import Call
from ...runtime.core.domain import Domain
from ..calls import scope_of
from ..circuit.encode import Input, encode, foreign_variables
from ..circuit.terms import LARGEST, Circuit, Linear, Product, Table, Term
from ..extras import optional
from .flows import Flow

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, LinearExprT, LiteralT

__all__ = ["Flow", "add", "add_flow"]


def add(
    model: CpModel,
    call: Call,
    *,
    only_enforce_if: LiteralT | Sequence[LiteralT] = (),
    method: str = "auto",
) -> str:
    """Post a call on the model's variables, literals and linear expressions.

    An argument given as a domain, or left out, stands for some value of it. Returns the encoding
    used, "graph" or "network"; `method` may force one.
    """
    scope, cp = scope_of(call), _solver(model)
    labels = scope.labels()
    inputs = {
        variable: (item, _domain(model, item, labels[variable]))
        for variable, item in foreign_variables(scope, "ortools", "CP-SAT").items()
    }
    literals = only_enforce_if if isinstance(only_enforce_if, Sequence) else [only_enforce_if]
    conditions = [_condition(model, literal) for literal in literals]
    encoding = encode(scope.formula, scope.domains(), inputs, method, conditions=conditions)
    _copy(encoding.circuit, model, cp)
    return encoding.method


def add_flow(model: CpModel, call: Call, size: LinearExprT, *, cyclic: bool = False) -> Flow:
    """Add `size` interchangeable solutions of a call on plain domains, as one integer flow.

    `size` is an int or a variable. With `cyclic` the sequences, end to end, form one cycle that
    the automaton runs round: each ends in the state where the next starts.
    """
    scope, cp = scope_of(call), _solver(model)
    sizes = _domain(model, size, "size")
    if sizes.min < 0:
        raise ArgumentError(f"size cannot be negative, but it can be {sizes.min}")
    return Flow(cp, model, scope, size, sizes.max, cyclic)


def _solver(model: object) -> Any:
    cp = optional("ortools.sat.python.cp_model", "cpsat")
    if not isinstance(model, cp.CpModel):
        raise ArgumentError(f"expected a CpModel first, not {reprlib.repr(model)}")
    return cp


def _domain(model: CpModel, item: Any, label: str) -> Domain:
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
        if variable.model_proto is not model.proto:
            raise ArgumentError(f"{label}: {variable} is a variable of another model")
        ends = list(variable.proto.domain)
        domain = Domain.from_intervals(zip(ends[::2], ends[1::2], strict=True))
        if not domain:
            raise ArgumentError(f"{label}: the domain of {variable} is empty")
        if (len(flat.vars), coefficient, flat.offset) == (1, 1, 0):
            return domain
        low += min(coefficient * domain.min, coefficient * domain.max)
        high += max(coefficient * domain.min, coefficient * domain.max)
    if max(-low, high) > LARGEST:
        raise ArgumentError(f"{label}: {item} can pass 2**62, which CP-SAT cannot hold")
    return Domain.between(low, high)


def _condition(model: CpModel, literal: Any) -> Input:
    from ortools.sat.python.cp_model_helper import IntVar, NotBooleanVariable

    if isinstance(literal, bool):
        return literal, Domain(int(literal))
    if isinstance(literal, IntVar | NotBooleanVariable):
        domain = _domain(model, literal, "only_enforce_if")
        if domain <= {0, 1}:
            return literal, domain
    raise ArgumentError(f"only_enforce_if: expected a Boolean literal, not {reprlib.repr(literal)}")


def _copy(circuit: Circuit, model: CpModel, cp: Any) -> None:
    def domain(values: Domain) -> Any:
        return cp.Domain.from_flat_intervals([end for run in values.intervals for end in run])

    variables: list[Any] = []
    for number, values in enumerate(circuit.domains):
        given = circuit.inputs.get(number)
        if not isinstance(given, cp.IntVar):
            variable = model.new_int_var_from_domain(domain(values), "")
            if given is not None:
                model.add(variable == given)
            given = variable
        variables.append(given)

    def literal(term: Term) -> Any:
        ((variable, sign),) = term.parts
        return variables[variable] if sign > 0 else ~variables[variable]

    for constraint in circuit.constraints:
        match constraint:
            case Linear(term, values, when):
                terms = [variables[variable] for variable, _ in term.parts]
                expression = cp.LinearExpr.weighted_sum(terms, [c for _, c in term.parts])
                if values:
                    added = model.add_linear_expression_in_domain(
                        expression + term.offset, domain(values)
                    )
                    added.only_enforce_if(list(map(literal, when)))
                else:
                    model.add_bool_or([~literal(condition) for condition in when])
            case Table(columns, rows):
                model.add_allowed_assignments([variables[k] for k in columns], rows)
            case Product(result, left, right):
                model.add_multiplication_equality(
                    variables[result], [variables[left], variables[right]]
                )
