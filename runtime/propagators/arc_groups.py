"""A layered graph in the form that the incremental propagator reads: nodes as bits."""

from __future__ import annotations

from collections.abc import Sequence

import cython

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ALL,
        HIGHEST,
        LOWEST,
        ONE,
        as_words,
        bits_between,
        distance,
        flag,
        i64,
        i64s,
        label_of,
        source_of,
        target_of,
        u64,
    )
    from ..engine.records import (
        GROUP_WORDS,
        LAYER_WORDS,
        Groups,
        Layers,
        as_groups,
        as_layers,
        scrambled,
    )
    from ..graph.layered import LayeredGraph


class GroupedGraph:
    """The accepting paths of a graph, with the arcs in groups that one mask and one rotation move.

    Label k of layer i stands for the values `classes[i][k]`. Where a layer's values lie within 64
    of its `base`, `self.classes` has a word for each label and `runs` is 0. Otherwise it has
    `runs` triples (low, high, label) in order. `state` is a propagator's cells at the start, and
    `widest` the most cells that one layer reads. Any number of propagators can share the object.
    """

    count: i64
    widest: i64
    is_empty: flag
    deterministic: flag
    layers: Ints
    groups: Ints
    classes: Ints
    state: Ints

    def __init__(
        self, graph: LayeredGraph, classes: Sequence[Sequence[Domain]], deterministic: flag
    ) -> None:
        marks: Ints = graph.alive()
        self.is_empty = not marks.data[0]
        self.deterministic = deterministic
        self.count = 0 if self.is_empty else graph.layers
        self.layers = zeros(self.count * LAYER_WORDS)
        self.groups = zeros(0)
        self.classes = zeros(0)
        self.state = zeros(0)
        self.add_nodes(marks.data, 1)
        slots: Ints = zeros(0)
        first: i64s = graph.first_node.data
        known: dict = {}
        start: i64 = 0
        for index in range(self.count):
            layer: Layers = as_layers(self.layers.data) + index
            values = classes[index]
            twin: Layers = as_layers(self.layers.data) + cython.cast(
                i64, known.setdefault(id(values), (index, values))[0]
            )
            if twin == layer:
                self.add_classes(layer, values)
            else:
                layer.classes, layer.runs, layer.base = twin.classes, twin.runs, twin.base
            layer.cells = start
            layer.source_words = self.state.size - start
            layer.label_words = (len(values) + 63) >> 6
            self.state.resize(self.state.size + layer.label_words + 1)
            start = self.state.size
            self.add_nodes(marks.data + first[index + 1], first[index + 2] - first[index + 1])
            layer.target_words = self.state.size - start
            self.widest = max(self.widest, self.state.size - layer.cells)
            first_arc: i64 = graph.first_arc.data[index]
            self.add_groups(
                layer,
                graph.arcs.data + first_arc,
                graph.first_arc.data[index + 1] - first_arc,
                marks.data + first[index],
                marks.data + first[index + 1],
                slots,
            )
            self.state.data[start - 1] = layer.groups

    @property
    def words(self) -> int:
        """The memory that it holds."""
        return self.layers.size + self.groups.size + self.classes.size + self.state.size

    def add_nodes(self, numbers: i64s, width: i64) -> flag:
        """Turn the mark of each living node into its new number plus one, and set its bit."""
        living: i64 = 0
        for node in range(width):
            if numbers[node]:
                living += 1
                numbers[node] = living
        for _ in range(living >> 6):
            self.state.push(ALL)
        if living & 63:
            self.state.push(bits_between(0, (living & 63) - 1))
        return True

    def add_groups(
        self, layer: Layers, arcs: i64s, count: i64, sources: i64s, targets: i64s, slots: Ints
    ) -> flag:
        # `slots` is a hash table of group numbers plus one. Arcs come in order of source, so the
        # groups before `fresh` belong to earlier words, and count as free slots.
        mask: u64 = 15
        while mask < cython.cast(u64, 2 * count):
            mask = 2 * mask + 1
        if slots.size <= cython.cast(i64, mask):
            slots.resize(mask + 1)
        made: i64 = self.groups.size // GROUP_WORDS
        layer.first_group = made
        self.groups.reserve((made + count) * GROUP_WORDS)
        groups: Groups = as_groups(self.groups.data)
        labels = as_words(self.state.data + layer.cells + layer.source_words)
        fresh: i64 = made
        word: i64 = 0
        for k in range(count):
            target: i64 = targets[target_of(arcs[k])] - 1
            if target < 0:
                continue
            source: i64 = sources[source_of(arcs[k])] - 1
            label: i64 = label_of(arcs[k])
            rotation: i64 = (target - source) & 63
            if source >> 6 != word:
                word = source >> 6
                fresh = made
            slot: u64 = scrambled((label << 22) | (target & ~63) | rotation)
            while True:
                slot &= mask
                found: i64 = slots.data[slot] - 1
                group: Groups = groups + (found if found >= fresh else made)
                if found < fresh:
                    group.sources = 0
                    group.label = label
                    group.rotation = rotation
                    group.source_word = word
                    group.target_word = target >> 6
                    labels[label >> 6] |= ONE << (label & 63)
                    made += 1
                    slots.data[slot] = made
                    break
                if (
                    group.label == label
                    and group.rotation == rotation
                    and group.target_word == target >> 6
                ):
                    break
                slot += 1
            group.sources |= ONE << (source & 63)
        layer.groups = made - layer.first_group
        self.groups.size = made * GROUP_WORDS
        return True

    def add_classes(self, layer: Layers, classes: Sequence[Domain]) -> flag:
        low: i64 = HIGHEST
        high: i64 = LOWEST
        values: Domain
        for values in classes:
            if values.low <= values.high:
                low = min(low, values.low)
                high = max(high, values.high)
        layer.classes = self.classes.size
        layer.base = low
        if distance(low, high) < 64:
            for values in classes:
                self.classes.push(values.word(low))
            return True
        runs = [(*run, label) for label, each in enumerate(classes) for run in each.intervals]
        layer.runs = len(runs)
        for run in sorted(runs):
            for number in run:
                self.classes.push(number)
        return True
