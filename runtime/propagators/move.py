"""The propagator of the network's constraints: a move relates its inputs to its outputs.

While the inputs have few combinations it tries them all, which is exact. Otherwise it works on
intervals: outputs get the bounds that the inputs allow, and an input loses each end of its
domain that interval arithmetic refutes.

An overflow is neither a failure nor an error here, as no run may have the values that cause it.
They go only where integers of any size would refute them, and otherwise leave the relation in
doubt, for `OverflowWatch` to settle. A counter that may have left 64 bits "spills": it holds
the end that it passed, and the next relation reads that end as all the values past it.
"""

from __future__ import annotations

from collections.abc import Sequence

import cython

from ...base.errors import Overflow

if not cython.compiled:
    from ..core.intervals import add_interval, merge_intervals, middle_of
    from ..core.ints import Ints, zeros
    from ..core.native import HIGHEST, LOWEST, ONE, distance, flag, i32, i64, i64s, memcpy, u64
    from ..engine.engine import Engine, Propagator
    from ..engine.records import FAILED, LINEAR, ON_DOMAIN, STABLE, SUBSUMED
    from ..machine.bounds import Bounder
    from ..machine.move import Block
    from ..machine.program import Evaluator


class Workspace:
    """What all the constraints of one network share. Unless `complete`, only bounds are safe."""

    evaluator: Evaluator
    bounder: Bounder
    complete: flag
    registers: i64
    frame: Ints
    found: Ints
    values: Ints
    starts: Ints
    digits: Ints
    marks: Ints
    pairs: Ints
    box: Ints
    before: Ints
    collected: list

    def __init__(self, evaluator: Evaluator, bounder: Bounder, complete: flag) -> None:
        self.evaluator = evaluator
        self.bounder = bounder
        self.complete = complete
        self.registers = bounder.frame.size // 2
        self.frame = zeros(self.registers)
        self.before = zeros(2 * self.registers)
        self.found, self.values, self.starts = Ints(), Ints(), Ints()
        self.digits, self.marks, self.pairs, self.box = Ints(), Ints(), Ints(), Ints()
        self.collected = []


