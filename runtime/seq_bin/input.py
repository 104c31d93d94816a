"""What the SEQ_BIN kernel reads: the weight of each step, and the domains value by value."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import cython

if not cython.compiled:
    from ..core.domain import Domain, from_sorted
    from ..core.ints import Ints, zeros
    from ..core.native import (
        HIGHEST,
        ONE,
        as_bytes,
        as_words,
        distance,
        flag,
        i64,
        i64s,
        popcount,
        trailing_zeros,
        u8,
        u8s,
        u64,
    )
    from ..core.sequence import Domains, packed
    from .sets import BARRED, FREE, UNKNOWN


class Weights:
    """What a pair of neighbours (a, b) adds to the count: 0, 1, or None where it is barred.

    The weight may depend only on the kind of a, the kind of b, and the zone of b - a. Each such
    cell is asked of `weigh` once, when a pair first needs it; `weigh_first` weighs x[0] alone.
    `segments` has (least value, kind) in order, from the least of all integers. `cuts` has the
    least difference of each zone but the first. An `independent` weight ignores a, and is the
    same for x[0].
    """

    kinds: i64
    zones: i64
    independent: flag
    weigh: Callable[[int, int], int | None]
    weigh_first: Callable[[int], int | None]
    starts: Ints
    kind_at: Ints
    zone_ends: Ints
    cell_words: Ints
    firsts: Ints
    cells: u8s

    def __init__(
        self,
        weigh: Callable[[int, int], int | None],
        weigh_first: Callable[[int], int | None],
        segments: list[tuple[int, int]],
        cuts: Iterable[int],
        independent: flag,
    ) -> None:
        self.weigh = weigh
        self.weigh_first = weigh_first
        self.independent = independent
        self.starts = Ints([start for start, _ in segments])
        self.kind_at = Ints([kind for _, kind in segments])
        self.kinds = max(self.kind_at.tolist()) + 1
        # The greatest difference in each zone but the last.
        self.zone_ends = Ints([cut - 1 for cut in cuts])
        self.zones = self.zone_ends.size + 1
        self.cell_words = zeros(self.kinds * self.kinds * self.zones // 8 + 1)
        self.cells = as_bytes(self.cell_words.data)
        self.firsts = zeros(self.kinds)

    def segment(self, value: i64) -> i64:
        first: i64 = 0
        last: i64 = self.starts.size - 1
        while first < last:
            middle: i64 = (first + last + 1) >> 1
            if self.starts.data[middle] <= value:
                first = middle
            else:
                last = middle - 1
        return first

    def learn(self, cell: i64, a: i64, b: i64) -> u8:
        weight = self.weigh(a, b)
        self.cells[cell] = BARRED if weight is None else FREE + bool(weight)
        return self.cells[cell]

    def first(self, kind: i64, value: i64) -> i64:
        if self.firsts.data[kind] == UNKNOWN:
            weight = self.weigh_first(value)
            self.firsts.data[kind] = BARRED if weight is None else FREE + bool(weight)
        return self.firsts.data[kind]


class PositionValues:
    """Room for the values of one position in order, with a kind and a set of counts for each."""

    values: Ints
    kinds: Ints
    sets: Ints

    def __init__(self) -> None:
        self.values = zeros(0)
        self.kinds = zeros(0)
        self.sets = zeros(0)


class Sequence:
    """The domains of x, and what is kept of them: `stride` words each, or intervals in `runs`.

    `total` is the sum of the sizes, held at 2**62, and `widest` the greatest.
    """

    weights: Weights
    given: Domains
    length: i64
    base: i64
    stride: i64
    total: i64
    widest: i64
    words: Ints
    kept_words: Ints
    bit_kinds: Ints
    runs: Ints
    first_run: Ints
    kept_items: list

    def take_words(self, words: Ints, base: i64, stride: i64) -> flag:
        self.length = words.size // stride
        self.stride = stride
        self.base = base
        self.words = words
        self.kept_words = zeros(words.size)
        self.bit_kinds = zeros(64 * stride)
        if self.weights.kinds > 1:
            for bit in range(64 * stride if base <= HIGHEST - 63 else HIGHEST - base + 1):
                segment: i64 = self.weights.segment(base + bit)
                self.bit_kinds.data[bit] = self.weights.kind_at.data[segment]
        return True

    def take_items(self, items: list) -> flag:
        self.length = len(items)
        self.kept_items = list(items)
        self.runs = zeros(0)
        self.first_run = zeros(1)
        domain: Domain
        for domain in items:
            bits: u64 = domain.bits
            while bits:
                self.runs.push(domain.low + trailing_zeros(bits))
                self.runs.push(domain.low + trailing_zeros(bits))
                bits &= bits - 1
            if not domain.bits:
                for low, high in domain.intervals:
                    self.runs.push(low)
                    self.runs.push(high)
            self.first_run.push(self.runs.size // 2)
        return True

    def measure(self) -> flag:
        """Set `total` and `widest`. False if a domain is empty."""
        most: u64 = ONE << 62
        self.total = 0
        self.widest = 0
        for position in range(self.length):
            size: u64 = 0
            if self.words is not None:
                for k in range(self.stride):
                    size += popcount(self.words.data[position * self.stride + k])
            else:
                for run in range(self.first_run.data[position], self.first_run.data[position + 1]):
                    span: u64 = distance(self.runs.data[2 * run], self.runs.data[2 * run + 1])
                    size = min(size + min(span, most) + 1, most)
            if size == 0:
                return False
            self.total = min(size + self.total, most)
            self.widest = max(self.widest, cython.cast(i64, size))
        return True

    def load(self, position: i64, layer: PositionValues) -> i64:
        """List a position's values and kinds in a layer with room for them. Returns how many."""
        values: i64s = layer.values.data
        kinds: i64s = layer.kinds.data
        size: i64 = 0
        if self.words is not None:
            for k in range(self.stride):
                word: u64 = self.words.data[position * self.stride + k]
                while word:
                    bit: i64 = 64 * k + trailing_zeros(word)
                    values[size] = self.base + bit
                    kinds[size] = self.bit_kinds.data[bit]
                    word &= word - 1
                    size += 1
        else:
            starts: Ints = self.weights.starts
            for run in range(self.first_run.data[position], self.first_run.data[position + 1]):
                low: i64 = self.runs.data[2 * run]
                segment: i64 = self.weights.segment(low)
                for offset in range(self.runs.data[2 * run + 1] - low + 1):
                    if segment + 1 < starts.size and starts.data[segment + 1] == low + offset:
                        segment += 1
                    values[size] = low + offset
                    kinds[size] = self.weights.kind_at.data[segment]
                    size += 1
        layer.values.size = size
        return size

    def keep(self, position: i64, values: i64s, count: i64, whole: flag) -> flag:
        """Record what is left of a position; `whole` says that it is all of its domain."""
        if self.words is None:
            item = self.given.items[position] if whole else domain_of(values, count)
            self.kept_items[position] = item
        elif whole:
            for k in range(position * self.stride, (position + 1) * self.stride):
                self.kept_words.data[k] = self.words.data[k]
        else:
            row = as_words(self.kept_words.data) + position * self.stride
            for k in range(self.stride):
                row[k] = 0
            for k in range(count):
                row[(values[k] - self.base) >> 6] |= ONE << ((values[k] - self.base) & 63)
        return True

    def kept(self) -> Domains:
        if self.words is None:
            return Domains(self.kept_items, self.given.columns)
        return packed(self.kept_words, self.base, self.given.columns, self.stride)


def of_words(weights: Weights, words: Ints, base: i64) -> Sequence:
    made: Sequence = Sequence.__new__(Sequence)
    made.weights = weights
    made.take_words(words, base, 1)
    return made


def of_domains(weights: Weights, domains: Domains) -> Sequence:
    made: Sequence = Sequence.__new__(Sequence)
    made.weights = weights
    made.given = domains
    if domains.words is not None:
        made.take_words(domains.words, domains.base, 1)
    elif domains.rows is not None:
        made.take_words(domains.rows, 0, (domains.columns + 63) >> 6)
    else:
        made.take_items(domains.tolist())
    return made


def domain_of(values: i64s, count: i64) -> Domain:
    """From values in increasing order."""
    intervals = []
    start: i64 = 0
    for k in range(count):
        if k + 1 == count or values[k + 1] - 1 != values[k]:
            intervals.append((values[start], values[k]))
            start = k + 1
    return from_sorted(tuple(intervals))
