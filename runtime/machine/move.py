"""A block is one move of an automaton: its start, a step of a scan, or the final `$` step."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import cython

from ...base.errors import overflow

if not cython.compiled:
    from ..core.ints import Ints
    from ..core.native import ADD, SUBTRACT, add_overflows, flag, i64, i64s, subtract_overflows
    from .bounds import Bounder
    from .program import Evaluator


class Block:
    """Register 0 of a frame is the state. `letter` is the node that gives the letter, or -1.

    A state's `choices` are (letter, rule) pairs, sorted. A rule is (target, guard or -1, first
    update, end of its updates). An update is (register, index or -1, sign, value): it changes
    `register + index`, assigning where the sign is 0 and otherwise adding or subtracting.
    A state's `dead` registers cannot matter any more.
    """

    letter: i64
    nondeterministic: flag
    first_choice: Ints
    choices: Ints
    rules: Ints
    updates: Ints
    first_dead: Ints
    dead: Ints

    def __init__(
        self, letter: i64, rules: Sequence[Any], dead: Sequence[Sequence[int]], several: flag
    ) -> None:
        """`rules` are (source, letters, target, guard, updates), by priority."""
        self.letter = letter
        self.nondeterministic = several
        self.rules = Ints()
        self.updates = Ints()
        by_state: list = [[] for _ in dead]
        for number, (source, letters, target, guard, updates) in enumerate(rules):
            by_state[source] += [(one, number) for one in letters]
            for word in (target, guard, self.updates.size, self.updates.size + 4 * len(updates)):
                self.rules.push(word)
            for update in updates:
                for word in update:
                    self.updates.push(word)
        self.first_choice = Ints([0])
        self.choices = Ints()
        self.first_dead = Ints([0])
        self.dead = Ints()
        for pairs, registers in zip(by_state, dead, strict=True):
            for one, number in sorted(pairs):
                self.choices.push(one)
                self.choices.push(number)
            self.first_choice.push(self.choices.size // 2)
            for register in registers:
                self.dead.push(register)
            self.first_dead.push(self.dead.size)

    def find(self, state: i64, letter: i64) -> i64:
        """The first choice of the state whose letter is not below `letter`."""
        first: i64 = self.first_choice.data[state]
        last: i64 = self.first_choice.data[state + 1]
        while first < last:
            middle: i64 = (first + last) >> 1
            if self.choices.data[2 * middle] < letter:
                first = middle + 1
            else:
                last = middle
        return first

    def next_rule(self, evaluator: Evaluator, frame: i64s, letter: i64, cursor: i64s) -> i64:
        """The next rule that applies, from the choice `cursor[0]` on; -1 if there is none."""
        end: i64 = self.first_choice.data[frame[0] + 1]
        while cursor[0] < end and self.choices.data[2 * cursor[0]] == letter:
            rule: i64 = self.choices.data[2 * cursor[0] + 1]
            cursor[0] += 1
            guard: i64 = self.rules.data[4 * rule + 1]
            if guard < 0:
                return rule
            holds: i64 = evaluator.value(guard, frame)
            if (evaluator.status == 0 or evaluator.defined()) and holds:
                return rule
        return -1

    def apply(self, evaluator: Evaluator, rule: i64, frame: i64s) -> flag:
        """Take a rule, in place. False where an update is undefined."""
        fields: i64s = self.rules.data + 4 * rule
        for at in range(fields[2], fields[3], 4):
            update: i64s = self.updates.data + at
            index: i64 = evaluator.value(update[1], frame) if update[1] >= 0 else 0
            value: i64 = evaluator.value(update[3], frame)
            if evaluator.status and not evaluator.defined():
                return False
            if index < 0:
                continue
            cell: i64s = frame + update[0] + index
            if update[2] == 0:
                cell[0] = value
            elif (
                add_overflows(cell[0], value, cell)
                if update[2] > 0
                else subtract_overflows(cell[0], value, cell)
            ):
                raise overflow("a counter")
        frame[0] = fields[0]
        return True

    def forget(self, frame: i64s) -> None:
        """Clear the dead registers, so that nodes which differ only there are one."""
        for at in range(self.first_dead.data[frame[0]], self.first_dead.data[frame[0] + 1]):
            frame[self.dead.data[at]] = 0

    def step(self, evaluator: Evaluator, frame: i64s) -> flag:
        """Take the first rule that applies, in place. False where the run dies."""
        letter: i64 = evaluator.value(self.letter, frame)
        if evaluator.status and not evaluator.defined():
            return False
        cursor: i64 = self.find(frame[0], letter)
        rule: i64 = self.next_rule(
            evaluator, frame, letter, cython.cast(i64s, cython.address(cursor))
        )
        if rule < 0 or not self.apply(evaluator, rule, frame):
            return False
        self.forget(frame)
        return True

    def successors(self, evaluator: Evaluator, frame: i64s, size: i64, found: Ints) -> i64:
        """Append each frame that can follow, and count them. `frame` must lie outside `found`."""
        letter: i64 = evaluator.value(self.letter, frame)
        if not evaluator.defined():
            return 0
        count: i64 = 0
        cursor: i64 = self.find(frame[0], letter)
        rule: i64 = self.next_rule(
            evaluator, frame, letter, cython.cast(i64s, cython.address(cursor))
        )
        while rule >= 0:
            found.extend(frame, size)
            after: i64s = found.data + found.size - size
            if self.apply(evaluator, rule, after):
                self.forget(after)
                count += 1
            else:
                found.size -= size
            if not self.nondeterministic:
                break
            rule = self.next_rule(
                evaluator, frame, letter, cython.cast(i64s, cython.address(cursor))
            )
        return count

    def apply_to_box(self, bounder: Bounder, rule: i64) -> flag:
        """Take a rule on the bounder's box, in place. False where an update is never defined."""
        fields: i64s = self.rules.data + 4 * rule
        for at in range(fields[2], fields[3], 4):
            update: i64s = self.updates.data + at
            first: i64 = 0
            last: i64 = 0
            if update[1] >= 0:
                bounder.bound(update[1])
                first, last = bounder.low, bounder.high
            bounder.bound(update[3])
            if first > last or bounder.low > bounder.high:
                return False
            least: i64 = bounder.low
            most: i64 = bounder.high
            for cell in range(update[0] + max(first, 0), update[0] + last + 1):
                if update[2]:
                    op: i64 = ADD if update[2] > 0 else SUBTRACT
                    bounder._binary(op, bounder.lows[cell], bounder.highs[cell], least, most)
                low: i64 = bounder.low
                high: i64 = bounder.high
                # Where the index is not certain, a cell may also stay as it was.
                bounder.lows[cell] = low if first == last else min(low, bounder.lows[cell])
                bounder.highs[cell] = high if first == last else max(high, bounder.highs[cell])
        bounder.lows[0] = fields[0]
        bounder.highs[0] = fields[0]
        return True
