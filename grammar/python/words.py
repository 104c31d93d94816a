"""Names as values. A name that depends on the input is an index into a tuple of names, so whatever
is asked of it is a table over that index."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ...automata import expressions as e
from ...automata.expressions import Expression
from . import algebra as a
from .values import Value, Word


def as_word(value: Value) -> Word:
    return value if isinstance(value, Word) else Word(a.ZERO, (value,))


def are_short(names: Sequence[Any]) -> bool:
    return all(isinstance(name, str) and len(name) <= 1 for name in names)


def where(word: Word, places: Collection[int]) -> Expression:
    """Whether the word is the option at one of these places."""
    if (known := a.literal(word.index)) is not None:
        return a.Truth(int(known in places))
    others = [k for k in range(len(word.options)) if k not in places]
    negated = (len(others), 0 in places) < (len(places), 0 in others)
    listed = tuple(e.Number(k, word.enum) for k in (others if negated else sorted(places)))
    if len(listed) > 1:
        return e.Member(word.index, e.SetOf(listed), negated)
    found = a.compare("==", word.index, listed[0]) if listed else a.FALSE
    return a.negate(found) if negated else found


def looked_up(word: Word, numbers: Mapping[int, int]) -> Expression:
    """The number for the word's place. The places that have none are known not to occur."""
    if (known := a.literal(word.index)) is not None:
        return e.Number(numbers.get(known, 0))
    distinct = sorted(set(numbers.values()))
    if len(distinct) <= 1:
        return e.Number(max(distinct, default=0))
    if len(offsets := {number - k for k, number in numbers.items()}) == 1:
        return a.add(word.index, offsets.pop())
    if len(distinct) == 2:
        high = where(word, [k for k, number in numbers.items() if number == distinct[1]])
        return a.choose(high, e.Number(distinct[1]), e.Number(distinct[0]))
    row = (e.Number(numbers.get(k, distinct[0])) for k in range(len(word.options)))
    return e.Index(a.Table(tuple(row)), word.index)


def numbered(word: Word, legend: Sequence[Any]) -> Expression:
    """The word's place in a legend, or -1."""
    places = {name: k for k, name in enumerate(legend)}
    return looked_up(word, {k: places.get(name, -1) for k, name in enumerate(word.options)})


def extended(legend: Sequence[Any], names: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(dict.fromkeys([*legend, *names]))


def same(left: Word, right: Word) -> Expression:
    for one, other in ((left, right), (right, left)):
        if (known := a.literal(other.index)) is not None:
            wanted = other.options[known]
            return where(one, [k for k, name in enumerate(one.options) if name == wanted])
    if not set(left.options) & set(right.options):
        return a.FALSE
    legend = extended(left.options, right.options)
    return a.compare("==", numbered(left, legend), numbered(right, legend))


def ordered(op: str, left: Word, right: Word) -> Expression:
    legend = sorted(extended(left.options, right.options))
    return a.compare(op, numbered(left, legend), numbered(right, legend))
