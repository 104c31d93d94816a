"""The passes for a table with no counter beside its nodes: a column is a bit set of nodes.

The image of a set under all letters at once is the union of one table row per byte of the set.
Forward stores one set per column; backward intersects, and keeps the letters that still join
two sets. Cost: O(n · letters · nodes² / 512) word operations, and n · nodes / 8 bytes.
A kind of layer that is rare, or too large for such tables, follows its arcs instead.
"""

from __future__ import annotations

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import (
        FIELDS,
        GATHERED,
        IMAGES,
        ONE,
        PREIMAGES,
        as_bytes,
        as_words,
        check_signals,
        flag,
        gather,
        i64,
        i64s,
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
    from .endings import Endings
    from .table import LayerTable

_MOST_TABLE_WORDS = 1 << 21  # past this, tables leave the cache and the arcs are quicker
_FEWEST_USES = 8  # of a kind that is worth its tables


class StateSets:
    """A table row has one set per letter: `words` words each, or a byte each if `in_bytes`.

    For each kind, `places` says where its images and preimages lie in `tables`, or has -1, and
    where a call's scratch keeps the last set that was looked up, followed by what was found.
    """

    table: LayerTable
    words: i64
    gathered_words: i64
    tables: Ints
    places: Ints
    accepting: Ints
    in_bytes: flag

    def __init__(self, table: LayerTable) -> None:
        self.table = table
        self.words = (table.widest + 63) // 64
        self.in_bytes = table.widest <= 8 and table.most_letters <= 8 and table.kinds <= 64
        self.tables = Ints()
        self.places = Ints([-1] * (FIELDS * table.kinds))
        for kind in range(1, table.kinds):
            row: i64 = table.letters.data[kind] * self.words
            chunks: i64 = (table.sources.data[kind] + table.targets.data[kind]) // 8 + 2
            fits: flag = self.tables.size + 256 * chunks * row <= _MOST_TABLE_WORDS
            common: flag = table.uses.data[kind] >= _FEWEST_USES
            if self.in_bytes or (fits and common and table.letter_words == 1):
                place: i64s = self.places.data + FIELDS * kind
                place[IMAGES] = self._tabulate(kind, False)
                place[PREIMAGES] = self._tabulate(kind, True)
                place[GATHERED] = self.gathered_words
                self.gathered_words += self.words + row
        self.accepting = zeros(self.words)
        for k in range(table.members.size):
            node: i64 = table.members.data[k]
            as_words(self.accepting.data)[node >> 6] |= ONE << (node & 63)

    def _tabulate(self, kind: i64, backwards: flag) -> i64:
        table: LayerTable = self.table
        origins: i64 = table.targets.data[kind] if backwards else table.sources.data[kind]
        chunks: i64 = max(1, (origins + 7) // 8)
        row: i64 = 1 if self.in_bytes else table.letters.data[kind] * self.words
        place: i64 = self.tables.size
        self.tables.resize(place + 256 * chunks * row)
        rows = as_words(self.tables.data) + place
        starts: i64s = table.starts(kind)
        for k in range(starts[0], starts[table.sources.data[kind]]):
            arc: i64 = table.arcs.data[k]
            origin: i64 = target_of(arc) if backwards else source_of(arc)
            bit: i64 = source_of(arc) if backwards else target_of(arc)
            bit += label_of(arc) * (8 if self.in_bytes else 64 * self.words)
            entry: i64 = 256 * (origin >> 3) + (1 << (origin & 7))
            rows[entry * row + (bit >> 6)] |= ONE << (bit & 63)
        for chunk in range(chunks):
            block = rows + 256 * chunk * row
            for byte in range(1, 256):
                rest: i64 = byte & (byte - 1)
                for k in range(row if rest else 0):
                    block[byte * row + k] = block[rest * row + k] | block[(byte - rest) * row + k]
        return place

    def filter(self, letters: Ints, endings: Endings) -> bool:
        """Keep, in each layer, the letters on an accepting path. False if there is none."""
        if self.in_bytes:
            return self._bytes(as_words(letters.data), endings)
        if self.words == 1 and self.table.letter_words == 1:
            return self._words(as_words(letters.data), endings)
        return self._rows(as_words(letters.data), endings)

    def _accept(self, last: u64s, endings: Endings) -> flag:
        """Keep the accepting nodes of the last set, and say whether there is one."""
        table: LayerTable = self.table
        accepting: Ints = self.accepting
        if table.outputs:
            accepting = zeros(self.words)
            for ending in range(table.endings.count):
                taken: flag = False
                for k in range(
                    table.first_member.data[ending], table.first_member.data[ending + 1]
                ):
                    node: i64 = table.members.data[k]
                    if last[node >> 6] >> (node & 63) & 1 and (taken or endings.take(ending, 0)):
                        taken = True
                        as_words(accepting.data)[node >> 6] |= ONE << (node & 63)
        some: u64 = 0
        for k in range(self.words):
            last[k] &= as_words(accepting.data)[k]
            some |= last[k]
        return some != 0

    def _bytes(self, letters: u64s, endings: Endings) -> flag:
        """Up to 8 nodes and 8 letters: one word holds the images under all letters."""
        count: i64 = self.table.layers
        kinds: i64s = self.table.kind_of.data
        stored: Ints = zeros(count // 8 + 1)
        forward: u8s = as_bytes(stored.data)
        # Each kind from 1 on has 256 images, and then 256 preimages.
        tables = as_words(self.tables.data)
        lanes: u64 = 0
        states: u64 = 1
        for layer in range(count):
            forward[layer] = states
            scatter(cython.cast(u8s, cython.address(lanes)), letters[layer])
            letters[layer] = lanes * 255
            images = tables + 512 * (kinds[layer] - 1)
            states = _fold(images[states] & letters[layer])
        last: u64 = states
        if not self._accept(cython.cast(u64s, cython.address(last)), endings):
            return False
        states = last
        every_lane: u64 = 0x0101010101010101
        for layer in range(count - 1, -1, -1):
            preimages = tables + (512 * kinds[layer] - 256)
            lanes = preimages[states] & (letters[layer] & (forward[layer] * every_lane))
            states = _fold(lanes)
            letters[layer] = gather(cython.cast(u8s, cython.address(lanes)))
        return True

    def _words(self, letters: u64s, endings: Endings) -> flag:
        """Up to 64 nodes and 64 letters. The loops over the letters have no branch."""
        count: i64 = self.table.layers
        kinds: i64s = self.table.kind_of.data
        sizes: i64s = self.table.letters.data
        places: i64s = self.places.data
        stored: Ints = zeros(count + 2 + self.gathered_words)
        forward = as_words(stored.data)
        scratch = forward + count + 2
        forward[0] = 1
        for layer in range(count):
            kind: i64 = kinds[layer]
            if places[FIELDS * kind] < 0:
                self._follow_arcs(kind, letters + layer, forward + layer, forward + layer + 1)
                continue
            found = scratch + places[FIELDS * kind + GATHERED] + 1
            if (found - 1)[0] != forward[layer]:
                self._under_all_letters(kind, IMAGES, forward + layer, scratch)
            states: u64 = 0
            present: u64 = letters[layer]
            for letter in range(sizes[kind]):
                states |= found[letter] & -((present >> letter) & 1)
            forward[layer + 1] = states
        if not self._accept(forward + count, endings):
            return False
        memset(scratch, 0, 8 * self.gathered_words)
        for layer in range(count - 1, -1, -1):
            kind = kinds[layer]
            here = forward + layer
            if places[FIELDS * kind] < 0:
                self._retrace_arcs(kind, letters + layer, here, here + 1, scratch - 1)
                continue
            found = scratch + places[FIELDS * kind + GATHERED] + 1
            if (found - 1)[0] != here[1]:
                self._under_all_letters(kind, PREIMAGES, here + 1, scratch)
            reached: u64 = here[0]
            states = 0
            present = letters[layer]
            joining: u64 = 0
            for letter in range(sizes[kind]):
                sources: u64 = found[letter] & reached
                states |= sources & -((present >> letter) & 1)
                joining |= cython.cast(u64, sources != 0) << letter
            letters[layer] = present & joining
            here[0] = states
        return True

    def _rows(self, letters: u64s, endings: Endings) -> flag:
        """Any number of nodes and letters."""
        table: LayerTable = self.table
        words: i64 = self.words
        budget: i64 = min(limit("graph_size"), 1 << 50)
        if table.layers * words > budget:
            raise exceeded("graph_size", "the layers of states")
        stored: Ints = zeros((table.layers + 1) * words)
        spare: Ints = zeros(self.gathered_words + max(words, table.letter_words))
        scratch = as_words(spare.data)
        kept = scratch + self.gathered_words
        here = as_words(stored.data)
        here[0] = 1
        work: i64 = 0
        for layer in range(table.layers):
            kind: i64 = table.kind_of.data[layer]
            present = letters + layer * table.letter_words
            if self.places.data[FIELDS * kind] >= 0:
                found = self._under_all_letters(kind, IMAGES, here, scratch)
                _unite(found, present[0], words, here + words)
            else:
                check_signals()
                work += self._follow_arcs(kind, present, here, here + words)
                if work > 32 * budget:
                    raise exceeded("graph_size", "the work on the layers of states")
            here += words
        if not self._accept(here, endings):
            return False
        memset(scratch, 0, 8 * self.gathered_words)
        for layer in range(table.layers - 1, -1, -1):
            kind = table.kind_of.data[layer]
            present = letters + layer * table.letter_words
            here -= words
            if self.places.data[FIELDS * kind] >= 0:
                found = self._under_all_letters(kind, PREIMAGES, here + words, scratch)
                present[0] = _meet(found, present[0], words, here, kept)
            else:
                check_signals()
                self._retrace_arcs(kind, present, here, here + words, kept)
        return True

    def _under_all_letters(self, kind: i64, field: i64, states: u64s, scratch: u64s) -> u64s:
        """A set's image or preimage for each letter, kept while the kind meets the same set."""
        place: i64s = self.places.data + FIELDS * kind
        last: u64s = scratch + place[GATHERED]
        if self.words == 1:
            last[0] = states[0]
        elif memcmp(last, states, 8 * self.words):
            memcpy(last, states, 8 * self.words)
        else:
            return last + self.words
        origins: Ints = self.table.sources if field == IMAGES else self.table.targets
        row: i64 = self.table.letters.data[kind] * self.words
        rows = as_words(self.tables.data) + place[field]
        _gather(rows, states, (origins.data[kind] + 7) >> 3, row, last + self.words)
        return last + self.words

    def _follow_arcs(self, kind: i64, present: u64s, here: u64s, after: u64s) -> i64:
        """Forward without tables. Returns how many arcs it looked at."""
        arcs: i64s = self.table.arcs.data
        starts: i64s = self.table.starts(kind)
        work: i64 = 0
        for k in range(self.words):
            rest: u64 = here[k]
            while rest:
                node: i64 = 64 * k + trailing_zeros(rest)
                rest &= rest - 1
                work += starts[node + 1] - starts[node]
                for at in range(starts[node], starts[node + 1]):
                    letter: i64 = label_of(arcs[at])
                    target: i64 = target_of(arcs[at])
                    usable: u64 = (present[letter >> 6] >> (letter & 63)) & 1
                    after[target >> 6] |= usable << (target & 63)
        return work

    def _retrace_arcs(self, kind: i64, present: u64s, here: u64s, after: u64s, kept: u64s) -> None:
        arcs: i64s = self.table.arcs.data
        starts: i64s = self.table.starts(kind)
        memset(kept, 0, 8 * self.table.letter_words)
        for k in range(self.words):
            rest: u64 = here[k]
            living: u64 = 0
            while rest:
                bit: i64 = trailing_zeros(rest)
                rest &= rest - 1
                for at in range(starts[64 * k + bit], starts[64 * k + bit + 1]):
                    letter: i64 = label_of(arcs[at])
                    target: i64 = target_of(arcs[at])
                    usable: u64 = (present[letter >> 6] >> (letter & 63)) & 1
                    usable &= after[target >> 6] >> (target & 63)
                    living |= usable << bit
                    kept[letter >> 6] |= usable << (letter & 63)
            here[k] = living
        memcpy(present, kept, 8 * self.table.letter_words)


def _unite(images: u64s, present: u64, words: i64, after: u64s) -> None:
    while present:
        image = images + trailing_zeros(present) * words
        present &= present - 1
        for k in range(words):
            after[k] |= image[k]


def _meet(preimages: u64s, present: u64, words: i64, here: u64s, living: u64s) -> u64:
    """Keep the nodes that a present letter leads on from, and return the letters that do."""
    memset(living, 0, 8 * words)
    rest: u64 = present
    while rest:
        letter: i64 = trailing_zeros(rest)
        rest &= rest - 1
        some: u64 = 0
        for k in range(words):
            sources: u64 = preimages[letter * words + k] & here[k]
            living[k] |= sources
            some |= sources
        if some == 0:
            present ^= ONE << letter
    memcpy(here, living, 8 * words)
    return present


def _gather(table: u64s, states: u64s, chunks: i64, row: i64, found: u64s) -> None:
    """The union of the rows of the set's bytes."""
    cells: u8s = cython.cast(u8s, states)
    keep: u64 = 0
    # Four rows at a time: the union is then loaded and stored a quarter as often.
    for chunk in range(0, max(chunks, 1), 4):
        a: u64s = table + (256 * chunk + cells[chunk]) * row
        b: u64s = table + (256 * chunk + 256 + cells[chunk + 1]) * row if cells[chunk + 1] else a
        c: u64s = table + (256 * chunk + 512 + cells[chunk + 2]) * row if cells[chunk + 2] else a
        d: u64s = table + (256 * chunk + 768 + cells[chunk + 3]) * row if cells[chunk + 3] else a
        for k in range(row):
            found[k] = (found[k] & keep) | a[k] | b[k] | c[k] | d[k]
        keep = ~cython.cast(u64, 0)


def _fold(lanes: u64) -> u64:
    """The union of the eight bytes."""
    lanes |= lanes >> 32
    lanes |= lanes >> 16
    return (lanes | (lanes >> 8)) & 255
