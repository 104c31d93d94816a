"""The items of a .dzn text, each read when it is first needed."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

from ...base.errors import ArgumentError, LimitError
from ...base.limits import exceeded, limit
from ...runtime.core.domain import EVERYTHING, Domain, union
from .arrays import ArrayReader
from .tokens import Tokens
from .values import Array, FloatRange

_CONSTANTS = {"true": True, "false": False, "<>": None}
_RANGES = {"..": (0, 0), "..<": (0, 1), "<..": (1, 0), "<..<": (1, 1)}
_JOINS = ("union", "∪", "++")
_ENDS = {-math.inf: EVERYTHING.min, math.inf: EVERYTHING.max}
_ARRAY_CALL = re.compile(r"array[1-6]d")


class Items(Mapping[str, Any]):
    """Items may name one another in any order. Looking one up may raise ArgumentError."""

    def __init__(self, text: str, file: str, enums: Iterable[Sequence[str]] = ()) -> None:
        if len(text) > limit("file_size"):
            raise exceeded("file_size", f"the length of {file}")
        self._reader = _Reader(Tokens(text, file), [tuple(members) for members in enums])
        for name in self._reader.find_items():
            self[name]  # raises, with the cause

    def __getitem__(self, name: str) -> Any:
        if name not in self:
            raise KeyError(name)
        try:
            return self._reader.item(name)
        except RecursionError:
            file = self._reader.tokens.file
            raise LimitError(f"{file} is nested too deeply for Python's stack") from None

    def __contains__(self, name: object) -> bool:
        return name in self._reader.starts

    def __iter__(self) -> Iterator[str]:
        return iter(self._reader.starts)

    def __len__(self) -> int:
        return len(self._reader.starts)

    def enum_of(self, member: str) -> tuple[str, ...]:
        """The enum that has this member, or () if the file gives none."""
        return self._reader.enum_of(member)


class _Reader:
    def __init__(self, tokens: Tokens, enums: list[tuple[str, ...]]) -> None:
        self.tokens, self.enums = tokens, enums
        self.arrays = ArrayReader(tokens, self.value)
        self.starts: dict[str, int] = {}
        self.values: dict[str, Any] = {}
        self.open: list[str] = []
        self.depth = 0
        self.enums_found = False

    def find_items(self) -> list[str]:
        """Returns those that do not end properly, and so may hide the next."""
        tokens, broken = self.tokens, []
        while tokens.next:
            name = tokens.name("a name, as in `n = 3;`")
            if name in self.starts:
                raise tokens.error(f"{name} is given twice", back=1)
            tokens.expect("=")
            self.starts[name] = tokens.at
            if not tokens.skip_item():
                broken.append(name)
        return broken

    def item(self, name: str) -> Any:
        tokens = self.tokens
        if name in self.open:
            raise tokens.error(f"{name} is defined in terms of itself", back=1)
        if name not in self.values:
            resume, depth, tokens.at = tokens.at, self.depth, self.starts[name]
            self.open.append(name)
            try:
                value = self.value()
                if tokens.next:
                    tokens.expect(";")
                self.values[name] = value
            finally:
                self.open.pop()
                tokens.at, self.depth = resume, depth
        return self.values[name]

    def enum_of(self, member: str) -> tuple[str, ...]:
        """The largest set of names that has it, as any other is a part of that enum."""
        if not self.enums_found:
            self.enums_found = True
            found = []
            for name, start in self.starts.items():
                opening = self.tokens.words[start : start + 2]
                if name not in self.open and (opening[0] == "{" or opening[1:] == ["("]):
                    with suppress(ArgumentError):  # nobody has asked for this item
                        found.append(self.item(name))
            self.enums[:0] = [value for value in found if isinstance(value, tuple)]
        return max((enum for enum in self.enums if member in enum), key=len, default=())

    def value(self) -> Any:
        tokens = self.tokens
        self.depth += 1
        if self.depth > limit("nesting"):
            raise exceeded("nesting", f"{tokens.place()}: the depth of brackets and names")
        first = tokens.at
        parts, joins = [self.span()], set()
        while tokens.next in _JOINS:
            joins.add(tokens.pop())
            parts.append(self.span())
        self.depth -= 1
        return self.joined(parts, joins, first) if joins else parts[0]

    def joined(self, parts: list[Any], joins: set[str], at: int) -> Any:
        if "++" not in joins and all(isinstance(part, Domain) for part in parts):
            return union(parts)
        if all(isinstance(part, tuple) or isinstance(part, Domain) and not part for part in parts):
            self.spend(sum(map(len, parts)))
            return tuple(dict.fromkeys(member for part in parts for member in part))
        if joins == {"++"} and all(isinstance(p, Array) and len(p.indices) == 1 for p in parts):
            self.spend(sum(map(len, parts)))
            cells = [cell for part in parts for cell in part]
            return self.arrays.shaped([Domain.between(1, len(cells))], cells, at)
        raise self.tokens.error(
            "union joins sets of integers or of names, and ++ joins enums or lists", at=at
        )

    def spend(self, count: int) -> None:
        """A short text can stand for very many members: all share the limit with the arrays."""
        self.arrays.cells += count
        if self.arrays.cells > limit("values"):
            raise exceeded("values", f"the number of entries in {self.tokens.file}")

    def span(self) -> Any:
        tokens = self.tokens
        first = tokens.at
        low = self.atom()
        if tokens.next not in _RANGES:
            return low
        above, below = _RANGES[tokens.pop()]
        high = self.atom()
        kinds = {int if type(end) is float and end in _ENDS else type(end) for end in (low, high)}
        if kinds == {int}:
            low = _ENDS[low] if low in _ENDS else low + above
            high = _ENDS[high] if high in _ENDS else high - below
            return Domain.between(low, high) if low <= high else Domain()
        if kinds == {bool}:
            return frozenset(map(bool, range(low + above, high - below + 1)))
        if kinds <= {int, float} and not (above or below):
            return FloatRange(float(low), float(high))
        if kinds == {str} and high in (enum := self.enum_of(low)):
            self.spend(len(enum))
            return enum[enum.index(low) + above : enum.index(high) - below + 1] or Domain()
        raise tokens.error(
            "both ends of a range must be integers given in this file, or members of an enum in it",
            at=first,
        )

    def atom(self) -> Any:
        tokens = self.tokens
        if tokens.next in _CONSTANTS:
            return _CONSTANTS[tokens.pop()]
        if (literal := tokens.literal()) is not None:
            return literal
        if tokens.take("[|"):
            return self.arrays.matrix()
        if tokens.take("["):
            return self.arrays.vector()
        if tokens.take("{"):
            return self.set()
        if tokens.take("("):
            return self.bracketed()
        if tokens.take("_"):
            return self.call("_") if tokens.next == "(" else ...
        name = tokens.name("a value")
        if tokens.next == "(":
            return self.call(name)
        return self.item(name) if name in self.starts else name

    def listed(self, end: str) -> list[Any]:
        found = []
        while not self.tokens.take(end):
            found.append(self.value())
            if self.tokens.next != end:
                self.tokens.expect(",", end)
        return found

    def bracketed(self) -> Any:
        """A value in brackets, a tuple by the numbers of its fields, or a record."""
        tokens = self.tokens
        if not tokens.next or tokens.words[tokens.at + 1] != ":":
            inner = self.value()
            if tokens.take(","):
                return dict(enumerate([inner, *self.listed(")")], 1))
            tokens.expect(")")
            return inner
        fields = {}
        while not tokens.take(")"):
            name = tokens.name("the name of a field")
            if name in fields:
                raise tokens.error(f"{name} is given twice", back=1)
            tokens.expect(":")
            fields[name] = self.value()
            if tokens.next != ")":
                tokens.expect(",", ")")
        return fields

    def set(self) -> Any:
        first = self.tokens.at - 1
        members = self.listed("}")
        kinds = set(map(type, members))
        if kinds <= {int}:
            return Domain(members)
        if kinds == {str}:
            return tuple(dict.fromkeys(members))
        if kinds == {bool} or kinds <= {int, float}:
            return frozenset(members)
        raise self.tokens.error("a set holds numbers, Booleans, or names of one enum", at=first)

    def call(self, name: str) -> Any:
        """A constructor of an enum is told from a function by its capital letter."""
        tokens = self.tokens
        first = tokens.at - 1
        refusal = f"{name}(...) is not a literal, and only literals are read"
        makes_array = _ARRAY_CALL.fullmatch(name)
        if not (makes_array or name in ("_", "anon_enum", "to_enum") or name[0].isupper()):
            raise tokens.error(refusal, at=first)
        tokens.expect("(")
        operands = self.listed(")")
        if makes_array:
            return self.arrays.called(name, operands, first)
        if (made := self.of_enum(name, operands)) is None:
            raise tokens.error(refusal, at=first)
        return made

    def of_enum(self, name: str, operands: list[Any]) -> Any:
        """The members of an anonymous enum have no names, so they are their numbers from 1."""
        match name, operands:
            case "anon_enum", [int(size)]:
                return Domain.between(1, size)
            case "_", [Domain() as numbers] if numbers.size <= EVERYTHING.max:
                return Domain.between(1, numbers.size)
            case "to_enum", [Domain() as numbers, int(rank)] if rank in numbers:
                return rank
            case "to_enum", [tuple(members), int(rank)] if 1 <= rank <= len(members):
                return members[rank - 1]
            case _, [int(inner) | str(inner)] if name[0].isupper():
                return f"{name}({inner})"
            case _, [Domain() | tuple() as members] if name[0].isupper():
                self.spend(members.size if isinstance(members, Domain) else len(members))
                return tuple(f"{name}({member})" for member in members)
        return None
