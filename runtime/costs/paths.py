"""Shortest paths and sums over paths, as one pair of passes (Viterbi, and forward-backward).

A `soft` pass takes -log(sum of exp(-cost)) where the other takes the least cost. It stays with
logarithms, and lowers each column to a least value of 0, so no length makes it underflow.
"""

from __future__ import annotations

from typing import Any

import cython

if not cython.compiled:
    from math import exp, log

    from ..core.ints import Ints, zeros
    from ..core.native import check_signals, flag, i32, i64, i64s, label_of, source_of, target_of
    from ..graph.layered import LayeredGraph
    from ..totals.inline import INFINITY, as_reals, f64, f64s, reals_in
    from .names import AROUND, BACKWARD, FORWARD, integers_in

Detour = tuple[float, int, int, int]  # what it adds to the cost, and its layer, arc and choice


class Paths:
    """A path takes an arc in each layer, and one of the choices of the arc's label.

    Label k of layer i has the choices from `first[i * stride + k]` to the next. `after` has the
    cost from each node on. `taken` and `chosen` hold the arcs and choices of the last walk.
    """

    graph: LayeredGraph
    views: tuple
    first: i64s
    costs: f64s
    prices: f64s
    after: f64s
    stride: i64
    choices: i64
    soft: flag
    storage: Ints
    sums: Ints
    first_out: Ints
    taken: Ints
    chosen: Ints

    def __init__(
        self, graph: LayeredGraph, first: Any, stride: i64, costs: Any, soft: flag
    ) -> None:
        self.graph, self.stride, self.soft, self.choices = graph, stride, soft, len(costs)
        slots: i64 = graph.layers * stride
        self.views = _checked(first, slots + 1, "lq"), _checked(costs, first[slots], "d")
        self.first, self.costs = integers_in(self.views[0]), reals_in(self.views[1])
        first_node = graph.first_node.data
        self.storage = zeros(slots + first_node[graph.layers + 1])
        self.prices = as_reals(self.storage.data)
        self.after = self.prices + slots
        self.sums, self.first_out = zeros(0), zeros(0)
        self.taken, self.chosen = zeros(graph.layers), zeros(graph.layers)
        self._price()
        for node in range(graph.accepting.size):
            ends: i64 = graph.accepting.data[node]
            self.after[first_node[graph.layers] + node] = 0 if ends else INFINITY
        for layer in range(graph.layers - 1, -1, -1):
            column = self.after + first_node[layer]
            self._carry(layer, column, column, graph.width(layer), BACKWARD)

    @property
    def exist(self) -> bool:
        """Whether some path has a finite cost."""
        return self.after[0] < INFINITY

    def _price(self) -> None:
        for slot in range(self.graph.layers * self.stride):
            least: f64 = INFINITY
            for choice in range(self.first[slot], self.first[slot + 1]):
                least = min(least, self.costs[choice])
            if self.soft and least < INFINITY:
                weight: f64 = 0
                for choice in range(self.first[slot], self.first[slot + 1]):
                    weight += exp(least - self.costs[choice])
                least -= log(weight)
            self.prices[slot] = least

    def _carry(self, layer: i64, known: f64s, found: f64s, count: i64, way: i32) -> flag:
        """Gather a layer's arcs by source, by target or by label. `known` is the cost of reaching
        each source, where that matters. The first round finds the least, and a second the sum."""
        check_signals()
        graph: LayeredGraph = self.graph
        arcs, prices = graph.arcs.data, self.prices + layer * self.stride
        after = self.after + graph.first_node.data[layer + 1]
        self.sums.resize(0)
        self.sums.resize(count)
        sums = as_reals(self.sums.data)
        for place in range(count):
            found[place] = INFINITY
        for summing in range(1 + self.soft):
            for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
                source, label, target = source_of(arcs[k]), label_of(arcs[k]), target_of(arcs[k])
                place = source if way == BACKWARD else target if way == FORWARD else label
                cost: f64 = 0 if way == BACKWARD else known[source]
                cost += 0 if way == AROUND else prices[label]
                cost += 0 if way == FORWARD else after[target]
                if not summing:
                    found[place] = min(found[place], cost)
                elif cost < INFINITY:
                    sums[place] += exp(found[place] - cost)
        if self.soft:
            for place in range(count):
                found[place] -= log(sums[place]) if sums[place] else 0
            _lower(found, count)
        return True

    def through(self, out: Any) -> None:
        """For each choice, the least cost of a path through it; or if `soft`, its probability."""
        view = _checked(out, self.choices, "d")
        figures = reals_in(view)
        before: Ints = zeros(1)
        by_label: Ints = zeros(self.stride)
        around = as_reals(by_label.data)
        for layer in range(self.graph.layers):
            self._carry(layer, as_reals(before.data), around, self.stride, AROUND)
            first = self.first + layer * self.stride
            for label in range(self.stride):
                for choice in range(first[label], first[label + 1]):
                    figures[choice] = around[label] + self.costs[choice]
            if self.soft:
                _lower(figures + first[0], first[self.stride] - first[0])
                weight: f64 = 0
                for choice in range(first[0], first[self.stride]):
                    figures[choice] = exp(-figures[choice])
                    weight += figures[choice]
                for choice in range(first[0], first[self.stride]):
                    figures[choice] /= max(weight, 1.0)
            reached: Ints = zeros(self.graph.width(layer + 1))
            self._carry(layer, as_reals(before.data), as_reals(reached.data), reached.size, FORWARD)
            before = reached

    def draw(self, uniforms: Any, out: Any) -> None:
        """The choices of a path drawn by its weight, from a number in [0, 1) for each layer."""
        view = _checked(uniforms, self.graph.layers, "d")
        self._index()
        for layer in range(self.graph.layers):
            self._take_cheapest(layer)
            least: f64 = self._onward(layer, self.taken.data[layer], self.chosen.data[layer])
            weight: f64 = self._take_at(layer, least, INFINITY)
            self._take_at(layer, least, reals_in(view)[layer] * weight)
        self._report(out)

    def follow(self, detours: list, out: Any) -> None:
        """The choices of the path that takes these detours, and is otherwise the cheapest."""
        self._index()
        done: i64 = 0
        for layer in range(self.graph.layers):
            if done < len(detours) and detours[done][1] == layer:
                _, _, self.taken.data[layer], self.chosen.data[layer] = detours[done]
                done += 1
            else:
                self._take_cheapest(layer)
        self._report(out)

    def next_detour(self, start: i64, last: Detour | None) -> Detour | None:
        """The least detour after `last` that leaves the path last followed, from layer `start`."""
        passed: f64 = -INFINITY if last is None else last[0]
        passed_arc: i64 = 0 if last is None else last[2]
        passed_choice: i64 = 0 if last is None else last[3]
        least: f64 = INFINITY
        found = None
        for layer in range(start, self.graph.layers):
            node: i64 = self._node_before(layer)
            for arc in range(self.first_out.data[node], self.first_out.data[node + 1]):
                slot: i64 = self._slot(layer, arc)
                for choice in range(self.first[slot], self.first[slot + 1]):
                    extra: f64 = self._onward(layer, arc, choice) - self.after[node]
                    later: flag = arc > passed_arc or (arc == passed_arc and choice > passed_choice)
                    own: flag = arc == self.taken.data[layer] and choice == self.chosen.data[layer]
                    if (
                        extra < least
                        and not own
                        and (extra > passed or (extra == passed and later))
                    ):
                        least, found = extra, (extra, layer, arc, choice)
        return found

    def _index(self) -> flag:
        """Find the arcs that leave each node, once a walk needs them."""
        if not self.exist:
            raise ValueError("there is no path to walk")
        graph: LayeredGraph = self.graph
        if not self.first_out.size:
            self.first_out.resize(graph.first_node.data[graph.layers + 1] + 1)
            for layer in range(graph.layers):
                ends = self.first_out.data + graph.first_node.data[layer] + 1
                for arc in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
                    ends[source_of(graph.arcs.data[arc])] += 1
            for node in range(1, self.first_out.size):
                self.first_out.data[node] += self.first_out.data[node - 1]
        return True

    def _slot(self, layer: i64, arc: i64) -> i64:
        return layer * self.stride + label_of(self.graph.arcs.data[arc])

    def _onward(self, layer: i64, arc: i64, choice: i64) -> f64:
        target: i64 = self.graph.first_node.data[layer + 1] + target_of(self.graph.arcs.data[arc])
        return self.costs[choice] + self.after[target]

    def _node_before(self, layer: i64) -> i64:
        if not layer:
            return 0
        arc: i64 = self.graph.arcs.data[self.taken.data[layer - 1]]
        return self.graph.first_node.data[layer] + target_of(arc)

    def _take_cheapest(self, layer: i64) -> None:
        node: i64 = self._node_before(layer)
        least: f64 = INFINITY
        for arc in range(self.first_out.data[node], self.first_out.data[node + 1]):
            slot: i64 = self._slot(layer, arc)
            for choice in range(self.first[slot], self.first[slot + 1]):
                if self._onward(layer, arc, choice) < least:
                    least = self._onward(layer, arc, choice)
                    self.taken.data[layer], self.chosen.data[layer] = arc, choice

    def _take_at(self, layer: i64, least: f64, point: f64) -> f64:
        """Lay the weights of the ways on end to end, and take that at `point`. Returns its end."""
        node: i64 = self._node_before(layer)
        end: f64 = 0
        for arc in range(self.first_out.data[node], self.first_out.data[node + 1]):
            slot: i64 = self._slot(layer, arc)
            for choice in range(self.first[slot], self.first[slot + 1]):
                weight: f64 = exp(least - self._onward(layer, arc, choice))
                if weight and end <= point:
                    self.taken.data[layer], self.chosen.data[layer] = arc, choice
                    end += weight
        return end

    def _report(self, out: Any) -> flag:
        view = _checked(out, self.graph.layers, "lq")
        for layer in range(self.graph.layers):
            integers_in(view)[layer] = self.chosen.data[layer]
        return True


def _checked(buffer: Any, size: i64, formats: str) -> Any:
    view = memoryview(buffer)
    if view.format not in formats or not view.c_contiguous or view.nbytes != 8 * size:
        raise ValueError(f"expected {size} contiguous items of the format {formats}")
    return view


def _lower(values: f64s, count: i64) -> None:
    least: f64 = INFINITY
    for k in range(count):
        least = min(least, values[k])
    for k in range(count if least < INFINITY else 0):
        values[k] -= least
