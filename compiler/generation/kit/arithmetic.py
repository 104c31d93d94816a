"""The parts of the language that Python does not have as they are."""

from __future__ import annotations

import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TypeVar

from .errors import LIMITS, LimitError, _exceeded

_Item = TypeVar("_Item")

_INT64 = range(-(2**63), 2**63)

# A division by zero, an index out of range, the least or greatest of nothing.
_UNDEFINED = (ZeroDivisionError, IndexError, ValueError)

_Operator = Callable[[int, int], bool]

_OPERATORS: dict[str, _Operator] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def _int64(value: int) -> int:
    if -(2**63) <= value < 2**63:
        return value
    raise LimitError(f"overflow: {value} does not fit in 64 bits, and never wraps")


def _holds(condition: Callable[[], object]) -> bool:
    """A condition that has no value is false."""
    try:
        return bool(condition())
    except _UNDEFINED:
        return False


def _at(items: Sequence[_Item], index: int) -> _Item:
    """Indices never count from the end."""
    if index < 0:
        raise IndexError(index)
    return items[index]


def _sum(values: Iterable[int]) -> int:
    total = 0
    for value in values:
        total = _int64(total + value)
    return total


def _distinct(values: Iterable[int]) -> bool:
    listed = list(values)
    return len(set(listed)) == len(listed)


class _Set:
    """A set of integers, from values and (low, high) spans. Loops go upwards."""

    def __init__(self, *items: int | tuple[int, int]) -> None:
        self.lows: list[int] = []
        self.highs: list[int] = []
        spans = [item if isinstance(item, tuple) else (item, item) for item in items]
        for low, high in sorted(spans):
            if self.highs and low <= self.highs[-1]:
                self.highs[-1] = max(self.highs[-1], high)
            elif low <= high:
                self.lows.append(low)
                self.highs.append(high)
        self.size = sum(self.highs) - sum(self.lows) + len(self.lows)
        self.ends = self.lows[:1] + self.highs[-1:]

    def __contains__(self, value: int) -> bool:
        span = bisect_right(self.lows, value) - 1
        return span >= 0 and value <= self.highs[span]

    def __iter__(self) -> Iterator[int]:
        if self.size > LIMITS["values"]:
            raise _exceeded("values", "a loop over a set")
        for low, high in zip(self.lows, self.highs, strict=True):
            yield from range(low, high + 1)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Set) and vars(self) == vars(other)

    def __hash__(self) -> int:
        return hash((self.size, *self.ends))


class _Cells:
    """An immutable array of counters, with a cell for every integer.

    As a collection it is the indices of the cells that differ from `first`.
    """

    __slots__ = ("changed", "first", "hash")

    def __init__(self, first: int, changed: dict[int, int] | None = None) -> None:
        self.first = first
        self.changed = changed or {}
        self.hash = hash(frozenset(self.changed.items()))

    def __getitem__(self, index: int) -> int:
        return self.changed.get(index, self.first)

    def set(self, index: int, value: int) -> _Cells:
        changed = {**self.changed, index: value}
        if value == self.first:
            del changed[index]
        return _Cells(self.first, changed)

    def __contains__(self, index: int) -> bool:
        return index in self.changed

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(self.changed))

    def __len__(self) -> int:
        return len(self.changed)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Cells) and self.changed == other.changed

    def __hash__(self) -> int:
        return self.hash
