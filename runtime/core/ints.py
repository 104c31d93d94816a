"""A growable array of 64-bit integers that owns its memory."""

from __future__ import annotations

from collections.abc import Iterable

import cython

from ...base.memo import watch

if not cython.compiled:
    from .native import flag, free, i64, i64s, memcpy, memset, reallocate

_words = cython.declare(i64, 0)  # that all the arrays have between them
watch(lambda: 8 * _words)


class Ints:
    """`data` moves when the array grows: take the pointer after the last push."""

    data: i64s
    size: i64
    capacity: i64

    def __init__(self, values: Iterable[int] | Ints = ()) -> None:
        self.reserve(1)
        if isinstance(values, Ints):
            other: Ints = values
            self.extend(other.data, other.size)
            return
        for value in values:
            self.push(value)

    def __dealloc__(self) -> None:
        global _words
        _words -= self.capacity
        free(self.data)

    def __sizeof__(self) -> int:
        return object.__sizeof__(self) + 8 * self.capacity

    def __len__(self) -> int:
        return self.size

    def tolist(self) -> list[int]:
        return [self.data[k] for k in range(self.size)]

    def __getitem__(self, index: i64) -> int:
        if not 0 <= index < self.size:
            raise IndexError(index)
        return self.data[index]

    def picked(self, indices: Ints) -> Ints:
        """The items at those indices."""
        found: Ints = zeros(indices.size)
        for k in range(indices.size):
            if not 0 <= indices.data[k] < self.size:
                raise IndexError(indices.data[k])
            found.data[k] = self.data[indices.data[k]]
        return found

    def hull(self) -> tuple[int, int]:
        """The least and the greatest; (0, -1) where there is none."""
        low: i64 = self.data[0] if self.size else 0
        high: i64 = self.data[0] if self.size else -1
        for k in range(self.size):
            low = min(low, self.data[k])
            high = max(high, self.data[k])
        return low, high

    def reserve(self, capacity: i64) -> flag:
        global _words
        if capacity > self.capacity:
            capacity = max(capacity, 2 * self.capacity)
            self.data = reallocate(self.data, capacity)
            _words += capacity - self.capacity
            self.capacity = capacity
        return True

    def resize(self, size: i64) -> flag:
        """Shrink, or grow with zeros."""
        self.reserve(size)
        if size > self.size:
            memset(self.data + self.size, 0, (size - self.size) * 8)
        self.size = size
        return True

    def push(self, value: i64) -> flag:
        if self.size == self.capacity:
            self.reserve(self.size + 1)
        self.data[self.size] = value
        self.size += 1
        return True

    def extend(self, values: i64s, count: i64) -> flag:
        """Append `count` integers, which must not lie in this array."""
        self.reserve(self.size + count)
        memcpy(self.data + self.size, values, count * 8)
        self.size += count
        return True


def zeros(size: i64) -> Ints:
    made: Ints = Ints.__new__(Ints)
    made.reserve(max(size, 1))
    made.resize(size)
    return made
