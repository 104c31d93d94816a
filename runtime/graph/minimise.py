"""Operations on layered graphs as automata: subsets, merging and completion.

Each returns a new graph. Labels mean nothing here: the caller knows what they stand for.
"""

from __future__ import annotations

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ONE,
        as_words,
        check_signals,
        flag,
        i64,
        i64s,
        label_of,
        make_arc,
        source_of,
        target_of,
        trailing_zeros,
        u64,
    )
    from .layered import LayeredGraph


def arc_starts(graph: LayeredGraph, layer: i64) -> Ints:
    """The arcs that leave node s are `graph.arcs[starts[s]:starts[s + 1]]`."""
    starts: Ints = zeros(graph.width(layer) + 1)
    starts.data[0] = graph.first_arc.data[layer]
    for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
        starts.data[source_of(graph.arcs.data[k]) + 1] += 1
    for node in range(1, starts.size):
        starts.data[node] += starts.data[node - 1]
    return starts


def sort_distinct(items: i64s, count: i64) -> i64:
    """Shell's sort, which suits short lists that are nearly in order. Returns the new length."""
    gap: i64 = 1
    while gap < count // 3:
        gap = 3 * gap + 1
    while gap:
        for k in range(gap, count):
            item: i64 = items[k]
            place: i64 = k
            while place >= gap and items[place - gap] > item:
                items[place] = items[place - gap]
                place -= gap
            items[place] = item
        gap //= 3
    kept: i64 = min(count, 1)
    for k in range(1, count):
        if items[k] != items[kept - 1]:
            items[kept] = items[k]
            kept += 1
    return kept


def _chain(links: Interner, link: i64s, items: i64s, count: i64) -> i64:
    """A number that only equal lists share. A link is the number of a prefix, and one item."""
    link[0] = 0
    for k in range(count):
        link[1] = items[k]
        link[0] = links.number(link) + 1
    return link[0]


