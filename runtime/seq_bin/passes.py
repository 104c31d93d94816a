"""The SEQ_BIN kernel: an exact filter for a count of steps that weigh 0 or 1, or are barred.

It has the four phases of Petit, Beldiceanu and Lorca (IJCAI 2011), but keeps the whole set of
counts before and after each value where they keep its two ends. A set is a zipper of four
integers until a union shows a gap; then the passes start again with bit sets.
README.md, beside this file, proves where no gap can show.
"""

from __future__ import annotations

import cython

from ...base.errors import LimitError
from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.domain import Domain
    from ..core.ints import Ints, zeros
    from ..core.native import HIGHEST, ONE, as_words, flag, i64, i64s, u64
    from ..core.sequence import Domains
    from .input import Sequence, Weights, domain_of, of_domains
    from .sets import (
        BARRED,
        COUNTED,
        FREE,
        MOST_POSITIONS,
        ZIPPER_WORDS,
        bits_meet,
        clear,
        copy,
        greatest,
        join,
        least,
        make_zero,
        prefer_large_pages,
        sum_meets,
    )
    from .step import Step


class Passes:
    """Filters a sequence of at least one position, any number of times.

    `find_totals` (phases 1 and 2) lists the counts that x can reach in `totals`. The caller
    drops those that it does not want (phase 3), then `prune` (phase 4) records what is left.
    `fewest` and `most` are the extremes that x can reach. `words` is 0 while the sets are zippers,
    and `stride` is the room that one set takes.
    """

    x: Sequence
    step: Step
    words: i64
    stride: i64
    most_values: i64
    most_words: i64
    tallied: flag
    free_bits: u64
    counted_bits: u64
    fewest: i64
    most: i64
    prefixes: Ints
    spare: Ints
    totals: Ints
    following: Ints

    def __init__(self, x: Sequence) -> None:
        if x.length >= MOST_POSITIONS:
            raise LimitError(f"the SEQ_BIN kernel takes fewer than {MOST_POSITIONS:,} positions")
        self.x = x
        self.step = Step(x.weights)
        self.most_values = limit("values")
        self.most_words = limit("graph_size")
        self.prefixes = zeros(0)
        self.spare = zeros(0)
        self.totals = zeros(0)
        self.following = zeros(0)
        self.tallied = x.weights.independent and x.stride == 1
        if self.tallied:
            every: u64 = 0
            for position in range(x.length):
                every |= x.words.data[position]
            for bit in range(64):
                if (every >> bit) & 1:
                    weight: i64 = x.weights.first(x.bit_kinds.data[bit], x.base + bit)
                    self.free_bits |= (ONE << bit) * (weight == FREE)
                    self.counted_bits |= (ONE << bit) * (weight == COUNTED)

    def find_totals(self) -> flag:
        """False if x has no assignment at all."""
        self.totals.size = 0
        if self.tallied:
            return self.tally()
        if not self.x.measure():
            return False
        if self.x.total > self.most_values:
            raise exceeded("values", "the sum of the domain sizes")
        self.prepare(0)
        self.count_prefixes()
        if self.step.gap:
            self.prepare(self.x.length // 64 + 1)
            self.count_prefixes()
        if not self.totals.size:
            return False
        self.fewest = self.totals.data[0]
        self.most = self.totals.data[self.totals.size - 1]
        return True

    def prune(self, reached: i64) -> flag:
        """Given how many totals there were. False if x loses nothing, and nothing is recorded."""
        if not self.step.barred and (self.totals.size == reached or self.has_slack()):
            return False
        if self.tallied:
            return self.prune_tally()
        self.count_suffixes()
        if self.step.gap:
            wanted: Ints = self.totals
            self.totals = zeros(0)
            self.prepare(self.x.length // 64 + 1)
            self.count_prefixes()
            self.totals = wanted
            self.count_suffixes()
        return True

    def has_slack(self) -> flag:
        """Whether two totals in a row are wanted, neither an extreme.

        With no pair barred, a change of one position moves the total by at most 2. So the totals
        through any value come within 2 of both extremes, and never skip two in a row.
        """
        wanted: i64s = self.totals.data
        for k in range(1, self.totals.size):
            if self.fewest < wanted[k - 1] and wanted[k - 1] + 1 == wanted[k] < self.most:
                return True
        return False

    def prepare(self, words: i64) -> flag:
        self.words = words
        self.stride = words if words else ZIPPER_WORDS
        if words and self.x.total > self.most_words // words:
            raise exceeded("graph_size", "the size of the bit sets that these relations need")
        # A union costs far less than an arc of a graph does.
        unions: i64 = self.step.prepare(words, self.x.widest)
        if unions > 10 and self.x.total // 25 > self.most_words // unions:
            raise exceeded("graph_size", "a 25th of the work on pairs of neighbouring values")
        self.spare.reserve(self.stride)
        if self.x.total * self.stride > self.prefixes.capacity:
            self.prefixes.reserve(self.x.total * self.stride)
            prefer_large_pages(self.prefixes.data, self.prefixes.capacity)
        return True

    def load(self, position: i64) -> i64:
        """Move on: the far layer becomes the near one, and `position` the far one."""
        self.step.near, self.step.far = self.step.far, self.step.near
        return self.x.load(position, self.step.far)

    def count_prefixes(self) -> flag:
        """The counts of the prefixes that end in each value. It has none if all are barred."""
        sets: i64s = self.prefixes.data
        size: i64 = self.load(0)
        self.step.forward = True
        make_zero(self.spare.data, self.words)
        for k in range(size):
            weight: i64 = self.x.weights.first(
                self.step.far.kinds.data[k], self.step.far.values.data[k]
            )
            clear(sets + k * self.stride, self.words)
            if weight == BARRED:
                self.step.barred = True
            else:
                join(sets + k * self.stride, self.spare.data, weight - FREE, self.words)
        for position in range(1, self.x.length):
            before: i64s = sets
            sets += size * self.stride
            size = self.load(position)
            self.step.take(before, sets)
            if self.step.gap:
                return True
        return self.list_totals(sets, size)

    def list_totals(self, sets: i64s, size: i64) -> flag:
        whole: i64s = self.spare.data
        clear(whole, self.words)
        for k in range(size):
            self.step.gap |= join(whole, sets + k * self.stride, 0, self.words)
        self.totals.size = 0
        self.totals.reserve(self.x.length + 1)
        for total in range(self.x.length + 1):
            self.totals.data[self.totals.size] = total
            if self.words:
                self.totals.size += (whole[total >> 6] >> (total & 63)) & 1
            else:
                self.totals.size += least(whole, total & 1) <= total <= greatest(whole, total & 1)
        return True

    def start_suffixes(self, last: i64s) -> flag:
        """Put the empty suffix's set in `last`.

        For zippers, `following[k]` becomes the least wanted total from k on, of k's parity.
        """
        words: i64 = self.words
        if words:
            clear(last, words)
            for k in range(self.totals.size):
                as_words(last)[self.totals.data[k] >> 6] |= ONE << (self.totals.data[k] & 63)
        else:
            make_zero(last, words)
            self.following.reserve(self.x.length + 3)
            following: i64s = self.following.data
            for k in range(self.x.length + 3):
                following[k] = HIGHEST
            for k in range(self.totals.size):
                following[self.totals.data[k]] = self.totals.data[k]
            for k in range(self.x.length, -1, -1):
                following[k] = min(following[k], following[k + 2])
        return True

    def count_suffixes(self) -> flag:
        """Keep the values where a prefix and a suffix make a wanted total.

        A zipper holds the counts of the suffixes. A bit set holds what they leave for the prefix.
        """
        words: i64 = self.words
        stride: i64 = self.stride
        last: i64s = self.spare.data
        self.start_suffixes(last)
        self.step.forward = False
        before: i64s = self.prefixes.data + self.x.total * stride
        for position in range(self.x.length - 1, -1, -1):
            size: i64 = self.load(position)
            values: i64s = self.step.far.values.data
            after: i64s = self.step.far.sets.data
            before -= size * stride
            if position + 1 < self.x.length:
                self.step.take(self.step.near.sets.data, after)
                if self.step.gap:
                    return True
            else:
                for k in range(size):
                    copy(after + k * stride, last, words)
            kept: i64 = 0
            for k in range(size):
                if (
                    bits_meet(before + k * stride, after + k * stride, words)
                    if words
                    else sum_meets(before + k * stride, after + k * stride, self.following.data)
                ):
                    if kept < k:
                        values[kept] = values[k]
                        self.step.far.kinds.data[kept] = self.step.far.kinds.data[k]
                        copy(after + kept * stride, after + k * stride, words)
                    kept += 1
            self.step.far.values.size = kept
            self.x.keep(position, values, kept, kept == size)
        return True

    def tally(self) -> flag:
        """Where positions are independent, as in AMONG, two sums of words replace the sets."""
        fewest: i64 = 0
        most: i64 = 0
        every: u64 = 0
        for position in range(self.x.length):
            word: u64 = self.x.words.data[position]
            if not word & (self.free_bits | self.counted_bits):
                return False
            fewest += word & self.free_bits == 0
            most += word & self.counted_bits != 0
            every |= word
        self.step.barred = every & ~(self.free_bits | self.counted_bits) != 0
        self.totals.resize(most - fewest + 1)
        for k in range(self.totals.size):
            self.totals.data[k] = fewest + k
        self.fewest = fewest
        self.most = most
        return True

    def prune_tally(self) -> flag:
        """An undecided position loses a side only where the one wanted total is an extreme."""
        undecided: u64 = 0
        if self.totals.data[0] < self.most:
            undecided |= self.free_bits
        if self.totals.data[self.totals.size - 1] > self.fewest:
            undecided |= self.counted_bits
        if not self.step.barred and undecided == self.free_bits | self.counted_bits:
            return False
        for position in range(self.x.length):
            word: u64 = self.x.words.data[position] & (self.free_bits | self.counted_bits)
            if word & self.free_bits and word & self.counted_bits:
                word &= undecided
            as_words(self.x.kept_words.data)[position] = word
        return True


def filter_sequence(
    weights: Weights, x: Domains, count: Domain, offset: i64, scale: i64
) -> tuple[Domain, Domains, bool] | None:
    """The count and x that are left, and whether it took bit sets; None without a solution.

    The count is offset + scale * total, which must fit 64 bits for every total. `scale` is not 0.
    """
    sequence: Sequence = of_domains(weights, x)
    passes: Passes = Passes(sequence)
    if not passes.find_totals():
        return None
    totals: Ints = passes.totals
    reached: i64 = totals.size
    totals.size = 0
    for k in range(reached):
        if count.has(offset + scale * totals.data[k]):
            totals.push(totals.data[k])
    if not totals.size:
        return None
    counts: Ints = zeros(totals.size)
    for k in range(totals.size):
        counts.data[k if scale > 0 else totals.size - 1 - k] = offset + scale * totals.data[k]
    if passes.prune(reached):
        x = sequence.kept()
    return domain_of(counts.data, counts.size), x, passes.words > 0
