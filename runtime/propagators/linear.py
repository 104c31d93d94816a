"""Linear constraints. Sums are 128 bits wide, so they never overflow."""

from __future__ import annotations

from collections.abc import Iterable

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import HIGHEST, LOWEST, flag, i32, i64, i64s
    from ..core.wide import (
        clamped,
        greater,
        i128,
        less,
        lesser,
        low_word,
        minus,
        plus,
        product,
        quotient,
        wide,
    )
    from ..engine.engine import Engine, Propagator
    from ..engine.records import (
        ABOVE,
        ANY_OUTCOME,
        BELOW,
        CHEAP,
        EQUAL,
        FAILED,
        LINEAR,
        ON_BOUNDS,
        ON_DOMAIN,
        ON_FIXED,
        STABLE,
        SUBSUMED,
        Records,
    )

OUTCOMES = {
    "<": BELOW,
    "<=": BELOW | EQUAL,
    "==": EQUAL,
    "!=": BELOW | ABOVE,
    ">=": EQUAL | ABOVE,
    ">": ABOVE,
}


class Linear(Propagator):
    """The sum of coefficient × variable, compared with a constant.

    Equality is bounds consistent over the reals, and the other relations are domain consistent.
    With a `control` variable the relation is reified, by the four rules. The variables must
    differ, no coefficient may be 0, and their magnitudes must add up to less than 2**63.

    `least` and `most` bound the sum, and no term can vary by more than `widest`. A long sum of
    small terms keeps its bounds and theirs in cells, so a run costs only the terms that changed.
    """

    coefficients: Ints
    variables: Ints
    control: i64
    sums_cell: i64
    outcomes: i32
    constant: i128
    least: i128
    most: i128
    widest: i128

    def __init__(
        self,
        coefficients: Iterable[int],
        variables: Iterable[int],
        relation: str,
        constant: i64,
        control: i64 = -1,
    ) -> None:
        self.coefficients = Ints(coefficients)
        self.variables = Ints(variables)
        self.outcomes = OUTCOMES[relation]
        self.constant = wide(constant)
        self.control = control
        self.sums_cell = -1
        self.idempotent = True
        self.cost = CHEAP if self.variables.size <= 3 else LINEAR

    def attach(self, engine: Engine) -> flag:
        count: i64 = self.variables.size
        event: i32 = ON_BOUNDS
        if self.control >= 0:
            engine.subscribe(self, self.control, count, ON_FIXED)
            if self.outcomes == EQUAL or self.outcomes == BELOW | ABOVE:
                event = ON_DOMAIN
        elif self.outcomes == BELOW | ABOVE:
            event = ON_FIXED
        magnitude: i128 = wide(0)
        small: flag = True
        for term in range(count):
            engine.subscribe(self, self.variables.data[term], term, event)
            record: Records = engine.variables + self.variables.data[term]
            size: i64 = max(self.coefficients.data[term], -self.coefficients.data[term])
            top: i128 = product(size, record.high)
            self.widest = greater(self.widest, minus(top, product(size, record.low)))
            magnitude = plus(magnitude, greater(top, product(-size, record.low)))
            small &= record.bits != 0
        if count > 8 and small and less(magnitude, wide(HIGHEST // 4)) and event != ON_FIXED:
            self.sums_cell = engine.new_cells(2 + 2 * count, 0)
            self.cost = CHEAP
        return True

    def propagate(self, engine: Engine) -> i32:
        if self.control < 0:
            return self.enforce(engine, self.outcomes)
        if not engine.set_bounds(self.control, 0, 1):
            return FAILED
        if engine.is_fixed(self.control):
            opposite: i32 = ANY_OUTCOME ^ self.outcomes
            return self.enforce(engine, self.outcomes if engine.low(self.control) else opposite)
        self.measure(engine)
        possible: i32 = self.possible(engine)
        if possible & self.outcomes and possible & ~self.outcomes:
            return STABLE
        engine.fix(self.control, (possible & self.outcomes) != 0)
        return SUBSUMED

    def measure(self, engine: Engine) -> flag:
        """Bring `least` and `most` up to date."""
        record: Records
        coefficient: i64
        term: i64
        if self.sums_cell < 0:
            least: i128 = wide(0)
            most: i128 = wide(0)
            for term in range(self.variables.size):
                record = engine.variables + self.variables.data[term]
                coefficient = self.coefficients.data[term]
                lowering: i64 = record.low if coefficient > 0 else record.high
                raising: i64 = record.high if coefficient > 0 else record.low
                least = plus(least, product(coefficient, lowering))
                most = plus(most, product(coefficient, raising))
            self.least = least
            self.most = most
            return True
        cells: i64s = engine.cells.data + self.sums_cell
        low_sum: i64 = cells[0]
        high_sum: i64 = cells[1]
        term = self.next_changed()
        while 0 <= term < self.variables.size:
            record = engine.variables + self.variables.data[term]
            coefficient = self.coefficients.data[term]
            low: i64 = coefficient * (record.low if coefficient > 0 else record.high)
            high: i64 = coefficient * (record.high if coefficient > 0 else record.low)
            if low != cells[2 + 2 * term]:
                low_sum += low - cells[2 + 2 * term]
                engine.store(self.sums_cell + 2 + 2 * term, low)
            if high != cells[3 + 2 * term]:
                high_sum += high - cells[3 + 2 * term]
                engine.store(self.sums_cell + 3 + 2 * term, high)
            term = self.next_changed()
        if low_sum != cells[0]:
            engine.store(self.sums_cell, low_sum)
        if high_sum != cells[1]:
            engine.store(self.sums_cell + 1, high_sum)
        self.least = wide(low_sum)
        self.most = wide(high_sum)
        return True

    def possible(self, engine: Engine) -> i32:
        """The outcomes that the bounds allow. With one variable open, its holes count too."""
        if less(self.constant, self.least):
            return ABOVE
        if less(self.most, self.constant):
            return BELOW
        found: i32 = (BELOW if less(self.least, self.constant) else 0) | EQUAL
        found |= ABOVE if less(self.constant, self.most) else 0
        if found == ANY_OUTCOME and not less(self.widest, minus(self.most, self.least)):
            term: i64 = self.only_open(engine)
            if term >= 0 and not self.can_balance(engine, term):
                return BELOW | ABOVE
        return found

    def enforce(self, engine: Engine, outcomes: i32) -> i32:
        self.measure(engine)
        if outcomes == BELOW | ABOVE:
            if less(self.constant, self.least) or less(self.most, self.constant):
                return SUBSUMED
            if not less(self.least, self.most):
                return FAILED
            term: i64 = self.only_open(engine)
            if term < 0:
                return STABLE
            if self.can_balance(engine, term):
                engine.remove(self.variables.data[term], self.balancing(engine, term))
            return SUBSUMED
        strict: i128 = wide(0 if outcomes & EQUAL else 1)
        ceiling: i128 = minus(self.constant, strict)
        floor: i128 = plus(self.constant, strict)
        for _ in range(16):
            # How far the sum may rise from its least, and fall from its most.
            span: i128 = minus(self.most, self.least)
            rise: i128 = span if outcomes & ABOVE else minus(ceiling, self.least)
            fall: i128 = span if outcomes & BELOW else minus(self.most, floor)
            room: i128 = lesser(rise, fall)
            if less(room, wide(0)):
                return FAILED
            if not less(room, span):
                return SUBSUMED
            if not less(room, self.widest) or not self.narrow(engine, rise, fall):
                return STABLE
            self.change_all()
            self.measure(engine)
        # The bounds creep: let the engine, which counts runs, have its turn.
        engine.schedule(self)
        return STABLE

    def narrow(self, engine: Engine, rise: i128, fall: i128) -> flag:
        """Cut each term to the room it has. True if that moved a bound, and nothing failed."""
        moved: flag = False
        room: i128 = lesser(rise, fall)
        for term in range(self.variables.size):
            record: Records = engine.variables + self.variables.data[term]
            coefficient: i64 = self.coefficients.data[term]
            size: i64 = max(coefficient, -coefficient)
            if less(room, minus(product(size, record.high), product(size, record.low))):
                up: i128 = rise if coefficient > 0 else fall
                down: i128 = fall if coefficient > 0 else rise
                if size != 1:
                    up = quotient(up, size)
                    down = quotient(down, size)
                low: i64 = low_word(greater(minus(wide(record.high), down), wide(record.low)))
                high: i64 = low_word(lesser(plus(wide(record.low), up), wide(record.high)))
                if not engine.set_bounds(self.variables.data[term], low, high):
                    return False
                moved = True
        return moved

    def only_open(self, engine: Engine) -> i64:
        """The one term that is not fixed, or -1."""
        found: i64 = -1
        for term in range(self.variables.size):
            if engine.variables[self.variables.data[term]].bits != 1:
                if found >= 0:
                    return -1
                found = term
        return found

    def can_balance(self, engine: Engine, term: i64) -> flag:
        """Whether a value of the one open term makes the sum equal, which its bounds allow."""
        coefficient: i64 = self.coefficients.data[term]
        record: Records = engine.variables + self.variables.data[term]
        start: i64 = record.low if coefficient > 0 else record.high
        value: i64 = self.balancing(engine, term)
        gained: i128 = minus(product(coefficient, value), product(coefficient, start))
        if less(plus(self.least, gained), self.constant):  # the division left a remainder
            return False
        return engine.contains(self.variables.data[term], value)

    def balancing(self, engine: Engine, term: i64) -> i64:
        coefficient: i64 = self.coefficients.data[term]
        record: Records = engine.variables + self.variables.data[term]
        start: i64 = record.low if coefficient > 0 else record.high
        return low_word(plus(wide(start), quotient(minus(self.constant, self.least), coefficient)))


class Offset(Propagator):
    """first + second == constant if `mirrored`, else first - second == constant.

    Domain consistent, in time linear in the number of intervals.
    """

    first: i64
    second: i64
    mirrored: flag
    constant: i128
    pairs: Ints
    image: Ints

    def __init__(self, first: i64, second: i64, mirrored: flag, constant: i64) -> None:
        self.first = first
        self.second = second
        self.mirrored = mirrored
        self.constant = wide(constant)
        self.pairs = zeros(0)
        self.image = zeros(0)
        self.idempotent = True

    def attach(self, engine: Engine) -> flag:
        engine.subscribe(self, self.first, 0, ON_DOMAIN)
        return engine.subscribe(self, self.second, 1, ON_DOMAIN)

    def propagate(self, engine: Engine) -> i32:
        back: i128 = self.constant if self.mirrored else minus(wide(0), self.constant)
        if not self.project(engine, self.second, self.first, self.constant):
            return FAILED
        self.project(engine, self.first, self.second, back)
        return SUBSUMED if engine.is_fixed(self.first) else STABLE

    def project(self, engine: Engine, source: i64, target: i64, shift: i128) -> flag:
        count: i64 = engine.intervals(source, self.pairs)
        pairs: i64s = self.pairs.data
        self.image.size = 0
        for k in range(count):
            low: i128 = plus(shift, wide(pairs[2 * k]))
            high: i128 = plus(shift, wide(pairs[2 * k + 1]))
            if self.mirrored:
                low = minus(shift, wide(pairs[2 * (count - k) - 1]))
                high = minus(shift, wide(pairs[2 * (count - k) - 2]))
            if not less(wide(HIGHEST), low) and not less(high, wide(LOWEST)):
                self.image.push(clamped(low, LOWEST, HIGHEST))
                self.image.push(clamped(high, LOWEST, HIGHEST))
        return engine.keep_intervals(target, self.image.data, self.image.size // 2)
