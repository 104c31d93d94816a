"""Integer costs on a graph: the least and greatest sums, and the graph that knows its sum."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from ...base.limits import exceeded, limit
from ..graph.layered import too_wide

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import (
        MOST_LABELS,
        MOST_NODES,
        check_signals,
        flag,
        i64,
        i64s,
        label_of,
        make_arc,
        source_of,
        target_of,
    )
    from ..graph.layered import LayeredGraph
    from ..graph.minimise import arc_starts
    from .names import UNREACHED


class Offers:
    """An offer is some of a label's values, which have one cost. `layers[i][k]` lists the (values,
    cost) of label k in layer i. No sum along a path may reach 2**60 in size.

    A span is two words: the least and greatest of some sums, or UNREACHED and its negative.
    """

    graph: LayeredGraph
    first_label: Ints
    first: Ints
    costs: Ints
    first_pair: Ints
    pairs: Ints
    spans: Ints

    def __init__(
        self, graph: LayeredGraph, layers: Sequence[Sequence[Sequence[tuple[Domain, int]]]]
    ) -> None:
        if len(layers) != graph.layers:
            raise ValueError(f"there are offers for {len(layers)} layers of {graph.layers}")
        self.graph, self.costs, self.pairs, self.spans = graph, zeros(0), zeros(0), zeros(0)
        self.first_label, self.first, self.first_pair = zeros(1), zeros(1), zeros(1)
        for labels in layers:
            for offers in labels:
                for values, cost in offers:
                    self.costs.push(cost)
                    for low, high in values.intervals:
                        self.pairs.push(low)
                        self.pairs.push(high)
                    self.first_pair.push(self.pairs.size)
                self.first.push(self.costs.size)
            self.first_label.push(self.first.size - 1)

    def of_layer(self, layer: i64) -> i64s:
        """The first offer of each of a layer's labels."""
        return self.first.data + self.first_label.data[layer]

    def end(self, layer: i64) -> i64:
        return self.first.data[self.first_label.data[layer + 1]]

    def set_ends(self, ends: i64s) -> None:
        """The span of what is left to pay at each node of the last column."""
        for node in range(self.graph.accepting.size):
            ends[2 * node] = 0 if self.graph.accepting.data[node] else UNREACHED
            ends[2 * node + 1] = -ends[2 * node]

    def carry(self, layer: i64, alive: i64s, known: i64s, found: i64s, forward: flag) -> flag:
        """From the spans of the nodes on one side of a layer, those on the other."""
        graph: LayeredGraph = self.graph
        first = self.of_layer(layer)
        labels: i64 = self.first_label.data[layer + 1] - self.first_label.data[layer]
        self.spans.reserve(2 * labels)
        spans = self.spans.data
        for label in range(labels):
            spans[2 * label], spans[2 * label + 1] = UNREACHED, -UNREACHED
            for offer in range(first[label], first[label + 1]):
                if alive[offer]:
                    spans[2 * label] = min(spans[2 * label], self.costs.data[offer])
                    spans[2 * label + 1] = max(spans[2 * label + 1], self.costs.data[offer])
        for node in range(graph.width(layer + forward)):
            found[2 * node], found[2 * node + 1] = UNREACHED, -UNREACHED
        for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
            arc: i64 = graph.arcs.data[k]
            near = known + 2 * (source_of(arc) if forward else target_of(arc))
            far = found + 2 * (target_of(arc) if forward else source_of(arc))
            span = spans + 2 * label_of(arc)
            if near[0] < UNREACHED and span[0] < UNREACHED:
                far[0] = min(far[0], near[0] + span[0])
                far[1] = max(far[1], near[1] + span[1])
        return True


def charged(offers: Offers, low: i64, high: i64) -> tuple[LayeredGraph, list[tuple[int, int]]]:
    """The graph whose nodes also hold what has been paid, and whose labels are each layer's offers.

    The second result has (node, sum) for the ends of the paths whose sums lie in low..high.
    """
    graph: LayeredGraph = offers.graph
    first_node = graph.first_node.data
    alive: Ints = Ints([1] * offers.costs.size)
    ends: Ints = zeros(2 * first_node[graph.layers + 1])
    offers.set_ends(ends.data + 2 * first_node[graph.layers])
    for layer in range(graph.layers - 1, -1, -1):
        column = ends.data + 2 * first_node[layer]
        offers.carry(layer, alive.data, ends.data + 2 * first_node[layer + 1], column, False)
    result: LayeredGraph = LayeredGraph()
    before: Interner = Interner(2)
    after: Interner = Interner(2)
    root: Ints = zeros(2)
    before.number(root.data)
    room: i64 = limit("graph_size")
    for layer in range(graph.layers):
        check_signals()
        following = ends.data + 2 * first_node[layer + 1]
        _charge_layer(offers, layer, before, after, following, low, high, result, room)
        before, after = after, before
    found = []
    for node in range(before.count):
        paid: i64 = before.rows.data[2 * node + 1]
        if graph.accepting.data[before.rows.data[2 * node]] and low <= paid <= high:
            found.append((node, paid))
    return result, found


def _charge_layer(
    offers: Offers,
    layer: i64,
    before: Interner,
    after: Interner,
    ends: i64s,
    low: i64,
    high: i64,
    result: LayeredGraph,
    room: i64,
) -> flag:
    """A state is a node and the sum so far. One that cannot end in low..high is left out."""
    arcs, first = offers.graph.arcs.data, offers.of_layer(layer)
    starts: Ints = arc_starts(offers.graph, layer)
    state: Ints = zeros(2)
    after.clear(2)
    for source in range(before.count):
        node: i64 = before.rows.data[2 * source]
        for k in range(starts.data[node], starts.data[node + 1]):
            state.data[0] = target_of(arcs[k])
            span = ends + 2 * target_of(arcs[k])
            for offer in range(first[label_of(arcs[k])], first[label_of(arcs[k]) + 1]):
                paid: i64 = before.rows.data[2 * source + 1] + offers.costs.data[offer]
                if span[0] < UNREACHED and paid + span[0] <= high and paid + span[1] >= low:
                    state.data[1] = paid
                    result.arcs.push(make_arc(source, offer - first[0], after.number(state.data)))
        if result.arcs.size > room:
            raise exceeded("graph_size", "the graph that holds the total cost")
        if after.count > MOST_NODES or offers.end(layer) - first[0] > MOST_LABELS:
            raise too_wide()
    return result.close_layer(after.count)
