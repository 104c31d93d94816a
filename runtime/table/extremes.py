"""The passes for a counter that keeps the greatest (or least) weight met, and is the result.

Weights go by rank. For a band of wanted ranks, arcs above the band are left out, and each node
keeps the least and the greatest maximum over the paths that reach it. An arc is supported if the
greatest maximum through it reaches the band. A rank is a result if an arc has it and the least
maxima on both sides do not pass it. Cost: O(n · arcs) for each band.
"""

from __future__ import annotations

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ONE,
        as_words,
        check_signals,
        i32,
        i32s,
        i64,
        label_of,
        memset,
        target_of,
        u64s,
    )
    from .table import Ending, Table


class Extremes:
    """Rank r stands for `values[r - 1]`, and the counter starts at rank 1. A node's two numbers
    are (`top` + 1 - least, greatest), so that both grow from 0, which is no path."""

    table: Table
    values: list
    ranks: Ints
    accepting: Ints

    def __init__(self, table: Table, greatest: bool, ending: Ending) -> None:
        """`ending` must not depend on the counter."""
        self.table = table
        better = max if greatest else min
        weights = [better(weight, table.first) for weight in table.weights.tolist()]
        self.values = sorted({table.first, *weights}, reverse=not greatest)
        rank_of = {value: rank for rank, value in enumerate(self.values, 1)}
        self.ranks = Ints([rank_of[weight] for weight in weights])
        self.accepting = Ints([ending.accepts(node, 0) for node in range(table.count)])

    def _forward(self, present: u64s, sources: i64, top: i64, here: i32s, after: i32s) -> None:
        arcs = self.table.arcs.data
        first = self.table.first_arc.data
        for node in range(sources):
            for at in range(first[node], first[node + 1] if here[2 * node] else 0):
                letter: i64 = label_of(arcs[at])
                rank: i32 = self.ranks.data[at]
                if rank <= top and (present[letter >> 6] >> (letter & 63)) & 1:
                    there: i32s = after + 2 * target_of(arcs[at])
                    there[0] = max(there[0], min(here[2 * node], top + 1 - rank))
                    there[1] = max(there[1], here[2 * node + 1], rank)

    def filter(self, letters: Ints, count: i64, bands: list[tuple[int, int]]) -> list[int]:
        """Keep the letters on accepting paths that end in a band, and return those ends."""
        table: Table = self.table
        letter_words: i64 = max(1, (table.letters + 63) // 64)
        offsets: Ints = Ints([0])
        for column in range(count + 1):
            offsets.push(offsets.data[column] + table.within(column))
        budget: i64 = limit("graph_size")
        if offsets.data[count + 1] > budget or len(bands) * count * table.arcs.size // 64 > budget:
            raise exceeded("graph_size", "the layers of extreme values")
        stored: Ints = zeros(offsets.data[count + 1])
        behind: Ints = zeros(2 * table.count)
        kept: Ints = zeros(letters.size)
        ends: Ints = zeros(len(self.values) + 1)
        arcs = table.arcs.data
        first = table.first_arc.data
        bottom: i64
        top: i64
        for bottom, top in bands:
            memset(stored.data, 0, 8 * stored.size)
            here: i32s = cython.cast(i32s, stored.data)
            here[0], here[1] = top, 1
            for column in range(count):
                check_signals()
                after: i32s = here + 2 * table.within(column)
                present = as_words(letters.data) + column * letter_words
                self._forward(present, table.within(column), top, here, after)
                here = after
            later: i32s = cython.cast(i32s, behind.data)
            now: i32s = later + 2 * table.count
            for node in range(table.count):
                later[2 * node] = top * self.accepting.data[node]
                later[2 * node + 1] = 1
            for column in range(count - 1, -1, -1):
                check_signals()
                here = cython.cast(i32s, stored.data + offsets.data[column])
                present = as_words(letters.data) + column * letter_words
                joining = as_words(kept.data) + column * letter_words
                memset(now, 0, 8 * table.within(column))
                for node in range(table.within(column)):
                    for at in range(first[node], first[node + 1] if here[2 * node] else 0):
                        letter: i64 = label_of(arcs[at])
                        rank: i32 = self.ranks.data[at]
                        there: i32s = later + 2 * target_of(arcs[at])
                        if rank > top or not there[0]:
                            continue
                        if not (present[letter >> 6] >> (letter & 63)) & 1:
                            continue
                        greatest: i32 = max(there[1], rank)
                        now[2 * node] = max(now[2 * node], min(there[0], top + 1 - rank))
                        now[2 * node + 1] = max(now[2 * node + 1], greatest)
                        if max(greatest, here[2 * node + 1]) >= bottom:
                            joining[letter >> 6] |= ONE << (letter & 63)
                        if rank >= bottom and min(here[2 * node], there[0]) >= top + 1 - rank:
                            ends.data[rank] = 1
                later, now = now, later
            if bottom == 1 and later[0] == top:
                ends.data[1] = 1
        letters.resize(0)
        letters.extend(kept.data, kept.size)
        return [self.values[rank - 1] for rank in range(1, ends.size) if ends.data[rank]]
