"""The two passes over a layered graph, and their upkeep as values are removed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

# The nodes between two layers, in the form that a _Graph gives them. False when empty.
_Column = Any


class _Graph:
    """A layer for each variable. The solutions are the paths to an accepted end.

    Between calls, `columns` holds just the nodes on such paths, and `domains` just the
    values on their arcs. A change spreads only as far as the columns change.
    """

    def __init__(self, domains: list[Sequence[int]], depth: int) -> None:
        self.domains = domains
        self.depth = depth
        self.columns: list[_Column] = []
        self.trail: list[tuple[list[Any], int, Any]] = []

    def forward(self, layer: int) -> _Column:
        """The nodes that the layer's arcs reach."""
        raise NotImplementedError

    def backward(self, layer: int) -> tuple[_Column, Sequence[int]]:
        """The nodes and the values whose arcs reach the next column."""
        raise NotImplementedError

    def accept(self) -> _Column:
        """The nodes of the last column at which a solution ends."""
        return self.columns[-1]

    def meet(self, first: _Column, second: _Column) -> _Column:
        return first & second

    def passes(self, root: _Column) -> bool:
        """Filter from scratch. False if there is no solution."""
        self.columns = columns = [root]
        for layer in range(self.depth):
            columns.append(self.forward(layer))
        columns[-1] = self.accept()
        if not columns[-1]:
            return False
        for layer in reversed(range(self.depth)):
            columns[layer], self.domains[layer] = self.backward(layer)
        return True

    def change(self, items: list[Any], index: int, new: Any) -> bool:
        if items[index] == new:
            return False
        self.trail.append((items, index, items[index]))
        items[index] = new
        return True

    def narrow(self, number: int, values: tuple[int, ...]) -> bool:
        """Leave one variable fewer values, and filter again."""
        self.change(self.domains, number, values)
        first = last = min(number, self.depth)
        while last < self.depth:
            column = self.meet(self.forward(last), self.columns[last + 1])
            if not column:
                return False
            if not self.change(self.columns, last + 1, column):
                break
            last += 1
        for layer in range(last, -1, -1):
            if layer == self.depth:
                column = self.accept()
            else:
                column, left = self.backward(layer)
                self.change(self.domains, layer, left)
            if not column:
                return False
            if not self.change(self.columns, layer, column) and layer <= first:
                break
        return True
