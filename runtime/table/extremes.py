"""The passes for a table with one record: a counter that keeps the greatest (or least) amount met.

Amounts go by rank. For a band of wanted ranks, arcs above the band are left out, and each node
keeps the least and the greatest record over the paths that reach it. An arc is supported if the
greatest record through it reaches the band. A rank is a last value if an arc has it and the least
records on both sides do not pass it. Cost: O(n · arcs) for each band.
"""

from __future__ import annotations

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ADDS,
        AMOUNT,
        CHANGE,
        LOWERS,
        ONE,
        as_words,
        check_signals,
        i32,
        i32s,
        i64,
        i64s,
        label_of,
        memcpy,
        memset,
        target_of,
        u64s,
    )
    from .endings import Endings
    from .table import LayerTable


class Band:
    """The ranks `bottom..top`, which one ending takes, and the arrays of the call."""

    ending: i64
    bottom: i64
    top: i64
    stored: Ints
    kept: Ints  # the supported letters
    met: Ints  # 1 for each rank that some path ends with


class Extremes:
    """Rank r stands for `values[r]`. Rank 1 is that of an arc that leaves the counter alone.
    A node's two numbers are (`top` + 1 - least, greatest), so that both grow from 0: no path."""

    table: LayerTable
    counter: i64
    work: i64  # the arcs of all the layers
    values: Ints
    ranks: Ints
    offsets: Ints  # of each column's nodes

    def __init__(self, table: LayerTable, counter: i64) -> None:
        self.table, self.counter = table, counter
        amounts = {one.amount for one in table.effects_on(counter)} - {None}
        ordered = sorted(amounts, reverse=table.changes.data[counter] == LOWERS)  # pyright: ignore
        rank_of = {amount: rank for rank, amount in enumerate(ordered, 2)}
        self.values = Ints([0, 0, *ordered])
        self.ranks = zeros(table.arcs.size)
        for arc in range(table.arcs.size):
            effect: i64s = table.effect(arc, counter)
            self.ranks.data[arc] = 1 if effect[CHANGE] == ADDS else rank_of[effect[AMOUNT]]
        self.offsets = Ints([0, 1])
        for layer in range(table.layers):
            kind: i64 = table.kind_of.data[layer]
            self.offsets.push(self.offsets.data[layer + 1] + table.targets.data[kind])
            self.work += table.starts(kind)[table.sources.data[kind]] - table.starts(kind)[0]

    def filter(self, letters: Ints, endings: Endings) -> bool:
        """Keep, in each layer, the letters on an accepting path. False if there is none."""
        table: LayerTable = self.table
        bands = self._bands(endings)
        nodes: i64 = self.offsets.data[table.layers + 1]
        if max(nodes // 4, len(bands) * self.work // 64) > limit("graph_size"):
            raise exceeded("graph_size", "the layers of extreme values")
        band: Band = Band()
        band.stored, band.kept = zeros(nodes), zeros(letters.size)
        behind: Ints = zeros(2 * table.widest)
        solved = False
        for band.ending, band.bottom, band.top in bands:
            band.met = zeros(self.values.size)
            memset(band.stored.data, 0, 8 * nodes)
            root: i32s = cython.cast(i32s, band.stored.data)
            root[0], root[1] = band.top, 1
            for layer in range(table.layers):
                check_signals()
                self._forward(layer, as_words(letters.data), band)
            later: i32s = cython.cast(i32s, behind.data)
            now: i32s = later + 2 * table.widest
            memset(later, 0, 8 * table.widest)
            first: i64s = table.first_member.data + band.ending
            for k in range(first[0], first[1]):
                later[2 * table.members.data[k]] = band.top
                later[2 * table.members.data[k] + 1] = 1
            for layer in range(table.layers - 1, -1, -1):
                check_signals()
                self._backward(layer, as_words(letters.data), band, later, now)
                later, now = now, later
            for rank in range(band.bottom, band.top + 1):
                if band.met.data[rank]:
                    solved = endings.take(band.ending, self.values.data[rank])
        memcpy(letters.data, band.kept.data, 8 * letters.size)
        return solved

    def _bands(self, endings: Endings) -> list:
        """Each (ending, bottom, top) such that the ending takes those ranks."""
        bands: list = []
        for ending in range(self.table.endings.count):
            bottom: i64 = 2
            interval: i64s = self.table.ending(ending) + 2 * self.counter
            for rank in range(2, self.values.size + 1):
                if rank < self.values.size:
                    value: i64 = self.values.data[rank]
                    if interval[0] <= value <= interval[1] and endings.admits(ending, value):
                        continue
                if bottom < rank:
                    bands.append((ending, bottom, rank - 1))
                bottom = rank + 1
        return bands

    def _forward(self, layer: i64, letters: u64s, band: Band) -> None:
        kind: i64 = self.table.kind_of.data[layer]
        arcs: i64s = self.table.arcs.data
        starts: i64s = self.table.starts(kind)
        present = letters + layer * self.table.letter_words
        here: i32s = cython.cast(i32s, band.stored.data + self.offsets.data[layer])
        after: i32s = cython.cast(i32s, band.stored.data + self.offsets.data[layer + 1])
        top: i32 = band.top
        for node in range(self.table.sources.data[kind]):
            for at in range(starts[node], starts[node + 1] if here[2 * node] else 0):
                letter: i64 = label_of(arcs[at])
                rank: i32 = self.ranks.data[at]
                if rank <= top and (present[letter >> 6] >> (letter & 63)) & 1:
                    there: i32s = after + 2 * target_of(arcs[at])
                    there[0] = max(there[0], min(here[2 * node], top + 1 - rank))
                    there[1] = max(there[1], here[2 * node + 1], rank)

    def _backward(self, layer: i64, letters: u64s, band: Band, later: i32s, now: i32s) -> None:
        """From the two numbers of the ways on after a layer, those of the ways on before it."""
        kind: i64 = self.table.kind_of.data[layer]
        arcs: i64s = self.table.arcs.data
        starts: i64s = self.table.starts(kind)
        present = letters + layer * self.table.letter_words
        joining = as_words(band.kept.data) + layer * self.table.letter_words
        here: i32s = cython.cast(i32s, band.stored.data + self.offsets.data[layer])
        top: i32 = band.top
        bottom: i32 = band.bottom
        memset(now, 0, 8 * self.table.sources.data[kind])
        for node in range(self.table.sources.data[kind]):
            for at in range(starts[node], starts[node + 1] if here[2 * node] else 0):
                letter: i64 = label_of(arcs[at])
                rank: i32 = self.ranks.data[at]
                there: i32s = later + 2 * target_of(arcs[at])
                if rank > top or not there[0] or not (present[letter >> 6] >> (letter & 63)) & 1:
                    continue
                greatest: i32 = max(there[1], rank)
                now[2 * node] = max(now[2 * node], min(there[0], top + 1 - rank))
                now[2 * node + 1] = max(now[2 * node + 1], greatest)
                if max(greatest, here[2 * node + 1]) >= bottom:
                    joining[letter >> 6] |= ONE << (letter & 63)
                if rank >= bottom and min(here[2 * node], there[0]) >= top + 1 - rank:
                    band.met.data[rank] = 1
