"""Expressions evaluated while some registers are unknown: what a spec means, however it is spelt.

A value is a term, `scale * symbol + offset`. Each symbol lies in an interval, and the intervals
make a box. Where a comparison depends on the symbol, the box is split: evaluation goes on in one
half, and the other waits to be run from the start. So `c + 1 <= 3`, `c < 3` and `not 2 < c` all
come out as the same two boxes.
"""

from __future__ import annotations

from collections.abc import Sequence

import cython

from ...base.limits import limit

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ABSOLUTE,
        ADD,
        AND,
        ASK,
        ATTEMPT,
        CHOICE,
        DIVIDE,
        EQUAL,
        FAR,
        FINE,
        LESS,
        LESS_EQUAL,
        LOWEST,
        MAXIMUM,
        MINIMUM,
        MULTIPLY,
        NEGATE,
        NO_VALUE,
        NOT,
        OFFSET,
        OR,
        PLAIN,
        POSITION,
        REGISTER,
        SCALE,
        STEPWISE,
        SUBTRACT,
        SYMBOL,
        TERM,
        UNEQUAL,
        distance,
        flag,
        floor_divide,
        floor_modulo,
        i64,
        i64s,
        memcpy,
        saturated_difference,
        saturated_product,
        saturated_sum,
    )
    from .program import Evaluator, Program


class Entangled(Exception):
    """A symbol is used in a way that needs its value, so the nodes must remember it."""

    def __init__(self, symbol: int) -> None:
        self.symbol = symbol


