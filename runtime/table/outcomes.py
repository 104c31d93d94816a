"""What becomes of one node in one layer, whatever the counters that the node leaves out."""

from __future__ import annotations

from collections.abc import Sequence

import cython

from ..machine.symbolic import Entangled

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ADD,
        ADDS,
        AMOUNT,
        BEGINS,
        CHANGE,
        EFFECT,
        HIGHEST,
        LEAST,
        LOWERS,
        LOWEST,
        MOST,
        OFFSET,
        PLAIN,
        POSITION,
        RAISES,
        RESETS,
        SCALE,
        SUBTRACT,
        SYMBOL,
        TERM,
        check_signals,
        flag,
        i64,
        i64s,
        memcmp,
        memcpy,
    )
    from ..machine.move import Block
    from ..machine.symbolic import Symbolic, set_term


class Tape:
    """What a layer does. One of `values`, which stand for its letters, goes to the registers
    `reads`. Then the `moves` run, and each of `shifts` copies a register, or clears it from -1.

    `starts` and `steps` say whether the start and a scan's step are among the moves. A layer that
    `settles` an unread variable does nothing else.
    """

    values: Ints
    reads: Ints
    shifts: Ints
    moves: list
    starts: flag
    steps: flag
    settles: i64

    def __init__(
        self,
        values: Sequence[int] = (0,),
        reads: Sequence[int] = (),
        start: Block | None = None,
        step: Block | None = None,
        shifts: Sequence[tuple[int, int]] = (),
        settles: i64 = -1,
    ) -> None:
        self.values = Ints(values)
        self.reads = Ints(reads)
        self.shifts = Ints([register for pair in shifts for register in pair])
        self.moves = [move for move in (start, step) if move is not None]
        self.starts = start is not None
        self.steps = step is not None
        self.settles = settles


