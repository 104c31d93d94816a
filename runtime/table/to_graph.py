"""The layered graph of a table that serves every step: its arcs, copied layer after layer."""

from __future__ import annotations

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.ints import Ints, zeros
    from ..core.native import (
        as_words,
        check_signals,
        i64,
        i64s,
        label_of,
        make_arc,
        target_of,
        u64,
    )
    from ..core.sequence import Domains
    from ..graph.layered import LayeredGraph
    from .alphabet import Alphabet
    from .table import Ending, Table


def repeated(table: Table, alphabet: Alphabet, sequence: Domains) -> tuple[LayeredGraph, list]:
    """The graph, and the values of each label, which may be none. The table must have at most 64
    letters, no accumulator and no results."""
    letters: Ints = alphabet.encode(sequence)
    graph: LayeredGraph = LayeredGraph()
    budget: i64 = limit("graph_size")
    # The table's node behind each of a column's, and the reverse, plus one, for the next column.
    column: Ints = zeros(1)
    following: Ints = zeros(0)
    numbers: Ints = zeros(table.count)
    first: i64s = table.first_arc.data
    for position in range(sequence.count):
        check_signals()
        allowed: u64 = as_words(letters.data)[position]
        following.size = 0
        following.reserve(table.count)
        graph.arcs.reserve(graph.arcs.size + table.arcs.size)
        size: i64 = graph.arcs.size
        for source in range(column.size):
            for k in range(first[column.data[source]], first[column.data[source] + 1]):
                arc: i64 = table.arcs.data[k]
                if allowed >> label_of(arc) & 1:
                    target: i64 = target_of(arc)
                    if not numbers.data[target]:
                        following.data[following.size] = target
                        following.size += 1
                        numbers.data[target] = following.size
                    graph.arcs.data[size] = make_arc(
                        source, label_of(arc), numbers.data[target] - 1
                    )
                    size += 1
        if size > budget:
            raise exceeded("graph_size", "the unrolled graph")
        graph.arcs.size = size
        graph.close_layer(following.size)
        for k in range(following.size):
            numbers.data[following.data[k]] = 0
        column, following = following, column
    ending: Ending = Ending(table, [], [])
    for k in range(column.size):
        graph.accepting.data[k] = ending.accepts(column.data[k], 0)
    values: Domain = sequence.union()
    return graph, [letter & values for letter in alphabet.classes]
