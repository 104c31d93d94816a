"""What the cells of a row count towards. A cell is one value at one position."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Whole = NDArray[np.int64]
Flags = NDArray[np.bool_]


def along(table: NDArray[Any], values: Whole) -> NDArray[Any]:
    """The entries of a table of positions by values that a row, or each of several, picks."""
    return table[np.arange(len(table)), values]


def tally(values: Whole, width: int, weights: Reals | None = None) -> Reals:
    """Positions by values: how many rows, or how much of their weight, have that value there."""
    positions = values.shape[1]
    cells = (values + width * np.arange(positions)).ravel()
    each = None if weights is None else np.repeat(weights, positions)
    return _sums(cells, each, positions * width).reshape(positions, width)


def _sums(places: Whole, amounts: Any, size: int) -> Reals:
    return np.bincount(places, amounts, size).astype(np.float64, copy=False)


@dataclass(frozen=True, eq=False)
class Incidence:
    """A sparse matrix of `size` totals by the cells of a table of this `shape`.

    Entry k says that the cell `cells[k]` adds `weights[k]` to the total `totals[k]`. The entries
    are in order of total, and then of position. Rows that count alike share one incidence.
    """

    totals: Whole
    cells: Whole
    weights: Reals
    size: int
    shape: tuple[int, int]

    def scaled(self, factors: Reals) -> Incidence:
        """With the weights of each total multiplied."""
        weights = self.weights * factors[self.totals]
        kept = weights != 0
        return Incidence(self.totals[kept], self.cells[kept], weights[kept], self.size, self.shape)

    def of_table(self, table: Reals) -> Reals:
        """The totals, where each cell is taken as often as the table says."""
        return _sums(self.totals, self.weights * table.take(self.cells), self.size)

    def of_row(self, values: Whole) -> Reals:
        return _sums(self.totals, self._taken(values), self.size)

    def on_cells(self, tolls: Reals) -> Reals:
        """What each cell pays, from a toll on each unit of each total."""
        return self._by_cell(self.weights * tolls.take(self.totals))

    def changes(self, values: Whole, totals: Reals, penalty: Any) -> Reals:
        """What each cell adds to the penalties, if a row changes at that position alone.

        `totals` include the row, and `penalty(amounts, which)` prices amounts of some totals.
        """
        slots, starts = self._slots
        without = totals[self.totals] - _sums(slots, self._taken(values), len(starts))[slots]
        with_cell = penalty(without + self.weights, self.totals)
        return self._by_cell(with_cell - penalty(without, self.totals))

    def reach(self, allowed: Flags) -> Reals:
        """The least and the most that a row of these cells adds to each total, by any rule."""
        if not len(self.cells):
            return np.zeros((2, self.size))
        starts, is_allowed = self._slots[1], allowed.take(self.cells)
        choices = allowed.sum(axis=1)[self._places[0][starts]]
        can_miss = np.add.reduceat(is_allowed, starts, dtype=np.int64) < choices
        ends = []
        for sign in (-1, 1):
            most = np.maximum.reduceat(np.where(is_allowed, sign * self.weights, -np.inf), starts)
            most = np.where(can_miss | (choices == 0), np.maximum(most, 0), most)
            ends.append(sign * _sums(self.totals[starts], most, self.size))
        return np.array(ends)

    @cached_property
    def extent(self) -> Reals:
        """For each total, its greatest weight in size, and the number of its positions."""
        greatest = np.zeros(self.size)
        np.maximum.at(greatest, self.totals, np.abs(self.weights))
        return np.array([greatest, _sums(self.totals[self._slots[1]], None, self.size)])

    def _taken(self, values: Whole) -> Reals:
        positions, held = self._places
        return self.weights * (values.take(positions) == held)

    def _by_cell(self, amounts: Reals) -> Reals:
        return _sums(self.cells, amounts, self.shape[0] * self.shape[1]).reshape(self.shape)

    @cached_property
    def _places(self) -> tuple[Whole, Whole]:
        return np.divmod(self.cells, self.shape[1])

    @cached_property
    def _slots(self) -> tuple[Whole, Whole]:
        """A slot is one position of one total. Each entry's slot, and each slot's first entry."""
        is_first = np.diff(self.totals * self.shape[0] + self._places[0], prepend=-1) != 0
        return is_first.cumsum() - 1, np.flatnonzero(is_first)
