"""The form in which the passes of this package read a graph with totals."""

from __future__ import annotations

import cython

from ..graph.layered import too_wide

if not cython.compiled:
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import (
        MOST_NODES,
        check_signals,
        flag,
        hash_words,
        i64,
        i64s,
        label_of,
        make_arc,
        memcmp,
        source_of,
        target_of,
    )
    from ..graph.minimise import sort_distinct
    from .graph import TotalsGraph
    from .inline import effect_of


class Compact:
    """Nodes are numbered across columns, from the root 0 to the one accepting node, the last.

    The arcs that leave node u are `arcs[first_out[u]:first_out[u + 1]]`. An arc has its effect
    where a layered graph's has its source, and its target counts from the start of its column.
    `origins` has each total's number in the problem, and `steps` the size of its largest gain.
    `windows.py` fills `windows`. Where `empty` is set, there is no solution and nothing to read.
    """

    layers: i64
    nodes: i64
    totals: i64
    labels: i64  # the most in one layer
    rows: i64
    fan: i64  # the most arcs that leave one node
    empty: flag
    first_node: Ints
    first_out: Ints
    first_label: Ints  # numbers the labels across layers
    arcs: Ints
    gains: Ints
    lows: Ints
    highs: Ints
    origins: Ints
    steps: Ints
    windows: Ints

    def __init__(self, problem: TotalsGraph) -> None:
        self.layers, self.totals = problem.graph.layers, problem.totals
        self.rows = problem.gains.size // self.totals if self.totals else 1
        if self.rows > MOST_NODES:
            raise too_wide()
        self.lows, self.highs = Ints(problem.lows.tolist()), Ints(problem.highs.tolist())
        self.gains, self.origins = problem.gains, Ints(range(self.totals))
        self._load(problem)

    def _load(self, problem: TotalsGraph) -> flag:
        """Copy the arcs, with one node in the place of all that accept."""
        graph = problem.graph
        self.first_node = zeros(0)
        self.first_node.extend(graph.first_node.data, self.layers + 1)
        self.nodes = self.first_node.data[self.layers] + 1
        self.first_node.push(self.nodes)
        self.first_out = zeros(self.nodes + 1)
        self.arcs = zeros(graph.arcs.size)
        self.empty = self.layers == 0 and not graph.accepting.data[0]
        given, arcs, effects = graph.arcs.data, self.arcs.data, problem.effects.data
        self.first_label = zeros(1)
        for layer in range(self.layers):
            labels: i64 = 0
            ends = self.first_out.data + self.first_node.data[layer] + 1
            for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
                ends[source_of(given[k])] += 1
                label: i64 = label_of(given[k])
                labels = max(labels, label + 1)
                effect: i64 = effects[k] if self.totals else 0
                if layer + 1 < self.layers:
                    arcs[k] = make_arc(effect, label, target_of(given[k]))
                elif graph.accepting.data[target_of(given[k])]:
                    arcs[k] = make_arc(effect, label, 0)
                else:
                    arcs[k] = -1
            self.first_label.push(self.first_label.data[layer] + labels)
            self.labels = max(self.labels, labels)
        for node in range(self.nodes):
            self.first_out.data[node + 1] += self.first_out.data[node]
        return True

    def labels_in(self, layer: i64) -> i64:
        return self.first_label.data[layer + 1] - self.first_label.data[layer]

    def marked_labels(self, useful: Ints | None) -> Ints:
        """1 for each label, numbered across layers, that a useful arc has; by default any arc."""
        marks: Ints = zeros(self.first_label.data[self.layers])
        arcs, first_out, first_node = self.arcs.data, self.first_out.data, self.first_node.data
        for layer in range(self.layers):
            row = marks.data + self.first_label.data[layer]
            for k in range(first_out[first_node[layer]], first_out[first_node[layer + 1]]):
                if useful is None or useful.data[k]:
                    row[label_of(arcs[k])] = 1
        return marks

    def listed(self, marks: Ints) -> list[tuple[int, ...]]:
        """For each layer, the labels whose mark is not 0."""
        found = []
        for layer in range(self.layers):
            row = marks.data + self.first_label.data[layer]
            found.append(tuple([label for label in range(self.labels_in(layer)) if row[label]]))
        return found

    def without(self, dropped: Ints) -> Compact:
        """A copy with some arcs set to -1. It shares the totals, and has no windows yet."""
        copy: Compact = Compact.__new__(Compact)
        copy.layers, copy.nodes, copy.labels = self.layers, self.nodes, self.labels
        copy.first_node, copy.first_out, copy.arcs = self.first_node, self.first_out, zeros(0)
        copy.totals, copy.rows, copy.gains = self.totals, self.rows, self.gains
        copy.first_label = self.first_label
        copy.lows, copy.highs = self.lows, self.highs
        copy.origins, copy.steps = self.origins, self.steps
        copy.arcs.extend(self.arcs.data, self.arcs.size)
        for k in range(dropped.size):
            copy.arcs.data[dropped.data[k]] = -1
        return copy

    def set_gains(self, gains: Ints, totals: i64) -> flag:
        """Take a new row of gains for each effect. Effects with equal rows become one."""
        distinct: Interner = Interner(totals)
        numbers: Ints = zeros(self.rows)
        for row in range(self.rows):
            numbers.data[row] = distinct.number(gains.data + row * totals)
        arcs = self.arcs.data
        for k in range(self.arcs.size):
            effect: i64 = numbers.data[effect_of(arcs[k])]
            arcs[k] = make_arc(effect, label_of(arcs[k]), target_of(arcs[k]))
        self.gains, self.rows, self.totals = distinct.rows, distinct.count, totals
        return True

    def used_effects(self) -> Ints:
        """1 for each effect that some arc has."""
        used: Ints = zeros(self.rows)
        for k in range(self.arcs.size):
            used.data[effect_of(self.arcs.data[k])] = 1
        return used

    def merge(self) -> flag:
        """Drop the arcs set to -1 and all that lies on no path. Merge nodes with equal arcs."""
        twins: Ints = zeros(self.nodes)  # the node of its column that stands for each, or -1
        counts: Ints = zeros(self.nodes)  # the arcs that each has left, at the start of its own
        seen: Interner = Interner(1)
        for column in range(self.layers - 1, -1, -1):
            check_signals()
            self._merge_column(column, twins.data, counts.data, seen)
        self.empty = self.empty or twins.data[0] < 0
        return self.empty or self._keep_reached(counts.data)

    def _merge_column(self, column: i64, twins: i64s, counts: i64s, seen: Interner) -> flag:
        first: i64 = self.first_node.data[column]
        after: i64 = self.first_node.data[column + 1]
        arcs, first_out = self.arcs.data, self.first_out.data
        seen.clear(1)
        owners: Ints = zeros(0)
        for node in range(first, after):
            own = arcs + first_out[node]
            count: i64 = 0
            for k in range(first_out[node + 1] - first_out[node]):
                if own[k] >= 0 and twins[after + target_of(own[k])] >= 0:
                    own[count] = own[k] - target_of(own[k]) + twins[after + target_of(own[k])]
                    count += 1
            count = counts[node] = sort_distinct(own, count)
            # The twin's word holds the hash for a moment. A collision only costs a merge.
            twins[node] = hash_words(own, count)
            number: i64 = seen.number(twins + node)
            if number == owners.size:
                owners.push(node)
            twin: i64 = owners.data[number]
            if counts[twin] != count or memcmp(arcs + first_out[twin], own, 8 * count):
                twin = node
            twins[node] = twin - first if count else -1
        return True

    def _keep_reached(self, counts: i64s) -> flag:
        """Number the nodes that the root reaches anew, and copy their arcs."""
        kept: Ints = zeros(0)
        kept.reserve(self.arcs.size)
        self.fan = 1
        first_node: Ints = zeros(1)
        first_out: Ints = zeros(0)
        order: Ints = zeros(1)  # the old number of each new node
        numbers: Ints = zeros(self.nodes)  # the new number of each old node, plus one
        for column in range(self.layers):
            after: i64 = self.first_node.data[column + 1]
            start: i64 = order.size
            first_node.push(start)
            for node in range(first_node.data[column], start):
                first_out.push(kept.size)
                self.fan = max(self.fan, counts[order.data[node]])
                own = self.arcs.data + self.first_out.data[order.data[node]]
                for k in range(counts[order.data[node]]):
                    target: i64 = after + target_of(own[k])
                    if not numbers.data[target]:
                        order.push(target)
                        numbers.data[target] = order.size - start
                    kept.data[kept.size] = own[k] - target_of(own[k]) + numbers.data[target] - 1
                    kept.size += 1
        first_node.push(order.size)
        first_out.push(kept.size)
        first_out.push(kept.size)
        self.first_node, self.first_out, self.arcs = first_node, first_out, kept
        self.nodes = order.size
        return True
