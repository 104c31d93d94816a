"""Folding the totals into the nodes, which gives a plain graph with the same solutions."""

from __future__ import annotations

import cython

from ...base.limits import exceeded, limit
from ..graph.layered import too_wide

if not cython.compiled:
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import MOST_NODES, check_signals, flag, i64, label_of, make_arc, target_of
    from ..graph.layered import LayeredGraph
    from .compact import Compact
    from .graph import TotalsGraph
    from .inline import as_reals, clamped, effect_of, f64, real, window_of
    from .windows import reduced

_TRIAL = 64  # the estimate is believed once one part in so many of the limit has been built
_DOUBT = 3  # and if it passes the limit so many times over


def folded(problem: TotalsGraph) -> LayeredGraph:
    """The graph whose accepting paths are the solutions. It is deterministic if the given one is.

    The estimate ignores that totals depend on each other, so it is scaled to the layers built.
    """
    graph: Compact = reduced(problem)
    result: LayeredGraph = LayeredGraph()
    if graph.empty:
        for _ in range(graph.layers):
            result.close_layer(0)
        return result
    room: i64 = limit("graph_size")
    estimates: Ints = _likely_arcs(graph, 0, graph.totals)
    likely = as_reals(estimates.data)
    to_come: f64 = sum([likely[layer] for layer in range(graph.layers)])
    before: Interner = Interner(graph.totals + 1)
    after: Interner = Interner(graph.totals + 1)
    root: Ints = zeros(graph.totals + 1)
    before.number(root.data)
    for layer in range(graph.layers):
        built: i64 = result.arcs.size
        fits: flag = _fold_layer(graph, layer, before, after, result, room)
        to_come -= likely[layer]
        expected: f64 = to_come * (result.arcs.size - built) / max(likely[layer], 1.0)
        if not fits or (built > room // _TRIAL and expected > _DOUBT * real(room)):
            raise exceeded("graph_size", "the unrolled graph")
        before, after = after, before
    result.accept(range(before.count))
    return result.trimmed()


def _fold_layer(
    graph: Compact, layer: i64, before: Interner, after: Interner, result: LayeredGraph, room: i64
) -> flag:
    """A state is a node and its sums. False if the result outgrows the room."""
    totals: i64 = graph.totals
    arcs, first_out = graph.arcs.data, graph.first_out.data
    scratch: Ints = zeros(totals + 1)
    state = scratch.data
    after.clear(totals + 1)
    for source in range(before.count):
        check_signals()
        own = before.rows.data + source * (totals + 1)
        for k in range(first_out[own[0]], first_out[own[0] + 1]):
            state[0] = graph.first_node.data[layer + 1] + target_of(arcs[k])
            gains = graph.gains.data + effect_of(arcs[k]) * totals
            for total in range(totals):
                window = window_of(graph, state[0], total)
                value: i64 = own[total + 1] + gains[total]
                if not window[0] <= value <= window[1]:
                    break
                state[total + 1] = clamped(window, value)
            else:
                result.arcs.push(make_arc(source, label_of(arcs[k]), after.number(state)))
        if result.arcs.size + after.rows.size > room:
            return False
        if after.count > MOST_NODES:
            raise too_wide()
    return result.close_layer(after.count)


def estimate(problem: TotalsGraph) -> tuple[int, list[float]]:
    """The arcs that `folded` is likely to make, at most, and the factor by which each total
    alone multiplies the graph. The factor of a total that cannot bind is 1."""
    graph: Compact = reduced(problem)
    factors = [1.0] * problem.totals
    if graph.empty:
        return 0, factors
    sizes = []
    for first, last in [*[(t, t + 1) for t in range(graph.totals)], (0, graph.totals)]:
        likely: Ints = _likely_arcs(graph, first, last)
        sizes.append(sum([as_reals(likely.data)[layer] for layer in range(graph.layers)]))
    for total in range(graph.totals):
        factors[graph.origins.data[total]] = max(1.0, sizes[total] / graph.arcs.size)
    return round(sum(sizes[graph.totals :])), factors


def _likely_arcs(graph: Compact, first: i64, last: i64) -> Ints:
    """A real for each layer: its arcs with the totals from `first` to before `last` folded.

    A node has no more states than its windows hold, nor than there are arcs into it.
    """
    likely: Ints = zeros(graph.layers)
    arriving: Ints = zeros(graph.nodes)
    arrivals = as_reals(arriving.data)
    arrivals[0] = 1
    for layer in range(graph.layers):
        after: i64 = graph.first_node.data[layer + 1]
        for node in range(graph.first_node.data[layer], after):
            states: f64 = 1
            for total in range(first, last):
                window = window_of(graph, node, total)
                sums: i64 = window[1] - window[0] + 1 - max(0, window[3] - window[2])
                states = min(states * sums, 1e100)
            states = min(states, arrivals[node])
            for k in range(graph.first_out.data[node], graph.first_out.data[node + 1]):
                arrivals[after + target_of(graph.arcs.data[k])] += states
                as_reals(likely.data)[layer] += states
    return likely
