"""A call as a circuit: its least unrolled graph while that is small, and its network otherwise."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, Literal, NamedTuple

from ...base.errors import ArgumentError, LimitError
from ...base.limits import exceeded, limit, limits
from ...compiler.formulas.conjunction import SideBySide
from ...compiler.formulas.instance import Instance
from ...compiler.formulas.negation import Negation, Reified
from ...compiler.formulas.priced import CostSum
from ...compiler.formulas.soft.formula import Hamming, Soft
from ...compiler.interfaces import Formula
from ...compiler.ir.unrolled import Unrolled
from ...modeling.scope import Foreign, Scope
from ...runtime.core.domain import Domain, union
from .graph import has_path, hiding, require_path, smallest
from .network import Item, domains_of, run_network
from .terms import FALSE, TRUE, Circuit, Term, constant, total

METHODS = ("auto", "graph", "network")

# A graph is small up to this many arcs, plus so many for each layer: the network grows too.
_SMALL, _SMALL_LAYER = 30_000, 100
_SHRINKS_BY = 50  # how much larger a graph may be before it is minimised

Input = tuple[Any, Domain]  # a solver's expression, and its values


class Encoding(NamedTuple):
    circuit: Circuit
    truth: Term
    method: str


def check_method(method: str) -> None:
    if method not in METHODS:
        raise ArgumentError(f"method is one of {', '.join(METHODS)}, not {method!r}")


def foreign_variables(scope: Scope, package: str, solver: str) -> dict[int, Any]:
    """The solver's own expression for each variable that is not a plain domain."""
    found = {}
    for variable, source in enumerate(scope.sources):
        if isinstance(source, Foreign) and type(source.variable).__module__.startswith(package):
            found[variable] = source.variable
        elif not isinstance(source, Domain):
            raise ArgumentError(
                f"{scope.labels()[variable]} is a variable, but not one of {solver}'s. "
                f"Call the constraint on {solver} variables, constants and domains"
            )
    return found


def encode(
    formula: Formula,
    domains: Sequence[Domain],
    inputs: Mapping[int, Input],
    method: str,
    *,
    conditions: Sequence[Input] = (),
    context: Literal["required", "positive", "any"] = "required",
) -> Encoding:
    """A variable that is not among the `inputs` stands for some value of its domain.

    A "required" formula holds where all `conditions` are 1. In the other contexts the circuit
    requires nothing, and `truth` is the formula's literal: in a "positive" one, for some guesses.
    """
    check_method(method)

    def attempt(method: str) -> Encoding:
        circuit = Circuit()
        items: list[Item] = [constant(d.min) if d.size == 1 else d for d in domains]
        for variable, given in inputs.items():
            items[variable] = circuit.input(*given)
        when = circuit.all([circuit.equal(circuit.input(*given), 1) for given in conditions])
        encoder = _Encoder(circuit, method)
        truth = TRUE
        if context == "any":
            truth = encoder.truth(formula, items)
        elif context == "positive":
            truth = circuit.all(encoder.literals(formula, items, sure=False))
        else:
            for literal in encoder.literals(formula, items, sure=when == TRUE):
                circuit.equate(literal, TRUE, when)
        return Encoding(circuit, truth, encoder.used)

    try:
        return attempt(method)
    except LimitError:
        if method == "auto":
            with suppress(LimitError):
                return attempt("graph")
        raise


