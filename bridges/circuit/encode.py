"""A call as a circuit, part by part: a graph with its totals if that is small, else a network."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, Literal, NamedTuple

from ...base import shares
from ...base.errors import ArgumentError, LimitError
from ...base.limits import exceeded, limit
from ...compiler.formulas.conjunction import Conjunct, conjuncts
from ...compiler.formulas.instance import Instance
from ...compiler.formulas.negation import Negation, Reified
from ...compiler.formulas.priced import CostSum
from ...compiler.formulas.primitives import Channel, Distinct, Linear
from ...compiler.formulas.soft.formula import Hamming, Soft
from ...compiler.graph.diagram import flattened, hiding, smallest
from ...compiler.interfaces import Formula
from ...compiler.ir.unrolled import Unrolled
from ...modeling.scope import Foreign, Scope
from ...runtime.core.domain import Domain, union
from .circuit import Circuit
from .diagrams import reaches, with_totals, without_totals
from .network import Item, domains_of, run_network
from .paths import TermDiagram, follow
from .primitives import spelt_out
from .terms import FALSE, TRUE, Term, constant, total

METHODS = ("auto", "graph", "network")

# A graph is small up to this many arcs, plus so many for each layer: the network grows too.
_SMALL, _SMALL_LAYER = 30_000, 100

Input = tuple[Any, Domain]  # a solver's expression, and its values
Spelling = Mapping[int, Input]  # a solver's literal for each value of a variable


class Encoding(NamedTuple):
    circuit: Circuit
    truth: Term
    method: str


def check_method(method: str, methods: Sequence[str] = METHODS) -> None:
    if method not in methods:
        raise ArgumentError(f"method is one of {', '.join(methods)}, not {method!r}")


def foreign_variables(scope: Scope, package: str, solver: str) -> dict[int, Any]:
    """The solver's own expression for each variable that is not a plain domain."""
    found = {}
    for variable, source in enumerate(scope.sources):
        if isinstance(source, Foreign) and source.package == package:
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
    inputs: Mapping[int, Input | Spelling],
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
            if isinstance(given, tuple):
                items[variable] = circuit.input(*given)
            else:
                items[variable] = circuit.one_hot({v: circuit.literal(*given[v]) for v in given})
        when = circuit.all([circuit.literal(*given) for given in conditions])
        encoder = Encoder(circuit, method)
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


class Encoder:
    """Takes formulas apart. A solver with its own form for a graph overrides `on_diagram`."""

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
        if self.method == "auto" and (found := self._if_small(formula, items, sure)) is not None:
            return found
        if self.method != "graph" and (found := self._by_parts(formula, items, sure)) is not None:
            return found
        graph = self.graph(formula, items)
        if graph.graph.arc_count > limit("network_size"):
            raise exceeded("network_size", "the number of arcs given to the solver")
        return self.on_graph(graph, items, sure)

    def _if_small(self, formula: Formula, items: Sequence[Item], sure: bool) -> list[Term] | None:
        """The formula on one small graph; None if it has none, or is better taken apart."""
        if _comes_apart(formula, items):
            return None
        small = _SMALL + _SMALL_LAYER * len(items)
        diagram = graph = None
        with suppress(LimitError), shares.before_minimising(small).held():
            diagram = with_totals(formula, domains_of(self.circuit, items), items, small)
            if diagram is None or (diagram.chooses and not sure):
                diagram = None
                graph = self.graph(formula, items)
        if diagram:
            return self.on_diagram(diagram, sure)
        if graph and graph.graph.arc_count <= small:
            return self.on_graph(graph, items, sure)
        return None

    def _by_parts(self, formula: Formula, items: Sequence[Item], sure: bool) -> list[Term] | None:
        """A spec's network, or a combination of its parts' encodings; None if it has neither."""
        circuit = self.circuit
        if parts := conjuncts(formula):
            return self._apart(parts, items, sure)
        match formula:
            case Instance():
                self.used = "network"
                return run_network(circuit, formula, items)
            case Negation(inner=inner):
                return [~self.truth(inner, self._terms(items))]
            case Reified(inner=inner, size=size, result=result):
                truth, item = self.truth(inner, self._terms(items[:size])), items[result]
                if isinstance(item, Domain):
                    return [circuit.member(truth, item)]
                return [circuit.equal(truth, item)]
            case Linear() | Distinct() | Channel() if sure or _all_terms(items):
                return spelt_out(circuit, formula, self._terms(items))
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
            paid += [circuit.indicator(term, some) * cost for some, cost in tariff if cost]
        result = items[formula.result]
        if isinstance(result, Domain) and formula.result >= formula.size:
            literals.append(circuit.member(total(paid), result))
        else:
            (items[formula.result],) = (term,) = self._terms([result])
            literals.append(circuit.equal(total(paid), term))
        return literals + self.literals(formula.inner, items[: formula.size], sure)

    def _apart(self, parts: Sequence[Conjunct], items: Sequence[Item], sure: bool) -> list[Term]:
        """Parts that share a plain domain must agree on its value, so the solver chooses one."""
        items = list(items)
        for variable in _shared_domains(parts, items):
            (items[variable],) = self._terms([items[variable]])
        return [
            literal
            for _, formula, own in parts
            for literal in self.literals(formula, [items[v] for v in own], sure)
        ]

    def _softly(
        self, distance: Hamming, items: Sequence[Item], cost: Item, sure: bool
    ) -> list[Term]:
        """The solver chooses a solution, which differs from the items in at most `cost` places."""
        self.used = "network"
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
        if not _all_terms(items):
            self.used = "network"
        return [self.circuit.guess(item) if isinstance(item, Domain) else item for item in items]

    def graph(self, formula: Formula, items: Sequence[Item]) -> Unrolled:
        """The least deterministic graph, unless its subsets explode."""
        unrolled = flattened(formula, domains_of(self.circuit, items))
        graph = hiding(unrolled, {v for v, item in enumerate(items) if isinstance(item, Domain)})
        with suppress(LimitError), shares.before_minimising(graph.graph.arc_count).held():
            return smallest(graph)
        return graph

    def on_graph(self, graph: Unrolled, items: Sequence[Item], sure: bool) -> list[Term]:
        if not graph.graph.accepted():
            return [FALSE]
        diagram = without_totals(graph, items)
        if not graph.deterministic:
            return [reaches(self.circuit, diagram)]
        return self.on_diagram(diagram, sure)

    def on_diagram(self, diagram: TermDiagram, sure: bool) -> list[Term]:
        return follow(self.circuit, diagram, sure)


def _all_terms(items: Sequence[Item]) -> bool:
    return not any(isinstance(item, Domain) for item in items)


def _comes_apart(formula: Formula, items: Sequence[Item]) -> bool:
    """Whether it is a combination whose parts can be posted without a guess between them."""
    if isinstance(formula, Negation | Reified):
        inner = items[: formula.size] if isinstance(formula, Reified) else items
        return _all_terms(inner)
    if isinstance(formula, CostSum):
        shared = [*formula.tariffs, *[formula.result] * (formula.result < formula.size)]
        return _all_terms([items[variable] for variable in shared])
    parts = conjuncts(formula)
    return bool(parts) and not _shared_domains(parts, items)


def _shared_domains(parts: Sequence[Conjunct], items: Sequence[Item]) -> list[int]:
    uses = Counter(variable for part in parts for variable in set(part.variables))
    return [v for v, item in enumerate(items) if uses[v] > 1 and isinstance(item, Domain)]