class Symbolic:
    """Symbols are numbered from 0: the `counters` first, then variables that are not yet read.

    `varying` marks the nodes that read a symbol. Those find their registers in `held`, a term
    each, and the other nodes in `frame`. The position is a symbol too, but it is never split: it
    is `position`, and all that was evaluated would be the same up to `same_until`.
    A method that is given a term may use the words after it.
    """

    evaluator: Evaluator
    varying: Ints
    frame: Ints
    held: Ints
    box: Ints
    pending: Ints
    aside: Ints
    terms: Ints
    counters: i64
    position: i64
    same_until: i64
    scales: Ints  # for each counter, the greatest that arithmetic has given it, or 0
    last_split: i64
    enumerates: flag  # whether one counter whose value is needed may be tried value by value
    enumerated: i64  # that counter, once there is one
    operations: i64

    def __init__(
        self, program: Program, registers: i64, varying: Sequence[int], counters: i64, symbols: i64
    ) -> None:
        self.evaluator = Evaluator(program)
        self.varying = Ints(varying)
        self.frame = zeros(registers)
        self.held = zeros(TERM * registers)
        self.box = zeros(2 * symbols)
        self.pending = Ints()
        self.aside = Ints()
        self.terms = zeros(2 * TERM * (self.varying.size + 4))
        self.counters = counters
        self.scales = zeros(counters)
        self.enumerated = PLAIN

    def next_box(self) -> flag:
        """Take up a box that waits. False if there is none."""
        if self.pending.size == 0:
            return False
        self.pending.size -= self.box.size
        memcpy(self.box.data, self.pending.data + self.pending.size, 8 * self.box.size)
        return True

    def value(self, node: i64, term: i64s) -> flag:
        code: i64s = self.evaluator.nodes + 4 * node
        op: i64 = code[0]
        self.operations += 1
        if not self.varying.data[node] or op == ASK:
            if self.varying.data[node]:  # the only symbol that a relation may read
                self._at_most(POSITION, self.position)
            set_term(term, PLAIN, 0, self.evaluator.value(node, self.frame.data))
        elif op == REGISTER:
            memcpy(term, self.held.data + TERM * code[1], 8 * TERM)
        elif op <= STEPWISE:
            self._unary(code, term)
        elif op >= AND:
            self._choice(code, term)
        else:
            self.value(code[1], term)
            self.value(code[2], term + TERM)
            self.combine(op, term)
        return True

    def holds(self, node: i64, term: i64s) -> flag:
        self._rejoined(node, term)
        return self._is_true(term)

    def pin(self, term: i64s) -> flag:
        """Make a term plain, by narrowing its symbol to one value where that is allowed."""
        symbol: i64 = term[SYMBOL]
        if symbol == PLAIN:
            return True
        known: i64 = self.position if symbol == POSITION else self.box.data[2 * symbol]
        if symbol != POSITION:
            _allow_pieces(self, symbol, 1)
        self._at_most(symbol, known)
        scaled: i64 = self.evaluator._arithmetic(MULTIPLY, term[SCALE], known)
        set_term(term, PLAIN, 0, self.evaluator._arithmetic(ADD, scaled, term[OFFSET]))
        return True

    def combine(self, op: i64, term: i64s) -> flag:
        """Replace a term by the operation on it and the term after it."""
        other: i64s = term + TERM
        self._one_symbol(term, other)
        if MINIMUM <= op <= LESS_EQUAL:
            return self._compare(op, term)
        if (term[SYMBOL] == PLAIN and other[SYMBOL] == PLAIN) or not self._stays_affine(op, term):
            if op == DIVIDE and term[SYMBOL] >= 0 and other[SYMBOL] == PLAIN and other[OFFSET] > 0:
                _pin_quotient(self, term, other[OFFSET])
            self.pin(term)
            self.pin(other)
            term[OFFSET] = self.evaluator._arithmetic(op, term[OFFSET], other[OFFSET])
        return True

    def _unary(self, code: i64s, term: i64s) -> flag:
        op: i64 = code[0]
        before: i64 = self.evaluator.status
        other: i64s = term + TERM
        self.value(code[1], term)
        set_term(other, PLAIN, 0, 0)
        if op == ATTEMPT and self.evaluator.status == NO_VALUE and before == FINE:
            self.evaluator.status = FINE
            set_term(term, PLAIN, 0, 0)
        elif op == NOT:
            set_term(term, PLAIN, 0, not self._is_true(term))
        elif op == NEGATE or (op == ABSOLUTE and not self._ordered(other, term)):
            other[OFFSET] = -1
            self.combine(MULTIPLY, term)
        elif op == STEPWISE:
            table: i64s = self.evaluator.tables + code[2]
            first: i64 = 0
            last: i64 = table[0] - 1
            while first < last:
                middle: i64 = (first + last + 1) >> 1
                other[OFFSET] = table[1 + middle]
                if self._ordered(other, term):
                    first = middle
                else:
                    last = middle - 1
            set_term(term, PLAIN, 0, table[1 + table[0] + first])
        return True

    def _choice(self, code: i64s, term: i64s) -> flag:
        op: i64 = code[0]
        if op == CHOICE:
            return self.value(code[2] if self.holds(code[1], term) else code[3], term)
        if op == OR:
            return self.holds(code[1], term) or self.value(code[2], term)
        if op == AND:
            if self.holds(code[1], term):
                return self._rejoined(code[2], term)
            set_term(term, PLAIN, 0, 0)
            return True
        self.value(code[1], term)
        self.pin(term)
        if 0 <= term[OFFSET] < code[3]:
            return self.value(self.evaluator.tables[code[2] + term[OFFSET]], term)
        term[OFFSET] = self.evaluator._stop(NO_VALUE)
        return True

    def _compare(self, op: i64, term: i64s) -> flag:
        other: i64s = term + TERM
        if op in (MINIMUM, MAXIMUM):
            if self._ordered(term, other) == (op == MAXIMUM):
                memcpy(term, other, 8 * TERM)
        elif op in (EQUAL, UNEQUAL):
            same: flag = self._ordered(term, other) and self._ordered(other, term)
            set_term(term, PLAIN, 0, same == (op == EQUAL))
        elif op == LESS:
            set_term(term, PLAIN, 0, not self._ordered(other, term))
        else:
            set_term(term, PLAIN, 0, self._ordered(term, other))
        return True

    def _stays_affine(self, op: i64, term: i64s) -> flag:
        """Add, subtract or scale, unless the outcome is no term or might overflow."""
        other: i64s = term + TERM
        symbol: i64 = other[SYMBOL] if term[SYMBOL] == PLAIN else term[SYMBOL]
        scale: i64
        offset: i64
        if op == ADD:
            scale, offset = term[SCALE] + other[SCALE], saturated_sum(term[OFFSET], other[OFFSET])
        elif op == SUBTRACT:
            scale = term[SCALE] - other[SCALE]
            offset = saturated_difference(term[OFFSET], other[OFFSET])
        elif op == MULTIPLY and term[SYMBOL] != other[SYMBOL]:
            factor: i64 = term[OFFSET] if term[SYMBOL] == PLAIN else other[OFFSET]
            scale = saturated_product(term[SCALE] + other[SCALE], factor)
            offset = saturated_product(term[OFFSET], other[OFFSET])
        else:
            return False
        if not (-(1 << 20) <= scale <= 1 << 20 and -FAR < offset < FAR):
            return False
        if symbol >= self.counters:
            interval: i64s = self.box.data + 2 * symbol
            if interval[0] < -(FAR >> 20) or interval[1] > FAR >> 20:
                return False
        elif symbol >= 0:  # the explorer holds this against the counter's range, once it is known
            widest: i64 = max(scale, -scale, term[SCALE], -term[SCALE], other[SCALE], -other[SCALE])
            self.scales.data[symbol] = max(self.scales.data[symbol], widest)
        set_term(term, symbol if scale else PLAIN, scale, offset)
        return True

    def _one_symbol(self, first: i64s, second: i64s) -> flag:
        """Pin one of two terms that have different symbols: the one that costs less."""
        if first[SYMBOL] == second[SYMBOL] or PLAIN in (first[SYMBOL], second[SYMBOL]):
            return True
        lower: i64s = first if first[SYMBOL] < second[SYMBOL] else second
        higher: i64s = second if first[SYMBOL] < second[SYMBOL] else first
        if lower[SYMBOL] == POSITION:
            return self.pin(lower)
        return self.pin(higher)

    def _is_true(self, term: i64s) -> flag:
        if term[SYMBOL] == PLAIN:
            return term[OFFSET] != 0
        zero: i64s = term + TERM
        set_term(zero, PLAIN, 0, 0)
        return not (self._ordered(term, zero) and self._ordered(zero, term))

    def _ordered(self, first: i64s, second: i64s) -> flag:
        """Whether first <= second, for terms with no two different symbols."""
        scale: i64 = first[SCALE] - second[SCALE]
        if scale == 0:
            return first[OFFSET] <= second[OFFSET]
        symbol: i64 = second[SYMBOL] if first[SYMBOL] == PLAIN else first[SYMBOL]
        # Only a term that is far from the ends has an offset, so saturation decides nothing.
        if scale > 0:
            most: i64 = saturated_difference(second[OFFSET], first[OFFSET])
            return self._at_most(symbol, floor_divide(most, scale))
        least: i64 = saturated_difference(first[OFFSET], second[OFFSET])
        return least == LOWEST or not self._at_most(symbol, floor_divide(least - 1, -scale))

    def _at_most(self, symbol: i64, bound: i64) -> flag:
        """Whether symbol <= bound. Where that depends, the values above the bound wait."""
        if symbol == POSITION:
            if self.position <= bound:
                self.same_until = min(self.same_until, bound)
            return self.position <= bound
        interval: i64s = self.box.data + 2 * symbol
        if interval[0] <= bound < interval[1]:
            self.pending.extend(self.box.data, self.box.size)
            self.pending.data[self.pending.size - self.box.size + 2 * symbol] = bound + 1
            interval[1] = bound
            self.last_split = symbol
        return interval[1] <= bound

    def _rejoined(self, node: i64, term: i64s) -> flag:
        """A node's value, with the splits undone that made no difference to it.

        Without this, `all(n[v] <= 3 for v in n)` would double the boxes for each cell. After a few
        million operations the rest stay split, so that the caller can count the work and stop.
        """
        waiting: i64 = self.pending.size
        words: i64 = self.box.size
        other: i64s = term + TERM
        self.value(node, term)
        joined: flag = term[SYMBOL] == PLAIN and self.evaluator.status == FINE
        while joined and self.pending.size > waiting and self.operations < 1 << 22:
            self.aside.extend(self.box.data, words)
            self.next_box()
            self.value(node, other)
            self.aside.size -= words
            mine: i64s = self.aside.data + self.aside.size
            seam: i64 = _seam(mine, self.box.data, words)
            joined = seam >= 0 and self.evaluator.status == FINE
            joined = joined and other[SYMBOL] == PLAIN and other[OFFSET] == term[OFFSET]
            if joined:
                self.box.data[seam] = mine[seam]
            else:
                self.evaluator.status = FINE
                self.pending.extend(self.box.data, words)
                memcpy(self.box.data, mine, 8 * words)
        return True


