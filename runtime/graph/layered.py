"""The layered graph of Pesant's propagator: one layer of arcs per variable."""

from __future__ import annotations

from collections.abc import Iterable

import cython

from ...base.errors import LimitError

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import (
        MOST_LABELS,
        MOST_NODES,
        flag,
        i64,
        label_of,
        make_arc,
        source_of,
        target_of,
    )


class LayeredGraph:
    """Layer i holds the arcs from the nodes of column i to those of column i + 1.

    Nodes are numbered from 0 in each column, and column 0 is the root alone. Layer i's arcs are
    `arcs[first_arc[i]:first_arc[i + 1]]`, in order of source. `first_node` numbers the nodes
    across columns likewise. `accepting` has a 0 or 1 for each node of the last column.
    Every node can be reached from the root; it need not lead to acceptance.
    """

    layers: i64
    first_node: Ints
    first_arc: Ints
    arcs: Ints
    accepting: Ints

    def __init__(self) -> None:
        self.first_node = Ints([0, 1])
        self.first_arc = Ints([0])
        self.arcs = Ints()
        self.accepting = zeros(1)

    def width(self, column: i64) -> i64:
        if not 0 <= column <= self.layers:
            raise IndexError(column)
        return self.first_node.data[column + 1] - self.first_node.data[column]

    @property
    def node_count(self) -> int:
        return self.first_node.data[self.layers + 1]

    @property
    def arc_count(self) -> int:
        return self.arcs.size

    def close_layer(self, width: i64) -> flag:
        """End the layer whose arcs were just pushed, with `width` nodes, none accepting yet."""
        if width > MOST_NODES:
            raise too_wide()
        self.first_arc.push(self.arcs.size)
        self.first_node.push(self.first_node.data[self.layers + 1] + width)
        self.layers += 1
        self.accepting.resize(0)
        self.accepting.resize(width)
        return True

    def add_layer(self, arcs: Iterable[tuple[int, int, int]], width: i64) -> None:
        """Append a layer of (source, label, target) arcs that lead to `width` nodes."""
        sources: i64 = self.width(self.layers)
        source: i64
        label: i64
        target: i64
        for source, label, target in sorted(arcs):
            if not (0 <= source < sources and 0 <= target < width and label >= 0):
                raise IndexError((source, label, target))
            if label >= MOST_LABELS:
                raise too_wide()
            self.arcs.push(make_arc(source, label, target))
        self.close_layer(width)

    def accept(self, nodes: Iterable[int]) -> None:
        """Mark nodes of the last column as accepting."""
        node: i64
        for node in nodes:
            if not 0 <= node < self.accepting.size:
                raise IndexError(node)
            self.accepting.data[node] = 1

    def accepted(self) -> list[int]:
        return [node for node in range(self.accepting.size) if self.accepting.data[node]]

    def layer(self, layer: i64) -> list[tuple[int, int, int]]:
        """The (source, label, target) arcs of one layer."""
        if not 0 <= layer < self.layers:
            raise IndexError(layer)
        arcs = self.arcs.data
        return [
            (source_of(arcs[k]), label_of(arcs[k]), target_of(arcs[k]))
            for k in range(self.first_arc.data[layer], self.first_arc.data[layer + 1])
        ]

    def alive(self) -> Ints:
        """The backward pass: 1 for each node, numbered across columns, that leads to acceptance."""
        marks: Ints = zeros(self.first_node.data[self.layers + 1])
        last = marks.data + self.first_node.data[self.layers]
        for node in range(self.accepting.size):
            last[node] = self.accepting.data[node]
        arcs = self.arcs.data
        for layer in range(self.layers - 1, -1, -1):
            sources = marks.data + self.first_node.data[layer]
            targets = marks.data + self.first_node.data[layer + 1]
            for k in range(self.first_arc.data[layer], self.first_arc.data[layer + 1]):
                sources[source_of(arcs[k])] |= targets[target_of(arcs[k])]
        return marks

    def living(self) -> list[list[int]]:
        """For each column, the nodes that lie on an accepting path."""
        marks: Ints = self.alive()
        first = self.first_node.data
        return [
            [node for node in range(self.width(column)) if marks.data[first[column] + node]]
            for column in range(self.layers + 1)
        ]

    def supported(self) -> list[tuple[int, ...]] | None:
        """For each layer, the labels that lie on an accepting path; None if there is no path."""
        marks: Ints = self.alive()
        if not marks.data[0]:
            return None
        seen: Ints = zeros(0)
        arcs = self.arcs.data
        found = []
        for layer in range(self.layers):
            targets = marks.data + self.first_node.data[layer + 1]
            seen.resize(0)
            for k in range(self.first_arc.data[layer], self.first_arc.data[layer + 1]):
                label: i64 = label_of(arcs[k])
                if label >= seen.size:
                    seen.resize(label + 1)
                seen.data[label] |= targets[target_of(arcs[k])]
            found.append(tuple([label for label in range(seen.size) if seen.data[label]]))
        return found

    def trimmed(self) -> LayeredGraph:
        """The graph of the accepting paths alone. Without any, only the root is left."""
        marks: Ints = self.alive()
        first = self.first_node.data
        result: LayeredGraph = LayeredGraph()
        arcs = self.arcs.data
        for layer in range(self.layers):
            # A living node's mark becomes its new number plus one.
            sources = marks.data + first[layer]
            targets = marks.data + first[layer + 1]
            kept: i64 = 0
            for node in range(self.width(layer + 1)):
                if targets[node]:
                    kept += 1
                    targets[node] = kept
            for k in range(self.first_arc.data[layer], self.first_arc.data[layer + 1]):
                target: i64 = targets[target_of(arcs[k])]
                if target:
                    source: i64 = sources[source_of(arcs[k])]
                    result.arcs.push(make_arc(source - 1, label_of(arcs[k]), target - 1))
            result.close_layer(kept)
        for node in range(result.accepting.size):
            result.accepting.data[node] = marks.data[0]
        return result


def too_wide() -> LimitError:
    return LimitError(
        f"a layer of the unrolled graph passes the limit of {MOST_NODES:,} nodes or "
        f"{MOST_LABELS:,} classes of values, which no setting raises. Narrow the domains",
        "graph_size",
    )
