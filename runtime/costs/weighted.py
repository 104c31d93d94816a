"""Shortest paths where each arc has a weight of its own, and the costs of values keep changing.

The weights are first pushed towards the root (Mohri, 1997), so that nodes whose futures differ
by a constant become one. A solve is one forward pass, which skips the nodes that it never reaches.
"""

from __future__ import annotations

from typing import Any

import cython

from ..graph.layered import too_wide

if not cython.compiled:
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import (
        check_signals,
        flag,
        i32,
        i64,
        label_of,
        make_arc,
        memcpy,
        source_of,
        target_of,
    )
    from ..graph.layered import LayeredGraph
    from ..graph.minimise import arc_starts, sort_distinct
    from ..totals.inline import INFINITY, as_reals, f64, f64s, reals_in
    from .names import as_halves

_MOST = 1 << 15  # nodes or items in a layer, so that an arc is half a word and stays in the cache


class WeightedLayer:
    """A *kind* is a set of `cells` of the costs, of which an arc pays the least. An item is two
    words, a kind and a weight. An arc is `item << 16 | node`, by source in `arcs` and by target in
    `arriving`. The sources come in `runs`, each a count of nodes and the arcs that each has, so
    that the processor can foresee the loop over them.
    """

    items: Ints
    runs: Ints
    arcs: Ints
    first_in: Ints
    arriving: Ints
    first_cell: Ints
    cells: Ints
    width: i64

    def __init__(self, kinds: list, items: Ints) -> None:
        self.items, self.first_cell, self.cells = items, zeros(1), zeros(0)
        for cells in kinds:
            for cell in cells:
                self.cells.push(cell)
            self.first_cell.push(self.cells.size)

    def index(self, nodes: list, targets: i64) -> flag:
        """Take the arcs of each node, as bytes."""
        if max(len(nodes), self.items.size // 2) > _MOST:
            raise too_wide()
        self.width, self.runs, self.first_in = len(nodes), zeros(0), zeros(targets + 2)
        view = memoryview(b"".join(nodes))
        count: i64 = len(view) // 4
        self.arcs, self.arriving = zeros(count // 2 + 1), zeros(count // 2 + 1)
        arcs, starts = as_halves(self.arcs.data), self.first_in.data
        memcpy(arcs, reals_in(view), 4 * count)
        for k in range(count):
            starts[(arcs[k] & 0xFFFF) + 2] += 1
        for target in range(targets):
            starts[target + 2] += starts[target + 1]
        for source in range(self.width):
            degree: i64 = len(nodes[source]) // 4
            if not source or degree != self.runs.data[self.runs.size - 1]:
                self.runs.push(0)
                self.runs.push(degree)
            self.runs.data[self.runs.size - 2] += 1
            for _ in range(degree):
                place = starts + (arcs[0] & 0xFFFF) + 1
                as_halves(self.arriving.data)[place[0]] = arcs[0] & ~0xFFFF | source
                place[0] += 1
                arcs += 1
        return True

    def price(self, costs: f64s, least: f64s, prices: f64s) -> flag:
        """Find what each kind costs, and so each item. A kind without cells costs nothing."""
        first = self.first_cell.data
        for kind in range(self.first_cell.size - 1):
            least[kind] = INFINITY if first[kind] < first[kind + 1] else 0
            for k in range(first[kind], first[kind + 1]):
                if not costs[self.cells.data[k]] > -INFINITY:
                    raise ValueError(f"a cost is {costs[self.cells.data[k]]}")
                least[kind] = min(least[kind], costs[self.cells.data[k]])
        for item in range(self.items.size // 2):
            weight: f64 = as_reals(self.items.data)[2 * item + 1]
            prices[item] = least[self.items.data[2 * item]] + weight
        return True

    def relax(self, prices: f64s, before: f64s, after: f64s) -> None:
        arcs, runs = as_halves(self.arcs.data), self.runs.data
        for node in range(self.first_in.size - 2):
            after[node] = INFINITY
        for run in range(0, self.runs.size, 2):
            degree: i64 = runs[run + 1]
            for node in range(runs[run]):
                paid: f64 = before[node]
                if paid < INFINITY:
                    for k in range(node * degree, (node + 1) * degree):
                        target: i64 = arcs[k] & 0xFFFF
                        after[target] = min(paid + prices[arcs[k] >> 16], after[target])
            before += runs[run]
            arcs += runs[run] * degree

    def best_arrival(self, node: i64, prices: f64s, before: f64s) -> i32:
        arcs = as_halves(self.arriving.data)
        least: f64 = INFINITY
        best: i32 = 0
        for k in range(self.first_in.data[node], self.first_in.data[node + 1]):
            cost: f64 = before[arcs[k] & 0xFFFF] + prices[arcs[k] >> 16]
            best = arcs[k] if cost < least else best
            least = min(least, cost)
        return best

    def cheapest_cell(self, kind: i64, costs: f64s) -> i64:
        best: i64 = -1
        for k in range(self.first_cell.data[kind], self.first_cell.data[kind + 1]):
            if best < 0 or costs[self.cells.data[k]] < costs[best]:
                best = self.cells.data[k]
        return best


class WeightedGraph:
    """`layers` run from the last to the first. `entry` is the weight pushed to the root."""

    layers: list
    positions: i64
    values: i64
    nodes: i64
    items: i64
    kinds: i64
    entry: f64

    def __init__(self, graph: LayeredGraph, labels: list, shape: tuple[int, int]) -> None:
        """`labels[i][k]` is the weight of label k in layer i, and its cells in a flat array of
        costs of that `shape`. A layer that is too wide is a LimitError."""
        self.positions, self.values = shape
        self.layers, self.nodes = [], 1
        # For each node of a column, the node that stands for it, and the least weight from it on.
        twins: Ints = zeros(graph.accepting.size)
        rests: Ints = zeros(graph.accepting.size)
        for node in range(rests.size):
            as_reals(rests.data)[node] = 0 if graph.accepting.data[node] else INFINITY
        for layer in range(graph.layers - 1, -1, -1):
            check_signals()
            twins, rests = self._merged(graph, layer, tuple(labels[layer]), twins, rests)
        self.entry = as_reals(rests.data)[0]

    def _merged(
        self, graph: LayeredGraph, layer: i64, labels: tuple, twins: Ints, rests: Ints
    ) -> tuple:
        """Add a layer. From the twins and rests of the column after it, give those before it."""
        kinds: dict = {}
        table: Ints = zeros(2 * len(labels))
        for label in range(table.size // 2):
            table.data[2 * label] = kinds.setdefault(labels[label][1], len(kinds))
            as_reals(table.data)[2 * label + 1] = labels[label][0]
        weights, later = as_reals(table.data) + 1, as_reals(rests.data)
        starts: Ints = arc_starts(graph, layer)
        before: Ints = zeros(graph.width(layer))
        items: Interner = Interner(2)
        item: Ints = zeros(2)
        leaving: Ints = zeros(0)
        arcs, nodes = graph.arcs.data, []
        for node in range(before.size):
            least: f64 = INFINITY
            for k in range(starts.data[node], starts.data[node + 1]):
                least = min(least, weights[2 * label_of(arcs[k])] + later[target_of(arcs[k])])
            as_reals(before.data)[node], leaving.size = least, 0
            for k in range(starts.data[node], starts.data[node + 1]):
                weight: f64 = weights[2 * label_of(arcs[k])] + later[target_of(arcs[k])]
                if weight < INFINITY:
                    item.data[0] = table.data[2 * label_of(arcs[k])]
                    as_reals(item.data)[1] = weight - least
                    twin: i64 = twins.data[target_of(arcs[k])]
                    leaving.push(make_arc(twin, item.data[0], items.number(item.data)))
            nodes.append(_least_arcs(leaving, items.rows))
        distinct = sorted(dict.fromkeys(nodes), key=len)
        made: WeightedLayer = WeightedLayer(list(kinds), items.rows)
        following: WeightedLayer | None = self.layers[len(self.layers) - 1] if self.layers else None
        made.index(distinct, 1 if following is None else following.width)
        self.layers.append(made)
        self.nodes += made.width
        self.items += items.count
        self.kinds = max(self.kinds, len(kinds))
        numbers = {key: number for number, key in enumerate(distinct)}
        return Ints([numbers[key] for key in nodes]), before

    def solve(self, costs: Any) -> tuple[list[int] | None, float, float]:
        """Under a C-contiguous float64 array of positions by values: the values of a cheapest
        path, or None; what they cost; and the path's weight."""
        view = memoryview(costs)
        if view.format != "d" or not view.c_contiguous:
            raise ValueError("the costs must be a C-contiguous array of float64")
        if view.nbytes != 8 * self.positions * self.values:
            raise ValueError(f"the costs must have {self.positions} rows of {self.values}")
        held: Ints = zeros(0)
        held.reserve(self.kinds + self.items + self.nodes)
        least = as_reals(held.data)
        prices, reached = least + self.kinds, least + self.kinds + self.items
        reached[0] = 0 if self.entry < INFINITY else INFINITY
        layer: WeightedLayer
        for layer in reversed(self.layers):
            layer.price(reals_in(view), least, prices)
            layer.relax(prices, reached, reached + layer.width)
            prices += layer.items.size // 2
            reached += layer.width
        if reached[0] == INFINITY:
            return None, INFINITY, 0.0
        return self._walk_back(reals_in(view), prices, reached)

    def _walk_back(self, costs: f64s, prices: f64s, reached: f64s) -> tuple:
        """The pointers are at the ends of what the forward pass has filled."""
        values: list = [0] * self.positions
        cost: f64 = 0
        weight: f64 = self.entry
        node: i64 = 0
        layer: WeightedLayer
        for layer in self.layers:
            prices -= layer.items.size // 2
            reached -= layer.width
            arc: i32 = layer.best_arrival(node, prices, reached)
            item = layer.items.data + 2 * (arc >> 16)
            node = arc & 0xFFFF
            weight += as_reals(item)[1]
            cell: i64 = layer.cheapest_cell(item[0], costs)
            if cell >= 0:
                values[cell // self.values] = cell % self.values
                cost += costs[cell]
        return values, cost, weight


def _least_arcs(arcs: Ints, items: Ints) -> bytes:
    """Of a node's arcs, each (target, kind, item), the lightest for each target and kind."""
    given, weights = arcs.data, as_reals(items.data) + 1
    kept: i64 = 0
    for k in range(sort_distinct(given, arcs.size)):
        if not kept or given[k] - target_of(given[k]) != given[kept - 1] - target_of(
            given[kept - 1]
        ):
            given[kept] = given[k]
            kept += 1
        elif weights[2 * target_of(given[k])] < weights[2 * target_of(given[kept - 1])]:
            given[kept - 1] = given[k]
    packed: Ints = zeros(kept // 2 + 1)
    for k in range(kept):
        as_halves(packed.data)[k] = target_of(given[k]) << 16 | source_of(given[k])
    return cython.cast(cython.p_char, packed.data)[: 4 * kept]
