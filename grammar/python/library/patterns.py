"""Patterns of `re` as deterministic automata over characters.

Python parses the pattern, and says which characters each of its atoms takes. `^` and `$` read marks
that stand before and after the text.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from re import _compiler, _parser  # pyright: ignore[reportAttributeAccessIssue]
from typing import Any, NamedTuple

from ....automata.transform import regex
from ....runtime.core.domain import Domain
from ..values import Refusal

Nodes = Sequence[tuple[Any, Any]]
_ATOMS = ("LITERAL", "NOT_LITERAL", "ANY", "IN")
_APART = "Test that with a pattern of its own, and join the tests with `and`."
_UNKNOWN = {
    "ASSERT": ("a lookahead or lookbehind is followed only at the start of a match", _APART),
    "AT": ("`\\b` and `\\B` cannot be followed", "Name what may stand there: (^|\\W)."),
    "GROUPREF": (
        "no finite automaton can match a reference to a group of any length. Only one to a single "
        "character, later in the same group, is followed",
        "Write (.)\\1{2} for a run, or compare slices of a fixed width.",
    ),
}
_UNKNOWN["ASSERT_NOT"] = _UNKNOWN["ASSERT"]


class Reader(NamedTuple):
    """It starts in state 0, and reads a character as the column of its class."""

    classes: dict[str, int]
    table: tuple[tuple[int, ...], ...]
    accepting: frozenset[int]


def parsed(pattern: str, flags: int) -> Any:
    try:
        re.compile(pattern, flags)
        return _parser.parse(pattern, flags)
    except (re.error, ValueError, OverflowError) as error:
        raise Refusal(f"Python refuses this pattern: {error}", "Mend it first.") from None


def is_one_character(pattern: str, flags: int) -> bool:
    nodes = parsed(pattern, flags)
    return len(nodes) == 1 and str(nodes[0][0]) in _ATOMS


@lru_cache(maxsize=256)
def readers(pattern: str, flags: int, how: str, characters: str) -> list[tuple[Reader, bool]]:
    """Automata, each with the verdict that it must give for `re.<how>` to find a match."""
    whole = parsed(pattern, flags)
    nodes, flags, found = list(whole), whole.state.flags, []
    starts = [node for node in nodes[:1] if str(node[1]).startswith("AT_BEGINNING")]
    rest = nodes[len(starts) :]
    if "\n" in characters and (flags & re.MULTILINE or "AT_END)" in repr(whole)):
        raise Refusal("`$` also matches before a line's end", "Write \\Z, without MULTILINE.")
    while (starts or how != "search") and rest and str(rest[0][0]).startswith("ASSERT"):
        kind, (direction, inner) = rest[0]
        if direction < 0:
            break
        found.append((_Builder(whole, characters).reader(inner, "match"), str(kind) == "ASSERT"))
        rest.pop(0)
    return [*found, (_Builder(whole, characters).reader([*starts, *rest], how), True)]


class _Builder:
    def __init__(self, whole: Any, characters: str) -> None:
        self._whole, self._characters = whole, characters
        self._start, self._end = len(characters), len(characters) + 1
        self._referenced = set(map(int, re.findall(r"GROUPREF, (\d+)", repr(whole))))
        self._marks = 1  # how many of each stand around the text: enough for every anchor

    def _taken(self, atom: Any, flags: int) -> list[int]:
        state = _parser.State()
        state.flags = flags
        test = _compiler.compile(_parser.SubPattern(state, [atom]))
        return [k for k, character in enumerate(self._characters) if test.fullmatch(character)]

    def _series(self, nodes: Nodes, flags: int, groups: dict[int, int]) -> regex.Pattern:
        """`groups` has the character that each group stands for in this case."""
        parts: list[regex.Pattern] = [regex.Repeat(_symbols([]), 0, 0)]
        for k, (kind, value) in enumerate(nodes):
            if str(kind) == "SUBPATTERN" and value[0] in self._referenced:
                group, added, removed, inner = value
                if len(inner) == 1 and str(inner[0][0]) in _ATOMS:
                    cases = (
                        regex.Series(
                            (
                                _symbols([c]),
                                self._series(nodes[k + 1 :], flags, groups | {group: c}),
                            )
                        )
                        for c in self._taken(inner[0], (flags | added) & ~removed)
                    )
                    return regex.Series((*parts, regex.Choice(tuple(cases))))
            parts.append(self._one(kind, value, flags, groups))
        return regex.Series(tuple(parts))

    def _one(self, kind: Any, value: Any, flags: int, groups: dict[int, int]) -> regex.Pattern:
        match str(kind):
            case name if name in _ATOMS:
                return _symbols(self._taken((kind, value), flags))
            case "BRANCH":
                return regex.Choice(tuple(self._series(one, flags, groups) for one in value[1]))
            case "SUBPATTERN" if not value[1] & ~(re.IGNORECASE | re.DOTALL):
                return self._series(value[3], (flags | value[1]) & ~value[2], groups)
            case "MAX_REPEAT" | "MIN_REPEAT":
                low, high, inner = value
                marks, part = self._marks, self._series(inner, flags, groups)
                self._marks += (self._marks - marks) * low
                return regex.Repeat(part, low, None if high == _parser.MAXREPEAT else high)
            case "AT" if "BOUNDARY" not in str(value):
                self._marks += 1
                return _symbols([self._start if "BEGINNING" in str(value) else self._end])
            case "GROUPREF" if value in groups and not flags & re.IGNORECASE:
                return _symbols([groups[value]])
        plain = ("this pattern is more than a regular expression", "Use plain groups and repeats.")
        raise Refusal(*_UNKNOWN.get(str(kind), plain))

    def reader(self, nodes: Nodes, how: str) -> Reader:
        body = self._series(list(nodes), self._whole.state.flags, {})
        anything = list(range(self._start))
        before = [self._start, *(anything if how == "search" else ())]
        after = [self._end, *(anything if how != "fullmatch" else ())]
        ends = (regex.Repeat(_symbols(some), 0, None) for some in (before, after))
        states = regex.deterministic(regex.Series((next(ends), body, next(ends))))
        if states is None:
            raise Refusal("the automaton of this pattern is too large", _APART)
        dead = len(states)
        rows = [[dead] * (self._end + 1) for _ in range(dead + 1)]
        for row, (_, arcs) in zip(rows, states, strict=False):
            for spans, target in arcs:
                for low, high in spans:
                    row[low : high + 1] = [target] * (high + 1 - low)

        def past(state: int, mark: int) -> int:
            for _ in range(self._marks):
                state = rows[state][mark]
            return state

        accepting = {
            k for k in range(dead + 1) if (end := past(k, self._end)) < dead and states[end][0]
        }
        first = past(0, self._start)
        empty = _compiler.compile(_parser.SubPattern(self._whole.state, list(nodes)))
        if (first in accepting) != bool(empty.match("")):  # where `$` may come before `^`
            accepting |= set() if first in accepting else {len(rows)}
            rows.append(rows[first])
            first = len(rows) - 1
        return self._trimmed(rows, first, accepting)

    def _trimmed(self, rows: list[list[int]], first: int, accepting: set[int]) -> Reader:
        """With the states that characters reach, and one column for those that act alike."""
        numbers = {first: 0}
        for state in (order := [first]):
            for target in rows[state][: self._start]:
                if numbers.setdefault(target, len(order)) == len(order):
                    order.append(target)
        columns: dict[tuple[int, ...], int] = {}
        classes = {
            character: columns.setdefault(tuple(numbers[rows[s][k]] for s in order), len(columns))
            for k, character in enumerate(self._characters)
        }
        kept = frozenset(numbers[state] for state in accepting if state in numbers)
        return Reader(classes, tuple(zip(*columns, strict=True)), kept)


def _symbols(numbers: list[int]) -> regex.Symbols:
    return regex.Symbols(Domain(numbers))
