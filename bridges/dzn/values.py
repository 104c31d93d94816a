"""The values of a .dzn file that Python has no plain type for."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ...runtime.core.domain import Domain

Indices = Domain | tuple[str, ...]


class Array(list[Any]):
    """A list, nested by rows, that remembers its `indices`: a Domain or enum for each dimension.

    An index set that only the model defines stands there as its name.
    """

    indices: tuple[Indices | str, ...] = ()


@dataclass(frozen=True)
class FloatRange:
    """The real numbers from `low` to `high`."""

    low: float
    high: float


def size_of(indices: Indices) -> int:
    return indices.size if isinstance(indices, Domain) else len(indices)


def flattened(array: Array) -> list[Any]:
    """The entries, row by row."""
    cells: Iterable[Any] = array
    for _ in array.indices[1:]:
        cells = [cell for row in cells for cell in row]
    return list(cells)