class MoveRelation(Propagator):
    """The first `inputs` of `variables` are read. `loads` and `outputs` pair a register with an
    index into `variables`, and `constants` a register with its value. `state` and `letter` are
    the inputs in registers 0 and 1, or -1. `exact` describes the present run, and the trail
    keeps it in `exact_cell`, as a run on small domains says nothing once they are restored.
    So it does with `in_doubt` and `spills`. `spilled` is the `spills` of the relation before."""

    space: Workspace
    block: Block
    variables: Ints
    loads: Ints
    constants: Ints
    outputs: Ints
    inputs: i64
    state: i64
    letter: i64
    crawls: i64
    exact_cell: i64
    doubt_cell: i64
    spill_cell: i64
    earlier_spill_cell: i64
    follower: i64
    signature: flag
    certain: flag
    exact: flag
    in_doubt: flag
    spills: flag
    spilled: flag

    def __init__(
        self,
        space: Workspace,
        block: Block,
        loads: Sequence[tuple[int, int]],
        constants: Sequence[tuple[int, int]],
        outputs: Sequence[tuple[int, int]],
        signature: flag,
    ) -> None:
        """The pairs are (register, the engine's variable), and (register, constant)."""
        self.space, self.block, self.signature = space, block, signature
        self.cost = LINEAR
        self.earlier_spill_cell = self.follower = -1
        index: dict = {}
        self.loads = Ints([w for r, v in loads for w in (r, index.setdefault(v, len(index)))])
        self.inputs = len(index)
        self.outputs = Ints([w for r, v in outputs for w in (r, index.setdefault(v, len(index)))])
        self.variables = Ints(index)
        self.constants = Ints([word for pair in constants for word in pair])
        by_register = dict(loads)
        self.state = index.get(by_register.get(0), -1)
        self.letter = index.get(by_register.get(1), -1)
        space.collected += [Ints() for _ in range(len(space.collected), len(outputs))]

    def is_exact(self, engine: Engine) -> bool:
        return engine.cell(self.exact_cell) != 0

    def follow(self, earlier: MoveRelation) -> None:
        """Once both are posted: this relation reads the counters that `earlier` writes."""
        self.earlier_spill_cell = earlier.spill_cell
        earlier.follower = self.number

    def attach(self, engine: Engine) -> flag:
        self.exact_cell = engine.new_cells(1, 0)
        self.doubt_cell = engine.new_cells(1, 1)
        self.spill_cell = engine.new_cells(1, 1)
        for index in range(self.variables.size):
            engine.subscribe(self, self.variables.data[index], index, ON_DOMAIN)
        return True

    def propagate(self, engine: Engine) -> i32:
        space: Workspace = self.space
        collected: Ints
        for collected in space.collected:
            collected.size = 0
        tuples: u64 = 1
        choices: u64 = 1  # of the state and the letter, which the automaton's size bounds
        for index in range(self.inputs):
            size: u64 = min(engine.size(self.variables.data[index]), ONE << 20)
            tuples = min(tuples * size, ONE << 40)
            if index == self.state or index == self.letter:
                choices *= size
        few: u64 = 65_536 if self.signature else 4_096
        self.in_doubt = self.spills = False
        self.spilled = self.earlier_spill_cell >= 0 and engine.cell(self.earlier_spill_cell) != 0
        self.exact = space.complete and not self.spilled and tuples <= max(few, choices)
        engine.spend(min(tuples, few))
        if not (self._enumerate(engine) if self.exact else self._by_bounds(engine)):
            return FAILED
        self.exact = self.exact and not self.in_doubt
        self._record(engine, self.exact_cell, self.exact)
        self._record(engine, self.doubt_cell, self.in_doubt)
        if self._record(engine, self.spill_cell, self.spills) and self.follower >= 0:
            engine.schedule(engine.propagators[self.follower])
        if self.exact and tuples == 1 and not self.block.nondeterministic:
            return SUBSUMED
        return STABLE

    def _record(self, engine: Engine, cell: i64, value: flag) -> flag:
        """Put a flag on the trail, and tell whether it changed."""
        if engine.cell(cell) == value:
            return False
        engine.store(cell, value)
        return True

    def _list_values(self, engine: Engine, every: flag) -> flag:
        """Put input k's values in `values[starts[k]:starts[k + 1]]`; the state's and letter's
        alone unless `every`."""
        space: Workspace = self.space
        space.values.size = 0
        space.starts.resize(self.inputs + 1)
        for index in range(self.inputs):
            if every or index == self.state or index == self.letter:
                for run in range(engine.intervals(self.variables.data[index], space.pairs)):
                    low: i64 = space.pairs.data[2 * run]
                    for offset in range(space.pairs.data[2 * run + 1] - low + 1):
                        space.values.push(low + offset)
            space.starts.data[index + 1] = space.values.size
        space.marks.resize(0)
        return space.marks.resize(space.values.size)

    def _enumerate(self, engine: Engine) -> flag:
        space: Workspace = self.space
        self._list_values(engine, True)
        space.digits.resize(0)
        space.digits.extend(space.starts.data, self.inputs)
        digits, starts, frame = space.digits.data, space.starts.data, space.frame.data
        frame[0] = 0
        for at in range(0, self.constants.size, 2):
            frame[self.constants.data[at]] = self.constants.data[at + 1]
        supported: flag = False
        while True:
            for at in range(0, self.loads.size, 2):
                frame[self.loads.data[at]] = space.values.data[digits[self.loads.data[at + 1]]]
            if self._has_successor(engine):
                supported = True
                for k in range(self.inputs):
                    space.marks.data[digits[k]] = 1
            index: i64 = 0
            while index < self.inputs and digits[index] + 1 == starts[index + 1]:
                digits[index] = starts[index]
                index += 1
            if index == self.inputs:
                break
            digits[index] += 1
        if not supported:
            return False
        for k in range(self.inputs):
            if not self._keep_marked(engine, k):
                return False
        return self._keep_collected(engine)

    def _has_successor(self, engine: Engine) -> flag:
        """Whether the move leads from `frame` to outputs that fit. All that do are collected."""
        space: Workspace = self.space
        space.found.size = 0
        count: i64 = 0
        fits: flag = False
        try:
            count = self.block.successors(
                space.evaluator, space.frame.data, space.registers, space.found
            )
        except Overflow:
            fits = self._fits_beyond_64_bits(engine)
        for after in range(count):
            if self._fits(engine, space.found.data + after * space.registers):
                fits = True
        return fits

    def _fits(self, engine: Engine, after: i64s) -> flag:
        """Whether the outputs' domains allow this frame. If so, collect its values."""
        space: Workspace = self.space
        outputs = self.outputs.data
        for at in range(0, self.outputs.size, 2):
            value: i64 = after[outputs[at]]
            index: i64 = outputs[at + 1]
            if not engine.contains(self.variables.data[index], value):
                return False
            if index < self.inputs and space.values.data[space.digits.data[index]] != value:
                return False
            if self.variables.size < self.inputs + self.outputs.size // 2:
                for other in range(0, at, 2):
                    if outputs[other + 1] == index and after[outputs[other]] != value:
                        return False
        for at in range(0, self.outputs.size, 2):
            add_interval(space.collected[at >> 1], after[outputs[at]], after[outputs[at]])
        return True

    def _fits_beyond_64_bits(self, engine: Engine) -> flag:
        """Like `_fits`, for the combination in `frame`, which overflows."""
        space: Workspace = self.space
        frame: i64s = space.frame.data
        memcpy(space.before.data, frame, 8 * space.registers)
        memcpy(space.before.data + space.registers, frame, 8 * space.registers)
        fits: flag = self._from(engine, frame[0], frame[1] if self.letter >= 0 else 0, True)
        self.in_doubt = self.in_doubt or fits
        return fits

    def _keep_marked(self, engine: Engine, index: i64) -> flag:
        space: Workspace = self.space
        space.pairs.size = 0
        for at in range(space.starts.data[index], space.starts.data[index + 1]):
            if space.marks.data[at]:
                add_interval(space.pairs, space.values.data[at], space.values.data[at])
        variable: i64 = self.variables.data[index]
        return engine.keep_intervals(variable, space.pairs.data, space.pairs.size // 2)

    def _keep_collected(self, engine: Engine) -> flag:
        for output in range(self.outputs.size // 2):
            pairs: Ints = self.space.collected[output]
            variable: i64 = self.variables.data[self.outputs.data[2 * output + 1]]
            count: i64 = merge_intervals(pairs)
            if not (
                self._narrow(engine, variable, pairs.data[0], pairs.data[1])
                if count == 1 and not self.exact
                else engine.keep_intervals(variable, pairs.data, count)
            ):
                return False
        return True

    def _by_bounds(self, engine: Engine) -> flag:
        space: Workspace = self.space
        self._list_values(engine, False)
        space.box.resize(2 * self.inputs)
        self._reset_box(engine, 0, self.inputs)
        open_inputs: i64 = 0
        last_open: i64 = 0
        for index in range(self.inputs):
            if not engine.is_fixed(self.variables.data[index]):
                open_inputs += 1
                last_open = index
        if self.signature and open_inputs == 1:
            return self._split(engine, last_open) and self._keep_collected(engine)
        if not self._possible(engine, True):
            return False
        return self._shave_all(engine, 0, self.inputs) and self._keep_collected(engine)

    def _split(self, engine: Engine, index: i64) -> flag:
        """Halve the one open input until each piece has one letter: exact where pieces are few."""
        space: Workspace = self.space
        variable: i64 = self.variables.data[index]
        pending: Ints = Ints()
        kept: Ints = Ints()
        patience: i64 = 4_096 + engine.intervals(variable, pending)
        self.exact = space.complete
        while pending.size:
            pending.size -= 2
            low: i64 = pending.data[pending.size]
            high: i64 = pending.data[pending.size + 1]
            if not self._within(engine, index, low, high):
                continue
            patience -= 1
            if self.certain or patience < 0 or low == high:
                self.exact = self.exact and self.certain
                self._possible(engine, True)
                add_interval(kept, low, high)
            else:
                for end in (low, middle_of(low, high), middle_of(low, high) + 1, high):
                    pending.push(end)
        if patience < 0:  # two of these on one variable would wake each other for every few values
            self.crawls += 64
            if self.crawls > 256:
                return kept.size > 0
        return engine.keep_intervals(variable, kept.data, merge_intervals(kept))

    def _shave_all(self, engine: Engine, first: i64, end: i64) -> flag:
        """By halves, so that a wide window with slack takes a few trials, not some per input."""
        if end - first > 4:
            middle: i64 = (first + end) // 2
            return self._hold_together(engine, first, end) or (
                self._shave_all(engine, first, middle) and self._shave_all(engine, middle, end)
            )
        for index in range(first, end):
            listed: flag = index == self.state or index == self.letter
            if not (self._keep_marked(engine, index) if listed else self._shave(engine, index)):
                return False
        return True

    def _hold_together(self, engine: Engine, first: i64, end: i64) -> flag:
        """Whether these inputs pass `_shave`'s trials all at once, and so would each alone."""
        if first <= self.state < end or first <= self.letter < end:
            return False
        box: i64s = self.space.box.data
        rank: i64 = 0
        more: flag = True
        holds: flag = True
        while more and holds:
            more = False
            for index in range(first, end):
                low: i64 = engine.low(self.variables.data[index])
                high: i64 = engine.high(self.variables.data[index])
                last_rank: i64 = high - low if _is_tried_by_value(low, high) else 1
                box[2 * index] = box[2 * index + 1] = low + rank if rank < last_rank else high
                more = more or rank < last_rank
            holds = self._possible(engine, False)
            rank += 1
        self._reset_box(engine, first, end)
        return holds

    def _shave(self, engine: Engine, index: i64) -> flag:
        variable: i64 = self.variables.data[index]
        low: i64 = engine.low(variable)
        high: i64 = engine.high(variable)
        if low == high:
            return True
        if _is_tried_by_value(low, high):
            for offset in range(high - low + 1):
                value: i64 = low + offset
                refuted: flag = not self._within(engine, index, value, value)
                if refuted and not engine.remove(variable, value):
                    return False
        else:
            # The longest prefix that is refuted as a whole, and then the longest suffix.
            inner: i64 = low if self._within(engine, index, low, low) else high
            while low < inner:
                middle: i64 = middle_of(low, inner)
                if self._within(engine, index, low, middle):
                    inner = middle
                else:
                    low = middle + 1
            inner = high if self._within(engine, index, high, high) else low
            while inner < high:
                middle = middle_of(inner, high) + 1
                if self._within(engine, index, middle, high):
                    inner = middle
                else:
                    high = middle - 1
            if not self._narrow(engine, variable, low, high):
                return False
        return self._reset_box(engine, index, index + 1)

    def _reset_box(self, engine: Engine, first: i64, end: i64) -> flag:
        """Give these inputs their variables' bounds."""
        for index in range(first, end):
            self.space.box.data[2 * index] = engine.low(self.variables.data[index])
            self.space.box.data[2 * index + 1] = engine.high(self.variables.data[index])
        return True

    def _narrow(self, engine: Engine, variable: i64, low: i64, high: i64) -> flag:
        """Set bounds, but give up on ones that crawl, as in a < b < a over 10**18 values."""
        old: u64 = distance(engine.low(variable), engine.high(variable))
        low, high = max(low, engine.low(variable)), min(high, engine.high(variable))
        if low <= high and old > 10_000 and 0 < old - distance(low, high) < old >> 8:
            self.crawls += 1
            if self.crawls > 256:
                return True
        return engine.set_bounds(variable, low, high)

    def _within(self, engine: Engine, index: i64, low: i64, high: i64) -> flag:
        self.space.box.data[2 * index] = low
        self.space.box.data[2 * index + 1] = high
        return self._possible(engine, False)

    def _possible(self, engine: Engine, collect: flag) -> flag:
        """Whether the box of inputs may have a support. `collect` finds all, and marks them."""
        space: Workspace = self.space
        lows, highs = space.bounder.lows, space.bounder.highs
        for at in range(0, self.constants.size, 2):
            lows[self.constants.data[at]] = self.constants.data[at + 1]
            highs[self.constants.data[at]] = self.constants.data[at + 1]
        for at in range(0, self.loads.size, 2):
            lows[self.loads.data[at]] = space.box.data[2 * self.loads.data[at + 1]]
            highs[self.loads.data[at]] = space.box.data[2 * self.loads.data[at + 1] + 1]
        memcpy(space.before.data, lows, 16 * space.registers)
        if self.state < 0:
            return self._from(engine, 0, 0, collect)
        starts, values = space.starts.data, space.values.data
        first_letter: i64 = starts[self.letter] if self.letter >= 0 else starts[self.state]
        letters: i64 = starts[self.letter + 1] - first_letter if self.letter >= 0 else 1
        found: flag = False
        for state in range(starts[self.state], starts[self.state + 1]):
            for letter in range(first_letter, first_letter + letters):
                value: i64 = values[letter] if self.letter >= 0 else 0
                if self._from(engine, values[state], value, collect):
                    if not collect:
                        return True
                    found = True
                    space.marks.data[state] = 1
                    space.marks.data[letter if self.letter >= 0 else state] = 1
        return found

    def _from(self, engine: Engine, state: i64, letter: i64, collect: flag) -> flag:
        """Try the rules of one state and letter on the box in `before`."""
        space: Workspace = self.space
        block: Block = self.block
        bounder: Bounder = space.bounder
        found: flag = False
        bounder.overflowed = self.spilled
        for choice in range(block.find(state, letter), block.find(state, letter + 1)):
            rule: i64 = block.choices.data[2 * choice + 1]
            memcpy(bounder.lows, space.before.data, 16 * space.registers)
            bounder.partial = False
            bounder.saturated = False
            sure: flag = True
            if block.rules.data[4 * rule + 1] >= 0:
                bounder.bound(block.rules.data[4 * rule + 1])
                if bounder.low == 0 and bounder.high == 0:
                    continue
                sure = bounder.low > 0 or bounder.high < 0
            fits: flag = block.apply_to_box(bounder, rule)
            self.certain = sure and not bounder.partial and not bounder.saturated
            for at in range(0, self.outputs.size, 2):
                register: i64 = self.outputs.data[at]
                variable: i64 = self.variables.data[self.outputs.data[at + 1]]
                low: i64 = bounder.lows[register]
                fits = fits and engine.meets(variable, low, bounder.highs[register])
                self.certain = self.certain and low == bounder.highs[register]
            if fits and not collect:
                return True
            for at in range(0, self.outputs.size if fits else 0, 2):
                register = self.outputs.data[at]
                add_interval(
                    space.collected[at >> 1], bounder.lows[register], bounder.highs[register]
                )
            if fits and bounder.overflowed:
                self._doubt(engine)
            found = found or fits
            if sure and not block.nondeterministic:
                break
        return found

    def _doubt(self, engine: Engine) -> None:
        """The bounder's box holds the outputs of a rule that may apply, and may overflow."""
        bounder: Bounder = self.space.bounder
        self.in_doubt = True
        for at in range(0, self.outputs.size, 2):
            register: i64 = self.outputs.data[at]
            variable: i64 = self.variables.data[self.outputs.data[at + 1]]
            if (
                max(bounder.lows[register], engine.low(variable)) == LOWEST
                or min(bounder.highs[register], engine.high(variable)) == HIGHEST
            ):
                self.spills = True


def _is_tried_by_value(low: i64, high: i64) -> flag:
    """Whether shaving tries each value of this range, and not just its ends."""
    return distance(low, high) < 32
