"""The passes for an automaton without an accumulator: a layer is a bit set of states.

The image of a set under all letters at once is the union of one table row per byte of the set.
Forward stores one set per position; backward intersects, and keeps the letters that still join
two sets. Cost: O(n · letters · states² / 512) word operations, and n · states / 8 bytes.
"""

from __future__ import annotations

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import (
        ONE,
        as_bytes,
        as_words,
        check_signals,
        flag,
        gather,
        i64,
        label_of,
        memcmp,
        memcpy,
        memset,
        scatter,
        source_of,
        target_of,
        trailing_zeros,
        u8s,
        u64,
        u64s,
    )
    from .table import Ending, Table

_MOST_TABLE_WORDS = 1 << 20  # past this, tables leave the cache and the arcs are quicker


class StateSets:
    """A table row has one set per letter: `words` words each, or a byte each if `in_bytes`."""

    table: Table
    words: i64
    letters: i64
    letter_words: i64
    chunks: i64
    row: i64
    images: Ints
    preimages: Ints
    accepting: Ints
    in_bytes: flag

    def __init__(self, table: Table, ending: Ending | None) -> None:
        """`ending` is given where it is the same for all calls."""
        self.table = table
        self.words = (table.count + 63) // 64
        self.letters = table.letters
        self.letter_words = max(1, (table.letters + 63) // 64)
        self.chunks = (table.count + 7) // 8
        self.in_bytes = table.count <= 8 and table.letters <= 8
        self.row = 1 if self.in_bytes else self.letters * self.words
        if self.letter_words == 1 and 256 * self.chunks * self.row <= _MOST_TABLE_WORDS:
            self.images = self._tabulated(False)
            self.preimages = self._tabulated(True)
        if ending is not None:
            accepting: Ints = zeros(self.words)
            for node in range(table.count):
                if ending.accepts(node, 0):
                    as_words(accepting.data)[node >> 6] |= ONE << (node & 63)
            self.accepting = accepting

    def _tabulated(self, backwards: flag) -> Ints:
        made: Ints = zeros(256 * self.chunks * self.row)
        rows = as_words(made.data)
        for k in range(self.table.arcs.size):
            arc: i64 = self.table.arcs.data[k]
            origin: i64 = target_of(arc) if backwards else source_of(arc)
            bit: i64 = source_of(arc) if backwards else target_of(arc)
            bit += label_of(arc) * (8 if self.in_bytes else 64 * self.words)
            entry: i64 = 256 * (origin >> 3) + (1 << (origin & 7))
            rows[entry * self.row + (bit >> 6)] |= ONE << (bit & 63)
        for chunk in range(self.chunks):
            block = rows + 256 * chunk * self.row
            for byte in range(1, 256):
                rest: i64 = byte & (byte - 1)
                for k in range(self.row if rest else 0):
                    block[byte * self.row + k] = (
                        block[rest * self.row + k] | block[(byte - rest) * self.row + k]
                    )
        return made

    def filter(self, letters: Ints, count: i64, ending: Ending | None) -> bool:
        """Keep, at each of `count` positions, the letters on an accepting path. False if none."""
        sets = as_words(letters.data)
        if self.images is None:
            return self._arcs(sets, count, ending)
        if self.in_bytes:
            return self._bytes(sets, count, ending)
        if self.words == 1:
            return self._words(sets, count, ending)
        return self._rows(sets, count, ending)

    def _accept(self, last: u64s, ending: Ending | None) -> flag:
        """Keep the accepting states of the last set, and say whether there is one."""
        some: u64 = 0
        for k in range(self.words):
            if ending is None:
                last[k] &= as_words(self.accepting.data)[k]
            else:
                rest: u64 = last[k]
                while rest:
                    if not ending.accepts(64 * k + trailing_zeros(rest), 0):
                        last[k] ^= ONE << trailing_zeros(rest)
                    rest &= rest - 1
            some |= last[k]
        return some != 0

    def _bytes(self, letters: u64s, count: i64, ending: Ending | None) -> flag:
        """Up to 8 states and 8 letters: one word holds the images under all letters."""
        stored: Ints = zeros(count // 8 + 1)
        forward: u8s = as_bytes(stored.data)
        images = as_words(self.images.data)
        preimages = as_words(self.preimages.data)
        lanes: u64 = 0
        states: u64 = 1
        for position in range(count):
            forward[position] = states
            scatter(cython.cast(u8s, cython.address(lanes)), letters[position])
            letters[position] = lanes * 255
            states = _fold(images[states] & letters[position])
        last: u64 = states
        if not self._accept(cython.cast(u64s, cython.address(last)), ending):
            return False
        states = last
        every_lane: u64 = 0x0101010101010101
        for position in range(count - 1, -1, -1):
            lanes = preimages[states] & (letters[position] & (forward[position] * every_lane))
            states = _fold(lanes)
            letters[position] = gather(cython.cast(u8s, cython.address(lanes)))
        return True

    def _gather(self, table: u64s, states: u64s, found: u64s) -> None:
        """The union of the rows of the set's bytes."""
        row: i64 = self.row
        cells: u8s = cython.cast(u8s, states)
        memset(found, 0, 8 * row)
        # Four rows at a time: the union is then loaded and stored a quarter as often.
        for chunk in range(0, self.chunks, 4):
            a: u64s = table + (256 * chunk + cells[chunk]) * row
            b: u64s = (
                table + (256 * chunk + 256 + cells[chunk + 1]) * row if cells[chunk + 1] else a
            )
            c: u64s = (
                table + (256 * chunk + 512 + cells[chunk + 2]) * row if cells[chunk + 2] else a
            )
            d: u64s = (
                table + (256 * chunk + 768 + cells[chunk + 3]) * row if cells[chunk + 3] else a
            )
            for k in range(row):
                found[k] |= a[k] | b[k] | c[k] | d[k]

    def _words(self, letters: u64s, count: i64, ending: Ending | None) -> flag:
        """Up to 64 states. The union of rows is kept for as long as the set stays the same."""
        stored: Ints = zeros(count + 1 + self.row)
        forward = as_words(stored.data)
        found = forward + count + 1
        size: i64 = self.letters
        forward[0] = 1
        states: u64
        present: u64
        for position in range(count):
            if position == 0 or forward[position] != forward[position - 1]:
                self._gather(as_words(self.images.data), forward + position, found)
            states = 0
            present = letters[position]
            for letter in range(size):
                states |= found[letter] & -((present >> letter) & 1)
            forward[position + 1] = states
        if not self._accept(forward + count, ending):
            return False
        for position in range(count - 1, -1, -1):
            if position == count - 1 or forward[position + 1] != forward[position + 2]:
                self._gather(as_words(self.preimages.data), forward + position + 1, found)
            reached: u64 = forward[position]
            states = 0
            present = letters[position]
            joining: u64 = 0
            for letter in range(size):
                sources: u64 = found[letter] & reached
                states |= sources & -((present >> letter) & 1)
                joining |= cython.cast(u64, sources != 0) << letter
            letters[position] = present & joining
            forward[position] = states
        return True

    def _rows(self, letters: u64s, count: i64, ending: Ending | None) -> flag:
        """Any number of states whose tables fit."""
        words: i64 = self.words
        stored: Ints = _layers(count + 2, words)
        spare: Ints = zeros(self.row)
        found = as_words(spare.data)
        here = as_words(stored.data)
        here[0] = 1
        rest: u64
        for position in range(count):
            if position == 0 or memcmp(here, here - words, 8 * words):
                self._gather(as_words(self.images.data), here, found)
            here += words
            rest = letters[position]
            while rest:
                image = found + trailing_zeros(rest) * words
                rest &= rest - 1
                for k in range(words):
                    here[k] |= image[k]
        if not self._accept(here, ending):
            return False
        states = as_words(stored.data) + (count + 1) * words
        for position in range(count - 1, -1, -1):
            if position == count - 1 or memcmp(here, here + words, 8 * words):
                self._gather(as_words(self.preimages.data), here, found)
            here -= words
            memset(states, 0, 8 * words)
            rest = letters[position]
            while rest:
                letter: i64 = trailing_zeros(rest)
                rest &= rest - 1
                some: u64 = 0
                for k in range(words):
                    sources: u64 = found[letter * words + k] & here[k]
                    states[k] |= sources
                    some |= sources
                if some == 0:
                    letters[position] ^= ONE << letter
            memcpy(here, states, 8 * words)
        return True

    def _arcs(self, letters: u64s, count: i64, ending: Ending | None) -> flag:
        """No tables: follow the arcs of the states that are in each set."""
        words: i64 = self.words
        stored: Ints = _layers(count + 1, words)
        spare: Ints = zeros(self.letter_words)
        kept = as_words(spare.data)
        arcs = self.table.arcs.data
        first = self.table.first_arc.data
        budget: i64 = min(limit("graph_size"), 1 << 50) * 32
        as_words(stored.data)[0] = 1
        for turn in range(2 * count + 1):
            if turn == count:
                if not self._accept(as_words(stored.data) + count * words, ending):
                    return False
                continue
            check_signals()
            position: i64 = turn if turn < count else 2 * count - turn
            here = as_words(stored.data) + position * words
            after = here + words
            present = letters + position * self.letter_words
            memset(kept, 0, 8 * self.letter_words)
            for k in range(words):
                rest: u64 = here[k]
                living: u64 = 0
                while rest:
                    bit: i64 = trailing_zeros(rest)
                    rest &= rest - 1
                    budget -= first[64 * k + bit + 1] - first[64 * k + bit]
                    for at in range(first[64 * k + bit], first[64 * k + bit + 1]):
                        letter: i64 = label_of(arcs[at])
                        target: i64 = target_of(arcs[at])
                        usable: u64 = (present[letter >> 6] >> (letter & 63)) & 1
                        if turn < count:
                            after[target >> 6] |= usable << (target & 63)
                        else:
                            usable &= after[target >> 6] >> (target & 63)
                            living |= usable << bit
                            kept[letter >> 6] |= usable << (letter & 63)
                if turn > count:
                    here[k] = living
            if turn > count:
                memcpy(present, kept, 8 * self.letter_words)
            if budget < 0:
                raise exceeded("graph_size", "the work on the layers of states")
        return True


def _layers(count: i64, words: i64) -> Ints:
    if count * words > limit("graph_size"):
        raise exceeded("graph_size", "the layers of states")
    return zeros(count * words)


def _fold(lanes: u64) -> u64:
    """The union of the eight bytes."""
    lanes |= lanes >> 32
    lanes |= lanes >> 16
    return (lanes | (lanes >> 8)) & 255
