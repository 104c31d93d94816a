"""An outline whose nodes hold only which band a record has reached, and not its value.

A band is a run of the record's values that every ending treats alike within the results' domains:
for a maximum that must be 20 or more, those below 20 and the rest. The outline is exact for every
variable but the results. There one label stands for all the values of a band.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from ....runtime.core.domain import Domain
from ....runtime.table.table import Ending
from ....runtime.table.to_graph import copied, with_greatest
from ...ir.binding import Binding
from ...ir.outline import Legend, Outline, without_totals
from .build import Tabled
from .unrolled import layers_read, letters_within


def banded_outline(tabled: Tabled, binding: Binding, domains: Sequence[Domain]) -> Outline:
    """For a table with a record, and with a layer for every variable that is read."""
    table, (counter,) = tabled.table, tabled.counters
    results = [binding.variables_of(name)[0] for name in tabled.outputs]
    allowed, endings = [domains[result] for result in results], table.all_endings()

    def takers(value: int) -> list[Ending]:
        return [ending for ending in endings if _takes(ending, counter, value, allowed)]

    amounts = table.record_amounts(counter)
    ranked = sorted({a for a in amounts if a is not None}, reverse=table.keeps_least(counter))
    bands = [(taking, list(values)) for taking, values in groupby(ranked, takers)]
    band_of = {value: band for band, (_, values) in enumerate(bands) for value in values}
    plain, effects, last = copied(table, letters_within(tabled, binding, domains))
    graph, pairs = with_greatest(plain, effects, [band_of.get(a, 0) for a in amounts])  # pyright: ignore

    ways = [(band, ending) for band, (taking, _) in enumerate(bands) for ending in taking]
    way_ends = [(band, set(ending.nodes)) for band, ending in ways]
    arcs = [
        (source, 0, way)
        for source, (node, reached) in enumerate(pairs)
        for way, (band, nodes) in enumerate(way_ends)
        if band == reached and last[node] in nodes
    ]
    graph.add_layer(arcs, len(ways))
    variables, letters = layers_read(tabled, binding, graph.layers)
    for k in range(len(results)):
        graph.add_layer([(way, way, way) for way in range(len(ways))], len(ways))
        letters.append([Domain(_results(end, v)[k] for v in bands[b][1]) for b, end in ways])
    graph.accept(range(len(ways)))
    legend = Legend([*variables, *results], letters, domains)
    return Outline(without_totals(graph.trimmed()), legend, False)


def _takes(ending: Ending, counter: int, value: int, allowed: Sequence[Domain]) -> bool:
    low, high = ending.intervals[counter]
    return low <= value <= high and all(map(Domain.__contains__, allowed, _results(ending, value)))


def _results(ending: Ending, value: int) -> list[int]:
    return [output.factor * value + output.low for output in ending.outputs]
