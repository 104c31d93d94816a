"""Domains: the domains of a sequence, read natively from lists and masks, a word per position."""

from __future__ import annotations

from typing import Any

import cython

from .domain import union

if not cython.compiled:
    from .domain import Domain, from_sorted, from_word
    from .ints import Ints, zeros
    from .native import (
        ONE,
        Py_buffer,
        PyBUF_C_CONTIGUOUS,
        PyBuffer_Release,
        PyObject_GetBuffer,
        as_words,
        bits_between,
        distance,
        gather,
        i32,
        i64,
        i64s,
        memcpy,
        scatter,
        small_integer,
        trailing_zeros,
        u8s,
        u64,
        u64s,
    )


class Domains:
    """An immutable sequence of domains.

    Where all values lie within 64 of `base`, the sequence is packed: `words` has one bit set
    per position, and `every` is their union. Otherwise `words` is None. `items` is the same
    sequence as Domain objects, made on demand. `columns` is the width of the mask that the
    sequence came from, or -1. A mask of over 64 columns is kept in `rows`, with as many words
    per position as it needs. Plain integers that cannot be packed are kept in `values`.
    """

    count: i64
    base: i64
    columns: i64
    every: u64
    words: Ints
    rows: Ints
    items: list
    values: Ints

    def __init__(self, domains: list[Domain], columns: i64 = -1) -> None:
        self.items = domains
        self.count = len(domains)
        self.columns = columns
        low: i64 = 0
        high: i64 = -1
        domain: Domain
        for domain in domains:
            if domain.low <= domain.high:
                fresh = low > high
                low = domain.low if fresh else min(low, domain.low)
                high = domain.high if fresh else max(high, domain.high)
        if low > high or distance(low, high) < 64:
            self.base = 0 if low >= 0 and high < 64 else low
            self.words = zeros(self.count)
            for position in range(self.count):
                domain = domains[position]
                as_words(self.words.data)[position] = domain.word(self.base)
                self.every |= as_words(self.words.data)[position]

    def __len__(self) -> int:
        return self.count

    def __reduce__(self) -> tuple[Any, ...]:
        return Domains, (self.tolist(), self.columns)

    @property
    def is_packed(self) -> bool:
        return self.words is not None

    def tolist(self) -> list[Domain]:
        if self.items is None and self.rows is not None:
            stride: i64 = (self.columns + 63) >> 6
            self.items = []
            for position in range(self.count):
                self.items.append(_from_row(as_words(self.rows.data) + position * stride, stride))
        elif self.items is None and self.words is None:
            self.items = [from_word(self.values.data[k], ONE) for k in range(self.count)]
        elif self.items is None:
            # Equal neighbours in a small cache share one object, which bounds the memory.
            recent: list = [None] * 256
            keys: Ints = zeros(256)
            items = []
            for position in range(self.count):
                word: u64 = self.words.data[position]
                slot: i64 = (word ^ (word >> 8) ^ (word >> 16)) & 255
                if recent[slot] is None or as_words(keys.data)[slot] != word:
                    recent[slot] = from_word(self.base, word)
                    as_words(keys.data)[slot] = word
                items.append(recent[slot])
            self.items = items
        return list(self.items)

    def union(self) -> Domain:
        if self.words is not None:
            return from_word(self.base, self.every)
        if self.rows is None:
            return union(self.tolist())
        stride: i64 = (self.columns + 63) >> 6
        every: Ints = zeros(stride)
        for position in range(self.count):
            for k in range(stride):
                every.data[k] |= self.rows.data[position * stride + k]
        return _from_row(as_words(every.data), stride)

    def is_fixed(self) -> bool:
        """Whether each position has exactly one value. If so, `words` or `values` has them."""
        if self.words is not None:
            others: u64 = 0
            for position in range(self.count):
                word: u64 = self.words.data[position]
                others |= (word & (word - 1)) | (word == 0)
            return others == 0
        if self.values is None:
            values: Ints = zeros(0)
            domain: Domain
            for domain in self.tolist():
                if domain.low != domain.high:
                    return False
                values.push(domain.low)
            self.values = values
        return True

    def fixed(self) -> list[int] | None:
        """The value at each position, or None unless each has exactly one."""
        if not self.is_fixed():
            return None
        if self.words is None:
            return self.values.tolist()
        return [self.base + trailing_zeros(self.words.data[k]) for k in range(self.count)]

    def value(self, position: i64) -> int:
        """The value at one position of a sequence that `is_fixed`."""
        if not 0 <= position < self.count:
            raise IndexError(position)
        if self.words is None:
            return self.values.data[position]
        return self.base + trailing_zeros(self.words.data[position])

    def hull(self) -> tuple[int, int]:
        """The least and the greatest value; (0, -1) where there is none."""
        if self.values is not None:
            return self.values.hull()
        every: Domain = self.union()
        return every.low, every.high

    def fill(self, mask: Any, columns: i64) -> None:
        """Write into a new contiguous mask of zeros. Every value must lie in 0..columns - 1."""
        wide = self.rows is not None and columns == self.columns
        if not wide and (self.words is None or self.base != 0 or columns > 64):
            for position, domain in enumerate(self.tolist()):
                for low, high in domain.intervals:
                    mask[position, low : high + 1] = True
            return
        view = cython.declare(Py_buffer)
        PyObject_GetBuffer(mask, cython.address(view), PyBUF_C_CONTIGUOUS)
        cells: u8s = cython.cast(u8s, view.buf)
        words = as_words(self.rows.data if wide else self.words.data)
        stride: i64 = (columns + 63) >> 6
        # Eight bytes go out at a time. Each row overwrites what the one before spilled.
        whole: i64 = _rows_with_slack(self.count, columns)
        chunks: i64 = (columns + 7) // 8
        row: i64
        k: i64
        if chunks == 1:
            for row in range(whole):
                scatter(cells + row * columns, words[row])
        else:
            for row in range(whole):
                for k in range(chunks):
                    byte: u64 = words[row * stride + (k >> 3)] >> (8 * (k & 7))
                    scatter(cells + row * columns + 8 * k, byte)
        for row in range(whole, self.count):
            for k in range(columns):
                cells[row * columns + k] = (words[row * stride + (k >> 6)] >> (k & 63)) & 1
        PyBuffer_Release(cython.address(view))


