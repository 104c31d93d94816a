"""Shortest paths in a graph that is unfolded only as far as they need.

A node is a node of each part of a conjunction. Level k holds the nodes that k changes reach and
no fewer do. The levels are explored in turn, so the first accepting node has the fewest changes.
"""

from __future__ import annotations

from collections.abc import Sequence
from time import monotonic

import cython

from ...base import shares
from ...base.errors import LimitError
from ...base.limits import exceeded
from .layered import too_wide

if not cython.compiled:
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import (
        MOST_NODES,
        check_signals,
        flag,
        i64,
        i64s,
        label_of,
        make_arc,
        source_of,
        target_of,
    )
    from .layered import LayeredGraph
    from .minimise import arc_starts
    from .unfold import Unfolder


class Walker:
    """The layered graph of one part, asked for an arc at a time. Its root is node 0."""

    def step(self, layer: i64, node: i64, label: i64, found: Ints) -> flag:
        """Push the targets of the node's arcs with that label."""
        raise NotImplementedError

    def accepts(self, node: i64) -> flag:
        raise NotImplementedError


class GraphWalker(Walker):
    """A graph that is unrolled already."""

    def __init__(self, graph: LayeredGraph) -> None:
        self.graph = graph
        self.starts = [arc_starts(graph, layer) for layer in range(graph.layers)]

    def step(self, layer: i64, node: i64, label: i64, found: Ints) -> flag:
        starts: Ints = self.starts[layer]
        for k in range(starts.data[node], starts.data[node + 1]):
            if label_of(self.graph.arcs.data[k]) == label:
                found.push(target_of(self.graph.arcs.data[k]))
        return True

    def accepts(self, node: i64) -> flag:
        return self.graph.accepting.data[node] != 0


class SpecWalker(Walker):
    """A spec, unfolded on demand. Each of `layers` has the events, a value and a class for each
    label, and the registers to save. `ending` has the events after the last layer."""

    def __init__(self, unfolder: Unfolder, layers: Sequence, ending: Sequence[int]) -> None:
        self.unfolder = unfolder
        unfolder.values = zeros(1)
        self.tapes = [Ints(layer[0]) for layer in layers] + [Ints(ending)]
        self.values = [Ints(layer[1]) for layer in layers]
        self.allowed = [list(layer[2]) for layer in layers]
        self.saved = [zeros(0)] + [Ints(layer[3]) for layer in layers]
        self.columns = [unfolder.nodes] + [Interner(len(layer[3])) for layer in layers]
        self.row = zeros(unfolder.size)

    def _run(self, layer: i64, node: i64) -> i64:
        self.unfolder.nodes = self.columns[layer]
        self.unfolder.saved = self.saved[layer]
        return self.unfolder._run(node, self.tapes[layer])

    def step(self, layer: i64, node: i64, label: i64, found: Ints) -> flag:
        unfolder: Unfolder = self.unfolder
        values: Ints = self.values[layer]
        keep: Ints = self.saved[layer + 1]
        column: Interner = self.columns[layer + 1]
        unfolder.values.data[0] = values.data[label]
        unfolder.allowed = self.allowed[layer][label]
        known: i64 = column.count
        self.row.resize(keep.size)
        for k in range(self._run(layer, node)):
            frame: i64s = unfolder.frames.data + k * unfolder.size
            for word in range(keep.size):
                self.row.data[word] = frame[keep.data[word]]
            found.push(column.number(self.row.data))
        return unfolder._spend((column.count - known) * keep.size)

    def accepts(self, node: i64) -> flag:
        return self._run(len(self.values), node) > 0


