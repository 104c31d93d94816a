"""Constraints in which a variable is an index: element and channel."""

from __future__ import annotations

from collections.abc import Sequence

import cython

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import ONE, as_words, flag, i32, i64, trailing_zeros, u64, u64s
    from ..engine.engine import Engine, Propagator
    from ..engine.records import FAILED, LINEAR, ON_DOMAIN, STABLE, SUBSUMED


class Element(Propagator):
    """table[index] == value, for two different variables. Domain consistent.

    The table is sorted once: `entries` has its different values in order, and `ranks` the place
    of each cell among them. A run visits only the indices that are left, and sorts nothing.
    """

    index: i64
    value: i64
    entries: Ints
    ranks: Ints
    seen: Ints
    pairs: Ints
    kept: Ints

    def __init__(self, index: i64, table: Sequence[int], value: i64) -> None:
        self.index = index
        self.value = value
        ranks = {entry: rank for rank, entry in enumerate(sorted(set(table)))}
        self.entries = Ints(ranks)
        self.ranks = Ints([ranks[entry] for entry in table])
        self.seen = zeros((self.entries.size + 63) >> 6)
        self.pairs = zeros(0)
        self.kept = zeros(0)
        self.idempotent = True
        self.cost = LINEAR

    def attach(self, engine: Engine) -> flag:
        engine.subscribe(self, self.index, 0, ON_DOMAIN)
        return engine.subscribe(self, self.value, 1, ON_DOMAIN)

    def propagate(self, engine: Engine) -> i32:
        if not engine.set_bounds(self.index, 0, self.ranks.size - 1):
            return FAILED
        engine.spend(engine.size(self.index))
        seen: u64s = as_words(self.seen.data)
        self.kept.size = 0
        for run in range(engine.intervals(self.index, self.pairs)):
            for index in range(self.pairs.data[2 * run], self.pairs.data[2 * run + 1] + 1):
                rank: i64 = self.ranks.data[index]
                if engine.contains(self.value, self.entries.data[rank]):
                    seen[rank >> 6] |= ONE << (rank & 63)
                    append_value(self.kept, index)
        if not engine.keep_intervals(self.index, self.kept.data, self.kept.size // 2):
            return FAILED
        self.kept.size = 0
        for k in range(self.seen.size):
            word: u64 = seen[k]
            seen[k] = 0
            while word:
                append_value(self.kept, self.entries.data[64 * k + trailing_zeros(word)])
                word &= word - 1
        engine.keep_intervals(self.value, self.kept.data, self.kept.size // 2)
        return SUBSUMED if engine.is_fixed(self.value) else STABLE


class Channel(Propagator):
    """x[i] == j exactly when y[j] == i. Beside a domain consistent distinct(x), it is so too."""

    variables: Ints
    count: i64

    def __init__(self, x: Sequence[int], y: Sequence[int]) -> None:
        if len(x) != len(y):
            raise ValueError("the two sequences differ in length")
        self.variables = Ints([*x, *y])
        self.count = len(x)
        self.cost = LINEAR

    def attach(self, engine: Engine) -> flag:
        for position in range(self.variables.size):
            engine.subscribe(self, self.variables.data[position], position, ON_DOMAIN)
        return True

    def propagate(self, engine: Engine) -> i32:
        position: i64 = self.next_changed()
        while position >= 0:
            engine.spend(self.count)
            variable: i64 = self.variables.data[position]
            if not engine.set_bounds(variable, 0, self.count - 1):
                return FAILED
            own: i64 = position % self.count
            others = self.variables.data + (self.count if position == own else 0)
            for value in range(self.count):
                if not engine.contains(variable, value) and not engine.remove(others[value], own):
                    return FAILED
            if engine.is_fixed(variable) and not engine.fix(others[engine.low(variable)], own):
                return FAILED
            position = self.next_changed()
        for position in range(self.count):
            if not engine.is_fixed(self.variables.data[position]):
                return STABLE
        return SUBSUMED


def append_value(pairs: Ints, value: i64) -> flag:
    """Add a value that is greater than all those in the intervals."""
    if pairs.size and pairs.data[pairs.size - 1] == value - 1:
        pairs.data[pairs.size - 1] = value
        return True
    pairs.push(value)
    return pairs.push(value)
