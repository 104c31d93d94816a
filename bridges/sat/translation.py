"""A formula as clauses: its whole graph where that is small, and else the circuit of its parts."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import cast

from ...base import shares
from ...compiler.interfaces import Formula
from ...compiler.ir.unrolled import Unrolled
from ...runtime.core.domain import Domain
from ..circuit.circuit import Circuit
from ..circuit.diagrams import without_totals
from ..circuit.encode import Encoder
from ..circuit.network import Item
from ..circuit.paths import TermDiagram
from ..circuit.terms import AllowedRows, Linear, Product, Term, constant
from .clauses import NO, YES, Cnf
from .integers import Integer, Spelled, Weighted, new_integer
from .paths import require_path
from .sums import Addend, sum_lies_in

METHODS = ("auto", "graph", "parts", "network")


def require(cnf: Cnf, formula: Formula, given: Sequence[Integer | Domain], method: str) -> bool:
    """Add clauses with just the formula's solutions, in which a domain stands for some value of it.

    True if they are its whole graph. After a LimitError, those added so far lose no solution.
    """
    if method == "auto":
        translation = _Translation(cnf, given, "graph")
        if (graph := translation.small_graph(formula)) is not None:
            translation.finish(translation.on_graph(graph, translation.items, True))
            return True
    translation = _Translation(cnf, given, "auto" if method == "parts" else method)
    translation.finish(translation.literals(formula, translation.items, True))
    return method == "graph"


class _Translation(Encoder):
    """A graph that is sure to be required becomes clauses at once. The rest is a circuit first."""

    def __init__(self, cnf: Cnf, given: Sequence[Integer | Domain], method: str) -> None:
        super().__init__(Circuit(), method)
        self.cnf = cnf
        self.items = list(map(self._item, given))
        self._integers = cast("dict[int, Integer]", dict(self.circuit.inputs))
        self._sums: dict[tuple[Term, Domain], int] = {}

    def _item(self, given: Integer | Domain) -> Item:
        if isinstance(given, Domain):
            return constant(given.min) if given.size == 1 else given
        return self.circuit.input(given, given.values)

    def small_graph(self, formula: Formula) -> Unrolled | None:
        most = shares.CLAUSE_GRAPH.room()
        whole = shares.within(
            shares.before_minimising(most), partial(self.graph, formula, self.items)
        )
        graph = shares.first_that_fits(whole, last=lambda: None)
        return graph if graph and graph.graph.arc_count <= most else None

    def on_graph(self, graph: Unrolled, items: Sequence[Item], sure: bool) -> list[Term]:
        if sure and graph.graph.accepted():  # these clauses need no determinism
            return self.on_diagram(without_totals(graph, items), sure)
        return super().on_graph(graph, items, sure)

    def on_diagram(self, diagram: TermDiagram, sure: bool) -> list[Term]:
        if not sure:
            return super().on_diagram(diagram, sure)
        require_path(self.cnf, diagram, self._within)
        return []

    def finish(self, required: Sequence[Term]) -> None:
        """Write out the circuit, in which the `required` literals hold."""
        cnf = self.cnf
        for literal in required:
            cnf.add(self._holds(literal))
        for constraint in self.circuit.constraints:
            match constraint:
                case Linear(term, values, when):
                    cnf.add(self._within(term, values), *(-self._holds(one) for one in when))
                case AllowedRows(variables, rows):
                    self._table(list(map(self._integer, variables)), rows)
                case Product():
                    self._product(*map(self._integer, constraint))

    def _integer(self, variable: int) -> Integer:
        if variable not in self._integers:
            self._integers[variable] = new_integer(self.cnf, self.circuit.domains[variable])
        return self._integers[variable]

    def _holds(self, literal: Term) -> int:
        return self._within(literal, Domain(1))

    def _within(self, term: Term, values: Domain) -> int:
        if term.value is not None or not values:
            return YES if term.offset in values else NO
        if term.variable is not None:
            return self._integer(term.variable).within(values)
        span = Domain.between(term.low, term.high)
        inside = values & span
        if (term, inside) not in self._sums:
            literal = self._sum_within(term, inside)
            self._sums[term, inside], self._sums[term, span - inside] = literal, -literal
        return self._sums[term, inside]

    def _sum_within(self, term: Term, values: Domain) -> int:
        addends: list[Addend] = [{term.offset: YES}]
        rest: Weighted = []
        for variable, factor in term.parts:
            integer = self._integer(variable)
            if not isinstance(integer, Spelled):
                rest += [(weight * factor, bit) for weight, bit in integer.weighted()]
            elif len(term.parts) > 1:
                addends.append({value * factor: own for value, own in integer.literals.items()})
            else:
                kept = [value for value in integer.values if value * factor + term.offset in values]
                return integer.within(Domain(kept))
        return sum_lies_in(self.cnf, addends, values, rest)

    def _table(self, columns: Sequence[Integer], rows: Sequence[tuple[int, ...]]) -> None:
        cnf = self.cnf
        cnf.add(*(cnf.all(map(Integer.within, columns, map(Domain, row))) for row in rows))

    def _product(self, result: Integer, left: Integer, right: Integer) -> None:
        cnf = self.cnf
        terms = [(a * b, cnf.all([p, q])) for a, p in left.weighted() for b, q in right.weighted()]
        terms += [(-weight, bit) for weight, bit in result.weighted()]
        cnf.add(sum_lies_in(cnf, [], Domain(0), terms))
