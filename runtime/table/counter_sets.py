"""The passes for a table with one total: each node has a bit set of the total's values.

Bit k stands for the least that the total can be in that column, plus k units, so that a gain is a
shift to the left. Only the words that can still reach the wanted values are kept.
Cost: O(n · links · values / 64).
"""

from __future__ import annotations

from collections.abc import Sequence

import cython

from ...base.limits import exceeded, limit

if not cython.compiled:
    from ..core.ints import Ints, zeros
    from ..core.native import (
        HIGHEST,
        ONE,
        as_words,
        bits_between,
        check_signals,
        flag,
        floor_divide,
        i64,
        i64s,
        memcpy,
        memset,
        trailing_zeros,
        u64,
        u64s,
    )
    from .endings import Endings
    from .table import LayerTable


class Links:
    """One kind of layer. A row has a word for each source, and then one for each of `unions`.

    A union is a pair of earlier entries. A link is (source entry, letter, target node), and
    `groups` has (shift, first link, end of its links) for each distinct shift.
    """

    sources: i64
    targets: i64
    letters: i64
    size: i64
    widest: i64
    unions: Ints
    groups: Ints
    links: Ints

    def __init__(
        self,
        table: LayerTable,
        kind: i64,
        unions: Sequence[tuple[int, int]],
        links: Sequence[tuple[int, int, int, int]],
    ) -> None:
        """`links` are (shift, source entry, letter, target), sorted."""
        self.sources, self.targets = table.sources.data[kind], table.targets.data[kind]
        self.letters = table.letters.data[kind]
        self.size = self.sources + len(unions)
        self.unions = Ints([entry for pair in unions for entry in pair])
        self.links = Ints([word for link in links for word in link[1:]])
        self.groups = Ints()
        start: i64 = 0
        for shift, end in {link[0]: 3 * number + 3 for number, link in enumerate(links)}.items():
            for word in (shift, start, end):
                self.groups.push(word)
            self.widest, start = shift, end

    def expand(self, rows: u64s, words: i64, expanded: u64s) -> None:
        """Copy rows, and compute their unions. A row of zeros stands before and after them."""
        unions: i64s = self.unions.data
        memset(expanded, 0, 8 * self.size)
        for word in range(words):
            row = expanded + (word + 1) * self.size
            memcpy(row, rows + word * self.sources, 8 * self.sources)
            for k in range(self.size - self.sources):
                row[self.sources + k] = row[unions[2 * k]] | row[unions[2 * k + 1]]
        memset(expanded + (words + 1) * self.size, 0, 8 * self.size)

    def contract(self, needed: u64s, words: i64, rows: u64s) -> None:
        """Keep, of the rows, what is needed of them or of a union that they are in."""
        unions: i64s = self.unions.data
        sources: i64 = self.sources
        for word in range(words):
            row = needed + (word + 1) * self.size
            for k in range(self.size - sources - 1, -1, -1):
                row[unions[2 * k]] |= row[sources + k]
                row[unions[2 * k + 1]] |= row[sources + k]
            for node in range(sources):
                rows[word * sources + node] &= row[node]

    def push(self, group: i64, upper: u64s, permitted: u64s, after: u64s) -> None:
        """Forward for one row of the targets, which draws on an expanded row and the one before."""
        shift: i64 = self.groups.data[group] & 63
        start: i64 = self.groups.data[group + 1]
        end: i64 = self.groups.data[group + 2]
        links: i64s = self.links.data
        lower = upper - self.size
        if shift == 0:
            for at in range(start, end, 3):
                after[links[at + 2]] |= upper[links[at]] & permitted[links[at + 1]]
            return
        for at in range(start, end, 3):
            moved: u64 = upper[links[at]] << shift | lower[links[at]] >> (64 - shift)
            after[links[at + 2]] |= moved & permitted[links[at + 1]]

    def pull(self, group: i64, upper: u64s, after: u64s, columns: Columns) -> None:
        """Backward for the same rows: note the bits and the letters that lead to a kept bit."""
        shift: i64 = self.groups.data[group] & 63
        start: i64 = self.groups.data[group + 1]
        end: i64 = self.groups.data[group + 2]
        links: i64s = self.links.data
        permitted, joining = columns.permitted, columns.joining
        lower = upper - self.size
        high_part = columns.needed + (upper - columns.before)
        low_part = high_part - self.size
        for at in range(start, end, 3):
            source: i64 = links[at]
            wanted: u64 = after[links[at + 2]] & permitted[links[at + 1]]
            used: u64 = (wanted >> shift) & upper[source]
            high_part[source] |= used
            if shift:
                carried: u64 = (wanted << (64 - shift)) & lower[source]
                low_part[source] |= carried
                used |= carried
            joining[links[at + 1]] |= used


