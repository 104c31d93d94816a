"""Lower bounds on the cost from each node on: a backward pass over a relaxed problem.

The tracked totals are kept exactly, in boxes. Each of the others is relaxed after Lagrange: an
arc pays a toll, its gain times the total's multiplier, and the bound times the multiplier is
paid back. Any multipliers give true bounds. Cost: O(arcs · cells of a box).
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from ...core.ints import Ints, zeros
    from ...core.native import flag, i64, i64s, label_of, memcpy, target_of
    from ..boxes import Boxes
    from ..compact import Compact
    from ..inline import (
        INFINITY,
        are_parallel,
        as_reals,
        effect_of,
        f64,
        f64s,
        fabs,
        real,
        truncated,
    )
    from .incumbent import Incumbent


class CostsToGo:
    """A prefix that ends in a cell leads to no solution that costs less than its own cost, plus
    its sums times the `multipliers`, plus `offset`, plus `values[cell]`.

    Where nothing is tracked, the cells are the nodes. `sums` are those of the tracked totals.
    """

    graph: Compact
    best: Incumbent
    boxes: Boxes
    tracked: i64
    room: i64
    storage: Ints
    multipliers: f64s
    tolls: f64s
    values: f64s
    offset: f64
    allowance: f64  # the part of the offset that makes up for rounding
    held: Ints  # the sums of the walk in progress
    reached: i64  # and its cell
    known: Ints  # for each cell, the place of its ending, or 0
    endings: Ints
    trail: Ints

    def __init__(self, best: Incumbent, boxes: Boxes, model: CostsToGo | None, room: i64) -> None:
        graph: Compact = boxes.graph
        self.graph, self.best, self.boxes, self.room = graph, best, boxes, room
        self.tracked = boxes.tracked.size
        if self.tracked:
            boxes.lay_out()
        self.storage = zeros(graph.totals + graph.rows + truncated(boxes.size))
        self.multipliers = as_reals(self.storage.data)
        if model is not None:
            memcpy(self.multipliers, model.multipliers, 8 * graph.totals)
        self.tolls = self.multipliers + graph.totals
        self.values = self.tolls + graph.rows
        self.held, self.known = zeros(self.tracked), zeros(0)
        self.endings, self.trail = zeros(0), zeros(0)

    def fill(self) -> flag:
        """Make the pass under the present multipliers. False if the search stopped before its end.

        A pass without boxes always ends, so that there is a bound however early the deadline.
        """
        graph: Compact = self.graph
        self._set_tolls()
        self.known.size = 0
        if not self.tracked:
            self._fill_plain()
            self.best.spend(self.boxes.work)
            return True
        for layer in range(graph.layers - 1, -1, -1):
            for node in range(graph.first_node.data[layer], graph.first_node.data[layer + 1]):
                self._fill_box(layer, node)
            if not self.best.spend(self.boxes.work / graph.layers):
                return False
        return True

    def _set_tolls(self) -> None:
        graph: Compact = self.graph
        self.offset = self.allowance = 0
        for row in range(graph.rows):
            self.tolls[row] = 0
        for total in range(graph.totals):
            multiplier: f64 = self.multipliers[total]
            if not multiplier:
                continue
            for row in range(graph.rows):
                self.tolls[row] += multiplier * graph.gains.data[row * graph.totals + total]
            bound: f64 = graph.highs.data[total] if multiplier > 0 else graph.lows.data[total]
            size: f64 = fabs(bound) + 2 * real(graph.layers) * graph.steps.data[total]
            self.offset -= multiplier * bound
            self.allowance += self.best.rounding * fabs(multiplier) * size
        self.offset -= self.allowance

    def _fill_plain(self) -> None:
        first_node, first_out = self.graph.first_node.data, self.graph.first_out.data
        arcs, tolls, values = self.graph.arcs.data, self.tolls, self.values
        for layer in range(self.graph.layers - 1, -1, -1):
            prices = self.best.prices_of(layer)
            after = values + first_node[layer + 1]
            for node in range(first_node[layer], first_node[layer + 1]):
                least: f64 = INFINITY
                for k in range(first_out[node], first_out[node + 1]):
                    arc: i64 = arcs[k]
                    cost: f64 = prices[label_of(arc)] + tolls[effect_of(arc)]
                    least = min(least, cost + after[target_of(arc)])
                values[node] = least

    def _fill_box(self, layer: i64, node: i64) -> flag:
        graph: Compact = self.graph
        boxes: Boxes = self.boxes
        for cell in range(boxes.offsets.data[node], boxes.offsets.data[node + 1]):
            self.values[cell] = INFINITY
        prices = self.best.prices_of(layer)
        end: i64 = graph.first_out.data[node + 1]
        price: f64 = INFINITY  # the least among parallel arcs
        for k in range(graph.first_out.data[node], end):
            arc: i64 = graph.arcs.data[k]
            price = min(price, prices[label_of(arc)])
            if k + 1 < end and are_parallel(arc, graph.arcs.data[k + 1]):
                continue
            cost: f64 = price + self.tolls[effect_of(arc)]
            price = INFINITY
            target: i64 = graph.first_node.data[layer + 1] + target_of(arc)
            gains = graph.gains.data + effect_of(arc) * graph.totals
            if cost == INFINITY or not boxes.overlap(node, target, gains):
                continue
            sources = self.values + boxes.source_place + boxes.source_start
            targets = self.values + boxes.target_place + boxes.target_start
            for block in range(0, boxes.blocks.size, 2):
                own, other = (
                    sources + boxes.blocks.data[block],
                    targets + boxes.blocks.data[block + 1],
                )
                for _ in range(boxes.run):
                    for cell in range(boxes.length):
                        own[cell] = min(own[cell], cost + other[cell])
                    own += boxes.source_row
                    other += boxes.target_row
        return True

    def arc_bounds(self) -> Ints:
        """A real for each arc: the least bound of a path through it. Nothing may be tracked."""
        first_node, first_out = self.graph.first_node.data, self.graph.first_out.data
        arcs, tolls, values = self.graph.arcs.data, self.tolls, self.values
        found: Ints = zeros(self.graph.arcs.size)
        storage: Ints = zeros(self.graph.nodes)
        bounds, paid = as_reals(found.data), as_reals(storage.data)
        for node in range(self.graph.nodes):
            paid[node] = INFINITY if node else self.offset
        for layer in range(self.graph.layers):
            prices = self.best.prices_of(layer)
            after: i64 = first_node[layer + 1]
            for node in range(first_node[layer], after):
                for k in range(first_out[node], first_out[node + 1]):
                    cost: f64 = paid[node] + prices[label_of(arcs[k])] + tolls[effect_of(arcs[k])]
                    target: i64 = after + target_of(arcs[k])
                    paid[target] = min(paid[target], cost)
                    bounds[k] = cost + values[target]
        self.best.spend(2 * self.graph.arcs.size)
        return found

    def cell(self, node: i64, sums: i64s, effect: i64) -> i64:
        """The cell in which an arc with this effect ends, or -1 if it is outside the node's box."""
        if not self.tracked:
            return node
        return self.boxes.cell(node, sums, self.graph.gains.data + effect * self.graph.totals)

    def _best_arc(self, layer: i64, node: i64) -> i64:
        """The first arc of the best way on from a cell of finite value. Moves `held` across it."""
        arcs, first_out = self.graph.arcs.data, self.graph.first_out.data
        prices = self.best.prices_of(layer)
        after: i64 = self.graph.first_node.data[layer + 1]
        least: f64 = INFINITY
        chosen: i64 = arcs[first_out[node]]
        for k in range(first_out[node], first_out[node + 1]):
            arc: i64 = arcs[k]
            cell: i64 = self.cell(after + target_of(arc), self.held.data, effect_of(arc))
            if cell >= 0:
                cost: f64 = prices[label_of(arc)] + self.tolls[effect_of(arc)] + self.values[cell]
                chosen = arc if cost < least else chosen
                least = min(least, cost)
        self.reached = self.cell(after + target_of(chosen), self.held.data, effect_of(chosen))
        gains = self.graph.gains.data + effect_of(chosen) * self.graph.totals
        for k in range(self.tracked):
            self.held.data[k] += gains[self.boxes.tracked.data[k]]
        return chosen

    def follow(self, column: i64, node: i64, sums: i64s, path: i64s) -> None:
        """Write the arcs of the best way on into `path`, from `column` on."""
        memcpy(self.held.data, sums, 8 * self.tracked)
        for layer in range(column, self.graph.layers):
            path[layer] = self._best_arc(layer, node)
            node = self.graph.first_node.data[layer + 1] + target_of(path[layer])

    def ending(self, column: i64, node: i64, sums: i64s, cell: i64) -> i64s:
        """What the best way on adds to each total, and then its cost. Valid until the next call."""
        if not self.known.size or not self.known.data[cell]:
            self._learn(column, node, sums, cell)
        return self.endings.data + self.known.data[cell]

    def _learn(self, column: i64, node: i64, sums: i64s, cell: i64) -> flag:
        """Walk on to a cell whose ending is known, and note those of all the cells on the way."""
        graph: Compact = self.graph
        totals: i64 = graph.totals
        if not self.known.size or self.endings.size > self.room:
            self.known.resize(0)
            self.known.resize(truncated(self.boxes.size))
            self.endings.resize(0)
            self.endings.resize(totals + 2)  # the empty ending, at place 1
        memcpy(self.held.data, sums, 8 * self.tracked)
        self.trail.size = 0
        layer: i64 = column
        while layer < graph.layers and not self.known.data[cell]:
            arc: i64 = self._best_arc(layer, node)
            self.trail.push(cell)
            self.trail.push(arc)
            layer += 1
            node, cell = graph.first_node.data[layer] + target_of(arc), self.reached
        if layer == graph.layers:
            self.known.data[cell] = 1
        self.endings.reserve(self.endings.size + (layer - column) * (totals + 1))
        later = self.endings.data + self.known.data[cell]
        for step in range(layer - column - 1, -1, -1):
            cell, arc = self.trail.data[2 * step], self.trail.data[2 * step + 1]
            own = self.endings.data + self.endings.size
            self.known.data[cell] = self.endings.size
            self.endings.size += totals + 1
            for total in range(totals):
                own[total] = later[total] + graph.gains.data[effect_of(arc) * totals + total]
            price: f64 = self.best.prices_of(column + step)[label_of(arc)]
            as_reals(own)[totals] = as_reals(later)[totals] + price
            later = own
        self.best.work += (layer - column) * (totals + 30)
        return True
