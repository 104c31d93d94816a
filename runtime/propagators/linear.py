"""Linear constraints. Sums are 128 bits wide, so they never overflow."""

from __future__ import annotations

from collections.abc import Iterable

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import HIGHEST, LOWEST, distance, flag, i32, i64, i64s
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
        i128,
        product,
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
        self.constant = constant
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
        magnitude: i128 = 0
        small: flag = True
        for term in range(count):
            engine.subscribe(self, self.variables.data[term], term, event)
            record: Records = engine.variables + self.variables.data[term]
            size: i64 = abs(self.coefficients.data[term])
            self.widest = max(self.widest, product(size, record.high) - product(size, record.low))
            magnitude += max(product(size, record.high), -product(size, record.low))
            small &= record.bits != 0
        if count > 8 and small and magnitude < HIGHEST // 4 and event != ON_FIXED:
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
            least: i128 = 0
            most: i128 = 0
            for term in range(self.variables.size):
                record = engine.variables + self.variables.data[term]
                coefficient = self.coefficients.data[term]
                least += product(coefficient, record.low if coefficient > 0 else record.high)
                most += product(coefficient, record.high if coefficient > 0 else record.low)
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
        self.least = low_sum
        self.most = high_sum
        return True

    def possible(self, engine: Engine) -> i32:
        """The outcomes that the bounds allow. With one variable open, its holes count too."""
        if self.least > self.constant:
            return ABOVE
        if self.most < self.constant:
            return BELOW
        found: i32 = (BELOW if self.least < self.constant else 0) | EQUAL
        found |= ABOVE if self.most > self.constant else 0
        if found == ANY_OUTCOME and self.most - self.least <= self.widest:
            term: i64 = self.only_open(engine)
            if term >= 0 and not self.can_balance(engine, term):
                return BELOW | ABOVE
        return found

    def enforce(self, engine: Engine, outcomes: i32) -> i32:
        self.measure(engine)
        if outcomes == BELOW | ABOVE:
            if not self.least <= self.constant <= self.most:
                return SUBSUMED
            if self.least == self.most:
                return FAILED
            term: i64 = self.only_open(engine)
            if term < 0:
                return STABLE
            if self.can_balance(engine, term):
                engine.remove(self.variables.data[term], self.balancing(engine, term))
            return SUBSUMED
        strict: i64 = 0 if outcomes & EQUAL else 1
        for _ in range(16):
            # How far the sum may rise from its least, and fall from its most.
            span: i128 = self.most - self.least
            rise: i128 = span if outcomes & ABOVE else self.constant - strict - self.least
            fall: i128 = span if outcomes & BELOW else self.most - self.constant - strict
            if rise < 0 or fall < 0:
                return FAILED
            if rise >= span and fall >= span:
                return SUBSUMED
            if min(rise, fall) >= self.widest or not self.narrow(engine, rise, fall):
                return STABLE
            self.change_all()
            self.measure(engine)
        # The bounds creep: let the engine, which counts runs, have its turn.
        engine.schedule(self)
        return STABLE

    def narrow(self, engine: Engine, rise: i128, fall: i128) -> flag:
        """Cut each term to the room it has. True if that moved a bound, and nothing failed."""
        moved: flag = False
        room: i128 = min(rise, fall)
        for term in range(self.variables.size):
            record: Records = engine.variables + self.variables.data[term]
            coefficient: i64 = self.coefficients.data[term]
            size: i64 = abs(coefficient)
            width: i128 = distance(record.low, record.high)
            if width * size > room:
                up: i128 = rise if coefficient > 0 else fall
                down: i128 = fall if coefficient > 0 else rise
                if size != 1:
                    up //= size
                    down //= size
                low: i64 = cython.cast(i64, record.high - min(down, width))
                high: i64 = cython.cast(i64, record.low + min(up, width))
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
        if (self.constant - self.least) % self.coefficients.data[term]:
            return False
        return engine.contains(self.variables.data[term], self.balancing(engine, term))

    def balancing(self, engine: Engine, term: i64) -> i64:
        coefficient: i64 = self.coefficients.data[term]
        record: Records = engine.variables + self.variables.data[term]
        start: i64 = record.low if coefficient > 0 else record.high
        return cython.cast(i64, start + (self.constant - self.least) // coefficient)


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
        self.constant = constant
        self.pairs = zeros(0)
        self.image = zeros(0)
        self.idempotent = True

    def attach(self, engine: Engine) -> flag:
        engine.subscribe(self, self.first, 0, ON_DOMAIN)
        return engine.subscribe(self, self.second, 1, ON_DOMAIN)

    def propagate(self, engine: Engine) -> i32:
        back: i128 = self.constant if self.mirrored else -self.constant
        if not self.project(engine, self.second, self.first, self.constant):
            return FAILED
        self.project(engine, self.first, self.second, back)
        return SUBSUMED if engine.is_fixed(self.first) else STABLE

    def project(self, engine: Engine, source: i64, target: i64, shift: i128) -> flag:
        count: i64 = engine.intervals(source, self.pairs)
        pairs: i64s = self.pairs.data
        self.image.size = 0
        for k in range(count):
            low: i128 = shift + pairs[2 * k]
            high: i128 = shift + pairs[2 * k + 1]
            if self.mirrored:
                low = shift - pairs[2 * (count - k) - 1]
                high = shift - pairs[2 * (count - k) - 2]
            if low <= HIGHEST and high >= LOWEST:
                self.image.push(LOWEST if low < LOWEST else cython.cast(i64, low))
                self.image.push(HIGHEST if high > HIGHEST else cython.cast(i64, high))
        return engine.keep_intervals(target, self.image.data, self.image.size // 2)
