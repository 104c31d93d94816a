"""The product of layered graphs that need not read the same variables, and their projection."""

from __future__ import annotations

from collections.abc import Set

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import check_signals, flag, i64, label_of, make_arc, target_of
    from .layered import LayeredGraph
    from .minimise import arc_starts

ABSENT = -1  # the label of a graph that does not read a layer's variable


def product(first: LayeredGraph, second: LayeredGraph, labels: list) -> LayeredGraph:
    """The words that both accept. `labels[layer][k]` is the pair of labels that k stands for.

    A graph whose label is ABSENT throughout a layer stays where it is, and one layer behind.
    Every layer needs at least one label.
    """
    result: LayeredGraph = LayeredGraph()
    room: i64 = limit("graph_size")
    pair: Ints = zeros(2)
    nodes: Ints = zeros(2)
    reached: Interner = Interner(2)
    layer_a: i64 = 0
    layer_b: i64 = 0
    for pairs in labels:
        a: _Side = _Side(first, layer_a, [label for label, _ in pairs])
        b: _Side = _Side(second, layer_b, [label for _, label in pairs])
        layer_a += a.moves
        layer_b += b.moves
        reached.clear(2)
        for source in range(nodes.size // 2):
            a.open(nodes.data[2 * source])
            b.open(nodes.data[2 * source + 1])
            for k in range(0, a.threads.size, 2):
                label: i64 = a.labels.data[k // 2]
                pair.data[0] = a.threads.data[k]
                place: i64 = b.heads.data[label]
                while place:
                    pair.data[1] = b.threads.data[place - 2]
                    place = b.threads.data[place - 1]
                    result.arcs.push(make_arc(source, label, reached.number(pair.data)))
                if result.arcs.size > room:
                    raise exceeded("graph_size", "the product of the parts' graphs")
            room -= (a.threads.size + b.threads.size) // 64
            if room < 0:
                raise exceeded("graph_size", "the product of the parts' graphs")
        check_signals()
        room -= 2 * reached.count
        result.close_layer(reached.count)
        nodes.resize(0)
        nodes.extend(reached.rows.data, reached.rows.size)
    for node in range(nodes.size // 2):
        result.accepting.data[node] = (
            first.accepting.data[nodes.data[2 * node]]
            & second.accepting.data[nodes.data[2 * node + 1]]
        )
    return result


class _Side:
    """One graph's part in a layer of a product: the arcs of one node, under the joint labels.

    Arc k has the label `labels[k]`, and `threads` has its target and the place (2k + 2) of the
    arc before it with that label. `heads` has the place of the last arc with each label.
    """

    graph: LayeredGraph
    moves: flag
    starts: Ints
    first_joint: Ints
    next_joint: Ints
    labels: Ints
    threads: Ints
    heads: Ints

    def __init__(self, graph: LayeredGraph, layer: i64, own_labels: list) -> None:
        self.graph = graph
        self.moves = own_labels[0] != ABSENT
        self.labels = zeros(0)
        self.threads = zeros(0)
        self.heads = zeros(len(own_labels))
        if self.moves:
            self.starts = arc_starts(graph, layer)
            # For each label of its own, a linked list of the joint labels (plus one) within it.
            self.first_joint = zeros(max(own_labels) + 1)
            self.next_joint = zeros(len(own_labels))
            for joint in range(self.heads.size - 1, -1, -1):
                own: i64 = own_labels[joint]
                self.next_joint.data[joint] = self.first_joint.data[own]
                self.first_joint.data[own] = joint + 1

    def open(self, node: i64) -> flag:
        for k in range(self.labels.size):
            self.heads.data[self.labels.data[k]] = 0
        self.labels.resize(0)
        self.threads.resize(0)
        if not self.moves:
            for label in range(self.heads.size):
                self.add(label, node)
            return True
        arcs = self.graph.arcs.data
        for k in range(self.starts.data[node], self.starts.data[node + 1]):
            own: i64 = label_of(arcs[k])
            joint: i64 = self.first_joint.data[own] if own < self.first_joint.size else 0
            while joint:
                self.add(joint - 1, target_of(arcs[k]))
                joint = self.next_joint.data[joint - 1]
        return True

    def add(self, label: i64, target: i64) -> flag:
        self.labels.push(label)
        self.threads.push(target)
        self.threads.push(self.heads.data[label])
        self.heads.data[label] = self.threads.size
        return True


def projected(graph: LayeredGraph, hidden: Set[int]) -> LayeredGraph:
    """The graph without the `hidden` layers, whose arcs may be followed on any label."""
    result: LayeredGraph = LayeredGraph()
    room: i64 = limit("graph_size")
    arcs = graph.arcs.data
    # The new graph's node k has led, through hidden layers, to members[first[k]:first[k + 1]].
    members: Ints = zeros(1)
    first: Ints = Ints([0, 1])
    for layer in range(graph.layers):
        starts: Ints = arc_starts(graph, layer)
        passing: flag = layer in hidden
        last_source: Ints = zeros(graph.width(layer + 1))
        next_members: Ints = zeros(0)
        next_first: Ints = zeros(1)
        for source in range(first.size - 1):
            for member in range(first.data[source], first.data[source + 1]):
                node: i64 = members.data[member]
                for k in range(starts.data[node], starts.data[node + 1]):
                    target: i64 = target_of(arcs[k])
                    if not passing:
                        result.arcs.push(make_arc(source, label_of(arcs[k]), target))
                    elif last_source.data[target] != source + 1:
                        last_source.data[target] = source + 1
                        next_members.push(target)
            if passing:
                next_first.push(next_members.size)
            if result.arcs.size + next_members.size > room:
                raise exceeded("graph_size", "the graph of this combination")
        if not passing:
            result.close_layer(last_source.size)
            for node in range(last_source.size):
                next_members.push(node)
                next_first.push(node + 1)
        members, first = next_members, next_first
    _accept_sets(result, graph, members, first)
    return result


def _accept_sets(result: LayeredGraph, graph: LayeredGraph, members: Ints, first: Ints) -> None:
    """A last node of `result` accepts if one of its members does in `graph`."""
    for node in range(first.size - 1):
        for member in range(first.data[node], first.data[node + 1]):
            result.accepting.data[node] |= graph.accepting.data[members.data[member]]
