"""Filtering with bit sets: each node has a bit for each mix of sums of the tracked totals.

It is exact for those totals, and ignores the others. Cost: O(arcs · cells of a box / 64).
"""

from __future__ import annotations

import cython

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ONE,
        as_words,
        bits_between,
        check_signals,
        flag,
        i64,
        i64s,
        memcpy,
        target_of,
        trailing_zeros,
        u64,
        u64s,
    )
    from .boxes import Boxes
    from .compact import Compact
    from .inline import are_parallel, effect_of, window_of


class Sums:
    """A row's last word may hold sums past the window. They are real, and lead nowhere."""

    graph: Compact
    boxes: Boxes
    sets: Ints
    needed: Ints

    def __init__(self, boxes: Boxes) -> None:
        self.graph, self.boxes = boxes.graph, boxes
        boxes.lay_out()
        self.sets = zeros(boxes.offsets.data[self.graph.nodes])
        self.needed = zeros(0)

    def spread(self) -> flag:
        """The forward pass. It leaves the last node with the sums that are within bounds."""
        graph: Compact = self.graph
        self.sets.data[0] = 1
        for layer in range(graph.layers):
            self._forward(layer)
        last: i64 = graph.nodes - 1
        window = window_of(graph, last, self.boxes.tracked.data[0])
        row: i64 = self.boxes.row_size(last)
        word: i64 = self.boxes.offsets.data[last] + row - 1
        while word < self.sets.size:
            as_words(self.sets.data)[word] &= bits_between(0, (window[1] - window[0]) & 63)
            word += row
        return True

    def keep_last(self, allowed: Domain) -> Domain:
        """With one total tracked, keep the last node's sums that are allowed, and return them."""
        last: i64 = self.graph.nodes - 1
        words = as_words(self.sets.data) + self.boxes.offsets.data[last]
        kept = []
        for word in range(self.boxes.row_size(last)):
            base: i64 = window_of(self.graph, last, self.boxes.tracked.data[0])[0] + 64 * word
            words[word] &= allowed.word(base)
            found: u64 = words[word]
            while found:
                kept.append(base + trailing_zeros(found))
                found &= found - ONE
        return Domain(kept)

    def useful_arcs(self) -> Ints:
        """The backward pass: 1 for each arc on a path to one of the last node's sums."""
        useful: Ints = zeros(self.graph.arcs.size)
        for layer in range(self.graph.layers - 1, -1, -1):
            self._backward(layer, useful.data)
        return useful

    def _forward(self, layer: i64) -> flag:
        graph: Compact = self.graph
        boxes: Boxes = self.boxes
        arcs, sets = graph.arcs.data, as_words(self.sets.data)
        after: i64 = graph.first_node.data[layer + 1]
        check_signals()
        for node in range(graph.first_node.data[layer], after):
            for k in range(graph.first_out.data[node], graph.first_out.data[node + 1]):
                if k > graph.first_out.data[node] and are_parallel(arcs[k], arcs[k - 1]):
                    continue
                gains = graph.gains.data + effect_of(arcs[k]) * graph.totals
                if boxes.overlap(node, after + target_of(arcs[k]), gains):
                    source, target = sets + boxes.source_place, sets + boxes.target_place
                    blocks = boxes.blocks.data
                    for block in range(0, boxes.blocks.size, 2):
                        self._push(source + blocks[block], target + blocks[block + 1])
        return True

    def _backward(self, layer: i64, useful: i64s) -> flag:
        """Keep the sums before a layer that lead to one kept after it."""
        graph: Compact = self.graph
        boxes: Boxes = self.boxes
        arcs, sets = graph.arcs.data, as_words(self.sets.data)
        after: i64 = graph.first_node.data[layer + 1]
        start: i64 = boxes.offsets.data[graph.first_node.data[layer]]
        self.needed.resize(0)
        self.needed.resize(boxes.offsets.data[after] - start)
        check_signals()
        for node in range(graph.first_node.data[layer], after):
            for k in range(graph.first_out.data[node], graph.first_out.data[node + 1]):
                if k > graph.first_out.data[node] and are_parallel(arcs[k], arcs[k - 1]):
                    useful[k] = useful[k - 1]
                    continue
                gains = graph.gains.data + effect_of(arcs[k]) * graph.totals
                if boxes.overlap(node, after + target_of(arcs[k]), gains):
                    blocks = boxes.blocks.data
                    for block in range(0, boxes.blocks.size, 2):
                        source: i64 = boxes.source_place + blocks[block]
                        target: i64 = boxes.target_place + blocks[block + 1]
                        needed = as_words(self.needed.data) + (source - start)
                        if self._pull(sets + source, sets + target, needed):
                            useful[k] = 1
        memcpy(sets + start, self.needed.data, 8 * self.needed.size)
        return True

    def _push(self, source: u64s, target: u64s) -> None:
        """Carry the sums of one block of the overlap across its arc."""
        before, after, run = self.boxes.source_row, self.boxes.target_row, self.boxes.run
        start, end = self.boxes.source_start, self.boxes.target_start
        if before == 1 and after == 1:
            for row in range(run):
                target[row] |= source[row] >> start << end
            return
        first, last, skew = end >> 6, (end + self.boxes.length - 1) >> 6, start - end
        for _ in range(run):
            target[first] |= _bits_from(source, before, 64 * first + skew)
            for word in range(first + 1, last):
                target[word] |= _inner_bits(source, word, skew)
            target[last] |= _bits_from(source, before, 64 * last + skew)
            source += before
            target += after

    def _pull(self, source: u64s, target: u64s, needed: u64s) -> u64:
        """Add the sums of a block that lead to a kept one to `needed`. Not 0 if there are any."""
        before, after, run = self.boxes.source_row, self.boxes.target_row, self.boxes.run
        start, end = self.boxes.source_start, self.boxes.target_start
        used: u64 = 0
        if before == 1 and after == 1:
            for row in range(run):
                common: u64 = source[row] & (target[row] >> end << start)
                needed[row] |= common
                used |= common
            return used
        first, last, skew = start >> 6, (start + self.boxes.length - 1) >> 6, end - start
        for _ in range(run):
            head: u64 = source[first] & _bits_from(target, after, 64 * first + skew)
            tail: u64 = source[last] & _bits_from(target, after, 64 * last + skew)
            needed[first] |= head
            needed[last] |= tail
            used |= head | tail
            for word in range(first + 1, last):
                common = source[word] & _inner_bits(target, word, skew)
                needed[word] |= common
                used |= common
            source += before
            needed += before
            target += after
        return used


def _inner_bits(bits: u64s, word: i64, skew: i64) -> u64:
    """The 64 bits from bit `64 * word + skew` on, where the set goes on past them."""
    word += skew >> 6
    return bits[word] >> (skew & 63) | bits[word + 1] << 1 << (63 - (skew & 63))


def _bits_from(bits: u64s, words: i64, first: i64) -> u64:
    """The 64 bits from bit `first` on. Those outside the set's words are 0."""
    word: i64 = first >> 6
    found: u64 = bits[word] >> (first & 63) if 0 <= word < words else 0
    if first & 63 and 0 <= word + 1 < words:
        found |= bits[word + 1] << (64 - (first & 63))
    return found
