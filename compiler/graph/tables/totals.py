"""A table within one call's domains, as a graph whose totals have fixed bounds.

The endings become further layers. One chooses the ending. Then each output has a layer, and where
it returns a total, the arc for a value takes that much off the total, which must end at 0. Last,
a total whose bounds differ from one ending to another is shifted into common ones.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....base import shares
from ....base.limits import exceeded
from ....runtime.core.domain import Domain
from ....runtime.core.ints import Ints
from ....runtime.table.endings import Endings
from ....runtime.table.table import Ending, Output
from ....runtime.table.to_graph import copied, extend, keep_labels
from ....runtime.totals.graph import TotalsGraph
from ....runtime.totals.solving.supports import supports
from .build import Tabled

Interval = tuple[int, int]


class _Arc(NamedTuple):
    """An arc after the table's layers. It adds `gain` to the total number `total`, if any."""

    source: int
    label: int
    target: int
    total: int = -1
    gain: int = 0


class TotalsPasses:
    """The passes for any number of totals. `lattices` has each one's (base, unit): its last value
    is always the base plus some units."""

    def __init__(self, tabled: Tabled) -> None:
        self.table, self.counters = tabled.table, tabled.counters
        self.endings = self.table.all_endings()
        self.gains = self.table.gains(self.counters)
        self.lattices = [self.table.lattice(counter)[:2] for counter in self.counters]

    def filter(self, letters: Ints, endings: Endings) -> bool:
        copy = Copy(self, letters, endings.allowed)
        labels, endings.proved = supports(copy.problem)
        if labels is None:
            return False
        keep_labels(self.table, letters, labels)
        for output, (layer, intervals) in enumerate(copy.outputs):
            for label in labels[layer]:
                endings.note(output, *intervals[label])
        return True


class Copy:
    """`problem` begins with the table's layers. `outputs` has each output's layer, and the values
    of each label there. Unless `overlaps`, the added layers give no solution a second path."""

    def __init__(self, search: TotalsPasses, letters: Ints, allowed: Sequence[Domain]) -> None:
        self._search = search
        self._graph, self._effects, last = copied(search.table, letters)
        self._gains = list(search.gains)
        self._numbers: dict[tuple[int, int], int] = {}
        self.outputs: list[tuple[int, list[Interval]]] = []
        self.overlaps = False
        numbers = {node: number for number, node in enumerate(last)}
        endings = [e for e in search.endings if not numbers.keys().isdisjoint(e.nodes)]
        endings = [e for e in endings if all(low <= high for low, high in self._box(e))]
        self._boxes = list(map(self._box, endings))
        members = [[numbers[node] for node in e.nodes if node in numbers] for e in endings]
        if allowed or len(endings) > 1:
            self._add([_Arc(node, 0, k) for k, nodes in enumerate(members) for node in nodes])
            members = [range(len(endings))]
        for output, domain in enumerate(allowed):
            self._add_output([ending.outputs[output] for ending in endings], domain)
        bounds = [self._common_bounds(total) for total in range(len(search.counters))]
        self._graph.accept(members[0] if members else ())
        self.problem = TotalsGraph(self._graph, self._effects, self._gains, bounds)

    def _box(self, ending: Ending) -> list[Interval]:
        """An ending's interval for each total, narrowed to the values of its lattice."""
        intervals = [ending.intervals[counter] for counter in self._search.counters]
        return [
            (low + (base - low) % unit, high - (high - base) % unit)
            for (low, high), (base, unit) in zip(intervals, self._search.lattices, strict=True)
        ]

    def _add_output(self, outputs: Sequence[Output], allowed: Domain) -> None:
        labels: dict[Interval, int] = {}
        arcs = []
        for node, output in enumerate(outputs):
            for interval, total, gain in self._values(node, output, allowed):
                arcs.append(_Arc(node, labels.setdefault(interval, len(labels)), node, total, gain))
                _check_size(len(arcs))
        self.outputs.append((self._graph.layers, list(labels)))
        self._add(arcs)

    def _values(
        self, node: int, output: Output, allowed: Domain
    ) -> Iterator[tuple[Interval, int, int]]:
        """Each (values, total, gain) of an output in one ending."""
        if output.counter < 0:
            if output.low != output.high or output.low in allowed:
                yield (output.low, output.high), -1, 0
            return
        total = self._search.counters.index(output.counter)
        (low, high), unit = self._boxes[node][total], self._search.lattices[total][1]
        self._boxes[node][total] = (0, 0)
        ends = sorted((end - output.low) // output.factor for end in (allowed.low, allowed.high))
        low += max(0, (ends[0] - low) // unit) * unit
        amounts = range(low, min(high, ends[1]) + 1, unit)
        _check_size(len(amounts))
        for amount in amounts:
            if (value := output.factor * amount + output.low) in allowed:
                yield (value, value), total, -amount

    def _common_bounds(self, total: int) -> Interval:
        """Cover each ending's interval with shifted copies of the narrowest."""
        intervals = [box[total] for box in self._boxes]
        low, high = min(intervals, key=lambda ends: ends[1] - ends[0], default=(0, 0))
        if len(set(intervals)) > 1:
            stride = high - low + self._search.lattices[total][1]
            _check_size(sum((last - first) // stride for first, last in intervals))
            arcs = []
            for node, (first, last) in enumerate(intervals):
                self.overlaps |= (last - first - (high - low)) % stride != 0
                tops = [*range(first + high - low, last, stride), last]
                arcs += [_Arc(node, 0, node, total, high - top) for top in tops]
            self._add(arcs)
        return low, high

    def _add(self, arcs: list[_Arc]) -> None:
        arcs.sort()
        self._graph.add_layer([arc[:3] for arc in arcs], len(self._boxes))
        extend(self._effects, [self._effect(arc.total, arc.gain) for arc in arcs])

    def _effect(self, total: int, gain: int) -> int:
        if (total, gain) not in self._numbers:
            self._numbers[total, gain] = len(self._gains)
            self._gains.append([gain * (k == total) for k in range(len(self._search.counters))])
        return self._numbers[total, gain]


def _check_size(arcs: int) -> None:
    if arcs > shares.RESULT_VALUES.room():
        raise exceeded("graph_size", "the graph that tells the results' values apart")