def packed(words: Ints, base: i64, columns: i64, stride: i64 = 1) -> Domains:
    """From `stride` words per position. More than one are the rows of a wide mask."""
    made: Domains = Domains.__new__(Domains)
    made.count = words.size // stride
    made.base = base
    made.columns = columns
    if stride > 1:
        made.rows = words
        return made
    made.words = words
    every: u64 = 0
    data = as_words(words.data)
    for position in range(words.size):
        every |= data[position]
    made.every = every
    return made


def read_mask(mask: Any, rows: i64, columns: i64) -> Domains:
    """From a contiguous two-dimensional array of booleans."""
    stride: i64 = max((columns + 63) >> 6, 1)
    result: Ints = zeros(rows * stride)
    view = cython.declare(Py_buffer)
    PyObject_GetBuffer(mask, cython.address(view), PyBUF_C_CONTIGUOUS)
    cells: u8s = cython.cast(u8s, view.buf)
    words = as_words(result.data)
    inside: u64 = bits_between(0, (columns - 1) & 63)
    whole: i64 = _rows_with_slack(rows, columns)
    chunks: i64 = (columns + 7) // 8
    row: i64
    k: i64
    if chunks == 1:
        for row in range(whole):
            words[row] = gather(cells + row * columns) & inside
    else:
        for row in range(whole):
            for part in range(stride):
                word: u64 = 0
                for k in range(min(chunks - 8 * part, 8)):
                    word |= gather(cells + row * columns + 64 * part + 8 * k) << (8 * k)
                words[row * stride + part] = word
            words[(row + 1) * stride - 1] &= inside
    for row in range(whole, rows):
        for k in range(columns):
            if cells[row * columns + k]:
                words[row * stride + (k >> 6)] |= ONE << (k & 63)
    PyBuffer_Release(cython.address(view))
    made: Domains = packed(result, 0, columns, stride)
    if stride > 1 and made.union().high < 64:  # the bit-parallel passes can take it after all
        return Domains(made.tolist(), columns)
    return made


