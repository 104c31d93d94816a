"""Label setting, layer by layer, under the bounds of a table.

A label is a prefix. Of those that reach one node with the same sums, only the cheapest goes on.
A sweep of limited width is a beam search, and a proof too if all that it left out was too dear.
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from ...core.interner import Interner
    from ...core.ints import Ints, zeros
    from ...core.native import flag, i64, i64s, label_of, memcpy, memmove, target_of
    from ..compact import Compact
    from ..inline import (
        ARC,
        BOUND,
        COST,
        INFINITY,
        NODE,
        PARENT,
        SUMS,
        as_reals,
        clamped,
        effect_of,
        f64,
        f64s,
        fabs,
        window_of,
    )
    from .costs_to_go import CostsToGo
    from .incumbent import Incumbent


class Sweep:
    """Keeps the sums of the `watched` totals: first the tracked, then all with a multiplier.

    The rest are ignored, and a sweep that meets a path that breaks one ends `misled`. A label is
    `size` words. `history` has the parent and the arc of each label that went on, and such a
    label's PARENT is its own place there. `blame` counts the labels that each total cut off.
    """

    graph: Compact
    best: Incumbent
    table: CostsToGo
    watched: Ints
    blame: Ints
    size: i64
    width: i64
    labels: Ints
    fresh: Ints
    seen: Interner
    history: Ints
    state: Ints
    ranks: Ints
    path: Ints
    drift: Ints  # corrects the endings of the table, as `Ascent.drift` explains
    nothing: Ints  # a row of gains that are all 0
    postponed: list | None
    floor: f64  # the least bound of the labels left out
    next_offer: f64
    misled: flag

    def __init__(self, table: CostsToGo, watched: list[int], blame: Ints, drift: Ints) -> None:
        self.graph, self.best, self.table = table.graph, table.best, table
        self.watched, self.blame, self.drift = Ints(watched), blame, drift
        self.size = SUMS + self.watched.size
        self.labels, self.fresh, self.history = zeros(0), zeros(self.size), zeros(0)
        self.state, self.seen = zeros(self.watched.size + 1), Interner(self.watched.size + 1)
        self.ranks, self.path = zeros(0), zeros(self.graph.layers)
        self.nothing = zeros(self.graph.totals)
        as_reals(self.fresh.data)[BOUND] = -INFINITY

    def run(self, width: i64, complete: flag) -> flag:
        """Sweep once, and raise the bound. If `complete`, what does not fit is swept afterwards,
        depth first, so that memory stays within width · layers · arcs of a node."""
        self.width, self.floor = width, INFINITY
        self.postponed = [] if complete else None
        ended: flag = self._descend(0)
        while ended and self.postponed:
            column, self.fresh, self.history.size = self.postponed.pop()
            ended = self._descend(column)
        if ended:
            self.best.bound = max(self.best.bound, self.floor)
        return ended

    def _descend(self, column: i64) -> flag:
        """Take the fresh labels of a column to the end. False if the sweep is broken off."""
        size: i64 = self.size
        for layer in range(column, self.graph.layers):
            if self.fresh.size > self.width * size:
                self._narrow(layer)
            self.labels, self.fresh = self.fresh, self.labels
            self.fresh.size = 0
            self.seen.clear(self.state.size)
            for k in range(self.labels.size // size):
                if self.misled or self.best.finished():
                    return False
                self._extend(layer, self.labels.data + k * size)
            if not self.fresh.size:
                break
        for k in range(self.fresh.size // size):
            self._offer(self.graph.layers, self.fresh.data + k * size)
        return not self.misled

    def _extend(self, layer: i64, label: i64s) -> flag:
        threshold: f64 = self.best.threshold
        if as_reals(label)[BOUND] > threshold:
            return False
        self.history.push(label[PARENT])
        self.history.push(label[ARC])
        label[PARENT] = self.history.size - 2
        paid: f64 = as_reals(label)[COST] + self.table.offset
        for k in range(self.watched.size):
            paid += self.table.multipliers[self.watched.data[k]] * label[SUMS + k]
        arcs, first_out = self.graph.arcs.data, self.graph.first_out.data + label[NODE]
        prices = self.best.prices_of(layer)
        tolls, values = self.table.tolls, self.table.values
        after: i64 = self.graph.first_node.data[layer + 1]
        work: i64 = 20
        for k in range(first_out[0], first_out[1]):
            arc: i64 = arcs[k]
            node = cell = after + target_of(arc)
            if self.table.tracked:
                cell = self.table.cell(node, label + SUMS, effect_of(arc))
            price: f64 = prices[label_of(arc)] if cell >= 0 else INFINITY
            bound: f64 = paid + price + tolls[effect_of(arc)] + values[max(cell, 0)]
            if bound <= threshold:
                self._arrive(label, arc, node, as_reals(label)[COST] + price, bound)
                work += 4 * self.size
        return self.best.spend(work + 2 * (first_out[1] - first_out[0]))

    def _arrive(self, label: i64s, arc: i64, node: i64, cost: f64, bound: f64) -> flag:
        """Note the label after an arc, unless it is outside a window or its state has a better."""
        state, watched = self.state.data, self.watched.data
        gains = self.graph.gains.data + effect_of(arc) * self.graph.totals
        windows = window_of(self.graph, node, 0)
        state[0] = node
        for k in range(self.watched.size):
            window = windows + 4 * watched[k]
            value: i64 = label[SUMS + k] + gains[watched[k]]
            if not window[0] <= value <= window[1]:
                self.blame.data[watched[k]] += 1
                return False
            state[k + 1] = clamped(window, value)
            bound += self.table.multipliers[watched[k]] * (state[k + 1] - value)
        if bound > self.best.threshold:
            return False
        place: i64 = self.seen.number(state) * self.size
        if place == self.fresh.size:
            self.fresh.reserve(place + self.size)
            self.fresh.size += self.size
            memcpy(self.fresh.data + place + NODE, state, 8 * self.state.size)
        elif cost >= as_reals(self.fresh.data)[place + COST]:
            return False
        made = self.fresh.data + place
        made[PARENT], made[ARC] = label[PARENT], arc
        as_reals(made)[COST], as_reals(made)[BOUND] = cost, bound
        return True

    def _narrow(self, column: i64) -> flag:
        """Keep the `width` fresh labels of least rank."""
        size: i64 = self.size
        count: i64 = self.fresh.size // size
        self.ranks.reserve(2 * count)
        ranks = as_reals(self.ranks.data)
        for k in range(count):
            ranks[k] = ranks[count + k] = self._rank(column, self.fresh.data + k * size)
        last: f64 = select(ranks + count, count, self.width - 1)
        ties: i64 = self.width
        for k in range(count):
            ties -= ranks[k] < last
        rest: Ints = self.labels
        if self.postponed is not None:
            rest = zeros(0)
            self.postponed.append((column, rest, self.history.size))
        self.fresh.size = 0
        for k in range(count):
            label = self.fresh.data + k * size
            if ranks[k] < last or (ranks[k] == last and ties > 0):
                ties -= ranks[k] == last
                memmove(self.fresh.data + self.fresh.size, label, 8 * size)
                self.fresh.size += size
            elif self.postponed is None:
                self.floor = min(self.floor, as_reals(label)[BOUND])
            else:
                rest.extend(label, size)
        return self.best.spend(count * 4 * size)

    def _rank(self, column: i64, label: i64s) -> f64:
        """A guess at the label's best cost: its bound, plus the cost of mending the table's own
        way on. That grows with the square of what is amiss, and as the layers run out."""
        cell: i64 = label[NODE]
        if self.table.tracked:
            cell = self.table.boxes.cell(cell, label + SUMS, self.nothing.data)
        ending = self.table.ending(column, label[NODE], label + SUMS, cell)
        weight: f64 = self.best.spread / (self.graph.layers - column)
        rank: f64 = as_reals(label)[BOUND]
        legal: flag = True
        drift = as_reals(self.drift.data) + column * self.graph.totals
        for k in range(self.table.tracked, self.watched.size):
            total: i64 = self.watched.data[k]
            final: i64 = label[SUMS + k] + ending[total]
            low, high = self.graph.lows.data[total], self.graph.highs.data[total]
            legal &= low <= final <= high
            over, under = final - high + drift[total], low - final - drift[total]
            multiplier: f64 = self.table.multipliers[total]
            if over > 0 or under > 0:
                amiss: f64 = max(over, under) / self.graph.steps.data[total]
                rank += weight * amiss * (1 + amiss)
            elif multiplier:
                slack: f64 = -over if multiplier > 0 else -under
                amiss = slack / self.graph.steps.data[total]
                rank += min(weight * amiss * (1 + amiss), fabs(multiplier) * slack)
        cost: f64 = as_reals(label)[COST] + as_reals(ending)[self.graph.totals]
        if legal and cost <= self.best.threshold and self.best.work >= self.next_offer:
            self._offer(column, label)
        return rank

    def _offer(self, column: i64, label: i64s) -> flag:
        """Offer the label's prefix, followed by the table's best way on."""
        if self.misled or as_reals(label)[BOUND] > self.best.threshold:
            return False
        path = self.path.data
        link = label
        for layer in range(column - 1, -1, -1):
            path[layer] = link[ARC]
            link = self.history.data + link[PARENT]
        self.table.follow(column, label[NODE], label + SUMS, path)
        before: f64 = self.best.work
        self.misled = not self.best.offer(path)
        # Offers take a pass along the path each, so they get no more than half of the time.
        self.next_offer = 2 * self.best.work - before
        return True


def select(items: f64s, count: i64, place: i64) -> f64:
    """The item that sorting would put at `place`, by Hoare's method. Reorders the items."""
    low: i64 = 0
    high: i64 = count - 1
    while low < high:
        pivot: f64 = items[place]
        left, right = low, high
        while left <= right:
            while items[left] < pivot:
                left += 1
            while items[right] > pivot:
                right -= 1
            if left <= right:
                items[left], items[right] = items[right], items[left]
                left, right = left + 1, right - 1
        if right < place:
            low = left
        if place < left:
            high = right
    return items[place]
