"""The primitives on a circuit's terms, for where their graphs are too large."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from ...automata.expressions import COMPARISONS
from ...compiler.formulas.primitives import Channel, Distinct, Linear
from ...runtime.core.domain import EVERYTHING, Domain, union
from .circuit import Circuit
from .terms import Term, total


def spelt_out(
    circuit: Circuit, formula: Linear | Distinct | Channel, terms: Sequence[Term]
) -> list[Term]:
    """Literals that all hold just where the primitive does."""
    if isinstance(formula, Linear):
        products = map(Term.__mul__, terms, formula.coefficients)
        return [circuit.member(total(products), _allowed(formula.relation, formula.constant))]
    x = [terms[variable] for variable in formula.x]
    if isinstance(formula, Distinct):
        return _distinct(circuit, x)
    y = [terms[variable] for variable in formula.y]
    return [circuit.member(term, Domain(range(len(x)))) for term in (*x, *y)] + [
        circuit.any([~circuit.equal(term, j), circuit.equal(others[j], i)])
        for some, others in ((x, y), (y, x))
        for i, term in enumerate(some)
        for j in range(len(others))
    ]


def _allowed(relation: str, constant: int) -> Domain:
    """The sums that stand in the relation to the constant."""
    at_most = Domain.between(EVERYTHING.min, constant)
    sides = {-1: at_most - Domain(constant), 0: Domain(constant), 1: EVERYTHING - at_most}
    return union([side for sign, side in sides.items() if COMPARISONS[relation](sign, 0)])


def _distinct(circuit: Circuit, x: Sequence[Term]) -> list[Term]:
    """Each value is taken at most once; but where values far outnumber terms, pairs are fewer."""
    values = union([circuit.values(term) for term in x])
    if values.size > len(x) ** 2:
        return [~circuit.equal(first, second) for first, second in combinations(x, 2)]
    times = Domain.between(int(values.size <= len(x)), 1)
    return [
        circuit.member(total(circuit.equal(term, value) for term in x), times) for value in values
    ]
