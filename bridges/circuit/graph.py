"""The unrolled graph as a decision diagram, and as constraints of a circuit."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from ...compiler.ir.unrolled import Unrolled
from ...runtime.core.domain import Domain, union
from ...runtime.graph.layered import LayeredGraph
from ...runtime.graph.minimise import completed, determinised, minimised
from .terms import FALSE, TRUE, Circuit, Term, constant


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


def require_path(circuit: Circuit, diagram: Unrolled, terms: Sequence[Term]) -> None:
    """Make the terms spell a path of a `smallest` graph: a table for each layer."""
    if not diagram.graph.accepted():
        circuit.equate(FALSE, TRUE)
        return
    _walk(circuit, diagram, terms)


def has_path(circuit: Circuit, unrolled: Unrolled, terms: Sequence[Term]) -> Term:
    """The literal for whether the terms spell an accepting path of a trimmed graph."""
    if not unrolled.graph.accepted():
        return FALSE
    if not unrolled.deterministic:
        return _reaches(circuit, unrolled, terms)
    classes = []
    for variable, known in zip(unrolled.variables, unrolled.classes, strict=True):
        others = circuit.values(terms[variable]) - union(known)
        classes.append([*known, others] if others else known)
    graph = completed(unrolled.graph, list(map(len, classes)))
    last = _walk(circuit, replace(unrolled, graph=graph, classes=classes), terms)
    return circuit.member(last, Domain(graph.accepted()))


def _walk(circuit: Circuit, unrolled: Unrolled, terms: Sequence[Term]) -> Term:
    """Follow a deterministic graph, with a variable for the node in each column."""
    node = constant(0)
    for layer, variable in enumerate(unrolled.variables):
        arcs = unrolled.graph.layer(layer)
        used = {label: unrolled.classes[layer][label] for _, label, _ in arcs}
        symbol = terms[variable]
        if all(values.size == 1 for values in used.values()):
            arcs = [(tail, used[label].min, head) for tail, label, head in arcs]
        else:
            symbol = circuit.integer(Domain(list(used)))
            for label, values in used.items():
                circuit.require(terms[variable], values, circuit.equal(symbol, label))
        following = circuit.between(0, unrolled.graph.width(layer + 1) - 1)
        circuit.table([node, symbol, following], arcs)
        node = following
    return node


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
