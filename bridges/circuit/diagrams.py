"""A formula's graph, with or without totals beside it, as a diagram on a circuit's terms."""

from __future__ import annotations

from collections.abc import Sequence

from ...compiler.formulas.instance import Instance
from ...compiler.interfaces import Formula
from ...compiler.ir.outline import NO_VARIABLE, items_of
from ...compiler.ir.unrolled import Unrolled
from ...runtime.core.domain import Domain, union
from ...runtime.graph.minimise import minimised
from .circuit import Circuit
from .layers import Arc, structure_of
from .network import Item
from .paths import TermDiagram, TermLayer
from .terms import FALSE, TRUE, Term

_NOTHING = [Domain(0)]  # what a layer without a term reads


def without_totals(unrolled: Unrolled, items: Sequence[Item]) -> TermDiagram:
    """From a minimised graph with a path, in which the items that are domains read 0."""
    return TermDiagram(
        [
            TermLayer(
                term if isinstance(term := items[variable], Term) else FALSE,
                unrolled.classes[layer],
                tuple([(*arc, ()) for arc in unrolled.graph.layer(layer)]),
            )
            for layer, variable in enumerate(unrolled.variables)
        ]
    )


def with_totals(
    formula: Formula, domains: Sequence[Domain], items: Sequence[Item], most: int
) -> TermDiagram | None:
    """The formula's outline. None where it has no path, where the terms of a solution could spell
    two, or where over `most` of its arcs may need a Boolean."""
    if {v for v, item in enumerate(items) if isinstance(item, Domain)} - _results(formula):
        return None
    outline = formula.outline(domains)
    if not outline.unambiguous:
        return None
    graph, meanings = items_of(outline.problem)
    graph = minimised(graph)
    if not graph.accepted():
        return None
    layers, legend, size = [], outline.legend, 0
    for layer, (variable, classes) in enumerate(
        zip(legend.variables, legend.classes(), strict=True)
    ):
        meant = meanings[layer]
        arcs = [(tail, meant[k][0], head, meant[k][1]) for tail, k, head in graph.layer(layer)]
        if variable != NO_VARIABLE and isinstance(term := items[variable], Term):
            layers.append(TermLayer(term, classes, tuple(sorted(arcs))))
            if (size := size + structure_of(layers[-1].arcs).size) > most:
                return None
        else:
            layers.append(TermLayer(FALSE, _NOTHING, _unlabelled(arcs)))
    diagram = _without_slack(layers, [Domain.between(*ends) for ends in outline.problem.bounds])
    return diagram if diagram.size <= most else None


def reaches(circuit: Circuit, diagram: TermDiagram) -> Term:
    """Whether the terms spell some path of a diagram without totals.

    A literal for each node is true where some run is in it: the subsets, without listing them.
    """
    reached = {0: TRUE}
    for term, classes, arcs in diagram.layers:
        ways: dict[int, list[Term]] = {}
        for tail, label, head, _ in arcs:
            read = circuit.member(term, classes[label])
            ways.setdefault(head, []).append(circuit.all([reached[tail], read]))
        reached = {head: circuit.any(own) for head, own in ways.items()}
    return reached[0]


def _results(formula: Formula) -> set[int]:
    """The variables that the others decide."""
    if not isinstance(formula, Instance):
        return set()
    return {formula.variables_of(one.argument)[0] for one in formula.automaton.returns}


def _unlabelled(arcs: Sequence[Arc]) -> tuple[Arc, ...]:
    return tuple(sorted({(tail, 0, head, gains) for tail, _, head, gains in arcs}))


def _without_slack(layers: Sequence[TermLayer], endings: list[Domain]) -> TermDiagram:
    """A layer that only chooses what to add to one total widens that total's ending instead."""
    kept = []
    for layer in layers:
        moved = {t for *_, gains in layer.arcs for t, gain in enumerate(gains) if gain}
        plain = layer.classes is _NOTHING and all(arc[:3] == (0, 0, 0) for arc in layer.arcs)
        if not plain or len(moved) != 1:
            kept.append(layer)
            continue
        (number,) = moved
        shifts = [gains[number] for *_, gains in layer.arcs]
        runs = endings[number].intervals
        endings[number] = union(
            [Domain.between(low - shift, high - shift) for low, high in runs for shift in shifts]
        )
    return TermDiagram(kept, endings)