class Outcomes:
    """A node is its `control` registers, and then an interval for each `unread` variable.

    Such a variable has no layer that tries its values. The steps narrow its interval, and once it
    can no longer matter the interval is settled: it goes on an arc, and leaves the node empty.
    Until then its register holds 1, which the moves clear as they do any dead register.
    """

    machine: Symbolic
    control: Ints
    counters: Ints
    unread: Ints
    results: Ints
    symbolic: Ints
    row: Ints
    found: Ints
    domains: list
    nodes: Interner
    position: i64
    choice: i64
    work: i64
    has_choice: flag

    def __init__(
        self,
        machine: Symbolic,
        control: Sequence[int],
        counters: Sequence[int],
        unread: dict[int, Domain],
        results: Sequence[int],
    ) -> None:
        """All are registers. `unread` gives each its variable's domain, which is not empty."""
        self.machine = machine
        self.control = Ints([*control, *unread])
        self.counters = Ints(counters)
        self.unread = Ints(unread)
        self.results = Ints(results)
        self.domains = list(unread.values())
        self.symbolic = zeros(machine.frame.size)
        for register in (*counters, *results):
            self.symbolic.data[register] = 1
        ends = [end for domain in self.domains for end in (domain.low, domain.high)]
        self.row = Ints([0] * len(control) + [1] * len(unread) + ends)
        self.found = Ints()
        self.nodes = Interner(self.row.size)
        self.nodes.number(self.row.data)
        self.position = -1

    def of_step(self, tape: Tape, node: i64, letter: i64) -> i64:
        """Leave in `found` the target and the effect of each arc, and count them."""
        self.found.size = 0
        self.choice = 0
        self.has_choice = True
        while self.has_choice:
            self.has_choice = False
            self._open_box(node, cython.cast(i64s, cython.NULL))
            boxes: i64 = 0
            while boxes == 0 or self.machine.next_box():
                boxes += 1
                if boxes > 64 + 4 * self.machine.box.size:
                    raise Entangled(self.machine.last_split)
                if self._run(tape, node, letter):
                    self._note_step(tape)
            self.choice += 1
        return self._merge()

    def of_ending(self, tape: Tape, node: i64, ranges: i64s, budget: i64) -> i64:
        """Leave in `found` each way to accept: the counters' intervals, then the outputs."""
        self.found.size = 0
        self.machine.enumerates = True
        self._open_box(node, ranges)
        boxes: i64 = 0
        count: i64 = 0
        while boxes == 0 or self.machine.next_box():
            check_signals()
            boxes += 1
            many: flag = boxes > 64 + 4 * self.machine.box.size and self.machine.enumerated < 0
            if many or (boxes > 1 and self.work > budget):
                raise Entangled(self.machine.last_split)
            if self._run(tape, node, 0):
                count += self._note_ending()
        return count

    def settle(self, variable: i64, node: i64, interval: i64s) -> i64:
        """The node that follows, and the interval that leaves it, which may be empty."""
        row: i64s = self.row.data
        memcpy(row, self.nodes.rows.data + node * self.row.size, 8 * self.row.size)
        own: i64s = row + self.control.size + 2 * variable
        interval[0], interval[1] = 1, 0
        if not row[self.control.size - self.unread.size + variable]:
            interval[0], interval[1] = own[0], own[1]
            own[0], own[1] = 1, 0
        self.work += 1
        return self.nodes.number(row)

    def _open_box(self, node: i64, ranges: i64s) -> flag:
        box: i64s = self.machine.box.data
        for at in range(2 * self.counters.size):
            box[at] = ranges[at] if ranges else HIGHEST if at & 1 else LOWEST
        row: i64s = self.nodes.rows.data + node * self.row.size
        memcpy(box + 2 * self.counters.size, row + self.control.size, 16 * self.unread.size)
        return True

    def _run(self, tape: Tape, node: i64, letter: i64) -> flag:
        """Take a node through a tape, in the present box. False where the run dies."""
        machine: Symbolic = self.machine
        frame: i64s = machine.frame.data
        held: i64s = machine.held.data
        row: i64s = self.nodes.rows.data + node * self.row.size
        self.work += 1 + (self.row.size >> 4) + (machine.operations >> 6)
        machine.operations &= 63
        for k in range(self.control.size):
            frame[self.control.data[k]] = row[k]
        for k in range(self.counters.size):
            set_term(held + TERM * self.counters.data[k], k, 1, 0)
        for k in range(self.unread.size):
            set_term(held + TERM * self.unread.data[k], self.counters.size + k, 1, 0)
        if self.position >= 0:
            set_term(held + TERM * self.position, POSITION, 1, 0)
        for k in range(tape.reads.size):
            frame[tape.reads.data[k]] = tape.values.data[letter]
        for block in tape.moves:
            if not self._move(block):
                return False
        for at in range(0, tape.shifts.size, 2):
            source: i64 = tape.shifts.data[at + 1]
            frame[tape.shifts.data[at]] = frame[source] if source >= 0 else 0
        for k in range(self.unread.size):
            interval: i64s = machine.box.data + 2 * (self.counters.size + k)
            narrowed: flag = memcmp(interval, row + self.control.size + 2 * k, 16) != 0
            if narrowed and not self.domains[k] & Domain.between(interval[0], interval[1]):
                return False
        return True

    def _move(self, block: Block) -> flag:
        """Take the first rule that applies; of a nondeterministic move, try the `choice` alone."""
        machine: Symbolic = self.machine
        term: i64s = machine.terms.data
        machine.value(block.letter, term)
        machine.pin(term)
        if not machine.evaluator.defined():
            return False
        state: i64 = machine.frame.data[0]
        letter: i64 = term[OFFSET]
        first: i64 = block.find(state, letter)
        end: i64 = block.find(state, letter + 1)
        if block.nondeterministic:
            first += self.choice
            self.has_choice = self.has_choice or first + 1 < end
            end = min(end, first + 1)
        for at in range(first, end):
            rule: i64 = block.choices.data[2 * at + 1]
            guard: i64 = block.rules.data[4 * rule + 1]
            applies: flag = guard < 0 or machine.holds(guard, term)
            if machine.evaluator.defined() and applies:
                return self._apply(block, rule)
        return False

    def _apply(self, block: Block, rule: i64) -> flag:
        machine: Symbolic = self.machine
        frame: i64s = machine.frame.data
        term: i64s = machine.terms.data
        operand: i64s = term + TERM
        fields: i64s = block.rules.data + 4 * rule
        for at in range(fields[2], fields[3], 4):
            update: i64s = block.updates.data + at
            set_term(term, PLAIN, 0, 0)
            if update[1] >= 0:
                machine.value(update[1], term)
                machine.pin(term)
            cell: i64 = term[OFFSET]
            machine.value(update[3], operand)
            if not machine.evaluator.defined():
                return False
            if cell < 0:
                continue
            register: i64 = update[0] + cell
            held: i64s = machine.held.data + TERM * register
            if update[2] == 0:
                memcpy(term, operand, 8 * TERM)
            else:
                set_term(term, PLAIN, 0, frame[register])
                if self.symbolic.data[register]:
                    memcpy(term, held, 8 * TERM)
                machine.combine(ADD if update[2] > 0 else SUBTRACT, term)
            if self.symbolic.data[register]:
                memcpy(held, term, 8 * TERM)
            else:
                machine.pin(term)
                frame[register] = term[OFFSET]
            machine.evaluator.defined()  # raises an overflow
        frame[0] = fields[0]
        block.forget(frame)
        return True

    def _note_step(self, tape: Tape) -> flag:
        machine: Symbolic = self.machine
        at: i64 = self.found.size
        self.found.push(0)
        for k in range(self.counters.size):
            term: i64s = machine.held.data + TERM * self.counters.data[k]
            if term[SYMBOL] != k or term[SCALE] != 1:
                machine.pin(term)
                machine.evaluator.defined()
            self.found.extend(machine.box.data + 2 * k, 2)
            self.found.push(ADDS if term[SYMBOL] == k else BEGINS if tape.starts else RESETS)
            self.found.push(term[OFFSET])
        row: i64s = self.row.data
        for k in range(self.control.size):
            row[k] = machine.frame.data[self.control.data[k]]
        intervals: i64s = machine.box.data + 2 * self.counters.size
        memcpy(row + self.control.size, intervals, 16 * self.unread.size)
        self.found.data[at] = self.nodes.number(row)
        return True

    def _note_ending(self) -> flag:
        """No two results are left to depend on one counter, and none on an unread variable."""
        machine: Symbolic = self.machine
        term: i64s
        for k in range(self.results.size):
            term = machine.held.data + TERM * self.results.data[k]
            shared: flag = term[SYMBOL] >= self.counters.size
            for earlier in range(k):
                shared |= machine.held.data[TERM * self.results.data[earlier]] == term[SYMBOL]
            if shared:
                machine.pin(term)
                machine.evaluator.defined()
        self.found.extend(machine.box.data, 2 * self.counters.size)
        for k in range(self.results.size):
            term = machine.held.data + TERM * self.results.data[k]
            self.found.extend(term, TERM)
            self.found.push(term[OFFSET])
        for k in range(self.unread.size):
            self.found.push(PLAIN)
            self.found.push(0)
            self.found.extend(machine.box.data + 2 * (self.counters.size + k), 2)
        return True

    def _merge(self) -> i64:
        """Join the outcomes that are one in all but a split, and count what is left."""
        width: i64 = 1 + EFFECT * self.counters.size
        found: i64s = self.found.data
        first: i64 = 0
        while first < self.found.size and self.found.size > width:
            following: i64 = first + width
            for second in range(0, self.found.size, width):
                if second != first and _absorb(found + first, found + second, self.counters.size):
                    self.found.size -= width
                    if second < self.found.size:
                        memcpy(found + second, found + self.found.size, 8 * width)
                    following = 0
                    break
            first = following
        return self.found.size // width


