"""Domain: an immutable set of 64-bit integers, kept as intervals."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from itertools import chain, islice
from operator import index
from typing import Any, SupportsIndex

import cython

from ...base.errors import ArgumentError, LimitError
from ...base.limits import exceeded, limit
from ...base.scalars import plain

if not cython.compiled:
    from .native import (
        HIGHEST,
        LOWEST,
        ONE,
        bits_between,
        distance,
        flag,
        i32,
        i64,
        leading_zeros,
        popcount,
        small_integer,
        trailing_zeros,
        u64,
    )

Interval = tuple[int, int]


class Domain:
    """An immutable set of integers, iterated in order. It equals a `set` of the same values.

    `Domain(values)` takes an int, a range (never enumerated) or any iterable of ints.
    """

    # Where high - low < 64, bit k of `bits` stands for low + k and `spans` is filled on demand.
    # Otherwise `bits` is 0. An empty domain has low > high.
    low: i64
    high: i64
    bits: u64
    spans: tuple | None
    hashed: int

    def __init__(self, values: Any = ()) -> None:
        if self.spans is not None or self.bits:
            raise TypeError("a Domain cannot be changed")
        self.take(_intervals_of(values))

    def take(self, intervals: tuple) -> flag:
        self.spans = intervals
        self.low = intervals[0][0] if intervals else 0
        self.high = intervals[len(intervals) - 1][1] if intervals else -1
        if intervals and distance(self.low, self.high) < 64:
            self.bits = self.word(self.low)
        return True

    @staticmethod
    def between(low: SupportsIndex, high: SupportsIndex) -> Domain:
        """The values from `low` to `high`, both included."""
        return Domain.from_intervals([(low, high)])

    @staticmethod
    def from_intervals(intervals: Iterable[tuple[SupportsIndex, SupportsIndex]]) -> Domain:
        """The union of (low, high) pairs, in any order."""
        try:
            pairs = sorted([(as_integer(low), as_integer(high)) for low, high in intervals])
        except (TypeError, ValueError):
            raise ArgumentError(f"expected (low, high) pairs, not {_brief(intervals)}") from None
        return from_sorted(_merged(pairs))

    @property
    def intervals(self) -> tuple[Interval, ...]:
        """The maximal runs of values, as (low, high) pairs in order."""
        if self.spans is None:
            starts: u64 = self.bits & ~(self.bits << 1)
            ends: u64 = self.bits & ~(self.bits >> 1)
            runs = []
            while starts:
                runs.append((self.low + trailing_zeros(starts), self.low + trailing_zeros(ends)))
                starts &= starts - 1
                ends &= ends - 1
            self.spans = tuple(runs)
        return self.spans

    @property
    def size(self) -> int:
        """The number of values. Unlike `len`, it may pass 2**63."""
        if self.bits:
            return popcount(self.bits)
        return sum([high - low + 1 for low, high in self.intervals])

    @property
    def min(self) -> int:
        if not self:
            raise ArgumentError("an empty domain has no least value")
        return self.low

    @property
    def max(self) -> int:
        if not self:
            raise ArgumentError("an empty domain has no greatest value")
        return self.high

    def has(self, value: i64) -> flag:
        if value < self.low or value > self.high:
            return False
        if self.bits:
            return (self.bits >> (value - self.low)) & 1 != 0
        spans: tuple = self.intervals
        first: i64 = 0
        last: i64 = len(spans) - 1
        while first < last:
            middle: i64 = (first + last) // 2
            end: i64 = spans[middle][1]
            if end < value:
                first = middle + 1
            else:
                last = middle
        start: i64 = spans[first][0]
        return start <= value

    def word(self, base: i64) -> u64:
        """The values among base..base + 63, as bits."""
        top: i64 = base + 63 if base <= HIGHEST - 63 else HIGHEST
        if self.high < base or self.low > top:
            return 0
        if self.bits and self.low >= base:
            return self.bits << (self.low - base)
        if self.bits:
            return self.bits >> (base - self.low)
        found: u64 = 0
        low: i64
        high: i64
        for low, high in self.intervals:
            if low <= top and high >= base:
                found |= bits_between(max(low, base) - base, min(high, top) - base)
        return found

    def __contains__(self, value: object) -> bool:
        try:
            return self.has(value if type(value) is int else index(plain(value)))
        except (TypeError, OverflowError):
            return False

    def __bool__(self) -> bool:
        return self.low <= self.high

    def __len__(self) -> int:
        size = self.size
        if size > HIGHEST:
            raise LimitError("this domain has too many values for len(); its .size has them all")
        return size

    def __iter__(self) -> Iterator[int]:
        return chain.from_iterable([range(low, high + 1) for low, high in self.intervals])

    def __reversed__(self) -> Iterator[int]:
        runs = [range(high, low - 1, -1) for low, high in reversed(self.intervals)]
        return chain.from_iterable(runs)

    def __and__(self, other: Any) -> Domain:
        that: Domain = _as_domain(other)
        if self.bits:
            word: u64 = self.bits & that.word(self.low)
            return self if word == self.bits else from_word(self.low, word)
        if that.bits:
            return that & self
        return from_sorted(_common(self.intervals, that.intervals))

    def __or__(self, other: Any) -> Domain:
        return from_sorted(_merged(sorted(self.intervals + _as_domain(other).intervals)))

    def __sub__(self, other: Any) -> Domain:
        that: Domain = _as_domain(other)
        if self.bits:
            return from_word(self.low, self.bits & ~that.word(self.low))
        return from_sorted(_common(self.intervals, _gaps(that.intervals)))

    def __xor__(self, other: Any) -> Domain:
        return (self | other) - (self & other)

    def __rand__(self, other: Any) -> Domain:
        return self & other

    def __ror__(self, other: Any) -> Domain:
        return self | other

    def __rsub__(self, other: Any) -> Domain:
        return _as_domain(other) - self

    def __rxor__(self, other: Any) -> Domain:
        return self ^ other

    def isdisjoint(self, other: Any) -> bool:
        return not self & other

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Domain):
            that: Domain = other
            if self.bits or that.bits:
                return self.bits == that.bits and self.low == that.low
            return self.intervals == that.intervals
        if isinstance(other, Set):
            return self.size == len(other) and all([value in self for value in other])
        return NotImplemented

    def __le__(self, other: Any) -> bool:
        return not self - other

    def __ge__(self, other: Any) -> bool:
        return _as_domain(other) <= self

    def __lt__(self, other: Any) -> bool:
        return self <= other and not self >= other

    def __gt__(self, other: Any) -> bool:
        return self >= other and not self <= other

    def __hash__(self) -> int:
        # A small domain hashes like the frozenset that it equals.
        if not self.hashed:
            self.hashed = hash(frozenset(self) if self.size <= 1024 else self.intervals)
        return self.hashed

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (self.intervals,)

    def __str__(self) -> str:
        """A literal of the language: `{2}`, `{1, 3}`, `0..9`, `{0..9, 20}`."""
        parts = []
        for low, high in self.intervals:
            parts += [f"{low}..{high}"] if high - low > 1 else map(str, range(low, high + 1))
        if len(parts) == 1 and self.low < self.high:
            return parts[0]
        return "{" + ", ".join(parts) + "}"

    def __repr__(self) -> str:
        return str(self)


def from_word(base: i64, word: u64) -> Domain:
    made: Domain = Domain.__new__(Domain)
    if word == 0:
        made.take(())
    else:
        made.low = base + trailing_zeros(word)
        made.high = base + (63 - leading_zeros(word))
        made.bits = word >> trailing_zeros(word)
    return made


def from_sorted(intervals: tuple) -> Domain:
    """From intervals that are in order, not empty, and neither overlap nor touch."""
    made: Domain = Domain.__new__(Domain)
    made.take(intervals)
    return made


def single(value: i64) -> Domain:
    return from_word(value, ONE)


def union(domains: Iterable[Domain]) -> Domain:
    distinct = {domain.intervals for domain in domains}
    return from_sorted(_merged(sorted(chain.from_iterable(distinct))))


def as_integer(value: Any) -> int:
    try:
        number = value if type(value) is int else index(plain(value))
    except TypeError:
        raise ArgumentError(f"{_brief(value)} is not an integer") from None
    if not LOWEST <= number <= HIGHEST:
        shown = number if number.bit_length() < 200 else "the value"
        raise ArgumentError(f"{shown} does not fit in 64 bits")
    return int(number)


def _brief(value: object) -> str:
    import reprlib

    return reprlib.repr(value)


def _restore(intervals: tuple) -> Domain:
    return from_sorted(intervals)


def _as_domain(values: Any) -> Domain:
    return values if isinstance(values, Domain) else Domain(values)


def _intervals_of(values: Any) -> tuple:
    if isinstance(values, Domain):
        return values.intervals
    if isinstance(values, range) and abs(values.step) == 1:
        ends = sorted([values.start, values.stop - values.step])
        return ((as_integer(ends[0]), as_integer(ends[1])),) if values else ()
    if isinstance(values, (str, bytes, dict)):
        raise ArgumentError(f"{_brief(values)} is not an integer, nor a set of integers")
    try:
        items = iter(values)
    except TypeError:
        return ((as_integer(values), as_integer(values)),)
    most = limit("values")
    if isinstance(values, range) and values[most:]:
        raise exceeded("values", "a range with a step, which is kept value by value,")
    listed = list(islice(items, most + 1))
    if len(listed) > most:
        raise exceeded("values", "the number of values in a domain")
    return _runs_of(listed)


def _runs_of(listed: list) -> tuple:
    overflowed: i32 = 0
    for position in range(len(listed)):
        item = listed[position]
        if type(item) is int:
            small_integer(item, cython.address(overflowed))
        if type(item) is not int or overflowed:
            listed[position] = _member(item)
    listed.sort()
    runs = []
    start: i64 = 0
    for position in range(1, len(listed) + 1):
        if position == len(listed) or distance(listed[position - 1], listed[position]) > 1:
            runs.append((listed[start], listed[position - 1]))
            start = position
    return tuple(runs)


def _member(value: Any) -> int:
    value = plain(value)
    if isinstance(value, bool):
        raise ArgumentError(
            f"{value} is not a value of a domain. A mask is a two-dimensional NumPy array"
        )
    return as_integer(value)


def _merged(pairs: list) -> tuple:
    runs: list = []
    last: i64 = -1
    for low, high in pairs:
        if low > high:
            continue
        if last < 0 or low > runs[last][1] + 1:
            runs.append((low, high))
            last += 1
        elif high > runs[last][1]:
            runs[last] = (runs[last][0], high)
    return tuple(runs)


def _common(first: tuple, second: tuple) -> tuple:
    runs = []
    i: i64 = 0
    j: i64 = 0
    while i < len(first) and j < len(second):
        low = max(first[i][0], second[j][0])
        high = min(first[i][1], second[j][1])
        if low <= high:
            runs.append((low, high))
        if first[i][1] < second[j][1]:
            i += 1
        else:
            j += 1
    return tuple(runs)


def _gaps(intervals: tuple) -> tuple:
    starts = [LOWEST] + [high + 1 for _, high in intervals]
    ends = [low - 1 for low, _ in intervals] + [HIGHEST]
    return tuple([(low, high) for low, high in zip(starts, ends, strict=True) if low <= high])


Set.register(Domain)  # pyright: ignore[reportAttributeAccessIssue]

EMPTY = Domain()
EVERYTHING = Domain.between(LOWEST, HIGHEST)
