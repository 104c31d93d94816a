"""One transition table for all the layers, for specs whose steps do not depend on the position."""

from __future__ import annotations

from collections.abc import Sequence

import cython

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import (
        MOST_LABELS,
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
    from ..machine.move import Block
    from ..machine.program import Evaluator, Program


class Table:
    """A finite automaton whose nodes are (state, counters, last values read), from node 0 on.

    Nodes are numbered breadth first; `reached[d]` of them lie within d steps. Unless `closed`,
    the search stopped at the sequence's length. One counter, the `accumulator`, may be left out
    of the nodes: it starts at `first`, and an arc's weight is what the step makes of it when it
    is neutral before.
    """

    count: i64
    letters: i64
    first: i64
    accumulator: i64
    closed: flag
    program: Program
    final: Block
    registers: i64
    saved: Ints
    first_arc: Ints
    arcs: Ints
    weights: Ints
    reached: Ints
    nodes: Interner

    def __init__(
        self, program: Program, final: Block, registers: i64, saved: Sequence[int], accumulator: i64
    ) -> None:
        self.program = program
        self.final = final
        self.registers = registers
        self.saved = Ints(saved)
        self.accumulator = accumulator
        self.first_arc = Ints([0])
        self.arcs = Ints()
        self.weights = Ints()
        self.reached = Ints([1])

    def explore(
        self,
        start: Block,
        step: Block,
        window: Sequence[int],
        padded: flag,
        values: Sequence[int],
        neutral: i64,
        steps: i64,
        budget: i64,
    ) -> bool:
        """Fill the table, one value standing for each letter. False past the budget of arcs."""
        evaluator: Evaluator = Evaluator(self.program)
        inputs: Ints = Ints(window)
        symbols: Ints = Ints(values)
        frame: Ints = zeros(self.registers)
        found: Ints = zeros(0)
        # A node is its saved registers, how many values it has seen, and the last ones of those.
        core: i64 = self.saved.size
        memory: i64 = inputs.size - 1
        row: Ints = zeros(core + 1 + memory)
        self.nodes = Interner(row.size)
        if not start.step(evaluator, frame.data) or symbols.size > MOST_LABELS:
            return False
        self.first = frame.data[self.accumulator] if self.accumulator >= 0 else 0
        for k in range(core):
            row.data[k] = frame.data[self.saved.data[k]]
        self.nodes.number(row.data)
        node: i64 = 0
        while node < self.nodes.count and self.reached.size <= steps:
            check_signals()
            for letter in range(symbols.size):
                own: i64s = self.nodes.rows.data + node * row.size
                seen: i64 = own[core]
                self.load(node, frame.data)
                if self.accumulator >= 0:
                    frame.data[self.accumulator] = neutral
                for k in range(memory + 1):
                    fresh: flag = k == memory or (padded and seen == 0)
                    frame.data[inputs.data[k]] = (
                        symbols.data[letter] if fresh else own[core + 1 + k]
                    )
                row.data[core] = memory if padded else min(seen + 1, memory)
                for k in range(memory):
                    row.data[core + 1 + k] = frame.data[inputs.data[k + 1]]
                found.resize(0)
                if seen < memory and not padded:
                    found.extend(frame.data, frame.size)
                else:
                    step.successors(evaluator, frame.data, frame.size, found)
                for at in range(0, found.size, frame.size):
                    for k in range(core):
                        row.data[k] = found.data[at + self.saved.data[k]]
                    self.arcs.push(make_arc(node, letter, self.nodes.number(row.data)))
                    self.weights.push(found.data[at + max(self.accumulator, 0)])
            budget -= symbols.size * (1 + frame.size // 16)
            if budget < self.arcs.size or self.nodes.count >= MOST_NODES:
                return False
            node += 1
            self.first_arc.push(self.arcs.size)
            if node == self.reached.data[self.reached.size - 1]:
                self.reached.push(self.nodes.count)
        self.count = self.nodes.count
        self.closed = node == self.count
        for _ in range(node, self.count):
            self.first_arc.push(self.arcs.size)
        return True

    def drop_unused_letters(self) -> list[int]:
        """Number again the letters that are on some arc, and return their old numbers."""
        arcs = self.arcs.data
        used = sorted({label_of(arcs[k]) for k in range(self.arcs.size)})
        numbers = {letter: number for number, letter in enumerate(used)}
        for k in range(self.arcs.size):
            arcs[k] = make_arc(source_of(arcs[k]), numbers[label_of(arcs[k])], target_of(arcs[k]))
        self.letters = len(used)
        return used

    @property
    def depth(self) -> int:
        return self.reached.size - 1

    @property
    def arc_count(self) -> int:
        return self.arcs.size

    @property
    def oldest(self) -> int:
        """Where a node's row has the oldest value that it carries."""
        return self.saved.size + 1

    def transitions(self) -> list[tuple[int, int, int, int]]:
        """Each (source, letter, target, weight)."""
        arcs = self.arcs.data
        return [
            (source_of(arcs[k]), label_of(arcs[k]), target_of(arcs[k]), self.weights.data[k])
            for k in range(self.arcs.size)
        ]

    def row(self, node: i64) -> tuple[int, ...]:
        width: i64 = self.nodes.width
        return tuple([self.nodes.rows.data[node * width + k] for k in range(width)])

    def within(self, steps: i64) -> i64:
        """A path of that many steps ends at a node below this number."""
        return self.reached.data[min(steps, self.reached.size - 1)]

    def load(self, node: i64, frame: i64s) -> None:
        row: i64s = self.nodes.rows.data + node * self.nodes.width
        for k in range(self.saved.size):
            frame[self.saved.data[k]] = row[k]


class Ending:
    """The final step of one call. It collects in `found` the results of the runs it accepts."""

    table: Table
    evaluator: Evaluator
    frame: Ints
    registers: Ints
    allowed: list
    found: list

    def __init__(self, table: Table, registers: Sequence[int], allowed: list[Domain]) -> None:
        self.table = table
        self.evaluator = Evaluator(table.program)
        self.frame = zeros(table.registers)
        self.registers = Ints(registers)
        self.allowed = allowed
        self.found = [set() for _ in allowed]

    def accepts(self, node: i64, accumulated: i64) -> flag:
        frame: i64s = self.frame.data
        self.table.load(node, frame)
        if self.table.accumulator >= 0:
            frame[self.table.accumulator] = accumulated
        if not self.table.final.step(self.evaluator, frame):
            return False
        domain: Domain
        for k in range(self.registers.size):
            domain = self.allowed[k]
            if not domain.has(frame[self.registers.data[k]]):
                return False
        for k in range(self.registers.size):
            self.found[k].add(frame[self.registers.data[k]])
        return True
