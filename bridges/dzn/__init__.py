"""MiniZinc's data files, as far as they are literals. Anything computed is refused."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from math import prod
from os import PathLike
from typing import Any

from ...base.errors import LimitError
from ...base.files import read_text
from ...base.limits import exceeded, limit
from ...runtime.core.domain import Domain, union
from .tokens import Tokens

Indices = Domain | tuple[str, ...]

_CONSTANTS = {"true": True, "false": False, "<>": None}
_RANGES = {"..": (0, 0), "..<": (0, 1), "<..": (1, 0), "<..<": (1, 1)}
_ARRAY_CALL = re.compile(r"array([1-6])d")


class Array(list[Any]):
    """A list, nested by rows, that remembers its `indices`: a Domain or enum for each dimension."""

    indices: tuple[Indices, ...] = ()


def read(path: str | PathLike[str]) -> dict[str, Any]:
    """The items of a .dzn file, by name. See `parse`."""
    return parse(read_text(path), str(path))


def parse(text: str, file: str = "<dzn>") -> dict[str, Any]:
    """The items of a .dzn text, by name.

    An array is an `Array`, read from 0 like any list. A set of integers is a Domain, an enum a
    tuple of its members, a member a string, and `<>` is None.
    """
    if len(text) > limit("file_size"):
        raise exceeded("file_size", f"the length of {file}")
    try:
        return _Reader(Tokens(text, file)).items()
    except RecursionError:
        raise LimitError(f"{file} is nested too deeply for Python's stack") from None


def size_of(indices: Indices) -> int:
    return indices.size if isinstance(indices, Domain) else len(indices)


class _Reader:
    """Items may name one another in any order, so each is read when it is first needed."""

    def __init__(self, tokens: Tokens) -> None:
        self.tokens = tokens
        self.starts: dict[str, int] = {}
        self.values: dict[str, Any] = {}
        self.open: list[str] = []
        self.depth = 0
        self.cells = 0

    def items(self) -> dict[str, Any]:
        tokens = self.tokens
        while tokens.next:
            name = tokens.name("a name, as in `n = 3;`")
            if name in self.starts:
                raise tokens.error(f"{name} is given twice", back=1)
            tokens.expect("=")
            self.starts[name] = tokens.at
            tokens.skip_past(";")
        return {name: self.item(name) for name in self.starts}

    def item(self, name: str) -> Any:
        tokens = self.tokens
        if name in self.open:
            raise tokens.error(f"{name} is defined in terms of itself", back=1)
        if name not in self.values:
            resume, tokens.at = tokens.at, self.starts[name]
            self.open.append(name)
            self.values[name] = self.value()
            if tokens.next:
                tokens.expect(";")
            self.open.pop()
            tokens.at = resume
        return self.values[name]

    def value(self) -> Any:
        tokens = self.tokens
        self.depth += 1
        if self.depth > limit("nesting"):
            raise exceeded("nesting", f"{tokens.place()}: the depth of brackets and names")
        first = tokens.at
        parts = [self.span()]
        while tokens.take("union") or tokens.take("∪"):
            parts.append(self.span())
        self.depth -= 1
        if len(parts) == 1:
            return parts[0]
        if not all(isinstance(part, Domain) for part in parts):
            raise tokens.error("union joins sets of integers only", at=first)
        return union(parts)

    def span(self) -> Any:
        tokens = self.tokens
        first = tokens.at
        low = self.atom()
        if tokens.next not in _RANGES:
            return low
        above, below = _RANGES[tokens.pop()]
        high = self.atom()
        if type(low) is int and type(high) is int:
            low, high = low + above, high - below
            return Domain.between(low, high) if low <= high else Domain()
        raise tokens.error("both ends of a range must be integers given in this file", at=first)

    def atom(self) -> Any:
        tokens = self.tokens
        if tokens.next in _CONSTANTS:
            return _CONSTANTS[tokens.pop()]
        if (literal := tokens.literal()) is not None:
            return literal
        if tokens.take("[|"):
            return self.matrix()
        if tokens.take("["):
            return self.vector()
        if tokens.take("{"):
            return self.set()
        if tokens.take("("):
            inner = self.value()
            tokens.expect(")")
            return inner
        name = tokens.name("a value")
        if tokens.next == "(":
            return self.array_call(name)
        return self.item(name) if name in self.starts else name

    def listed(self, end: str) -> list[Any]:
        found = []
        while not self.tokens.take(end):
            found.append(self.value())
            if self.tokens.next != end:
                self.tokens.expect(",", end)
        return found

    def set(self) -> Indices:
        first = self.tokens.at - 1
        members = self.listed("}")
        if all(type(member) is int for member in members):
            return Domain(members)
        if all(isinstance(member, str) for member in members):
            return tuple(dict.fromkeys(members))
        raise self.tokens.error("a set holds integers, or names of one enum", at=first)

    def vector(self) -> Array:
        first = self.tokens.at - 1
        keys, cells = self.row("]")
        self.tokens.expect("]")
        if len(keys) == 1 and type(keys[0]) is int:
            keys = list(range(keys[0], keys[0] + len(cells)))
        return self.shaped([self.indices(keys, len(cells), first)], cells, first)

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
                raise tokens.error("this row is empty. For three dimensions use array3d", at=start)
            if rows and len(cells) != len(rows[0]):
                raise tokens.error(
                    f"this row has {len(cells)} entries, but the first has {len(rows[0])}", at=start
                )
            row_keys += keys
            rows.append(cells)
        width = len(rows[0]) if rows else len(header)
        indices = [self.indices(row_keys, len(rows), first), self.indices(header, width, first)]
        return self.shaped(indices, [cell for row in rows for cell in row], first)

    def indices(self, keys: list[Any], size: int, at: int) -> Indices:
        if not keys:
            return Domain.between(1, size)
        if all(isinstance(key, str) for key in keys) and len(set(keys)) == len(keys) == size:
            return tuple(keys)
        if type(keys[0]) is int and keys == list(range(keys[0], keys[0] + size)):
            return Domain(keys)
        raise self.tokens.error(f"this array needs {size} consecutive indices, or none", at=at)

    def array_call(self, name: str) -> Array:
        tokens = self.tokens
        first = tokens.at - 1
        called = _ARRAY_CALL.fullmatch(name)
        if not called:
            raise tokens.error(f"{name}(...) is not a literal, and only literals are read", back=1)
        tokens.expect("(")
        *indices, cells = self.listed(")") or [None]
        if len(indices) != int(called[1]) or not isinstance(cells, Array):
            raise tokens.error(f"{name} takes {called[1]} index sets, then an array", at=first)
        for index in indices:
            if not (isinstance(index, tuple) or _is_range(index)):
                raise tokens.error(
                    f"the index set {index} is not a range or an enum given in this file", at=first
                )
        return self.shaped(indices, flattened(cells), first)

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


def flattened(array: Array) -> list[Any]:
    """The entries, row by row."""
    cells: Iterable[Any] = array
    for _ in array.indices[1:]:
        cells = [cell for row in cells for cell in row]
    return list(cells)


def _is_range(value: object) -> bool:
    return isinstance(value, Domain) and len(value.intervals) <= 1
