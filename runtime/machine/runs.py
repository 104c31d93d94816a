"""All the runs of a lowered automaton on fixed values."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import cython

from ...base.errors import overflow

if not cython.compiled:
    from ..core.interner import Interner
    from ..core.ints import Ints, zeros
    from ..core.native import add_overflows, check_signals, flag, i64, i64s
    from .columns import Columns, Feed
    from .move import Block
    from .program import Evaluator, Program

    SCRATCH = 1  # the register LETTER, which only networks use


class Stepper:
    """A block, with a table by state and key (see Columns) that makes most steps free of branches.

    An entry is (target, register, mask, root): the register becomes its own bits within the mask,
    plus that root's value. Where a step is more than that, the target is -1 and the block takes it.
    """

    block: Block
    table: Ints
    keys: i64

    def __init__(self, block: Block, letters: i64, roots: list[int], guards: i64) -> None:
        """`roots` are the nodes that Columns works out: the letter, guards and amounts."""
        states: i64 = block.first_choice.size - 1
        self.block = block
        self.keys = (letters + 1) << guards if roots else 0
        self.table = zeros(4 * states * self.keys)
        last_first = roots[guards:0:-1]
        amounts = {node: number for number, node in enumerate(roots)}
        for state in range(states):
            for key in range(self.keys):
                entry: i64s = self.table.data + 4 * (state * self.keys + key)
                if not self._enter(entry, state, key, last_first, amounts):
                    entry[0] = -1

    def _enter(self, entry: i64s, state: i64, key: i64, guards: list, amounts: dict) -> flag:
        """Fill an entry, if its step is simple. Bit k of the key is that of `guards[k]`."""
        block: Block = self.block
        letter: i64 = (key >> len(guards)) - 1
        for choice in range(block.find(state, letter), block.find(state, letter + 1)):
            rule: i64s = block.rules.data + 4 * block.choices.data[2 * choice + 1]
            if rule[1] >= 0:
                if rule[1] not in guards:
                    return False
                bit: i64 = guards.index(rule[1])
                if not (key >> bit) & 1:
                    continue
            entry[0] = rule[0]
            entry[1] = SCRATCH
            if rule[2] == rule[3]:
                return True
            update: i64s = block.updates.data + rule[2]
            if rule[3] > rule[2] + 4 or update[1] >= 0 or update[2] < 0 or update[3] not in amounts:
                return False
            entry[1] = update[0]
            entry[2] = -update[2]
            entry[3] = amounts[update[3]]
            return True
        return False


class Runs:
    """The distinct frames that are `alive`, of `size` registers each.

    A scan stops short as soon as they are more than `most`.
    """

    evaluator: Evaluator
    frames: Ints
    loads: Ints
    following: Ints
    distinct: Interner
    size: i64
    most: i64
    alive: i64

    def __init__(self, program: Program, size: i64, scalars: Mapping[int, int], most: i64) -> None:
        self.evaluator = Evaluator(program)
        self.frames = zeros(size)
        self.following = zeros(0)
        self.size = size
        self.most = most
        self.alive = 1
        register: i64
        for register, value in scalars.items():
            self.frames.data[register] = value

    def start(self, block: Block) -> None:
        self.alive = block.step(self.evaluator, self.frames.data)

    def scan(self, stepper: Stepper, feeds: Sequence[Feed], columns: Columns, steps: i64) -> None:
        """Make the steps of one scan. `columns` must have been made for these feeds."""
        feed: Feed
        self.loads = Ints([feed.target for feed in feeds])
        while steps and 0 < self.alive <= self.most:
            count: i64 = min(steps, columns.height)
            steps -= count
            number: i64
            for number, feed in enumerate(feeds):
                feed.fill(columns.column(number), count)
            if stepper.block.nondeterministic:
                for row in range(count):
                    if not self._step_all(stepper.block, columns, row):
                        break
            else:
                self.alive = self._follow(stepper, columns, count)
            check_signals()

    def ends(self, block: Block, registers: Sequence[int]) -> list[list[int]]:
        """Take the final step. Gives those registers, for each run that it accepts."""
        found = []
        wanted: Ints = Ints(registers)
        for run in range(self.alive):
            frame: i64s = self.frames.data + run * self.size
            if block.step(self.evaluator, frame):
                found.append([frame[wanted.data[k]] for k in range(wanted.size)])
        return found

    def _follow(self, stepper: Stepper, columns: Columns, count: i64) -> flag:
        """The one run of a deterministic automaton, down the columns. False where it dies."""
        if not columns.evaluate(count):
            return self._one_by_one(stepper.block, columns, count)
        frame: i64s = self.frames.data
        table: i64s = stepper.table.data
        roots: i64s = columns.roots.data
        cells: i64s = columns.cells.data
        keys: i64s = columns.keys
        stride: i64 = 4 * stepper.keys
        state: i64 = frame[0]
        total: i64 = 0
        for row in range(count):
            entry: i64s = table + state * stride + 4 * keys[row]
            if entry[0] >= 0:
                state = entry[0]
                amount: i64 = cells[roots[entry[3]] + row]
                if add_overflows(frame[entry[1]] & entry[2], amount, cython.address(total)):
                    raise overflow("a counter")
                frame[entry[1]] = total
                continue
            frame[0] = state
            self._load(frame, columns, row)
            if not self._take(stepper.block, (keys[row] >> columns.guards) - 1):
                return False
            state = frame[0]
        frame[0] = state
        return True

    def _take(self, block: Block, letter: i64) -> flag:
        """As `Block.step`, where the letter is known."""
        frame: i64s = self.frames.data
        cursor: i64 = block.find(frame[0], letter)
        at: i64s = cython.cast(i64s, cython.address(cursor))
        rule: i64 = block.next_rule(self.evaluator, frame, letter, at)
        return rule >= 0 and block.apply(self.evaluator, rule, frame)

    def _one_by_one(self, block: Block, columns: Columns, count: i64) -> flag:
        for row in range(count):
            self._load(self.frames.data, columns, row)
            if not block.step(self.evaluator, self.frames.data):
                return False
        return True

    def _step_all(self, block: Block, columns: Columns, row: i64) -> flag:
        """One step of every run. False where the scan is to stop."""
        if self.distinct is None:
            self.distinct = Interner(self.size)
        self.distinct.clear(self.size)
        found: Ints = self.following
        for run in range(self.alive):
            frame: i64s = self.frames.data + run * self.size
            self._load(frame, columns, row)
            found.size = 0
            for k in range(block.successors(self.evaluator, frame, self.size, found)):
                self.distinct.number(found.data + k * self.size)
        self.frames, self.distinct.rows = self.distinct.rows, self.frames
        self.alive = self.distinct.count
        check_signals()
        return 0 < self.alive <= self.most

    def _load(self, frame: i64s, columns: Columns, row: i64) -> None:
        cell: i64s = columns.cells.data + row
        for k in range(self.loads.size):
            frame[self.loads.data[k]] = cell[k * columns.height]
