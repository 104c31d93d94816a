"""Choosing how a formula joins an engine: as a kernel, a graph or a network."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from copy import copy
from typing import Any, NamedTuple, TypeVar

from ..base.errors import ArgumentError, LimitError, Overflow
from ..base.limits import limits_in_force
from ..runtime.core.domain import Domain
from ..runtime.core.sequence import Domains
from ..runtime.engine.engine import Engine, PythonPropagator
from ..runtime.propagators.arc_groups import GroupedGraph
from ..runtime.propagators.graph import GraphPropagator
from ..runtime.table.to_graph import repeated
from .formulas.instance import Instance
from .formulas.negation import Reified
from .formulas.primitives import Linear, Primitive
from .graph.table import scanned_sequence
from .interfaces import Formula, PostedNetwork
from .kernel.tally import counted_sequences, plan_tally
from .strategy import check_method, filter_formula, filter_quickly

_REMEMBERED = 64

Plan = TypeVar("Plan")


class Posting(NamedTuple):
    """`network` is there when the method is "network". The other two methods are exact."""

    method: str
    network: PostedNetwork | None = None


class Plans:
    """What was worked out for a model's latest calls.

    Calls of one spec on equal domains, such as a rule for each nurse, then share one graph.
    """

    def __init__(self) -> None:
        self._known: dict[Hashable, Any] = {}

    def get(
        self,
        make: Callable[[Any, list[Domain]], Plan],
        formula: Formula,
        engine: Engine,
        variables: Sequence[int],
    ) -> Plan:
        """What `make` gives for the formula on the variables' domains, or its LimitError."""
        name: Hashable = formula
        if isinstance(formula, Instance):
            name = (formula.compiled, tuple(formula.arguments.items()))
        # A memo's key, but with the fingerprint for the domains, so that a hit builds no Domain.
        key, known = (limits_in_force(), make, name, engine.fingerprint(variables)), self._known
        if key not in known:
            if len(known) >= _REMEMBERED:
                del known[next(iter(known))]
            try:
                known[key] = make(formula, engine.domains(variables))
            except LimitError as error:
                known[key] = copy(error)  # without the traceback, and all that it holds
        found = known[key]
        if isinstance(found, LimitError):
            raise copy(found)
        return found


def post(
    formula: Formula,
    engine: Engine,
    variables: Sequence[int],
    method: str = "auto",
    plans: Plans | None = None,
) -> Posting:
    """Add the propagators of `formula`, whose variable v is the engine's `variables[v]`."""
    check_method(method)
    plans = plans or Plans()
    may_count = isinstance(formula, Instance) and counted_sequences(formula.automaton)
    if (
        method == "auto"
        and may_count
        and (tally := plans.get(plan_tally, formula, engine, variables))
    ):
        engine.post(tally.propagator(variables))
        return Posting("kernel")
    if method in ("auto", "kernel"):
        try:
            if formula.post_kernel(engine, variables):
                return Posting("kernel")
        except LimitError:
            if method == "kernel":
                raise
    if method == "kernel":
        # A kernel cannot see that two positions are one variable, but the graph can.
        if not (isinstance(formula, Instance) and formula.compiled.kernel):
            raise ArgumentError('this call has no exact kernel. Use the method "auto"')
        method = "graph"
    if method == "graph" or (method == "auto" and _wants_graph(formula)):
        try:
            graph, order = plans.get(_graph, formula, engine, variables)
        except LimitError as error:
            if quick := _refiltering(formula, engine, variables, method):
                return quick
            # Only a primitive's wider sums avoid an overflow.
            unavoidable = isinstance(error, Overflow) and not isinstance(formula, Primitive)
            if method == "graph" or unavoidable:
                raise
        else:
            engine.post(GraphPropagator(graph, map(variables.__getitem__, order)))
            return Posting("graph")
    return Posting("network", formula.post_network(engine, variables))


def _wants_graph(formula: Formula) -> bool:
    if isinstance(formula, Reified) and isinstance(formula.inner, Linear):
        formula = formula.inner
    return formula.wants_graph if isinstance(formula, Primitive) else True


def _graph(formula: Formula, domains: list[Domain]) -> tuple[GroupedGraph, Sequence[int]]:
    """The graph, and the variable of each layer."""
    if isinstance(formula, Instance) and (copied := _from_table(formula, domains)):
        return copied
    unrolled = formula.unroll(domains)
    grouped = GroupedGraph(unrolled.graph, unrolled.classes, unrolled.deterministic)
    return grouped, unrolled.variables


def _from_table(
    instance: Instance, domains: list[Domain]
) -> tuple[GroupedGraph, Sequence[int]] | None:
    """Where one table serves every step, copying it spares running the spec for each arc."""
    spec = instance.automaton
    name = scanned_sequence(spec)
    if name is None or spec.returns or instance.has_repeats:
        return None
    order = instance.variables_of(name)
    sequence = Domains([domains[v] for v in order])
    passes = instance.compiled.passes(instance.arguments, sequence)
    if passes is None or passes.table.accumulator >= 0 or passes.alphabet.words > 1:
        return None
    graph, classes = repeated(passes.table, passes.alphabet, sequence)
    return GroupedGraph(graph, [classes] * len(order), not spec.nondeterministic), order


def _refiltering(
    formula: Formula, engine: Engine, variables: Sequence[int], method: str
) -> Posting | None:
    """Post a fast path, which keeps no arcs and so reaches sizes that the graph cannot."""
    filtered = filter_quickly(formula, engine.domains(variables), method)
    if filtered is None:
        return None
    engine.post(_Refiltering(formula, variables, method))
    return Posting(filtered.method)


class _Refiltering(PythonPropagator):
    """Exact, but not incremental: each run filters from scratch."""

    def __init__(self, formula: Formula, variables: Sequence[int], method: str) -> None:
        super().__init__(variables)
        self.idempotent = True
        self._formula = formula
        self._method = method

    def filter(self, domains: list[Domain]) -> Sequence[Domain] | None:
        filtered = filter_quickly(self._formula, domains, self._method)
        return (filtered or filter_formula(self._formula, domains, "graph")).domains

    def is_subsumed(self, domains: list[Domain]) -> bool:
        return sum(domain.low < domain.high for domain in domains) <= 1