class NearestSearch:
    """`readers[layer][label]` has (part, its layer, its label) for each part that reads the layer,
    in one flat Ints. The labels in `kept[layer]` are free, and those in `changed[layer]` cost 1.
    `room` is the work that it may spend before it has a path, and it gives up at `deadline`.

    A column numbers its nodes as they are met, so those of earlier levels are its first `older`.
    """

    def __init__(
        self, walkers: list, readers: list, kept: list, changed: list, room: i64, deadline: float
    ) -> None:
        self.walkers, self.readers = walkers, readers
        self.kept = [Ints(labels) for labels in kept]
        self.changed = [Ints(labels) for labels in changed]
        self.layers, self.parts = len(readers), len(walkers)
        self.columns = [Interner(self.parts) for _ in range(self.layers + 1)]
        self.arcs = [zeros(0) for _ in range(self.layers)]
        self.older = zeros(self.layers + 1)
        self.pending, self.rows, self.found = zeros(0), zeros(self.parts), zeros(0)
        self.accepted = zeros(0)
        self.room, self.deadline = room, deadline
        self.first = self.last = 0  # the columns between which the newest level lies

    def run(self) -> LayeredGraph:
        """A graph whose accepting paths have the fewest changes: all such paths, if they are cheap
        to find. It accepts nothing only if there is no path at all."""
        root: Interner = self.columns[0]
        expanded: Ints = zeros(self.layers + 1)
        changes: i64 = 0
        try:
            self._arrive(0, root.number(self.rows.data))
            self._follow()
            while not self.accepted.size and self.first <= self.last:
                changes += 1
                self._level(expanded)
        except LimitError as error:
            if self.accepted.size:  # only the comparison of equals was cut short
                return self._graph()
            if error.limit is None or changes < 2:
                raise
            known = f"With these values, a repair takes {changes} changes or more"
            raise LimitError(f"{error}. {known}", error.limit) from None
        return self._graph()

    def _level(self, expanded: Ints) -> flag:
        """One more change, from each node of the newest level.

        The runs that got farthest go first, as they have mended the most.
        """
        first: i64 = self.first
        last: i64 = self.last
        self.first, self.last = self.layers, -1
        for layer in range(first, last + 1):
            column: Interner = self.columns[layer]
            self.older.data[layer] = column.count
        for layer in range(min(last, self.layers - 1), first - 1, -1):
            labels: Ints = self.changed[layer]
            for node in range(expanded.data[layer], self.older.data[layer]):
                for k in range(labels.size):
                    self._take(layer, node, labels.data[k])
                    self._follow()
            expanded.data[layer] = self.older.data[layer]
        return True

    def _follow(self) -> flag:
        """Depth first from the pending nodes, without a change."""
        while self.pending.size:
            self.pending.size -= 2
            layer: i64 = self.pending.data[self.pending.size]
            node: i64 = self.pending.data[self.pending.size + 1]
            labels: Ints = self.kept[layer]
            for k in range(labels.size - 1, -1, -1):
                self._take(layer, node, labels.data[k])
        return True

    def _take(self, layer: i64, node: i64, label: i64) -> flag:
        parts: i64 = self.parts
        rows: Ints = self.rows
        column: Interner = self.columns[layer]
        readers: Ints = self.readers[layer][label]
        self._spend(1)
        rows.size = 0
        rows.extend(column.rows.data + node * parts, parts)
        for at in range(0, readers.size, 3):
            part: i64 = readers.data[at]
            walker: Walker = self.walkers[part]
            self.found.size = 0
            walker.step(readers.data[at + 1], rows.data[part], readers.data[at + 2], self.found)
            if not self.found.size:
                return True
            # The rows so far are repeated for each of the part's targets.
            words: i64 = rows.size
            self._spend(words * (self.found.size - 1))
            rows.resize(words * self.found.size)
            for word in range(words, rows.size):
                rows.data[word] = rows.data[word - words]
            for k in range(self.found.size):
                word = k * words + part
                while word < (k + 1) * words:
                    rows.data[word] = self.found.data[k]
                    word += parts
        column = self.columns[layer + 1]
        arcs: Ints = self.arcs[layer]
        start: i64 = 0
        while start < rows.size:
            known: i64 = column.count
            if known >= MOST_NODES:
                raise too_wide()
            target: i64 = column.number(rows.data + start)
            if target >= self.older.data[layer + 1]:  # or fewer changes lead there
                arcs.push(make_arc(node, label, target))
            if target == known:
                self._arrive(layer + 1, target)
            start += parts
        return True

    def _arrive(self, column: i64, node: i64) -> flag:
        self._spend(self.parts)
        self.first, self.last = min(self.first, column), max(self.last, column)
        if column < self.layers:
            self.pending.push(column)
            self.pending.push(node)
            return True
        last: Interner = self.columns[column]
        for part in range(self.parts):
            walker: Walker = self.walkers[part]
            if not walker.accepts(last.rows.data[node * self.parts + part]):
                return True
        if not self.accepted.size:
            self.room = shares.EQUAL_REPAIRS.room()
        self.accepted.push(node)
        return True

    def _spend(self, amount: i64) -> flag:
        if (self.room >> 16) != ((self.room - amount) >> 16):
            check_signals()
            self.room = 0 if monotonic() >= self.deadline else self.room
        self.room -= amount
        if self.room < 0:
            raise exceeded("graph_size", "the graph of the nearest repairs")
        return True

    def _graph(self) -> LayeredGraph:
        """The arcs that were taken, in order of source."""
        graph: LayeredGraph = LayeredGraph()
        for layer in range(self.layers):
            arcs: Ints = self.arcs[layer]
            places: Ints = zeros(graph.width(layer) + 1)
            places.data[0] = graph.arcs.size
            for k in range(arcs.size):
                places.data[source_of(arcs.data[k]) + 1] += 1
            for node in range(1, places.size):
                places.data[node] += places.data[node - 1]
            graph.arcs.resize(graph.arcs.size + arcs.size)
            for k in range(arcs.size):
                graph.arcs.data[places.data[source_of(arcs.data[k])]] = arcs.data[k]
                places.data[source_of(arcs.data[k])] += 1
            column: Interner = self.columns[layer + 1]
            graph.close_layer(column.count)
        graph.accept(self.accepted.tolist())
        return graph
