"""Pesant's incremental propagator for a layered graph, a word of nodes at a time."""

from __future__ import annotations

from collections.abc import Iterable

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ONE,
        as_words,
        flag,
        i32,
        i64,
        i64s,
        memcpy,
        memset,
        popcount,
        trailing_zeros,
        u64,
        u64s,
    )
    from ..engine.engine import Engine, Propagator
    from ..engine.records import (
        FAILED,
        FEW_GROUPS,
        LINEAR,
        LOST_SOURCES,
        LOST_TARGETS,
        NO_PATH,
        ON_DOMAIN,
        STABLE,
        SUBSUMED,
        Groups,
        Layers,
        as_groups,
        as_layers,
        rotate_left,
        rotate_right,
        swap_groups,
    )
    from .arc_groups import GroupedGraph


class GraphPropagator(Propagator):
    """Domain consistent. Layer i reads `variables[i]`, and no variable may occur twice.

    Between runs, the cells hold exactly the nodes and labels that lie on an accepting path.
    A run starts at the layers that lost a label, and spreads only while nodes die. `revisions`
    counts the layers visited. The witness is a layer that shows the constraint is not subsumed;
    it is `doubted` once the present run has revised it. The first `waiting` of `backward` are the
    layers, in rising order, that lost targets when the next one was revised.
    """

    graph: GroupedGraph
    variables: Ints
    own_groups: Ints
    scratch: Ints
    pairs: Ints
    backward: Ints
    layers: Layers
    groups: Groups
    first_cell: i64
    witness_cell: i64
    waiting: i64
    doubted: flag
    revisions: i64

    def __init__(self, graph: GroupedGraph, variables: Iterable[int] | Ints) -> None:
        self.graph = graph
        self.variables = Ints(variables)
        if self.variables.size != graph.count and not graph.is_empty:
            raise ValueError("each layer needs one variable")
        self.idempotent = True
        self.cost = LINEAR
        self.scratch = zeros(graph.widest)
        self.pairs = zeros(0)
        self.backward = zeros(graph.count)
        self.layers = as_layers(graph.layers.data)
        self.own_groups = graph.groups
        for index in range(graph.count):
            layer: Layers = self.layers + index
            words: i64 = layer.source_words + layer.label_words + layer.target_words
            if layer.groups > FEW_GROUPS or words > 3:
                # Revising such a layer reorders its groups.
                self.own_groups = zeros(0)
                self.own_groups.extend(graph.groups.data, graph.groups.size)
                break
        self.groups = as_groups(self.own_groups.data)

    def attach(self, engine: Engine) -> flag:
        state: Ints = self.graph.state
        self.witness_cell = engine.new_cells(1 + state.size, -1)
        self.first_cell = self.witness_cell + 1
        memcpy(engine.cells.data + self.first_cell, state.data, state.size * 8)
        for index in range(self.graph.count):
            engine.subscribe(self, self.variables.data[index], index, ON_DOMAIN)
        return True

    def propagate(self, engine: Engine) -> i32:
        witness: i64 = engine.cells.data[self.witness_cell]
        self.doubted = witness < 0
        if witness < 0:  # the first run
            if self.graph.count == 0:
                return FAILED if self.graph.is_empty else SUBSUMED
            for index in range(self.graph.count):
                if not self.write_domain(engine, index):
                    return FAILED
        if not self.spread_forward(engine, witness):
            return FAILED
        if self.waiting:
            self.spread_backward(engine, witness)
        return self.renew_witness(engine, witness) if self.doubted else STABLE

    def spread_forward(self, engine: Engine, witness: i64) -> flag:
        """Revise from each layer that lost a label, while targets die. False if no path is left."""
        count: i64 = self.graph.count
        self.waiting = 0
        upcoming: i64 = self.next_changed()
        while upcoming >= 0:
            index: i64 = upcoming
            upcoming = self.next_changed()
            if not self.read_domain(engine, index):
                continue
            while True:
                lost: i32 = self.revise(engine, index)
                self.doubted |= index == witness
                if lost & NO_PATH:
                    return False
                if lost & LOST_SOURCES:
                    self.backward.data[self.waiting] = index - 1
                    self.waiting += 1
                index += 1
                if not lost & LOST_TARGETS or index == count:
                    break
                if index == upcoming:
                    self.read_domain(engine, index)
                    upcoming = self.next_changed()
        return True

    def spread_backward(self, engine: Engine, witness: i64) -> flag:
        """Revise from each waiting layer, while sources die.

        A path is left, so this cannot fail, and it kills no target.
        """
        index: i64 = self.graph.count
        for k in range(self.waiting - 1, -1, -1):
            start: i64 = self.backward.data[k]
            if start < index:
                index = start
                while self.revise(engine, index) & LOST_SOURCES:
                    index -= 1
                self.doubted |= index <= witness <= start
        return True

    def renew_witness(self, engine: Engine, witness: i64) -> i32:
        """Look for an incomplete layer, going back from the old witness and round the end."""
        count: i64 = self.graph.count
        index: i64 = witness if witness >= 0 else count - 1
        for _ in range(count):
            if not self.is_complete(engine, index):
                if index != witness:
                    engine.store(self.witness_cell, index)
                return STABLE
            index = (index if index else count) - 1
        return SUBSUMED

    def read_domain(self, engine: Engine, index: i64) -> flag:
        """Drop the labels that have no value left, and say whether there were any."""
        layer: Layers = self.layers + index
        variable: i64 = self.variables.data[index]
        cell: i64 = self.first_cell + layer.cells + layer.source_words
        classes: i64s = self.graph.classes.data + layer.classes
        if layer.runs:
            living: u64s = as_words(engine.cells.data + cell)
            met: u64s = as_words(self.scratch.data)
            memset(met, 0, layer.label_words * 8)
            for run in range(layer.runs):
                label: i64 = classes[3 * run + 2]
                bit: u64 = living[label >> 6] & (ONE << (label & 63))
                if bit and engine.meets(variable, classes[3 * run], classes[3 * run + 1]):
                    met[label >> 6] |= bit
            return store_words(engine, cell, met, layer.label_words)
        # The first run put the domain within the layer's word.
        values: u64 = engine.variables[variable].bits << (
            engine.variables[variable].low - layer.base
        )
        labels: u64 = engine.cells.data[cell]
        rest: u64 = labels
        gone: u64 = 0
        while rest:
            if not classes[trailing_zeros(rest)] & values:
                gone |= rest & -rest
            rest &= rest - 1
        if gone:
            engine.store(cell, labels ^ gone)
        return gone != 0

    def write_domain(self, engine: Engine, index: i64) -> flag:
        """Keep the values of the living labels."""
        layer: Layers = self.layers + index
        labels: u64s = as_words(
            engine.cells.data + self.first_cell + layer.cells + layer.source_words
        )
        classes: i64s = self.graph.classes.data + layer.classes
        if layer.runs:
            self.pairs.size = 0
            for run in range(layer.runs):
                label: i64 = classes[3 * run + 2]
                if labels[label >> 6] & (ONE << (label & 63)):
                    self.pairs.extend(classes + 3 * run, 2)
            return engine.keep_intervals(
                self.variables.data[index], self.pairs.data, self.pairs.size // 2
            )
        rest: u64 = labels[0]
        values: u64 = 0
        while rest:
            values |= classes[trailing_zeros(rest)]
            rest &= rest - 1
        return engine.keep_word(self.variables.data[index], layer.base, values)

    def revise(self, engine: Engine, index: i64) -> i32:
        """Keep the sources, labels and targets of the arcs of which all three are alive."""
        self.revisions += 1
        layer: Layers = self.layers + index
        if layer.source_words + layer.label_words + layer.target_words > 3:
            return self.revise_wide(engine, index)
        cell: i64 = self.first_cell + layer.cells
        state: u64s = as_words(engine.cells.data + cell)
        sources: u64 = state[0]
        labels: u64 = state[1]
        targets: u64 = state[3]
        kept_sources: u64 = 0
        kept_labels: u64 = 0
        kept_targets: u64 = 0
        group: Groups = self.groups + layer.first_group
        end: Groups = group + state[2]
        reached: u64
        if state[2] <= FEW_GROUPS:
            while group != end:
                reached = rotate_left(group.sources & sources, group.rotation) & targets
                reached &= -((labels >> group.label) & 1)
                kept_targets |= reached
                kept_sources |= rotate_right(reached, group.rotation)
                kept_labels |= cython.cast(u64, reached != 0) << group.label
                group += 1
        else:
            living: u64 = state[2]
            while group != end:
                reached = rotate_left(group.sources & sources, group.rotation) & targets
                if reached & -((labels >> group.label) & 1):
                    kept_targets |= reached
                    kept_sources |= rotate_right(reached, group.rotation)
                    kept_labels |= ONE << group.label
                    group += 1
                else:
                    end += -1
                    living -= 1
                    swap_groups(group, end)
            if living != state[2]:
                engine.store(cell + 2, living)
        if not kept_labels:
            return NO_PATH
        lost: i32 = 0
        if kept_sources != sources:
            engine.store(cell, kept_sources)
            lost = LOST_SOURCES
        if kept_targets != targets:
            engine.store(cell + 3, kept_targets)
            lost |= LOST_TARGETS
        if kept_labels != labels:
            engine.store(cell + 1, kept_labels)
            self.write_domain(engine, index)
        return lost

    def revise_wide(self, engine: Engine, index: i64) -> i32:
        """The same over several words. Dead groups are swapped past the count of living ones."""
        layer: Layers = self.layers + index
        cell: i64 = self.first_cell + layer.cells
        labels: i64 = layer.source_words
        targets: i64 = labels + layer.label_words + 1
        state: u64s = as_words(engine.cells.data + cell)
        kept: u64s = as_words(self.scratch.data)
        memset(kept, 0, (targets + layer.target_words) * 8)
        groups: Groups = self.groups + layer.first_group
        living: i64 = state[targets - 1]
        engine.patience -= living
        k: i64 = 0
        while k < living:
            group: Groups = groups + k
            label: u64 = state[labels + (group.label >> 6)] & (ONE << (group.label & 63))
            reached: u64 = rotate_left(group.sources & state[group.source_word], group.rotation)
            reached &= state[targets + group.target_word]
            if reached and label:
                kept[group.source_word] |= rotate_right(reached, group.rotation)
                kept[labels + (group.label >> 6)] |= label
                kept[targets + group.target_word] |= reached
                k += 1
            else:
                living -= 1
                swap_groups(group, groups + living)
        if not living:
            return NO_PATH
        if living != engine.cells.data[cell + targets - 1]:
            engine.store(cell + targets - 1, living)
        lost: i32 = LOST_SOURCES if store_words(engine, cell, kept, labels) else 0
        if store_words(engine, cell + targets, kept + targets, layer.target_words):
            lost |= LOST_TARGETS
        if store_words(engine, cell + labels, kept + labels, layer.label_words):
            self.write_domain(engine, index)
        return lost

    def is_complete(self, engine: Engine, index: i64) -> flag:
        """Whether each living source has a living arc for each living label.

        If all layers are complete the constraint is subsumed, and in a deterministic graph the
        converse holds too.
        """
        layer: Layers = self.layers + index
        sources: u64s = as_words(engine.cells.data + self.first_cell + layer.cells)
        labels: u64s = sources + layer.source_words
        label_count: i64 = count_bits(labels, layer.label_words)
        if label_count == 1:
            return True
        source_count: i64 = count_bits(sources, layer.source_words)
        if source_count == 1 or not self.graph.deterministic:
            return source_count == 1
        targets: u64s = labels + layer.label_words + 1
        arcs: i64 = 0
        living: i64 = labels[layer.label_words]
        for k in range(living):
            group: Groups = self.groups + layer.first_group + k
            if labels[group.label >> 6] & (ONE << (group.label & 63)):
                reached: u64 = rotate_left(
                    group.sources & sources[group.source_word], group.rotation
                )
                arcs += popcount(reached & targets[group.target_word])
        return arcs == source_count * label_count


def store_words(engine: Engine, first: i64, words: u64s, count: i64) -> flag:
    """Put words into cells, and say whether any differed."""
    differed: flag = False
    for k in range(count):
        if as_words(engine.cells.data)[first + k] != words[k]:
            engine.store(first + k, words[k])
            differed = True
    return differed


def count_bits(words: u64s, count: i64) -> i64:
    total: i64 = 0
    for k in range(count):
        total += popcount(words[k])
    return total
