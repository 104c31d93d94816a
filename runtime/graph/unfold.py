"""The general forward pass: unfold (state, counters, carried values) layer by layer."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from ...base.limits import exceeded, limit
from .layered import too_wide

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import (
        BRANCH,
        CLIP,
        COPY,
        EXPECT,
        MOST_LABELS,
        MOST_NODES,
        RUN,
        SET,
        check_signals,
        flag,
        i64,
        i64s,
        make_arc,
        memcpy,
    )
    from ..machine.move import Block
    from ..machine.program import Evaluator, Program
    from .layered import LayeredGraph


class Unfolder:
    """Builds `graph` a layer at a time. A node is the `saved` registers of a frame.

    Each node of the last column is put back in a frame and taken through the layer's events,
    which may drop the frame or multiply it. A frame's last word is the label of its arc.
    """

    graph: LayeredGraph
    evaluator: Evaluator
    blocks: list
    size: i64
    budget: i64
    saved: Ints
    frames: Ints
    spare: Ints
    values: Ints
    nodes: Interner
    successors: Interner
    merged: Interner
    computed: Interner
    allowed: Domain
    summed: i64
    weights: Ints

    def __init__(self, program: Program, blocks: list[Block], registers: i64) -> None:
        self.graph = LayeredGraph()
        self.evaluator = Evaluator(program)
        self.blocks = blocks
        self.size = registers + 1
        self.budget = limit("graph_size")
        self.saved = zeros(0)
        self.frames = zeros(0)
        self.spare = zeros(0)
        self.nodes = Interner(0)
        self.nodes.number(self.frames.data)
        self.successors = Interner(0)
        self.merged = Interner(self.size)
        self.computed = Interner(1)
        self.summed = -1

    def weigh(self, summed: i64, weights: Ints) -> None:
        """Unless `summed` is -1, push that register's value after each arc to `weights`."""
        self.summed, self.weights = summed, weights

    def add_layer(
        self, events: Sequence[int], values: Sequence[int], allowed: Domain, saved: Sequence[int]
    ) -> list[int]:
        """BRANCH tries `values`, and COMPUTE keeps those `allowed`. Returns what it computed."""
        tape: Ints = Ints(events)
        keep: Ints = Ints(saved)
        row: Ints = zeros(keep.size)
        self.values = Ints(values)
        self.allowed = allowed
        if self.values.size > MOST_LABELS:
            raise too_wide()
        if tape.data[0] == BRANCH and self.nodes.count * self.values.size > self.budget:
            self._spend(self.budget + 1)  # give up now rather than near the layer's end
        self.successors.clear(keep.size)
        self.computed.clear(1)
        for node in range(self.nodes.count):
            known: i64 = self.successors.count
            count: i64 = self._run(node, tape)
            for k in range(count):
                frame: i64s = self.frames.data + k * self.size
                for word in range(keep.size):
                    row.data[word] = frame[keep.data[word]]
                target: i64 = self.successors.number(row.data)
                self.graph.arcs.push(make_arc(node, frame[self.size - 1], target))
                if self.summed >= 0:
                    self.weights.push(frame[self.summed])
            self._spend((self.successors.count - known) * keep.size)
            if self.successors.count > MOST_NODES or self.computed.count > MOST_LABELS:
                raise too_wide()
        self.graph.close_layer(self.successors.count)
        self.nodes, self.successors = self.successors, self.nodes
        self.saved = keep
        return self.computed.rows.tolist()

    def finish(self, events: Sequence[int]) -> None:
        """The nodes of the last column accept where they survive the events."""
        tape: Ints = Ints(events)
        for node in range(self.nodes.count):
            self.graph.accepting.data[node] = self._run(node, tape) > 0

    def rows(self) -> list[int]:
        """The saved registers of the last column, node after node."""
        return self.nodes.rows.tolist()

    def variety(self, most: i64) -> list[int]:
        """How many values each saved register has, over at most so many of the last nodes."""
        rows: i64s = self.nodes.rows.data
        width: i64 = self.saved.size
        nodes = range(0, self.nodes.count, self.nodes.count // most + 1)
        return [len({rows[node * width + k] for node in nodes}) for k in range(width)]

    def _spend(self, amount: i64) -> flag:
        if (self.budget >> 16) != ((self.budget - amount) >> 16):
            check_signals()
        self.budget -= amount
        if self.budget < 0:
            raise exceeded("graph_size", "the unrolled graph")
        return True

    def _run(self, node: i64, events: Ints) -> i64:
        """Leave in `frames` what becomes of a node, and count them."""
        size: i64 = self.size
        self.frames.resize(0)
        self.frames.resize(size)
        row: i64s = self.nodes.rows.data + node * self.saved.size
        for word in range(self.saved.size):
            self.frames.data[self.saved.data[word]] = row[word]
        count: i64 = 1
        block: Block = self.blocks[0]
        for at in range(0, events.size, 4):
            event: i64s = events.data + at
            if event[0] == BRANCH:
                count = self._branch(count, event[1])
                continue
            if event[0] == RUN:
                block = self.blocks[event[1]]
                if block.nondeterministic:
                    count = self._choose(count, block)
                    continue
            kept: i64 = 0
            for k in range(count):
                frame: i64s = self.frames.data + k * size
                if (
                    block.step(self.evaluator, frame)
                    if event[0] == RUN
                    else self._survives(event, frame)
                ):
                    if kept < k:
                        memcpy(self.frames.data + kept * size, frame, size * 8)
                    kept += 1
            count = kept
        # A layer that runs many steps, or moves wide frames, costs in proportion.
        self._spend(max(count, 1) * ((events.size >> 6) + (size >> 4)))
        return count

    def _branch(self, count: i64, register: i64) -> i64:
        size: i64 = self.size
        options: i64 = self.values.size
        self._spend(count * options * (1 + (size >> 4)))
        self.spare.reserve(count * options * size)
        frame: i64s = self.spare.data
        for k in range(count):
            source: i64s = self.frames.data + k * size
            for label in range(options):
                memcpy(frame, source, size * 8)
                frame[register] = self.values.data[label]
                frame[size - 1] = label
                frame += size
        self.frames, self.spare = self.spare, self.frames
        return count * options

    def _choose(self, count: i64, block: Block) -> i64:
        """A nondeterministic step. Equal frames merge, as a layer may run many steps."""
        size: i64 = self.size
        self.merged.clear(size)
        for k in range(count):
            self.spare.resize(0)
            found: i64 = block.successors(
                self.evaluator, self.frames.data + k * size, size, self.spare
            )
            self._spend(found * (1 + (size >> 3)))
            for after in range(found):
                self.merged.number(self.spare.data + after * size)
        self.frames.size = 0
        self.frames.extend(self.merged.rows.data, self.merged.rows.size)
        return self.merged.count

    def _survives(self, event: i64s, frame: i64s) -> flag:
        kind: i64 = event[0]
        cell: i64s = frame + event[1]
        if kind == COPY:
            cell[0] = frame[event[2]]
        elif kind == SET:
            cell[0] = event[2]
        elif kind == EXPECT:
            return cell[0] == frame[event[2]]
        elif kind == CLIP:
            return event[2] <= cell[0] <= event[3]
        else:
            if not self.allowed.has(cell[0]):
                return False
            frame[self.size - 1] = self.computed.number(cell)
            frame[event[2]] = cell[0]
        return True
