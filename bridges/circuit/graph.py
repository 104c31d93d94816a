"""The unrolled graph as constraints of a circuit."""

from __future__ import annotations

from collections.abc import Sequence

from ...compiler.ir.unrolled import Unrolled
from .circuit import Circuit
from .paths import TermDiagram, TermLayer, follow
from .terms import FALSE, TRUE, Term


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
