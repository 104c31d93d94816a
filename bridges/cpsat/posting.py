"""A finished circuit, copied into a CP-SAT model."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ...base.errors import LimitError
from ...runtime.core.domain import Domain
from ..circuit.circuit import Circuit
from ..circuit.terms import WIDE, AllowedRows, Linear, Product, Term

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel


def post(circuit: Circuit, model: CpModel, cp: Any) -> None:
    """CP-SAT limits the widths of a whole model together, so wide values are tried on a clone."""
    if any(max(-values.low, values.high) >= WIDE for values in circuit.domains):
        trial = model.clone()
        _Copy(circuit, trial, cp).post()
        if (fault := trial.validate()) and not model.validate():
            raise LimitError(
                "with this call the model's values add up past 2**62, which CP-SAT cannot hold. "
                f"Narrow the domains of its variables. CP-SAT says: {fault.splitlines()[0]}"
            )
    _Copy(circuit, model, cp).post()


class _Copy:
    def __init__(self, circuit: Circuit, model: CpModel, cp: Any) -> None:
        self.circuit, self.model, self.cp = circuit, model, cp
        self.domains: dict[Domain, Any] = {}
        self.variables = list(map(self._variable, range(len(circuit.domains))))
        self.indices = [0 if given is None else given.index for given in self.variables]

    def post(self) -> None:
        model, variables = self.model, self.variables
        for constraint in self.circuit.constraints:
            match constraint:
                case Linear():
                    self._linear(*constraint)
                case AllowedRows(columns, rows):
                    model.add_allowed_assignments([variables[k] for k in columns], rows)
                case Product(result, left, right):
                    factors = [variables[left], variables[right]]
                    model.add_multiplication_equality(variables[result], factors)

    def _variable(self, number: int) -> Any:
        circuit = self.circuit
        given = circuit.inputs.get(number)
        if isinstance(given, self.cp.IntVar) or (given is not None and number in circuit.booleans):
            return given
        if number in circuit.unused:
            return None
        variable = self.model.new_int_var_from_domain(self._domain(circuit.domains[number]), "")
        if given is not None:
            self.model.add(variable == given)
        return variable

    def _linear(self, term: Term, values: Domain, when: tuple[Term, ...]) -> None:
        if not values:
            self.model.add_bool_or([~self._literal(condition) for condition in when])
            return
        # Written straight into the model's message: its expressions take several times as long.
        offset, indices, weights = term.offset, [], []
        for variable, weight in term.parts:
            index = self.indices[variable]
            if index < 0:  # a negated literal is 1 minus its variable
                offset, index, weight = offset + weight, ~index, -weight
            indices.append(index)
            weights.append(weight)
        added = self.model.proto.constraints.add()
        linear = added.linear
        linear.vars.extend(indices)
        linear.coeffs.extend(weights)
        linear.domain.extend([end - offset for run in values.intervals for end in run])
        if when:
            added.enforcement_literal.extend([self._literal(literal).index for literal in when])

    def _literal(self, term: Term) -> Any:
        ((variable, sign),) = term.parts
        return self.variables[variable] if sign > 0 else ~self.variables[variable]

    def _domain(self, values: Domain) -> Any:
        if values not in self.domains:
            ends = [end for run in values.intervals for end in run]
            self.domains[values] = self.cp.Domain.from_flat_intervals(ends)
        return self.domains[values]
