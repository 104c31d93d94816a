"""The layered graph of a table within one call's domains: its arcs, copied layer after layer."""

from __future__ import annotations

import cython

from ...base.limits import exceeded, limit
from ..graph.layered import too_wide

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import (
        MOST_NODES,
        ONE,
        as_words,
        check_signals,
        i64,
        i64s,
        label_of,
        make_arc,
        memset,
        source_of,
        target_of,
    )
    from ..graph.layered import LayeredGraph
    from .table import LayerTable


def copied(table: LayerTable, letters: Ints) -> tuple[LayeredGraph, Ints, list[int]]:
    """The graph, the effect of each arc, and the table's node behind each of the last column."""
    graph: LayeredGraph = LayeredGraph()
    effects: Ints = Ints()
    budget: i64 = limit("graph_size")
    # The table's node behind each of a column's, and the reverse, plus one, for the next column.
    column: Ints = zeros(1)
    following: Ints = zeros(0)
    numbers: Ints = zeros(table.widest)
    for layer in range(table.layers):
        check_signals()
        kind: i64 = table.kind_of.data[layer]
        starts: i64s = table.starts(kind)
        present = as_words(letters.data) + layer * table.letter_words
        size: i64 = graph.arcs.size
        graph.arcs.reserve(size + starts[table.sources.data[kind]] - starts[0])
        effects.reserve(graph.arcs.capacity)
        following.size = 0
        for source in range(column.size):
            for k in range(starts[column.data[source]], starts[column.data[source] + 1]):
                letter: i64 = label_of(table.arcs.data[k])
                if present[letter >> 6] >> (letter & 63) & 1:
                    target: i64 = target_of(table.arcs.data[k])
                    numbers.data[target] = 1
                    graph.arcs.data[size] = make_arc(source, letter, target)
                    effects.data[size] = table.effect_of.data[k]
                    size += 1
        if size > budget:
            raise exceeded("graph_size", "the unrolled graph")
        # Nodes keep the table's order, so that layers that reach the same ones are equal.
        for target in range(table.targets.data[kind]):
            if numbers.data[target]:
                following.push(target)
                numbers.data[target] = following.size
        for k in range(graph.arcs.size, size):
            target = target_of(graph.arcs.data[k])
            graph.arcs.data[k] += numbers.data[target] - 1 - target
        graph.arcs.size = effects.size = size
        graph.close_layer(following.size)
        for k in range(following.size):
            numbers.data[following.data[k]] = 0
        column, following = following, column
    return graph, effects, column.tolist()


def extend(effects: Ints, numbers: list[int]) -> None:
    """Give effects to the arcs that were added to a copy."""
    for number in numbers:
        effects.push(number)


def keep_labels(table: LayerTable, letters: Ints, labels: list[tuple[int, ...]]) -> None:
    """Make each of the table's layers have just these letters."""
    memset(letters.data, 0, 8 * letters.size)
    letter: i64
    for layer in range(table.layers):
        kept = as_words(letters.data) + layer * table.letter_words
        for letter in labels[layer]:
            kept[letter >> 6] |= ONE << (letter & 63)


def with_greatest(
    graph: LayeredGraph, effects: Ints, bands: list[int]
) -> tuple[LayeredGraph, list[tuple[int, int]]]:
    """The graph whose nodes also hold the greatest band of an effect on the way to them, with
    the (old node, band) of each node of the last column."""
    band_of: Ints = Ints(bands)
    count: i64 = max(bands, default=0) + 1
    product: LayeredGraph = LayeredGraph()
    budget: i64 = limit("graph_size")
    column: Ints = zeros(1)  # each is `count * node + band`
    first: i64 = 0
    for layer in range(graph.layers):
        check_signals()
        starts: Ints = zeros(graph.width(layer) + 1)
        end: i64 = graph.first_arc.data[layer + 1]
        for k in range(first, end):
            starts.data[source_of(graph.arcs.data[k]) + 1] += 1
        for k in range(1, starts.size):
            starts.data[k] += starts.data[k - 1]
        if count * graph.width(layer + 1) > MOST_NODES:
            raise too_wide()
        numbers: Ints = zeros(count * graph.width(layer + 1))
        following: Ints = zeros(0)
        for source in range(column.size):
            node: i64 = column.data[source] // count
            for k in range(first + starts.data[node], first + starts.data[node + 1]):
                band: i64 = max(column.data[source] % count, band_of.data[effects.data[k]])
                pair: i64 = count * target_of(graph.arcs.data[k]) + band
                if not numbers.data[pair]:
                    following.push(pair)
                    numbers.data[pair] = following.size
                label: i64 = label_of(graph.arcs.data[k])
                product.arcs.push(make_arc(source, label, numbers.data[pair] - 1))
            if product.arcs.size > budget:
                raise exceeded("graph_size", "the unrolled graph")
        product.close_layer(following.size)
        column, first = following, end
    return product, [divmod(one, count) for one in column.tolist()]
