"""The shortest path of a plain graph that has most of its possible arcs, with no branch on them."""

from __future__ import annotations

from typing import Any

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import flag, i64, label_of, memcmp, source_of, target_of
    from ..graph.layered import LayeredGraph
    from ..totals.inline import INFINITY, as_reals, f64, f64s, fabs, reals_in
    from .names import MANY_ROWS, as_halves

_SLACK = 4  # cells for each arc, past which lists of arcs are quicker


class Viterbi:
    """A row has a label, and for each node of its layer a target plus one, or 0 for no arc. A
    label has as many rows as it has arcs from one node. Unless `is_dense`, nothing can be solved.

    A layer's `rows` lie in `storage` from its start: the labels, and then the targets as half
    words. A layer that equals the one before shares its words, so that they stay in the cache.
    """

    graph: LayeredGraph
    storage: Ints
    starts: Ints
    rows: Ints
    labels: i64
    is_dense: flag

    def __init__(self, graph: LayeredGraph) -> None:
        graph = graph.trimmed()
        self.graph, self.storage, self.starts, self.rows = graph, zeros(0), zeros(0), zeros(0)
        room: i64 = _SLACK * (graph.arcs.size + graph.layers)
        self.is_dense = True
        for layer in range(graph.layers):
            if not self._add_layer(layer, room):
                self.is_dense, self.storage = False, zeros(0)
                return
            room -= self.rows.data[layer] * graph.width(layer)

    def _rows_by_label(self, layer: i64) -> Ints:
        graph: LayeredGraph = self.graph
        most, counts, owners = zeros(0), zeros(0), zeros(0)
        for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
            source, label = source_of(graph.arcs.data[k]), label_of(graph.arcs.data[k])
            if label >= most.size:
                most.resize(label + 1)
                counts.resize(label + 1)
                owners.resize(label + 1)
            counts.data[label] = counts.data[label] + 1 if owners.data[label] == source else 1
            owners.data[label] = source
            most.data[label] = max(most.data[label], counts.data[label])
        return most

    def _add_layer(self, layer: i64, room: i64) -> flag:
        graph: LayeredGraph = self.graph
        width, start = graph.width(layer), self.storage.size
        first: Ints = self._rows_by_label(layer)
        self.labels = max(self.labels, first.size)
        for label in range(first.size):
            count: i64 = first.data[label]
            first.data[label] = self.storage.size - start
            for _ in range(count):
                self.storage.push(label)
        rows: i64 = self.storage.size - start
        if rows * width > room:
            return False
        words: i64 = rows + (rows * width + 1) // 2
        self.storage.resize(start + words)
        own = self.storage.data + start
        targets = as_halves(own + rows)
        for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
            arc: i64 = graph.arcs.data[k]
            cell: i64 = first.data[label_of(arc)] * width + source_of(arc)
            while targets[cell]:
                cell += width
            targets[cell] = target_of(arc) + 1
        last: i64 = self.starts.data[layer - 1] if layer else -1
        if last >= 0 and start - last == words and not memcmp(own, own - words, 8 * words):
            self.storage.size, start = start, last
        self.starts.push(start)
        return self.rows.push(rows)

    def solve(self, prices: Any) -> list[int] | None:
        """The labels of a cheapest path, under a C-contiguous float64 array of layers by labels."""
        graph: LayeredGraph = self.graph
        view = memoryview(prices)
        stride: i64 = prices.shape[1]
        if not self.is_dense or view.format != "d" or not view.c_contiguous:
            raise ValueError("expected a dense graph, and a C-contiguous array of float64")
        if prices.shape[0] != graph.layers or stride < self.labels:
            raise ValueError(f"the prices must have {graph.layers} rows of {self.labels} or more")
        # Column i begins at first[i] + i, with the infinite cost of a missing arc.
        first, paid = graph.first_node.data, reals_in(view)
        held: Ints = zeros(0)
        held.reserve(first[graph.layers + 1] + graph.layers + 1)
        least = as_reals(held.data)
        after = least + first[graph.layers] + graph.layers
        after[0] = INFINITY
        for node in range(graph.accepting.size):
            after[node + 1] = 0 if graph.accepting.data[node] else INFINITY
        for layer in range(graph.layers - 1, -1, -1):
            self._step(layer, paid + layer * stride, after, least + first[layer] + layer)
            after = least + first[layer] + layer
        if least[1] == INFINITY:
            return None
        path = []
        node = 0
        for layer in range(graph.layers):
            labels, rows = self.storage.data + self.starts.data[layer], self.rows.data[layer]
            targets, width = as_halves(labels + rows) + node, first[layer + 1] - first[layer]
            after = least + first[layer + 1] + layer + 1
            wanted: f64 = least[first[layer] + layer + node + 1]
            floor: f64 = _least(after + 1, graph.width(layer + 1))
            for row in range(rows):
                price: f64 = paid[layer * stride + labels[row]]
                # The first test spares most reads of a target, each from another line of the cache.
                if price + floor <= wanted and price + after[targets[row * width]] <= wanted:
                    path.append(labels[row])
                    node = targets[row * width] - 1
                    break
        return path

    def _step(self, layer: i64, prices: f64s, after: f64s, before: f64s) -> None:
        """The cheap rows go first. Of the others, most can then improve no node."""
        first = self.graph.first_node.data + layer
        labels, rows = self.storage.data + self.starts.data[layer], self.rows.data[layer]
        for node in range(first[1] - first[0] + 1):
            before[node] = INFINITY
        if rows < MANY_ROWS:
            self._take_rows(layer, prices, -INFINITY, INFINITY, after, before)
            return
        lowest, highest, most = INFINITY, -INFINITY, -INFINITY
        for row in range(rows):
            price: f64 = prices[labels[row]]
            lowest = min(lowest, price)
            highest = max(highest, price) if price < INFINITY else highest
        cheap: f64 = lowest + (highest - lowest) * (MANY_ROWS // 2) / rows
        self._take_rows(layer, prices, -INFINITY, cheap, after, before)
        least: f64 = _least(after + 1, first[2] - first[1])
        for node in range(first[1] - first[0]):
            most = max(most, before[node + 1])
        self._take_rows(layer, prices, cheap, most - least + 1e-15 * fabs(most), after, before)

    def _take_rows(
        self, layer: i64, prices: f64s, above: f64, up_to: f64, after: f64s, before: f64s
    ) -> None:
        """Those whose price lies between, two at a time: that halves the traffic on `before`."""
        width: i64 = self.graph.first_node.data[layer + 1] - self.graph.first_node.data[layer]
        labels, rows = self.storage.data + self.starts.data[layer], self.rows.data[layer]
        held: i64 = -1
        for row in range(rows + 1):
            if row < rows and not above < prices[labels[row]] <= up_to:
                continue
            if held < 0:
                held = row
                continue
            other: i64 = row if row < rows else held
            price, other_price = prices[labels[held]], prices[labels[other]]
            targets = as_halves(labels + rows) + held * width
            others = as_halves(labels + rows) + other * width
            for node in range(width):
                cost: f64 = min(price + after[targets[node]], other_price + after[others[node]])
                before[node + 1] = min(cost, before[node + 1])
            held = -1


def _least(values: f64s, count: i64) -> f64:
    least: f64 = INFINITY
    for k in range(count):
        least = min(least, values[k])
    return least
