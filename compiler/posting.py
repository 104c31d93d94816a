"""Choosing how a formula joins an engine: as a kernel, a graph or a network."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from ..runtime.domain import Domain
from ..runtime.engine import Engine, PythonPropagator
from ..runtime.errors import ArgumentError, LimitError
from ..runtime.grouping import GroupedGraph
from ..runtime.incremental import GraphPropagator
from ..runtime.limits import limit
from .filtering import check_method, filter_formula, filter_quickly
from .formula import Formula, PostedNetwork
from .instance import Instance
from .negation import Reified
from .primitives import Linear, Primitive

# For each call and its domains: the graph and the variable of each layer, or why there is none.
Graphs = dict[Hashable, tuple[GroupedGraph, Sequence[int]] | LimitError]
_REMEMBERED = 64


class Posting(NamedTuple):
    """`network` is there when the method is "network". The other two methods are exact."""

    method: str
    network: PostedNetwork | None = None


def post(
    formula: Formula,
    engine: Engine,
    variables: Sequence[int],
    method: str = "auto",
    graphs: Graphs | None = None,
) -> Posting:
    """Add the propagators of `formula`, whose variable v is the engine's `variables[v]`.

    Calls of one spec on equal domains, such as a rule for each nurse, share a graph in `graphs`.
    """
    check_method(method)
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
            graph, order = _graph(formula, engine, variables, {} if graphs is None else graphs)
        except LimitError as error:
            if quick := _refiltering(formula, engine, variables, method):
                return quick
            # Without a name the error is an overflow, which only a primitive's wider sums avoid.
            if method == "graph" or (error.limit is None and not isinstance(formula, Primitive)):
                raise
        else:
            engine.post(GraphPropagator(graph, [variables[v] for v in order]))
            return Posting("graph")
    return Posting("network", formula.post_network(engine, variables))


def _wants_graph(formula: Formula) -> bool:
    if isinstance(formula, Reified) and isinstance(formula.inner, Linear):
        formula = formula.inner
    return formula.wants_graph if isinstance(formula, Primitive) else True


def _graph(
    formula: Formula, engine: Engine, variables: Sequence[int], graphs: Graphs
) -> tuple[GroupedGraph, Sequence[int]]:
    name: Hashable = formula
    if isinstance(formula, Instance):
        name = (formula.compiled, *formula.arguments.values())
    key = (name, engine.fingerprint(variables), limit("graph_size"))
    found = graphs.get(key)
    if found is None:
        try:
            unrolled = formula.unroll(engine.domains(variables))
            grouped = GroupedGraph(unrolled.graph, unrolled.classes, unrolled.deterministic)
            found = grouped, unrolled.variables
        except LimitError as error:
            found = LimitError(str(error), error.limit)
        if len(graphs) >= _REMEMBERED:
            del graphs[next(iter(graphs))]
        graphs[key] = found
    if isinstance(found, LimitError):
        raise LimitError(str(found), found.limit)
    return found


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
