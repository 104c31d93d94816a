"""Python's names for the things in a spec. The author's come first; ours give way."""

from __future__ import annotations

import keyword
import re

from ...automata import expressions as e
from ...automata.automaton import Automaton
from .link import kit_names

_RESERVED = {
    *keyword.kwlist,
    *("abs", "all", "any", "bool", "dict", "enumerate", "frozenset", "int", "len", "list"),
    *("max", "min", "object", "range", "self", "str", "sum", "super", "tuple", "zip"),
    *("Propagator", "STATES", "TABULATED"),
    *("l", "I", "O"),  # Linters take these for digits.
}


class Naming:
    """Gives out distinct identifiers, and remembers the constants that the module needs."""

    def __init__(self, automaton: Automaton) -> None:
        self._taken = _RESERVED | kit_names()
        self._given: dict[str, str] = {}
        self.members: dict[tuple[str, int], str] = {}
        self.relations: dict[frozenset[tuple[int, ...]], str] = {}
        names = [item.name for item in (*automaton.arguments, *automaton.counters)]
        expressions = [*automaton.expressions(), *automaton.requires]
        for scan in automaton.scans:
            names += [*scan.names, *scan.position]
            expressions += [part for r in scan.readings for part in (r.of, r.width, r.step)]
        for expression in expressions:
            names += [node.name for node in e.walk(expression) if isinstance(node, e.Each)]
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