def set_term(term: i64s, symbol: i64, scale: i64, offset: i64) -> None:
    term[SYMBOL], term[SCALE], term[OFFSET] = symbol, scale, offset


@cython.cfunc
def _allow_pieces(machine: Symbolic, symbol: i64, width: i64) -> flag:
    """Raise unless the symbol's interval may be gone through in pieces of that width."""
    interval: i64s = machine.box.data + 2 * symbol
    if interval[0] >= interval[1]:
        return True
    if not machine.enumerates or symbol >= machine.counters:
        raise Entangled(symbol)
    if machine.enumerated != symbol:
        values = int(distance(interval[0], interval[1]))
        if machine.enumerated != PLAIN or values > width * limit("graph_size"):
            raise Entangled(symbol)
        machine.enumerated = symbol
    return True


@cython.cfunc
def _pin_quotient(machine: Symbolic, term: i64s, divisor: i64) -> flag:
    """Make a dividend plain, by narrowing its symbol to the values with its first quotient."""
    symbol: i64 = term[SYMBOL]
    stride: i64 = max(term[SCALE], -term[SCALE])
    _allow_pieces(machine, symbol, max(1, divisor // stride))
    least: i64 = machine.box.data[2 * symbol]
    scaled: i64 = machine.evaluator._arithmetic(MULTIPLY, term[SCALE], least)
    dividend: i64 = machine.evaluator._arithmetic(ADD, scaled, term[OFFSET])
    remainder: i64 = floor_modulo(dividend, divisor)
    room: i64 = divisor - 1 - remainder if term[SCALE] > 0 else remainder
    machine._at_most(symbol, saturated_sum(least, room // stride))
    set_term(term, PLAIN, 0, dividend)
    return True


def _seam(first: i64s, second: i64s, words: i64) -> i64:
    """Where the second box goes on from the first, if the two make one box; otherwise -1."""
    seam: i64 = -1
    for at in range(0, words, 2):
        if first[at] != second[at] or first[at + 1] != second[at + 1]:
            if seam >= 0 or first[at + 1] >= second[at] or first[at + 1] + 1 != second[at]:
                return -1
            seam = at
    return seam
