"""The array literals of a .dzn file, in any number of dimensions."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product
from math import prod
from typing import Any

from ...base.limits import exceeded, limit
from ...runtime.core.domain import Domain
from .tokens import Tokens
from .values import Array, Indices, flattened, size_of


class ArrayReader:
    """`value` reads the next entry or index. A literal's opening bracket has been taken."""

    def __init__(self, tokens: Tokens, value: Callable[[], Any]) -> None:
        self.tokens, self.value = tokens, value
        self.cells = 0

    def vector(self) -> Array:
        first = self.tokens.at - 1
        keys, cells = self.row("]")
        self.tokens.expect("]")
        if keys and all(isinstance(key, dict) for key in keys):
            return self.shaped(self.axes(keys, first), cells, first)
        if len(keys) == 1 and type(keys[0]) is int:
            keys = list(range(keys[0], keys[0] + len(cells)))
        return self.shaped([self.indices(keys, len(cells), first)], cells, first)

    def axes(self, keys: list[dict[int, Any]], at: int) -> list[Indices]:
        """The index sets of `[(1, 1): 3, (1, 2): 4]`."""
        places = [tuple(key.values()) for key in keys]
        if all(type(index) in (int, str) for place in places for index in place):
            axes = [list(dict.fromkeys(axis)) for axis in zip(*places, strict=False)]
            if prod(map(len, axes)) == len(places) and list(product(*axes)) == places:
                return [self.indices(axis, len(axis), at) for axis in axes]
        raise self.tokens.error("this array needs an index for every entry, row by row", at=at)

    def row(self, *ends: str) -> tuple[list[Any], list[Any]]:
        """The indices (each followed by a colon) and the entries, up to one of `ends`."""
        tokens = self.tokens
        keys, cells = [], []
        while tokens.next not in ends:
            value = self.value()
            if tokens.take(":"):
                keys.append(value)
                continue
            cells.append(value)
            if tokens.next not in ends:
                tokens.expect(",", *ends)
        return keys, cells

    def matrix(self) -> Array:
        tokens = self.tokens
        first = tokens.at - 1
        if tokens.next == "|":
            return self.cube()
        header: list[Any] = []
        row_keys: list[Any] = []
        rows: list[list[Any]] = []
        while not tokens.take("|]"):
            start = tokens.at
            keys, cells = self.row("|", "|]")
            tokens.take("|")
            if keys and not (cells or rows or header):
                header = keys
                continue
            if not cells:
                raise tokens.error("this row is empty", at=start)
            if rows and len(cells) != len(rows[0]):
                raise tokens.error(
                    f"this row has {len(cells)} entries, but the first has {len(rows[0])}", at=start
                )
            row_keys += keys
            rows.append(cells)
        width = len(rows[0]) if rows else len(header)
        indices = [self.indices(row_keys, len(rows), first), self.indices(header, width, first)]
        return self.shaped(indices, [cell for row in rows for cell in row], first)

    def cube(self) -> Array:
        """As in `[| |1, 2|3, 4|, |5, 6|7, 8| |]`."""
        tokens = self.tokens
        first = tokens.at - 1
        planes: list[list[list[Any]]] = []
        while not planes or tokens.take(","):
            tokens.expect("|")
            planes.append([])
            while tokens.next not in (",", "|]"):
                planes[-1].append(self.row("|")[1])
                tokens.expect("|")
        tokens.expect("|]")
        rows = [row for plane in planes for row in plane]
        if len({*map(len, planes)}) != 1 or len({*map(len, rows)}) != 1:
            raise tokens.error("the rows and planes of this array differ in size", at=first)
        sizes = len(planes), len(planes[0]), len(rows[0])
        cells = [cell for row in rows for cell in row]
        return self.shaped([Domain.between(1, size) for size in sizes], cells, first)

    def indices(self, keys: list[Any], size: int, at: int) -> Indices:
        if not keys:
            return Domain.between(1, size)
        if all(isinstance(key, str) for key in keys) and len(set(keys)) == len(keys) == size:
            return tuple(keys)
        if type(keys[0]) is int and keys == list(range(keys[0], keys[0] + size)):
            return Domain(keys)
        raise self.tokens.error(f"this array needs {size} consecutive indices, or none", at=at)

    def called(self, name: str, operands: list[Any], at: int) -> Array:
        """From array2d and its like. One index set may be the model's, as its size follows."""
        *indices, array = operands or [None]
        if len(indices) != int(name[5]) or not isinstance(array, Array):
            raise self.tokens.error(f"{name} takes {name[5]} index sets, then an array", at=at)
        cells = flattened(array)
        known = [index for index in indices if isinstance(index, tuple) or _is_range(index)]
        unknown = [index for index in indices if index not in known]
        if not unknown:
            return self.shaped(indices, cells, at)
        size = prod(map(size_of, known))
        if len(unknown) > 1 or not isinstance(unknown[0], str) or not size:
            raise self.tokens.error(
                f"the index set {unknown[0]} is not a range or an enum given in this file", at=at
            )
        rest = Domain.between(1, len(cells) // size)
        array = self.shaped([index if index in known else rest for index in indices], cells, at)
        array.indices = tuple(indices)
        return array

    def shaped(self, indices: Sequence[Indices], cells: list[Any], at: int) -> Array:
        sizes = [size_of(index) for index in indices]
        if prod(sizes) != len(cells):
            shape = " x ".join(map(str, sizes))
            raise self.tokens.error(f"{len(cells)} entries do not fill {shape}", at=at)
        if any(isinstance(cell, Array) for cell in cells):
            raise self.tokens.error("an array cannot hold arrays: write [| 1, 2 | 3, 4 |]", at=at)
        self.cells += max(prod(sizes[: end + 1]) for end in range(len(sizes)))
        if self.cells > limit("values"):
            raise exceeded("values", f"the number of entries in {self.tokens.file}")
        for dimension in reversed(range(1, len(sizes))):
            width = sizes[dimension]
            cells = [cells[k * width : (k + 1) * width] for k in range(prod(sizes[:dimension]))]
        array = Array(cells)
        array.indices = tuple(indices)
        return array


def _is_range(value: object) -> bool:
    return isinstance(value, Domain) and len(value.intervals) <= 1
