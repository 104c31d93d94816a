"""The domains of an engine's variables: exact for any set of 64-bit integers."""

from __future__ import annotations

from collections.abc import Iterable

import cython

if not cython.compiled:
    from ..core.domain import Domain, from_sorted, from_word
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ALL,
        HIGHEST,
        LOWEST,
        ONE,
        bits_between,
        distance,
        flag,
        i32,
        i64,
        i64s,
        leading_zeros,
        memcmp,
        memcpy,
        popcount,
        trailing_zeros,
        u64,
    )
    from .records import ON_BOUNDS, ON_DOMAIN, ON_FIXED, RECORD_WORDS, Records, as_records
    from .trail import Trail


class Store(Trail):
    """Variables by number. No domain is ever empty: what would empty one sets `failed` instead.

    Intervals travel as `pairs`: low, high, low, high, ... in order and without overlap.
    """

    auxiliary: Ints
    own_runs: Ints
    kept_runs: Ints

    def __init__(self) -> None:
        Trail.__init__(self)
        self.auxiliary = Ints()
        self.own_runs = Ints()
        self.kept_runs = Ints()

    def new_variable(self, domain: Domain, auxiliary: flag = False) -> i64:
        """Search finds one completion of the `auxiliary` variables: they add no solutions."""
        variable: i64 = self.variable_count
        self.auxiliary.resize(variable)
        self.auxiliary.push(auxiliary)
        self.records.resize((variable + 1) * RECORD_WORDS)
        self.variables = as_records(self.records.data)
        self.variable_count += 1
        record: Records = self.variables + variable
        record.low = LOWEST
        record.high = HIGHEST
        record.stamp = self.stamp
        record.subscription = -1
        if not self.restrict(variable, domain):
            self.fix(variable, 0)
        return variable

    def domain(self, variable: i64) -> Domain:
        self.check(variable)
        record: Records = self.variables + variable
        if record.bits:
            return from_word(record.low, record.bits)
        count: i64 = self.intervals(variable, self.own_runs)
        pairs: i64s = self.own_runs.data
        return from_sorted(tuple([(pairs[2 * k], pairs[2 * k + 1]) for k in range(count)]))

    def domains(self, variables: Iterable[int]) -> list[Domain]:
        """The domain of each variable. Equal neighbours share one object."""
        found = []
        last: Domain = from_word(0, 0)
        variable: i64
        for variable in variables:
            self.check(variable)
            record: Records = self.variables + variable
            if not record.bits or record.bits != last.bits or record.low != last.low:
                last = self.domain(variable)
            found.append(last)
        return found

    def fingerprint(self, variables: Iterable[int]) -> bytes:
        """Bytes that are the same for two sequences exactly when their domains are."""
        words: Ints = zeros(0)
        variable: i64
        for variable in variables:
            self.check(variable)
            words.push(self.intervals(variable, self.own_runs))
            words.extend(self.own_runs.data, self.own_runs.size)
        return cython.cast(cython.p_char, words.data)[: 8 * words.size]

    def restrict(self, variable: i64, domain: Domain) -> flag:
        self.check(variable)
        if domain.bits:
            return self.keep_word(variable, domain.low, domain.bits)
        pairs: Ints = pairs_of(domain)
        return self.keep_intervals(variable, pairs.data, pairs.size // 2)

    def fail(self) -> flag:
        self.failed = True
        return False

    def check(self, variable: i64) -> flag:
        if not 0 <= variable < self.variable_count:
            raise IndexError(variable)
        return True

    def low(self, variable: i64) -> i64:
        return self.variables[variable].low

    def high(self, variable: i64) -> i64:
        return self.variables[variable].high

    def is_fixed(self, variable: i64) -> flag:
        return self.variables[variable].bits == 1

    def size(self, variable: i64) -> u64:
        """The number of values, or one fewer for the domain of all 2**64."""
        record: Records = self.variables + variable
        if record.bits:
            return popcount(record.bits)
        pairs: i64s = self.arena.data + record.runs + 2
        count: i64 = self.arena.data[record.runs + 1]
        total: u64 = 0
        for k in range(find_run(pairs, count, record.low), count):
            if pairs[2 * k] > record.high:
                break
            total += distance(max(pairs[2 * k], record.low), min(pairs[2 * k + 1], record.high)) + 1
        return total if total else ALL

    def contains(self, variable: i64, value: i64) -> flag:
        return self.meets(variable, value, value)

    def meets(self, variable: i64, low: i64, high: i64) -> flag:
        """Whether some value lies in low..high."""
        return low <= self.variables[variable].high and self.at_least(variable, low) <= high

    def at_least(self, variable: i64, value: i64) -> i64:
        """The least value from `value` on, which must not pass the upper bound."""
        record: Records = self.variables + variable
        if value <= record.low:
            return record.low
        if record.bits:
            return value + trailing_zeros(record.bits >> (value - record.low))
        pairs: i64s = self.arena.data + record.runs + 2
        return max(value, pairs[2 * find_run(pairs, self.arena.data[record.runs + 1], value)])

    def at_most(self, variable: i64, value: i64) -> i64:
        """The greatest value up to `value`, which must not be under the lower bound."""
        record: Records = self.variables + variable
        if value >= record.high:
            return record.high
        if record.bits:
            return value - leading_zeros(record.bits << (63 - (value - record.low)))
        pairs: i64s = self.arena.data + record.runs + 2
        run: i64 = find_run(pairs, self.arena.data[record.runs + 1], value)
        return value if pairs[2 * run] <= value else pairs[2 * run - 1]

    def word(self, variable: i64, base: i64) -> u64:
        """The values among base..base + 63, as bits."""
        record: Records = self.variables + variable
        if not record.bits:
            pairs: i64s = self.arena.data + record.runs + 2
            return word_of_runs(
                pairs, self.arena.data[record.runs + 1], base, record.low, record.high
            )
        if record.low >= base:
            return record.bits << (record.low - base) if distance(base, record.low) < 64 else 0
        return record.bits >> (base - record.low) if distance(record.low, base) < 64 else 0

    def intervals(self, variable: i64, pairs: Ints) -> i64:
        """Make `pairs` hold the maximal runs of values, and return how many there are."""
        record: Records = self.variables + variable
        pairs.size = 0
        if record.bits:
            starts: u64 = record.bits & ~(record.bits << 1)
            ends: u64 = record.bits & ~(record.bits >> 1)
            while starts:
                pairs.push(record.low + trailing_zeros(starts))
                pairs.push(record.low + trailing_zeros(ends))
                starts &= starts - 1
                ends &= ends - 1
            return pairs.size // 2
        runs: i64s = self.arena.data + record.runs + 2
        first: i64 = find_run(runs, self.arena.data[record.runs + 1], record.low)
        count: i64 = find_run(runs, self.arena.data[record.runs + 1], record.high) - first + 1
        pairs.extend(runs + 2 * first, 2 * count)
        pairs.data[0] = record.low
        pairs.data[2 * count - 1] = record.high
        return count

    def set_bounds(self, variable: i64, low: i64, high: i64) -> flag:
        """Keep the values in low..high."""
        record: Records = self.variables + variable
        low = max(low, record.low)
        high = min(high, record.high)
        if low == record.low and high == record.high:
            return True
        if low > high:
            return self.fail()
        if record.bits:
            inside: u64 = bits_between(low - record.low, high - record.low)
            return self.set_bits(variable, record.bits & inside)
        if record.runs:
            low = self.at_least(variable, low)
            high = self.at_most(variable, high)
            if low > high:
                return self.fail()
        if distance(low, high) >= 64:
            return self.change(variable, low, high, 0)
        return self.change(
            variable, low, high, self.word(variable, low) & bits_between(0, high - low)
        )

    def fix(self, variable: i64, value: i64) -> flag:
        return self.set_bounds(variable, value, value)

    def remove(self, variable: i64, value: i64) -> flag:
        record: Records = self.variables + variable
        if value < record.low or value > record.high:
            return True
        if record.bits:
            return self.set_bits(variable, record.bits & ~(ONE << (value - record.low)))
        return self.remove_between(variable, value, value)

    def remove_between(self, variable: i64, low: i64, high: i64) -> flag:
        record: Records = self.variables + variable
        if not self.meets(variable, low, high):
            return True
        if low <= record.low:
            if high >= record.high:
                return self.fail()
            return self.set_bounds(variable, high + 1, HIGHEST)
        if high >= record.high:
            return self.set_bounds(variable, LOWEST, low - 1)
        around = cython.declare(i64[4], [LOWEST, low - 1, high + 1, HIGHEST])  # pyright: ignore
        return self.keep_intervals(variable, around, 2)  # pyright: ignore

    def keep_word(self, variable: i64, base: i64, word: u64) -> flag:
        """Keep the values base + k for which bit k is set."""
        record: Records = self.variables + variable
        if not record.bits:
            word &= self.word(variable, base)
            if not word:
                return self.fail()
            low: i64 = base + trailing_zeros(word)
            high: i64 = base + (63 - leading_zeros(word))
            return self.change(variable, low, high, word >> trailing_zeros(word))
        if record.low >= base:
            word = word >> (record.low - base) if distance(base, record.low) < 64 else 0
        else:
            word = word << (base - record.low) if distance(record.low, base) < 64 else 0
        return self.set_bits(variable, record.bits & word)

    def keep_intervals(self, variable: i64, pairs: i64s, count: i64) -> flag:
        """Keep the values in `count` intervals, which may touch."""
        record: Records = self.variables + variable
        if record.bits:
            word: u64 = word_of_runs(pairs, count, record.low, record.low, record.high)
            return self.set_bits(variable, record.bits & word)
        own_count: i64 = self.intervals(variable, self.own_runs)
        own: i64s = self.own_runs.data
        self.kept_runs.reserve(2 * (own_count + count))
        kept: i64s = self.kept_runs.data
        size: i64 = 0
        i: i64 = 0
        j: i64 = 0
        while i < own_count and j < count:
            low: i64 = max(own[2 * i], pairs[2 * j])
            high: i64 = min(own[2 * i + 1], pairs[2 * j + 1])
            if low <= high:
                if size == 0 or kept[size - 1] != low - 1:
                    kept[size] = low
                    size += 2
                kept[size - 1] = high
            if own[2 * i + 1] < pairs[2 * j + 1]:
                i += 1
            else:
                j += 1
        if size == 0:
            return self.fail()
        if size == 2 * own_count and memcmp(kept, own, size * 8) == 0:
            return True
        low = kept[0]
        high = kept[size - 1]
        if distance(low, high) < 64:
            return self.change(variable, low, high, word_of_runs(kept, size // 2, low, low, high))
        if record.stamp != self.stamp:
            self.remember(variable)
        if size == 2:
            record.runs = 0
            return self.change(variable, low, high, 0)
        if record.runs < self.arena_floor or self.arena.data[record.runs] < size // 2:
            place: i64 = self.arena.size
            self.arena.resize(place + 2 + 2 * size)
            self.arena.data[place] = size
            record.runs = place
        self.arena.data[record.runs + 1] = size // 2
        memcpy(self.arena.data + record.runs + 2, kept, size * 8)
        return self.change(variable, low, high, 0)

    def set_bits(self, variable: i64, bits: u64) -> flag:
        """Narrow a domain that is one word to `bits`, a subset of its own."""
        record: Records = self.variables + variable
        if bits == record.bits:
            return True
        if not bits:
            return self.fail()
        low: i64 = record.low + trailing_zeros(bits)
        high: i64 = record.low + (63 - leading_zeros(bits))
        return self.change(variable, low, high, bits >> trailing_zeros(bits))

    def change(self, variable: i64, low: i64, high: i64, bits: u64) -> flag:
        record: Records = self.variables + variable
        if record.stamp != self.stamp:
            self.remember(variable)
        events: i32 = ON_DOMAIN
        if low != record.low or high != record.high:
            events |= ON_BOUNDS | ON_FIXED if low == high else ON_BOUNDS
        record.low = low
        record.high = high
        record.bits = bits
        return self.notify(variable, events)

    def notify(self, variable: i64, events: i32) -> flag:
        return True


def find_run(pairs: i64s, count: i64, value: i64) -> i64:
    """The first interval that does not end before `value`, or `count`."""
    first: i64 = 0
    while first < count:
        middle: i64 = (first + count) >> 1
        if pairs[2 * middle + 1] < value:
            first = middle + 1
        else:
            count = middle
    return first


def word_of_runs(pairs: i64s, count: i64, base: i64, low: i64, high: i64) -> u64:
    """The values of the intervals that lie in low..high and in base..base + 63, as bits."""
    low = max(low, base)
    high = min(high, base + 63 if base <= HIGHEST - 63 else HIGHEST)
    word: u64 = 0
    if low <= high:
        for k in range(find_run(pairs, count, low), count):
            if pairs[2 * k] > high:
                break
            word |= bits_between(max(pairs[2 * k], low) - base, min(pairs[2 * k + 1], high) - base)
    return word


def pairs_of(domain: Domain) -> Ints:
    pairs: Ints = zeros(0)
    for low, high in domain.intervals:
        pairs.push(low)
        pairs.push(high)
    return pairs