class CounterSets:
    """After the last layer, bit k stands for `base + k * unit`. Column i has no bit past
    `reach[i]`. `size` and `most_links` are those of the largest kind."""

    table: LayerTable
    kinds: list
    counter: i64
    base: i64
    unit: i64
    size: i64
    most_links: i64
    reach: Ints

    def __init__(
        self, table: LayerTable, counter: i64, base: i64, unit: i64, kinds: list[Links]
    ) -> None:
        self.table, self.counter, self.kinds = table, counter, kinds
        self.base, self.unit = base, unit
        links: Links
        for links in kinds:
            self.size = max(self.size, links.size, links.targets)
            self.most_links = max(self.most_links, links.links.size // 3)
        self.reach = zeros(table.layers + 1)
        for layer in range(table.layers):
            links = kinds[table.kind_of.data[layer]]
            self.reach.data[layer + 1] = self.reach.data[layer] + links.widest

    def filter(self, letters: Ints, endings: Endings) -> bool:
        """Keep, in each layer, the letters on an accepting path. False if there is none."""
        table: LayerTable = self.table
        low: i64 = HIGHEST
        high: i64 = -1
        for ending in range(table.endings.count):
            if endings.narrow(ending, self.counter):
                low = min(low, -floor_divide(self.base - endings.low, self.unit))
                high = max(high, floor_divide(endings.high - self.base, self.unit))
        low, high = max(low, 0), min(high, self.reach.data[table.layers])
        if low > high:
            return False
        columns: Columns = Columns(self, low, high)
        columns.rows(0)[0] = 1
        sets = as_words(letters.data)
        for layer in range(table.layers):
            self._step(columns, layer, sets + layer * table.letter_words, True)
        if not self._accept(columns, endings):
            return False
        for layer in range(table.layers - 1, -1, -1):
            self._step(columns, layer, sets + layer * table.letter_words, False)
        return True

    def _accept(self, columns: Columns, endings: Endings) -> flag:
        """Keep the bits of the last column that some ending takes."""
        table: LayerTable = self.table
        last = columns.rows(table.layers)
        lowest: i64 = columns.lowest[table.layers]
        words: i64 = columns.words[table.layers]
        kept: Ints = zeros(words * table.ends)
        some: u64 = 0
        for ending in range(table.endings.count):
            if not endings.narrow(ending, self.counter):
                continue
            low: i64 = max(-floor_divide(self.base - endings.low, self.unit) - 64 * lowest, 0)
            high: i64 = floor_divide(endings.high - self.base, self.unit) - 64 * lowest
            members: i64s = table.members.data + table.first_member.data[ending]
            count: i64 = table.first_member.data[ending + 1] - table.first_member.data[ending]
            for word in range(low >> 6, min(words, (high >> 6) + 1) if low <= high else 0):
                taken: u64 = 0
                for k in range(count):
                    taken |= last[word * table.ends + members[k]]
                taken &= bits_between(max(low - 64 * word, 0), min(high - 64 * word, 63))
                rest: u64 = taken
                while rest:
                    bit: i64 = 64 * (lowest + word) + trailing_zeros(rest)
                    if not endings.take(ending, self.base + bit * self.unit):
                        taken ^= ONE << trailing_zeros(rest)
                    rest &= rest - 1
                for k in range(count):
                    as_words(kept.data)[word * table.ends + members[k]] |= taken
                some |= taken
        for k in range(kept.size):
            last[k] &= as_words(kept.data)[k]
        return some != 0

    def _step(self, columns: Columns, layer: i64, present: u64s, forward: flag) -> flag:
        links: Links = self.kinds[self.table.kind_of.data[layer]]
        words: i64 = columns.words[layer]
        if layer & 63 == 0:
            check_signals()
        for letter in range(links.letters):
            columns.permitted[letter] = -((present[letter >> 6] >> (letter & 63)) & 1)
            columns.joining[letter] = 0
        links.expand(columns.rows(layer), words, columns.before)
        if not forward:
            memset(columns.needed, 0, 8 * (words + 2) * links.size)
        for group in range(0, links.groups.size, 3):
            # Target word w draws on the expanded rows w + skew and w + skew - 1.
            skew: i64 = columns.lowest[layer + 1] - columns.lowest[layer] + 1
            skew -= links.groups.data[group] >> 6
            for word in range(max(0, 1 - skew), min(columns.words[layer + 1], words + 2 - skew)):
                after = columns.rows(layer + 1) + word * links.targets
                upper = columns.before + (word + skew) * links.size
                if forward:
                    links.push(group, upper, columns.permitted, after)
                else:
                    links.pull(group, upper, after, columns)
        if not forward:
            links.contract(columns.needed, words, columns.rows(layer))
            for letter in range(links.letters):
                unused: u64 = columns.joining[letter] == 0
                present[letter >> 6] &= ~(unused << (letter & 63))
        return True


class Columns:
    """The bit sets of one call. Column i keeps `words[i]` words of each node, from word
    `lowest[i]` on, as rows that begin at `stored[offset[i]]`. The rest is one layer's scratch."""

    layout: Ints
    stored: Ints
    scratch: Ints
    lowest: i64s
    words: i64s
    offset: i64s
    before: u64s
    needed: u64s
    permitted: u64s
    joining: u64s

    def __init__(self, passes: CounterSets, low: i64, high: i64) -> None:
        """The paths are to end with a bit in `low..high`."""
        table: LayerTable = passes.table
        count: i64 = table.layers
        reach: i64s = passes.reach.data
        self.layout = zeros(3 * (count + 1))
        self.lowest = self.layout.data
        self.words = self.lowest + count + 1
        self.offset = self.words + count + 1
        budget: i64 = limit("graph_size")
        room: i64 = budget
        most: i64 = 0
        total: i64 = 0
        for column in range(count + 1):
            nodes: i64 = table.targets.data[table.kind_of.data[column - 1]] if column else 1
            self.lowest[column] = max(0, low - (reach[count] - reach[column])) >> 6
            words: i64 = (min(high, reach[column]) >> 6) - self.lowest[column] + 1
            weight: i64 = max(nodes, passes.most_links >> 8, 1)
            if words > room // weight or words > max(1, budget // passes.size):
                raise exceeded("graph_size", "the layers of counter values")
            room -= words * weight
            self.words[column], self.offset[column] = words, total
            total += words * nodes
            most = max(most, words)
        self.stored = zeros(total)
        self.scratch = zeros(2 * (most + 2) * passes.size + 2 * table.most_letters)
        self.before = as_words(self.scratch.data)
        self.needed = self.before + (most + 2) * passes.size
        self.permitted = self.needed + (most + 2) * passes.size
        self.joining = self.permitted + table.most_letters

    def rows(self, column: i64) -> u64s:
        return as_words(self.stored.data) + self.offset[column]