class _Encoder:
    def __init__(self, circuit: Circuit, method: str) -> None:
        self.circuit = circuit
        self.method = method
        self.used = "graph"

    def truth(self, formula: Formula, items: Sequence[Item]) -> Term:
        """One literal that the items alone decide."""
        guesses = self.circuit.guesses
        literals = self.literals(formula, items, sure=False)
        if self.circuit.guesses > guesses:
            remedy = (
                'Leave out method="network"'
                if self.method == "network"
                else "Narrow the domains, or raise the limit graph_size"
            )
            raise LimitError(
                "this call's network chooses among runs with different counters, or among the "
                "values of an argument that is not a solver's variable, so only its graph can be "
                f"negated or reified. {remedy}",
                "graph_size",
            )
        return self.circuit.all(literals)

    def literals(self, formula: Formula, items: Sequence[Item], sure: bool) -> list[Term]:
        """Literals that all hold where the formula does. If it is `sure` to be required, it may
        be posted outright instead."""
        if not all(domains_of(self.circuit, items)):
            return [FALSE]
        if self.method == "auto":
            small = _SMALL + _SMALL_LAYER * len(items)
            room = min(limit("graph_size"), small * _SHRINKS_BY)
            if (graph := self._graph_within(formula, items, room, small)) is not None:
                return self._on_graph(graph, items, sure)
        if self.method != "graph" and (found := self._by_parts(formula, items, sure)) is not None:
            self.used = "network"
            return found
        graph = self._graph(formula, items)
        if graph.graph.arc_count > limit("network_size"):
            raise exceeded("network_size", "the number of arcs given to the solver")
        return self._on_graph(graph, items, sure)

    def _by_parts(self, formula: Formula, items: Sequence[Item], sure: bool) -> list[Term] | None:
        """A spec's network, or a combination of its parts' encodings; None if it has neither."""
        circuit = self.circuit
        match formula:
            case Instance():
                return run_network(circuit, formula, items)
            case SideBySide(parts=parts):
                found = (self.literals(part, [items[v] for v in own], sure) for part, own in parts)
                return list(chain.from_iterable(found))
            case Negation(inner=inner):
                return [~self.truth(inner, self._terms(items))]
            case Reified(inner=inner, size=size, result=result):
                truth, item = self.truth(inner, self._terms(items[:size])), items[result]
                if isinstance(item, Domain):
                    return [circuit.member(truth, item)]
                return [circuit.equal(truth, item)]
            case CostSum():
                return self._with_costs(formula, items, sure)
            case Soft(distance=Hamming() as distance, size=size, result=result):
                # A solver cannot choose among all integers, which a graph reads as a few classes.
                if distance.values.size <= limit("values"):
                    return self._softly(distance, items[:size], items[result], sure)
        return None

    def _with_costs(self, formula: CostSum, items: Sequence[Item], sure: bool) -> list[Term]:
        """The inner formula's encoding, and a linear sum over the literals of the values."""
        circuit, items = self.circuit, list(items)
        literals, paid = [], []
        for variable, tariff in formula.tariffs.items():
            (items[variable],) = (term,) = self._terms([items[variable]])
            values = circuit.values(term)
            literals.append(circuit.member(term, values & union([some for some, _ in tariff])))
            paid += [circuit.member(term, some) * cost for some, cost in tariff if cost]
        result = items[formula.result]
        if isinstance(result, Domain) and formula.result >= formula.size:
            literals.append(circuit.member(total(paid), result))
        else:
            (items[formula.result],) = (term,) = self._terms([result])
            literals.append(circuit.equal(total(paid), term))
        return literals + self.literals(formula.inner, items[: formula.size], sure)

    def _softly(
        self, distance: Hamming, items: Sequence[Item], cost: Item, sure: bool
    ) -> list[Term]:
        """The solver chooses a solution, which differs from the items in at most `cost` places."""
        circuit, mended = self.circuit, list(items)
        literals, changes = [], []
        for variable in sorted(distance.changeable):
            (term,) = self._terms([items[variable]])
            mended[variable] = new = circuit.guess(circuit.values(term) | distance.values)
            changes.append(~circuit.equal(new, term))
            literals.append(circuit.any([~changes[-1], circuit.member(new, distance.values)]))
        most = constant(cost.max) if isinstance(cost, Domain) else cost
        literals.append(~circuit.less(most, total(changes)))
        return literals + self.literals(distance.formula, mended, sure)

    def _terms(self, items: Sequence[Item]) -> list[Term]:
        return [self.circuit.guess(item) if isinstance(item, Domain) else item for item in items]

    def _graph_within(
        self, formula: Formula, items: Sequence[Item], room: int, arcs: int
    ) -> Unrolled | None:
        with suppress(LimitError), limits(graph_size=room):
            graph = self._graph(formula, items)
            if graph.graph.arc_count <= arcs:
                return graph
        return None

    def _graph(self, formula: Formula, items: Sequence[Item]) -> Unrolled:
        """The least deterministic graph, unless its subsets explode."""
        unrolled = formula.unroll(domains_of(self.circuit, items))
        graph = hiding(unrolled, {v for v, item in enumerate(items) if isinstance(item, Domain)})
        room = min(limit("graph_size"), _SMALL + _SHRINKS_BY * graph.graph.arc_count)
        with suppress(LimitError), limits(graph_size=room):
            return smallest(graph)
        return graph

    def _on_graph(self, graph: Unrolled, items: Sequence[Item], sure: bool) -> list[Term]:
        terms = [FALSE if isinstance(item, Domain) else item for item in items]
        if sure and graph.deterministic:
            require_path(self.circuit, graph, terms)
            return []
        return [has_path(self.circuit, graph, terms)]
