"""Labels that a graph treats alike, such as one shift in several skills."""

from __future__ import annotations

import cython

if not cython.compiled:
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import check_signals, i64, label_of, make_arc, source_of, target_of
    from ..graph.layered import LayeredGraph
    from ..totals.graph import TotalsGraph


def twin_labels(problem: TotalsGraph) -> list[tuple[int, ...]]:
    """For each label of each layer, the first that has the same arcs with the same effects."""
    graph: LayeredGraph = problem.graph
    links: Interner = Interner(3)
    link: Ints = zeros(3)
    found = []
    for layer in range(graph.layers):
        check_signals()
        links.clear(3)
        chains: Ints = zeros(0)  # for each label, a number for the list of its arcs so far
        for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
            arc: i64 = graph.arcs.data[k]
            if label_of(arc) >= chains.size:
                chains.resize(label_of(arc) + 1)
            link.data[0] = chains.data[label_of(arc)]
            link.data[1] = make_arc(source_of(arc), 0, target_of(arc))
            link.data[2] = problem.effects.data[k]
            chains.data[label_of(arc)] = links.number(link.data) + 1
        first: dict = {}
        found.append(tuple([first.setdefault(chains.data[k], k) for k in range(chains.size)]))
    return found
