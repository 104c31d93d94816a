"""The global constraint behind `bridges.cpmpy`. Importing it imports CPMpy."""

from __future__ import annotations

from typing import Any, Literal
from uuid import uuid4

import cpmpy as cp
from cpmpy.expressions.core import Expression, Operator
from cpmpy.expressions.globalconstraints import GlobalConstraint
from cpmpy.expressions.utils import argvals, get_bounds

from ...base.errors import ArgumentError
from ...compiler.formulas.instance import Instance
from ...modeling.scope import Scope
from ...runtime.core.domain import Domain
from ..circuit.circuit import Circuit
from ..circuit.encode import check_method, encode, foreign_variables
from ..circuit.terms import AllowedRows, Linear, Product, Term

Decomposition = tuple[list[Expression], list[Expression]]


class AutomatonConstraint(GlobalConstraint):
    """CPMpy may rewrite `args`, so they alone say which expressions the constraint is on."""

    def __init__(self, scope: Scope, method: str) -> None:
        check_method(method)
        expressions = foreign_variables(scope, "cpmpy", "CPMpy")
        for variable, item in expressions.items():
            if not isinstance(item, Expression):
                label = scope.labels()[variable]
                raise ArgumentError(f"{label}: expected one expression, not {type(item).__name__}")
        self._formula = scope.formula
        self._domains = scope.domains()
        self._variables = list(expressions)
        self._method = method
        spec = scope.formula.automaton.name if isinstance(scope.formula, Instance) else "call"
        # CPMpy takes expressions that print alike for the same, whatever their constants were.
        super().__init__(f"{spec}#{uuid4().hex[:12]}", tuple(expressions.values()))

    def value(self) -> bool | None:
        """Whether it holds; None while a variable has no value."""
        values: Any = argvals(self.args)
        if any(value is None for value in values):
            return None
        domains = list(self._domains)
        for variable, value in zip(self._variables, values, strict=True):
            domains[variable] = Domain(int(value))
        if all(domain.size == 1 for domain in domains):
            return self._formula.holds([domain.min for domain in domains])
        return self._formula.unroll(domains).filtered() is not None

    def decompose(self) -> Decomposition:
        """The truth value, and total definitions of the auxiliary variables."""
        return self._decomposition("any")

    def decompose_positive(self) -> Decomposition:
        """The same where it is never negated, so that the solver may choose among runs."""
        return self._decomposition("positive")

    def _decomposition(self, context: Literal["positive", "any"]) -> Decomposition:
        inputs = {
            variable: (item, _bounds(item))
            for variable, item in zip(self._variables, self.args, strict=True)
        }
        encoding = encode(self._formula, self._domains, inputs, self._method, context=context)
        copy = _Copy(encoding.circuit)
        # An argument may be undefined, as an index out of range is, and then the constraint is
        # false. CPMpy sees to that only for what the decomposition mentions.
        defined = [item >= values.min for item, values in inputs.values() if _is_compound(item)]
        return [copy.literal(encoding.truth), *defined], copy.constraints()


class _Copy:
    """A circuit in CPMpy's terms."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self.variables: list[Any] = []
        self.holes: list[Any] = []
        for number, values in enumerate(circuit.domains):
            if number in circuit.inputs:
                self.variables.append(circuit.inputs[number])
            elif number in circuit.booleans:
                self.variables.append(cp.boolvar())
            else:
                self.variables.append(cp.intvar(values.min, values.max))
                if len(values.intervals) > 1:
                    self.holes.append(_within(self.variables[-1], values))

    def literal(self, term: Term) -> Any:
        if term.value is not None:
            return cp.BoolVal(bool(term.value))
        ((variable, sign),) = term.parts
        return self.variables[variable] if sign > 0 else ~self.variables[variable]

    def constraints(self) -> list[Expression]:
        return self.holes + list(map(self._constraint, self.circuit.constraints))

    def _constraint(self, constraint: Linear | AllowedRows | Product) -> Any:
        variables = self.variables
        match constraint:
            case AllowedRows(columns, rows):
                return cp.Table([variables[k] for k in columns], list(map(list, rows)))
            case Product(result, left, right):
                return variables[left] * variables[right] == variables[result]
        term, values, when = constraint
        if not values:
            holds = cp.BoolVal(False)
        else:
            terms = [variables[variable] for variable, _ in term.parts]
            weights = [weight for _, weight in term.parts]
            expression = terms[0] if weights == [1] else Operator("wsum", [weights, terms])
            runs = [(low - term.offset, high - term.offset) for low, high in values.intervals]
            holds = _within(expression, Domain.from_intervals(runs))
        return cp.all(list(map(self.literal, when))).implies(holds) if when else holds  # pyright: ignore


def _is_compound(item: Any) -> bool:
    return isinstance(item, Expression) and not item.is_bool() and bool(getattr(item, "args", ()))


def _bounds(expression: Expression) -> Domain:
    """CPMpy knows no holes in a domain, so the encoding covers all values between the bounds."""
    bounds: Any = get_bounds(expression)
    return Domain.between(int(bounds[0]), int(bounds[1]))


def _within(expression: Any, values: Domain) -> Any:
    return cp.any(
        [
            expression == low if low == high else (expression >= low) & (expression <= high)
            for low, high in values.intervals
        ]
    )
