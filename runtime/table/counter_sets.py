"""The passes for a counter that is only added to: each node has a bit set of its values.

Bit k of a node after i steps stands for `first + i * least + k * unit`, so that an update is a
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
        ONE,
        as_words,
        check_signals,
        i64,
        memcpy,
        memset,
        trailing_zeros,
        u64,
        u64s,
    )
    from .table import Ending, Table


class CounterSets:
    """A row has one word for each of the table's nodes, and then one for each of `unions`.

    A union is a pair of earlier entries. A link is (source entry, letter, target node), and
    `groups` has (shift, end of its links) for each distinct shift.
    """

    table: Table
    least: i64
    unit: i64
    widest: i64
    size: i64
    unions: Ints
    groups: Ints
    links: Ints

    def __init__(
        self,
        table: Table,
        least: i64,
        unit: i64,
        unions: Sequence[tuple[int, int]],
        links: Sequence[tuple[int, int, int, int]],
    ) -> None:
        """`links` are (shift, source entry, letter, target), sorted."""
        self.table = table
        self.least = least
        self.unit = unit
        self.size = table.count + len(unions)
        self.unions = Ints([entry for pair in unions for entry in pair])
        self.links = Ints([word for link in links for word in link[1:]])
        ends = {link[0]: 3 * number + 3 for number, link in enumerate(links)}
        self.groups = Ints([word for pair in ends.items() for word in pair])
        self.widest = max(ends, default=0)

    def _expand(self, rows: u64s, words: i64, expanded: u64s) -> None:
        """Copy rows, and compute their unions. A row of zeros stands before and after them."""
        nodes: i64 = self.table.count
        unions = self.unions.data
        for word in range(words):
            row = expanded + (word + 1) * self.size
            memcpy(row, rows + word * nodes, 8 * nodes)
            for k in range(self.size - nodes):
                row[nodes + k] = row[unions[2 * k]] | row[unions[2 * k + 1]]
        memset(expanded + (words + 1) * self.size, 0, 8 * self.size)

    def _permit(self, present: u64s, permitted: u64s) -> None:
        for letter in range(self.table.letters):
            permitted[letter] = -((present[letter >> 6] >> (letter & 63)) & 1)

    def filter(self, letters: Ints, count: i64, low: i64, high: i64, ending: Ending) -> bool:
        """Keep the letters on accepting paths that end with a bit in `low..high`."""
        nodes: i64 = self.table.count
        size: i64 = self.size
        letter_words: i64 = max(1, (self.table.letters + 63) // 64)
        # Column i keeps the words lowest[i]..lowest[i] + words[i] - 1, from stored[offset[i]] on.
        layout: Ints = zeros(3 * (count + 1))
        lowest = layout.data
        words = lowest + count + 1
        offset = words + count + 1
        total: i64 = 0
        most: i64 = 0
        budget: i64 = limit("graph_size")
        for column in range(count + 1):
            lowest[column] = max(0, low - (count - column) * self.widest) >> 6
            words[column] = (min(high, column * self.widest) >> 6) - lowest[column] + 1
            offset[column] = total * nodes
            total += words[column]
            most = max(most, words[column])
            if total > budget // max(nodes, self.links.size // 256):
                raise exceeded("graph_size", "the layers of counter values")
        stored: Ints = zeros(total * nodes)
        scratch: Ints = zeros(2 * (most + 2) * size + 2 * self.table.letters)
        before = as_words(scratch.data)
        needed = before + (most + 2) * size
        permitted = needed + (most + 2) * size
        joining = permitted + self.table.letters
        links = self.links.data
        unions = self.unions.data
        rows = as_words(stored.data)
        rows[0] = 1

        for turn in range(2 * count + 1):
            if turn == count:
                last = rows + offset[count]
                accepted: u64 = 0
                for word in range(words[count]):
                    base: i64 = 64 * (lowest[count] + word)
                    for node in range(nodes):
                        rest: u64 = last[word * nodes + node]
                        while rest:
                            bit: i64 = base + trailing_zeros(rest)
                            value: i64 = self.table.first + count * self.least + bit * self.unit
                            if not (low <= bit <= high and ending.accepts(node, value)):
                                last[word * nodes + node] ^= ONE << trailing_zeros(rest)
                            rest &= rest - 1
                        accepted |= last[word * nodes + node]
                if accepted == 0:
                    return False
                continue
            if turn & 63 == 0:
                check_signals()
            column = turn if turn < count else 2 * count - turn
            present = as_words(letters.data) + column * letter_words
            self._permit(present, permitted)
            self._expand(rows + offset[column], words[column], before)
            if turn > count:
                memset(needed, 0, 8 * (words[column] + 2) * size)
                memset(joining, 0, 8 * self.table.letters)
            start: i64 = 0
            for group in range(0, self.groups.size, 2):
                shift: i64 = self.groups.data[group] & 63
                end: i64 = self.groups.data[group + 1]
                # Target word w draws on the expanded rows w + skew and w + skew - 1.
                skew: i64 = lowest[column + 1] - lowest[column] - (self.groups.data[group] >> 6) + 1
                for word in range(
                    max(0, 1 - skew), min(words[column + 1], words[column] + 2 - skew)
                ):
                    after = rows + offset[column + 1] + word * nodes
                    upper = before + (word + skew) * size
                    lower = upper - size
                    if turn < count and shift == 0:
                        for at in range(start, end, 3):
                            after[links[at + 2]] |= upper[links[at]] & permitted[links[at + 1]]
                    elif turn < count:
                        for at in range(start, end, 3):
                            moved: u64 = upper[links[at]] << shift | lower[links[at]] >> (
                                64 - shift
                            )
                            after[links[at + 2]] |= moved & permitted[links[at + 1]]
                    else:
                        high_part = needed + (word + skew) * size
                        low_part = high_part - size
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
                start = end
            if turn < count:
                continue
            for word in range(words[column]):
                row = needed + (word + 1) * size
                for k in range(size - nodes - 1, -1, -1):
                    row[unions[2 * k]] |= row[nodes + k]
                    row[unions[2 * k + 1]] |= row[nodes + k]
                own = rows + offset[column] + word * nodes
                for node in range(nodes):
                    own[node] &= row[node]
            for letter in range(self.table.letters):
                present[letter >> 6] &= ~(cython.cast(u64, joining[letter] == 0) << (letter & 63))
        return True
