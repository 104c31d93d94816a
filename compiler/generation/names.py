"""Python's names for the things in a spec. The author's come first; ours give way."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterable

from .format import quoted
from .link import kit_names

_RESERVED = {
    *keyword.kwlist,
    *("abs", "all", "any", "bool", "dict", "enumerate", "frozenset", "int", "len", "list"),
    *("max", "min", "object", "range", "self", "str", "sum", "super", "tuple", "zip"),
    *("Propagator", "POSITIONS", "STATES", "TABULATED", "VALUES"),
    *("l", "I", "O"),  # Linters take these for digits.
}


class Naming:
    """Gives out distinct identifiers, and remembers the constants that the module needs."""

    def __init__(self, names: Iterable[str]) -> None:
        self._taken = _RESERVED | kit_names()
        self._given: dict[str, str] = {}
        self.members: dict[tuple[str, int], str] = {}
        self.relations: dict[frozenset[tuple[int, ...]], str] = {}
        for name in sorted(names, key=lambda name: name in self._taken or name != _plain(name)):
            self(name)

    def __call__(self, name: str) -> str:
        """The identifier for a name in the spec."""
        if name not in self._given:
            self._given[name] = self._fresh(name)
        return self._given[name]

    def own(self, word: str) -> str:
        """An identifier like `word` that no name in the spec has."""
        return self(f"<{word}>")

    def aliasing(self, names: Iterable[str]) -> list[str]:
        """The decorator that lets callers use the names that had to change, if any did."""
        pairs = [f"{quoted(name)}: {quoted(self(name))}" for name in names if name != self(name)]
        return [f"@_also_named({{{', '.join(pairs)}}})"] if pairs else []

    def member(self, name: str, value: int) -> str:
        if (name, value) not in self.members:
            self.members[name, value] = self._fresh(name.upper())
        return self.members[name, value]

    def relation(self, rows: frozenset[tuple[int, ...]]) -> str:
        if rows not in self.relations:
            self.relations[rows] = self._fresh("RELATION")
        return self.relations[rows]

    def _fresh(self, name: str) -> str:
        wanted = _plain(name)
        identifier, copies = wanted, 1
        while identifier in self._taken:
            identifier = f"{wanted}_{copies if copies > 1 else ''}"
            copies += 1
        self._taken.add(identifier)
        return identifier


def _plain(name: str) -> str:
    """ASCII, and without the leading underscore that marks the module's own definitions."""
    if re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
        return name
    words = "_".join(re.findall(r"[A-Za-z0-9]+", name))
    return words if words[:1].isalpha() else f"value{words}"
