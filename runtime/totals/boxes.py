"""Dense storage: for each node, a box with a cell for each mix of sums of some totals."""

from __future__ import annotations

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import flag, i64, i64s
    from .compact import Compact
    from .inline import f64, truncated


class Boxes:
    """A box spans the node's windows on the `tracked` totals, of which the first runs along rows.

    A word holds 2**packing cells, and a row is whole words. `size` is the words of all boxes, and
    `work` that of a pass over them, in visits of an arc. Both are known before `lay_out`.
    """

    graph: Compact
    tracked: Ints
    windows: i64s  # the graph's, `stride` words for each node
    stride: i64
    packing: i64
    size: f64
    work: f64
    offsets: Ints
    # What `overlap` found.
    blocks: Ints
    run: i64
    length: i64
    source_place: i64
    target_place: i64
    source_start: i64
    target_start: i64
    source_row: i64
    target_row: i64

    def __init__(self, graph: Compact, tracked: list[int], packing: i64) -> None:
        self.graph, self.tracked, self.packing = graph, Ints(tracked), packing
        self.windows, self.stride = graph.windows.data, 4 * graph.totals
        if not tracked:
            self.size, self.work = graph.nodes, graph.arcs.size
            return
        largest: f64 = 0  # of the next column's boxes: an arc joins no more cells
        for column in range(graph.layers, -1, -1):
            most: f64 = 0
            for node in range(graph.first_node.data[column], graph.first_node.data[column + 1]):
                size: f64 = self._size_of(node)
                arcs: i64 = graph.first_out.data[node + 1] - graph.first_out.data[node]
                self.size += size
                self.work += size + (min(size, largest) + 12) * arcs
                most = max(most, size)
            largest = most

    def _window(self, node: i64, dimension: i64) -> i64s:
        return self.windows + node * self.stride + 4 * self.tracked.data[dimension]

    def row_size(self, node: i64) -> i64:
        window = self._window(node, 0)
        return ((window[1] - window[0]) >> self.packing) + 1

    def _size_of(self, node: i64) -> f64:
        size: f64 = self.row_size(node)
        for k in range(1, self.tracked.size):
            window = self._window(node, k)
            size = min(size * (window[1] - window[0] + 1), 1e100)
        return size

    def lay_out(self) -> flag:
        """Place the boxes one after another. The caller has seen that `size` is within reason."""
        self.offsets, self.blocks = zeros(self.graph.nodes + 1), zeros(2)
        for node in range(self.graph.nodes):
            self.offsets.data[node + 1] = self.offsets.data[node] + truncated(self._size_of(node))
        return True

    def cell(self, node: i64, sums: i64s, gains: i64s) -> i64:
        """The place of the tracked `sums` plus a row of gains in an unpacked box, or -1."""
        place: i64 = 0
        for k in range(self.tracked.size - 1, -1, -1):
            window = self._window(node, k)
            value: i64 = sums[k] + gains[self.tracked.data[k]]
            if not window[0] <= value <= window[1]:
                return -1
            place = place * (window[1] - window[0] + 1) + value - window[0]
        return self.offsets.data[node] + place

    def overlap(self, source: i64, target: i64, gains: i64s) -> flag:
        """Find the cells that an arc joins. False if there are none.

        `blocks` has pairs of offsets, from `source_place` and from `target_place`. At each starts
        a `run` of rows, of `source_row` and `target_row` words. In each row, `length` cells from
        `source_start` on lead to those from `target_start` on.
        """
        tracked, dimensions = self.tracked.data, self.tracked.size
        own, other = self.windows + source * self.stride, self.windows + target * self.stride
        source_place, target_place = self.offsets.data[source], self.offsets.data[target]
        source_step: i64 = 0
        target_step: i64 = 0
        self.blocks.size, self.run = 2, 1
        for k in range(dimensions):
            total: i64 = tracked[k]
            source_low, source_high = (
                own[4 * total] + gains[total],
                own[4 * total + 1] + gains[total],
            )
            target_low, target_high = other[4 * total], other[4 * total + 1]
            low: i64 = max(source_low, target_low)
            count: i64 = min(source_high, target_high) - low + 1
            if count <= 0:
                return False
            if k == 0:
                self.length = count
                self.source_start, self.target_start = low - source_low, low - target_low
                source_step = self.source_row = ((source_high - source_low) >> self.packing) + 1
                target_step = self.target_row = ((target_high - target_low) >> self.packing) + 1
                continue
            source_place += (low - source_low) * source_step
            target_place += (low - target_low) * target_step
            if k == 1:
                self.run = count
            else:
                self._repeat(count, source_step, target_step)
            source_step *= source_high - source_low + 1
            target_step *= target_high - target_low + 1
        self.source_place, self.target_place = source_place, target_place
        return True

    def _repeat(self, count: i64, source_step: i64, target_step: i64) -> flag:
        """Make `count` blocks of each, a step apart."""
        size: i64 = self.blocks.size
        self.blocks.reserve(size * count)
        self.blocks.size = size * count
        blocks = self.blocks.data
        for block in range(size, size * count, 2):
            blocks[block] = blocks[block - size] + source_step
            blocks[block + 1] = blocks[block + 1 - size] + target_step
        return True
