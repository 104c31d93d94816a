"""The unrolled graph as a decision diagram, and as constraints of a circuit."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from ...compiler.ir.unrolled import Unrolled
from ...runtime.core.domain import Domain
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.minimise import determinised, minimised
from .circuit import Circuit
from .paths import TermDiagram, TermLayer, follow
from .terms import FALSE, TRUE, Term


def smallest(unrolled: Unrolled) -> Unrolled:
    """The least deterministic graph: no dead ends, and one accepting node if there is a path."""
    graph = unrolled.graph if unrolled.deterministic else determinised(unrolled.graph)
    return Unrolled(minimised(graph), unrolled.variables, unrolled.classes, True)


def hiding(unrolled: Unrolled, hidden: Collection[int]) -> Unrolled:
    """The graph in which the `hidden` variables read 0, wherever they read anything."""
    source, graph = minimised(unrolled.graph), LayeredGraph()
    if not hidden:
        return replace(unrolled, graph=source)
    classes = list(unrolled.classes)
    merged = False
    for layer, variable in enumerate(unrolled.variables):
        arcs = source.layer(layer)
        if variable in hidden:
            merged |= len(classes[layer]) > 1
            arcs, classes[layer] = {(tail, 0, head) for tail, _, head in arcs}, [Domain(0)]
        graph.add_layer(arcs, source.width(layer + 1))
    graph.accept(source.accepted())
    return Unrolled(graph, unrolled.variables, classes, unrolled.deterministic and not merged)


def on_graph(circuit: Circuit, unrolled: Unrolled, terms: Sequence[Term], sure: bool) -> list[Term]:
    """Literals that all hold just where the terms spell an accepting path of a minimised graph.

    If that is `sure` to be required, it may be posted outright.
    """
    if not unrolled.graph.accepted():
        return [FALSE]
    if not unrolled.deterministic:
        return [_reaches(circuit, unrolled, terms)]
    layers = [
        TermLayer(
            terms[variable], classes, tuple([(*arc, ()) for arc in unrolled.graph.layer(layer)])
        )
        for layer, (variable, classes) in enumerate(
            zip(unrolled.variables, unrolled.classes, strict=True)
        )
    ]
    return follow(circuit, TermDiagram(layers), sure)


def _reaches(circuit: Circuit, unrolled: Unrolled, terms: Sequence[Term]) -> Term:
    """A literal for each node, true where some run is in it: the subsets, without listing them."""
    reached = [TRUE]
    for layer, variable in enumerate(unrolled.variables):
        ways: list[list[Term]] = [[] for _ in range(unrolled.graph.width(layer + 1))]
        for tail, label, head in unrolled.graph.layer(layer):
            read = circuit.member(terms[variable], unrolled.classes[layer][label])
            ways[head].append(circuit.all([reached[tail], read]))
        reached = list(map(circuit.any, ways))
    return circuit.any(reached[node] for node in unrolled.graph.accepted())
