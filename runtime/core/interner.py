"""A hash table that numbers rows of integers in the order in which they are first met."""

from __future__ import annotations

import cython

if not cython.compiled:
    from .ints import Ints, zeros
    from .native import flag, hash_words, i64, i64s


class Interner:
    """Row k is `rows[k * width:(k + 1) * width]`. A slot holds a row's number plus one."""

    width: i64
    count: i64
    rows: Ints
    slots: Ints

    def __init__(self, width: i64) -> None:
        self.rows = zeros(0)
        self.slots = zeros(0)
        self.clear(width)

    def clear(self, width: i64) -> flag:
        """Forget all rows, and expect about as many again."""
        capacity: i64 = 16
        while capacity < 2 * self.count:
            capacity *= 2
        self.width = width
        self.count = 0
        self.rows.resize(0)
        self.slots.resize(0)
        return self.slots.resize(capacity)

    def number(self, row: i64s) -> i64:
        """The row's number: the old `count` if it is new. `row` must lie outside `rows`."""
        width: i64 = self.width
        mask: i64 = self.slots.size - 1
        slot: i64 = hash_words(row, width) & mask
        while self.slots.data[slot]:
            known = self.rows.data + (self.slots.data[slot] - 1) * width
            k: i64 = 0
            while k < width and known[k] == row[k]:
                k += 1
            if k == width:
                return self.slots.data[slot] - 1
            slot = (slot + 1) & mask
        self.rows.extend(row, width)
        self.count += 1
        self.slots.data[slot] = self.count
        if 2 * self.count > mask:
            self._grow()
        return self.count - 1

    def _grow(self) -> flag:
        self.slots = zeros(4 * self.slots.size)
        mask: i64 = self.slots.size - 1
        for row in range(self.count):
            slot: i64 = hash_words(self.rows.data + row * self.width, self.width) & mask
            while self.slots.data[slot]:
                slot = (slot + 1) & mask
            self.slots.data[slot] = row + 1
        return True
