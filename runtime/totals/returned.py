"""A total that is a result: its values are read off the last bit set, and need no arcs."""

from __future__ import annotations

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..graph.layered import LayeredGraph
    from .boxes import Boxes
    from .compact import Compact
    from .graph import TotalsGraph
    from .sums import Sums
    from .windows import restricted


def returned_sums(
    graph: LayeredGraph, weights: Ints, allowed: Domain
) -> tuple[list[tuple[int, ...]], Domain] | None:
    """Each layer's labels on an accepting path with an allowed sum of weights, and those sums.

    `weights` has one entry for each arc. None if there is no such path.
    """
    distinct: Interner = Interner(1)
    effects: Ints = zeros(weights.size)
    for arc in range(weights.size):
        effects.data[arc] = distinct.number(weights.data + arc)
    gains = [(weight,) for weight in distinct.rows.tolist()]
    problem: TotalsGraph = TotalsGraph(graph, effects, gains, [(allowed.low, allowed.high)])
    compact: Compact = restricted(Compact(problem), zeros(0))
    if compact.empty:
        return None
    boxes: Boxes = Boxes(compact, [0], 6)
    if max(boxes.size, boxes.work / 16) > limit("graph_size"):
        raise exceeded("graph_size", "the unrolled graph")
    sums: Sums = Sums(boxes)
    sums.spread()
    totals: Domain = sums.keep_last(allowed)
    if not totals:
        return None
    return compact.listed(compact.marked_labels(sums.useful_arcs())), totals
