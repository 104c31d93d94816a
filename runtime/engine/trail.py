"""State that can be undone: the variables' records, and cells for propagators to keep words in."""

from __future__ import annotations

import cython

if not cython.compiled:
    from ..core.ints import Ints
    from ..core.native import HIGHEST, LOWEST, flag, i64, i64s
    from .records import RECORD_WORDS, Records


class Trail:
    """Undoing a level costs what changed in it, and drops whatever was created in it.

    `variables` and `cells.data` move when a variable or a cell is created, and only then.
    `arena` holds interval lists as (capacity, count, low, high, ...). Those from `arena_floor`
    on were made in this level, so they may be overwritten. The list at 0 has every integer.
    """

    variables: Records
    variable_count: i64
    depth: i64
    failed: flag
    records: Ints
    cells: Ints
    arena: Ints
    old_records: Ints
    old_cells: Ints
    levels: Ints
    stamp: i64
    arena_floor: i64

    def __init__(self) -> None:
        self.records = Ints()
        self.cells = Ints()
        self.arena = Ints([1, 1, LOWEST, HIGHEST])
        self.arena_floor = self.arena.size
        self.old_records = Ints()
        self.old_cells = Ints()
        self.levels = Ints()

    def new_cells(self, count: i64, value: i64) -> i64:
        """The index of the first of `count` new cells. Whoever made them may fill them directly."""
        first: i64 = self.cells.size
        self.cells.resize(first + count)
        for index in range(first, first + count):
            self.cells.data[index] = value
        return first

    def cell(self, index: i64) -> i64:
        return self.cells.data[index]

    def store(self, index: i64, value: i64) -> flag:
        if self.depth:
            size: i64 = self.old_cells.size
            if size + 2 > self.old_cells.capacity:
                self.old_cells.reserve(size + 2)
            self.old_cells.data[size] = index
            self.old_cells.data[size + 1] = self.cells.data[index]
            self.old_cells.size = size + 2
        self.cells.data[index] = value
        return True

    def remember(self, variable: i64) -> flag:
        """Keep a record as it is, before its first change since the last save or restore."""
        record: Records = self.variables + variable
        record.stamp = self.stamp
        if self.depth:
            size: i64 = self.old_records.size
            if size + 5 > self.old_records.capacity:
                self.old_records.reserve(size + 5)
            old: i64s = self.old_records.data + size
            old[0] = variable
            old[1] = record.low
            old[2] = record.high
            old[3] = record.bits
            old[4] = record.runs
            self.old_records.size = size + 5
        return True

    def save(self) -> flag:
        self.levels.reserve(self.levels.size + 6)
        level: i64s = self.levels.data + self.levels.size
        level[0] = self.old_records.size
        level[1] = self.old_cells.size
        level[2] = self.variable_count
        level[3] = self.cells.size
        level[4] = self.arena_floor
        level[5] = self.failed
        self.levels.size += 6
        self.arena_floor = self.arena.size
        self.depth += 1
        self.stamp += 1
        return True

    def restore(self) -> flag:
        self.levels.size -= 6
        level: i64s = self.levels.data + self.levels.size
        old: i64s = self.old_records.data
        k: i64
        for k in range(self.old_records.size - 5, level[0] - 1, -5):
            record: Records = self.variables + old[k]
            record.low = old[k + 1]
            record.high = old[k + 2]
            record.bits = old[k + 3]
            record.runs = old[k + 4]
        old = self.old_cells.data
        cells: i64s = self.cells.data
        for k in range(self.old_cells.size - 2, level[1] - 1, -2):
            cells[old[k]] = old[k + 1]
        self.old_records.size = level[0]
        self.old_cells.size = level[1]
        self.variable_count = level[2]
        self.records.size = level[2] * RECORD_WORDS
        self.cells.size = level[3]
        self.arena.size = self.arena_floor
        self.arena_floor = level[4]
        self.failed = level[5] != 0
        self.depth -= 1
        self.stamp += 1
        return True

    def merge_level(self) -> None:
        """Make the changes of this level part of the one before."""
        self.levels.size -= 6
        self.arena_floor = self.levels.data[self.levels.size + 4]
        self.depth -= 1
        if not self.depth:
            self.old_records.size = self.old_cells.size = 0
