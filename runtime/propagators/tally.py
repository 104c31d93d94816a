"""Counting the steps that hit, in constant time for each change."""

from __future__ import annotations

from collections.abc import Sequence

import cython

if not cython.compiled:
    from ..core.ints import Ints
    from ..core.native import (
        ALL,
        ONE,
        as_words,
        bits_between,
        flag,
        i32,
        i64,
        i64s,
        trailing_zeros,
        u64,
    )
    from ..engine.engine import Engine, Propagator
    from ..engine.records import (
        CHEAP,
        EITHER,
        FAILED,
        FORCED,
        HIT,
        MISS,
        ON_DOMAIN,
        OPEN,
        POSSIBLE,
        STABLE,
        SUBSUMED,
        SURE,
        values_from,
    )


class Tally(Propagator):
    """From `least` to `most` steps hit. `total`, unless it is -1, is their number plus `offset`.

    Domain consistent. A step reads the next one or two `variables`, which must all differ, and
    whose values lie within 64 of their `bases`. Bit b of `hits[a]` says whether the a-th value of
    the first and the b-th of the last make a hit. With one variable there is only `hits[0]`.
    """

    variables: Ints
    hits: Ints
    width: i64
    steps: i64
    total: i64
    offset: i64
    least: i64
    most: i64
    first_base: i64
    last_base: i64
    first_cell: i64

    def __init__(
        self,
        variables: Ints,
        bases: Sequence[int],
        hits: Ints,
        least: i64,
        most: i64,
        total: i64 = -1,
        offset: i64 = 0,
    ) -> None:
        self.variables = variables
        self.hits = hits
        self.width = len(bases)
        self.steps = self.variables.size // self.width
        self.first_base = bases[0]
        self.last_base = bases[self.width - 1]
        self.least = least
        self.most = most
        self.total = total
        self.offset = offset
        self.idempotent = True
        self.cost = CHEAP

    def attach(self, engine: Engine) -> flag:
        self.first_cell = engine.new_cells(OPEN + (self.steps >> 6) + 1, ALL)
        cells: i64s = engine.cells.data + self.first_cell
        cells[SURE] = cells[FORCED] = 0
        cells[POSSIBLE] = self.steps
        cells[OPEN + (self.steps >> 6)] = bits_between(0, self.steps & 63) >> 1
        for k in range(self.variables.size):
            engine.subscribe(self, self.variables.data[k], k // self.width, ON_DOMAIN)
        if self.total >= 0:
            engine.subscribe(self, self.total, self.steps, ON_DOMAIN)
        return True

    def propagate(self, engine: Engine) -> i32:
        if not self.settle_changed(engine):
            return FAILED
        cells: i64s = engine.cells.data + self.first_cell
        sure: i64 = cells[SURE]
        possible: i64 = cells[POSSIBLE]
        low: i64 = max(sure, self.least)
        high: i64 = min(possible, self.most)
        if low > high:
            return FAILED
        if self.total >= 0:
            if not engine.set_bounds(self.total, low + self.offset, high + self.offset):
                return FAILED
            low = engine.variables[self.total].low - self.offset
            high = engine.variables[self.total].high - self.offset
        if low == sure and high == possible and (self.total < 0 or low == high):
            return SUBSUMED
        if cells[FORCED] or (high > sure and low < possible):
            return STABLE
        engine.store(self.first_cell + FORCED, MISS if high == sure else HIT)
        self.change_all()
        for k in range(self.last_changed + 1):
            self.changed[k] &= cells[OPEN + k]
        return self.propagate(engine)

    def settle_changed(self, engine: Engine) -> flag:
        """Count the changed steps that have one outcome left. False if one cannot be forced."""
        cells: i64s = engine.cells.data + self.first_cell
        sure: i64 = cells[SURE]
        possible: i64 = cells[POSSIBLE]
        forced: i32 = cells[FORCED]
        step: i64 = self.next_changed()
        while step >= 0:
            bit: u64 = ONE << (step & 63)
            if cells[OPEN + (step >> 6)] & bit:
                if forced and not self.force(engine, step, forced):
                    return False
                outcomes: i32 = self.outcomes(engine, step)
                if outcomes != EITHER:
                    sure += outcomes == HIT
                    possible -= outcomes == MISS
                    engine.store(
                        self.first_cell + OPEN + (step >> 6), cells[OPEN + (step >> 6)] ^ bit
                    )
            step = self.next_changed()
        if sure != cells[SURE]:
            engine.store(self.first_cell + SURE, sure)
        if possible != cells[POSSIBLE]:
            engine.store(self.first_cell + POSSIBLE, possible)
        return True

    def outcomes(self, engine: Engine, step: i64) -> i32:
        """MISS, HIT or EITHER: what the step's values allow."""
        own: i64s = self.variables.data + step * self.width
        last: u64 = values_from(engine.variables + own[self.width - 1], self.last_base)
        first: u64 = 1
        if self.width == 2:
            first = values_from(engine.variables + own[0], self.first_base)
        hitting: u64 = 0
        missing: u64 = 0
        while first:
            row: u64 = as_words(self.hits.data)[trailing_zeros(first)]
            hitting |= row
            missing |= ~row
            first &= first - 1
        return HIT * ((hitting & last) != 0) | MISS * ((missing & last) != 0)

    def force(self, engine: Engine, step: i64, outcome: i32) -> flag:
        """Keep the values of a step that can give this outcome."""
        own: i64s = self.variables.data + step * self.width
        flip: u64 = ALL if outcome == MISS else 0
        if self.width == 1:
            return engine.keep_word(own[0], self.last_base, self.hits.data[0] ^ flip)
        first: u64 = values_from(engine.variables + own[0], self.first_base)
        last: u64 = values_from(engine.variables + own[1], self.last_base)
        kept_first: u64 = 0
        kept_last: u64 = 0
        rest: u64 = first
        while rest:
            partners: u64 = (as_words(self.hits.data)[trailing_zeros(rest)] ^ flip) & last
            if partners:
                kept_first |= rest & -rest
                kept_last |= partners
            rest &= rest - 1
        if kept_first != first and not engine.keep_word(own[0], self.first_base, kept_first):
            return False
        return kept_last == last or engine.keep_word(own[1], self.last_base, kept_last)