def read_integers(items: list) -> Domains | None:
    """From plain ints of 64 bits, or None if the list has anything else."""
    count: i64 = len(items)
    if count and (type(items[0]) is not int or type(items[count - 1]) is not int):
        return None
    values: Ints = Ints()
    values.reserve(count)
    data: i64s = values.data
    overflowed: i32 = 0
    for position in range(count):
        item = items[position]
        if type(item) is not int:
            return None
        data[position] = small_integer(item, cython.address(overflowed))
        if overflowed:
            return None
    values.size = count
    return _of_values(values)


def read_array(array: Any) -> Domains:
    """From a contiguous array of 64-bit integers, which is copied."""
    values: Ints = Ints()
    values.reserve(len(array))
    values.size = len(array)
    view = cython.declare(Py_buffer)
    PyObject_GetBuffer(array, cython.address(view), PyBUF_C_CONTIGUOUS)
    memcpy(values.data, view.buf, 8 * values.size)
    PyBuffer_Release(cython.address(view))
    return _of_values(values)


def _of_values(values: Ints) -> Domains:
    """It takes the array over, and packs it in place if it can."""
    low: i64
    high: i64
    low, high = values.hull()
    if low > high or distance(low, high) < 64:
        base: i64 = 0 if low >= 0 and high < 64 else low
        data: i64s = values.data
        for position in range(values.size):
            data[position] = ONE << (data[position] - base)
        return packed(values, base, -1)
    made: Domains = Domains.__new__(Domains)
    made.count = values.size
    made.columns = -1
    made.values = values
    return made


def read_small(items: list) -> Domains | None:
    """From plain ints and collections of them, or None unless all values lie in 0..63."""
    result: Ints = zeros(len(items))
    words = as_words(result.data)
    previous: object = None
    word: u64 = 0
    position: i64
    for position in range(result.size):
        item = items[position]
        if item is not previous:
            word = _item_word(item)
            previous = item
        if word == 0:
            return None
        words[position] = word
    return packed(result, 0, -1)


def _from_row(words: u64s, stride: i64) -> Domain:
    edges = []  # where a run starts, and just after it ends
    carry: u64 = 0
    for k in range(stride):
        changes: u64 = words[k] ^ (words[k] << 1 | carry)
        carry = words[k] >> 63
        while changes:
            edges.append(64 * k + trailing_zeros(changes))
            changes &= changes - 1
    edges.append(64 * stride)
    return from_sorted(tuple([(edges[at - 1], edges[at] - 1) for at in range(1, len(edges), 2)]))


def _rows_with_slack(rows: i64, columns: i64) -> i64:
    """How many rows are followed by at least seven more bytes."""
    return max(0, rows - (7 + columns - 1) // columns) if columns else 0


def _value_bit(value: object) -> u64:
    if type(value) is not int:
        return 0
    overflowed: i32 = 0
    number: u64 = small_integer(value, cython.address(overflowed))
    return ONE << number if number < 64 else 0


def _item_word(item: Any) -> u64:
    """The item's values as bits, or 0 where the general reader must take over."""
    word: u64 = 0
    bit: u64
    if type(item) is list:
        listed: list = item
        for value in listed:
            bit = _value_bit(value)
            if bit == 0:
                return 0
            word |= bit
    elif type(item) is set or type(item) is tuple or type(item) is frozenset or type(item) is range:
        for value in item:
            bit = _value_bit(value)
            if bit == 0:
                return 0
            word |= bit
    elif type(item) is Domain:
        domain: Domain = item
        word = domain.word(0) if domain.low >= 0 and domain.high < 64 else 0
    else:
        word = _value_bit(item)
    return word