class _Leaving:
    """The arcs that leave a set of nodes, by label. A set is pairs of a word's index and its bits.

    `threads` has each arc's target and the place of the arc before it with that label, and
    `heads` the place of the last arc with each label. Place 0 is no arc.
    """

    graph: LayeredGraph
    starts: Ints
    labels: Ints
    threads: Ints
    heads: Ints
    bits: Ints
    touched: Ints

    def __init__(self, graph: LayeredGraph) -> None:
        self.graph = graph
        self.labels, self.threads, self.heads, self.touched = Ints(), Ints(), Ints(), Ints()

    def enter(self, layer: i64) -> flag:
        self.starts = arc_starts(self.graph, layer)
        self.bits = zeros(self.graph.width(layer + 1) // 64 + 1)
        return True

    def open(self, pair: i64s, end: i64s) -> flag:
        """Thread the arcs of the set from `pair` to `end`, and list their `labels` in order."""
        labels: Ints = self.labels
        threads: Ints = self.threads
        heads: Ints = self.heads
        arcs, starts = self.graph.arcs.data, self.starts.data
        labels.resize(0)
        threads.resize(2)
        while pair != end:
            word: u64 = pair[1]
            while word:
                node: i64 = 64 * pair[0] + trailing_zeros(word)
                word &= word - 1
                for arc in range(starts[node], starts[node + 1]):
                    label: i64 = label_of(arcs[arc])
                    if label >= heads.size:
                        heads.resize(label + 1)
                    if not heads.data[label]:
                        labels.push(label)
                    threads.push(target_of(arcs[arc]))
                    threads.push(heads.data[label])
                    heads.data[label] = threads.size - 2
            pair += 2
        labels.size = sort_distinct(labels.data, labels.size)
        return True

    def take_targets(self, label: i64, found: Ints) -> flag:
        """Put in `found` the set that a label leads to. Take each label before the next `open`."""
        touched: Ints = self.touched
        bits, threads = self.bits.data, self.threads.data
        touched.resize(0)
        place: i64 = self.heads.data[label]
        self.heads.data[label] = 0
        while place:
            node: i64 = threads[place]
            place = threads[place + 1]
            if not bits[node >> 6]:
                touched.push(node >> 6)
            as_words(bits)[node >> 6] |= ONE << (node & 63)
        found.resize(0)
        for k in range(sort_distinct(touched.data, touched.size)):
            found.push(touched.data[k])
            found.push(bits[touched.data[k]])
            bits[touched.data[k]] = 0
        return True


def determinised(graph: LayeredGraph) -> LayeredGraph:
    """The subset construction: the same words, each on one path, and no dead ends."""
    graph = minimised(graph)
    room: i64 = limit("graph_size")
    # Following an arc costs far less than making a node, so that work has a wider allowance.
    patience: i64 = min(room, 2**58) * 6
    result: LayeredGraph = LayeredGraph()
    # Set k is members[first[k]:first[k + 1]].
    members: Ints = Ints([0, 1])
    first: Ints = Ints([0, 2])
    links: Interner = Interner(2)
    link: Ints = zeros(2)
    leaving: _Leaving = _Leaving(graph)
    found: Ints = zeros(0)
    for layer in range(graph.layers):
        leaving.enter(layer)
        next_members: Ints = zeros(0)
        next_first: Ints = zeros(1)
        numbers: Ints = zeros(0)
        links.clear(2)
        for source in range(first.size - 1):
            leaving.open(members.data + first.data[source], members.data + first.data[source + 1])
            for k in range(leaving.labels.size):
                label: i64 = leaving.labels.data[k]
                leaving.take_targets(label, found)
                key: i64 = _chain(links, link.data, found.data, found.size)
                numbers.resize(links.count + 1)
                if not numbers.data[key]:
                    numbers.data[key] = next_first.size
                    next_members.extend(found.data, found.size)
                    next_first.push(next_members.size)
                    room -= 4 * found.size  # each word is also a link in the hash table
                result.arcs.push(make_arc(source, label, numbers.data[key] - 1))
            patience -= leaving.threads.size // 2
            if result.arcs.size > room or patience < 0:
                raise exceeded("graph_size", "the deterministic form of this call's graph")
            check_signals()
        result.close_layer(next_first.size - 1)
        members, first = next_members, next_first
    if graph.accepted():
        result.accept([0])
    return result


def minimised(graph: LayeredGraph) -> LayeredGraph:
    """The accepting paths alone, with the nodes that have the same arcs merged.

    The last column has one node, or none if there is no path. A deterministic graph becomes the
    smallest one for its words.
    """
    graph = graph.trimmed()
    arcs = graph.arcs.data
    merged: Ints = zeros(graph.width(graph.layers))
    width: i64 = min(merged.size, 1)
    links: Interner = Interner(2)
    link: Ints = zeros(2)
    leaving: Ints = zeros(0)
    layers = []
    for layer in range(graph.layers - 1, -1, -1):
        check_signals()
        starts: Ints = arc_starts(graph, layer)
        sources: Ints = zeros(graph.width(layer))
        numbers: Ints = zeros(0)
        kept: Ints = zeros(0)
        layers.append((kept, width))
        links.clear(2)
        width = 0
        for node in range(sources.size):
            leaving.resize(0)
            for k in range(starts.data[node], starts.data[node + 1]):
                leaving.push(make_arc(0, label_of(arcs[k]), merged.data[target_of(arcs[k])]))
            count: i64 = sort_distinct(leaving.data, leaving.size)
            key: i64 = _chain(links, link.data, leaving.data, count)
            numbers.resize(links.count + 1)
            if not numbers.data[key]:
                for k in range(count):
                    kept.push(make_arc(width, 0, 0) | leaving.data[k])
                width += 1
                numbers.data[key] = width
            sources.data[node] = numbers.data[key] - 1
        merged = sources
    result: LayeredGraph = LayeredGraph()
    for kept, width in reversed(layers):
        result.arcs.extend(kept.data, kept.size)
        result.close_layer(width)
    if graph.accepted():
        result.accept([0])
    return result


def completed(graph: LayeredGraph, label_counts: list) -> LayeredGraph:
    """The same words, with an arc from every node on each of its layer's labels.

    The missing arcs lead to a sink, which is the last node of the columns that need one. In a
    deterministic graph, a word is then rejected just where it ends in a node that does not accept.
    """
    result: LayeredGraph = LayeredGraph()
    room: i64 = limit("graph_size")
    arcs = graph.arcs.data
    for layer in range(graph.layers):
        labels: i64 = label_counts[layer]
        starts: Ints = arc_starts(graph, layer)
        starts.push(starts.data[starts.size - 1])
        sink: i64 = graph.width(layer + 1)
        sunk: flag = False
        last_source: Ints = zeros(labels)
        if result.arcs.size + result.width(layer) * labels > room:
            raise exceeded("graph_size", "the complement of this call's graph")
        for node in range(result.width(layer)):
            for k in range(starts.data[node], starts.data[node + 1]):
                last_source.data[label_of(arcs[k])] = node + 1
                result.arcs.push(arcs[k])
            for label in range(labels):
                if last_source.data[label] != node + 1:
                    result.arcs.push(make_arc(node, label, sink))
                    sunk = True
        result.close_layer(sink + sunk)
    result.accept([node for node in graph.accepted() if node < result.accepting.size])
    return result
