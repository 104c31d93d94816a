"""The classes of integer vectors, where two are alike if they differ by a point of a lattice."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import product
from math import prod


class Residues:
    """At most `most` classes, numbered from that of 0. The lattice has the `generators`, and as
    many unit vectors as it takes to leave so few. Row k of its basis starts in column k."""

    def __init__(self, generators: Iterable[Sequence[int]], dimensions: int, most: int) -> None:
        self._basis = [[0] * dimensions for _ in range(dimensions)]
        for vector in generators:
            self._include(list(vector))
        while not 0 < prod(sizes := [row[k] for k, row in enumerate(self._basis)]) <= most:
            given_up = sizes.index(0 if 0 in sizes else max(sizes))
            self._include([int(k == given_up) for k in range(dimensions)])
        self._numbers = {one: k for k, one in enumerate(product(*map(range, sizes)))}

    def __len__(self) -> int:
        return len(self._numbers)

    def _include(self, vector: list[int]) -> None:
        """Euclid's algorithm on whole rows, as for Hermite's normal form."""
        for k, row in enumerate(self._basis):
            while vector[k]:
                row, vector = vector, _less(row, row[k] // vector[k], vector)
            self._basis[k] = row if row[k] >= 0 else [-entry for entry in row]

    def number(self, vector: Sequence[int]) -> int:
        for k, row in enumerate(self._basis):
            vector = _less(vector, vector[k] // row[k], row)
        return self._numbers[tuple(vector)]

    def shifted(self, step: Sequence[int]) -> list[int]:
        """For each class, the one that a step leads to."""
        return [self.number(_less(one, -1, step)) for one in self._numbers]


def _less(vector: Sequence[int], times: int, other: Sequence[int]) -> list[int]:
    return [own - times * entry for own, entry in zip(vector, other, strict=True)]
