"""The passes over a layered graph whose arcs add to one sum: each node has a bit set of sums.

Bit k of a node in column i stands for the sum `lows[i] + k`. Only the words that can still
reach an allowed total are kept. Cost: O(arcs · sums / 64).
"""

from __future__ import annotations

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.ints import Ints, zeros
    from ..core.native import (
        HIGHEST,
        LOWEST,
        ONE,
        as_words,
        check_signals,
        flag,
        i64,
        label_of,
        memcpy,
        source_of,
        target_of,
        trailing_zeros,
        u64,
        u64s,
    )
    from .layered import LayeredGraph


class PathSums:
    """`weights` has one entry per arc. No sum along a path may come near an overflow."""

    graph: LayeredGraph
    weights: Ints
    lows: Ints
    words: Ints
    offsets: Ints
    sets: Ints

    def __init__(self, graph: LayeredGraph, weights: Ints) -> None:
        self.graph = graph
        self.weights = weights

    def supported(self, allowed: Domain) -> tuple[list[tuple[int, ...]], Domain] | None:
        """Each layer's labels on an accepting path with an allowed total, and those totals."""
        if not self._lay_out(allowed):
            return None
        self.sets.data[0] = 1
        for layer in range(self.graph.layers):
            self._forward(layer)
        totals = self._finish(allowed)
        if not totals:
            return None
        labels = [self._backward(layer) for layer in range(self.graph.layers - 1, -1, -1)]
        labels.reverse()
        return labels, totals

    def _lay_out(self, allowed: Domain) -> flag:
        """Find the sums that matter in each column, and make room. False if there are none."""
        graph: LayeredGraph = self.graph
        least: Ints = zeros(graph.layers + 1)
        most: Ints = zeros(graph.layers + 1)
        for layer in range(graph.layers):
            low: i64 = HIGHEST
            high: i64 = LOWEST
            for k in range(graph.first_arc.data[layer], graph.first_arc.data[layer + 1]):
                low, high = min(low, self.weights.data[k]), max(high, self.weights.data[k])
            if low > high:
                return False
            least.data[layer + 1] = least.data[layer] + low
            most.data[layer + 1] = most.data[layer] + high
        lowest: i64 = max(allowed.low, least.data[graph.layers])
        highest: i64 = min(allowed.high, most.data[graph.layers])
        if lowest > highest:
            return False
        self.lows, self.words, self.offsets = Ints(), Ints(), zeros(1)
        budget: i64 = limit("graph_size")
        work: i64 = 0
        for column in range(graph.layers + 1):
            low = max(least.data[column], lowest - most.data[graph.layers] + most.data[column])
            high = min(most.data[column], highest - least.data[graph.layers] + least.data[column])
            words: i64 = ((high - low) >> 6) + 1
            nodes: i64 = graph.first_node.data[column + 1] - graph.first_node.data[column]
            if column:
                work += words * (graph.first_arc.data[column] - graph.first_arc.data[column - 1])
            self.lows.push(low)
            self.words.push(words)
            self.offsets.push(self.offsets.data[column] + words * nodes)
            if max(self.offsets.data[column + 1], work >> 4) > budget:
                raise exceeded("graph_size", "the unrolled graph")
        self.sets = zeros(self.offsets.data[graph.layers + 1])
        return True

    def _set(self, column: i64, node: i64) -> u64s:
        return as_words(self.sets.data) + self.offsets.data[column] + node * self.words.data[column]

    def _forward(self, layer: i64) -> flag:
        check_signals()
        arcs = self.graph.arcs.data
        before, after = self.words.data[layer], self.words.data[layer + 1]
        skew: i64 = self.lows.data[layer] - self.lows.data[layer + 1]
        for k in range(self.graph.first_arc.data[layer], self.graph.first_arc.data[layer + 1]):
            source = self._set(layer, source_of(arcs[k]))
            target = self._set(layer + 1, target_of(arcs[k]))
            shift: i64 = skew + self.weights.data[k]
            for word in range(after):
                target[word] |= _bits_from(source, before, 64 * word - shift)
        return True

    def _finish(self, allowed: Domain) -> Domain:
        """Keep the allowed totals of the accepting nodes, and return them."""
        last: i64 = self.graph.layers
        totals = []
        for word in range(self.words.data[last]):
            base: i64 = self.lows.data[last] + 64 * word
            wanted: u64 = allowed.word(base)
            found: u64 = 0
            for node in range(self.graph.accepting.size):
                own = self._set(last, node)
                own[word] = own[word] & wanted if self.graph.accepting.data[node] else 0
                found |= own[word]
            while found:
                totals.append(base + trailing_zeros(found))
                found &= found - ONE
        return Domain(totals)

    def _backward(self, layer: i64) -> tuple:
        """Keep the sums before a layer that lead to one kept after it. Returns the labels used."""
        check_signals()
        arcs = self.graph.arcs.data
        before, after = self.words.data[layer], self.words.data[layer + 1]
        skew: i64 = self.lows.data[layer] - self.lows.data[layer + 1]
        needed: Ints = zeros(self.offsets.data[layer + 1] - self.offsets.data[layer])
        seen: Ints = zeros(0)
        for k in range(self.graph.first_arc.data[layer], self.graph.first_arc.data[layer + 1]):
            source = self._set(layer, source_of(arcs[k]))
            target = self._set(layer + 1, target_of(arcs[k]))
            kept = as_words(needed.data) + source_of(arcs[k]) * before
            shift: i64 = skew + self.weights.data[k]
            used: u64 = 0
            for word in range(before):
                common: u64 = source[word] & _bits_from(target, after, 64 * word + shift)
                kept[word] |= common
                used |= common
            if used:
                seen.resize(max(seen.size, label_of(arcs[k]) + 1))
                seen.data[label_of(arcs[k])] = 1
        memcpy(self._set(layer, 0), needed.data, 8 * needed.size)
        return tuple([label for label in range(seen.size) if seen.data[label]])


def _bits_from(bits: u64s, words: i64, first: i64) -> u64:
    """The 64 bits from bit `first` on. Those outside the set's words are 0."""
    word: i64 = first >> 6
    found: u64 = bits[word] >> (first & 63) if 0 <= word < words else 0
    if first & 63 and 0 <= word + 1 < words:
        found |= bits[word + 1] << (64 - (first & 63))
    return found