def _absorb(first: i64s, second: i64s, counters: i64) -> flag:
    """Let the first outcome stand for both, if the second repeats it or goes on from it.

    To set a counter that is below a value, and leave it alone otherwise, is to keep a maximum.
    """
    if first[0] != second[0]:
        return False
    differing: i64 = 0
    for at in range(1, 1 + EFFECT * counters, EFFECT):
        if memcmp(first + at, second + at, 8 * EFFECT):
            if differing:
                return False
            differing = at
    if not differing:
        return True
    below: i64s = first + differing
    above: i64s = second + differing
    if below[MOST] >= above[LEAST] or below[MOST] + 1 != above[LEAST]:
        return False
    if below[CHANGE] == RESETS and above[CHANGE] == ADDS and above[AMOUNT] == 0:
        if not below[MOST] <= below[AMOUNT] <= above[LEAST]:
            return False
        below[CHANGE] = RAISES
    elif above[CHANGE] == RESETS and below[CHANGE] == ADDS and below[AMOUNT] == 0:
        if not below[MOST] <= above[AMOUNT] <= above[LEAST]:
            return False
        below[CHANGE], below[AMOUNT] = LOWERS, above[AMOUNT]
    elif below[CHANGE] != above[CHANGE] or below[AMOUNT] != above[AMOUNT]:
        return False
    below[MOST] = above[MOST]
    return True
