"""A graph with totals as a plain graph and back, so that plain operations serve it too.

An item is a label together with an effect on the totals.
"""

from __future__ import annotations

import cython

from ...base.limits import exceeded, limit
from ..graph.layered import too_wide

if not cython.compiled:
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import (
        MOST_LABELS,
        check_signals,
        i64,
        label_of,
        make_arc,
        source_of,
        target_of,
    )
    from ..graph.layered import LayeredGraph
    from .graph import TotalsGraph


def itemised(problem: TotalsGraph) -> tuple[LayeredGraph, list]:
    """The graph whose labels number the items of their layer, and each layer's (label, effect)s."""
    graph: LayeredGraph = problem.graph
    result: LayeredGraph = LayeredGraph()
    items: Interner = Interner(2)
    item: Ints = zeros(2)
    arcs = graph.arcs.data
    layers = []
    for layer in range(graph.layers):
        check_signals()
        items.clear(2)
        for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
            item.data[0] = label_of(arcs[k])
            item.data[1] = problem.effects.data[k] if problem.totals else 0
            number: i64 = items.number(item.data)
            result.arcs.push(make_arc(source_of(arcs[k]), number, target_of(arcs[k])))
        if items.count > MOST_LABELS:
            raise too_wide()
        result.close_layer(graph.width(layer + 1))
        words = items.rows.tolist()
        layers.append(tuple(zip(words[::2], words[1::2], strict=True)))
    result.accept(graph.accepted())
    return result, layers


def replaced(graph: LayeredGraph, items: list) -> tuple[LayeredGraph, Ints]:
    """The graph with an arc for each (label, effect) of `items[layer][old label]` in the place of
    each old arc, and the effect of each arc. Nodes that are no longer reached are left out."""
    result: LayeredGraph = LayeredGraph()
    effects: Ints = zeros(0)
    room: i64 = limit("graph_size")
    arcs = graph.arcs.data
    sources: Ints = Ints([1])  # the new number of each node, plus one
    for layer in range(graph.layers):
        check_signals()
        first: Ints = zeros(1)
        words: Ints = zeros(0)
        for own in items[layer]:
            for label, effect in own:
                if label >= MOST_LABELS:
                    raise too_wide()
                words.push(label)
                words.push(effect)
            first.push(words.size)
        begin: i64 = graph.first_arc.data[layer]
        end: i64 = graph.first_arc.data[layer + 1]
        targets: Ints = zeros(graph.width(layer + 1))
        for k in range(begin, end):
            old: i64 = label_of(arcs[k])
            if old + 1 >= first.size:
                raise IndexError(old)
            if sources.data[source_of(arcs[k])] and first.data[old] < first.data[old + 1]:
                targets.data[target_of(arcs[k])] = 1
        width: i64 = _number_marked(targets)
        for k in range(begin, end):
            source: i64 = sources.data[source_of(arcs[k])] - 1
            target: i64 = targets.data[target_of(arcs[k])] - 1
            at: i64 = first.data[label_of(arcs[k])]
            while source >= 0 and at < first.data[label_of(arcs[k]) + 1]:
                result.arcs.push(make_arc(source, words.data[at], target))
                effects.push(words.data[at + 1])
                at += 2
            if result.arcs.size > room:
                raise exceeded("graph_size", "the graph of this combination")
        result.close_layer(width)
        sources = targets
    result.accept([sources.data[node] - 1 for node in graph.accepted() if sources.data[node]])
    return result, effects


def _number_marked(marks: Ints) -> i64:
    """Number the places that are not 0 from 1, in order. Returns how many there are."""
    count: i64 = 0
    for place in range(marks.size):
        if marks.data[place]:
            count += 1
            marks.data[place] = count
    return count
