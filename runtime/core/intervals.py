"""Sets of integers as (low, high) pairs in a flat array."""

from __future__ import annotations

import cython

if not cython.compiled:
    from .ints import Ints
    from .native import HIGHEST, distance, flag, i64, i64s, sort_pairs


def middle_of(low: i64, high: i64) -> i64:
    return low + cython.cast(i64, distance(low, high) >> 1)


def add_interval(pairs: Ints, low: i64, high: i64) -> flag:
    """Add an interval, extending the last one where it can."""
    last: i64s = pairs.data + pairs.size - 2
    if pairs.size and last[0] <= low and (low <= last[1] or low - 1 == last[1]):
        last[1] = max(last[1], high)
        return True
    pairs.push(low)
    return pairs.push(high)


def merge_intervals(pairs: Ints) -> i64:
    """Sort and merge intervals in place, and count them."""
    data: i64s = pairs.data
    sort_pairs(data, pairs.size // 2)
    end: i64 = 0
    for at in range(0, pairs.size, 2):
        if end and (data[end - 1] == HIGHEST or data[at] <= data[end - 1] + 1):
            data[end - 1] = max(data[end - 1], data[at + 1])
        else:
            data[end], data[end + 1] = data[at], data[at + 1]
            end += 2
    pairs.size = end
    return end // 2
